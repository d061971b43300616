//! A class and its members with everything looked up.

use std::fmt;

#[cfg(feature = "serde")]
use serde::Serialize;

use super::{Annotation, Modifier, ModuleDeclaration, Type, TypeAnnotation, TypeParameter, Value};
use crate::Error;
use crate::format::{ClassFlags, FieldFlags, MethodFlags, TargetInfo, TargetType};

/// A class, interface or module, from [`ClassFile::declaration`](crate::ClassFile::declaration).
///
/// `Display` gives it as Java without bodies. With the `serde` feature it serialises as
/// `classnom dump` prints it. Class names are binary names, such as `java.util.Map$Entry`; in any
/// name, U+FFFD stands for an unpaired surrogate, and `?` for one that cannot be read.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Shape$Circle.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?.declaration();
/// assert_eq!((&*class.name, &*class.source_name), ("sample.Shape$Circle", "sample.Shape.Circle"));
/// assert_eq!(class.implements[0].class_name(), Some("sample.Shape"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct ClassDeclaration {
    /// Its binary name.
    pub name: String,
    /// Its name as the source spells it, fully qualified: `java.util.Map.Entry`.
    pub source_name: String,
    /// What it is.
    pub kind: ClassKind,
    /// `major_version`.
    pub major_version: u16,
    /// `minor_version`.
    pub minor_version: u16,
    /// Its flags in the class file.
    pub access_flags: ClassFlags,
    /// Its modifiers in the source, without those that its kind implies.
    pub modifiers: Vec<Modifier>,
    /// Its type parameters.
    pub type_parameters: Vec<TypeParameter>,
    /// Its superclass; `java.lang.Object` for an interface.
    pub extends: Option<Type>,
    /// Its direct superinterfaces.
    pub implements: Vec<Type>,
    /// The subclasses that it allows, if it is sealed.
    pub permits: Option<Vec<Type>>,
    /// The text of its `Signature`.
    pub signature: Option<String>,
    /// Its declaration annotations.
    pub annotations: Vec<Annotation>,
    /// The entries of its own type annotation attributes, placed or not.
    pub type_annotations: Vec<TypeAnnotation>,
    /// Whether it has a `Deprecated` attribute.
    pub deprecated: bool,
    /// Whether it has the flag or the attribute of what a compiler made up.
    pub synthetic: bool,
    /// The name of its source file.
    pub source_file: Option<String>,
    /// Where it is declared, unless it is top-level.
    pub enclosing: Option<Enclosing>,
    /// Its member classes.
    pub member_classes: Vec<String>,
    /// The host of its nest, unless it is its own.
    pub nest_host: Option<String>,
    /// The other members of the nest that it hosts.
    pub nest_members: Vec<String>,
    /// The field descriptors of the value classes that the JVM may load early for it.
    pub loadable_descriptors: Vec<String>,
    /// The directives of a module.
    pub module: Option<ModuleDeclaration>,
    /// The components in its `Record` attribute, if it has one.
    pub record_components: Option<Vec<ComponentDeclaration>>,
    /// Its fields.
    pub fields: Vec<FieldDeclaration>,
    /// Its methods, with constructors and the class initializer.
    pub methods: Vec<MethodDeclaration>,
    /// What could not be read. Each cost only itself: a type whose signature is broken comes
    /// from the descriptor, and a broken attribute is left out.
    pub errors: Vec<Error>,
    /// How many more errors there are than [`ResolveOptions::max_errors`](crate::resolve::ResolveOptions::max_errors)
    /// lets it keep.
    pub omitted_errors: usize,
}

/// What a class file declares. `Display` gives it in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum ClassKind {
    /// A class that is none of the others. The body of an enum constant is one.
    Class,
    /// An interface.
    Interface,
    /// An enum.
    Enum,
    /// A record; see [`ClassFile::is_record`](crate::ClassFile::is_record).
    Record,
    /// An annotation interface.
    Annotation,
    /// A module.
    Module,
}

impl fmt::Display for ClassKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Class => "class",
            Self::Interface => "interface",
            Self::Enum => "enum",
            Self::Record => "record",
            Self::Annotation => "annotation",
            Self::Module => "module",
        })
    }
}

/// Where a nested class is declared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct Enclosing {
    /// How it is nested.
    pub kind: NestingKind,
    /// The innermost class around it, if the file says.
    pub class: Option<String>,
    /// The name of the method around a local or anonymous class; none in an initializer.
    pub method_name: Option<String>,
    /// That method's descriptor.
    pub method_descriptor: Option<String>,
}

/// How a class is nested (JLS 8.1.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize), serde(rename_all = "lowercase"))]
pub enum NestingKind {
    /// In the body of a class.
    Member,
    /// In a block, with a name.
    Local,
    /// In an expression.
    Anonymous,
}

/// A component of a record. `Display` gives its Java text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct ComponentDeclaration {
    /// Its name.
    pub name: String,
    /// Its descriptor.
    pub descriptor: String,
    /// Its type.
    #[cfg_attr(feature = "serde", serde(rename = "type"))]
    pub ty: Type,
    /// The text of its `Signature`.
    pub signature: Option<String>,
    /// Its declaration annotations.
    pub annotations: Vec<Annotation>,
    /// The entries of its type annotation attributes, placed or not.
    pub type_annotations: Vec<TypeAnnotation>,
}

