//! Annotated types, taken apart into a signature and paths and put together again.

use arbitrary::Unstructured;
use classnom::format::{
    Annotation, Attribute, AttributeInfo, ClassFile, ClassFlags, ConstantPool, FieldFlags, FieldInfo,
    InnerClass, InnerClassFlags, Table, Target, TargetInfo, TargetType, TypeAnnotation, Version,
};
use classnom::grammar::{ClassSignature, JavaTypeSignature, TypeScope};
use classnom::resolve::Type;
use classnom::{EncodeError, validate};

use super::common::assert_same;

/// A generated type becomes that of a field, and must come back from the bytes of its class.
pub fn annotated_type(data: &[u8]) {
    let generated: Type = Unstructured::new(data).arbitrary().unwrap();
    let bytes = class_with_field(&generated).unwrap();
    let class = ClassFile::parse(&bytes).unwrap();
    assert_eq!(validate(&class), []);
    assert_same(&class.declaration().fields[0].ty, &generated);
    assert_rebuilds(&class, &generated);

    let java = generated.to_string();
    assert_eq!(java.matches('@').count(), generated.annotation_paths().len(), "{java}");
}

/// `original` is a type in `class`.
pub(super) fn assert_rebuilds(class: &ClassFile<'_>, original: &Type) {
    let Some(signature) = original.to_signature() else { return assert_eq!(original, &Type::Void) };
    let mut rebuilt = class.resolve_type(&signature);
    for (path, annotation) in original.annotation_paths() {
        assert_eq!(rebuilt.annotate(&path, annotation.clone()), Ok(()));
    }
    assert_eq!(&rebuilt, original);
}

fn class_with_field(of: &Type) -> Result<Vec<u8>, EncodeError> {
    const CLASS_SIGNATURE: &str = "<T:Ljava/lang/Number;U:TT;>Ljava/lang/Object;";
    let mut class =
        ClassFile::new(Version::new(52, 0), ClassFlags::SUPER, "Holder", Some("java/lang/Object"))?;
    let pool = &mut class.constant_pool;
    for attribute in [Attribute::Signature(pool.add_utf8(CLASS_SIGNATURE)?), inner_classes(pool)?] {
        class.attributes.push(AttributeInfo::new(pool, &attribute)?);
    }

    let signature = of.to_signature().unwrap();
    let variables = ClassSignature::parse(CLASS_SIGNATURE).unwrap().type_parameters;
    let descriptor = signature.erase(&TypeScope::new(&variables)).unwrap();
    let mut attributes = vec![
        Attribute::RuntimeVisibleTypeAnnotations(entries(pool, of, true)?),
        Attribute::RuntimeInvisibleTypeAnnotations(entries(pool, of, false)?),
    ];
    if let JavaTypeSignature::Reference(signature) = signature {
        attributes.push(Attribute::Signature(pool.add_utf8(&signature.to_string())?));
    }
    let mut field = FieldInfo::new(pool, FieldFlags(0), "field", &descriptor.to_string())?;
    field.attributes = attributes.iter().map(|it| AttributeInfo::new(pool, it)).collect::<Result<_, _>>()?;
    class.fields.push(field);
    class.to_bytes()
}

fn entries(
    pool: &mut ConstantPool<'_>,
    of: &Type,
    visible: bool,
) -> Result<Table<'static, TypeAnnotation<'static>>, EncodeError> {
    let mut entries = Table::new();
    for (path, annotation) in of.annotation_paths().into_iter().filter(|(_, it)| it.visible == visible) {
        let type_index = pool.add_utf8(&format!("L{};", annotation.name.replace('.', "/")))?;
        entries.push(TypeAnnotation {
            target: Target { target_type: TargetType::Field, target_info: TargetInfo::Empty },
            target_path: path.into_iter().collect(),
            annotation: Annotation { type_index, element_value_pairs: Table::new() },
        });
    }
    Ok(entries)
}

/// The nested classes that generated types have.
fn inner_classes(pool: &mut ConstantPool<'_>) -> Result<Attribute<'static>, EncodeError> {
    let mut rows = Table::new();
    for name in ["p/Outer$Static", "p/Outer$Inner", "p/Outer$Static$Inner", "p/Outer$Inner$InnerMost"] {
        let (outer, simple) = name.rsplit_once('$').unwrap();
        rows.push(InnerClass {
            inner_class_info_index: pool.add_class(name)?,
            outer_class_info_index: Some(pool.add_class(outer)?),
            inner_name_index: Some(pool.add_utf8(simple)?),
            inner_class_access_flags: if simple == "Static" {
                InnerClassFlags::STATIC
            } else {
                InnerClassFlags(0)
            },
        });
    }
    Ok(Attribute::InnerClasses(rows))
}
