//! What the page says about an item beyond its value: declarations, annotated types and frames.

use std::collections::HashMap;
use std::fmt::Display;

use classnom::ClassFile;
use classnom::format::{PathStep, TargetInfo, TargetType};
use classnom::hierarchy::Hierarchy;
use classnom::resolve::{ClassDeclaration, Method, MethodDeclaration, Type, TypeAnnotation, TypeParameter};
use classnom::verify::{Frames, Verifier};

use super::summary::clipped;
use crate::frames::{locals_text, stack_text};
use crate::raw::layout::Node;

/// The bytes of text that all frames together may take.
const ROOM_FOR_FRAMES: usize = if cfg!(classnom_small_limits) { 192 << 10 } else { 48 << 20 };

/// A note is lines of a term, a tab and a text. Neither has a tab or a line break, since names are escaped.
pub struct Notes<'n> {
    class: &'n ClassDeclaration,
    /// Each entry with the whole type that it stands in, by its offset in the file.
    type_annotations: HashMap<usize, (&'n TypeAnnotation, Option<&'n dyn Display>)>,
    fields_seen: usize,
    methods: Vec<Method<'n>>,
    methods_seen: usize,
    verifier: Verifier<'n>,
    /// Those of the method at hand.
    frames: Frames,
    room_for_frames: usize,
}

impl<'n> Notes<'n> {
    pub fn new(file: &'n ClassFile<'n>, class: &'n ClassDeclaration, hierarchy: &'n Hierarchy<'n>) -> Self {
        let mut type_annotations = HashMap::new();
        let mut add = |entry: &'n TypeAnnotation, ty: Option<&'n dyn Display>| {
            type_annotations.insert(entry.offset, (entry, ty));
        };
        class.type_annotations.iter().for_each(|entry| add(entry, class_type(class, entry)));
        let components = class.record_components.iter().flatten().map(|it| (&it.type_annotations, &it.ty));
        for (entries, ty) in class.fields.iter().map(|it| (&it.type_annotations, &it.ty)).chain(components) {
            entries.iter().for_each(|entry| add(entry, Some(ty)));
        }
        for method in &class.methods {
            method.type_annotations.iter().for_each(|entry| add(entry, method_type(method, entry)));
            method.code_type_annotations.iter().for_each(|entry| add(entry, None));
            for place in &method.code_types {
                let entries =
                    place.entries.iter().filter_map(|&entry| method.code_type_annotations.get(entry));
                entries.for_each(|entry| add(entry, place.ty.as_ref().map(shown)));
            }
        }
        Self {
            class,
            type_annotations,
            fields_seen: 0,
            methods: file.methods().collect(),
            methods_seen: 0,
            verifier: Verifier::new(file, hierarchy),
            frames: Frames::default(),
            room_for_frames: ROOM_FOR_FRAMES,
        }
    }

    /// The note on a structure, if it has one. The items must come in file order.
    pub fn on(&mut self, node: Node<'_>) -> Option<String> {
        let declaration: &dyn Display = match node.item.name {
            "field_info" => {
                self.fields_seen += 1;
                self.class.fields.get(self.fields_seen - 1)?
            }
            "method_info" => {
                let method = self.methods.get(self.methods_seen);
                self.frames = method.map(|method| self.verifier.frames(method)).unwrap_or_default();
                self.methods_seen += 1;
                self.class.methods.get(self.methods_seen - 1)?
            }
            "type_annotation" => return self.on_type_annotation(node.item.offset),
            _ => return self.on_instruction(node.offset_in_code()?),
        };
        Some(format!("Declaration\t{}", clipped(declaration)))
    }

    /// An annotation and its target, for the tree.
    pub fn type_annotation_summary(&self, offset: usize) -> Option<String> {
        let (entry, _) = self.type_annotations.get(&offset)?;
        Some(format!("{} on {}", clipped(&entry.annotation), entry.target_type))
    }

    fn on_instruction(&mut self, offset: usize) -> Option<String> {
        let frame = self.frames.before(offset as u32)?;
        if self.room_for_frames == 0 {
            return Some("Frame\tleft out of so large a page; show --frames has it".to_owned());
        }
        let or_none = |text: String| if text.is_empty() { "none".to_owned() } else { text };
        let (stack, locals) = (or_none(stack_text(frame, false)), or_none(locals_text(frame, false)));
        self.room_for_frames = self.room_for_frames.saturating_sub(stack.len() + locals.len());
        Some(format!("Stack\t{stack}\nLocals\t{locals}"))
    }

    fn on_type_annotation(&self, offset: usize) -> Option<String> {
        let &(entry, ty) = self.type_annotations.get(&offset)?;
        let steps: Vec<String> = entry.path.iter().map(|&step| step_text(step)).collect();
        let path = if steps.is_empty() { "the type itself".to_owned() } else { clipped(steps.join(" › ")) };
        Some(match (entry.unplaced, ty) {
            (Some(reason), _) => format!("Path\t{path}\nUnplaced\t{reason}"),
            (None, Some(ty)) => format!("Path\t{path}\nType\t{}", clipped(ty)),
            (None, None) => format!("Path\t{path}"),
        })
    }
}

fn step_text(step: PathStep) -> String {
    match step.type_path_kind {
        0 => "array element".to_owned(),
        1 => "inner class".to_owned(),
        2 => "wildcard bound".to_owned(),
        3 => format!("type argument {}", step.type_argument_index),
        kind => format!("step of kind {kind}"),
    }
}

fn shown(ty: &Type) -> &dyn Display {
    ty
}

fn type_parameter<'t>(parameters: &'t [TypeParameter], entry: &TypeAnnotation) -> Option<&'t dyn Display> {
    match entry.target_info {
        TargetInfo::TypeParameter(index)
        | TargetInfo::TypeParameterBound { type_parameter_index: index, .. } => {
            Some(parameters.get(usize::from(index))?)
        }
        _ => None,
    }
}

fn class_type<'c>(class: &'c ClassDeclaration, entry: &TypeAnnotation) -> Option<&'c dyn Display> {
    match entry.target_info {
        TargetInfo::Supertype(u16::MAX) => class.extends.as_ref().map(shown),
        TargetInfo::Supertype(index) => class.implements.get(usize::from(index)).map(shown),
        _ => type_parameter(&class.type_parameters, entry),
    }
}

fn method_type<'m>(method: &'m MethodDeclaration, entry: &TypeAnnotation) -> Option<&'m dyn Display> {
    match entry.target_info {
        TargetInfo::Empty if entry.target_type == TargetType::Receiver => {
            method.receiver_type.as_ref().map(shown)
        }
        TargetInfo::Empty => Some(&method.return_type),
        TargetInfo::FormalParameter(index) => Some(&method.declared_parameters().nth(usize::from(index))?.ty),
        TargetInfo::Throws(index) => method.throws.get(usize::from(index)).map(shown),
        _ => type_parameter(&method.type_parameters, entry),
    }
}
