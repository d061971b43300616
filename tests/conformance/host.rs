//! The class that holds the bytes of a case.

use classnom::format::*;
use classnom::{ClassFile, EncodeError, ErrorKind};

use crate::tree::Printer;

pub const LATEST: Version = Version::new(69, 0);

/// The pool that `README.md` lists.
fn with_pool(version: Version) -> Result<ClassFile<'static>, EncodeError> {
    let mut class = ClassFile::new(version, ClassFlags::SUPER, "A", None)?;
    let pool = &mut class.constant_pool;
    pool.add_utf8("LA;")?;
    pool.add_utf8("x")?;
    for number in [Constant::Integer(0), Constant::Float(0), Constant::Long(0), Constant::Double(0)] {
        pool.add(number)?;
    }
    let method = pool.add_methodref("A", "x", "()V")?;
    pool.add_method_handle(ReferenceKind::INVOKE_STATIC, method)?;
    pool.add_module("x")?;
    pool.add_package("A")?;
    pool.add_utf8("Signature")?;
    assert_eq!(pool.add_utf8("LineNumberTable")?, Utf8Index(18));
    Ok(class)
}

/// A class with one attribute at `location`, and only what it takes to have that location.
pub fn host(version: Version, location: Location, name: &str, body: &[u8]) -> Result<Vec<u8>, EncodeError> {
    let mut class = with_pool(version)?;
    let pool = &mut class.constant_pool;
    let mut attributes = Table::from([AttributeInfo::custom(pool, name, body)?]);
    if location == Location::Code {
        let code = Code { code: vec![0; 300].into(), attributes, ..Code::default() };
        attributes = [AttributeInfo::new(pool, &Attribute::Code(code))?].into();
    } else if location == Location::RecordComponent {
        let component =
            RecordComponentInfo { name_index: Utf8Index(4), descriptor_index: Utf8Index(3), attributes };
        attributes = [AttributeInfo::new(pool, &Attribute::Record([component].into()))?].into();
    }
    match location {
        Location::Field => {
            class
                .fields
                .push(FieldInfo { attributes, ..FieldInfo::new(pool, FieldFlags::STATIC, "x", "LA;")? });
        }
        Location::Method | Location::Code => {
            class
                .methods
                .push(MethodInfo { attributes, ..MethodInfo::new(pool, MethodFlags::STATIC, "x", "()V")? });
        }
        _ => class.attributes = attributes,
    }
    class.to_bytes()
}

/// What the attribute in a [`host`] decodes to: a tree, `opaque`, or an error as the data files
/// write it, with an offset that counts from `skip` bytes into the body.
pub fn outcome(bytes: &[u8], location: Location, skip: usize) -> String {
    let class = ClassFile::parse(bytes).unwrap();
    let (owner, attributes) = match (class.fields.get(0), class.methods.get(0)) {
        (Some(field), _) => (Location::Field, field.attributes),
        (_, Some(method)) => (Location::Method, method.attributes),
        _ => (Location::Class, class.attributes.clone()),
    };
    let outer = attributes.get(0).unwrap();
    let info = match outer.decode(&class, owner) {
        _ if owner == location => outer.clone(),
        Ok(Attribute::Code(code)) => code.attributes.get(0).unwrap(),
        Ok(Attribute::Record(components)) => components.get(0).unwrap().attributes.get(0).unwrap(),
        other => panic!("the host holds {other:?}"),
    };
    match info.decode(&class, location) {
        Ok(attribute) => {
            assert_eq!(attribute.to_bytes().unwrap(), *info.info);
            let mut encoder = Encoder::from_values(&class.constant_pool);
            attribute.encode(&mut encoder).unwrap();
            assert_eq!(encoder.into_bytes(), *info.info);

            let mut out = Printer::within(&class);
            out.print(&attribute);
            attribute.kind().map_or("opaque".into(), |_| out.text)
        }
        Err(error) => {
            let cause = match error.kind() {
                ErrorKind::Truncated => "truncated",
                ErrorKind::TrailingBytes => "trailing",
                ErrorKind::UnknownElementTag(tag)
                | ErrorKind::UnknownTargetType(tag)
                | ErrorKind::UnknownFrameType(tag)
                | ErrorKind::UnknownVerificationType(tag)
                    if tag == bytes[error.offset()] =>
                {
                    "tag"
                }
                _ => panic!("unexpected: {error}"),
            };
            format!("error {cause} {}", error.offset() - class.offset_of(&info.info).unwrap() - skip)
        }
    }
}
