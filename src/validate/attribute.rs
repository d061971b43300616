//! Attribute tables (JVMS 4.7): place, version, number and length, and how much of it HotSpot minds.

use super::Rule;
use super::checker::{Checker, JAVA_5, JAVA_6};
use crate::format::{
    Attribute, AttributeInfo, AttributeKind as Kind, ConstantKind, Location, Table, parse_body_in,
};

/// The bytes of `attribute_name_index` and `attribute_length`.
pub(super) const HEADER: usize = 6;

/// The predefined attributes that a table has.
#[derive(Clone, Copy, Default)]
pub(super) struct Kinds(u64);

impl Kinds {
    fn add(&mut self, kind: Kind) {
        self.0 |= 1 << kind as u32;
    }

    pub fn has(self, kind: Kind) -> bool {
        self.0 >> kind as u32 & 1 != 0
    }
}

/// What the JVM does with an attribute as it loads a class.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Attention {
    Skips,
    /// It refuses a second one, but leaves the body to reflection.
    Counts,
    Reads,
}

pub(super) fn noun(location: Location) -> &'static str {
    match location {
        Location::Class => "a class",
        Location::Field => "a field",
        Location::Method => "a method",
        Location::Code => "a Code attribute",
        Location::RecordComponent => "a record component",
    }
}

pub(super) fn nouns(locations: &[Location]) -> String {
    locations.iter().map(|&location| noun(location)).collect::<Vec<_>>().join(" or ")
}

