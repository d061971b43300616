//! A class under construction, and the attributes that several kinds of declaration have.

use arbitrary::{Result, Unstructured};

use super::annotation::Values;
use super::choice::{identifier, name, one_in, pick, text, up_to};
use super::extreme::Extreme;
use super::type_annotation::Places;
use super::types::Types;
use crate::format::{
    Annotation, Attribute, AttributeInfo, AttributeKind, BootstrapMethod, ClassFlags, ConstantPool, Location,
    Table, TypeAnnotation,
};
use crate::grammar::TypeParameter;
use crate::{ClassFile, Mutf8};

pub(super) const OBJECT: &str = "java/lang/Object";

pub(super) type Attributes = Table<'static, AttributeInfo<'static>>;

pub(super) struct Builder {
    pub class: ClassFile<'static>,
    pub type_parameters: Vec<TypeParameter<'static>>,
    pub bootstrap_methods: Table<'static, BootstrapMethod<'static>>,
    /// What is still to come near its limit.
    pub extreme: Option<Extreme>,
    names: usize,
}

impl Builder {
    pub fn new(class: ClassFile<'static>) -> Self {
        Self { class, type_parameters: Vec::new(), bootstrap_methods: Table::new(), extreme: None, names: 0 }
    }

    pub fn pool(&mut self) -> &mut ConstantPool<'static> {
        &mut self.class.constant_pool
    }

    pub fn since(&self, major: u16) -> bool {
        self.class.version.major >= major
    }

    pub fn has(&self, kind: AttributeKind) -> bool {
        kind.is_defined_in(self.class.version)
    }

    /// Whether to write an attribute that a class can do without.
    pub fn wants(&self, u: &mut Unstructured<'_>, kind: AttributeKind) -> Result<bool> {
        Ok(self.has(kind) && one_in(u, 3)?)
    }

    pub fn attach(&mut self, attributes: &mut Attributes, attribute: Attribute<'_>) -> Result<()> {
        attributes.push(AttributeInfo::new(self.pool(), &attribute)?);
        Ok(())
    }

    /// A name for a member or variable. The number makes it differ from all others, and from the
    /// final methods that the class inherits.
    pub fn new_name(&mut self, u: &mut Unstructured<'_>) -> Result<String> {
        self.names += 1;
        let stem = if self.since(49) { name(u, ".;[/<>")? } else { identifier(u)? };
        Ok(format!("{stem}_{}", self.names))
    }

    /// The types for one declaration, which needs a `Signature` if they are generic.
    pub fn types(&self, u: &mut Unstructured<'_>, is_static: bool) -> Result<Types> {
        let scope = if is_static { &[] } else { &self.type_parameters[..] };
        Ok(if self.has(AttributeKind::Signature) && u.arbitrary()? {
            Types::generic(scope)
        } else {
            Types::erased()
        })
    }

    pub fn signature(&mut self, attributes: &mut Attributes, signature: &impl ToString) -> Result<()> {
        let index = self.pool().add_utf8(&signature.to_string())?;
        self.attach(attributes, Attribute::Signature(index))
    }

    pub fn annotations(&mut self, u: &mut Unstructured<'_>) -> Result<Table<'static, Annotation<'static>>> {
        up_to(u, 2, |u| Values::new(Some(self.pool())).annotation(u))
    }

    /// Adds annotations, and the other attributes that mean the same wherever they stand.
    pub fn finish_attributes(
        &mut self,
        u: &mut Unstructured<'_>,
        location: Location,
        places: &Places,
        mut attributes: Attributes,
    ) -> Result<Attributes> {
        use AttributeKind as Kind;
        let has_places = !places.0.is_empty();
        for &kind in Kind::ALL.iter().filter(|kind| kind.locations().contains(&location)) {
            let attribute = match kind {
                Kind::Synthetic if !self.is_module() && one_in(u, 8)? => Attribute::Synthetic,
                Kind::Deprecated if !self.is_module() && one_in(u, 8)? => Attribute::Deprecated,
                Kind::SourceFile if self.wants(u, kind)? => {
                    Attribute::SourceFile(self.pool().add_utf8(&text(u)?)?)
                }
                Kind::SourceDebugExtension if self.wants(u, kind)? => {
                    let text = Mutf8::encode(&text(u)?).into_owned();
                    self.attach(&mut attributes, Attribute::SourceDebugExtension(Mutf8::new(&text)))?;
                    continue;
                }
                Kind::RuntimeVisibleAnnotations if self.wants(u, kind)? => {
                    Attribute::RuntimeVisibleAnnotations(self.annotations(u)?)
                }
                Kind::RuntimeInvisibleAnnotations if self.wants(u, kind)? => {
                    Attribute::RuntimeInvisibleAnnotations(self.annotations(u)?)
                }
                Kind::RuntimeVisibleTypeAnnotations if has_places && self.wants(u, kind)? => {
                    Attribute::RuntimeVisibleTypeAnnotations(self.type_annotations(u, places)?)
                }
                Kind::RuntimeInvisibleTypeAnnotations if has_places && self.wants(u, kind)? => {
                    Attribute::RuntimeInvisibleTypeAnnotations(self.type_annotations(u, places)?)
                }
                _ => continue,
            };
            self.attach(&mut attributes, attribute)?;
        }
        if one_in(u, 8)? {
            attributes.push(AttributeInfo::custom(self.pool(), "org.example.Custom", text(u)?.into_bytes())?);
        }
        // The order of attributes has no meaning, so readers must not rely on ours.
        let first = u.int_in_range(0..=attributes.len())?;
        attributes.to_mut().rotate_left(first);
        Ok(attributes)
    }

    fn is_module(&self) -> bool {
        self.class.access_flags.contains(ClassFlags::MODULE)
    }

    fn type_annotations(
        &mut self,
        u: &mut Unstructured<'_>,
        places: &Places,
    ) -> Result<Table<'static, TypeAnnotation<'static>>> {
        up_to(u, 5, |u| {
            let (target, paths) = u.choose(&places.0)?;
            let target_path = pick(u, paths)?.into_iter().collect();
            let annotation = Values::new(Some(self.pool())).annotation(u)?;
            Ok(TypeAnnotation { target: target.clone(), target_path, annotation })
        })
    }
}
