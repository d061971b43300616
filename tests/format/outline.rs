//! `ClassFile::outline`.

use classnom::ClassFile;
use classnom::format::{AttributeInfo, ConstantIndex, OutlineItem};

use crate::empty_class;
use crate::support::fixtures;
use crate::support::hex::hex;

/// The items from the class's attribute table on, with offsets that count from there.
fn attribute_outline(name: &str, body: &str) -> Vec<String> {
    let mut class = empty_class();
    class.attributes.push(AttributeInfo::custom(&mut class.constant_pool, name, hex(body)).unwrap());
    let mut items = class.outline().unwrap();
    let items = items.split_off(items.iter().position(|item| item.name == "attributes").unwrap());
    let lines = items.iter().map(|item| {
        let constant = item.constant.map_or(String::new(), |index| format!(" {index}"));
        format!(
            "{}{} {}+{}{constant}",
            " ".repeat(item.depth),
            item.name,
            item.offset - items[0].offset,
            item.length
        )
    });
    lines.collect()
}

#[test]
fn the_top_level_is_the_class_file_structure() {
    let outline = empty_class().outline().unwrap();
    let top = outline.iter().filter(|item| item.depth == 0).map(|item| (item.name, item.offset));
    let expected = [
        ("magic", 0),
        ("minor_version", 4),
        ("major_version", 6),
        ("constant_pool", 8),
        ("access_flags", 39),
        ("this_class", 41),
        ("super_class", 43),
        ("interfaces", 45),
        ("fields", 47),
        ("methods", 49),
        ("attributes", 51),
    ];
    assert_eq!(Vec::from_iter(top), expected);
}

#[test]
fn an_attribute_is_listed_down_to_its_operands() {
    let expected = [
        "attributes 0+23",
        " count 0+2",
        " attribute_info 2+21",
        "  attribute_name_index 2+2 #5",
        "  attribute_length 4+4",
        "  body 8+15",
        "   max_stack 8+2",
        "   max_locals 10+2",
        "   code_length 12+4",
        "   code 16+3",
        "    ldc 16+2",
        "     opcode 16+1",
        "     index 17+1 #2",
        "    areturn 18+1",
        "     opcode 18+1",
        "   exception_table 19+2",
        "    count 19+2",
        "   attributes 21+2",
        "    count 21+2",
    ];
    assert_eq!(attribute_outline("Code", "0001 0000 00000003 1202 b0 0000 0000"), expected);
}

#[test]
fn what_does_not_decode_is_one_item() {
    for name in ["NestHost", "Unknown"] {
        assert_eq!(attribute_outline(name, "0002 00")[5..], ["  info 8+3"]);
    }
    let code = attribute_outline("Code", "0000 0000 00000002 00ff 0000 0000");
    assert_eq!(code[9..11], ["   code 16+2", "   exception_table 18+2"]);
}

#[test]
fn the_items_of_a_structure_fill_it_exactly() {
    for (name, bytes) in fixtures::all() {
        let outline = ClassFile::parse(&bytes).unwrap().outline().unwrap();
        assert_tiles(&outline, bytes.len(), &name);
    }
}

/// The items of each structure fill it exactly, and those at the top fill the file.
pub fn assert_tiles(outline: &[OutlineItem], length: usize, name: &str) {
    // The end of each open structure, the file being the outermost.
    let (mut ends, mut position) = (vec![length], 0);
    for (row, item) in outline.iter().enumerate() {
        assert_eq!((item.offset, item.depth + 1), (position, ends.len()), "{name}: {item:?}");
        ends.push(item.offset + item.length);
        let next_depth = outline.get(row + 1).map_or(0, |next| next.depth + 1);
        if next_depth < ends.len() {
            position += item.length;
            assert!(ends.drain(next_depth..).all(|end| end == position), "{name}: {item:?}");
        }
    }
    assert_eq!(position, length, "{name}");
}

#[test]
fn an_item_names_the_constant_that_it_is_or_holds() {
    for (name, bytes) in fixtures::all() {
        let class = ClassFile::parse(&bytes).unwrap();
        let (entries, others): (Vec<_>, Vec<_>) =
            class.outline().unwrap().into_iter().partition(|item| item.name == "cp_info");
        let in_pool = class
            .constant_pool
            .iter()
            .map(|(index, _)| (Some(index), class.constant_pool.offset(index).unwrap()));
        assert!(entries.iter().map(|item| (item.constant, item.offset)).eq(in_pool), "{name}");
        for item in
            others.iter().filter(|item| item.constant.is_some() || item.name == "attribute_name_index")
        {
            let number =
                bytes[item.offset..][..item.length].iter().fold(0, |high, &low| high << 8 | u16::from(low));
            assert_eq!(item.constant, Some(ConstantIndex(number)), "{name}: {item:?}");
        }
    }
}
