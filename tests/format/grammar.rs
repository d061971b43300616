//! What the trees of descriptors and signatures do. The conformance suite covers their parsing.

use classnom::grammar::*;

#[test]
fn descriptors_print_as_java() {
    assert_eq!(FieldType::parse("[[Ljava/util/Map$Entry;").unwrap().to_java(), "java.util.Map$Entry[][]");
    assert_eq!(MethodDescriptor::parse("()V").unwrap().to_java("run"), "void run()");
    assert_eq!(
        MethodDescriptor::parse("(BCDFIJSZ)[LA;").unwrap().to_java("all"),
        "A[] all(byte, char, double, float, int, long, short, boolean)"
    );
}

#[test]
fn field_signatures_print_as_java() {
    for (text, java) in [
        ("TT;", "T"),
        ("[[TT;", "T[][]"),
        ("Lp/q/A<*+LB;-[ITT;>;", "p.q.A<?, ? extends B, ? super int[], T>"),
        ("[LA<LB<TT;>;>.C.D<*>;", "A<B<T>>.C.D<?>[]"),
    ] {
        assert_eq!(FieldSignature::parse(text).unwrap().to_java(), java);
    }
}

#[test]
fn declarations_print_as_java() {
    for (text, java) in [
        ("LA;", "C extends A"),
        ("<T:Ljava/lang/Object;U:>LA<TT;>;LI;LJ;", "C<T, U> extends A<T> implements I, J"),
        ("<T::LI;:LJ;U:TT;>LA;", "C<T extends I & J, U extends T> extends A"),
        // Here Object decides the erasure, so it stays.
        ("<T:Ljava/lang/Object;:LI;>LA;", "C<T extends java.lang.Object & I> extends A"),
    ] {
        assert_eq!(ClassSignature::parse(text).unwrap().to_java("C"), java);
    }
    let method = MethodSignature::parse("<E:LX;>(I[TE;)V^TE;^Lp/Y;").unwrap();
    assert_eq!(method.to_java("m"), "<E extends X> void m(int, E[]) throws E, p.Y");
}

/// The descriptor of a method in a class with these type parameters.
fn erased(class_parameters: &str, method: &str) -> Option<String> {
    let class: ClassSignature = format!("{class_parameters}LA;").parse().unwrap();
    let descriptor =
        MethodSignature::parse(method).unwrap().erase(&TypeScope::new(&class.type_parameters))?;
    Some(descriptor.to_string())
}

#[test]
fn a_type_erases_to_its_class_and_a_variable_to_its_first_bound() {
    for (class, method, descriptor) in [
        ("", "(I[JLp/A<TX;>.B<*>.C;)V^TX;", "(I[JLp/A$B$C;)V"),
        ("<T:LB;:LI;>", "(TT;)[[TT;", "(LB;)[[LB;"),
        ("<T::LI<TT;>;:LJ;>", "()TT;", "()LI;"),
        ("<T:>", "()TT;", "()Ljava/lang/Object;"),
        ("<T:TU;U:TV;V:LB;W:TT;>", "(TT;TU;TV;TW;)V", "(LB;LB;LB;LB;)V"),
        ("<T:LB;>", "<U:TT;>(TU;)V", "(LB;)V"),
        // The method's T hides the class's, but not from the class's own U.
        ("<T:LB;U:TT;>", "<V:TT;T:LC;>(TT;TU;TV;)V", "(LC;LB;LC;)V"),
    ] {
        assert_eq!(erased(class, method).as_deref(), Some(descriptor), "{class} {method}");
    }
}

#[test]
fn there_is_no_erasure_without_a_known_bound() {
    for (class, method) in [
        ("", "(TT;)V"),
        ("", "()[TT;"),
        ("<T:TX;>", "()TT;"),
        ("<T:TT;>", "()TT;"),
        ("<T:TU;U:TT;V:TT;>", "()TV;"),
        ("<T:[TT;>", "()TT;"),
        ("<T:LB;>", "<T:TT;>()TT;"),
    ] {
        assert_eq!(erased(class, method), None, "{class} {method}");
    }
}

