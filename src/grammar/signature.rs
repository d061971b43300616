//! The trees of signatures (JVMS 4.7.9.1). `Display` gives back their text.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter, Write};

use super::descriptor::write_method;
use super::token::parses_with;
use super::{BaseType, class_signature, field_signature, java_type_signature, method_signature};

/// The `Signature` of a class.
///
/// ```
/// let signature = classnom::grammar::ClassSignature::parse("<T:Lp/Bound;>Lp/Base<TT;>;")?;
/// assert_eq!(signature.type_parameters[0].identifier, "T");
/// assert!(signature.class_names().eq(["p/Bound", "p/Base"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClassSignature<'a> {
    /// Its type parameters.
    pub type_parameters: Vec<TypeParameter<'a>>,
    /// Its superclass.
    pub superclass: ClassTypeSignature<'a>,
    /// Its direct superinterfaces.
    pub superinterfaces: Vec<ClassTypeSignature<'a>>,
}

/// The `Signature` of a method or constructor.
///
/// ```
/// let signature = classnom::grammar::MethodSignature::parse("(Lp/Box<+TT;>;)TT;")?;
/// assert_eq!(signature.to_java("open"), "T open(p.Box<? extends T>)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MethodSignature<'a> {
    /// Its type parameters.
    pub type_parameters: Vec<TypeParameter<'a>>,
    /// Its parameters, usually without the hidden ones.
    pub parameters: Vec<JavaTypeSignature<'a>>,
    /// Its return type; none for `void`.
    pub result: Option<JavaTypeSignature<'a>>,
    /// What it throws. Compilers leave this empty unless one of them is a type variable.
    pub throws: Vec<ThrowsSignature<'a>>,
}

/// The `Signature` of a field, record component or local variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FieldSignature<'a>(pub ReferenceTypeSignature<'a>);

/// Any type of the language.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum JavaTypeSignature<'a> {
    /// A primitive type.
    Base(BaseType),
    /// Any other.
    Reference(ReferenceTypeSignature<'a>),
}

/// A type that is not primitive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ReferenceTypeSignature<'a> {
    /// A class or interface.
    Class(ClassTypeSignature<'a>),
    /// A type variable, by name.
    TypeVariable(Cow<'a, str>),
    /// An array of this component type.
    Array(Box<JavaTypeSignature<'a>>),
}

/// A class or interface, with its type arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClassTypeSignature<'a> {
    /// The package in internal form, such as `java/util`; empty for the unnamed one.
    pub package: Cow<'a, str>,
    /// The first class. Its name holds `$` where no enclosing class has type arguments.
    pub class: SimpleClassTypeSignature<'a>,
    /// The inner classes after it, each behind a dot.
    pub suffixes: Vec<SimpleClassTypeSignature<'a>>,
}

/// One class in a [`ClassTypeSignature`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SimpleClassTypeSignature<'a> {
    /// Its name.
    pub identifier: Cow<'a, str>,
    /// Its type arguments.
    pub type_arguments: Vec<TypeArgument<'a>>,
}

/// A type argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeArgument<'a> {
    /// `?`
    Any,
    /// A type that is no wildcard.
    Exact(ReferenceTypeSignature<'a>),
    /// `? extends` this.
    Extends(ReferenceTypeSignature<'a>),
    /// `? super` this.
    Super(ReferenceTypeSignature<'a>),
}

/// The declaration of a type variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeParameter<'a> {
    /// Its name.
    pub identifier: Cow<'a, str>,
    /// Its first bound, unless that is an interface.
    pub class_bound: Option<ReferenceTypeSignature<'a>>,
    /// Its other bounds.
    pub interface_bounds: Vec<ReferenceTypeSignature<'a>>,
}

/// A type in a `throws` clause.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ThrowsSignature<'a> {
    /// A class.
    Class(ClassTypeSignature<'a>),
    /// A type variable, by name.
    TypeVariable(Cow<'a, str>),
}

parses_with!(ClassSignature, class_signature);
parses_with!(MethodSignature, method_signature);
parses_with!(FieldSignature, field_signature);
parses_with!(JavaTypeSignature, java_type_signature);

impl<'a> ClassTypeSignature<'a> {
    /// The first class and those after it.
    pub fn classes(&self) -> impl Iterator<Item = &SimpleClassTypeSignature<'a>> {
        std::iter::once(&self.class).chain(&self.suffixes)
    }

    /// The internal name of the class that is meant, such as `java/util/Map$Entry`.
    pub fn internal_name(&self) -> String {
        let separator = if self.package.is_empty() { "" } else { "/" };
        let mut name = [&self.package, separator, &self.class.identifier].concat();
        self.suffixes.iter().for_each(|suffix| name.extend(["$", &suffix.identifier]));
        name
    }

    /// Whether `name` is its internal name. It takes no longer than `name` is, however long the class's is.
    pub(crate) fn has_internal_name(&self, name: &str) -> bool {
        let start = [&*self.package, if self.package.is_empty() { "" } else { "/" }, &self.class.identifier];
        let mut parts = start.into_iter().chain(self.suffixes.iter().flat_map(|it| ["$", &it.identifier]));
        parts.try_fold(name, |rest, part| rest.strip_prefix(part)) == Some("")
    }
}

impl<'a> TypeParameter<'a> {
    /// All its bounds, in order.
    pub fn bounds(&self) -> impl Iterator<Item = &ReferenceTypeSignature<'a>> {
        self.class_bound.iter().chain(&self.interface_bounds)
    }
}

