//! The one table of rules, which feeds the API, `docs/rules.md` and the conformance suite.

use std::fmt;

macro_rules! rules {
    ($($rule:ident $name:literal $section:literal $summary:literal;)*) => {
        /// Something that a class must do. Its [name](Rule::name) is stable between releases.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $(#[doc = concat!("`", $name, "` (JVMS ", $section, "). ", $summary)] $rule,)*
        }

        impl Rule {
            /// All of them. Those of [`validate()`](super::validate()) come first, in the order of their sections.
            pub const ALL: &[Self] = &[$(Self::$rule),*];

            /// The rule with this name.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|rule| rule.name() == name)
            }

            /// Its name, such as `duplicate-method`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$rule => $name,)*
                }
            }

            /// The section of the JVMS that has it, such as `4.7.3`.
            pub const fn section(self) -> &'static str {
                match self {
                    $(Self::$rule => $section,)*
                }
            }

            /// What it asks of a class, in one sentence.
            pub const fn summary(self) -> &'static str {
                match self {
                    $(Self::$rule => $summary,)*
                }
            }
        }
    };
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

rules! {
    ClassStructure "class-structure" "4.1" "The file has the magic number, only known kinds of constant, and all that it counts.";
    Version "version" "4.1" "The version is one that a Java release can have.";
    NewerVersion "newer-version" "4.1" "The version is no newer than these rules, which are those of Java 25.";
    ClassFlags "class-flags" "4.1" "The flags of the class go together.";
    ThisClass "this-class" "4.1" "The class is not an array type.";
    SuperClass "super-class" "4.1" "The superclass is another class, and `Object` for an interface; only `Object` has none.";
    Interfaces "interfaces" "4.1" "No superinterface is an array type, the class itself, or listed twice, and `Object` has none.";
    ModuleClass "module-class" "4.1" "A module is named `module-info`, and has a `Module` attribute and nothing that a class has.";
    ClassName "class-name" "4.2.1" "Classes and packages have names in internal form.";
    UnqualifiedName "unqualified-name" "4.2.2" "Fields, record components and local variables have unqualified names.";
    MethodName "method-name" "4.2.2" "A method's name is unqualified, with angle brackets only in `<init>` and `<clinit>`.";
    ModuleName "module-name" "4.2.3" "A module's name has no control character, and escapes each backslash, colon and at sign.";
    FieldDescriptor "field-descriptor" "4.3.2" "A field descriptor follows its grammar, with at most 255 dimensions.";
    MethodDescriptor "method-descriptor" "4.3.3" "A method descriptor follows its grammar.";
    ParameterLimit "parameter-limit" "4.3.3" "The parameters of a method, with `this`, take at most 255 slots.";
    ConstantIndex "constant-index" "4.4" "An index leads to a constant of the kind that its place needs.";
    ConstantKind "constant-kind" "4.4" "Each kind of constant exists in the class's version; `Module` and `Package` only in modules, and `Dynamic` in none.";
    MemberReference "member-reference" "4.4.2" "A reference to a field or method has that kind of descriptor, and no misused special name.";
    PoolCount "pool-count" "4.4.5" "`constant_pool_count` covers both slots of a last `Long` or `Double`.";
    Utf8 "utf8" "4.4.7" "Text is modified UTF-8 in its shortest form.";
    MethodHandle "method-handle" "4.4.8" "A method handle has a known kind, and a member that suits it.";
    Dynamic "dynamic" "4.4.10" "A dynamic constant or call site has a bootstrap method and the right kind of descriptor.";
    FieldFlags "field-flags" "4.5" "The flags of a field go together, and suit its class.";
    DuplicateField "duplicate-field" "4.5" "No two fields have the same name and descriptor.";
    MethodFlags "method-flags" "4.6" "The flags of a method go together, and suit its name and class.";
    DuplicateMethod "duplicate-method" "4.6" "No two methods have the same name and descriptor.";
    Initializer "initializer" "4.6" "Initializers return `void`, `<clinit>` takes nothing, and no interface has `<init>`.";
    AttributePlace "attribute-place" "4.7" "A predefined attribute stands where table 4.7-C puts it.";
    AttributeVersion "attribute-version" "4.7" "A predefined attribute is no newer than the class (table 4.7-B).";
    DuplicateAttribute "duplicate-attribute" "4.7" "An attribute that may stand once in a table does so.";
    AttributeBody "attribute-body" "4.7" "The body of a predefined attribute decodes to exactly its length.";
    ConstantValue "constant-value" "4.7.2" "The constant of a static field has the field's type.";
    CodePresence "code-presence" "4.7.3" "A method has code unless it is abstract or native, and then it has none.";
    CodeLength "code-length" "4.7.3" "Code takes from 1 to 65,535 bytes.";
    MaxLocals "max-locals" "4.7.3" "`max_locals` has room for the parameters.";
    ExceptionHandler "exception-handler" "4.7.3" "A handler covers one or more whole instructions, and starts at an instruction.";
    StackMapFrame "stack-map-frame" "4.7.4" "A frame stands at an instruction, fits `max_locals` and `max_stack`, and has valid types.";
    InnerClasses "inner-classes" "4.7.6" "Each nested class has one row, does not enclose itself, and is no member if it has no name.";
    InnerClassFlags "inner-class-flags" "4.7.6" "The flags of a nested class go together.";
    EnclosingMethod "enclosing-method" "4.7.7" "What encloses a local class is a method, not a field.";
    SignatureSyntax "signature-syntax" "4.7.9.1" "A signature follows the grammar for its place.";
    SignatureErasure "signature-erasure" "4.7.9.1" "A signature erases to the descriptor or the supertypes, hidden parameters apart.";
    LineNumber "line-number" "4.7.12" "A line starts within the code.";
    LocalVariable "local-variable" "4.7.13" "A local variable spans whole instructions, fits `max_locals`, and has one row.";
    LocalVariableType "local-variable-type" "4.7.14" "Each signature of a local variable adds to its own row of `LocalVariableTable`.";
    AnnotationType "annotation-type" "4.7.16" "The type of an annotation is a field descriptor.";
    ElementValue "element-value" "4.7.16.1" "An element's value has the kind of constant or descriptor that its tag needs.";
    ParameterAnnotations "parameter-annotations" "4.7.18" "Parameter annotations have no more rows than the descriptor, and no fewer than reflection takes.";
    TypeAnnotationTarget "type-annotation-target" "4.7.20" "A type annotation stands where table 4.7.20-C puts its target.";
    TypeAnnotationIndex "type-annotation-index" "4.7.20.1" "The target of a type annotation exists.";
    TypePathStep "type-path-step" "4.7.20.2" "A step has a kind from 0 to 3, and an index only if its kind is 3.";
    TypePath "type-path" "4.7.20.2" "A path leads to a part of its target's type.";
    BootstrapMethod "bootstrap-method" "4.7.23" "A bootstrap method is a method handle, and its arguments are loadable constants.";
    MethodParameters "method-parameters" "4.7.24" "`MethodParameters` has a row for each parameter, with known flags and an unqualified name or none.";
    ModuleRequires "module-requires" "4.7.25" "Every module but `java.base` plainly requires `java.base`, and none requires itself.";
    ModuleDirectives "module-directives" "4.7.25" "No directive repeats, an open module has no `opens`, `uses` has Java names, and each service has a provider.";
    ModulePackages "module-packages" "4.7.26" "`ModulePackages` lists each package that the module's directives and main class have, once.";
    Nest "nest" "4.7.29" "A class does not have both `NestHost` and `NestMembers`.";
    RecordComponent "record-component" "4.7.30" "Each component of a record has its own name, a field and an accessor.";
    PermittedSubclasses "permitted-subclasses" "4.7.31" "A final class has no `PermittedSubclasses`.";
    TrailingBytes "trailing-bytes" "4.8" "Nothing follows the last attribute.";
    Instruction "instruction" "4.9.1" "Code is a run of whole instructions that the class's version has.";
    BranchTarget "branch-target" "4.9.1" "A branch leads to the start of an instruction.";
    Switch "switch" "4.9.1" "The keys of a switch ascend, and before version 51 its padding is zero.";
    Operand "operand" "4.9.1" "The constant, count or array type of an instruction suits its opcode.";
    LocalIndex "local-index" "4.9.1" "An instruction uses only local variables below `max_locals`.";

    // New rows go at the end, so that each keeps its discriminant.
    Release "release" "4.1" "The release of Java that was asked for loads the class's version.";

    // Of archives.
    Archive "archive" "5.3" "The JVM can open the archive: its directory is sound, with UTF-8 names, and only stored or deflated entries without a password.";
    Manifest "manifest" "5.3" "A jar's manifest follows the JAR File Specification.";
    EntryName "entry-name" "5.3.5" "A class in an archive lies under its own name.";
    ModuleContent "module-content" "5.3.6" "The descriptor of a modular jar matches the packages and classes in the jar.";

    // Of `verify`.
    OperandStack "operand-stack" "4.9.2" "The operand stack neither underflows nor passes `max_stack`, and no `long` or `double` is split.";
    OperandType "operand-type" "4.9.2" "Each operand of an instruction has a type that the instruction takes.";
    LocalType "local-type" "4.9.2" "A local variable holds a value of the type that is read from it.";
    ReturnType "return-type" "4.9.2" "A method returns what its descriptor says.";
    Initialization "initialization" "4.9.2" "An object is initialized once, by a constructor of its class, before it is used.";
    SpecialCall "special-call" "4.9.2" "`invokespecial` names this class, a superclass or a direct superinterface.";
    CodeEnd "code-end" "4.9.2" "Execution does not run past the end of the code.";
    FrameMissing "frame-missing" "4.10.1" "A frame stands at each branch target and handler, and after each unconditional jump.";
    FrameMismatch "frame-mismatch" "4.10.1.4" "The types that reach a frame are assignable to those that it declares.";
    CatchType "catch-type" "4.10.1.6" "A handler catches `Throwable` or a subclass of it.";
    ProtectedAccess "protected-access" "4.10.1.8" "A protected member of a superclass in another package is used only on this class or its subclasses.";
    StackMerge "stack-merge" "4.10.2.2" "Where paths meet, their operand stacks have the same depth and types that merge.";
    Subroutine "subroutine" "4.10.2.5" "A subroutine does not call itself, and returns once, by a return address of its own.";
    NotVerified "not-verified" "4.10" "A method can be verified within the budget of work, by rules that are known.";

    // Of `link`.
    MissingClass "missing-class" "5.3" "Each class that is used is on the class path.";
    MissingMethod "missing-method" "5.4.3.3" "Each method that is called is declared by the class named, or by one of its supertypes.";
    MissingField "missing-field" "5.4.3.2" "Each field that is used is declared by the class named, or by one of its supertypes.";
    Access "access" "5.4.4" "A class uses only the classes and members that are accessible to it.";
    Instantiation "instantiation" "6.5" "`new` names neither an interface nor an abstract class.";
    Circularity "circularity" "5.3.5" "No class is among its own supertypes.";
    IncompatibleChange "incompatible-change" "5.4.3" "A class or member is what its use needs: a class or an interface, static or not, and neither final nor sealed against it.";
    AbstractMethod "abstract-method" "5.4.6" "A class that can have instances has a body for each abstract method that it inherits.";
    HiddenClass "hidden-class" "5.3" "No class is hidden by a different one of the same name, earlier on the class path.";
    OutsideApi "outside-api" "5.3" "A class uses only what the JDK offers as its API.";
}
