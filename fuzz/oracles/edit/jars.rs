//! Rewriting a jar gives the jar that would have been built from the edited parts, or leaves the output alone.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Read};

use classnom::ClassFile;
use classnom::edit::{JarError, JarWarning, Renaming, rename_jar, rewrite_jar};
use classnom::hierarchy::Hierarchy;
use fastrand::Rng;

use crate::archives::{self, Zip};

const MANIFEST: &str = "META-INF/MANIFEST.MF";
const SIGNATURE: [&str; 2] = ["META-INF/S.SF", "META-INF/S.RSA"];
const BROKEN: &str = "META-INF/broken.class";

/// Makes a line of the manifest too long.
const NEW_PACKAGE: &str = "a/package/whose/name/is/so/long/that/a/line/of/a/manifest/has/no/room/for/it";

type Entries = Vec<(String, Vec<u8>)>;

/// The entries that a jar can have, if its own classes are in `package`.
fn entries(package: &str, line_end: &str) -> Entries {
    let (dotted, class) = (package.replace('/', "."), |name: &str| archives::named_class(name, "f"));
    let (own, lines) = (format!("{package}/A"), |text: String| text.replace('\n', line_end).into_bytes());
    vec![
        (MANIFEST.into(), lines(format!("Main-Class: {dotted}.\n A\nX: old.A\n\nName: {package}/\nY: z\n"))),
        (format!("{package}/"), Vec::new()),
        (format!("{own}.class"), class(&own)),
        (format!("{package}/sub/B.class"), class(&format!("{package}/sub/B"))),
        (format!("META-INF/versions/11/{own}.class"), class(&own)),
        (format!("BOOT-INF/classes/{own}.class"), class(&own)),
        ("older/C.class".into(), class("older/C")),
        ("misnamed.class".into(), class(&own)),
        (BROKEN.into(), b"\xCA\xFE\xBA\xBE".into()),
        (format!("{package}/data.txt"), b"old.A".into()),
        (format!("{NEW_PACKAGE}/data.txt"), b"in the way".into()),
        ("META-INF/old/data.txt".into(), Vec::new()),
        (format!("META-INF/services/{dotted}.A"), lines(format!("# old.A\n {dotted}.B # old.B\nolder.C"))),
        ("META-INF/services/older.C".into(), b"caf\xE9\n".into()),
        (SIGNATURE[0].into(), b"digests".into()),
        (SIGNATURE[1].into(), b"block".into()),
    ]
}

/// Builds a jar around `class`, and edits it. The seed of `rng` decides all else.
pub fn rewrite(class: &[u8], hierarchy: &Hierarchy<'_>, rng: &mut Rng) {
    let (chosen, line_end) = (rng.u16(..), rng.choice(["\n", "\r\n"]).unwrap());
    let some_entries = |package| -> Entries {
        let all = entries(package, line_end).into_iter().enumerate();
        all.filter(|(bit, _)| chosen >> bit & 1 == 1).map(|(_, entry)| entry).collect()
    };
    let (edit, mut old) = (rng.u8(..4), some_entries("old"));
    if edit != 0 {
        old.push(("given.class".into(), class.into()));
    }
    let (mut input, is_damaged) = (packed(&old, rng), rng.u8(..4) == 0);
    for _ in 0..u8::from(is_damaged) * rng.u8(1..4) {
        // The directory is at the end.
        let at = input.len() - 1 - (rng.usize(..input.len()) >> rng.u8(..4));
        input[at] = rng.choice([0, 0xFF, input[at] ^ 1, input[at] ^ 0x40]).unwrap();
    }

    let folder = tempfile::tempdir().unwrap();
    let from = archives::save(folder.path(), "in.jar", &input);
    let to = if rng.bool() { from.clone() } else { folder.path().join("out.jar") };
    // Neither a name that the JVM refuses nor a folder is written.
    let refused = rename_jar(&from, &to, &Renaming::new().package("old", "a;"), hierarchy);
    assert_eq!(refused.unwrap_err().path(), to);
    assert_eq!(rewrite_jar(&from, folder.path(), |_| Err("unused")).unwrap_err().path(), folder.path());
    let result = match edit {
        0 => rename_jar(&from, &to, &Renaming::new().package("old", NEW_PACKAGE), hierarchy),
        1 => rewrite_jar(&from, &to, |_| Ok::<_, String>(())),
        _ => rewrite_jar(&from, &to, |class| class.strip_debug()),
    };
    let (output, files) = (fs::read(&to).ok(), fs::read_dir(folder.path()).unwrap().count());
    assert_eq!(files, 1 + usize::from(to != from && result.is_ok()), "{result:?} has left a file");
    if let Err(error) = &result {
        assert!(output.as_ref().is_none_or(|it| *it == input), "the output has changed in spite of {error}");
        assert!(error.path() == from && error.to_string().ends_with(&error.cause().to_string()), "{error}");
        assert!(!error.to_string().contains(char::is_control), "{error:?} is not safe to print");
    }
    match edit {
        1 => assert!(output == Some(input) || (is_damaged && result.is_err()), "{result:?}"),
        _ if is_damaged => {}
        0 => check(&old, Ok(some_entries(NEW_PACKAGE)), result, output),
        _ => check(&old, old.iter().map(stripped).collect(), result, output),
    }
}

