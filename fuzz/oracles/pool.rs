//! The constant pool.

use classnom::format::{
    ClassIndex, Constant, ConstantIndex, ConstantKind, ConstantPool, ModuleIndex, NameAndTypeIndex,
    PackageIndex, Utf8Index, cp_info,
};

use super::common::assert_within;

/// Each entry is where the pool says, and the typed lookups agree with `get`.
pub fn check_lookups(pool: &ConstantPool<'_>, class: &[u8]) {
    let mut next = (1, 10);
    for (index, constant) in pool.iter() {
        assert_eq!((usize::from(index.0), pool.offset(index)), (next.0, Some(next.1)));
        let (rest, read) = cp_info(&class[next.1..]).unwrap();
        assert_eq!((read, constant.kind().tag()), (constant, class[next.1]));
        next = (next.0 + constant.kind().slots(), class.len() - rest.len());
    }
    assert!(next.0 >= pool.count().into(), "an entry is missing");

    let text = |index| match pool.get(index) {
        Ok(Constant::Utf8(text)) => Some(text),
        _ => None,
    };
    assert!(pool.texts().eq((0..pool.count()).filter_map(|index| text(Utf8Index(index)))));
    for index in 0..=pool.count() {
        let constant = pool.get(ConstantIndex(index)).inspect_err(|error| assert_within(error, class)).ok();
        assert_eq!(pool.kind(ConstantIndex(index)), constant.map(|it| it.kind()));
        let name = |kind: ConstantKind| match constant.filter(|it| it.kind() == kind)? {
            Constant::Class(name) | Constant::Module(name) | Constant::Package(name) => text(name),
            _ => None,
        };
        assert_eq!(pool.utf8(Utf8Index(index)).ok(), text(Utf8Index(index)));
        assert_eq!(pool.class_name(ClassIndex(index)).ok(), name(ConstantKind::Class));
        assert_eq!(pool.module_name(ModuleIndex(index)).ok(), name(ConstantKind::Module));
        assert_eq!(pool.package_name(PackageIndex(index)).ok(), name(ConstantKind::Package));
        let name_and_type = match constant {
            Some(Constant::NameAndType(info)) => text(info.name_index).zip(text(info.descriptor_index)),
            _ => None,
        };
        assert_eq!(pool.name_and_type(NameAndTypeIndex(index)).ok(), name_and_type);
    }
}
