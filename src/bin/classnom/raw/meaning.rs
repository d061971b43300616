//! What the number in an item stands for: flags, tags, kinds and branches.

use classnom::format::{
    ClassFlags, ConstantKind, FieldFlags, InnerClassFlags, MethodFlags, ModuleFlags, Opcode, PackageFlags,
    ParameterFlags, ReferenceKind, RequiresFlags, TargetType, Version,
};
use classnom::grammar::BaseType;

use super::layout::{Node, signed, unsigned};

const VERIFICATION_TYPES: [&str; 9] =
    ["Top", "Integer", "Float", "Double", "Long", "Null", "UninitializedThis", "Object", "Uninitialized"];
const PATH_KINDS: [&str; 4] = ["array element", "inner class", "wildcard bound", "type argument"];

/// The value of an item without parts, where a plain unsigned number would say less.
pub fn meaning(node: Node<'_>, version: Version) -> Option<String> {
    if !matches!(node.bytes.len(), 1 | 2 | 4) {
        return None;
    }
    let number = unsigned(node.bytes);
    let byte = number as u8;
    let named = |name: &str| format!("{number} ({name})");
    match (node.item.name, node.ancestor_name(1)) {
        ("magic", _) => Some(format!("{number:#010x}")),
        (name, _) if name.ends_with("_flags") => {
            let names = flag_names(node, number as u16, version).filter(|_| number != 0);
            Some(names.map_or_else(|| format!("{number:#06x}"), |names| format!("{number:#06x} ({names})")))
        }
        ("tag", "cp_info") => Some(named(&ConstantKind::from_tag(byte)?.to_string())),
        ("tag", "verification_type_info" | "stack") => {
            VERIFICATION_TYPES.get(usize::from(byte)).map(|it| named(it))
        }
        ("tag", _) => element_kind(byte).map(|kind| format!("'{}' ({kind})", char::from(byte))),
        ("reference_kind", _) => ReferenceKind(byte).name().map(named),
        ("target_type", _) => TargetType::from_byte(byte).map(|target| format!("{byte:#04x} ({target})")),
        ("type_path_kind", _) => PATH_KINDS.get(usize::from(byte)).map(|it| named(it)),
        ("frame_type", _) => frame_kind(byte).map(named),
        ("opcode" | "wide", _) => Opcode::from_byte(byte).map(|opcode| format!("{byte:#04x} ({opcode})")),
        ("byte" | "const" | "low" | "high" | "key", _) | ("value", "sipush") => {
            Some(signed(node.bytes).to_string())
        }
        _ => branch(node).map(|branch| format!("{:+} (to {})", signed(node.bytes), branch.target)),
    }
}

pub struct Branch {
    /// Where the method's code starts in the file.
    pub code_offset: usize,
    /// An offset within that code, if the branch is sound.
    pub target: i64,
}

/// Where the item leads, if it is the distance of a branch or of a switch's case.
pub fn branch(node: Node<'_>) -> Option<Branch> {
    let levels = match (node.name(), node.ancestor_name(1)) {
        ("branch" | "default" | "jump_offset", _) => 1,
        ("offset", "match_offset") => 2,
        _ => return None,
    };
    let (instruction, code) = (node.ancestor(levels)?, node.ancestor(levels + 1)?);
    let start = instruction.offset.checked_sub(code.offset)? as i64;
    Some(Branch { code_offset: code.offset, target: start + i64::from(signed(node.bytes)) })
}

fn flag_names(node: Node<'_>, bits: u16, version: Version) -> Option<String> {
    Some(match (node.item.name, node.ancestor_name(1)) {
        ("access_flags", "") => ClassFlags(bits).display_in(version).to_string(),
        ("access_flags", "field_info") => FieldFlags(bits).display_in(version).to_string(),
        ("access_flags", "method_info") => MethodFlags(bits).to_string(),
        ("access_flags", "method_parameter") => ParameterFlags(bits).to_string(),
        ("inner_class_access_flags", _) => InnerClassFlags(bits).display_in(version).to_string(),
        ("module_flags", _) => ModuleFlags(bits).to_string(),
        ("requires_flags", _) => RequiresFlags(bits).to_string(),
        ("exports_flags" | "opens_flags", _) => PackageFlags(bits).to_string(),
        _ => return None,
    })
}

/// Table 4.7.16.1-A.
fn element_kind(tag: u8) -> Option<&'static str> {
    match tag {
        b's' => Some("String"),
        b'e' => Some("enum"),
        b'c' => Some("class"),
        b'@' => Some("annotation"),
        b'[' => Some("array"),
        _ => BaseType::from_descriptor(tag.into()).map(BaseType::keyword),
    }
}

/// JVMS 4.7.4.
pub fn frame_kind(frame_type: u8) -> Option<&'static str> {
    Some(match frame_type {
        0..=63 => "same_frame",
        64..=127 => "same_locals_1_stack_item_frame",
        128..=245 => return None,
        246 => "early_larval_frame",
        247 => "same_locals_1_stack_item_frame_extended",
        248..=250 => "chop_frame",
        251 => "same_frame_extended",
        252..=254 => "append_frame",
        255 => "full_frame",
    })
}
