//! The findings that a project has accepted, and the file that keeps them.

use std::collections::BTreeSet;
use std::fmt;
use std::io::{self, Read, Write};
use std::path::Path;
use std::str::FromStr;

use crate::classpath::text::decode_text;
use crate::edit::write_whole_file;
use crate::link::Finding;

const SIGNATURE: &str = "classnom-link-baseline";
const VERSION: u32 = 1;

/// Far above the baseline of any real class path.
const MAX_FILE_SIZE: u64 = 1 << 30;

/// Findings that are known, so that only new ones fail a build. `Display` and `FromStr` give and take the
/// text of its file.
///
/// A finding is known by its rule, its class and method, and its target. Jars, lines and the numbers of
/// lambdas play no part.
///
/// ```
/// use classnom::linkage::Baseline;
///
/// let text = "classnom-link-baseline 1\nmissing-class app.Log#open()V -> org.slf4j.Logger\n";
/// let baseline: Baseline = text.parse()?;
/// assert_eq!((baseline.len(), baseline.to_string().as_str()), (1, text));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Baseline(BTreeSet<String>);

impl Baseline {
    /// A baseline with no findings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a baseline's file, which an editor may have given CRLF, a byte order mark or UTF-16.
    ///
    /// # Errors
    /// If the file cannot be read, is no baseline, or is of a later format.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        let mut bytes = Vec::new();
        if std::fs::File::open(path)?.take(MAX_FILE_SIZE).read_to_end(&mut bytes)? as u64 == MAX_FILE_SIZE {
            return Err(invalid("it is too large for a baseline".into()));
        }
        decode_text(&bytes).map_err(|line| invalid(format!("line {line} is not in UTF-8 or UTF-16")))?.parse()
    }

    /// Writes the file. It appears whole or not at all, and a failure leaves an earlier one as it was.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> io::Result<()> {
        write_whole_file(path.as_ref(), |file| file.write_all(self.to_string().as_bytes()))
    }

    /// Adds `finding`, and tells whether it is new.
    pub fn insert(&mut self, finding: &Finding) -> bool {
        self.0.insert(line_of(finding))
    }

    /// Whether `finding` is known.
    pub fn contains(&self, finding: &Finding) -> bool {
        self.0.contains(&line_of(finding))
    }

    /// How many findings it has.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no findings.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{SIGNATURE} {VERSION}")?;
        self.0.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl FromStr for Baseline {
    type Err = io::Error;

    fn from_str(text: &str) -> io::Result<Self> {
        let lines = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let lines = lines.split(['\n', '\r']).map(single_spaced).zip(1..);
        let mut lines = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
        let first = lines.next().unwrap_or_default().0;
        match first.strip_prefix(SIGNATURE).and_then(|version| version.trim().parse::<u32>().ok()) {
            Some(VERSION) => {}
            Some(other) => {
                return Err(invalid(format!(
                    "it is of format {other}, and this release reads format {VERSION}"
                )));
            }
            None => {
                return Err(invalid(format!(
                    "it is no baseline: it does not start with `{SIGNATURE} {VERSION}`"
                )));
            }
        }
        let finding = |(line, number): (String, usize)| match line.split_once(" ->") {
            Some(_) => Ok(line),
            None => Err(invalid(format!("line {number} is not of the form `RULE CLASS[#METHOD] -> TARGET`"))),
        };
        lines.map(finding).collect::<io::Result<_>>().map(Self)
    }
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

fn line_of(finding: &Finding) -> String {
    let member = finding.member.as_deref().map(|member| format!("#{}", without_lambda_number(member)));
    let Finding { rule, class, target, .. } = finding;
    single_spaced(&format!("{rule} {class}{} -> {target}", member.unwrap_or_default()))
}

/// Compilers number the lambdas of a class, so adding one renames the others.
fn without_lambda_number(member: &str) -> String {
    let (name, descriptor) = member.split_at(member.find('(').unwrap_or(member.len()));
    let is_lambda = name.contains("lambda$") || name.contains("$lambda") || name.starts_with("$anonfun$");
    let name = if is_lambda {
        name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '$' || c == '-')
    } else {
        name
    };
    format!("{name}{descriptor}")
}

/// Editors trim lines and swap tabs for spaces.
fn single_spaced(line: &str) -> String {
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}
