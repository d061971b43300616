//! Writes class files from a short notation. It checks nothing, so it can write any broken class.
//!
//! The notation is words with spaces between them:
//!
//! | Word | Bytes |
//! |---|---|
//! | `00ff` | These |
//! | `'text` | The index of a `Utf8`; `~` stands for a space |
//! | `class:C`, `string:s`, `type:()V`, `module:m`, `package:p`, `int:1`, `float:1`, `long:1`, `double:1` | The index of that constant |
//! | `nat:name,descriptor`, and `field:`, `method:` or `imethod:` with `class,name,descriptor` | The same |
//! | `#{ ... }` | The index of a new constant with these bytes |
//! | `{ ... }` | These bytes behind their `u4` length |
//! | `Name{ ... }` | An attribute |

use std::collections::HashMap;

use crate::support::hex::hex;

/// A count and the items, in the notation.
pub fn counted(items: &[impl AsRef<str>]) -> String {
    items.iter().fold(format!("{:04x}", items.len()), |text, item| text + " " + item.as_ref())
}

#[derive(Default)]
struct Pool {
    bytes: Vec<u8>,
    slots: u16,
    known: HashMap<String, [u8; 2]>,
}

impl Pool {
    fn add(&mut self, constant: &[u8]) -> [u8; 2] {
        let index = self.slots + 1;
        self.slots += if matches!(constant[0], 5 | 6) { 2 } else { 1 };
        self.bytes.extend(constant);
        index.to_be_bytes()
    }

    fn constant(&mut self, word: &str) -> [u8; 2] {
        if let Some(&index) = self.known.get(word) {
            return index;
        }
        let bytes = match word.strip_prefix('\'') {
            Some(text) => {
                [&[1], &(text.len() as u16).to_be_bytes()[..], text.replace('~', " ").as_bytes()].concat()
            }
            None => self.assemble(&expand(word)),
        };
        let index = self.add(&bytes);
        self.known.insert(word.to_owned(), index);
        index
    }

    fn assemble(&mut self, text: &str) -> Vec<u8> {
        let (mut bytes, mut open) = (Vec::new(), Vec::new());
        for word in text.split_whitespace() {
            if let Some(name) = word.strip_suffix('{') {
                open.push((name, bytes.len()));
            } else if word == "}" {
                let (name, start) = open.pop().unwrap();
                let body = bytes.split_off(start);
                if name == "#" {
                    bytes.extend(self.add(&body));
                    continue;
                }
                if !name.is_empty() {
                    bytes.extend(self.constant(&format!("'{name}")));
                }
                bytes.extend((body.len() as u32).to_be_bytes().into_iter().chain(body));
            } else if word.starts_with('\'') || word.contains(':') {
                bytes.extend(self.constant(word));
            } else {
                bytes.extend(hex(word));
            }
        }
        assert!(open.is_empty(), "unclosed: {text}");
        bytes
    }
}

/// The tag and the items of a constant such as `class:C`.
fn expand(word: &str) -> String {
    let (kind, value) = word.split_once(':').unwrap();
    let (first, rest) = value.split_once(',').unwrap_or_default();
    let number = || value.parse::<u32>().unwrap();
    match kind {
        "int" => format!("03 {:08x}", number()),
        "float" => format!("04 {:08x}", (number() as f32).to_bits()),
        "long" => format!("05 {:016x}", number()),
        "double" => format!("06 {:016x}", f64::from(number()).to_bits()),
        "class" => format!("07 '{value}"),
        "string" => format!("08 '{value}"),
        "field" => format!("09 class:{first} nat:{rest}"),
        "method" => format!("0a class:{first} nat:{rest}"),
        "imethod" => format!("0b class:{first} nat:{rest}"),
        "nat" => format!("0c '{first} '{rest}"),
        "type" => format!("10 '{value}"),
        "module" => format!("13 '{value}"),
        "package" => format!("14 '{value}"),
        _ => panic!("no constant: {word}"),
    }
}

/// A class in the notation.
#[derive(Clone, Debug, Default)]
pub struct Class {
    version: (u16, u16),
    flags: u16,
    this: String,
    superclass: String,
    interfaces: Vec<String>,
    fields: Vec<String>,
    methods: Vec<String>,
    attributes: Vec<String>,
    constants: String,
}

/// `public class T`, of version 61.
pub fn class() -> Class {
    Class::default().version(61).flags(0x0021).this("class:T").extends("class:java/lang/Object")
}

fn member(flags: u16, name: &str, descriptor: &str, attributes: &[&str]) -> String {
    format!("{flags:04x} '{name} '{descriptor} {}", counted(attributes))
}

impl Class {
    pub fn version(self, major: u16) -> Self {
        Self { version: (major, self.version.1), ..self }
    }

    pub fn minor(self, minor: u16) -> Self {
        Self { version: (self.version.0, minor), ..self }
    }

    pub fn flags(self, flags: u16) -> Self {
        Self { flags, ..self }
    }

    pub fn this(self, index: &str) -> Self {
        Self { this: index.into(), ..self }
    }

    pub fn extends(self, index: &str) -> Self {
        Self { superclass: index.into(), ..self }
    }

    /// Constants that nothing uses. They come last in the pool.
    pub fn constant(self, words: &str) -> Self {
        Self { constants: self.constants + " " + words, ..self }
    }

    pub fn implements(mut self, index: &str) -> Self {
        self.interfaces.push(index.into());
        self
    }

    pub fn field(self, flags: u16, name: &str, descriptor: &str, attributes: &[&str]) -> Self {
        self.raw_field(&member(flags, name, descriptor, attributes))
    }

    pub fn raw_field(mut self, field_info: &str) -> Self {
        self.fields.push(field_info.into());
        self
    }

    pub fn method(self, flags: u16, name: &str, descriptor: &str, attributes: &[&str]) -> Self {
        self.raw_method(&member(flags, name, descriptor, attributes))
    }

    pub fn raw_method(mut self, method_info: &str) -> Self {
        self.methods.push(method_info.into());
        self
    }

    pub fn attribute(mut self, attribute: &str) -> Self {
        self.attributes.push(attribute.into());
        self
    }
}

impl From<Class> for Vec<u8> {
    fn from(class: Class) -> Self {
        let Class { version: (major, minor), flags, this, superclass, .. } = &class;
        let tables =
            [&class.interfaces, &class.fields, &class.methods, &class.attributes].map(|rows| counted(rows));
        let mut pool = Pool::default();
        let body = pool.assemble(&format!("{flags:04x} {this} {superclass} {}", tables.join(" ")));
        pool.assemble(&class.constants);
        [hex(&format!("cafebabe{minor:04x}{major:04x}{:04x}", pool.slots + 1)), pool.bytes, body].concat()
    }
}
