//! The class as the page's script reads it (`assets/model.js`).

use std::collections::HashMap;
use std::convert::Infallible;

use classnom::format::{ConstantIndex, Operands, Version};
use classnom::hierarchy::Hierarchy;
use classnom::limits::MAX_OUTLINE_ITEMS;
use classnom::resolve::escape;
use classnom::validate::Finding;
use classnom::verify::Verification;
use serde::{Serialize, Serializer};

use super::notes::Notes;
use super::part::{LEGENDS, Legend, Part};
use super::summary::{clipped, decoded, summary};
use crate::classes::resolve_options;
use crate::findings::reason_and_frame;
use crate::judge::Missing;
use crate::raw::layout::{Layout, Node, unsigned};
use crate::raw::meaning::branch;

#[derive(Serialize)]
pub struct Data {
    title: String,
    facts: Vec<String>,
    /// In Base64.
    bytes: String,
    parts: &'static [Legend],
    strings: Strings,
    items: Columns,
    findings: Vec<Finding>,
    /// What the verdict is worth.
    remark: String,
}

/// One number in each column for each item, since a million objects would take a browser seconds to build.
#[derive(Default, Serialize)]
struct Columns {
    /// This and `text` and `notes` are positions in the strings.
    name: Vec<u32>,
    text: Vec<u32>,
    notes: Vec<u32>,
    /// How far behind the previous item it starts.
    step: Vec<u32>,
    length: Vec<u32>,
    depth: Vec<u16>,
    part: Vec<u8>,
    /// The constant that it is or refers to, or 0.
    constant: Vec<u16>,
    /// The byte that it leads to, or 0.
    link: Vec<u32>,
}

impl Data {
    pub fn new(source: &str, layout: &Layout<'_>, verdict: &Verification, hierarchy: &Hierarchy<'_>) -> Self {
        let declaration = layout.class.declaration_with(&resolve_options(false, Some(hierarchy)));
        let mut missing = Missing::default();
        missing.add(&verdict.assumptions);
        let mut builder = Builder::new(layout, Notes::new(layout.class, &declaration, hierarchy));
        let Ok(()) = layout.try_for_each(|node| {
            builder.add(node);
            Ok::<_, Infallible>(())
        });
        let mut facts = vec![version_text(layout.class.version), escape(source).to_string()];
        if layout.items.len() >= MAX_OUTLINE_ITEMS {
            facts.insert(0, format!("only the first {MAX_OUTLINE_ITEMS} items are listed"));
        }
        Data {
            title: clipped(escape(if layout.class.name().is_ok() { &declaration.name } else { source })),
            facts,
            bytes: base64(layout.bytes),
            parts: &LEGENDS,
            strings: builder.strings,
            items: builder.columns,
            findings: verdict.findings.iter().map(without_frame).collect(),
            remark: missing.advice().unwrap_or_default(),
        }
    }
}

struct Builder<'b> {
    layout: &'b Layout<'b>,
    notes: Notes<'b>,
    strings: Strings,
    columns: Columns,
    constant_texts: HashMap<ConstantIndex, u32>,
    /// Where each `bootstrap_method` starts.
    bootstraps: Vec<usize>,
    /// The part of each structure around the next item.
    parts: Vec<Part>,
    previous_offset: usize,
}

impl<'b> Builder<'b> {
    fn new(layout: &'b Layout<'b>, notes: Notes<'b>) -> Self {
        let bootstraps =
            layout.items.iter().filter(|it| it.name == "bootstrap_method").map(|it| it.offset).collect();
        Self {
            layout,
            notes,
            strings: Strings::default(),
            columns: Columns::default(),
            constant_texts: HashMap::new(),
            bootstraps,
            parts: Vec::new(),
            previous_offset: 0,
        }
    }

