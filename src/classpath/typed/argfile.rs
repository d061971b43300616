//! `@argfile`: paths in a text file, in the syntax of `java` and `javac`, and as Windows saves it.

use std::mem;
use std::path::Path;

use crate::classpath::blob::Blob;
use crate::classpath::error::{ErrorKind, Fault};
use crate::classpath::limits::Limits;
use crate::classpath::text::decode_text;

/// A file that is written for `java` has one of these before its class path.
const OPTIONS: [&str; 3] = ["-cp", "-classpath", "--class-path"];

/// The paths and lists of paths in a file. `is_usable` tells whether one leads somewhere.
pub(super) fn read(path: &Path, is_usable: fn(&str) -> bool) -> Result<Vec<String>, Fault> {
    let limits = Limits::default();
    let limits = Limits { archive_size: limits.entry_size, ..limits };
    let text = decode_text(&Blob::open(path, &limits)?.read_as_entry(&limits)?).map_err(|line| {
        // The code page of such a file is anyone's guess.
        Fault::new(
            ErrorKind::Unsupported,
            format!("line {line} is not UTF-8 or UTF-16 text; save the list of paths as UTF-8"),
        )
    })?;
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    // Old editors end a file with Ctrl-Z, and files that were joined have a mark at each start.
    let mut lines = text
        .lines()
        .map(|line| line.trim_matches(|c: char| c.is_whitespace() || "\u{FEFF}\u{200B}\x1A\0".contains(c)));
    let mut words = Vec::new();
    while let Some(line) = lines.next() {
        // `dir /b` and `find` do not quote names with spaces.
        if !line.is_empty() && is_usable(line) {
            words.push(line.to_owned());
            continue;
        }
        for word in split_words(line, &mut lines) {
            // In quotes, `java` wants each backslash doubled, which Windows' "Copy as path" does not do.
            let unescaped = word.replace("\\\\", "\\");
            words.push(if unescaped == word || !is_usable(&unescaped) && is_usable(&word) {
                word
            } else {
                unescaped
            });
        }
    }
    words.retain(|word| !word.is_empty() && !OPTIONS.contains(&word.as_str()));
    Ok(words
        .into_iter()
        .map(|word| word.strip_prefix("--class-path=").map(str::to_owned).unwrap_or(word))
        .collect())
}

/// Splits at white space outside quotes. In quotes, a backslash at the end goes on with the next line.
fn split_words<'a>(line: &'a str, more: &mut impl Iterator<Item = &'a str>) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), String::new(), None);
    let mut rest = line.chars();
    while let Some(c) = rest.next() {
        match (quote, c) {
            (None, '#') if word.is_empty() => break,
            (None, '"' | '\'') => quote = Some(c),
            (None, _) if c.is_whitespace() => words.push(mem::take(&mut word)),
            (Some(open), _) if c == open => quote = None,
            (Some(_), '\\') if rest.as_str().is_empty() => rest = more.next().unwrap_or_default().chars(),
            _ => word.push(c),
        }
    }
    words.push(word);
    words
}
