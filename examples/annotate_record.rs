//! Adds a marker annotation to a record component, and writes the class to standard output.
//!
//! `cargo run --example annotate_record -- Point.class x com/example/Marker > new/Point.class`

use std::error::Error;
use std::io::Write;

use classnom::ClassFile;
use classnom::format::{Annotation, Attribute, AttributeKind, Location, Table};

/// `annotation` is the internal name of the annotation interface.
pub fn annotate(bytes: &[u8], component: &str, annotation: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut class = ClassFile::parse(bytes)?;
    let type_index = class.constant_pool.add_utf8(&format!("L{annotation};"))?;

    // A decoded attribute borrows from its own `AttributeInfo`, so the class stays free to edit.
    let record =
        class.attributes.of_kind(&class.constant_pool, AttributeKind::Record).ok_or("not a record")?;
    let Attribute::Record(mut components) = record.decode(&class, Location::Class)? else {
        return Err("not a record".into());
    };
    let mut named = components.to_mut().iter_mut();
    let named = named.find(|it| class.constant_pool.utf8(it.name_index).is_ok_and(|name| name == component));
    let attributes = &mut named.ok_or("no such component")?.attributes;

    let existing = attributes.of_kind(&class.constant_pool, AttributeKind::RuntimeVisibleAnnotations);
    let mut annotations =
        match existing.as_ref().map(|it| it.decode(&class, Location::RecordComponent)).transpose()? {
            Some(Attribute::RuntimeVisibleAnnotations(annotations)) => annotations,
            _ => Table::new(),
        };
    annotations.push(Annotation { type_index, element_value_pairs: Table::new() });

    attributes.set(&mut class.constant_pool, &Attribute::RuntimeVisibleAnnotations(annotations))?;
    class.attributes.set(&mut class.constant_pool, &Attribute::Record(components))?;
    Ok(class.to_bytes()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, component, annotation] = &arguments[..] else {
        return Err("usage: annotate_record CLASS_FILE COMPONENT ANNOTATION".into());
    };
    Ok(std::io::stdout().write_all(&annotate(&std::fs::read(path)?, component, annotation)?)?)
}