/// A field. `Display` gives its Java text, without its declaration annotations or the `;`.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Pair.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?.declaration();
/// let second = &class.fields[1];
/// assert_eq!(second.to_string(), "private final java.util.List<@sample.Typed ? extends B> second");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct FieldDeclaration {
    /// Its name.
    pub name: String,
    /// Its descriptor.
    pub descriptor: String,
    /// Its flags in the class file.
    pub access_flags: FieldFlags,
    /// Its modifiers.
    pub modifiers: Vec<Modifier>,
    /// Its type.
    #[cfg_attr(feature = "serde", serde(rename = "type"))]
    pub ty: Type,
    /// Whether it must be set before it can be seen, as the fields of a value class are.
    pub strict_init: bool,
    /// Its `ConstantValue`.
    pub constant_value: Option<Value>,
    /// The text of its `Signature`.
    pub signature: Option<String>,
    /// Its declaration annotations.
    pub annotations: Vec<Annotation>,
    /// The entries of its type annotation attributes, placed or not.
    pub type_annotations: Vec<TypeAnnotation>,
    /// Whether it has a `Deprecated` attribute.
    pub deprecated: bool,
    /// Whether it has the flag or the attribute of what a compiler made up.
    pub synthetic: bool,
}

/// A method, constructor or class initializer. `Display` gives its head as Java, without its
/// declaration annotations or hidden parameters.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/Params$Member.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?.declaration();
/// let constructor = class.methods.iter().find(|method| method.is_constructor()).unwrap();
/// assert!(constructor.parameters[0].hidden);
/// assert_eq!(constructor.declared_parameters().next().unwrap().name.as_deref(), Some("names"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct MethodDeclaration {
    /// Its name; `<init>` for a constructor.
    pub name: String,
    /// Its descriptor.
    pub descriptor: String,
    /// Its flags in the class file.
    pub access_flags: MethodFlags,
    /// Its modifiers.
    pub modifiers: Vec<Modifier>,
    /// Its type parameters.
    pub type_parameters: Vec<TypeParameter>,
    /// The type of `this` in an instance method, or of the enclosing instance in the constructor
    /// of an inner class. The file does not have the type arguments of enclosing classes.
    pub receiver_type: Option<Type>,
    /// One for each parameter in the descriptor.
    pub parameters: Vec<Parameter>,
    /// Whether the file leaves open which parameters are hidden, or which of them the rows of a
    /// table describe. The parameters then show the likeliest reading.
    pub parameters_uncertain: bool,
    /// Its return type; for a constructor, the class that it builds.
    pub return_type: Type,
    /// What it throws.
    pub throws: Vec<Type>,
    /// The default of an annotation's element.
    pub default_value: Option<Value>,
    /// The text of its `Signature`.
    pub signature: Option<String>,
    /// Its declaration annotations.
    pub annotations: Vec<Annotation>,
    /// The entries of its own type annotation attributes, placed or not.
    pub type_annotations: Vec<TypeAnnotation>,
    /// The places in its body that have type annotations.
    pub code_types: Vec<CodeType>,
    /// The entries of the type annotation attributes of its `Code`, placed or not.
    pub code_type_annotations: Vec<TypeAnnotation>,
    /// Whether it has a `Deprecated` attribute.
    pub deprecated: bool,
    /// Whether it has the flag or the attribute of what a compiler made up.
    pub synthetic: bool,
}

/// A parameter in a method's descriptor.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?.declaration();
/// let equals = class.methods.iter().find(|method| method.name == "equals").unwrap();
/// assert_eq!(equals.parameters[0].ty.to_string(), "java.lang.Object");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct Parameter {
    /// Its name, from `MethodParameters` or else `LocalVariableTable`.
    pub name: Option<String>,
    /// Its type.
    #[cfg_attr(feature = "serde", serde(rename = "type"))]
    pub ty: Type,
    /// Whether the compiler added it: an enclosing instance, an enum's name or ordinal, or a capture.
    pub hidden: bool,
    /// Its declaration annotations.
    pub annotations: Vec<Annotation>,
}

/// A place in a method's body that has type annotations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct CodeType {
    /// The kind of place.
    pub target_type: TargetType,
    /// Which place of that kind, as the file has it.
    pub target_info: TargetInfo<'static>,
    /// The offset of its instruction, of its handler, or from which its variable has a value.
    pub offset: u16,
    /// The name of its variable, if `LocalVariableTable` has it.
    pub variable: Option<String>,
    /// The type there with its annotations, if the file records one.
    #[cfg_attr(feature = "serde", serde(rename = "type"))]
    pub ty: Option<Type>,
    /// Whether that type is only the erasure of what the source wrote.
    pub erased: bool,
    /// Its entries, as indices into [`MethodDeclaration::code_type_annotations`].
    pub entries: Vec<usize>,
}

impl ClassDeclaration {
    /// The entries of all type annotation attributes, on the class and everywhere within it.
    pub fn all_type_annotations(&self) -> impl Iterator<Item = &TypeAnnotation> {
        let components = self.record_components.iter().flatten().flat_map(|it| &it.type_annotations);
        let fields = self.fields.iter().flat_map(|it| &it.type_annotations);
        let methods =
            self.methods.iter().flat_map(|it| it.type_annotations.iter().chain(&it.code_type_annotations));
        self.type_annotations.iter().chain(components).chain(fields).chain(methods)
    }
}

impl MethodDeclaration {
    /// Whether it is a constructor.
    pub fn is_constructor(&self) -> bool {
        self.name == "<init>"
    }

    /// The parameters that the source declares.
    pub fn declared_parameters(&self) -> impl Iterator<Item = &Parameter> + Clone {
        self.parameters.iter().filter(|parameter| !parameter.hidden)
    }
}
