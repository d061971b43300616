//! A class or interface: its header, its place among other classes, and which members it has.

use std::mem;

use arbitrary::{Result, Unstructured};

use super::builder::{Attributes, Builder, OBJECT};
use super::choice::{bits, maybe, one_in, pick, subset, up_to};
use super::extreme::{self, Extreme, Limit};
use super::type_annotation::Places;
use super::types::{NESTED_CLASSES, is_inner};
use crate::ClassFile;
use crate::format::{
    Attribute, AttributeKind, ClassFlags, ClassIndex, EnclosingMethod, InnerClass, InnerClassFlags, Location,
    Table, TargetInfo, TargetType, Version,
};
use crate::grammar::{ClassSignature, JavaTypeSignature, ReferenceTypeSignature};

/// The class around a generated class that is nested.
pub(super) const HOST: &str = "p/Host";

// Supertypes are loaded with the class, so they are the JDK's.
const SUPERCLASSES: [&str; 4] = [OBJECT, "java/lang/Number", "java/util/ArrayList", "java/lang/Exception"];
const INTERFACES: [&str; 3] = ["java/io/Serializable", "java/lang/Comparable", "java/lang/Runnable"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Class,
    Interface,
    Annotation,
    Enum,
    Record,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nesting {
    TopLevel,
    Static,
    Inner,
    Local,
    Anonymous,
}

/// What the members need to know of their class.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub kind: Kind,
    pub nesting: Nesting,
    pub superclass: &'static str,
}

impl Shape {
    fn new(u: &mut Unstructured<'_>, version: Version) -> Result<Self> {
        use Nesting::*;
        let kind = match u.int_in_range(0..=7)? {
            3 => Kind::Interface,
            4 if version.major >= 49 => Kind::Annotation,
            5 if version.major >= 49 => Kind::Enum,
            6 | 7 if AttributeKind::Record.is_defined_in(version) => Kind::Record,
            _ => Kind::Class,
        };
        let nestings = [TopLevel, Static, Inner, Local, Anonymous];
        let nestings = match kind {
            Kind::Class if AttributeKind::EnclosingMethod.is_defined_in(version) => &nestings[..],
            Kind::Class => &nestings[..3],
            _ => &nestings[..2],
        };
        let superclass = match kind {
            Kind::Class => pick(u, &SUPERCLASSES)?,
            Kind::Interface | Kind::Annotation => OBJECT,
            Kind::Enum => "java/lang/Enum",
            Kind::Record => "java/lang/Record",
        };
        Ok(Self { kind, nesting: pick(u, nestings)?, superclass })
    }

    pub fn is_interface(self) -> bool {
        matches!(self.kind, Kind::Interface | Kind::Annotation)
    }

    pub fn name(self) -> &'static str {
        match self.nesting {
            Nesting::TopLevel => "p/Generated",
            Nesting::Static => "p/Host$Static",
            Nesting::Inner => "p/Host$Inner",
            Nesting::Local => "p/Host$1Local",
            Nesting::Anonymous => "p/Host$1",
        }
    }

    fn flags(self, u: &mut Unstructured<'_>) -> Result<ClassFlags> {
        use ClassFlags as F;
        let required = match self.kind {
            Kind::Class => F::SUPER | pick(u, &[F(0), F::FINAL, F::ABSTRACT])?,
            Kind::Interface => F::INTERFACE | F::ABSTRACT,
            Kind::Annotation => F::INTERFACE | F::ABSTRACT | F::ANNOTATION,
            Kind::Enum => F::SUPER | F::FINAL | F::ENUM,
            Kind::Record => F::SUPER | F::FINAL,
        };
        Ok(required | F(bits(u, (F::PUBLIC | F::SYNTHETIC).0)?))
    }
}

