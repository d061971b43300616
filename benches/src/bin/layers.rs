//! Counts the allocations of `ClassFile::parse`, times the layers above it beside ristretto's eager parse,
//! and checks that each takes time in proportion to its input.
//!
//! Arguments: `PATH...`

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use classnom::format::*;
use classnom::{ClassFile, EncodeError};
use classnom_benches::{best_of, load, millis, time};

struct Counting;

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

// SAFETY: each call is passed on to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.store(ALLOCATIONS.load(Relaxed) + 1, Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        ALLOCATIONS.store(ALLOCATIONS.load(Relaxed) + 1, Relaxed);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

type Layer = (&'static str, fn(&[u8]));

const LAYERS: [Layer; 4] = [
    ("parse", |bytes| _ = black_box(ClassFile::parse(bytes))),
    ("validate", |bytes| _ = black_box(classnom::validate::validate_bytes(bytes))),
    ("declaration", |bytes| _ = black_box(ClassFile::parse(bytes).map(|it| it.declaration()))),
    ("Java text", |bytes| _ = black_box(ClassFile::parse(bytes).map(|it| it.declaration().to_string()))),
];

const RISTRETTO: Layer =
    ("ristretto's parse", |bytes| _ = black_box(ristretto_classfile::ClassFile::from_slice(bytes)));

/// What the copy adds is the least that allocating and freeing a declaration can take.
const WITH_A_COPY: Layer = ("declaration, and a copy", |bytes| {
    _ = black_box(ClassFile::parse(bytes).map(|it| black_box(it.declaration()).clone()));
});

type Shape = fn(&mut ClassFile<'static>, usize) -> Result<(), EncodeError>;

const SHAPES: [(&str, Shape); 4] = [
    ("members", members),
    ("annotations on one type", annotations),
    ("InnerClasses rows", inner_classes),
    ("members with one long string", long_string),
];

fn main() -> Result<(), EncodeError> {
    let classes = load(&std::env::args_os().skip(1).map(PathBuf::from).collect::<Vec<_>>());
    let allocations = classes.iter().map(|bytes| {
        let before = ALLOCATIONS.load(Relaxed);
        LAYERS[0].1(bytes);
        ALLOCATIONS.load(Relaxed) - before
    });
    println!("most allocations in ClassFile::parse: {}", allocations.max().unwrap_or(0));
    compare(&classes);

    println!("\nten times the input, from 2,000 to 20,000");
    for (name, shape) in SHAPES {
        let (small, large) = (build(shape, 2_000)?, build(shape, 20_000)?);
        println!("{name}");
        for (name, layer) in LAYERS {
            let [small, large] = [&small, &large].map(|bytes| millis(best_of(15, || layer(bytes))));
            println!("  {name:<12}{small:>9.3} ms{large:>9.3} ms{:>7.1}x", large / small);
        }
    }
    Ok(())
}

/// The layers take turns, so that a slow spell of the machine falls on all alike.
fn compare(classes: &[Vec<u8>]) {
    let rows = Vec::from_iter([RISTRETTO].into_iter().chain(LAYERS).chain([WITH_A_COPY]));
    let mut best = vec![f64::MAX; rows.len()];
    for _ in 0..5 {
        for ((_, layer), best) in rows.iter().zip(&mut best) {
            *best = best.min(millis(time(|| classes.iter().for_each(|bytes| layer(bytes))).0));
        }
    }
    for ((name, _), time) in rows.iter().zip(&best) {
        println!("{name:<24}{time:>9.1} ms{:>7.2}x", time / best[0]);
    }
}

fn build(shape: Shape, size: usize) -> Result<Vec<u8>, EncodeError> {
    let mut class = ClassFile::new(Version::new(61, 0), ClassFlags::PUBLIC, "T", Some("java/lang/Object"))?;
    shape(&mut class, size)?;
    class.to_bytes()
}

fn fields(
    class: &mut ClassFile<'_>,
    count: usize,
    descriptor: impl Fn(usize) -> String,
) -> Result<(), EncodeError> {
    for index in 0..count {
        let field = FieldInfo::new(
            &mut class.constant_pool,
            FieldFlags::PUBLIC,
            &format!("f{index:05}"),
            &descriptor(index),
        )?;
        class.fields.push(field);
    }
    Ok(())
}

fn members(class: &mut ClassFile<'static>, size: usize) -> Result<(), EncodeError> {
    for index in 0..size {
        let name = format!("m{index:05}");
        class.methods.push(MethodInfo::new(&mut class.constant_pool, MethodFlags::NATIVE, &name, "(ILT;)J")?);
    }
    fields(class, size, |_| "LT;".into())
}

fn annotations(class: &mut ClassFile<'static>, size: usize) -> Result<(), EncodeError> {
    fields(class, 1, |_| "LT;".into())?;
    let entries = (0..size).map(|index| {
        let type_index = class.constant_pool.add_utf8(&format!("LA{index:05};"))?;
        Ok(TypeAnnotation {
            target: Target { target_type: TargetType::Field, target_info: TargetInfo::Empty },
            target_path: TypePath::default(),
            annotation: Annotation { type_index, element_value_pairs: Table::new() },
        })
    });
    let attribute = Attribute::RuntimeVisibleTypeAnnotations(entries.collect::<Result<_, _>>()?);
    class.fields.to_mut()[0].attributes.push(AttributeInfo::new(&mut class.constant_pool, &attribute)?);
    Ok(())
}

fn inner_classes(class: &mut ClassFile<'static>, size: usize) -> Result<(), EncodeError> {
    let rows = (0..size).map(|index| {
        Ok(InnerClass {
            inner_class_info_index: class.constant_pool.add_class(&format!("T$I{index:05}"))?,
            outer_class_info_index: Some(class.this_class),
            inner_name_index: Some(class.constant_pool.add_utf8(&format!("I{index:05}"))?),
            inner_class_access_flags: InnerClassFlags::PUBLIC,
        })
    });
    let attribute = Attribute::InnerClasses(rows.collect::<Result<_, _>>()?);
    class.attributes.push(AttributeInfo::new(&mut class.constant_pool, &attribute)?);
    Ok(())
}

/// The string grows with the members, so that resolving it for each would be quadratic.
fn long_string(class: &mut ClassFile<'static>, size: usize) -> Result<(), EncodeError> {
    let descriptor = format!("L{};", "x".repeat(3 * size));
    fields(class, size, |_| descriptor.clone())
}
