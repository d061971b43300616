//! Descriptors and signatures.

use std::fmt::Display;
use std::str::FromStr;

use classnom::grammar::{
    ClassSignature, FieldSignature, FieldType, GrammarError, JavaTypeSignature, MethodDescriptor,
    MethodSignature, ReferenceTypeSignature, TypeScope, is_internal_name, is_method_name,
    is_unqualified_name,
};

use super::common::Value;

/// A tree prints as the text that it came from, and an error lies on a character of the text.
fn parsed<T: FromStr<Err = GrammarError> + Display + Value>(text: &str) -> Option<T> {
    let tree =
        text.parse::<T>().inspect_err(|error| assert!(text.is_char_boundary(error.position), "{error}"));
    tree.ok().inspect(|tree| assert_eq!(tree.to_string(), text))
}

/// Text as a field descriptor and as a method descriptor, against the grammars of names and signatures.
pub fn descriptor(data: &[u8]) {
    let text = &*String::from_utf8_lossy(data);
    let scope = TypeScope::default();
    // Only these keep a descriptor from being a signature too.
    let is_signature = !text.contains(['<', '>', ':']);

    if let Some(field) = parsed::<FieldType>(text) {
        assert_eq!(field.slots(), if matches!(text, "J" | "D") { 2 } else { 1 });
        if is_signature {
            let signature = JavaTypeSignature::parse(text).unwrap();
            assert_eq!(signature.to_java(), field.to_java());
            assert_eq!(signature.erase(&scope), Some(field));
        }
    }
    if let Some(method) = parsed::<MethodDescriptor>(text) {
        let count = method.parameters.len();
        assert!((count..=2 * count).contains(&method.parameter_slots()));
        // A name runs from the first `L` of its type to the `;`.
        let names = text.split_inclusive(';').filter_map(|it| it.strip_suffix(';')?.split_once('L'));
        assert!(method.class_names().eq(names.map(|it| it.1)));
        if is_signature {
            let signature = MethodSignature::parse(text).unwrap();
            assert_eq!(signature.to_java("m"), method.to_java("m"));
            assert_eq!(signature.erase(&scope), (count <= 255).then_some(method));
        }
    }

    assert_eq!(is_internal_name(text), FieldType::parse(&format!("L{text};")).is_ok());
    assert_eq!(is_unqualified_name(text), is_internal_name(text) && !text.contains('/'));
    let is_plain = is_unqualified_name(text) && !text.contains(['<', '>']);
    assert_eq!(is_method_name(text), is_plain || text == "<init>" || text == "<clinit>");
}

/// Text as each kind of signature.
pub fn signature(data: &[u8]) {
    let text = &*String::from_utf8_lossy(data);
    let (field, any) = (parsed::<FieldSignature>(text), parsed::<JavaTypeSignature>(text));
    let scope = TypeScope::default();
    if let Some(field) = field {
        assert_balanced(&field.to_java(), text);
        check_erasure(field.erase(&scope), &field.0);
        assert_eq!(any, Some(JavaTypeSignature::Reference(field.0)));
    }
    if let Some(class) = parsed::<ClassSignature>(text) {
        assert_balanced(&class.to_java("C"), text);
        let scope = TypeScope::new(&class.type_parameters);
        for bound in class.type_parameters.iter().flat_map(|parameter| parameter.bounds()) {
            check_erasure(bound.erase(&scope), bound);
        }
    }
    if let Some(method) = parsed::<MethodSignature>(text) {
        assert_balanced(&method.to_java("m"), text);
        if let Some(erased) = method.erase(&scope) {
            assert_eq!(erased.parameters.len(), method.parameters.len());
            assert_eq!(erased.return_type.is_some(), method.result.is_some());
        }
        for thrown in method.throws {
            assert_eq!(thrown.to_string(), format!("^{}", ReferenceTypeSignature::from(thrown.clone())));
        }
    }
}

/// Java has every dimension of the signature, and no more brackets. An implied bound has no brackets.
fn assert_balanced(java: &str, signature: &str) {
    for bracket in ['[', '<', '>'] {
        assert_eq!(java.matches(bracket).count(), signature.matches(bracket).count(), "{java}");
    }
}

/// An erasure keeps the dimensions, and is missing only for a type variable.
fn check_erasure(erased: Option<FieldType<'_>>, signature: &ReferenceTypeSignature<'_>) {
    let text = signature.to_string();
    let element = text.trim_start_matches('[');
    match erased.map(|erased| erased.to_string()) {
        None => assert!(element.starts_with('T'), "{text} has no erasure"),
        Some(erased) => {
            assert!(erased.starts_with(&text[..text.len() - element.len()]));
            assert!(FieldType::parse(erased.trim_start_matches('[')).is_ok(), "{text} erases to {erased}");
        }
    }
}
