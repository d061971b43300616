//! `find` takes short cuts, and must still match what the declaration has.

use std::collections::{BTreeSet, HashMap};

use classnom::classpath::{self, ClassPath};
use classnom::find::{Match, Problem, Query};
use classnom::format::Constant;
use classnom::resolve::{Annotation, ClassDeclaration, ClassKind, Unplaced, Value, is_named};
use classnom::{ClassFile, ErrorKind, Mutf8};

use super::class_from;

const PRIMITIVES: [&str; 8] = ["boolean", "byte", "char", "short", "int", "long", "float", "double"];

pub fn find(data: &[u8]) {
    let bytes = class_from(data);
    let path = ClassPath::new().bytes("x.class", &*bytes).jobs(1);
    let whole = ClassFile::parse(&bytes).ok().map(|class| (class.declaration(), class));
    let Some((declaration, class)) = whole.filter(|(declaration, _)| declaration.errors.is_empty()) else {
        // What a search needs of a damaged class is its own affair, but it has to end well.
        let _ = Query::new().annotation("a").subtype_of("Object").run(&path);
        return drop(Query::new().annotation("a").run(&path));
    };
    // Each use has a copy of its member and type, so the uses can outgrow the budget that the declaration fits.
    let is_too_large = |problem: &Problem| match problem {
        Problem::Class(_, error) => error.kind() == ErrorKind::TooLarge,
        Problem::Container(error) => error.kind() == classpath::ErrorKind::TooMuchWork,
        _ => false,
    };
    let run = |query: Query| -> Option<Match> {
        let (mut matches, problems) = query.run(&path);
        assert!(problems.iter().all(|it| it.is_warning()), "the declaration has none of {problems:?}");
        assert!(matches.len() <= 1 && matches.iter().all(|it| it.kind == declaration.kind), "{matches:?}");
        matches.pop()
    };

    assert_eq!(run(Query::new()).map(|it| it.class).as_ref(), Some(&declaration.name));
    assert_eq!(run(Query::new().records()).is_some(), declaration.kind == ClassKind::Record);

    let all = annotations(&declaration);
    let names = BTreeSet::from_iter(
        all.iter().flat_map(|it| [&*it.name, it.name.rsplit(['.', '$']).next().unwrap()]),
    );
    // A broken annotation can have any type and any bytes in its name, but a query names a class.
    let is_class =
        |name: &&str| !name.ends_with("[]") && !name.contains('\u{FFFD}') && !PRIMITIVES.contains(name);
    let is_overlong = |pair: &[u8]| matches!(pair, [0xC0, 0x81..=0xBF] | [0xC1, _] | [0xE0, 0x80..=0x9F]);
    let has_overlong = |text: Mutf8<'_>| text.as_bytes().windows(2).any(is_overlong);
    let is_misspelled =
        class.constant_pool.iter().any(|(_, it)| matches!(it, Constant::Utf8(text) if has_overlong(text)));
    for name in names.into_iter().filter(|it| is_class(it) && !is_misspelled).take(4).chain(["Absent"]) {
        // A query drops one `@`, and a name can begin with another.
        let query = || Query::new().annotation(&format!("@{name}"));
        if query().run(&path).1.iter().any(is_too_large) {
            continue;
        }
        let uses = run(query()).map_or(Vec::new(), |it| it.uses);
        let expected = tally(all.iter().copied().filter(|it| it.is(name)));
        assert_eq!(tally(uses.iter().map(|it| &it.annotation)), expected, "the uses of {name:?}");
    }

    let pool = &class.constant_pool;
    let parents = class.super_class.into_iter().chain(&class.interfaces);
    let parents = Vec::from_iter(parents.map(|index| pool.class_name(index).unwrap().to_str_lossy()));
    for name in ["java.lang.Number", "Runnable", "Absent"] {
        let is_direct = parents.iter().any(|parent| is_named(&**parent, name));
        let is_own = is_named(&declaration.name, name);
        assert!(is_own || run(Query::new().subtype_of(name)).is_some() == is_direct, "{name} in {parents:?}");
    }
}

fn tally<'a>(annotations: impl Iterator<Item = &'a Annotation>) -> HashMap<&'a Annotation, usize> {
    let mut counts = HashMap::new();
    annotations.for_each(|annotation| *counts.entry(annotation).or_default() += 1);
    counts
}

/// Every annotation of a class, also those within the values of others.
pub(super) fn annotations(class: &ClassDeclaration) -> Vec<&Annotation> {
    let mut all = Vec::from_iter(&class.annotations);
    all.extend(class.record_components.iter().flatten().flat_map(|it| &it.annotations));
    all.extend(class.fields.iter().flat_map(|it| &it.annotations));
    for method in &class.methods {
        all.extend(method.annotations.iter().chain(method.parameters.iter().flat_map(|it| &it.annotations)));
    }
    let entries = class.all_type_annotations().filter(|it| it.unplaced != Some(Unplaced::Duplicate));
    all.extend(entries.map(|it| &it.annotation));

    let mut values = Vec::from_iter(all.iter().flat_map(|it| &it.values).map(|(_, value)| value));
    while let Some(value) = values.pop() {
        match value {
            Value::Array(items) => values.extend(items),
            Value::Annotation(inner) => {
                all.push(inner);
                values.extend(inner.values.iter().map(|(_, value)| value));
            }
            _ => {}
        }
    }
    all
}
