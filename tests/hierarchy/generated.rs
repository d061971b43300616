//! Random hierarchies in three packages, on which HotSpot really makes each call.

use std::collections::BTreeMap;

use classnom::hierarchy::{Hierarchy, Selection};
use fastrand::Rng;

use crate::support::hotspot;
use crate::{resolve, sketch};

const METHOD: &str = "m()Ljava/lang/String;";

/// The lines of some interfaces and of a chain of classes, and their names.
fn family(rng: &mut Rng) -> (String, Vec<String>) {
    let (mut lines, mut names) = (String::new(), Vec::<String>::new());
    let interfaces = rng.usize(0..5);
    for position in 0..interfaces + rng.usize(1..6) {
        let is_interface = position < interfaces;
        let name = format!("{}/{}{position}", rng.char('a'..='c'), if is_interface { 'I' } else { 'C' });
        lines += &format!("\npublic {} {name}", if is_interface { "interface" } else { "class" });
        if position > interfaces {
            lines += &format!(" extends {}", names[position - 1]);
        }
        lines += " implements";
        names.iter().take(interfaces).filter(|_| rng.u8(..5) < 2).for_each(|it| lines += &format!(" {it}"));
        let flags = if is_interface {
            rng.choice(["public", "public", "public", "public abstract", "public static", "private"])
        } else {
            lines += " | public <init>()V";
            rng.choice([
                "",
                "",
                "",
                "public",
                "protected",
                "private",
                "static",
                "public abstract",
                "abstract",
            ])
        };
        if rng.u8(..5) < if is_interface || interfaces < 2 { 4 } else { 1 } {
            lines += &format!(" | {} {METHOD}", flags.unwrap());
        }
        names.push(name);
    }
    (lines, names)
}

/// The class whose method runs, or the error, when `caller` calls through a class on a `receiver`.
fn outcome(hierarchy: &Hierarchy, caller: &str, through: &str, receiver: &str) -> String {
    let Some(resolved) = resolve(hierarchy, &format!("{through}.{METHOD}")).unwrap() else {
        return "NoSuchMethodError".into();
    };
    if !hierarchy.can_access_member(caller, through, &resolved).unwrap() {
        return "IllegalAccessError".into();
    } else if resolved.is_static() {
        return "IncompatibleClassChangeError".into();
    }
    // invokeinterface refuses a class's method that is not public, even an abstract one.
    let classes = [hierarchy.header(receiver)].into_iter().chain(hierarchy.superclasses(receiver));
    let mut methods = classes.filter_map(|class| class.unwrap().method("m", &METHOD[1..]));
    let nearest = methods.find(|method| !method.is_private() && !method.is_static());
    if through.contains('I') && !resolved.is_private() && nearest.is_some_and(|method| !method.is_public()) {
        return "IllegalAccessError".into();
    }
    match hierarchy.select_method(receiver, &resolved).unwrap() {
        Selection::Method(method) => method.class().name().to_string(),
        Selection::Abstract => "AbstractMethodError".into(),
        Selection::Ambiguous(_) => "IncompatibleClassChangeError".into(),
    }
}

#[test]
#[ignore = "needs JDK 25"]
fn hotspot_runs_the_method_that_is_selected() {
    let count = std::env::var("CLASSNOM_FAMILIES").map_or(600, |it| it.parse().unwrap());
    let (mut files, mut calls) = (Vec::new(), Vec::new());
    for seed in 0..count {
        let (lines, names) = family(&mut Rng::with_seed(seed));
        let (classes, receiver) = (sketch::classes(&lines), names.last().unwrap());
        let hierarchy = crate::hierarchy(&lines);
        files.extend(classes.into_values());
        let has_obstacle = lines.contains("()V | private") || lines.contains("()V | static");
        for through in names.iter().filter(|it| hierarchy.is_subtype(receiver, it).unwrap()) {
            let (caller, step) =
                (format!("{through}Caller"), ["virtual", "interface"][through.contains('I') as usize]);
            let call =
                format!("static run()Ljava/lang/String; = make {receiver}, invoke{step} {through}.{METHOD}");
            let class = sketch::classes(&format!("class {caller} | {call}"));
            let ours = outcome(&hierarchy.with_first(&class), &caller, through, receiver);
            calls.push((files.len(), ours, has_obstacle, format!("{call}{lines}")));
            files.extend(class.into_values());
        }
        files.push(Vec::new());
    }
    let answers = hotspot::ask("RunClasses.java", files.iter().map(Vec::as_slice), &[]);
    let (mut tally, mut differences, mut deviations) = (BTreeMap::new(), Vec::new(), 0);
    for (position, ours, has_obstacle, text) in &calls {
        let theirs = answers[*position].split(' ').next().unwrap();
        *tally.entry(if theirs.contains('/') { &theirs[2..3] } else { theirs }).or_insert(0) += 1;
        // The JVMS passes over a class's private and static methods. In HotSpot, one can hide the defaults.
        let is_of_defaults = ours.contains("/I") || ours == "IncompatibleClassChangeError";
        if *has_obstacle && is_of_defaults && theirs == "AbstractMethodError" {
            deviations += 1;
        } else if ours != theirs {
            differences.push(format!("ours {ours}, HotSpot {}: {text}", answers[*position]));
        }
    }
    println!("{} calls: {tally:?}; HotSpot departs from the JVMS in {deviations}", calls.len());
    differences.sort_by_key(String::len);
    assert!(
        differences.is_empty(),
        "{}:\n{}",
        differences.len(),
        differences[..differences.len().min(12)].join("\n\n")
    );
    assert!(deviations * 100 < calls.len());
    assert_eq!(tally.len(), 6, "a class's method, a default, and four errors");
}
