//! Names what people pass by mistake for a class file or a jar.

use std::fmt;
use std::io::BufRead;

use super::magic::{starts_like_archive, starts_like_class};
use super::pool;

/// How much of a file's start is enough to tell what it is.
pub(super) const SAMPLE: usize = 8 << 10;

/// What bytes that are not a class file look like. It displays as the end of "it is ...".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lookalike {
    /// No bytes at all.
    Empty,
    /// Java source code.
    JavaSource,
    /// Android bytecode.
    Dex,
    /// A macOS executable or library. A universal one has the magic number of a class file.
    MachO,
    /// The text that stands for a file which Git LFS has not fetched.
    LfsPointer,
    /// A web page, usually the error page of a failed download.
    Html,
    /// A class file whose line ends or high bytes were converted as if it were text.
    TextModeDamage,
    /// A zip archive, a jmod or a runtime image.
    Archive,
    /// Data compressed with gzip, such as a `.tar.gz`.
    Gzip,
    /// The `._` file in which macOS keeps another file's metadata.
    AppleDouble,
    /// Any other text.
    Text,
    /// Anything else.
    Unknown,
}

impl fmt::Display for Lookalike {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Lookalike::Empty => "empty",
            Lookalike::JavaSource => "Java source; compile it first",
            Lookalike::Dex => "an Android dex file",
            Lookalike::MachO => "a Mach-O binary for macOS",
            Lookalike::LfsPointer => "a Git LFS pointer; run `git lfs pull`",
            Lookalike::Html => "an HTML page, probably from a failed download",
            Lookalike::TextModeDamage => "a class damaged by a text-mode copy; copy it again as binary",
            Lookalike::Archive => "an archive",
            Lookalike::Gzip => "gzip data; unpack it first",
            Lookalike::AppleDouble => "macOS metadata about another file",
            Lookalike::Text => "text",
            Lookalike::Unknown => "in no known format",
        })
    }
}

/// What `bytes` look like, or `None` if they start like a class file. A class that is cut short or corrupt
/// gives `None` too, since the parser can say more about it.
///
/// ```
/// use classnom::classpath::{Lookalike, lookalike};
///
/// assert_eq!(lookalike(b"dex\n035\0"), Some(Lookalike::Dex));
/// assert_eq!(lookalike(b"\xCA\xFE\xBA\xBE\0\0\0\x41"), None);
/// ```
pub fn lookalike(bytes: &[u8]) -> Option<Lookalike> {
    if starts_like_class(bytes) {
        return has_converted_line_ends(bytes).then_some(Lookalike::TextModeDamage);
    }
    Some(match bytes {
        [] => Lookalike::Empty,
        [0xCA, 0xFE, 0xBA, 0xBE | 0xBF, ..] | [0xCE | 0xCF, 0xFA, 0xED, 0xFE, ..] => Lookalike::MachO,
        [b'd', b'e', b'x', b'\n', b'0', ..] | [b'c', b'd', b'e', b'x', b'0', ..] => Lookalike::Dex,
        [0x1F, 0x8B, ..] => Lookalike::Gzip,
        [0, 5, 0x16, 7, ..] => Lookalike::AppleDouble,
        _ if starts_like_archive(bytes) => Lookalike::Archive,
        _ if has_converted_magic(bytes) => Lookalike::TextModeDamage,
        _ => kind_of_text(&bytes[..bytes.len().min(SAMPLE)]).unwrap_or(Lookalike::Unknown),
    })
}

/// Whether the magic number went through a character encoding.
fn has_converted_magic(bytes: &[u8]) -> bool {
    const CONVERTED: [&[u8]; 4] =
        ["\u{FFFD}\u{FFFD}".as_bytes(), "Êþº¾".as_bytes(), b"????", /* without high bits: */ b"J~:>"];
    // The version that follows holds a zero byte, which real text does not.
    CONVERTED.iter().any(|magic| bytes.starts_with(magic)) && bytes.iter().take(16).any(|&byte| byte == 0)
}

/// Whether every LF follows a CR, and the constant pool makes sense only without those.
fn has_converted_line_ends(class: &[u8]) -> bool {
    // Every class comes this way, and its first LF nearly always settles it. `skip_until` finds that fast.
    let mut rest = class;
    let first_line = &class[..rest.skip_until(b'\n').unwrap_or(0)];
    let is_bare = |pair: &[u8]| pair[1] == b'\n' && pair[0] != b'\r';
    if !first_line.ends_with(b"\r\n") || class.windows(2).any(is_bare) || pool::skip(class).is_some() {
        return false;
    }
    let is_kept = |at: &usize| !class[*at..].starts_with(b"\r\n");
    let restored: Vec<u8> = (0..class.len()).filter(is_kept).map(|at| class[at]).collect();
    pool::skip(&restored).is_some()
}

fn kind_of_text(sample: &[u8]) -> Option<Lookalike> {
    if sample.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()) {
        return None;
    }
    let text = String::from_utf8_lossy(sample);
    let text = text.trim_start_matches('\u{FEFF}').trim_start();
    let has_html_tag = || {
        let text = text.to_ascii_lowercase();
        ["<!doctype html", "<html", "<head", "<body"].iter().any(|tag| text.contains(tag))
    };
    Some(if text.starts_with("version https://git-lfs.") {
        Lookalike::LfsPointer
    } else if text.starts_with('<') && has_html_tag() {
        Lookalike::Html
    } else if text.lines().any(is_java_line) {
        Lookalike::JavaSource
    } else if sample.utf8_chunks().next()?.valid().len() * 2 >= sample.len() {
        Lookalike::Text
    } else {
        Lookalike::Unknown
    })
}

fn is_java_line(line: &str) -> bool {
    const MODIFIERS: [&str; 6] = ["public", "final", "abstract", "sealed", "strictfp", "open"];
    let mut words = line.split_whitespace().skip_while(|word| MODIFIERS.contains(word));
    match words.next() {
        Some("package" | "import") => line.contains(';'),
        Some("class" | "interface" | "@interface" | "enum" | "record" | "module") => {
            line.contains('{') || line.trim_start().starts_with("public ")
        }
        Some("void") => line.contains("main("),
        _ => false,
    }
}
