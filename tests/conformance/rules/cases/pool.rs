//! Names, descriptors and constants (JVMS 4.2 to 4.4).

use super::*;

fn with(constant: &str) -> Class {
    class().constant(constant)
}

pub(super) fn add(suite: &mut Suite) {
    names(suite);
    descriptors(suite);
    constants(suite);
    references(suite);
}

fn names(suite: &mut Suite) {
    suite
        .rule(Rule::ClassName)
        .pass("odd characters, and an array", with("class:a-b/<c>~d class:[[La/B;"))
        .pass("a part that starts with a digit in version 48", with("class:a/1b").version(48))
        .warning("a leading slash in version 48", with("class:/a").version(48))
        .error("a leading slash", with("class:/a"))
        .error("a trailing slash in version 48", with("class:a/").version(48))
        .error("a hyphen in version 48", with("class:a-b").version(48))
        .error("dots", with("class:java.lang.String"))
        .error("two slashes", with("class:a//b"))
        .error("empty", with("class:"))
        .error("a descriptor", with("class:La;"))
        .error("an array of void", with("class:[V"));
    let text = |digits: &str| format!("#{{ 01 {:04x} {digits} }}", digits.replace(' ', "").len() / 2);
    let old_class = |digits| with(&format!("#{{ 07 {} }}", text(digits))).version(47);
    let old_field = |digits| class().raw_field(&format!("0000 {} 'I 0000", text(digits))).version(47);
    suite
        .error("an overlong slash in version 47", old_class("61 c0af 62"))
        .error("an overlong bracket in version 47", old_class("c19b 49"))
        .rule(Rule::Utf8)
        .warning("an overlong control character in a name of version 47", old_field("61 c081"))
        .warning("an overlong DEL in a class name of version 47", old_class("61 2f e081bf"))
        .warning("an overlong digit in a name of version 47", old_field("61 c0b1"))
        .rule(Rule::FieldDescriptor)
        .error(
            "an overlong slash in version 47",
            with(&format!("#{{ 0c 'f {} }}", text("4c 61 c0af 62 3b"))).version(47),
        );
    let named = |name| class().field(0, name, "I", &[]);
    suite
        .rule(Rule::UnqualifiedName)
        .pass("NUL in version 47", old_field("61 c080"))
        .error("an overlong slash in version 47", old_field("61 c0af"))
        .error("an overlong tab in version 47", old_field("61 c089"))
        .error("a leading overlong control character in version 47", old_field("c081 61"))
        .error("a leading overlong digit in version 47", old_field("c0b1 61"))
        .error("a control character of one byte in version 47", old_field("61 01"))
        .pass("angle brackets", named("<init>"))
        .pass("letters and a currency sign in version 48", named("£é名1").version(48))
        .error("a multiplication sign in version 48", named("a×b").version(48))
        .error("an arrow in version 48", named("a→b").version(48))
        .error("a leading digit in version 48", named("1a").version(48))
        .error("a slash", named("a/b"))
        .error("empty", named(""))
        .error("a semicolon in a NameAndType", with("nat:a;b,I"))
        .error(
            "a dot in a local variable",
            code_with("b1", &[], &["LocalVariableTable{ 0001 0000 0001 'a.b 'I 0000 }"]),
        )
        .error("a bracket in a record component", class().attribute("Record{ 0001 'a[ 'I 0000 }"));
    let named = |name| class().method(NATIVE, name, "()V", &[]);
    suite
        .rule(Rule::MethodName)
        .pass("a space and a hyphen", named("a~b-c"))
        .error("a hyphen in version 48", named("a-b").version(48))
        .error("angle brackets", named("<main>"))
        .error("a dot in a NameAndType", with("nat:a.b,()V"));
}

fn descriptors(suite: &mut Suite) {
    let array = |dimensions| field(&("[".repeat(dimensions) + "I"), &[]);
    suite
        .rule(Rule::FieldDescriptor)
        .pass("255 dimensions", array(255))
        .warning("a slash before the semicolon in version 48", field("La/;", &[]).version(48))
        .error("a hyphen in version 48", field("La-b;", &[]).version(48))
        .error("256 dimensions", array(256))
        .error("void", field("V", &[]))
        .error("no semicolon", field("La/B", &[]))
        .error("an empty class name", field("L;", &[]))
        .error("two types", field("II", &[]));
    suite
        .rule(Rule::MethodDescriptor)
        .pass("every kind of type", method("(BCDFIJSZLa/B;[[I)[La/B;", &[]))
        .error("a void parameter", method("(V)V", &[]))
        .error("no return type", method("()", &[]))
        .error("text after the return type", method("()VI", &[]))
        .error("a field descriptor in a MethodType", with("type:I"));
    let slots = format!("({}I)V", "J".repeat(127));
    suite
        .rule(Rule::ParameterLimit)
        .pass("255 slots in a static method", method(&slots, &[]))
        .warning("256 slots in a reference", with(&format!("method:T,m,({})V", "D".repeat(128))))
        .error("255 slots and this", class().method(NATIVE, "m", &slots, &[]));
}

