//! Attribute tables, and the attributes of classes (JVMS 4.7).

use super::*;

const ANNOTATIONS: &str = "RuntimeVisibleAnnotations{ 0000 }";
const TYPE_ANNOTATIONS: &str = "RuntimeVisibleTypeAnnotations{ 0000 }";

fn with(attribute: &str) -> Class {
    class().attribute(attribute)
}

fn twice(attribute: &str) -> Class {
    with(attribute).attribute(attribute)
}

pub(super) fn add(suite: &mut Suite) {
    tables(suite);
    nesting(suite);
    signatures(suite);
    records(suite);
    let bootstrap = |method: &str| with(&format!("BootstrapMethods{{ 0001 {method} }}"));
    let handle = "#{ 0f 06 method:T,b,()V }";
    suite
        .rule(Rule::BootstrapMethod)
        .pass(
            "loadable arguments",
            bootstrap(&format!("{handle} 0005 int:1 long:1 string:s class:T type:()V")),
        )
        .error("a Methodref for the handle", bootstrap("method:T,b,()V 0000"))
        .error("a Utf8 as an argument", bootstrap(&format!("{handle} 0001 's")));
}

fn tables(suite: &mut Suite) {
    suite
        .rule(Rule::AttributePlace)
        .pass("an unknown attribute on a field", field("I", &["Custom{ ff }"]))
        .warning("Code on a field", field("I", &[THROW]))
        .warning("junk in a SourceFile on a method", method("()V", &["SourceFile{ ff }"]))
        .warning("Code within Code", code_with("b1", &[], &[THROW]))
        .warning("Deprecated on a record component", record(&["Deprecated{ }"]))
        .warning("ModulePackages on a class", with("ModulePackages{ 0000 }"));
    suite
        .rule(Rule::AttributeVersion)
        .pass("Record in version 60", record(&[]).version(60))
        .warning("Record in version 59", record(&[]).version(59))
        .warning("junk in a Signature of version 48", with("Signature{ ff }").version(48))
        .warning(
            "PermittedSubclasses on a final class of version 60",
            with("PermittedSubclasses{ 0000 }").flags(0x0031).version(60),
        );
    let (parameters, value) = ("MethodParameters{ 00 }", "ConstantValue{ int:1 }");
    suite
        .rule(Rule::DuplicateAttribute)
        .pass("Deprecated", twice("Deprecated{ }"))
        .pass("LineNumberTable", code_with("b1", &[], &["LineNumberTable{ 0000 }"; 2]))
        .warning("type annotations in Code", code_with("b1", &[], &[TYPE_ANNOTATIONS; 2]))
        .warning("ConstantValue on an instance field", field("I", &[value; 2]))
        .error("ConstantValue on a static field", class().field(STATIC, "f", "I", &[value; 2]))
        .error("SourceFile", twice("SourceFile{ 'T.java }"))
        .error("Code", class().method(0, "m", "()V", &[THROW; 2]))
        .error("annotations on a record component", record(&[ANNOTATIONS; 2]))
        .error("StackMapTable in version 50", code_with("b1", &[], &["StackMapTable{ 0000 }"; 2]).version(50))
        .error("type annotations in version 49", twice(TYPE_ANNOTATIONS).version(49))
        .error("MethodParameters in version 45", method("()V", &[parameters; 2]).version(45))
        .error("SourceDebugExtension in version 45", twice("SourceDebugExtension{ }").version(45));
    let frames = |body| code_with("b1", &[], &[&format!("StackMapTable{{ {body} }}")]);
    suite
        .rule(Rule::AttributeBody)
        .pass("an empty Synthetic", with("Synthetic{ }"))
        .warning("a byte after the annotations", with("RuntimeVisibleAnnotations{ 0000 00 }"))
        .warning("an unknown element tag", method("()I", &["AnnotationDefault{ 58 0001 }"]))
        .warning("an unknown target type", field("I", &[&type_annotation("18", "00")]))
        .warning("a byte after InnerClasses in version 48", with("InnerClasses{ 0000 00 }").version(48))
        .warning(
            "InnerClasses reads on into the next attribute in version 48",
            with("InnerClasses{ 00 }").attribute("Custom{ }").version(48),
        )
        .warning("a StackMapTable of no length", frames(""))
        .warning("a byte after no frames", frames("0000 00"))
        .error("a reserved frame type", frames("0001 80"))
        .error("a byte after the frames", frames("0001 00 00"))
        .error("a byte after InnerClasses in version 49", with("InnerClasses{ 0000 00 }").version(49))
        .error("a byte in Deprecated", with("Deprecated{ 00 }"))
        .error("Exceptions lacks a row", method("()V", &["Exceptions{ 0002 class:E }"]))
        .error("MethodParameters lacks a row", method("()V", &["MethodParameters{ 01 }"]))
        .error("a byte after a component's Signature", record(&["Signature{ 'TX; 00 }"]));
}