impl<'a> From<ThrowsSignature<'a>> for ReferenceTypeSignature<'a> {
    fn from(thrown: ThrowsSignature<'a>) -> Self {
        match thrown {
            ThrowsSignature::Class(class) => Self::Class(class),
            ThrowsSignature::TypeVariable(name) => Self::TypeVariable(name),
        }
    }
}

fn own(text: Cow<'_, str>) -> Cow<'static, str> {
    text.into_owned().into()
}

fn own_all<T, U>(items: Vec<T>, own: fn(T) -> U) -> Vec<U> {
    items.into_iter().map(own).collect()
}

macro_rules! into_owned {
    ($($type:ident: |$this:ident| $body:expr;)*) => {$(
        impl $type<'_> {
            /// The same tree, borrowing nothing.
            pub fn into_owned(self) -> $type<'static> {
                let $this = self;
                $body
            }
        }
    )*};
}

into_owned! {
    ClassSignature: |it| ClassSignature {
        type_parameters: own_all(it.type_parameters, TypeParameter::into_owned),
        superclass: it.superclass.into_owned(),
        superinterfaces: own_all(it.superinterfaces, ClassTypeSignature::into_owned),
    };
    MethodSignature: |it| MethodSignature {
        type_parameters: own_all(it.type_parameters, TypeParameter::into_owned),
        parameters: own_all(it.parameters, JavaTypeSignature::into_owned),
        result: it.result.map(JavaTypeSignature::into_owned),
        throws: own_all(it.throws, ThrowsSignature::into_owned),
    };
    FieldSignature: |it| FieldSignature(it.0.into_owned());
    JavaTypeSignature: |it| match it {
        Self::Base(base) => JavaTypeSignature::Base(base),
        Self::Reference(reference) => JavaTypeSignature::Reference(reference.into_owned()),
    };
    ReferenceTypeSignature: |it| match it {
        Self::Class(class) => ReferenceTypeSignature::Class(class.into_owned()),
        Self::TypeVariable(name) => ReferenceTypeSignature::TypeVariable(own(name)),
        Self::Array(component) => ReferenceTypeSignature::Array(Box::new(component.into_owned())),
    };
    ClassTypeSignature: |it| ClassTypeSignature {
        package: own(it.package),
        class: it.class.into_owned(),
        suffixes: own_all(it.suffixes, SimpleClassTypeSignature::into_owned),
    };
    SimpleClassTypeSignature: |it| SimpleClassTypeSignature {
        identifier: own(it.identifier),
        type_arguments: own_all(it.type_arguments, TypeArgument::into_owned),
    };
    TypeArgument: |it| match it {
        Self::Any => TypeArgument::Any,
        Self::Exact(reference) => TypeArgument::Exact(reference.into_owned()),
        Self::Extends(bound) => TypeArgument::Extends(bound.into_owned()),
        Self::Super(bound) => TypeArgument::Super(bound.into_owned()),
    };
    TypeParameter: |it| TypeParameter {
        identifier: own(it.identifier),
        class_bound: it.class_bound.map(ReferenceTypeSignature::into_owned),
        interface_bounds: own_all(it.interface_bounds, ReferenceTypeSignature::into_owned),
    };
    ThrowsSignature: |it| match it {
        Self::Class(class) => ThrowsSignature::Class(class.into_owned()),
        Self::TypeVariable(name) => ThrowsSignature::TypeVariable(own(name)),
    };
}

fn write_angled(f: &mut Formatter<'_>, items: &[impl Display]) -> fmt::Result {
    if items.is_empty() {
        return Ok(());
    }
    f.write_char('<')?;
    for item in items {
        item.fmt(f)?;
    }
    f.write_char('>')
}

impl Display for ClassSignature<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_angled(f, &self.type_parameters)?;
        self.superclass.fmt(f)?;
        self.superinterfaces.iter().try_for_each(|interface| interface.fmt(f))
    }
}

impl Display for MethodSignature<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_angled(f, &self.type_parameters)?;
        write_method(f, &self.parameters, self.result.as_ref())?;
        self.throws.iter().try_for_each(|thrown| thrown.fmt(f))
    }
}

impl Display for FieldSignature<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Display for JavaTypeSignature<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Base(base) => base.fmt(f),
            Self::Reference(reference) => reference.fmt(f),
        }
    }
}

impl Display for ReferenceTypeSignature<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Class(class) => class.fmt(f),
            Self::TypeVariable(name) => write!(f, "T{name};"),
            Self::Array(component) => write!(f, "[{component}"),
        }
    }
}

impl Display for ClassTypeSignature<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let separator = if self.package.is_empty() { "" } else { "/" };
        write!(f, "L{}{separator}", self.package)?;
        self.class.fmt(f)?;
        self.suffixes.iter().try_for_each(|suffix| write!(f, ".{suffix}"))?;
        f.write_char(';')
    }
}

impl Display for SimpleClassTypeSignature<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.identifier)?;
        write_angled(f, &self.type_arguments)
    }
}

impl Display for TypeArgument<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_char('*'),
            Self::Exact(reference) => reference.fmt(f),
            Self::Extends(bound) => write!(f, "+{bound}"),
            Self::Super(bound) => write!(f, "-{bound}"),
        }
    }
}

impl Display for TypeParameter<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}:", self.identifier)?;
        self.class_bound.iter().try_for_each(|bound| bound.fmt(f))?;
        self.interface_bounds.iter().try_for_each(|bound| write!(f, ":{bound}"))
    }
}

impl Display for ThrowsSignature<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Class(class) => write!(f, "^{class}"),
            Self::TypeVariable(name) => write!(f, "^T{name};"),
        }
    }
}