    fn add(&mut self, node: Node<'_>) {
        let item = node.item;
        let is_whole_instruction = item.name == "opcode" && node.ancestor(1).is_some_and(|it| it.length == 1);
        if is_whole_instruction || item.length == 0 {
            return;
        }
        self.parts.truncate(item.depth);
        let part = Part::of(node, self.parts.last().copied(), self.layout);
        self.parts.push(part);
        let (text, link) = (self.text(node), self.link(node).unwrap_or(0));
        let notes = self.notes.on(node).unwrap_or_default();
        let constant = item.constant.or_else(|| decoded(node)?.constant());
        let columns = &mut self.columns;
        columns.name.push(self.strings.position(node.name()));
        columns.text.push(text);
        columns.notes.push(self.strings.position(&notes));
        columns.step.push(item.offset.saturating_sub(self.previous_offset) as u32);
        columns.length.push(item.length as u32);
        columns.depth.push(item.depth as u16);
        columns.part.push(part as u8);
        columns.constant.push(constant.map_or(0, |index| index.0));
        columns.link.push(link as u32);
        self.previous_offset = item.offset;
    }

    fn text(&mut self, node: Node<'_>) -> u32 {
        match node.item.constant {
            Some(index) if index.0 != 0 && node.item.name != "cp_info" => {
                let text = || self.strings.position(&clipped(self.layout.listing.constant(index)));
                *self.constant_texts.entry(index).or_insert_with(text)
            }
            _ if node.item.name == "type_annotation" => self
                .strings
                .position(&self.notes.type_annotation_summary(node.item.offset).unwrap_or_default()),
            _ => self.strings.position(&summary(node, self.layout)),
        }
    }

    /// Where a branch, or the index of a bootstrap method, leads in the file.
    fn link(&self, node: Node<'_>) -> Option<usize> {
        if node.item.name == "bootstrap_method_attr_index" {
            return self.bootstraps.get(unsigned(node.bytes) as usize).copied();
        }
        let (code_offset, target) = match decoded(node).map(|it| (it.offset, it.operands)) {
            Some((offset, Operands::Branch(distance))) => {
                (node.ancestor(1)?.offset, i64::from(offset) + i64::from(distance))
            }
            _ => branch(node).map(|branch| (branch.code_offset, branch.target))?,
        };
        let code = node.around.iter().rfind(|it| it.name == "code")?;
        usize::try_from(target).ok().filter(|&target| target < code.length).map(|target| code_offset + target)
    }
}

/// Each distinct text once. The first is the empty one.
struct Strings(HashMap<String, u32>);

impl Default for Strings {
    fn default() -> Self {
        Self(HashMap::from([(String::new(), 0)]))
    }
}

impl Strings {
    fn position(&mut self, text: &str) -> u32 {
        if let Some(&position) = self.0.get(text) {
            return position;
        }
        let position = self.0.len() as u32;
        self.0.insert(text.to_owned(), position);
        position
    }
}

impl Serialize for Strings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut texts = vec![""; self.0.len()];
        self.0.iter().for_each(|(text, &position)| texts[position as usize] = text);
        texts.serialize(serializer)
    }
}

/// The page shows the frame at the instruction.
fn without_frame(finding: &Finding) -> Finding {
    let mut shortened = finding.clone();
    shortened.message.truncate(reason_and_frame(&finding.message).0.len());
    shortened
}

fn version_text(version: Version) -> String {
    let preview = if version.is_preview() { " preview" } else { "" };
    match version.major {
        major @ 45..=48 => format!("version {version} (Java 1.{})", major - 44),
        major @ 49.. => format!("version {version} (Java {}{preview})", major - 44),
        _ => format!("version {version}"),
    }
}

/// Without padding, which a browser's `atob` does not need.
fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digits = bytes.chunks(3).flat_map(|chunk| {
        let bits = unsigned(chunk) << (8 * (3 - chunk.len()));
        (0..=chunk.len()).map(move |digit| char::from(DIGITS[(bits >> (18 - 6 * digit)) as usize & 63]))
    });
    digits.collect()
}
