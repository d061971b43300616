//! What one input file can cost.

use classnom::format::{Attribute, AttributeInfo, Code, MethodFlags};

use crate::archives::{deflated, zip};
use crate::run::{assert_has, piped};
use crate::support::shapes::Shape;

/// A class of 13 KB whose code, in full, is 10 MB of text.
fn repeating_a_long_string() -> Vec<u8> {
    let mut shape = Shape::new(61);
    let text = shape.pool().add_utf8(&"x".repeat(10_000)).unwrap();
    let string = shape.pool().add(classnom::format::Constant::String(text)).unwrap();
    let code = [[0x12, string.0 as u8, 0x57].repeat(1000), vec![0xB1]].concat();
    let code = Code { code: code.into(), max_stack: 1, ..Code::default() };
    shape.method(MethodFlags::STATIC, "m", "()V", vec![Attribute::Code(code)]);
    shape.bytes()
}

#[test]
fn too_much_output_is_refused_whole_and_the_other_inputs_go_on() {
    let class = repeating_a_long_string();
    for command in ["show --code --full", "show --raw --full", "dump --code"] {
        let run =
            piped(&format!("{command} --max-work 4000000 --max-work-ratio 0 - sample/Point.class"), &class);
        assert_eq!((run.status, run.err.lines().count()), (1, 1), "{command}");
        assert_has(&run.err, &["limit", "--max-work"]);
        assert!(run.out.contains("Point") && !run.out.contains("xxx"), "{command}");
    }
}

#[test]
fn the_limit_is_for_a_file_and_does_not_depend_on_the_jobs() {
    let class = repeating_a_long_string();
    let jar = zip((0..40).map(|index| deflated(format!("{index}/T.class"), &class)));
    let with = |jobs| piped(&format!("show --code --max-work 5000000 --max-work-ratio 0 -j {jobs} -"), &jar);
    let (one, four) = (with(1), with(4));
    assert!((1..40).contains(&one.out.matches("class T").count()) && one.out.ends_with("}\n\n"));
    assert!(one.out == four.out && one.err == four.err && one.status == 1);
}

#[test]
fn a_class_has_a_hundred_errors_named_and_the_rest_counted() {
    let mut shape = Shape::new(61);
    let broken = AttributeInfo::custom(shape.pool(), "RuntimeVisibleAnnotations", &[9][..]).unwrap();
    (0..250).for_each(|_| shape.0.attributes.push(broken.clone()));
    for command in ["show -", "show --raw -", "dump --code -"] {
        let run = piped(command, &shape.bytes());
        assert_eq!((run.status, run.err.lines().count()), (1, 101), "{command}");
        assert!(run.err.ends_with(" 150 more errors\n"), "{command}: {:?}", run.err.lines().last());
    }
}

#[test]
fn a_page_is_within_the_limit_too() {
    let run = piped("show --raw --html --max-work 1000000 --max-work-ratio 0 -", &repeating_a_long_string());
    assert_eq!((run.status, &*run.out), (1, ""));
    assert_has(&run.err, &["--max-work"]);
}
