//! The decoded body of an attribute, and the choice of its parser.

use nom::combinator::{map, rest};

use super::*;
use crate::Mutf8;
use crate::format::encode::{Encode, EncodeResult, Encoder};
use crate::format::lister::{Lister, Listing};
use crate::format::parse::{ParseResult, Structure};
use crate::format::{ClassIndex, ConstantIndex, PackageIndex, Table, Utf8Index, Version};

macro_rules! attributes {
    ($($(#[$doc:meta])* $kind:ident $(($item:ident: $type:ty))?,)*) => {
        /// The body of an attribute, decoded.
        ///
        /// ```
        /// use classnom::format::{Attribute, AttributeKind, ClassIndex, attribute_body, parse_all};
        ///
        /// let attribute = parse_all(attribute_body(AttributeKind::NestHost), &[0, 2])?;
        /// assert_eq!(attribute, Attribute::NestHost(ClassIndex(2)));
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Attribute<'a> {
            $($(#[$doc])* $kind $(($type))?,)*
            /// An attribute that the JVMS does not define, or does not define in this place and
            /// version and that does not decode.
            Opaque(&'a [u8]),
        }

        impl Attribute<'_> {
            /// Which attribute it is, unless it is opaque.
            pub const fn kind(&self) -> Option<AttributeKind> {
                match self {
                    $(Self::$kind { .. } => Some(AttributeKind::$kind),)*
                    Self::Opaque(_) => None,
                }
            }
        }

        /// Parses the body of a `kind` attribute: what follows `attribute_length`.
        pub fn attribute_body<'a>(kind: AttributeKind) -> impl Fn(&'a [u8]) -> ParseResult<'a, Attribute<'a>> {
            move |input| parse_body(kind, input)
        }

        #[inline(always)]
        fn parse_body<'a>(kind: AttributeKind, input: &'a [u8]) -> ParseResult<'a, Attribute<'a>> {
            match kind {
                $(AttributeKind::$kind => {
                    $(let (input, $item) = <$type>::read(input)?;)?
                    Ok((input, Attribute::$kind $(($item))?))
                })*
            }
        }

        /// Lists the body of a `kind` attribute, as far as it decodes.
        pub(in crate::format) fn list_body<'a>(kind: AttributeKind, lister: &mut Lister<'a, '_>) -> Listing {
            match kind {
                $(AttributeKind::$kind => {$(lister.item::<$type>(stringify!($item))?;)?})*
            }
            Ok(())
        }

        /// The body alone. [`AttributeInfo::new`] adds the name and the length.
        impl Encode for Attribute<'_> {
            fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
                match self {
                    $(Self::$kind $(($item))? => {$(out.item(stringify!($item), $item)?;)?})*
                    Self::Opaque(bytes) => out.item("info", *bytes)?,
                }
                Ok(())
            }
        }
    };
}

attributes! {
    /// The value of a constant field.
    ConstantValue(constantvalue_index: ConstantIndex),
    /// A method's instructions.
    Code(body: Code<'a>),
    /// The types of locals and operands at branch targets.
    StackMapTable(entries: Table<'a, StackMapFrame<'a>>),
    /// A method's `throws` clause, erased.
    Exceptions(exception_index_table: Table<'a, ClassIndex>),
    /// Every nested class that the class mentions.
    InnerClasses(classes: Table<'a, InnerClass>),
    /// Where a local or anonymous class is declared.
    EnclosingMethod(body: EnclosingMethod),
    /// Marks what the source does not declare.
    Synthetic,
    /// A generic declaration, in the grammar of [`crate::grammar`].
    Signature(signature_index: Utf8Index),
    /// The name of the source file.
    SourceFile(sourcefile_index: Utf8Index),
    /// Text for debuggers.
    SourceDebugExtension(debug_extension: Mutf8<'a>),
    /// Source lines by instruction.
    LineNumberTable(line_number_table: Table<'a, LineNumber>),
    /// The names and descriptors of local variables.
    LocalVariableTable(local_variable_table: Table<'a, LocalVariable>),
    /// The names and signatures of local variables of generic type.
    LocalVariableTypeTable(local_variable_type_table: Table<'a, LocalVariableType>),
    /// Marks what is deprecated.
    Deprecated,
    /// Declaration annotations that reflection sees.
    RuntimeVisibleAnnotations(annotations: Table<'a, Annotation<'a>>),
    /// Declaration annotations that reflection does not see.
    RuntimeInvisibleAnnotations(annotations: Table<'a, Annotation<'a>>),
    /// Parameter annotations that reflection sees.
    RuntimeVisibleParameterAnnotations(parameter_annotations: ParameterAnnotations<'a>),
    /// Parameter annotations that reflection does not see.
    RuntimeInvisibleParameterAnnotations(parameter_annotations: ParameterAnnotations<'a>),
    /// Type annotations that reflection sees.
    RuntimeVisibleTypeAnnotations(annotations: Table<'a, TypeAnnotation<'a>>),
    /// Type annotations that reflection does not see.
    RuntimeInvisibleTypeAnnotations(annotations: Table<'a, TypeAnnotation<'a>>),
    /// The default value of an annotation's element.
    AnnotationDefault(default_value: ElementValue<'a>),
    /// What computes the dynamic constants and call sites.
    BootstrapMethods(bootstrap_methods: Table<'a, BootstrapMethod<'a>>),
    /// The names and flags of a method's parameters.
    MethodParameters(parameters: MethodParameters<'a>),
    /// A module's directives.
    Module(body: Box<Module<'a>>),
    /// All packages of a module.
    ModulePackages(package_index: Table<'a, PackageIndex>),
    /// The main class of a module.
    ModuleMainClass(main_class_index: ClassIndex),
    /// The host of the nest that the class belongs to.
    NestHost(host_class_index: ClassIndex),
    /// The members of the nest that the class hosts.
    NestMembers(classes: Table<'a, ClassIndex>),
    /// The components of a record.
    Record(components: Table<'a, RecordComponentInfo<'a>>),
    /// The direct subclasses that a sealed class allows.
    PermittedSubclasses(classes: Table<'a, ClassIndex>),
    /// The field descriptors of value classes that the JVM may load early. It is a preview.
    LoadableDescriptors(descriptors: Table<'a, Utf8Index>),
}

/// As [`attribute_body`], less what a class of this version cannot have.
#[inline(always)]
pub(crate) fn parse_body_in(
    version: Version,
    kind: AttributeKind,
    input: &[u8],
) -> ParseResult<'_, Attribute<'_>> {
    if kind == AttributeKind::StackMapTable && !version.has_value_classes() {
        return ordinary_frames(input).map(|(rest, frames)| (rest, Attribute::StackMapTable(frames)));
    }
    parse_body(kind, input)
}

/// Text that has no length of its own, and so takes all the input.
impl<'a> Structure<'a> for Mutf8<'a> {
    const NAME: &'static str = "debug_extension";

    fn read(input: &'a [u8]) -> ParseResult<'a, Self> {
        map(rest, Mutf8::new)(input)
    }
}

impl Encode for Mutf8<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        self.as_bytes().encode(out)
    }
}

impl<'a, T: Structure<'a>> Structure<'a> for Box<T> {
    const NAME: &'static str = T::NAME;

    fn read(input: &'a [u8]) -> ParseResult<'a, Self> {
        map(T::read, Box::new)(input)
    }
}

impl<T: Encode> Encode for Box<T> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        T::encode(self, out)
    }
}
