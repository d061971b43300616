//! Random libraries that no compiler has checked, each used by one random instruction that HotSpot runs.

use std::collections::BTreeMap;

use classnom::link::Finding;
use classnom::validate::Severity;
use fastrand::Rng;

use crate::support::hotspot;
use crate::{findings, sketch};

const TYPES: [&str; 4] = ["a/I", "b/J", "b/A", "a/B"];

fn pick(rng: &mut Rng, choices: &'static str) -> &'static str {
    rng.choice(choices.split(',').collect::<Vec<_>>()).unwrap()
}

/// Mostly `usual`.
fn seldom(rng: &mut Rng, usual: &'static str, others: &'static str) -> &'static str {
    if rng.u8(..12) == 0 { pick(rng, others) } else { usual }
}

fn members(rng: &mut Rng, is_interface: bool) -> String {
    let access = "public,public,protected,private,";
    let (field, method) = if is_interface {
        (
            "public static final".into(),
            pick(rng, "public,public,public abstract,public static,private").into(),
        )
    } else {
        let method = format!("{} {}", pick(rng, access), pick(rng, ",,,static,final,abstract"));
        (
            format!("{} {}", pick(rng, access), pick(rng, ",static,final,static final")),
            method.replace("private abs", "abs"),
        )
    };
    let constructor = format!("| {} <init>()V", seldom(rng, "public", "protected,private,"));
    let members = [
        (!is_interface, constructor),
        (rng.u8(..3) == 0, format!("| {field} x:I")),
        (rng.bool(), format!("| {method} m()V")),
    ];
    members.into_iter().filter_map(|(is_there, text)| is_there.then_some(text)).collect()
}

fn library(rng: &mut Rng) -> String {
    let line = |(position, name): (usize, &str)| {
        let kind = if position < 2 {
            seldom(rng, "interface", "interface,interface,class")
        } else {
            seldom(rng, "class", "final class,abstract class")
        };
        let supertypes = match position {
            0 => seldom(rng, "", ",,implements b/J,permits b/A"),
            1 => pick(rng, ",implements a/I"),
            2 => pick(rng, ",implements a/I,implements b/J"),
            _ => pick(rng, "extends b/A,extends b/A implements b/J,extends b/A implements a/I b/J"),
        };
        let line = format!(
            "{} {kind} {name} {supertypes} {}\n",
            seldom(rng, "public", ""),
            members(rng, kind == "interface")
        );
        if rng.u8(..50) == 0 { String::new() } else { line }
    };
    TYPES.into_iter().enumerate().map(line).collect()
}

fn step(rng: &mut Rng, client: &str) -> String {
    let class = rng.choice([&TYPES[..], &[client]].concat()).unwrap();
    let is_interface = class.ends_with(['I', 'J']) ^ (rng.u8(..12) == 0);
    let (mark, call) = if is_interface { ("~", "invokeinterface") } else { ("", "invokevirtual") };
    let (step, target) = match rng.u8(..10) {
        0 => return format!("{} {class}", pick(rng, "new,make,ldc,anewarray")),
        1 if rng.bool() => return format!("ldc new@{class}.<init>()V"),
        1..4 => (pick(rng, "getfield,putfield,getstatic,putstatic"), format!("{class}.x:I")),
        _ => (
            rng.choice([call, call, "invokestatic", "invokespecial"]).unwrap(),
            format!("{mark}{class}.m()V"),
        ),
    };
    if rng.u8(..4) == 0 { format!("ldc {step}@{target}") } else { format!("{step} {target}") }
}

/// A client whose `run` calls an instance method with one step.
fn client(rng: &mut Rng) -> String {
    let name = pick(rng, "a/Client,c/Client");
    let supertypes =
        pick(rng, ",,extends a/B,extends a/B,extends b/A,implements a/I b/J,extends b/A implements b/J");
    let own = if rng.u8(..6) == 0 { members(rng, false) } else { "| <init>()V".into() };
    let run = format!("static run()V = make {name}, invokevirtual {name}.go()V");
    format!(
        "public class {name} {supertypes} version {} {own} | {run} | go()V = {}",
        pick(rng, "52,61"),
        step(rng, name)
    )
}

/// What happens first: loading, then verifying, then the instructions in the order of the file.
fn first_error(findings: &[Finding]) -> &str {
    // With null for an object, no method is selected.
    let is_raised = |it: &&Finding| {
        it.severity == Severity::Error && !(it.member.is_none() && it.message.contains("clashing"))
    };
    let is_of_verifier = |it: &&Finding| it.throws == Some("VerifyError") || it.message.contains("verifying");
    let first = findings.iter().filter(is_raised).min_by_key(|it| !is_of_verifier(it));
    first.map_or("ran", |finding| finding.throws.unwrap())
}

#[test]
#[ignore = "needs JDK 25"]
fn each_instruction_raises_what_hotspot_raises() {
    let count = std::env::var("CLASSNOM_PROGRAMS").map_or(2000, |it| it.parse().unwrap());
    let (mut files, mut programs) = (Vec::new(), Vec::new());
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let (library, client) = (library(rng), client(rng));
        // The client's constructor runs those of the library, whose faults are not the client's.
        if findings(&library, &library).iter().any(|it| it.member.is_some()) {
            continue;
        }
        programs.push((files.len(), findings(&library, &client), format!("{client}\n{library}")));
        files.push(sketch::class(&client).1);
        files.extend(sketch::classes(&library).into_values().chain([Vec::new()]));
    }
    let answers = hotspot::ask("RunClasses.java", files.iter().map(Vec::as_slice), &[]);
    let (mut tally, mut differences) = (BTreeMap::new(), BTreeMap::<_, Vec<_>>::new());
    for (position, findings, text) in &programs {
        let (answer, ours) = (&answers[*position], first_error(findings));
        let theirs = answer.split(' ').next().unwrap();
        *tally.entry(theirs).or_insert(0) += 1;
        // A constructor's handle fails only when it is called. Where the verifier would refuse a class that
        // also fails to load, we report both.
        let is_later = ours == "InstantiationError" && text.contains("ldc new@") && theirs == "ran";
        let is_beside = ours == "VerifyError"
            && findings.iter().any(|it| it.throws == Some(theirs) && it.member.is_some());
        if ours != theirs && !is_later && !is_beside {
            let findings = crate::support::shapes::texts(findings);
            differences
                .entry((ours, theirs))
                .or_default()
                .push(format!("HotSpot {answer}\nours {findings:?}\n{text}"));
        }
    }
    println!("{} programs: {tally:?}", programs.len());
    for (kind, texts) in &mut differences {
        texts.sort_by_key(String::len);
        println!("== {} of {kind:?}\n{}", texts.len(), texts[..texts.len().min(3)].join("\n"));
    }
    assert!(differences.is_empty());
    assert!(tally.len() >= 10, "each error should occur");
}
