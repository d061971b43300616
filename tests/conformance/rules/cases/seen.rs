//! Shapes that real compilers, shrinkers and obfuscators are reported to write.

use super::*;

const LIST: &str = "Ljava/util/List;";

pub(super) fn add(suite: &mut Suite) {
    type_annotations(suite);
    signatures(suite);
    old_classes(suite);
    suite
        .rule(Rule::MethodParameters)
        .pass(
            "seen: a parameter without a name (javac 21)",
            method("(I)V", &["MethodParameters{ 01 0000 1000 }"]),
        )
        .warning(
            "seen: fewer rows than parameters (kotlinc)",
            method("(II)V", &["MethodParameters{ 01 'p 0000 }"]),
        );
    suite
        .rule(Rule::RecordComponent)
        .pass("seen: no components (javac)", bare_record().attribute("Record{ 0000 }"))
        .pass("seen: a subclass of Record without the attribute (shrinkers)", bare_record())
        .pass(
            "seen: the attribute on a subclass of Object (desugarers)",
            class().attribute("Record{ 0001 'x 'I 0000 }"),
        );
    suite
        .rule(Rule::AttributeBody)
        .warning(
            "seen: junk for visible annotations (obfuscators)",
            class().attribute("RuntimeVisibleAnnotations{ ff }"),
        )
        .warning(
            "seen: junk for invisible annotations (obfuscators)",
            class().attribute("RuntimeInvisibleAnnotations{ ff }"),
        );
    let nest = |major| class().version(major).attribute("NestMembers{ 0001 03e7 }");
    suite
        .rule(Rule::AttributeVersion)
        .warning("seen: junk for NestMembers in version 52 (obfuscators)", nest(52));
    suite.rule(Rule::ConstantIndex).error("seen: junk for NestMembers in version 55 (obfuscators)", nest(55));
    suite
        .rule(Rule::Utf8)
        .pass("seen: an unpaired surrogate (javac)", class().constant("#{ 08 #{ 01 0003 eda080 } }"))
        .error("seen: four bytes of standard UTF-8", class().constant("#{ 01 0004 f09f9880 }"))
        .error("seen: a zero byte", class().constant("#{ 01 0002 6100 }"));
    let enclosed = class().attribute("EnclosingMethod{ class:java/lang/String nat:nope,()V }");
    suite.rule(Rule::EnclosingMethod).pass("seen: a method that does not exist (ecj)", enclosed);
    suite
        .rule(Rule::ParameterLimit)
        .error("seen: 300 parameters", method(&format!("({})V", "I".repeat(300)), &[]));
}

fn type_annotations(suite: &mut Suite) {
    let takes_list = &format!("({LIST})V");
    suite
        .rule(Rule::TypeAnnotationTarget)
        .warning(
            "seen: a field target on a compact constructor (javac)",
            method(takes_list, &[&type_annotation("13", "01 0300")]),
        )
        .warning(
            "seen: a supertype target on a method (older javac)",
            method("()V", &[&type_annotation("10 ffff", "01 0300")]),
        )
        .pass(
            "seen: one entry twice (ecj)",
            field("LO;", &["RuntimeVisibleTypeAnnotations{ 0002 13 00 'LA; 0000 13 00 'LA; 0000 }"]),
        );
    let bridge =
        class().method(0x1141, "m", "(Ljava/lang/Object;)V", &[&type_annotation("16 00", "01 0000")]);
    let wildcard = signature("(Ljava/util/List<+Ljava/util/List<Ljava/lang/Object;>;>;)V");
    let one_argument = signature("()Ljava/util/List<Ljava/lang/Object;>;");
    suite
        .rule(Rule::TypePath)
        .warning("seen: an array step on the Object of a bridge (javac)", bridge)
        .warning(
            "seen: no step into a wildcard's bound (kotlinc)",
            method(takes_list, &[&wildcard, &type_annotation("16 00", "02 0300 0300")]),
        )
        .warning(
            "seen: the second of one type argument (kotlinc)",
            method(&format!("(){LIST}"), &[&one_argument, &type_annotation("14", "01 0301")]),
        );
    let past_the_code = code_with("b1", &[], &[&type_annotation("40 0001 0008 0051 0001", "00")]);
    suite
        .rule(Rule::TypeAnnotationIndex)
        .warning("seen: a local variable past the code, around a lambda (javac)", past_the_code);
    suite
        .rule(Rule::DuplicateAttribute)
        .error("seen: type annotations twice", field("LO;", &[&*type_annotation("13", "00"); 2]));
}

fn signatures(suite: &mut Suite) {
    let throws = signature("<T:Ljava/lang/Object;>Ljava/lang/Object;^Ljava/lang/Error;");
    suite
        .rule(Rule::SignatureSyntax)
        .pass(
            "seen: a space, parentheses and a hyphen (kotlinc, scalac)",
            field("Lp-q/a~(b)$1;", &[&signature("Lp-q/a~(b)$1<TK$;>;")]),
        )
        .warning(
            "seen: a wildcard as a return type (ecj)",
            method(&format!("(){LIST}"), &[&signature("()+Ljava/util/List<Ljava/lang/Object;>;")]),
        )
        .warning("seen: a primitive field signature (scalac)", field("Z", &[&signature("Z")]))
        .warning(
            "seen: a primitive type argument (scalac, proxies)",
            field(LIST, &[&signature("Ljava/util/List<I>;")]),
        )
        .warning("seen: a class that throws (scalac)", class().attribute(&throws));
}

fn old_classes(suite: &mut Suite) {
    let plain_interface = |major| class().flags(0x0201).version(major);
    suite
        .rule(Rule::ClassFlags)
        .warning("seen: an interface that is not ABSTRACT in version 45.3", plain_interface(45).minor(3))
        .warning("seen: an interface that is not ABSTRACT in version 49", plain_interface(49))
        .error("seen: an interface that is not ABSTRACT in version 50", plain_interface(50));
    let hyphen = |major| class().version(major).field(1, "a-b", "I", &[]);
    suite
        .rule(Rule::UnqualifiedName)
        .pass("seen: a hyphen in version 49", hyphen(49))
        .error("seen: a hyphen in version 48", hyphen(48));
    let short_header = class().method(STATIC, "m", "()V", &["Code{ 01 01 0001 b1 0000 0000 }"]);
    suite
        .rule(Rule::AttributeBody)
        .pass("seen: today's Code header in version 45.2", code("b1").version(45).minor(2))
        .error("seen: the short Code header from before version 45.3", short_header.version(45).minor(2));
}
