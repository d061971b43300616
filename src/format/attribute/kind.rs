//! The predefined attributes, with their places and first versions (tables 4.7-A to 4.7-C).

use std::fmt;

use crate::Mutf8;
use crate::format::Version;

/// A structure that has an attribute table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Location {
    /// `ClassFile`.
    Class,
    /// `field_info`.
    Field,
    /// `method_info`.
    Method,
    /// The `Code` attribute.
    Code,
    /// `record_component_info`.
    RecordComponent,
}

macro_rules! kinds {
    ($($kind:ident $section:literal, since $major:literal $minor:literal, in $($location:ident)+;)*) => {
        /// One of the attributes that the JVMS defines.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum AttributeKind {
            $(#[doc = concat!("JVMS ", $section, ".")] $kind,)*
        }

        impl AttributeKind {
            /// All of them, in the order of their sections.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// The attribute with this name.
            #[inline(always)]
            pub fn from_name(name: Mutf8<'_>) -> Option<Self> {
                // Each comparison is of a known length, so this compiles to a jump on the length
                // and a few wide compares.
                $(if name.as_bytes() == stringify!($kind).as_bytes() {
                    return Some(Self::$kind);
                })*
                None
            }

            /// Its name in a class file.
            #[inline]
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => stringify!($kind),)*
                }
            }

            /// The section of the JVMS that defines it.
            pub const fn section(self) -> &'static str {
                match self {
                    $(Self::$kind => $section,)*
                }
            }

            /// The first version that has it. That is a preview only if no release has it yet.
            pub const fn since(self) -> Version {
                match self {
                    $(Self::$kind => Version::new($major, $minor),)*
                }
            }

            /// Where it may stand.
            pub const fn locations(self) -> &'static [Location] {
                match self {
                    $(Self::$kind => &[$(Location::$location),+],)*
                }
            }
        }
    };
}

kinds! {
    ConstantValue "4.7.2", since 45 3, in Field;
    Code "4.7.3", since 45 3, in Method;
    StackMapTable "4.7.4", since 50 0, in Code;
    Exceptions "4.7.5", since 45 3, in Method;
    InnerClasses "4.7.6", since 45 3, in Class;
    EnclosingMethod "4.7.7", since 49 0, in Class;
    Synthetic "4.7.8", since 45 3, in Class Field Method;
    Signature "4.7.9", since 49 0, in Class Field Method RecordComponent;
    SourceFile "4.7.10", since 45 3, in Class;
    SourceDebugExtension "4.7.11", since 49 0, in Class;
    LineNumberTable "4.7.12", since 45 3, in Code;
    LocalVariableTable "4.7.13", since 45 3, in Code;
    LocalVariableTypeTable "4.7.14", since 49 0, in Code;
    Deprecated "4.7.15", since 45 3, in Class Field Method;
    RuntimeVisibleAnnotations "4.7.16", since 49 0, in Class Field Method RecordComponent;
    RuntimeInvisibleAnnotations "4.7.17", since 49 0, in Class Field Method RecordComponent;
    RuntimeVisibleParameterAnnotations "4.7.18", since 49 0, in Method;
    RuntimeInvisibleParameterAnnotations "4.7.19", since 49 0, in Method;
    RuntimeVisibleTypeAnnotations "4.7.20", since 52 0, in Class Field Method Code RecordComponent;
    RuntimeInvisibleTypeAnnotations "4.7.21", since 52 0, in Class Field Method Code RecordComponent;
    AnnotationDefault "4.7.22", since 49 0, in Method;
    BootstrapMethods "4.7.23", since 51 0, in Class;
    MethodParameters "4.7.24", since 52 0, in Method;
    Module "4.7.25", since 53 0, in Class;
    ModulePackages "4.7.26", since 53 0, in Class;
    ModuleMainClass "4.7.27", since 53 0, in Class;
    NestHost "4.7.28", since 55 0, in Class;
    NestMembers "4.7.29", since 55 0, in Class;
    Record "4.7.30", since 60 0, in Class;
    PermittedSubclasses "4.7.31", since 61 0, in Class;
    LoadableDescriptors "4.7.32", since 72 65535, in Class;
}

impl AttributeKind {
    /// Whether a class of this version has it, counting the releases that had it as a preview.
    pub fn is_defined_in(self, version: Version) -> bool {
        if self == Self::LoadableDescriptors {
            return version.has_value_classes();
        }
        let since = self.since();
        let previewed = matches!(self, Self::Record | Self::PermittedSubclasses) && version.is_preview();
        // The JVM makes no difference between 45.3 and the minor versions before it.
        version.major >= since.major - if previewed { 2 } else { 0 }
    }

    /// Whether it has a meaning at `location` in a class of this version.
    pub fn is_defined(self, location: Location, version: Version) -> bool {
        self.locations().contains(&location) && self.is_defined_in(version)
    }

    /// Whether one attribute table may hold several.
    pub const fn is_repeatable(self) -> bool {
        use AttributeKind::*;
        matches!(self, Synthetic | Deprecated | LineNumberTable | LocalVariableTable | LocalVariableTypeTable)
    }
}

impl fmt::Display for AttributeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
