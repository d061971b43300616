//! What the Java text shows, and how much of it.

use crate::format::{FieldFlags, MethodFlags};
use crate::resolve::{ClassDeclaration, FieldDeclaration, MethodDeclaration, Modifier, NestingKind, Type};

/// How [`ClassDeclaration::display_as`] and its kin write Java. The default is what `Display` gives.
///
/// ```
/// use classnom::resolve::TextOptions;
///
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Pair.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?.declaration();
/// let mut options = TextOptions::default();
/// options.short_names = true;
/// assert_eq!(class.fields[1].ty.display_as(options).to_string(), "List<@Typed ? extends B>");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TextOptions<'a> {
    /// Leaves packages out of the names of classes.
    pub short_names: bool,
    /// Cuts a string, or an array of constants, after about this many characters, and gives its length.
    pub max_value_length: Option<usize>,
    /// Shows the parameters that the compiler added, marked `/* hidden */`.
    pub hidden_parameters: bool,
    /// Lists only the fields and methods that are public or protected, and not synthetic.
    pub public_only: bool,
    /// Lists only the fields and methods of these names, unless there are none. A constructor goes by
    /// `<init>` and by the simple name of its class.
    pub members: &'a [String],
    /// Starts a class with comments that name its source file and the method around it.
    pub origin: bool,
}

impl TextOptions<'_> {
    /// Whether `class` is worth listing: it belongs to the API if that is asked for, and has one of the
    /// members that are asked for. For the command; it may change in any release.
    #[doc(hidden)]
    pub fn selects_any(&self, class: &ClassDeclaration) -> bool {
        let is_api = || {
            let is_open =
                class.modifiers.iter().any(|it| matches!(it, Modifier::Public | Modifier::Protected));
            let is_local = class.enclosing.as_ref().is_some_and(|it| it.kind != NestingKind::Member);
            class.module.is_some() || (is_open && !is_local && !class.synthetic)
        };
        (!self.public_only || is_api())
            && (self.members.is_empty()
                || class.fields.iter().any(|it| self.selects_field(it))
                || class.methods.iter().any(|it| self.selects_method(it)))
    }

    pub(super) fn selects_field(&self, field: &FieldDeclaration) -> bool {
        let is_open = field.access_flags.intersects(FieldFlags::PUBLIC | FieldFlags::PROTECTED);
        (!self.public_only || (is_open && !field.synthetic)) && self.selects_name(&field.name)
    }

    pub(super) fn selects_method(&self, method: &MethodDeclaration) -> bool {
        let is_open = method.access_flags.intersects(MethodFlags::PUBLIC | MethodFlags::PROTECTED);
        let is_api = is_open && !method.synthetic && method.name != "<clinit>";
        let constructs_selected = || match &method.return_type {
            Type::Class(class) if method.is_constructor() => self.selects_name(class.simple_name()),
            _ => false,
        };
        (!self.public_only || is_api) && (self.selects_name(&method.name) || constructs_selected())
    }

    fn selects_name(&self, name: &str) -> bool {
        self.members.is_empty() || self.members.iter().any(|member| member == name)
    }

    /// `text`, which starts as the binary name `class` does, without the package if names are short.
    pub(super) fn shortened<'t>(&self, text: &'t str, class: &str) -> &'t str {
        let package = if self.short_names { class.rsplit_once('.') } else { None };
        match package.and_then(|(package, _)| text.strip_prefix(package)) {
            Some("") => "",
            Some(rest) => rest.strip_prefix('.').unwrap_or(text),
            None => text,
        }
    }
}
