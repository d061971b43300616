//! Fields and record components.

use arbitrary::{Error, Result, Unstructured};

use super::builder::{Attributes, Builder};
use super::choice::{bits, pick, text};
use super::class::{Kind, Shape};
use super::constant::primitive;
use super::type_annotation::Places;
use crate::format::{
    Attribute, FieldFlags, FieldInfo, Location, RecordComponentInfo, TargetInfo, TargetType,
};
use crate::grammar::{JavaTypeSignature, TypeScope};

/// A field, a record component or a local variable.
pub(super) struct Variable {
    pub name: String,
    pub descriptor: String,
    pub signature: JavaTypeSignature<'static>,
}

impl Variable {
    pub fn is_generic(&self) -> bool {
        self.signature.to_string() != self.descriptor
    }
}

impl Builder {
    pub fn variable(
        &mut self,
        u: &mut Unstructured<'_>,
        signature: JavaTypeSignature<'static>,
    ) -> Result<Variable> {
        let erased = signature.erase(&TypeScope::new(&self.type_parameters)).ok_or(Error::IncorrectFormat)?;
        Ok(Variable { name: self.new_name(u)?, descriptor: erased.to_string(), signature })
    }

    fn any_variable(&mut self, u: &mut Unstructured<'_>, is_static: bool) -> Result<Variable> {
        let signature = self.types(u, is_static)?.java_type(u)?;
        self.variable(u, signature)
    }

    pub fn field(&mut self, u: &mut Unstructured<'_>, shape: Shape) -> Result<()> {
        use FieldFlags as F;
        let flags = if shape.is_interface() {
            F::PUBLIC | F::STATIC | F::FINAL
        } else {
            let access = pick(u, &[F(0), F::PUBLIC, F::PRIVATE, F::PROTECTED])?;
            let implied = match shape.kind {
                Kind::Record => F::STATIC,
                Kind::Enum => pick(u, &[F(0), F::STATIC | F::ENUM])?,
                _ => F(0),
            };
            let free = F(bits(u, (F::STATIC | F::TRANSIENT | F::SYNTHETIC).0)?);
            access | implied | free | pick(u, &[F(0), F::FINAL, F::VOLATILE])?
        };
        let variable = self.any_variable(u, flags.contains(F::STATIC))?;
        self.declare_field(u, flags, &variable)
    }

    fn declare_field(
        &mut self,
        u: &mut Unstructured<'_>,
        flags: FieldFlags,
        variable: &Variable,
    ) -> Result<()> {
        let mut field = FieldInfo::new(self.pool(), flags, &variable.name, &variable.descriptor)?;
        field.attributes = self.variable_attributes(u, Location::Field, variable)?;
        let value = match variable.signature {
            _ if !flags.contains(FieldFlags::STATIC) => None,
            JavaTypeSignature::Base(base) => Some(self.pool().add(primitive(u, base)?)?),
            _ if variable.descriptor == "Ljava/lang/String;" => Some(self.pool().add_string(&text(u)?)?),
            _ => None,
        };
        if let Some(value) = value {
            self.attach(&mut field.attributes, Attribute::ConstantValue(value))?;
        }
        self.class.fields.push(field);
        Ok(())
    }

    /// A component, whose field and accessor are added to the class.
    pub fn record_component(
        &mut self,
        u: &mut Unstructured<'_>,
        shape: Shape,
    ) -> Result<RecordComponentInfo<'static>> {
        let variable = self.any_variable(u, false)?;
        let component = RecordComponentInfo {
            name_index: self.pool().add_utf8(&variable.name)?,
            descriptor_index: self.pool().add_utf8(&variable.descriptor)?,
            attributes: self.variable_attributes(u, Location::RecordComponent, &variable)?,
        };
        self.declare_field(u, FieldFlags::PRIVATE | FieldFlags::FINAL, &variable)?;
        self.accessor(u, shape, variable)?;
        Ok(component)
    }

    fn variable_attributes(
        &mut self,
        u: &mut Unstructured<'_>,
        location: Location,
        variable: &Variable,
    ) -> Result<Attributes> {
        let (mut attributes, mut places) = (Attributes::new(), Places::default());
        if variable.is_generic() {
            self.signature(&mut attributes, &variable.signature)?;
        }
        places.parts(TargetType::Field, TargetInfo::Empty, &variable.signature);
        self.finish_attributes(u, location, &places, attributes)
    }
}
