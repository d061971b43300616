//! `dump`. Its keys are a promise: some may be added, and none may go.

use classnom::format::{Annotation, Attribute, ElementValue, ElementValuePair};
use serde_json::{Value, json};

use crate::run::{fine, piped};
use crate::support::shapes::Shape;

fn dump(class: &str) -> Value {
    fine(&format!("dump {class}.class")).json().remove(0)
}

fn named<'v>(list: &'v Value, name: &str) -> &'v Value {
    list.as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()
}

#[test]
fn a_line_is_the_serialised_declaration_with_its_source() {
    let lines = fine("dump .").json();
    assert!(lines.len() > 20);
    for mut line in lines {
        let source = line.as_object_mut().unwrap().remove("source").unwrap();
        let bytes = std::fs::read(format!("tests/fixtures/classes/{}", source.as_str().unwrap())).unwrap();
        let class = classnom::ClassFile::parse(&bytes).unwrap().declaration();
        let whole: Value = serde_json::from_str(&serde_json::to_string(&class).unwrap()).unwrap();
        assert_eq!(line, whole, "{source}");
        for (method, json) in class.methods.iter().zip(line["methods"].as_array().unwrap()) {
            assert_eq!(json["return_type"], method.return_type.to_string());
            for (parameter, json) in method.parameters.iter().zip(json["parameters"].as_array().unwrap()) {
                assert_eq!(json["type"], parameter.ty.to_string());
            }
        }
    }
}

#[test]
fn a_record_component_in_full() {
    let class = dump("sample/Pair");
    assert_eq!(class["source"], "sample/Pair.class");
    assert_eq!((&class["major_version"], &class["minor_version"]), (&json!(69), &json!(0)));
    assert_eq!(class["type_parameters"], json!(["A extends java.lang.Comparable<A>", "B"]));
    assert_eq!(class["extends"], "java.lang.Record");
    assert_eq!(class["implements"], json!(["java.lang.Comparable<sample.Pair<A, B>>"]));
    assert_eq!(
        class["record_components"][1],
        json!({
            "name": "second",
            "descriptor": "Ljava/util/List;",
            "type": "java.util.List<@sample.Typed ? extends B>",
            "signature": "Ljava/util/List<+TB;>;",
            "annotations": [{ "name": "sample.Hidden", "visible": false, "values": { "value": 7 } }],
            "type_annotations": [{
                "name": "sample.Typed", "visible": true, "values": {},
                "target_type": 0x13, "target_info": {}, "path": [[3, 0]], "unplaced": null,
            }],
        })
    );
    assert_eq!(dump("sample/Outer")["record_components"], Value::Null);
}

#[test]
fn a_constructor_with_a_hidden_parameter() {
    let class = dump("sample/Outer$Inner");
    let constructor = &class["methods"][0];
    assert_eq!(class["name"], "sample.Outer$Inner");
    assert_eq!(
        (&constructor["receiver_type"], &constructor["return_type"]),
        (&json!("sample.Outer"), &json!("sample.Outer.Inner"))
    );
    assert_eq!(
        constructor["parameters"],
        json!([
            { "name": "this$0", "type": "sample.Outer", "hidden": true, "annotations": [] },
            { "name": "items", "type": "java.util.List<U>", "hidden": false,
              "annotations": [{ "name": "sample.Marker", "visible": true, "values": { "value": "items" } }] },
        ])
    );
}

#[test]
fn values_that_json_has_no_room_for() {
    assert_eq!(
        dump("sample/Annotated")["annotations"][0]["values"],
        json!({
            "aByte": -128, "aChar": "\u{FFFF}", "aShort": -32768, "anInt": i32::MIN, "aBoolean": true,
            "aDouble": "NaN", "aFloat": "-Infinity", "aLong": "9223372036854775807",
            "aString": { "lossy": "nul\0 lone\u{FFFD}", "utf16": [110, 117, 108, 0, 32, 108, 111, 110, 101, 0xD800] },
            "anEnum": { "enum": "sample.Operator", "constant": "TIMES" },
            "aClass": { "class": "java.lang.String[]" },
            "anAnnotation": { "name": "sample.Marker", "visible": true, "values": { "value": "nested" } },
            "anArray": [1, 2, 3],
        })
    );
    let fields = &dump("sample/Constants")["fields"];
    assert_eq!(named(fields, "BEYOND_DOUBLE")["constant_value"], "9007199254740993");
    assert_eq!(named(fields, "SUPPLEMENTARY")["constant_value"], "😀");
}

#[test]
fn a_repeated_element_gives_one_key() {
    let mut shape = Shape::new(61);
    let [name, first, last] = ["v", "first", "last"].map(|text| shape.pool().add_utf8(text).unwrap());
    let pairs = [first, last]
        .map(|text| ElementValuePair { element_name_index: name, value: ElementValue::String(text) });
    let annotation = Annotation { element_value_pairs: pairs.into(), ..shape.marker("A") };
    shape.add(Attribute::RuntimeVisibleAnnotations([annotation].into()));
    assert!(piped("dump -", &shape.bytes()).out.contains(r#""values":{"v":"last"}"#));
}

#[test]
fn code_adds_keys_and_changes_none() {
    let mut with_code = fine("dump --code sample/Point.class").json().remove(0);
    let accessor = &named(&with_code["methods"], "x")["code"];
    assert_eq!(
        accessor["instructions"][1],
        json!({ "offset": 1, "opcode": "getfield", "wide": false, "operands": "sample/Point.x:I" })
    );
    assert_eq!(accessor["line_numbers"], json!([[0, 3]]));

    with_code.as_object_mut().unwrap().remove("bootstrap_methods").unwrap();
    for method in with_code["methods"].as_array_mut().unwrap() {
        method.as_object_mut().unwrap().remove("code").unwrap();
    }
    assert_eq!(with_code, dump("sample/Point"));
}

#[test]
fn the_manual_names_every_key() {
    fn check(value: &Value, manual: &str) {
        value.as_array().into_iter().flatten().for_each(|item| check(item, manual));
        for (key, value) in value.as_object().into_iter().flatten() {
            assert!(manual.contains(&format!("`{key}`")), "docs/json.md lacks `{key}`");
            if key != "values" {
                check(value, manual);
            }
        }
    }
    for arguments in ["dump --code .", "find --json --annotation A .", "check --json ."] {
        fine(arguments).json().iter().for_each(|line| check(line, include_str!("../../docs/json.md")));
    }
}
