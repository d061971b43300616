//! Constants, with all that they refer to.

use arbitrary::{Result, Unstructured};

use super::builder::Builder;
use super::choice::{identifier, pick, text, up_to};
use crate::format::{
    BootstrapMethod, Constant, ConstantIndex, ConstantKind, DynamicInfo, MethodHandleIndex, ReferenceKind,
};
use crate::grammar::BaseType;

/// The class of the members that code and handles use. The verifier never looks for it.
pub(super) const OTHER: &str = "p/Other";

/// A constant within the range of `base`.
pub(super) fn primitive(u: &mut Unstructured<'_>, base: BaseType) -> Result<Constant<'static>> {
    Ok(match base {
        BaseType::Boolean => Constant::Integer(u.arbitrary::<bool>()?.into()),
        BaseType::Byte => Constant::Integer(u.arbitrary::<i8>()?.into()),
        BaseType::Char => Constant::Integer(u.arbitrary::<u16>()?.into()),
        BaseType::Short => Constant::Integer(u.arbitrary::<i16>()?.into()),
        BaseType::Int => Constant::Integer(u.arbitrary()?),
        BaseType::Float => Constant::Float(u.arbitrary()?),
        BaseType::Long => Constant::Long(u.arbitrary()?),
        BaseType::Double => Constant::Double(u.arbitrary()?),
    })
}

impl Builder {
    /// A loadable constant that is an object.
    pub fn object_constant(&mut self, u: &mut Unstructured<'_>) -> Result<ConstantIndex> {
        Ok(match u.int_in_range(0..=3)? {
            1 if self.since(49) => self.pool().add_class(pick(u, &[OTHER, "[[I"])?)?.into(),
            2 if self.has_constant(ConstantKind::MethodType) => self.pool().add_method_type("(IJ)V")?,
            3 if self.has_constant(ConstantKind::MethodHandle) => {
                self.method_handle(ReferenceKind(u.int_in_range(1..=9)?))?.into()
            }
            _ => self.pool().add_string(&text(u)?)?,
        })
    }

    pub fn has_constant(&self, kind: ConstantKind) -> bool {
        self.since(kind.since().major)
    }

    fn method_handle(&mut self, kind: ReferenceKind) -> Result<MethodHandleIndex> {
        let pool = self.pool();
        let member = match kind {
            ReferenceKind(..=4) => pool.add_fieldref(OTHER, "field", "I")?,
            ReferenceKind::NEW_INVOKE_SPECIAL => pool.add_methodref(OTHER, "<init>", "()V")?,
            ReferenceKind::INVOKE_INTERFACE => pool.add_interface_methodref(OTHER, "method", "()V")?,
            _ => pool.add_methodref(OTHER, "method", "()V")?,
        };
        Ok(pool.add_method_handle(kind, member)?)
    }

    /// The contents of a `Dynamic` or `InvokeDynamic`, with a new row of `BootstrapMethods`.
    pub fn dynamic(&mut self, u: &mut Unstructured<'_>, descriptor: &str) -> Result<DynamicInfo> {
        let bootstrap_arguments = up_to(u, 2, |u| match u.arbitrary()? {
            Some(base) => Ok(self.pool().add(primitive(u, base)?)?),
            None => self.object_constant(u),
        })?;
        let bootstrap_method_ref = self.method_handle(ReferenceKind::INVOKE_STATIC)?;
        let bootstrap_method_attr_index = self.bootstrap_methods.len() as u16;
        self.bootstrap_methods.push(BootstrapMethod { bootstrap_method_ref, bootstrap_arguments });
        let name_and_type_index = self.pool().add_name_and_type(&identifier(u)?, descriptor)?;
        Ok(DynamicInfo { bootstrap_method_attr_index, name_and_type_index })
    }
}