impl<'a> Checker<'a> {
    /// Checks a table, and gives `check_body` the attributes that count there, with the offset of the body.
    ///
    /// No table may hold the attribute that holds it, so the recursion through `check_body` is one level deep.
    pub fn check_attributes(
        &mut self,
        table: &Table<'a, AttributeInfo<'a>>,
        location: Location,
        check_body: impl FnMut(&mut Self, usize, Attribute<'a>),
    ) -> Kinds {
        self.check_attributes_with(|_, _, _| false, None, table, location, check_body)
    }

    /// The same, where the JVM is to ignore one kind, and where `shortcut` may take over a body that it does not
    /// skip. A shortcut may report errors only in a body that the JVM reads.
    pub fn check_attributes_with(
        &mut self,
        shortcut: impl Fn(&mut Self, Kind, &'a [u8]) -> bool,
        ignored: Option<Kind>,
        table: &Table<'a, AttributeInfo<'a>>,
        location: Location,
        mut check_body: impl FnMut(&mut Self, usize, Attribute<'a>),
    ) -> Kinds {
        let mut seen = Kinds::default();
        for (at, info) in self.rows(table) {
            let Some(kind) = self.texts.attribute_kind(info.attribute_name_index) else {
                self.index(at, "attribute_name_index", info.attribute_name_index, ConstantKind::Utf8);
                continue;
            };
            let Some(attention) = self.attention_here(at, kind, location, ignored) else { continue };
            let is_first = !seen.has(kind);
            if !is_first && !kind.is_repeatable() {
                let message = format_args!("there is more than one {kind}; {} may have one", noun(location));
                self.error_if(attention >= Attention::Counts, Rule::DuplicateAttribute, at, message);
            }
            seen.add(kind);
            // The row's own `Cow` would not let the body outlive it.
            let body = &self.class.source()[at + HEADER..][..info.info.len()];
            if attention != Attention::Skips && !self.is_plain() && shortcut(self, kind, body) {
                continue;
            }
            // HotSpot reads no further in a StackMapTable that has no length or no frames.
            let is_frameless = kind == Kind::StackMapTable && matches!(body, [] | [0, 0, ..]);
            self.enforced_if(attention == Attention::Reads && !is_frameless, |this| {
                if let Some(attribute) = this.decode(kind, body, is_first) {
                    this.check_annotations(&attribute, location);
                    check_body(this, at + HEADER, attribute);
                }
            });
        }
        seen
    }

    /// Checks the place and version of an attribute, and gives nothing if it does not count there.
    #[inline(always)]
    fn attention_here(
        &mut self,
        at: usize,
        kind: Kind,
        location: Location,
        ignored: Option<Kind>,
    ) -> Option<Attention> {
        let is_ordinary = ignored != Some(kind) && !self.is_plain();
        if is_ordinary && self.known_to_be_read[location as usize].has(kind) {
            return Some(Attention::Reads);
        } else if is_ordinary && self.known_to_be_counted[location as usize].has(kind) {
            return Some(Attention::Counts);
        }
        self.judge_attention(at, kind, location, ignored)
    }

    #[inline(never)]
    fn judge_attention(
        &mut self,
        at: usize,
        kind: Kind,
        location: Location,
        ignored: Option<Kind>,
    ) -> Option<Attention> {
        if !self.check_place(at, kind, location) {
            return None;
        }
        let attention = if ignored == Some(kind) { Attention::Skips } else { self.attention(kind, location) };
        let (since, version) = (kind.since(), self.class.version);
        if !kind.is_defined_in(version) {
            let message = format_args!("{kind} needs version {since}; the class has {version}");
            self.warning(Rule::AttributeVersion, at, message);
            return Some(attention).filter(|&attention| attention != Attention::Skips);
        } else if attention == Attention::Reads {
            self.known_to_be_read[location as usize].add(kind);
        } else if attention == Attention::Counts && !self.is_module {
            self.known_to_be_counted[location as usize].add(kind);
        }
        Some(attention)
    }

    fn check_place(&mut self, at: usize, kind: Kind, location: Location) -> bool {
        if self.is_module {
            return self.check_module_attribute(at, kind);
        }
        let place = match kind {
            Kind::Module | Kind::ModulePackages | Kind::ModuleMainClass => "a module",
            _ if kind.locations().contains(&location) => return true,
            _ => &nouns(kind.locations()),
        };
        self.warning(
            Rule::AttributePlace,
            at,
            format_args!("{kind} stands on {}; it belongs on {place}", noun(location)),
        );
        false
    }

    /// For an attribute that is in its place.
    fn attention(&self, kind: Kind, location: Location) -> Attention {
        match kind {
            Kind::Module | Kind::ModulePackages | Kind::ModuleMainClass => Attention::Reads,
            Kind::SourceFile if self.is_module => Attention::Counts,
            // HotSpot looks for these two in every version.
            Kind::SourceDebugExtension => Attention::Counts,
            Kind::MethodParameters => Attention::Reads,
            _ if self.is_module => Attention::Skips,
            Kind::RuntimeVisibleTypeAnnotations | Kind::RuntimeInvisibleTypeAnnotations => {
                if self.major >= JAVA_5 && location != Location::Code {
                    Attention::Counts
                } else {
                    Attention::Skips
                }
            }
            _ if !kind.is_defined_in(self.class.version) => Attention::Skips,
            // Whether HotSpot gets as far as a broken frame, or turns to inference first, is for `verify`.
            Kind::StackMapTable if self.major == JAVA_6 => Attention::Counts,
            Kind::RuntimeVisibleAnnotations
            | Kind::RuntimeInvisibleAnnotations
            | Kind::RuntimeVisibleParameterAnnotations
            | Kind::RuntimeInvisibleParameterAnnotations
            | Kind::AnnotationDefault => Attention::Counts,

            _ => Attention::Reads,
        }
    }

    /// Gives the attribute even if its length is wrong, since its contents may hold errors too.
    fn decode(&mut self, kind: Kind, body: &'a [u8], is_first: bool) -> Option<Attribute<'a>> {
        let (at, length) = (self.offset(body), body.len());
        // Before version 49, HotSpot goes by the count of InnerClasses, even past its length.
        // It never reads a second one, which could otherwise cover the same bytes again and again.
        let minds_length = kind != Kind::InnerClasses || self.major >= JAVA_5 || !is_first;
        let input = if minds_length { body } else { &self.class.source()[at..] };
        match parse_body_in(self.class.version, kind, input) {
            Ok((rest, attribute)) => {
                let needed = input.len() - rest.len();
                if needed != length {
                    let message =
                        format_args!("the length of {kind} is {length}; its contents take {needed}");
                    self.error_if(minds_length, Rule::AttributeBody, at + needed.min(length), message);
                }
                Some(attribute)
            }
            Err(nom::Err::Error(error) | nom::Err::Failure(error)) => {
                let error = error.locate_in(self.class.source(), "attribute_info");
                let (cause, structure) = (error.kind(), error.structure());
                let message =
                    format_args!("{kind}, of length {length}, does not decode: {cause} (in {structure})");
                self.error(Rule::AttributeBody, error.offset(), message);
                None
            }
            // The parsers take their input to be complete.
            Err(nom::Err::Incomplete(_)) => None,
        }
    }
}
