//! Real libraries, against HotSpot's resolution and javac's members.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::{env, fs};

use classnom::classpath::{ClassPath, Index};
use classnom::grammar::MethodSignature;
use classnom::hierarchy::{Error, Hierarchy, Member, Selection};

use crate::support::corpus;
use crate::support::jdk::{self, Jdk};
use crate::support::shapes::texts;

const QUICK_JVM: &str = "-XX:+UseSerialGC -XX:TieredStopAtLevel=1";

/// The corpus's jars whose names start with one of `usual`, or of the words in `CLASSNOM_LIBRARIES`.
fn libraries(usual: &str) -> Vec<PathBuf> {
    let starts = env::var("CLASSNOM_LIBRARIES").unwrap_or_else(|_| usual.into());
    let jars = corpus::jars();
    let find = |start| jars.iter().find(|jar| jar.file_name().unwrap().to_str().unwrap().starts_with(start));
    starts.split(' ').map(|start| find(start).expect(start).clone()).collect()
}

fn index(jdk: &Jdk, jars: &[PathBuf]) -> Index {
    ClassPath::new().path(jdk.home.join("lib/modules")).paths(jars).index()
}

fn assert_none(differences: &[String]) {
    let sample: Vec<_> = differences.iter().step_by(differences.len() / 40 + 1).map(String::as_str).collect();
    assert!(differences.is_empty(), "{} differences:\n{}", differences.len(), sample.join("\n"));
}

fn find(hierarchy: &Hierarchy, class: &str, name: &str, descriptor: &str) -> Result<Option<Member>, Error> {
    if descriptor.starts_with('(') {
        hierarchy.resolve_method(class, name, descriptor)
    } else {
        hierarchy.resolve_field(class, name, descriptor)
    }
}

/// Whether HotSpot may name the class `theirs` for `member`. For an interface's method it names the class
/// whose table of methods holds it: a class that inherits it, or `Object` if that has one like it.
fn is_named(hierarchy: &Hierarchy, member: &Member, theirs: &str) -> bool {
    let Ok(class) = hierarchy.header(theirs) else { return false };
    let found = hierarchy.resolve_method(theirs, member.name(), member.descriptor()).unwrap();
    let is_like = |it: Member| {
        it == *member || theirs == "java/lang/Object" || it.is_abstract() && member.is_abstract()
    };
    member.class().name() == theirs
        || member.class().is_interface()
            && (!class.is_interface() || member.is_abstract())
            && found.is_some_and(is_like)
}

