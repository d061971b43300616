//! The resolved form of a class, and its views.

use classnom::ClassFile;
use classnom::format::ConstantIndex;
use classnom::resolve::{Annotation, ClassDeclaration, Type, TypeParameter};

use super::common::assert_within;

/// `entries` is the number of type annotations in the class, if that is beyond doubt.
pub fn check(class: &ClassFile<'_>, data: &[u8], entries: Option<usize>) -> ClassDeclaration {
    let declaration = class.declaration();
    declaration.errors.iter().for_each(|error| assert_within(error, data));
    let java = declaration.to_string();
    assert!(!java.contains(|c: char| c.is_control() && c != '\n'), "{java:?} is not safe to print");

    if declaration.errors.is_empty() {
        assert_eq!(
            (declaration.fields.len(), declaration.methods.len()),
            (class.fields.len(), class.methods.len())
        );
        let count = declaration.all_type_annotations().count();
        assert_eq!(count, entries.unwrap_or(count), "a type annotation is neither placed nor unplaced");
    }
    check_placed(&declaration, data);
    check_views(class, data, &declaration);
    declaration
}

fn type_parameters(declaration: &ClassDeclaration) -> impl Iterator<Item = &TypeParameter> {
    declaration.methods.iter().flat_map(|method| &method.type_parameters).chain(&declaration.type_parameters)
}

/// Every type that can have annotations.
pub fn types(declaration: &ClassDeclaration) -> Vec<&Type> {
    let mut types = Vec::from_iter(declaration.extends.iter().chain(&declaration.implements));
    types.extend(type_parameters(declaration).flat_map(TypeParameter::bounds));
    types.extend(declaration.record_components.iter().flatten().map(|component| &component.ty));
    types.extend(declaration.fields.iter().map(|field| &field.ty));
    for method in &declaration.methods {
        types.extend(method.receiver_type.iter().chain([&method.return_type]).chain(&method.throws));
        types.extend(method.parameters.iter().map(|parameter| &parameter.ty));
        types.extend(method.code_types.iter().flat_map(|place| &place.ty));
    }
    types
}

/// The annotations on the types are exactly the entries that are said to be placed.
fn check_placed(declaration: &ClassDeclaration, data: &[u8]) {
    let mut placed: Vec<&Annotation> = type_parameters(declaration).flat_map(|it| &it.annotations).collect();
    placed.extend(
        types(declaration).into_iter().flat_map(Type::annotation_paths).map(|(_, annotation)| annotation),
    );
    for entry in declaration.all_type_annotations() {
        assert_eq!(data[entry.offset], entry.target_type as u8);
        if entry.unplaced.is_none() {
            let position = placed.iter().position(|&annotation| *annotation == entry.annotation);
            placed.swap_remove(position.unwrap_or_else(|| panic!("{entry:?} is on no type")));
        }
    }
    assert!(placed.is_empty(), "{placed:?} come from no entry");
}

/// The views agree with the declaration.
fn check_views(class: &ClassFile<'_>, data: &[u8], declaration: &ClassDeclaration) {
    for index in (0..=class.constant_pool.count()).map(ConstantIndex) {
        match class.constant(index) {
            Ok(constant) => {
                assert!(!constant.to_string().contains(char::is_control), "{constant:?} is not safe to print")
            }
            Err(error) => assert_within(&error, data),
        }
    }
    let _ = class.bootstrap_methods().inspect_err(|error| assert_within(error, data));
    for code in class.methods().filter_map(|method| method.code().ok()?) {
        let start = class.offset_of(code.bytes()).unwrap();
        for error in code.instructions().filter_map(Result::err) {
            assert!(
                (start..=start + code.bytes().len()).contains(&error.offset()),
                "{error} lies outside the code"
            );
        }
    }
    if declaration.errors.is_empty() {
        for (view, field) in class.fields().zip(&declaration.fields) {
            let mut annotations: Vec<_> =
                view.annotations().map(|it| it.unwrap().resolve().unwrap()).collect();
            annotations.sort_by_key(|annotation| !annotation.visible);
            assert_eq!(annotations, field.annotations);
        }
        for (view, method) in class.methods().zip(&declaration.methods) {
            assert_eq!(view.descriptor().unwrap().to_string(), method.descriptor);
            assert_eq!(view.signature().unwrap().map(|text| text.to_string()), method.signature);
        }
    }
}