fn constants(suite: &mut Suite) {
    suite
        .rule(Rule::ConstantIndex)
        .pass("an index to a later constant", with("#{ 08 0006 } 'text"))
        .error("a String of index 0", with("#{ 08 0000 }"))
        .error("a String past the pool", with("#{ 08 0006 }"))
        .error("a String of the second slot of a Long", with("long:1 #{ 08 0006 }"))
        .error("a Class of an Integer", with("#{ 07 int:1 }"))
        .error("a Fieldref whose class is a Utf8", with("#{ 09 'T nat:f,I }"))
        .error("a Methodref without a NameAndType", with("#{ 0a class:T 'm }"))
        .error("this_class is a Utf8", class().this("'T"))
        .error("an interface of index 0", class().implements("0000"))
        .error("a field's name is a Class", class().raw_field("0000 class:T 'I 0000"))
        .error("a method's descriptor is a MethodType", class().raw_method("0100 'm type:()V 0000"))
        .error("an attribute's name is a Class", class().attribute("class:T { }"))
        .error("SourceFile has a String", class().attribute("SourceFile{ string:T }"))
        .error("Signature has a Class", class().attribute("Signature{ class:T }"))
        .error("Exceptions has a Utf8", method("()V", &["Exceptions{ 0001 'E }"]))
        .error("NestHost has index 0", class().attribute("NestHost{ 0000 }"))
        .error("PermittedSubclasses has a Utf8", class().attribute("PermittedSubclasses{ 0001 'S }"))
        .error(
            "EnclosingMethod has a Methodref",
            class().attribute("EnclosingMethod{ class:O method:O,m,()V }"),
        )
        .error(
            "InnerClasses has a Class for a name",
            class().attribute("InnerClasses{ 0001 class:T class:O class:T 0000 }"),
        )
        .error("a catch type is a Utf8", code_with("01 bf", &["0000 0001 0001 'E"], &[]).version(49));
    let dynamic = || with("#{ 11 0000 nat:c,I }").attribute(BOOTSTRAP);
    suite
        .rule(Rule::ConstantKind)
        .pass("a MethodType in version 51", with("type:()V").version(51))
        .pass("a Dynamic in version 55", dynamic().version(55))
        .error("a MethodType in version 50", with("type:()V").version(50))
        .error("a Dynamic in version 54", dynamic().version(54))
        .error("a Package in a class", with("package:p"));
    suite
        .rule(Rule::Utf8)
        .pass("NUL and a surrogate pair", with("#{ 01 0008 c080 eda0bd edb880 }"))
        .warning("an overlong letter in version 47", with("#{ 01 0002 c181 }").version(47))
        .warning("a zero byte in SourceDebugExtension", class().attribute("SourceDebugExtension{ 00 }"))
        .error("an overlong letter in version 48", with("#{ 01 0002 c181 }").version(48))
        .error("NUL in three bytes", with("#{ 01 0003 e08080 }"))
        .error("a character that is cut short", with("#{ 01 0002 e282 }"))
        .error("a stray continuation byte", with("#{ 01 0001 80 }"));
}

fn references(suite: &mut Suite) {
    suite
        .rule(Rule::MemberReference)
        .pass("each kind", with("field:T,f,I method:T,<init>,(I)V imethod:I,m,()I"))
        .error("a Fieldref with a method descriptor", with("field:T,f,()V"))
        .error("an InterfaceMethodref with a field descriptor", with("imethod:I,m,I"))
        .error("a Methodref to <clinit>", with("method:T,<clinit>,()V"))
        .error("a Methodref to an <init> that returns int", with("method:T,<init>,()I"));
    let handle = |kind: u8, member: &str| with(&format!("#{{ 0f {kind:02x} {member} }}"));
    suite
        .rule(Rule::MethodHandle)
        .pass("REF_putStatic of a field named <init>", handle(4, "field:T,<init>,I"))
        .pass("REF_newInvokeSpecial", handle(8, "method:T,<init>,()V"))
        .pass("REF_invokeStatic on an interface in version 52", handle(6, "imethod:I,m,()V").version(52))
        .warning("REF_invokeInterface of <init>", handle(9, "imethod:I,<init>,()V"))
        .error("REF_invokeStatic on an interface in version 51", handle(6, "imethod:I,m,()V").version(51))
        .error("kind 0", handle(0, "field:T,f,I"))
        .error("kind 10", handle(10, "method:T,m,()V"))
        .error("REF_getField of a method", handle(1, "method:T,m,()V"))
        .error("REF_invokeVirtual on an interface", handle(5, "imethod:I,m,()V"))
        .error("REF_invokeInterface on a class", handle(9, "method:T,m,()V"))
        .error("REF_invokeSpecial of <init>", handle(7, "method:T,<init>,()V"))
        .error("REF_newInvokeSpecial of a method", handle(8, "method:T,m,()V"));
    let bootstrapped = |constant| with(constant).attribute(BOOTSTRAP);
    suite
        .rule(Rule::Dynamic)
        .pass("a constant and a call site", bootstrapped("#{ 11 0000 nat:c,I } #{ 12 0000 nat:s,()V }"))
        .error("a constant with a method descriptor", bootstrapped("#{ 11 0000 nat:c,()I }"))
        .error("a call site with a field descriptor", bootstrapped("#{ 12 0000 nat:s,I }"))
        .error("the second of one bootstrap method", bootstrapped("#{ 12 0001 nat:s,()V }"))
        .error("no BootstrapMethods", with("#{ 12 0000 nat:s,()V }"));
}
