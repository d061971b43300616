//! Huge and deep classes: the findings stay few and right, and the stack holds.

use classnom::format::{
    Attribute, AttributeInfo, ClassFlags, FieldFlags, FieldInfo, MethodFlags, MethodInfo, Version,
};
use classnom::validate::{Finding, Rule, Severity};
use classnom::{ClassFile, validate};

use crate::builder::{class, counted};
use crate::findings;

const MANY: usize = 20_000;

fn empty_class() -> ClassFile<'static> {
    ClassFile::new(Version::new(61, 0), ClassFlags::SUPER, "T", Some("java/lang/Object")).unwrap()
}

fn rules(findings: &[Finding]) -> Vec<Rule> {
    let mut rules: Vec<_> = findings.iter().map(|finding| finding.rule).collect();
    rules.sort_by_key(|rule| rule.name());
    rules.dedup();
    rules
}

#[test]
fn a_flood_is_cut_short_and_hides_no_other_rule() {
    let mut class = empty_class();
    let long = "a".repeat(65_000) + ".";
    let field = FieldInfo::new(&mut class.constant_pool, FieldFlags(0), &long, &format!("L{long};")).unwrap();
    class.fields = vec![field; MANY].into();
    class.trailing_bytes = &[0];

    let findings = validate(&class);
    assert_eq!(
        rules(&findings),
        [Rule::DuplicateField, Rule::FieldDescriptor, Rule::TrailingBytes, Rule::UnqualifiedName]
    );
    assert_eq!(findings.len(), 301);
    assert!(findings.iter().all(|finding| finding.to_string().len() < 1000));
    let last = findings.iter().rfind(|finding| finding.rule == Rule::UnqualifiedName).unwrap();
    assert!(last.message.ends_with("(and 19900 more of this rule)"), "{last}");
}

#[test]
fn warnings_do_not_use_up_the_errors_of_their_rule() {
    let junk = (0..200)
        .fold(class(), |class, n| class.field(0, &format!("f{n}"), "I", &["RuntimeVisibleAnnotations{ }"]));
    let findings = findings(junk.attribute("SourceFile{ }"));
    assert_eq!(rules(&findings), [Rule::AttributeBody]);
    assert_eq!(findings.last().unwrap().severity, Severity::Error);
}

#[test]
fn many_methods_share_a_long_descriptor_and_signature() {
    let mut class = empty_class();
    let pool = &mut class.constant_pool;
    let long = "a".repeat(65_000);
    let signature = Attribute::Signature(pool.add_utf8(&format!("(L{long}<*>;)V")).unwrap());
    let mut method = MethodInfo::new(pool, MethodFlags::NATIVE, "m", &format!("(L{long};)V")).unwrap();
    method.attributes.push(AttributeInfo::new(pool, &signature).unwrap());
    let renamed = |n| MethodInfo { name_index: pool.add_utf8(&format!("m{n}")).unwrap(), ..method.clone() };
    class.methods = (0..MANY).map(renamed).collect();
    assert_eq!(validate(&class), []);
}

#[test]
fn a_long_chain_of_inner_classes_ends_in_a_cycle() {
    let row = |n: usize| format!("class:C{n} class:C{} 'C 0000", if n + 1 < MANY { n + 1 } else { n - 1 });
    let rows: Vec<_> = (0..MANY).map(row).collect();
    let findings = findings(class().attribute(&format!("InnerClasses{{ {} }}", counted(&rows))));
    assert_eq!((findings.len(), rules(&findings)), (1, vec![Rule::InnerClasses]));
}

#[test]
fn values_nest_to_the_limit_around_a_wide_array() {
    let nested = |depth: usize| {
        let values = format!("5b {MANY:04x} {} 49 'wrong", "73 'v ".repeat(MANY - 1));
        let attribute = format!("AnnotationDefault{{ {} {values} }}", "5b 0001 ".repeat(depth - 1));
        rules(&findings(class().method(0x0100, "m", "()I", &[&attribute])))
    };
    assert_eq!(nested(classnom::limits::MAX_NESTING), [Rule::ElementValue]);
    assert_eq!(nested(MANY), [Rule::AttributeBody]);
}

#[test]
fn code_within_code_is_not_entered() {
    let depth = 3000;
    let code = "Code{ 0000 0000 { b1 } 0000 0001 ".repeat(depth) + "Custom{ }" + &" }".repeat(depth);
    let findings = findings(class().method(0x0008, "m", "()V", &[&code]));
    assert_eq!((findings.len(), rules(&findings)), (1, vec![Rule::AttributePlace]));
}