/// The method that a call through `owner` runs on an object of the class `from`, if it is a public one.
fn selected(hierarchy: &Hierarchy, from: &str, owner: &str, name: &str, descriptor: &str) -> Option<Member> {
    let is_receiver = hierarchy.is_subtype(from, owner).ok()? && !hierarchy.header(from).ok()?.is_interface();
    let method = hierarchy.resolve_method(owner, name, descriptor).ok()??;
    let is_virtual = is_receiver && method.is_public() && !method.is_static() && name != "<init>";
    match is_virtual.then(|| hierarchy.select_method(from, &method).unwrap())? {
        Selection::Method(method) => Some(method),
        _ => None,
    }
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn references_resolve_as_in_hotspot() {
    let (jdk, jars) = (Jdk::find(25), libraries("guava kotlin-stdlib-1"));
    let mut java = jdk.program("ResolveReferences.java");
    java.env("JDK_JAVA_OPTIONS", format!("{QUICK_JVM} --add-opens java.base/java.lang.invoke=ALL-UNNAMED"));
    let (answers, hierarchy) = (jdk::run(java.args(&jars)), Hierarchy::new(index(&jdk, &jars)));
    let (mut tally, mut differences) = (BTreeMap::<_, usize>::new(), Vec::new());
    for line in answers.lines() {
        let columns: [&str; 8] = line.split('\t').collect::<Vec<_>>().try_into().unwrap();
        let [from, before, owner, name, descriptor, real, strange, own] = columns;
        for (from, through, theirs) in [(from, owner, real), (before, owner, strange), (from, from, own)] {
            *tally.entry(if theirs.contains('/') { "resolved" } else { theirs }).or_default() += 1;
            let ours = find(&hierarchy, through, name, descriptor);
            let is_accessible = |member| {
                hierarchy.can_access_class(from, through).unwrap()
                    && hierarchy.can_access_member(from, through, member).unwrap()
            };
            let agrees = theirs == "unknown"
                || match &ours {
                    Ok(Some(member)) if is_accessible(member) => is_named(&hierarchy, member, theirs),
                    Ok(Some(_)) => theirs == "denied",
                    _ => ours == Ok(None) && theirs == "none",
                };
            if !agrees {
                differences.push(format!("{from} to {through}.{name} {descriptor}: {ours:?}, not {theirs}"));
            }
        }
        // A public method that is called on the referring class is the one that a search from there finds.
        if let Some(method) =
            selected(&hierarchy, from, owner, name, descriptor).filter(|_| own.contains('/'))
        {
            *tally.entry("selected").or_default() += 1;
            if !is_named(&hierarchy, &method, own) {
                differences.push(format!("{from} selects {method}, not that of {own}"));
            }
        }
    }
    println!("{} references: {tally:?}", answers.lines().count());
    assert_none(&differences);
    assert!(["resolved", "none", "denied", "selected"].iter().all(|kind| tally[kind] > 1000));
    assert!(tally.get("unknown").unwrap_or(&0) * 20 < tally["resolved"]);
}

/// The members as lines, in which a method's own variables are numbered.
fn rows(hierarchy: &Hierarchy, class: &str) -> Result<BTreeSet<String>, Error> {
    let row = |member: &Member, variables: Vec<&str>, signature: String| {
        let number =
            |text: String, (name, number)| text.replace(&format!("T{name};"), &format!("T{number};"));
        let signature = variables.into_iter().zip(0..).fold(signature, number);
        format!("{}.{} {signature}", member.class().name(), member.name())
    };
    let fields = hierarchy.inherited_fields(class)?;
    let mut rows: BTreeSet<_> =
        fields.iter().map(|it| row(&it.member, vec![], it.signature.to_string())).collect();
    for method in hierarchy.inherited_methods(class)? {
        let MethodSignature { type_parameters, .. } = &method.signature;
        let bounds = texts(type_parameters.iter().flat_map(|it| it.bounds())).concat();
        let rest = MethodSignature { type_parameters: vec![], ..method.signature.clone() }.to_string();
        let variables = type_parameters.iter().map(|it| &*it.identifier).collect();
        rows.insert(row(&method.member, variables, bounds + &rest.replace('^', "")));
    }
    Ok(rows)
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn inherited_members_are_javacs() {
    let (jdk, jars) = (Jdk::find(25), libraries("guava kotlin-stdlib-1"));
    let index = index(&jdk, &jars);
    let of_jdk = if env::var_os("CLASSNOM_LIBRARIES").is_some() { "java" } else { "java/util/" };
    let mut names = index.class_names();
    names.retain(|name| name.starts_with(of_jdk) || !index.locate(name).unwrap().is_jdk());
    names.retain(|name| !name.split('$').any(|part| part.is_empty() || part.starts_with(char::is_numeric)));
    let list = tempfile::NamedTempFile::new().unwrap();
    fs::write(&list, names.join("\n").replace(['/', '$'], ".")).unwrap();
    let mut java = jdk.program("InheritedMembers.java");
    java.env("JDK_JAVA_OPTIONS", QUICK_JVM).arg(list.path()).arg(env::join_paths(&jars).unwrap());
    let answers = jdk::run(&mut java);

    // Of the members with one name and parameters, javac has all, and we must have one.
    let mut classes = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
    for line in answers.lines() {
        let columns: [&str; 5] = line.split('\t').collect::<Vec<_>>().try_into().unwrap();
        let [class, owner, name, signature, parameters] = columns;
        let row = format!("{owner}.{name} {signature}");
        classes.entry(class).or_default().entry((name, parameters)).or_default().push(row);
    }
    let (hierarchy, mut differences, mut compared) = (Hierarchy::new(&index), Vec::new(), (0, 0));
    for (class, groups) in &classes {
        let mut ours = match rows(&hierarchy, class) {
            Err(Error::Missing(name)) if index.locate(&name).is_none() => continue,
            rows => rows.unwrap(),
        };
        compared = (compared.0 + 1, compared.1 + ours.len());
        for group in groups.values() {
            if group.iter().filter(|&row| ours.remove(row)).count() == 0 {
                differences.push(format!("{class} lacks {}", group[0]));
            }
        }
        differences.extend(ours.iter().map(|row| format!("{class} has {row}")));
    }
    println!("{} classes with {} members", compared.0, compared.1);
    assert_none(&differences);
    assert!(compared.0 > 2000);
}

#[test]
#[ignore = "needs JDK 25"]
fn the_jdks_collections_get_their_type_arguments() {
    let names = "class Names extends java/util/ArrayList signature Ljava/util/ArrayList<Ljava/lang/String;>;";
    let hierarchy = Hierarchy::new((crate::sketch::classes(names), index(&Jdk::find(25), &[])));
    let methods = |class, name| {
        let all = hierarchy.inherited_methods(class).unwrap().into_iter();
        all.filter(|it| it.member.name() == name).map(|it| it.signature.to_java(name)).collect::<Vec<_>>()
    };
    assert_eq!(methods("java/util/Properties", "get"), ["java.lang.Object get(java.lang.Object)"]);
    assert_eq!(methods("Names", "add"), ["boolean add(java.lang.String)", "void add(int, java.lang.String)"]);
}
