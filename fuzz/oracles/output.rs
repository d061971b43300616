//! What the command prints, whatever the names in a class are.

use std::sync::LazyLock;

use classnom::validate::{Severity, validate_bytes};
use serde_json::Value;

use super::command::{COMMANDS, Invocation};

/// One command, on a class or a jar.
pub fn output(data: &[u8]) {
    let Some(invocation) = Invocation::of(data) else { return };
    let command = COMMANDS[invocation.choice(COMMANDS.len())];
    let (printed, _) = invocation.run(command);
    let [stdout, stderr] = [&printed.stdout, &printed.stderr].map(|it| str::from_utf8(it).expect(command));

    assert_harmless(command, stderr, &['\n']);
    // Output that is cut off at the limit of work stops anywhere.
    let is_whole = !stderr.contains("more work or output than the limit");
    if command.ends_with("--html") && is_whole {
        return assert_only_own_markup(stdout);
    }
    // Only `find` has columns.
    assert_harmless(command, stdout, if command.starts_with("find") { &['\n', '\t'] } else { &['\n'] });
    if command.starts_with("dump") || command.contains("--json") {
        assert!(stdout.is_empty() || stdout.ends_with('\n'), "`{command}` leaves a line unfinished");
        stdout.lines().for_each(|line| assert_json(command, line));
    }
    if !printed.succeeded {
        assert!(!(stdout.is_empty() && stderr.is_empty()), "`{command}` fails in silence");
    } else if command.starts_with("check") && !invocation.is_jar() {
        let findings = validate_bytes(&invocation.file);
        assert!(findings.iter().all(|it| it.severity != Severity::Error), "`{command}` passes {findings:?}");
    }
}

/// Nothing that steers a terminal, breaks a line or turns text around.
fn assert_harmless(command: &str, text: &str, allowed: &[char]) {
    let is_harmful = |c: char| {
        !allowed.contains(&c)
            && (c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}'))
    };
    if let Some(line) = text.split('\n').find(|line| line.contains(is_harmful)) {
        panic!("`{command}` prints {line:?}");
    }
}

/// A page differs from any other only within its data, and nothing there can end or hide that element.
fn assert_only_own_markup(page: &str) {
    const START: &str = r#"<script type="application/json" id="data">"#;
    fn parts(page: &str) -> [&str; 3] {
        let (head, rest) = page.split_once(START).expect("the page has no data");
        let (data, tail) = rest.split_at(rest.find('<').expect("the data has no end"));
        [head, data, tail]
    }
    static PLAIN: LazyLock<String> = LazyLock::new(|| {
        let (printed, _) = Invocation::of(&[0]).unwrap().run("show --raw --html");
        String::from_utf8(printed.stdout).unwrap()
    });
    if !page.is_empty() {
        let ([head, data, tail], [plain_head, _, plain_tail]) = (parts(page), parts(&PLAIN));
        assert!(head == plain_head && tail == plain_tail, "a class has changed the markup: {tail:.200}");
        assert_json("the page", data);
    }
}

fn assert_json(command: &str, line: &str) {
    match serde_json::from_str::<Value>(line) {
        Ok(value) => assert!(value.is_object(), "`{command}` prints {line}"),
        // A `Value` holds 128 levels. Raw text is checked at any depth.
        Err(error) if error.to_string().starts_with("recursion limit") => {
            serde_json::from_str::<&serde_json::value::RawValue>(line).expect(command);
        }
        Err(error) => panic!("`{command}`: {error} in {line}"),
    }
}
