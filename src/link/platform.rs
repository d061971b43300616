//! What linking needs to know beyond the classes themselves.

/// Where classes come from, and which are the JDK's. Names are internal names.
pub(crate) trait Platform: Sync {
    /// The archive or folder that the class comes from.
    fn origin(&self, _class: &[u8]) -> Option<String> {
        None
    }

    /// Whether the class is the JDK's, and so known to load.
    fn is_jdk_class(&self, _class: &[u8]) -> bool {
        false
    }

    /// The module of the class, if that does not export its package to the class path.
    fn concealing_module(&self, _class: &[u8]) -> Option<&str> {
        None
    }

    /// What it means that the class is not to be had.
    fn absence(&self, _class: &[u8]) -> Absence {
        Absence::Missing
    }
}

/// The platform of a bare hierarchy.
pub(super) struct Unknown;

impl Platform for Unknown {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Absence {
    Missing,
    /// It may be a class of the JDK, and there is no JDK to ask, or the JDK makes it while it runs.
    NotJudged,
    /// It is a class of the JDK, but not of the API of this release.
    #[cfg_attr(not(feature = "classpath"), allow(dead_code))]
    OutsideApi(u32),
}

/// Whether some JDK has classes in a package like that of `class`.
pub(crate) fn has_jdk_name(class: &[u8]) -> bool {
    const ROOTS: [&str; 10] = [
        "java/",
        "javax/",
        "jdk/",
        "sun/",
        "com/sun/",
        "netscape/javascript/",
        "org/ietf/jgss/",
        "org/omg/",
        "org/w3c/dom/",
        "org/xml/sax/",
    ];
    ROOTS.iter().any(|root| class.starts_with(root.as_bytes()))
}