/// Now and then it starts with a script, or has an earlier entry of the first one's name.
fn packed(entries: &Entries, rng: &mut Rng) -> Vec<u8> {
    let shadowed = entries.first().filter(|_| rng.u8(..8) == 0).map(|(name, _)| archives::stored(name, ""));
    let counted_prefix = rng.choice(["", "", "#!/bin/sh\n"]).unwrap().into();
    let zip = Zip { counted_prefix, zip64: rng.u8(..8) == 0, ..Zip::default() };
    zip.of(shadowed.into_iter().chain(entries.iter().map(|(name, content)| {
        let item =
            if rng.bool() { archives::stored(name, content) } else { archives::deflated(name, content) };
        // A time of modification.
        archives::Item { extra: rng.choice([&b""[..], b"UT\x05\0\x01\0\0\0\x40"]).unwrap().into(), ..item }
    })))
}

/// The error is the entry's name.
fn stripped((name, content): &(String, Vec<u8>)) -> Result<(String, Vec<u8>), String> {
    let Ok(mut class) = ClassFile::parse(content) else { return Ok((name.clone(), content.clone())) };
    class.strip_debug().map_err(|_| name)?;
    Ok((name.clone(), class.to_bytes().unwrap()))
}

fn check(
    old: &Entries,
    expected: Result<Entries, String>,
    result: Result<Vec<JarWarning>, JarError>,
    output: Option<Vec<u8>>,
) {
    let clash = |new: &Entries| {
        let row = (1..new.len()).find(|&row| new[..row].iter().any(|(name, _)| *name == new[row].0));
        row.map(|row| old[row].0.clone())
    };
    let mut expected = match expected.and_then(|new| clash(&new).map_or(Ok(new), Err)) {
        Ok(expected) => expected,
        Err(entry) => return assert_eq!(result.unwrap_err().entry(), Some(&*entry)),
    };
    let (warnings, has) = (result.unwrap(), |name: &str| old.iter().any(|it| it.0 == name));
    let mut named = Vec::from_iter(has(BROKEN).then_some(BROKEN));
    if expected != *old && has(SIGNATURE[0]) {
        expected.retain(|(name, _)| !SIGNATURE.contains(&&**name));
        named.extend(SIGNATURE.into_iter().filter(|name| has(name)));
    }
    let texts = Vec::from_iter(warnings.iter().map(JarWarning::to_string));
    for name in [BROKEN, SIGNATURE[0], SIGNATURE[1]] {
        assert_eq!(texts.iter().any(|it| it.starts_with(name)), named.contains(&name), "{name}: {texts:?}");
    }
    let (found, expected) = (unpacked(&output.unwrap()), expected.iter().map(meaning));
    assert!(found.iter().map(meaning).eq(expected), "{:?}", BTreeMap::from_iter(found.iter().map(meaning)));
}

fn unpacked(jar: &[u8]) -> Entries {
    let mut archive = zip::ZipArchive::new(Cursor::new(jar)).unwrap();
    let read = |row| {
        let (mut entry, mut content) = (archive.by_index(row).unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        (String::from_utf8(entry.name_raw().into()).unwrap(), content)
    };
    (0..zip::ZipArchive::new(Cursor::new(jar)).unwrap().len()).map(read).collect()
}

/// An entry, apart from where a manifest's lines are folded and where a renamed class has its constants.
fn meaning((name, content): &(String, Vec<u8>)) -> (&str, String) {
    let text = content.escape_ascii().to_string();
    match ClassFile::parse(content) {
        Ok(class) if name != "given.class" => (name, class.declaration().to_string()),
        _ if name == MANIFEST => (name, text.replace(r"\r\n ", "").replace(r"\n ", "")),
        _ => (name, text),
    }
}
