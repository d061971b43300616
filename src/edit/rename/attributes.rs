//! Every text that an attribute refers to, each in its role. Classes and packages are renamed in the pool.

use super::class::Renamer;
use crate::Mutf8;
use crate::edit::Result;
use crate::format::{
    Annotation, Attribute, AttributeInfo, BootstrapMethod, Constant, ElementValue, Encode, FrameKind,
    InnerClass, StackMapFrame, Structure, Table, Utf8Index,
};

/// Lets `visit` change each row.
fn each_row<'t, T: Structure<'t>>(
    table: &mut Table<'t, T>,
    visit: impl FnMut(&mut T) -> Result<()>,
) -> Result<()> {
    table.to_mut().iter_mut().try_for_each(visit)
}

impl<'r> Renamer<'r, '_> {
    /// An attribute that is unknown or damaged keeps its bytes. `depth` counts the attributes around these.
    pub fn attributes<'t>(&mut self, table: &mut Table<'t, AttributeInfo<'t>>, depth: usize) -> Result<()> {
        each_row(table, |attribute| {
            let mut name = attribute.attribute_name_index;
            self.keep(&mut name)?;
            let mut new = None;
            if let Ok(mut body) = attribute.decode_with(&self.old.constant_pool)
                && self.attribute(&mut body, depth)?
            {
                new = Some(body.to_bytes()?).filter(|new| *new != *attribute.info);
            }
            attribute.attribute_name_index = name;
            if let Some(new) = new {
                attribute.info = new.into();
            }
            Ok(())
        })
    }

    /// Tells whether it is of a kind that can change.
    fn attribute(&mut self, attribute: &mut Attribute<'_>, depth: usize) -> Result<bool> {
        use Attribute::*;
        match attribute {
            Code(code) if depth == 0 => self.attributes(&mut code.attributes, 1),
            Record(components) if depth == 0 => each_row(components, |it| {
                self.own_field(&mut it.name_index, &mut it.descriptor_index)?;
                self.attributes(&mut it.attributes, 1)
            }),
            Signature(signature) => self.signature(signature),
            SourceFile(name) => self.keep(name),
            LoadableDescriptors(descriptors) => each_row(descriptors, |it| self.descriptor(it)),
            StackMapTable(frames) if self.old.version.has_value_classes() => {
                each_row(frames, |it| self.frame(it))
            }
            InnerClasses(rows) => each_row(rows, |row| self.inner_class(row)),
            EnclosingMethod(it) => {
                let class = self.old.constant_pool.class_name(it.class_index).ok();
                it.method_index.iter_mut().try_for_each(|method| self.name_and_type(class, method))
            }
            LocalVariableTable(rows) => each_row(rows, |row| {
                self.keep(&mut row.name_index)?;
                self.descriptor(&mut row.descriptor_index)
            }),
            LocalVariableTypeTable(rows) => each_row(rows, |row| {
                self.keep(&mut row.name_index)?;
                self.signature(&mut row.signature_index)
            }),
            RuntimeVisibleAnnotations(all) | RuntimeInvisibleAnnotations(all) => {
                each_row(all, |it| self.annotation(it))
            }
            RuntimeVisibleParameterAnnotations(all) | RuntimeInvisibleParameterAnnotations(all) => {
                each_row(&mut all.parameters, |parameter| each_row(parameter, |it| self.annotation(it)))
            }
            RuntimeVisibleTypeAnnotations(all) | RuntimeInvisibleTypeAnnotations(all) => {
                each_row(all, |it| self.annotation(&mut it.annotation))
            }
            AnnotationDefault(value) => self.element_value(value),
            BootstrapMethods(rows) if self.renaming.has_member_rules() => {
                each_row(rows, |row| self.bootstrap(row))
            }
            MethodParameters(it) => {
                each_row(&mut it.parameters, |row| self.keep_optional(&mut row.name_index))
            }
            Module(module) => {
                self.keep_optional(&mut module.module_version_index)?;
                each_row(&mut module.requires, |row| self.keep_optional(&mut row.requires_version_index))
            }
            _ => return Ok(false),
        }?;
        Ok(true)
    }

    fn keep_optional(&mut self, index: &mut Option<Utf8Index>) -> Result<()> {
        index.as_mut().map_or(Ok(()), |index| self.keep(index))
    }

    fn frame(&mut self, frame: &mut StackMapFrame<'_>) -> Result<()> {
        let FrameKind::EarlyLarval { unset_fields, .. } = &mut frame.kind else { return Ok(()) };
        each_row(unset_fields, |field| self.name_and_type(Some(Mutf8::new(self.this_class)), field))
    }

    fn inner_class(&mut self, row: &mut InnerClass) -> Result<()> {
        let (renaming, pool) = (self.renaming, &self.old.constant_pool);
        let name = |class| pool.class_name(class).unwrap_or_default().as_bytes();
        let (outer, inner) = (row.outer_class_info_index.map(name), name(row.inner_class_info_index));
        let Some(simple_name) = &mut row.inner_name_index else { return Ok(()) };
        self.map(simple_name, |old| renaming.new_simple_name(outer, inner, old))
    }

    /// The `toString` of a record is given the names of the components in one string.
    fn bootstrap(&mut self, row: &mut BootstrapMethod<'_>) -> Result<()> {
        let method = self.old.method_handle(row.bootstrap_method_ref);
        if method.is_ok_and(|it| it.member.class_name == "java/lang/runtime/ObjectMethods")
            && let Some(argument) = row.bootstrap_arguments.to_mut().get_mut(1)
            && let Ok(Constant::String(mut names)) = self.old.constant_pool.get(*argument)
        {
            let (renaming, class) = (self.renaming, self.this_class);
            self.map(&mut names, |names| {
                let names = names.split(|&byte| byte == b';').map(|name| renaming.new_own_field(class, name));
                names.collect::<Vec<_>>().join(&b';').into()
            })?;
            *argument = self.pool.add(Constant::String(names))?;
        }
        Ok(())
    }

    fn annotation(&mut self, annotation: &mut Annotation<'_>) -> Result<()> {
        let (renaming, class) = (self.renaming, self.class_of(annotation.type_index));
        self.descriptor(&mut annotation.type_index)?;
        each_row(&mut annotation.element_value_pairs, |pair| {
            self.map(&mut pair.element_name_index, |name| renaming.new_element(class, name).into())?;
            self.element_value(&mut pair.value)
        })
    }

    fn element_value(&mut self, value: &mut ElementValue<'_>) -> Result<()> {
        match value {
            ElementValue::Primitive(..) => Ok(()),
            ElementValue::String(text) => self.keep(text),
            ElementValue::Class(descriptor) => self.descriptor(descriptor),
            ElementValue::Enum { type_name_index, const_name_index } => {
                // Reflection finds the constant by its `name()`, which is a string literal of the enum.
                self.keep(const_name_index)?;
                self.descriptor(type_name_index)
            }
            ElementValue::Annotation(annotation) => self.annotation(annotation),
            ElementValue::Array(values) => each_row(values, |value| self.element_value(value)),
        }
    }

    /// The class that a field descriptor names; empty if it names none.
    fn class_of(&self, descriptor: Utf8Index) -> &'r [u8] {
        if let [b'L', name @ .., b';'] = self.text(descriptor) { name } else { &[] }
    }
}
