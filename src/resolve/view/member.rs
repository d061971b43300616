//! Fields, methods and record components.

use std::fmt;

use super::{Annotations, Attributes, ConstantRef, MethodCode};
use crate::format::{
    AttributeKind, ConstantIndex, FieldFlags, FieldInfo, Location, MethodFlags, MethodInfo,
    RecordComponentInfo, TableIter, Utf8Index,
};
use crate::{ClassFile, Error, Mutf8, Result};

macro_rules! member {
    ($(#[$doc:meta])* $view:ident: $info:ident $structure:literal $(, $access_flags:ident: $flags:ident)?) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub struct $view<'c> {
            $($access_flags: $flags,)?
            pub(crate) name_index: Utf8Index,
            pub(crate) descriptor_index: Utf8Index,
            attributes: Attributes<'c>,
        }

        impl<'c> $view<'c> {
            #[inline]
            pub(super) fn all(
                class: &'c ClassFile<'c>,
                mut rows: TableIter<'c, 'c, $info<'c>>,
            ) -> impl Iterator<Item = Self> + Clone {
                let view = move |row: &$info<'c>, attributes| Self {
                    $($access_flags: row.$access_flags,)?
                    name_index: row.name_index,
                    descriptor_index: row.descriptor_index,
                    attributes: Attributes::from_rows(class, attributes, Location::$view),
                };
                std::iter::from_fn(
                    #[inline(always)]
                    move || match rows.next_parsed() {
                        Some(row) => Some(view(&row, row.attributes.parsed())),
                        None => rows.next_edited().map(|row| view(row, row.attributes.iter())),
                    },
                )
            }

            $(
                /// Its flags.
                #[inline]
                pub fn $access_flags(&self) -> $flags {
                    self.$access_flags
                }
            )?

            /// Its name.
            ///
            /// # Errors
            /// Here and below: if the index or the attribute concerned is broken.
            #[inline]
            pub fn name(&self) -> Result<Mutf8<'c>> {
                self.text(self.name_index)
            }

            /// Its descriptor, which [`crate::grammar`] parses.
            #[inline]
            pub fn descriptor(&self) -> Result<Mutf8<'c>> {
                self.text(self.descriptor_index)
            }

            /// The text of its `Signature`, which [`crate::grammar`] parses.
            #[inline]
            pub fn signature(&self) -> Result<Option<Mutf8<'c>>> {
                self.attributes.text(AttributeKind::Signature)
            }

            /// Its declaration annotations.
            #[inline]
            pub fn annotations(&self) -> Annotations<'c> {
                self.attributes().annotations()
            }

            /// Its attributes.
            #[inline]
            pub fn attributes(&self) -> Attributes<'c> {
                self.attributes.clone()
            }

            #[inline]
            fn text(&self, index: Utf8Index) -> Result<Mutf8<'c>> {
                let class = self.attributes.class();
                class.constant_pool.text(index).ok_or_else(|| Self::index_error(self.attributes(), index))
            }

            #[cold]
            fn index_error(attributes: Attributes<'_>, index: Utf8Index) -> Error {
                // The flags, the two indices and the count stand before the attributes.
                let header = 6 $(+ size_of::<$flags>())?;
                let offset = attributes.offset().map_or(0, |table| table.saturating_sub(header));
                attributes.class().constant_pool.mismatch(index).at(offset, $structure)
            }
        }

        impl fmt::Debug for $view<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut f = f.debug_struct(stringify!($view));
                f.field("name", &self.name()).field("descriptor", &self.descriptor()).finish_non_exhaustive()
            }
        }
    };
}

member! {
    /// A field, from [`ClassFile::fields`].
    ///
    /// ```
    /// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
    /// let class = classnom::ClassFile::parse(&bytes)?;
    /// let field = class.fields().next().unwrap();
    /// assert!(field.name()? == "x" && field.descriptor()? == "I");
    /// assert_eq!(field.access_flags().to_string(), "PRIVATE | FINAL");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Field: FieldInfo "field_info", access_flags: FieldFlags
}

member! {
    /// A method, constructor or class initializer, from [`ClassFile::methods`].
    ///
    /// ```
    /// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
    /// let class = classnom::ClassFile::parse(&bytes)?;
    /// let constructor = class.methods().find(|method| method.name().is_ok_and(|name| name == "<init>")).unwrap();
    /// assert_eq!(constructor.parsed_descriptor()?.parameters.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Method: MethodInfo "method_info", access_flags: MethodFlags
}

member! {
    /// A record component, from [`ClassFile::record_components`].
    ///
    /// ```
    /// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
    /// let class = classnom::ClassFile::parse(&bytes)?;
    /// let first = class.record_components()?.unwrap().next().unwrap();
    /// assert_eq!(first.name()?, "x");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    RecordComponent: RecordComponentInfo "record_component_info"
}

impl<'c> Field<'c> {
    /// The constant in its `ConstantValue`.
    pub fn constant_value(&self) -> Result<Option<ConstantRef<'c>>> {
        let class = self.attributes.class();
        self.attributes.resolve(AttributeKind::ConstantValue, |index: ConstantIndex| class.constant(index))
    }
}

impl<'c> Method<'c> {
    /// Its body, unless it is abstract or native.
    #[inline]
    pub fn code(&self) -> Result<Option<MethodCode<'c>>> {
        let class = self.attributes.class();
        self.attributes.resolve(AttributeKind::Code, |code| Ok(MethodCode::new(class, code)))
    }

    /// The classes in its `throws` clause, erased.
    pub fn exceptions(&self) -> Result<Vec<Mutf8<'c>>> {
        self.attributes.class_names(AttributeKind::Exceptions).map(Option::unwrap_or_default)
    }
}
