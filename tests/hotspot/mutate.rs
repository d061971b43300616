//! Seeded ways to damage a class.

use classnom::format::{
    Attribute, AttributeInfo, AttributeKind, ClassFile, Encode, Location, Table, Version,
};
use fastrand::Rng;

pub fn flip_bit(rng: &mut Rng, class: &[u8]) -> (String, Vec<u8>) {
    let (at, bit) = (rng.usize(..class.len()), rng.u8(..8));
    let mut bytes = class.to_vec();
    bytes[at] ^= 1 << bit;
    (format!("bit {bit} of byte {at}"), bytes)
}

/// A change that leaves the file well framed, and so gets further than most flipped bits do.
pub fn change_structure(rng: &mut Rng, bytes: &[u8]) -> (String, Vec<u8>) {
    loop {
        let mut class = ClassFile::parse(bytes).unwrap();
        let change = match rng.u8(..9) {
            0 => Some(change_version(rng, &mut class)),
            1 => double_member(rng, &mut class),
            2 => return change_item(rng, &class),
            3 => {
                let (change, bytes) = change_item(rng, &class);
                let mut class = ClassFile::parse(&bytes).unwrap();
                return (format!("{change}, {}", change_version(rng, &mut class)), class.to_bytes().unwrap());
            }
            4 => change_attribute(rng, &mut class)
                .map(|it| format!("{it}, {}", change_version(rng, &mut class))),
            _ => change_attribute(rng, &mut class),
        };
        if let Some(change) = change {
            return (change, class.to_bytes().unwrap());
        }
    }
}

fn change_version(rng: &mut Rng, class: &mut ClassFile<'_>) -> String {
    class.version = Version::new(rng.u16(44..=69), rng.choice([0, 0, 0, 0, 0, 3]).unwrap());
    format!("version {}", class.version)
}

fn double_member(rng: &mut Rng, class: &mut ClassFile<'_>) -> Option<String> {
    match rng.u8(..3) {
        0 => class.interfaces.push(rng.choice(&class.interfaces)?),
        1 => class.fields.push(rng.choice(&class.fields)?),
        _ => class.methods.push(rng.choice(&class.methods)?),
    }
    Some("a member or an interface doubled".into())
}

/// Changes two bits of a flag word, or makes an index lead to another constant.
fn change_item(rng: &mut Rng, class: &ClassFile<'_>) -> (String, Vec<u8>) {
    let wants_flags = rng.bool();
    let mut items = class.outline().unwrap();
    items.retain(|item| {
        item.length == 2 && if wants_flags { item.name.ends_with("flags") } else { item.constant.is_some() }
    });
    let item = rng.choice(items).unwrap();
    let mut bytes = class.to_bytes().unwrap();
    let word = bytes[item.offset..].first_chunk_mut().unwrap();
    let value = match wants_flags {
        true => u16::from_be_bytes(*word) ^ (1 << rng.u8(..16)) ^ (1 << rng.u8(..16)),
        false => rng.u16(..=class.constant_pool.count()),
    };
    *word = value.to_be_bytes();
    (format!("{} at byte {} set to {value:#x}", item.name, item.offset), bytes)
}

fn change_attribute(rng: &mut Rng, class: &mut ClassFile<'_>) -> Option<String> {
    let action = rng.choice(["doubled", "dropped", "moved", "lengthened", "shortened"]).unwrap();
    let attribute = edit_a_table(rng, class, |rng, table| {
        let position = rng.choice(0..table.len())?;
        let attribute = table[position].clone();
        match action {
            "doubled" => table.push(attribute.clone()),
            "lengthened" => table[position].info.to_mut().push(0),
            "shortened" => _ = table[position].info.to_mut().pop()?,
            _ => _ = table.remove(position),
        }
        Some(attribute)
    })?;
    let change = format!("{} {action}", class.constant_pool.utf8(attribute.attribute_name_index).unwrap());
    if action == "moved" {
        edit_a_table(rng, class, |_, table| {
            table.push(attribute);
            Some(())
        })?;
    }
    Some(change)
}

type Attributes = Vec<AttributeInfo<'static>>;

/// Edits the attributes of the class, a field, a method, a method's code or a record component.
fn edit_a_table<T>(
    rng: &mut Rng,
    class: &mut ClassFile<'_>,
    edit: impl FnOnce(&mut Rng, &mut Attributes) -> Option<T>,
) -> Option<T> {
    let original = class.clone();
    let (table, location) = match rng.u8(..5) {
        0 | 1 => (&mut class.attributes, Location::Class),
        2 => (&mut rng.choice(class.fields.to_mut())?.attributes, Location::Field),
        _ => (&mut rng.choice(class.methods.to_mut())?.attributes, Location::Method),
    };
    let holds_tables = |info: &&mut AttributeInfo<'_>| {
        matches!(info.kind(&original.constant_pool), Some(AttributeKind::Code | AttributeKind::Record))
    };
    let Some(holder) = table.to_mut().iter_mut().find(holds_tables).filter(|_| rng.bool()) else {
        return edit_table(rng, table, edit);
    };
    let mut attribute = holder.decode(&original, location).ok()?;
    let result = match &mut attribute {
        Attribute::Code(code) => edit_table(rng, &mut code.attributes, edit),
        Attribute::Record(components) => {
            let component = rng.choice(components.to_mut())?;
            edit_table(rng, &mut component.attributes, edit)
        }
        _ => None,
    };
    holder.info = attribute.to_bytes().unwrap().into();
    result
}

fn edit_table<'a, T>(
    rng: &mut Rng,
    table: &mut Table<'a, AttributeInfo<'a>>,
    edit: impl FnOnce(&mut Rng, &mut Attributes) -> Option<T>,
) -> Option<T> {
    let own = |row: AttributeInfo<'_>| AttributeInfo {
        attribute_name_index: row.attribute_name_index,
        info: row.info.into_owned().into(),
    };
    let mut rows = table.iter().map(own).collect();
    let result = edit(rng, &mut rows);
    *table = rows.into_iter().collect();
    result
}
