//! `show --raw --html`.

use std::process::Command;
use std::{env, fs};

use classnom::ClassFile;
use classnom::format::{Attribute, ClassFlags, Code, FieldFlags, MethodFlags, Version};
use serde_json::Value;

use crate::run::{fine, piped};
use crate::support::fixtures;
use crate::support::shapes::Shape;

const SCRIPT: &str = "</script><script>window.isInjected=1</script><!--";

fn hostile_and_cut() -> Vec<u8> {
    let name = "<img src=x onerror='isInjected=1'>";
    let mut shape = Shape(ClassFile::new(Version::new(61, 0), ClassFlags::PUBLIC, name, None).unwrap());
    shape.field(FieldFlags::PUBLIC, SCRIPT, "I", vec![]);
    shape.field(FieldFlags::PUBLIC, "last", "I", vec![]);
    let bytes = shape.bytes();
    bytes[..bytes.len() - 7].to_vec()
}

fn data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"id="data">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn a_page_is_for_one_class() {
    let run = piped("show --raw --html sample", &[]);
    assert_eq!((run.status, &*run.out), (2, ""));
    assert!(run.err.contains("--class"), "{}", run.err);
    assert_eq!(data(&fine("show --raw --html --class Point sample").out)["title"], "sample.Point");

    let twice = piped("show --raw --html --class Point sample sample", &[]);
    assert!(twice.status == 0 && twice.err.contains("later copy"), "{}", twice.err);
    assert_eq!(piped("show --html sample/Point.class", &[]).status, 2);
}

#[test]
fn a_page_refers_to_nothing_else() {
    let page = fine("show --raw --html sample/Point.class").out;
    assert!(["http:", "https:", "src=", "url(", "<link", "@import"].iter().all(|it| !page.contains(it)));
}

#[test]
fn names_are_no_markup_and_damage_is_a_finding() {
    let run = piped("show --raw --html -", &hostile_and_cut());
    assert_eq!((run.status, run.out.matches("</script>").count()), (1, 2));
    assert!(!run.out.contains("<img") && !run.out.contains("<!--"));
    let data = data(&run.out);
    assert!(data["strings"].as_array().unwrap().contains(&format!("\"{SCRIPT}\"").into()));
    assert_eq!(data["findings"][0]["severity"], "error");
}

#[test]
fn the_items_at_the_top_level_cover_the_file() {
    for name in ["sample/Instructions", "sample/Annotated", "module-info"] {
        let Some((_, bytes)) = fixtures::all().into_iter().find(|(it, _)| it.ends_with(name)) else {
            panic!()
        };
        let items = &data(&piped("show --raw --html -", &bytes).out)["items"];
        let column = |name: &str| items[name].as_array().unwrap().iter().map(|it| it.as_u64().unwrap());
        let top = column("length").zip(column("depth")).filter(|&(_, depth)| depth == 0);
        assert_eq!(top.map(|(length, _)| length).sum::<u64>(), bytes.len() as u64);
    }
}

/// Opens the page of `class` in Chromium, which `CHROMIUM` may name, and runs the steps on it.
fn drive(class: &[u8], steps: &str) {
    let folder = tempfile::tempdir().unwrap();
    let (path, page) = (folder.path().join("page.html"), piped("show --raw --html -", class).out);
    fs::write(&path, format!("{page}<script>{}\n{steps}</script>", include_str!("browser/driver.js")))
        .unwrap();
    let mut chromium = Command::new(env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    chromium.args(["--disable-background-networking", "--disable-component-update", "--disable-sync"]);
    chromium.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&path.metadata().unwrap()) == 0 {
        // Chromium's sandbox does not run as root.
        chromium.arg("--no-sandbox");
    }
    let output = chromium.args(["--window-size=1400,900", "--dump-dom"]).arg(&path).output();
    let output = output.expect("this test needs Chromium: set CHROMIUM");
    let document = String::from_utf8_lossy(&output.stdout);
    assert!(
        document.contains(">all steps passed<"),
        "{document:.2000}\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_points_follows_and_searches() {
    drive(&fixtures::load("sample/Pair"), include_str!("browser/sound.js"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_shows_hostile_names_as_text_and_marks_the_damage() {
    drive(&hostile_and_cut(), include_str!("browser/hostile.js"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_reaches_all_of_a_megabyte_with_few_elements() {
    let mut shape = Shape::new(61);
    let code = Code { code: [vec![0x00; 65_000], vec![0xB1]].concat().into(), ..Code::default() };
    for index in 0..16 {
        shape.method(MethodFlags::STATIC, &format!("m{index}"), "()V", vec![Attribute::Code(code.clone())]);
    }
    drive(&shape.bytes(), include_str!("browser/large.js"));
}
