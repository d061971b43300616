//! Writes what follows from the list of targets: the seeds beside this file, from the fixtures and the
//! generator, and the programs that cargo-fuzz looks for.
//!
//! `cargo run --manifest-path fuzz/Cargo.toml --example rebuild`

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use arbitrary::Unstructured;
use classnom::ClassFile;
use classnom::format::proposed::{Counted, Nested};
use classnom::format::{
    Attribute, AttributeInfo, AttributeKind, ClassFlags, Encode, MethodFlags, MethodInfo, Version, parse_all,
    type_annotation,
};
use classnom::grammar::{ClassSignature, FieldSignature, FieldType, MethodDescriptor, MethodSignature};
use classnom::limits::{MAX_DIMENSIONS, MAX_NESTING};
use classnom_fuzz::archives::{self, Image, Zip, deflated, stored};
use classnom_fuzz::oracles::{COMMANDS, Input, TARGETS};

const FIXTURES: [&str; 5] =
    ["module-info", "sample/Pair", "sample/Outer$Inner", "sample/Operator", "sample/Tag"];

/// A seed of one structure is the longest example within this length.
const LONGEST: usize = 200;

/// The seeds by target and file name.
#[derive(Default)]
struct Seeds(BTreeMap<(&'static str, String), Vec<u8>>);

impl Seeds {
    fn add(&mut self, target: &'static str, name: impl ToString, bytes: impl Into<Vec<u8>>) {
        self.0.insert((target, name.to_string()), bytes.into());
    }

    fn offer(&mut self, target: &'static str, name: impl ToString, bytes: &[u8]) {
        let best = self.0.entry((target, name.to_string())).or_default();
        if (best.len() + 1..=LONGEST).contains(&bytes.len()) {
            *best = bytes.to_vec();
        }
    }

    fn offer_parts(&mut self, class: &ClassFile<'_>) {
        let bytes = class.to_bytes().unwrap();
        for item in class.outline().unwrap() {
            let part = &bytes[item.offset..][..item.length];
            let mut attribute = |kind: AttributeKind| {
                let selector = AttributeKind::ALL.iter().position(|&it| it == kind).unwrap() as u8;
                self.offer("attribute", kind, &[&[selector], part].concat());
            };
            match item.name {
                "entries" => attribute(AttributeKind::StackMapTable),
                "components" => attribute(AttributeKind::Record),
                "bootstrap_methods" => attribute(AttributeKind::BootstrapMethods),
                "record_component_info" => self.offer("record_component_info", "component", part),
                "target_path" => self.offer("type_path", "path", part),
                "element_value" if part[0] == b'[' => self.offer("element_value", "array", part),
                "element_value" if part[0] == b'@' => self.offer("element_value", "annotation", part),
                "code" => self.offer("instructions", "code", part),
                "tableswitch" | "lookupswitch" if part.len().is_multiple_of(4) => {
                    self.offer("instructions", item.name, part)
                }
                "type_annotation" => {
                    self.offer("type_annotation", if part[0] < 0x40 { "declaration" } else { "code" }, part);
                    let annotation = parse_all(type_annotation, part).unwrap();
                    self.offer("proposed", "counted", &Counted(annotation.clone()).to_bytes().unwrap());
                    self.offer("proposed", "nested", &Nested(annotation).to_bytes().unwrap());
                }
                _ => {}
            }
        }
    }

    fn offer_texts(&mut self, u: &mut Unstructured<'_>) -> arbitrary::Result<()> {
        self.offer("descriptor", "field", u.arbitrary::<FieldType>()?.to_string().as_bytes());
        self.offer("descriptor", "method", u.arbitrary::<MethodDescriptor>()?.to_string().as_bytes());
        self.offer("signature", "field", u.arbitrary::<FieldSignature>()?.to_string().as_bytes());
        self.offer("signature", "class", u.arbitrary::<ClassSignature>()?.to_string().as_bytes());
        self.offer("signature", "method", u.arbitrary::<MethodSignature>()?.to_string().as_bytes());
        Ok(())
    }

    /// Inputs that just reach a limit. Coverage does not reward depth, so a fuzzer would not get there.
    fn add_deepest(&mut self) {
        let value = |level: &[u8]| [level.repeat(MAX_NESTING), b"s\0\x01".into()].concat();
        self.add("element_value", "deepest-array", value(b"[\0\x01"));
        self.add("element_value", "deepest-annotation", value(b"@\0\x01\0\x01\0\x01"));
        let signature = format!("{}*{}", "La<".repeat(MAX_NESTING), ">;".repeat(MAX_NESTING));
        self.add("signature", "deepest", &*signature);
        self.add("descriptor", "deepest", "[".repeat(MAX_DIMENSIONS) + "I");
        self.add("proposed", "deepest", [&[0x80; 255][..], b"\x13\0\x01\0\0"].concat());

        let mut class = ClassFile::new(Version::new(69, 0), ClassFlags::SUPER, "Deepest", Some("a")).unwrap();
        let pool = &mut class.constant_pool;
        let mut method = MethodInfo::new(pool, MethodFlags::NATIVE, "m", "()La;").unwrap();
        let signature = Attribute::Signature(pool.add_utf8(&format!("(){signature}")).unwrap());
        method.attributes.push(AttributeInfo::new(pool, &signature).unwrap());
        method.attributes.push(AttributeInfo::custom(pool, "AnnotationDefault", value(b"[\0\x01")).unwrap());
        class.methods.push(method);
        self.add("class", "deepest", class.to_bytes().unwrap());
    }

    /// Choices for the generator: for the targets that take a class, and for those that have no other seed.
    fn add_random(&mut self) {
        for target in TARGETS {
            let count = match target.input {
                Input::Bytes => usize::from(self.0.keys().all(|(name, _)| *name != target.name)),
                Input::Class(_) => 8,
                Input::ClassOrJar => COMMANDS.len(),
                Input::Costly => COMMANDS.len() + 4,
            };
            for number in 0..count {
                let choices = random(number as u64, 512);
                let has_options = !matches!(target.input, Input::Bytes | Input::Class(0));
                let selector = if has_options { vec![number as u8] } else { Vec::new() };
                self.add(target.name, format!("random-{number}"), [selector, choices].concat());
            }
        }
    }

    fn add_containers(&mut self) {
        let class = archives::class("f");
        let items = || [deflated("a/T.class", &class), stored("T.class", &class)];
        let manifest = stored("META-INF/MANIFEST.MF", "Multi-Release: true\n");
        let versioned = stored("META-INF/versions/11/T.class", archives::class("g"));
        self.add("zip", "multi-release", archives::zip(items().into_iter().chain([manifest, versioned])));
        self.add(
            "zip",
            "zip64",
            Zip { zip64: true, comment: b"comment".into(), ..Zip::default() }.of(items()),
        );
        let inner = archives::jar("h");
        self.add("zip", "nested", archives::zip([stored("a.jar", &inner), deflated("b.bin", &inner)]));
        self.add(
            "jmod",
            "classes",
            archives::zip([deflated("classes/T.class", &class), stored("lib/a.jar", &inner)]),
        );

        for (name, big_endian) in [("little-endian", false), ("big-endian", true)] {
            let mut image = Image::new(big_endian);
            let [outline, package, simple] = ["(L;)V", "java/util", "List"].map(|it| image.string(it) as u8);
            // One shared string and one shared descriptor, as jlink's `compact-cp` writes them.
            let start = b"\xCA\xFE\xBA\xBE\0\0\0\x34\0\x03";
            let packed = [23, 0xC0, simple, 25, 0xC0, outline, 0xA4, 0xC0, package, 0xC0, simple];
            let size =
                start.len() + archives::utf8("List").len() + archives::utf8("(Ljava/util/List;)V").len();
            let shared = image.layer("compact-cp", &[&start[..], &packed].concat(), size);
            let zipped = image.zipped(&class);
            image.add(["m", "", "Stored", "class"], &class, None);
            image.add(["m", "a", "Zipped", "class"], &zipped, Some(class.len()));
            image.add(["m", "a", "Shared", "class"], &shared, Some(size));
            self.add("jimage", name, &image.finish()[4..]);
        }
    }
}

fn random(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

fn write_programs(package: &Path) {
    let manifest = fs::read_to_string(package.join("Cargo.toml")).unwrap();
    let mut manifest = manifest.split("\n[[bin]]").next().unwrap().to_owned();
    for name in TARGETS.iter().map(|target| target.name) {
        manifest += &format!("\n[[bin]]\nname = \"{name}\"\npath = \"targets/{name}.rs\"\n");
        fs::write(package.join(format!("targets/{name}.rs")), "#![no_main]\n\nuse classnom_fuzz as _;\n")
            .unwrap();
    }
    fs::write(package.join("Cargo.toml"), manifest).unwrap();
}

fn main() {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut seeds = Seeds::default();
    for name in FIXTURES {
        let bytes = fs::read(package.join(format!("../tests/fixtures/classes/{name}.class"))).unwrap();
        seeds.add("class", name.trim_start_matches("sample/").replace('$', "-"), bytes);
    }
    for seed in 0..300 {
        let bytes = random(seed, 2048);
        seeds.offer_parts(&Unstructured::new(&bytes).arbitrary().unwrap());
        seeds.offer_texts(&mut Unstructured::new(&bytes)).unwrap();
    }
    for seed in 0..3 {
        let bytes = random(seed, 512);
        let class: ClassFile<'_> = Unstructured::new(&bytes).arbitrary().unwrap();
        seeds.add("class", format!("generated-{seed}"), class.to_bytes().unwrap());
    }
    seeds.add("mutf8", "text", classnom::Mutf8::encode("a\0é名😀"));
    seeds.add_deepest();
    seeds.add_containers();
    seeds.add_random();
    write_programs(package);

    for ((target, name), bytes) in seeds.0 {
        let folder = package.join("seeds").join(target);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(name), bytes).unwrap();
    }
}
