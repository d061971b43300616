//! A jar's manifest, read as `java.util.jar.Manifest` reads it (JAR File Specification, "JAR Manifest").

/// A line and the first byte of its end must fit the JVM's buffer.
const LONGEST_LINE: usize = 511;
const LONGEST_NAME: usize = 70;
const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
const HAS_MARK: &str = "starts with a byte-order mark; save it as UTF-8 without one";

/// What the JVM takes from a manifest.
#[derive(Default)]
pub(super) struct Manifest {
    pub is_multi_release: bool,
    /// The value of `Class-Path`.
    pub class_path: Option<String>,
    pub flaw: Option<Flaw>,
}

pub(super) struct Flaw {
    pub offset: usize,
    pub message: String,
    /// Whether the JVM refuses the manifest. Otherwise it loses a part.
    pub is_fatal: bool,
}

/// A header, with its continuation lines joined.
pub(super) struct Header<'a> {
    pub name: &'a [u8],
    pub value: Vec<u8>,
}

pub(super) struct Section<'a> {
    /// Empty for the main section.
    pub name: Vec<u8>,
    pub headers: Vec<Header<'a>>,
    /// Its lines and the blank ones after them, which is what a signature covers. The main section has only
    /// the first blank one.
    pub text: &'a [u8],
}

/// Gives the headers of one section after another.
struct Parser<'a> {
    text: &'a [u8],
    offset: usize,
    /// Where the last line that was looked at starts.
    line_start: usize,
    /// Where a last header starts that has no line end, and is dropped.
    dropped: Option<usize>,
}

impl Manifest {
    pub fn parse(text: &[u8]) -> Self {
        let (mut manifest, mut parser) = (Manifest::default(), Parser::new(text));
        // The JVM looks for these very bytes before it parses anything.
        let has = |bytes: &[u8]| text.windows(bytes.len()).any(|window| window.eq_ignore_ascii_case(bytes));
        let (mut is_flagged, mut class_path) = (false, None);
        let main = parser.read_section(|Header { name, value }| {
            if name.eq_ignore_ascii_case(b"Multi-Release") {
                is_flagged = value.eq_ignore_ascii_case(b"true");
            } else if name.eq_ignore_ascii_case(b"Class-Path") {
                class_path = Some(String::from_utf8_lossy(&value).into_owned());
            }
        });
        manifest.is_multi_release = main.is_ok() && is_flagged && has(b"Multi-Release: true");
        let whole = main.and_then(|()| {
            while parser.next_section_name()?.is_some() {
                parser.read_section(drop)?;
            }
            Ok(())
        });
        manifest.class_path = class_path.filter(|_| whole.is_ok());
        manifest.flaw = match whole {
            Err(cause) => Some(parser.flaw(parser.line_start, cause, true)),
            Ok(()) => {
                parser.dropped.map(|at| parser.flaw(at, "has no line end, so the JVM ignores it", false))
            }
        };
        manifest
    }
}

/// The sections of a manifest or a signature file, the main one first, unless the JVM refuses it.
pub(super) fn sections(text: &[u8]) -> Option<Vec<Section<'_>>> {
    let (mut parser, mut sections) = (Parser::new(text), Vec::new());
    let (mut next, mut start) = (Some(Vec::new()), 0);
    while let Some(name) = next {
        let mut headers = Vec::new();
        parser.read_section(|header| headers.push(header)).ok()?;
        let after_blanks =
            parser.offset + text[parser.offset..].iter().take_while(|it| b"\r\n".contains(it)).count();
        let end = if sections.is_empty() { parser.offset } else { after_blanks };
        sections.push(Section { name, headers, text: &text[start..end] });
        (next, start) = (parser.next_section_name().ok()?, after_blanks);
    }
    Some(sections)
}

impl<'a> Parser<'a> {
    fn new(text: &'a [u8]) -> Self {
        Parser { text, offset: 0, line_start: 0, dropped: None }
    }

    /// Reads headers up to and including a blank line.
    fn read_section(&mut self, mut take: impl FnMut(Header<'a>)) -> Result<(), &'static str> {
        while let Some(line) = self.next_line()?.filter(|line| !line.is_empty()) {
            let colon = line.iter().position(|&byte| byte == b':');
            let parts = colon.and_then(|at| Some((&line[..at], line[at..].strip_prefix(b": ")?)));
            let start = self.line_start;
            let is_name_byte = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
            let (name, value) = match parts {
                _ if line.starts_with(b" ") => return Err("continues no header"),
                None if start == 0 && self.has_byte_order_mark() => return Err(HAS_MARK),
                None => return Err("is not of the form \"Name: value\""),
                Some(parts) => parts,
            };
            let Some(value) = self.with_continuations(value)? else { break };
            if !(1..=LONGEST_NAME).contains(&name.len()) || !name.iter().all(is_name_byte) {
                self.line_start = start;
                let cause = "has a name other than 1 to 70 letters, digits, hyphens and underscores";
                return Err(if start == 0 && self.has_byte_order_mark() { HAS_MARK } else { cause });
            }
            take(Header { name, value });
        }
        Ok(())
    }

    /// Steps over blank lines and the `Name` header of the next section.
    fn next_section_name(&mut self) -> Result<Option<Vec<u8>>, &'static str> {
        while let Some(line) = self.next_line()? {
            match line.split_at_checked(6) {
                Some((key, name)) if key.eq_ignore_ascii_case(b"Name: ") => {
                    return self.with_continuations(name);
                }
                _ if line.is_empty() => {}
                _ => return Err("follows a blank line, and is no \"Name\" header"),
            }
        }
        Ok(None)
    }

    /// `None` if the text ends within a continuation line, which loses the whole header.
    fn with_continuations(&mut self, first: &[u8]) -> Result<Option<Vec<u8>>, &'static str> {
        let mut value = first.to_vec();
        while self.text.get(self.offset) == Some(&b' ') {
            let Some(line) = self.next_line()? else { return Ok(None) };
            value.extend_from_slice(&line[1..]);
        }
        Ok(Some(value))
    }

    /// The next line that has an end, without it.
    fn next_line(&mut self) -> Result<Option<&'a [u8]>, &'static str> {
        self.line_start = self.offset;
        let rest = &self.text[self.offset..];
        let end = memchr::memchr2(b'\n', b'\r', rest);
        if end.unwrap_or(rest.len()) > LONGEST_LINE {
            return Err("is longer than 511 bytes");
        }
        let Some(end) = end else {
            if rest.iter().any(u8::is_ascii_graphic) {
                self.dropped = Some(self.offset);
            }
            self.offset = self.text.len();
            return Ok(None);
        };
        // The LF after the longest line's CR no longer fits, and counts as a blank line.
        self.offset += end + if rest[end..].starts_with(b"\r\n") && end < LONGEST_LINE { 2 } else { 1 };
        Ok(Some(&rest[..end]))
    }

    fn has_byte_order_mark(&self) -> bool {
        BYTE_ORDER_MARKS.iter().any(|mark| self.text.starts_with(mark))
    }

    fn flaw(&self, offset: usize, cause: &str, is_fatal: bool) -> Flaw {
        let is_line_end = |&at: &usize| {
            self.text[at] == b'\n' || self.text[at] == b'\r' && self.text.get(at + 1) != Some(&b'\n')
        };
        let line = 1 + (0..offset).filter(is_line_end).count();
        Flaw { offset, message: format!("line {line} of the manifest {cause}"), is_fatal }
    }
}
