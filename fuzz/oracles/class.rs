//! A whole class from bytes.

use std::collections::HashSet;

use classnom::format::{
    Attribute, AttributeInfo, AttributeKind, ClassFile, Constant, FieldFlags, FieldInfo, Location,
    OutlineItem, OwnedClass, Table,
};
use classnom::limits::MAX_OUTLINE_ITEMS;
use classnom::resolve::ClassDeclaration;
use classnom::validate::{Finding, validate_bytes};

use super::common::{assert_encodes, assert_same, assert_within, rows};
use super::{code, declaration, pool};

/// Parses a class, and uses everything in it.
pub fn class(data: &[u8]) {
    check(data);
}

/// Gives what `validate` found and the declaration, if the class parses.
pub(super) fn check(data: &[u8]) -> Option<(Vec<Finding>, ClassDeclaration)> {
    let findings = validate_bytes(data);
    check_findings(&findings, data);
    let class = match ClassFile::parse(data) {
        Ok(class) => class,
        Err(error) => {
            assert_eq!(Vec::from_iter(findings.iter().map(|it| it.offset)), [error.offset()]);
            assert_within(&error, data);
            return None;
        }
    };
    assert_encodes(&class, &class.constant_pool, data);
    pool::check_lookups(&class.constant_pool, data);
    let mut walk = Walk { class: &class, data, has_errors: false, entries: Some(0) };
    walk.attributes(Location::Class, &class.attributes);
    rows(&class.fields).iter().for_each(|field| walk.attributes(Location::Field, &field.attributes));
    rows(&class.methods).iter().for_each(|method| walk.attributes(Location::Method, &method.attributes));
    assert!(!walk.has_errors || !findings.is_empty(), "validate passes an attribute that does not decode");
    check_outline(&class.outline().unwrap(), data);
    check_edit(&class);
    check_owned(&class, data);
    Some((findings, declaration::check(&class, data, walk.entries)))
}

fn check_findings(findings: &[Finding], data: &[u8]) {
    assert!(findings.is_sorted_by_key(|finding| finding.offset));
    for finding in findings {
        assert!(finding.offset <= data.len(), "{finding} lies outside {} bytes", data.len());
        assert!(!finding.to_string().contains(char::is_control), "{finding:?} is not safe to print");
    }
}

/// Decodes everything that is lazy.
struct Walk<'c> {
    class: &'c ClassFile<'c>,
    data: &'c [u8],
    has_errors: bool,
    /// The type annotations so far; none once a reader could count them in another way.
    entries: Option<usize>,
}

impl Walk<'_> {
    fn attributes(&mut self, location: Location, table: &Table<AttributeInfo>) {
        let mut kinds = HashSet::new();
        for info in table {
            let kind = info.kind(&self.class.constant_pool);
            if matches!(kind, Some(AttributeKind::Code | AttributeKind::Record)) && !kinds.insert(kind) {
                self.entries = None;
            }
            match info.decode(self.class, location) {
                Ok(attribute) => self.attribute(location, kind, attribute),
                Err(error) => {
                    assert_within(&error, self.data);
                    let body = self.class.offset_of(&info.info).unwrap();
                    let extent = body - 6..=body + info.info.len();
                    assert!(extent.contains(&error.offset()), "{error} lies outside its attribute");
                    self.has_errors = true;
                }
            }
        }
    }

    fn attribute(&mut self, location: Location, kind: Option<AttributeKind>, attribute: Attribute<'_>) {
        match kind {
            Some(kind) if attribute.kind().is_none() => {
                assert!(!kind.is_defined(location, self.class.version))
            }
            kind => assert_eq!(attribute.kind(), kind),
        }
        if kind.is_some_and(|kind| !kind.is_defined(location, self.class.version)) {
            self.entries = None;
            return;
        }
        match attribute {
            Attribute::Code(body) => {
                code::instructions(&body.code);
                self.attributes(Location::Code, &body.attributes);
            }
            Attribute::Record(components) => {
                components.iter().for_each(|it| self.attributes(Location::RecordComponent, &it.attributes));
            }
            Attribute::RuntimeVisibleTypeAnnotations(table)
            | Attribute::RuntimeInvisibleTypeAnnotations(table) => {
                self.entries = self.entries.map(|count| count + table.len());
            }
            _ => {}
        }
    }
}

/// The innermost items cover each byte once.
fn check_outline(outline: &[OutlineItem], data: &[u8]) {
    let mut end = 0;
    for (row, item) in outline.iter().enumerate() {
        assert_eq!(item.offset, end, "{item:?}");
        if outline.get(row + 1).is_none_or(|next| next.depth <= item.depth) {
            end += item.length;
        }
    }
    assert!(end == data.len() || outline.len() >= MAX_OUTLINE_ITEMS, "the outline ends at {end}");
}

/// A class that owns its bytes lends the same class.
fn check_owned(class: &ClassFile<'_>, data: &[u8]) {
    let owned = OwnedClass::parse(data).unwrap();
    assert_same(&owned.class(), class);
    assert_same(&owned.clone(), &owned);
    assert_eq!((owned.name(), owned.as_bytes()), (class.name(), data));
    assert_eq!(owned.into_bytes(), data);
}

/// An edit is read back as it was made, and leaves the constants where they were.
fn check_edit(class: &ClassFile<'_>) {
    let mut edited = class.clone();
    let pool = &mut edited.constant_pool;
    let Ok(field) = FieldInfo::new(pool, FieldFlags::PUBLIC, "added", "J") else { return };
    let Ok(long) = pool.add(Constant::Long(1)) else { return };
    edited.fields.push(field);
    let bytes = match edited.to_bytes() {
        Ok(bytes) => bytes,
        Err(error) => return assert_eq!(class.fields.len(), 65_535, "{error}"),
    };
    let read = ClassFile::parse(&bytes).unwrap();
    assert_same(&read, &edited);
    // Printing is slow, and a small class shows as much of it.
    if bytes.len() < 300 {
        assert_eq!(format!("{read:?}"), format!("{edited:?}"));
    }
    assert_eq!(read.constant_pool.get(long), Ok(Constant::Long(1)));
    assert!(class.constant_pool.iter().all(|(index, it)| read.constant_pool.get(index) == Ok(it)));
}
