//! The parts that a class's size is divided into, each with a colour.

use classnom::format::AttributeKind;
use serde::Serialize;

use crate::raw::layout::{Layout, Node};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Header,
    Pool,
    Fields,
    Methods,
    Code,
    Frames,
    Debug,
    Annotations,
    Attributes,
    Unread,
}

#[derive(Serialize)]
pub struct Legend {
    /// A class in the style sheet.
    id: &'static str,
    name: &'static str,
}

/// In the order of [`Part`].
pub const LEGENDS: [Legend; 10] = [
    Legend { id: "header", name: "Header" },
    Legend { id: "pool", name: "Constant pool" },
    Legend { id: "fields", name: "Fields" },
    Legend { id: "methods", name: "Methods" },
    Legend { id: "code", name: "Code" },
    Legend { id: "frames", name: "Stack maps" },
    Legend { id: "debug", name: "Debug information" },
    Legend { id: "annotations", name: "Annotations" },
    Legend { id: "attributes", name: "Other attributes" },
    Legend { id: "unread", name: "Unread" },
];

impl Part {
    /// `outer` is the part of the structure around the item.
    pub fn of(node: Node<'_>, outer: Option<Part>, layout: &Layout<'_>) -> Part {
        match (node.item.name, outer) {
            ("unread" | "trailing_bytes", _) => Part::Unread,
            ("attribute_info", _) => {
                let name = node.constant_in("attribute_name_index");
                let name = name.and_then(|index| layout.class.constant_pool.utf8(index.0.into()).ok());
                name.and_then(AttributeKind::from_name).map_or(Part::Attributes, Part::of_attribute)
            }
            (_, Some(outer)) => outer,
            ("constant_pool", None) => Part::Pool,
            ("fields", None) => Part::Fields,
            ("methods", None) => Part::Methods,
            ("attributes", None) => Part::Attributes,
            (_, None) => Part::Header,
        }
    }

    fn of_attribute(kind: AttributeKind) -> Part {
        use AttributeKind::*;
        match kind {
            Code => Part::Code,
            StackMapTable => Part::Frames,
            SourceFile
            | SourceDebugExtension
            | LineNumberTable
            | LocalVariableTable
            | LocalVariableTypeTable => Part::Debug,
            _ if kind.name().contains("Annotation") => Part::Annotations,
            _ => Part::Attributes,
        }
    }
}