#[test]
fn there_is_no_erasure_with_more_than_255_parameters_or_dimensions() {
    let method = |parameters| format!("({})V", "I".repeat(parameters));
    assert_eq!(erased("", &method(255)), Some(method(255)));
    assert_eq!(erased("", &method(256)), None);

    let array = |dimensions| "[".repeat(dimensions);
    assert_eq!(erased("<T:[I>", &format!("(){}TT;", array(254))), Some(format!("(){}I", array(255))));
    assert_eq!(erased("<T:[I>", &format!("(){}TT;", array(255))), None);
}

#[test]
fn scopes_nest() {
    let [outer, inner] = ["<T:LB;U:LC;>LA;", "<T:TU;>LA;"].map(|text| ClassSignature::parse(text).unwrap());
    let outer = TypeScope::new(&outer.type_parameters);
    let inner = outer.with(&inner.type_parameters);
    let field = FieldSignature::parse("TT;").unwrap();
    assert_eq!([&outer, &inner].map(|scope| field.erase(scope).unwrap().to_string()), ["LB;", "LC;"]);
}

#[test]
fn long_and_double_take_two_slots_and_their_arrays_one() {
    assert_eq!(MethodDescriptor::parse("(JD[J[DILA;)J").unwrap().parameter_slots(), 8);
}

#[test]
fn an_owned_tree_equals_the_borrowed_one() {
    let method = "<T:Lp/A<*+TT;-[ILB;>.C;:LI;>(I[TT;)LA;^TT;^LX;";
    assert_eq!(method.parse(), MethodSignature::parse(method));
    assert_eq!("<T::LI;>LA;LB;".parse(), ClassSignature::parse("<T::LI;>LA;LB;"));
    assert_eq!("(I[LA;)LB;".parse(), MethodDescriptor::parse("(I[LA;)LB;"));
}

#[test]
fn an_error_says_what_was_expected() {
    for (text, expected) in [
        ("V", Expected::OpenParenthesis),
        ("(V", Expected::Parameter),
        ("([V", Expected::Type),
        ("()", Expected::ReturnType),
        ("()L;", Expected::Identifier),
        ("()LA", Expected::Semicolon),
        ("()LA<I", Expected::TypeArgument),
        ("()LA<+I", Expected::ReferenceType),
        ("<T>", Expected::Colon),
        ("()V^I", Expected::ThrownType),
        ("()VV", Expected::End),
    ] {
        assert_eq!(MethodSignature::parse(text).unwrap_err().expected, expected, "{text}");
    }
    assert_eq!(ClassSignature::parse("TT;").unwrap_err().to_string(), "expected a class type at position 0");
}

#[test]
fn the_nom_parsers_leave_the_rest() {
    assert_eq!(field_descriptor("IJ"), Ok(("J", FieldType::Base(BaseType::Int))));
    assert_eq!(return_descriptor("V rest"), Ok((" rest", None)));
    let Err(classnom::nom::Err::Error(error)) = field_signature("LA<>;") else { panic!() };
    assert_eq!(error.locate("LA<>;").position, 3);
}

#[test]
fn names_follow_jvms_4_2() {
    for (name, unqualified, method, internal) in [
        ("a-1 é:", true, true, true),
        ("<init>", true, true, true),
        ("<clinit>", true, true, true),
        ("<other>", true, false, true),
        ("a>", true, false, true),
        ("a/b", false, false, true),
    ] {
        let verdicts = (is_unqualified_name(name), is_method_name(name), is_internal_name(name));
        assert_eq!(verdicts, (unqualified, method, internal), "{name}");
    }
    for name in ["", "a.b", "a;", "[I", "/a", "a/", "a//b"] {
        assert!(!is_unqualified_name(name) && !is_method_name(name) && !is_internal_name(name), "{name}");
    }
}
