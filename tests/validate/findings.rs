//! What a finding holds, and where it points.

use classnom::format::{FieldFlags, FieldInfo};
use classnom::validate::{Rule, Severity, validate_bytes};
use classnom::{ClassFile, validate};

use crate::builder::class;
use crate::findings;
use crate::support::fixtures;
use crate::support::hex::hex;

#[test]
fn what_javac_writes_has_no_error() {
    for (name, bytes) in fixtures::all() {
        let errors: Vec<_> =
            validate_bytes(&bytes).into_iter().filter(|it| it.severity == Severity::Error).collect();
        assert_eq!(errors, [], "{name}");
    }
}

#[test]
fn all_findings_come_at_once_and_point_at_their_items() {
    let code = "Code{ 0001 0000 { a7 7001 15 72 b1 } 0000 0001 LineNumberTable{ 0001 7003 0001 } }";
    let bytes = Vec::from(
        class()
            .flags(0x0431)
            .constant("#{ 08 7000 } #{ 01 0003 61ff61 }")
            .field(0x0053, "f", "I", &["RuntimeVisibleAnnotations{ 0001 'LA; 0001 'v 5b 0001 4a 7004 }"])
            .method(0x0008, "m", "()V", &[code])
            .attribute("Record{ 0001 'x 'I 0001 Signature{ 7005 } }"),
    );
    let expected = [
        (Rule::ConstantIndex, None, "7000"),
        (Rule::Utf8, None, "ff61"),
        (Rule::ClassFlags, None, "0431"),
        (Rule::FieldFlags, Some("f:I"), "0053"),
        (Rule::FieldFlags, Some("f:I"), "0053"),
        (Rule::ElementValue, Some("f:I"), "7004"),
        (Rule::BranchTarget, Some("m()V"), "a77001"),
        (Rule::LocalIndex, Some("m()V"), "1572"),
        (Rule::LineNumber, Some("m()V"), "7003"),
        (Rule::ConstantIndex, Some("x:I"), "7005"),
    ];
    let findings = validate_bytes(&bytes);
    assert_eq!(findings.len(), expected.len(), "{findings:#?}");
    for (finding, (rule, member, item)) in findings.iter().zip(expected) {
        assert_eq!((finding.rule, finding.member.as_deref()), (rule, member));
        assert!(bytes[finding.offset..].starts_with(&hex(item)), "{finding}");
    }
}

#[test]
fn an_edited_class_has_offsets_into_its_new_bytes() {
    let bytes = Vec::from(class());
    let mut class = ClassFile::parse(&bytes).unwrap();
    let field = FieldInfo::new(&mut class.constant_pool, FieldFlags(0x7003), "added", "I").unwrap();
    class.fields.push(field);
    let [finding] = &validate(&class)[..] else { panic!("not one finding") };
    assert_eq!(class.to_bytes().unwrap()[finding.offset..][..2], [0x70, 0x03]);
}

#[test]
fn a_class_that_cannot_be_written_is_an_error() {
    let bytes = Vec::from(class());
    let mut class = ClassFile::parse(&bytes).unwrap();
    class.interfaces = vec![class.this_class; 65_536].into();
    let [finding] = &validate(&class)[..] else { panic!("not one finding") };
    assert_eq!((finding.severity, finding.rule), (Severity::Error, Rule::ClassStructure));
}

#[test]
fn a_preview_of_a_later_release_gets_no_error() {
    let worst =
        |minor| findings(class().version(70).minor(minor).flags(0x0621)).iter().map(|it| it.severity).max();
    assert_eq!(worst(0), Some(Severity::Error));
    assert_eq!(worst(65_535), Some(Severity::Warning));
}

#[test]
fn a_finding_prints_on_one_line_whatever_the_class_has() {
    let [finding] = &findings(class().field(0, "a.\u{1b}[2J\u{7}", "I", &[]))[..] else {
        panic!("not one finding")
    };
    let (name, offset) = (r"a.\u001b[2J\u0007", finding.offset);
    let message = format!("\"{name}\" is no unqualified name: it must not be empty, or have any of . ; [ /");
    assert_eq!(
        finding.to_string(),
        format!("error[unqualified-name]: {message} (JVMS 4.2.2, byte {offset}, in {name}:I)")
    );
}

#[cfg(feature = "serde")]
#[test]
fn a_finding_serializes_with_its_section() {
    let [finding] = &findings(class().version(70))[..] else { panic!("not one finding") };
    let expected = serde_json::json!({
        "severity": "warning", "rule": "newer-version", "section": "4.1",
        "offset": 4, "member": null, "message": finding.message,
    });
    assert_eq!(serde_json::to_value(finding).unwrap(), expected);
}

#[test]
fn damage_anywhere_is_survived() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut refused, mut total) = (0, 0);
    for (_, class) in fixtures::all() {
        for _ in 0..100 {
            let mut bytes = class.clone();
            for _ in 0..rng.usize(1..4) {
                bytes[rng.usize(..class.len())] = rng.choice([0, 1, 0xFF, rng.clone().u8(..)]).unwrap();
            }
            let findings = validate_bytes(&bytes);
            assert!(
                findings.is_sorted_by_key(|it| it.offset)
                    && findings.iter().all(|it| it.offset <= bytes.len())
            );
            refused += usize::from(!findings.is_empty());
            total += 1;
        }
    }
    assert!(refused * 2 > total, "only {refused} of {total} had a finding");
}

#[test]
fn an_annotation_that_a_bridge_cannot_place_is_explained_in_words() {
    let bound = "RuntimeVisibleTypeAnnotations{ 0001 12 00 00 01 03 00 'Lp/N; 0000 }";
    let findings = crate::findings(class().method(0x1141, "f", "()V", &[bound]));
    let [finding] = &findings[..] else { panic!("{findings:?}") };
    assert!(
        finding.message.starts_with("@p.N (method type parameter bound, path: type argument 0)"),
        "{finding}"
    );
    assert!(finding.message.contains("javac copies annotations to a bridge"), "{finding}");
}

#[test]
fn an_edit_to_any_part_of_a_parsed_class_is_seen() {
    use classnom::format::{ClassFlags, ClassIndex, Constant, Utf8Index};
    let bytes = Vec::from(class().field(0, "f", "I", &[]).method(0x0100, "m", "()V", &[]));
    let edits: [fn(&mut classnom::ClassFile<'_>); 11] = [
        |it| it.version.major = 44,
        |it| it.version.minor = 1,
        |it| it.access_flags |= ClassFlags::INTERFACE,
        |it| it.this_class = ClassIndex(1),
        |it| it.super_class = None,
        |it| it.interfaces.push(ClassIndex(0)),
        |it| it.fields.to_mut()[0].name_index = Utf8Index(0),
        |it| it.methods.to_mut()[0].name_index = Utf8Index(0),
        |it| it.trailing_bytes = &[0],
        |it| _ = it.constant_pool.add_class("a.b"),
        |it| it.constant_pool.replace(Utf8Index(1), Constant::Integer(0)).unwrap(),
    ];
    for edit in edits {
        let mut class = classnom::ClassFile::parse(&bytes).unwrap();
        edit(&mut class);
        let findings = classnom::validate(&class);
        assert!(!findings.is_empty());
        assert_eq!(findings, classnom::validate::validate_bytes(&class.to_bytes().unwrap()));
    }
}
