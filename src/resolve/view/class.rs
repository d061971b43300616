//! What a class says about itself.

use super::{Annotations, AttributeRef, Attributes, Field, Method, RecordComponent};
use crate::format::{
    AttributeKind, ClassFlags, ClassIndex, EnclosingMethod, InnerClass, InnerClassFlags, Location, Table,
};
use crate::{ClassFile, Mutf8, Result};

/// A row of `InnerClasses`, with internal names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct InnerClassRef<'c> {
    /// The nested class.
    pub name: Mutf8<'c>,
    /// The class that it is a member of; none for a local or anonymous class.
    pub outer_name: Option<Mutf8<'c>>,
    /// Its name in the source; none for an anonymous class.
    pub simple_name: Option<Mutf8<'c>>,
    /// Its modifiers in the source.
    pub access_flags: InnerClassFlags,
}

/// Where a local or anonymous class is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct EnclosingRef<'c> {
    /// The internal name of the innermost class around it.
    pub class_name: Mutf8<'c>,
    /// The name and descriptor of the method around it; none in an initializer.
    pub method: Option<(Mutf8<'c>, Mutf8<'c>)>,
}

/// The everyday reading methods. Class names are internal names, such as `java/util/Map$Entry`.
/// Each that returns a `Result` fails only if the index or attribute that it reads is broken.
impl ClassFile<'_> {
    /// The name of the class.
    #[inline]
    pub fn name(&self) -> Result<Mutf8<'_>> {
        self.header_class(self.this_class, 2)
    }

    /// The name of its superclass, which `java/lang/Object` and modules lack.
    #[inline]
    pub fn super_name(&self) -> Result<Option<Mutf8<'_>>> {
        self.super_class.map(|index| self.header_class(index, 4)).transpose()
    }

    /// The names of its direct superinterfaces.
    #[inline]
    pub fn interface_names(&self) -> impl Iterator<Item = Result<Mutf8<'_>>> + Clone {
        self.interfaces.iter().enumerate().map(|(row, index)| self.header_class(index, 8 + 2 * row))
    }

    /// Its fields.
    #[inline]
    pub fn fields(&self) -> impl Iterator<Item = Field<'_>> + Clone {
        Field::all(self, self.fields.iter())
    }

    /// Its methods, with constructors and the class initializer.
    #[inline]
    pub fn methods(&self) -> impl Iterator<Item = Method<'_>> + Clone {
        Method::all(self, self.methods.iter())
    }

    /// Its own attributes.
    #[inline]
    pub fn attributes(&self) -> Attributes<'_> {
        Attributes::new(self, &self.attributes, Location::Class)
    }

    /// Every attribute anywhere in it: its own, its record components', its fields', and each
    /// method's followed by those of that method's `Code`.
    pub fn all_attributes(&self) -> impl Iterator<Item = AttributeRef<'_>> + Clone {
        let components =
            self.record_components().ok().flatten().into_iter().flatten().flat_map(|it| it.attributes());
        let methods = self.methods().flat_map(|method| {
            let in_code = method.code().ok().flatten().map(|code| code.attributes());
            method.attributes().chain(in_code.into_iter().flatten())
        });
        self.attributes().chain(components).chain(self.fields().flat_map(|it| it.attributes())).chain(methods)
    }

    /// The text of its `Signature`, which [`crate::grammar`] parses.
    #[inline]
    pub fn signature(&self) -> Result<Option<Mutf8<'_>>> {
        self.attributes().text(AttributeKind::Signature)
    }

    /// Its declaration annotations.
    #[inline]
    pub fn annotations(&self) -> Annotations<'_> {
        self.attributes().annotations()
    }

    /// The name of its source file.
    pub fn source_file(&self) -> Result<Option<Mutf8<'_>>> {
        self.attributes().text(AttributeKind::SourceFile)
    }

    /// Whether reflection takes it for a record: it is final, extends `java.lang.Record`, and has a
    /// `Record` attribute in a version that defines one. Shrinkers and desugarers leave only some of these.
    pub fn is_record(&self) -> bool {
        self.super_name().is_ok_and(|name| name.is_some_and(|name| name == "java/lang/Record"))
            && AttributeKind::Record.is_defined_in(self.version)
            && self.attributes().of_kind(AttributeKind::Record).is_some()
            && self.is_final_to_reflection()
    }

    /// Reflection takes the modifiers of a nested class from its own row of `InnerClasses`.
    fn is_final_to_reflection(&self) -> bool {
        let name = self.name().ok();
        match self.inner_class_rows().into_iter().flatten().flatten().find(|row| Some(row.name) == name) {
            Some(row) => row.access_flags.contains(InnerClassFlags::FINAL),
            None => self.access_flags.contains(ClassFlags::FINAL),
        }
    }

    /// The components in its `Record` attribute, if it has one.
    pub fn record_components(&self) -> Result<Option<impl Iterator<Item = RecordComponent<'_>> + Clone>> {
        let table: Option<Table<'_, _>> = self.attributes().body(AttributeKind::Record)?;
        Ok(table.map(|table| RecordComponent::all(self, table.parsed())))
    }

    /// The rows of its `InnerClasses`: every nested class that it mentions, itself included.
    pub fn inner_classes(&self) -> Result<Vec<InnerClassRef<'_>>> {
        self.inner_class_rows()?.collect()
    }

    /// Where it is declared, if it is a local or anonymous class.
    pub fn enclosing_method(&self) -> Result<Option<EnclosingRef<'_>>> {
        let pool = &self.constant_pool;
        self.attributes().resolve(AttributeKind::EnclosingMethod, |body: EnclosingMethod| {
            let method = body.method_index.map(|index| pool.name_and_type(index)).transpose()?;
            Ok(EnclosingRef { class_name: pool.class_name(body.class_index)?, method })
        })
    }

    /// The host of its nest, unless it is its own.
    pub fn nest_host(&self) -> Result<Option<Mutf8<'_>>> {
        self.attributes().resolve(AttributeKind::NestHost, |index| self.constant_pool.class_name(index))
    }

    /// The other members of the nest that it hosts.
    pub fn nest_members(&self) -> Result<Vec<Mutf8<'_>>> {
        self.attributes().class_names(AttributeKind::NestMembers).map(Option::unwrap_or_default)
    }

    /// The direct subclasses that it allows, if it is sealed. As in reflection, it is not sealed
    /// by a `PermittedSubclasses` in a version that defines none.
    pub fn permitted_subclasses(&self) -> Result<Option<Vec<Mutf8<'_>>>> {
        const KIND: AttributeKind = AttributeKind::PermittedSubclasses;
        if KIND.is_defined_in(self.version) { self.attributes().class_names(KIND) } else { Ok(None) }
    }

    /// Whether it is a value class: a preview class of version 72 or later without `ACC_IDENTITY`.
    pub fn is_value_class(&self) -> bool {
        let others = ClassFlags::IDENTITY | ClassFlags::INTERFACE | ClassFlags::MODULE;
        self.version.has_value_classes() && !self.access_flags.intersects(others)
    }

    /// The field descriptors in its `LoadableDescriptors`.
    pub fn loadable_descriptors(&self) -> Result<Vec<Mutf8<'_>>> {
        let texts = |table: Table<'_, _>| table.iter().map(|index| self.constant_pool.utf8(index)).collect();
        self.attributes().resolve(AttributeKind::LoadableDescriptors, texts).map(Option::unwrap_or_default)
    }

    /// As [`ClassFile::inner_classes`], where a broken row costs only itself.
    pub(crate) fn inner_class_rows(&self) -> Result<impl Iterator<Item = Result<InnerClassRef<'_>>>> {
        let pool = &self.constant_pool;
        let table: Table<'_, InnerClass> =
            self.attributes().body(AttributeKind::InnerClasses)?.unwrap_or_default();
        let start = table.as_bytes().and_then(|rows| self.offset_of(rows)).unwrap_or(0);
        let look_up = |row: InnerClass| -> Result<_> {
            Ok(InnerClassRef {
                name: pool.class_name(row.inner_class_info_index)?,
                outer_name: row.outer_class_info_index.map(|index| pool.class_name(index)).transpose()?,
                simple_name: row.inner_name_index.map(|index| pool.utf8(index)).transpose()?,
                access_flags: row.inner_class_access_flags,
            })
        };
        let rows = table.parsed().map(look_up).enumerate();
        Ok(rows.map(move |(at, row)| row.map_err(|error| error.at(start + 8 * at, "InnerClasses"))))
    }

    #[inline]
    fn header_class(&self, index: ClassIndex, after_pool: usize) -> Result<Mutf8<'_>> {
        let pool = &self.constant_pool;
        pool.class_name(index).map_err(|error| error.at(pool.end_offset() + after_pool, "ClassFile"))
    }
}