pub(super) fn class(u: &mut Unstructured<'_>, version: Version) -> Result<ClassFile<'static>> {
    let extreme = Extreme::choose(u)?;
    let shape = Shape::new(u, version)?;
    let mut builder =
        Builder::new(ClassFile::new(version, shape.flags(u)?, shape.name(), Some(shape.superclass))?);
    builder.extreme = extreme;
    let full_pool = builder.extreme.take_if(|it| it.limit == Limit::Pool);
    if full_pool.is_some() {
        // The class's own constants lie on both sides of the largest signed index.
        extreme::fill(builder.pool(), 0x7FF0)?;
    }
    let (mut attributes, mut places) = (Attributes::new(), Places::default());
    builder.supertypes(u, shape, &mut attributes, &mut places)?;
    builder.nest(u, shape, &mut attributes)?;
    if shape.kind == Kind::Record {
        let components = up_to(u, 3, |u| builder.record_component(u, shape))?;
        builder.attach(&mut attributes, Attribute::Record(components))?;
    }
    up_to::<_, ()>(u, 3, |u| builder.field(u, shape))?;
    builder.methods(u, shape)?;
    if !builder.bootstrap_methods.is_empty() {
        let methods = mem::take(&mut builder.bootstrap_methods);
        builder.attach(&mut attributes, Attribute::BootstrapMethods(methods))?;
    }
    let mut attributes = builder.finish_attributes(u, Location::Class, &places, attributes)?;
    builder.inner_classes(shape.nesting, &mut attributes)?;
    if let Some(Extreme { margin, .. }) = full_pool {
        extreme::fill(builder.pool(), u16::MAX - margin)?;
    }
    Ok(builder.finish(attributes))
}

impl Builder {
    fn supertypes(
        &mut self,
        u: &mut Unstructured<'_>,
        shape: Shape,
        attributes: &mut Attributes,
        places: &mut Places,
    ) -> Result<()> {
        let interfaces = match shape.kind {
            Kind::Annotation => vec!["java/lang/annotation/Annotation"],
            _ => subset(u, &INTERFACES)?,
        };
        self.class.interfaces = self.classes(&interfaces)?;

        let mut types = self.types(u, true)?;
        let signature = ClassSignature {
            type_parameters: types.declare(u, &["T", "U", "V"])?,
            superclass: types.named(u, shape.superclass)?,
            superinterfaces: interfaces.iter().map(|name| types.named(u, name)).collect::<Result<_>>()?,
        };
        if types.is_generic() {
            self.signature(attributes, &signature)?;
        }
        let target_types = [TargetType::ClassTypeParameter, TargetType::ClassTypeParameterBound];
        places.type_parameters(target_types, &signature.type_parameters);
        let superclass = (!shape.is_interface()).then_some((TargetInfo::SUPERCLASS, signature.superclass));
        for (index, supertype) in (0..).zip(signature.superinterfaces).chain(superclass) {
            let supertype = JavaTypeSignature::Reference(ReferenceTypeSignature::Class(supertype));
            places.parts(TargetType::Supertype, TargetInfo::Supertype(index), &supertype);
        }
        self.type_parameters = signature.type_parameters;
        Ok(())
    }

    pub fn classes(&mut self, names: &[impl AsRef<str>]) -> Result<Table<'static, ClassIndex>> {
        names.iter().map(|name| Ok(self.pool().add_class(name.as_ref())?)).collect()
    }

    fn nest(&mut self, u: &mut Unstructured<'_>, shape: Shape, attributes: &mut Attributes) -> Result<()> {
        if matches!(shape.nesting, Nesting::Local | Nesting::Anonymous) {
            let class_index = self.pool().add_class(HOST)?;
            let method_index = maybe(u, |_| Ok(self.pool().add_name_and_type("method", "()V")?))?;
            self.attach(
                attributes,
                Attribute::EnclosingMethod(EnclosingMethod { class_index, method_index }),
            )?;
        }
        let relatives = &["p/First", "p/Second"][..u.int_in_range(1..=2)?];
        if shape.nesting != Nesting::TopLevel && self.has(AttributeKind::NestHost) {
            let host = self.pool().add_class(HOST)?;
            self.attach(attributes, Attribute::NestHost(host))?;
        } else if self.wants(u, AttributeKind::NestMembers)? {
            let members = self.classes(relatives)?;
            self.attach(attributes, Attribute::NestMembers(members))?;
        }
        let is_final = self.class.access_flags.contains(ClassFlags::FINAL);
        if !is_final && self.has(AttributeKind::PermittedSubclasses) && one_in(u, 4)? {
            let subclasses = self.classes(relatives)?;
            self.attach(attributes, Attribute::PermittedSubclasses(subclasses))?;
        }
        Ok(())
    }

    /// Lists the class itself if it is nested, and the nested classes if its pool may mention one.
    pub fn inner_classes(&mut self, nesting: Nesting, attributes: &mut Attributes) -> Result<()> {
        let static_if = |is_static| if is_static { InnerClassFlags::STATIC } else { InnerClassFlags(0) };
        let mut rows = Table::new();
        if self.pool().texts().any(|text| text.to_str_lossy().contains("p/Outer")) {
            for name in NESTED_CLASSES {
                let (outer, simple) = name.rsplit_once('$').unzip();
                rows.push(self.inner_class(name, outer, simple, static_if(!simple.is_some_and(is_inner)))?);
            }
        }
        let (outer, simple) = match nesting {
            Nesting::TopLevel | Nesting::Anonymous => (None, None),
            Nesting::Static => (Some(HOST), Some("Static")),
            Nesting::Inner => (Some(HOST), Some("Inner")),
            Nesting::Local => (None, Some("Local")),
        };
        if nesting != Nesting::TopLevel {
            let own = InnerClassFlags((self.class.access_flags - ClassFlags::SUPER).0);
            let name =
                self.class.constant_pool.class_name(self.class.this_class).unwrap_or_default().to_string();
            rows.push(self.inner_class(&name, outer, simple, own | static_if(nesting == Nesting::Static))?);
        }
        if rows.is_empty() { Ok(()) } else { self.attach(attributes, Attribute::InnerClasses(rows)) }
    }

    fn inner_class(
        &mut self,
        name: &str,
        outer: Option<&str>,
        simple: Option<&str>,
        inner_class_access_flags: InnerClassFlags,
    ) -> Result<InnerClass> {
        let pool = self.pool();
        Ok(InnerClass {
            inner_class_info_index: pool.add_class(name)?,
            outer_class_info_index: outer.map(|outer| pool.add_class(outer)).transpose()?,
            inner_name_index: simple.map(|simple| pool.add_utf8(simple)).transpose()?,
            inner_class_access_flags,
        })
    }

    pub fn finish(mut self, attributes: Attributes) -> ClassFile<'static> {
        self.class.attributes = attributes;
        self.class
    }
}
