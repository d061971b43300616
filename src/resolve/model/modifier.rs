//! The keywords before a declaration.

use std::fmt;

macro_rules! modifiers {
    ($($modifier:ident $keyword:literal,)*) => {
        /// A modifier of the Java language. `Display` gives its keyword.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
        #[non_exhaustive]
        pub enum Modifier {
            $(#[doc = concat!("`", $keyword, "`")] $modifier,)*
        }

        impl Modifier {
            pub(crate) fn keyword(self) -> &'static str {
                match self {
                    $(Self::$modifier => $keyword,)*
                }
            }
        }
    };
}

modifiers! {
    Public "public",
    Protected "protected",
    Private "private",
    Abstract "abstract",
    Default "default",
    Static "static",
    Final "final",
    Sealed "sealed",
    Transient "transient",
    Volatile "volatile",
    Synchronized "synchronized",
    Native "native",
    Strictfp "strictfp",
    Value "value",
}

impl fmt::Display for Modifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.keyword())
    }
}