fn nesting(suite: &mut Suite) {
    let rows = |rows: &[&str]| with(&format!("InnerClasses{{ {} }}", counted(rows)));
    let member = "class:T$M class:T 'M 0008";
    let cycle = ["class:A class:B 'A 0000", "class:B class:A 'B 0000"];
    suite
        .rule(Rule::InnerClasses)
        .pass("a member and an anonymous class", rows(&[member, "class:T$1 0000 0000 0000"]))
        .pass("an anonymous member in version 50", rows(&["class:T$1 class:T 0000 0000"]).version(50))
        .warning("an anonymous member", rows(&["class:T$1 class:T 0000 0000"]))
        .warning("two rows that differ", rows(&[member, "class:T$M class:T 'M 0000"]))
        .warning("the same row twice in version 48", rows(&[member; 2]).version(48))
        .warning("a cycle", rows(&cycle))
        .warning("the same row twice after a cycle", rows(&[cycle[0], cycle[1], member, member]))
        .error("the same row twice before a cycle", rows(&[member, cycle[0], cycle[1], member]))
        .error("the same row twice", rows(&[member; 2]))
        .error("its own outer class", rows(&["class:T class:T 'T 0000"]))
        .error("an array as outer class", rows(&["class:T class:[I 'T 0000"]));
    let flagged = |flags: u16| rows(&[&format!("class:T$M class:T 'M {flags:04x}")]);
    suite
        .rule(Rule::InnerClassFlags)
        .pass("a private static interface", flagged(0x060A))
        .warning("an interface that is not ABSTRACT in version 49", flagged(0x0208).version(49))
        .error("an interface that is not ABSTRACT", flagged(0x0208))
        .error("FINAL and ABSTRACT", flagged(0x0410))
        .error("MODULE", flagged(0x8000));
    suite
        .rule(Rule::EnclosingMethod)
        .pass("an initializer", with("EnclosingMethod{ class:O 0000 }"))
        .warning("a field", with("EnclosingMethod{ class:O nat:f,I }"));
    suite
        .rule(Rule::Nest)
        .pass("a host", with("NestMembers{ 0001 class:T$M }"))
        .pass("a member", with("NestHost{ class:O }"))
        .error("both", with("NestMembers{ 0000 }").attribute("NestHost{ class:O }"));
    let sealed = || with("PermittedSubclasses{ 0001 class:S }");
    suite
        .rule(Rule::PermittedSubclasses)
        .pass("a sealed class", sealed())
        .error("a final sealed class", sealed().flags(0x0031));
}

fn signatures(suite: &mut Suite) {
    let typed_field = |descriptor, text| field(descriptor, &[&signature(text)]);
    let typed_method = |descriptor, text| method(descriptor, &[&signature(text)]);
    let local = [
        "LocalVariableTable{ 0001 0000 0001 'a 'I 0000 }",
        "LocalVariableTypeTable{ 0001 0000 0001 'a 'I 0000 }",
    ];
    suite
        .rule(Rule::SignatureSyntax)
        .pass("a class signature", with(&signature("<X:Ljava/lang/Object;>Ljava/lang/Object;")))
        .warning("a method signature on a class", with(&signature("()V")))
        .warning("a class signature on a field", typed_field("LA;", "<X:LA;>LA;"))
        .warning("a field signature on a method", typed_method("()V", "LA;"))
        .warning("a primitive for a record component", record(&[&signature("I")]))
        .warning("a primitive for a local variable", code_with("b1", &[], &local));
    let bounded = signature("<X:Ljava/lang/Number;>Ljava/lang/Object;");
    suite
        .rule(Rule::SignatureErasure)
        .pass("an inner class of a generic class", typed_field("[LA$B;", "[LA<TX;>.B;"))
        .pass("a variable of the class", typed_field("Ljava/lang/Number;", "TX;").attribute(&bounded))
        .pass("a variable of an enclosing class", typed_field("LA;", "TY;"))
        .pass(
            "a method's variable hides the class's",
            typed_method("(LA;)V", "<X::LA;>(TX;)V").attribute(&bounded),
        )
        .pass("hidden parameters before and after", typed_method("(LO;LA;I)V", "(LA<*>;)V"))
        .warning("another class", typed_field("LA;", "LB<*>;"))
        .warning("not the bound of the variable", typed_field("LA;", "TX;").attribute(&bounded))
        .warning("a variable for a primitive", record(&[&signature("TY;")]))
        .warning("more parameters than the descriptor", typed_method("(I)V", "(II)V"))
        .warning("parameters in another order", typed_method("(IJ)V", "(JI)V"))
        .warning("another return type", typed_method("()V", "()LA;"))
        .warning("another superclass", with(&signature("LA<*>;")))
        .warning("one interface more", with(&signature("Ljava/lang/Object;LI;")))
        .warning(
            "another interface",
            with(&signature("Ljava/lang/Object;LI;")).implements("class:java/lang/Runnable"),
        );
}

fn records(suite: &mut Suite) {
    let parts = |field: (u16, &str), accessor: (u16, &str), components: &[&str]| {
        let attribute = format!("Record{{ {} }}", counted(components));
        bare_record()
            .field(field.0, "x", field.1, &[])
            .method(NATIVE | accessor.0, "x", accessor.1, &[])
            .attribute(&attribute)
    };
    let x = "'x 'I 0000";
    suite
        .rule(Rule::RecordComponent)
        .pass("a field and an accessor", record(&[]))
        .warning("a field of another type", parts((0, "J"), (0, "()I"), &[x]))
        .warning("a static field", parts((STATIC, "I"), (0, "()I"), &[x]))
        .warning("an accessor of another type", parts((0, "I"), (0, "()J"), &[x]))
        .warning("an accessor with a parameter", parts((0, "I"), (0, "(I)I"), &[x]))
        .warning("a static accessor", parts((0, "I"), (STATIC, "()I"), &[x]))
        .warning("one component twice", parts((0, "I"), (0, "()I"), &[x, x]));
}
