//! `show --raw`.

use classnom::format::AttributeInfo;

use crate::run::{assert_has, fine, piped};
use crate::support::fixtures;
use crate::support::shapes::Shape;

#[test]
fn raw_lists_the_pool_and_the_structures_by_offset() {
    // The header is 10 bytes, and the first entry, the text "T", is 4.
    let out = piped("show --raw -", &Shape::new(61).bytes()).out;
    assert_has(
        &out,
        &[
            "      6  major_version 61 (0x003d)\n",
            "     10    #1 = Utf8 \"T\"\n",
            "     14    #2 = Class T\n",
        ],
    );
    assert_has(
        &fine("show --raw sample/Pair.class").out,
        &["record_component_info\n", "type_annotation\n", "aload_0\n"],
    );
}

#[test]
fn flags_tags_and_branches_are_named() {
    assert_has(
        &fine("show --raw sample/Pair.class sample/Instructions.class").out,
        &[
            "access_flags 0x0031 (PUBLIC | FINAL | SUPER)\n",
            "access_flags 0x0012 (PRIVATE | FINAL)\n",
            "(PUBLIC | BRIDGE | SYNTHETIC)\n",
            "tag 's' (String)\n",
            "tag 'I' (int)\n",
            "low -1\n",
            // The `tableswitch` at 1 has two bytes of padding, and six numbers of four bytes.
            " 1: tableswitch\n",
            "jump_offset +27 (to 28)\n",
        ],
    );
}

#[test]
fn a_damaged_file_is_listed_up_to_the_error_and_the_rest_is_unread() {
    let mut bytes = Shape::new(61).bytes();
    bytes[14] = 99;
    let run = piped("show --raw -", &bytes);
    let last_lines: Vec<&str> = run.out.trim_end().lines().skip(6).collect();
    let unread = format!("     14  unread, {} bytes: 63 00 01 ", bytes.len() - 14);
    assert_eq!(
        last_lines[..2],
        ["     10    #1 = Utf8 \"T\"", "     14  error: unknown constant pool tag 99 (in cp_info)"]
    );
    assert!(last_lines[2].starts_with(&unread) && last_lines.len() == 3, "{}", run.out);
    assert_eq!((run.status, run.err.lines().count()), (1, 1));
}

#[test]
fn damage_in_an_attribute_costs_only_the_rest_of_it() {
    let mut shape = Shape::new(61);
    let broken = AttributeInfo::custom(shape.pool(), "NestMembers", &[0, 2, 0, 2, 0][..]).unwrap();
    shape.0.attributes.push(broken);
    let signature = shape.signature("Ljava/lang/Object;");
    shape.add(signature);
    let out = piped("show --raw -", &shape.bytes()).out;
    let order = ["index #2  // T", "error: the data ends", "unread, 1 byte: 00", "signature_index"];
    assert!(order.map(|part| out.find(part).unwrap_or_else(|| panic!("{part}: {out}"))).is_sorted());
}

#[test]
fn a_file_that_is_cut_anywhere_gives_a_listing_and_a_page() {
    let bytes = fixtures::load("sample/Pair");
    for length in (4..bytes.len()).step_by(199) {
        let run = piped("show --raw -", &bytes[..length]);
        assert_has(&run.out, &["magic 0xcafebabe", "error: the data ends too early"]);
        let page = piped("show --raw --html -", &bytes[..length]);
        assert!(run.status == 1 && page.status == 1 && page.out.ends_with("</html>\n"), "{length}");
    }
}
