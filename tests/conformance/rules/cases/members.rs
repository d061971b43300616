//! Fields and methods (JVMS 4.5, 4.6).

use super::*;

pub(super) fn add(suite: &mut Suite) {
    let flagged = |class: Class, flags| class.field(flags, "f", "I", &[]);
    suite
        .rule(Rule::FieldFlags)
        .pass("PRIVATE STATIC VOLATILE TRANSIENT", flagged(class(), 0x00CA))
        .pass("a SYNTHETIC constant in an interface", flagged(interface(), 0x1019))
        .pass("ENUM in an interface of version 48", flagged(interface().version(48), 0x4019))
        .error("PUBLIC and PROTECTED", flagged(class(), 0x0005))
        .error("FINAL and VOLATILE", flagged(class(), 0x0050))
        .error("not FINAL in an interface", flagged(interface(), 0x0009))
        .error("TRANSIENT in an interface", flagged(interface(), 0x0099))
        .error("ENUM in an interface", flagged(interface(), 0x4019));
    suite
        .rule(Rule::DuplicateField)
        .pass("one name with two types", field("I", &[]).field(0, "f", "J", &[]))
        .error(
            "the same name through two constants",
            field("I", &[]).raw_field("0000 #{ 01 0001 66 } 'I 0000"),
        );
    suite
        .rule(Rule::DuplicateMethod)
        .pass("two return types", method("()I", &[]).method(NATIVE, "m", "()J", &[]))
        .error("a static and an instance method", method("()I", &[]).method(NATIVE, "m", "()I", &[]));

    let bare = |class: Class, flags| class.method(flags, "m", "()V", &[]);
    let coded = |class: Class, name, flags| class.method(flags, name, "()V", &[THROW]);
    suite
        .rule(Rule::MethodFlags)
        .pass("ABSTRACT and STRICT in version 61", bare(class(), ABSTRACT | 0x0800))
        .pass("PRIVATE STATIC in an interface of version 52", coded(interface().version(52), "m", 0x000A))
        .pass("anything on a static <clinit>", coded(class(), "<clinit>", 0x053F))
        .pass("<clinit> is not STATIC in version 50", coded(class().version(50), "<clinit>", 0))
        .warning("ABSTRACT and SYNCHRONIZED in version 48", bare(class().version(48), ABSTRACT | 0x0020))
        .warning(
            "PUBLIC and PRIVATE in an interface of version 48",
            bare(interface().version(48), ABSTRACT | 0x0003),
        )
        .error("ABSTRACT and SYNCHRONIZED in version 49", bare(class().version(49), ABSTRACT | 0x0020))
        .error("ABSTRACT and STRICT in version 60", bare(class().version(60), ABSTRACT | 0x0800))
        .error("ABSTRACT and STATIC", bare(class(), ABSTRACT | STATIC))
        .error("ABSTRACT and PRIVATE", bare(class(), ABSTRACT | 0x0002))
        .error("PUBLIC and PRIVATE", bare(class(), NATIVE | 0x0003))
        .error("a default method in version 51", coded(interface().version(51), "m", 0x0001))
        .error("no access flag in an interface", bare(interface(), ABSTRACT))
        .error("FINAL in an interface", coded(interface(), "m", 0x0011))
        .error("<clinit> is not STATIC in version 51", coded(class().version(51), "<clinit>", 0))
        .error("a FINAL <init>", coded(class(), "<init>", 0x0010))
        .error("a BRIDGE <init>", coded(class(), "<init>", 0x0040));
    let clinit = |descriptor| class().method(STATIC, "<clinit>", descriptor, &[THROW]);
    suite
        .rule(Rule::Initializer)
        .pass("<init> with a parameter", class().method(0, "<init>", "(I)V", &[THROW]))
        .pass("<clinit> with a parameter in version 50", clinit("(I)V").version(50))
        .error("<clinit> with a parameter in version 51", clinit("(I)V").version(51))
        .error("<clinit> returns int in version 50", clinit("()I").version(50))
        .error("<init> returns int", class().method(0, "<init>", "()I", &[THROW]))
        .error("<init> in an interface", coded(interface(), "<init>", 0x0001));
    let constant =
        |descriptor, value| class().field(STATIC, "f", descriptor, &[&format!("ConstantValue{{ {value} }}")]);
    suite
        .rule(Rule::ConstantValue)
        .pass("an Integer for a boolean", constant("Z", "int:1"))
        .pass("a Long for a long", constant("J", "long:1"))
        .pass("a Float for a float", constant("F", "float:1"))
        .pass("a Double for a double", constant("D", "double:1"))
        .pass("a String for a String", constant("Ljava/lang/String;", "string:s"))
        .pass("anything for an instance field", field("I", &["ConstantValue{ string:s }"]))
        .error("an Integer for a long", constant("J", "int:1"))
        .error("a Utf8 for a String", constant("Ljava/lang/String;", "'s"))
        .error("a String for an Object", constant("Ljava/lang/Object;", "string:s"))
        .error("index 0", constant("I", "0000"));
    suite
        .rule(Rule::CodePresence)
        .pass("an abstract method without code", bare(class(), ABSTRACT))
        .error("an abstract method with code", coded(class(), "m", ABSTRACT))
        .error("a native method with code", coded(class(), "m", NATIVE))
        .error("a plain method without code", bare(class(), 0))
        .error("a native <clinit> without code", class().method(STATIC | NATIVE, "<clinit>", "()V", &[]));
    let parameters = |body| method("(I)V", &[&format!("MethodParameters{{ {body} }}")]);
    suite
        .rule(Rule::MethodParameters)
        .pass("one name", parameters("01 'a 0000"))
        .warning("two rows for one parameter", parameters("02 'a 0000 'b 0000"))
        .warning("an unknown flag", parameters("01 'a 0001"))
        .warning("a name with a dot", parameters("01 'a.b 0000"))
        .warning("a name that is a Class", parameters("01 class:T 0000"));
}
