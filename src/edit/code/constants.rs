//! From symbolic operands to pool indices, adding what the class lacks.

use super::Originals;
use crate::ClassFile;
use crate::edit::{Dynamic, ErrorKind, Member, Result, Text, Value};
use crate::format::hash::QuickMap;
use crate::format::{
    AttributeKind, BootstrapMethod, Constant, ConstantIndex, ConstantKind, ConstantPool, DynamicInfo,
    MemberRefInfo, MethodHandleIndex, MethodHandleInfo, NameAndTypeIndex, NameAndTypeInfo, ReferenceKind,
    Table, Utf8Index, Version, fit,
};
use crate::limits::MAX_NESTING;

/// The rows of `BootstrapMethods`, which are only ever added to.
pub(in crate::edit) struct Bootstraps {
    pub rows: Vec<BootstrapMethod<'static>>,
    /// The position of each of the first `indexed` rows.
    positions: QuickMap<BootstrapMethod<'static>, usize>,
    indexed: usize,
}

impl Bootstraps {
    pub fn of(class: &ClassFile<'_>) -> Result<Self> {
        let owned = |row: BootstrapMethod<'_>| BootstrapMethod {
            bootstrap_method_ref: row.bootstrap_method_ref,
            bootstrap_arguments: row.bootstrap_arguments.iter().collect(),
        };
        let table: Option<Table<'_, _>> = class.attributes().body(AttributeKind::BootstrapMethods)?;
        Ok(Self {
            rows: table.iter().flatten().map(owned).collect(),
            positions: QuickMap::default(),
            indexed: 0,
        })
    }

    fn add(&mut self, row: BootstrapMethod<'static>) -> usize {
        for (position, known) in self.rows.iter().enumerate().skip(self.indexed) {
            self.positions.entry(known.clone()).or_insert(position);
        }
        self.indexed = self.rows.len();
        self.positions.get(&row).copied().unwrap_or_else(|| {
            self.rows.push(row);
            self.indexed
        })
    }
}

/// Gives each operand its index.
pub(in crate::edit) struct Constants<'c, 'a> {
    pub pool: &'c mut ConstantPool<'a>,
    pub bootstraps: &'c mut Bootstraps,
    pub originals: &'c Originals<'c>,
    pub version: Version,
}

impl Constants<'_, '_> {
    #[inline]
    pub fn utf8(&mut self, text: &Text<'_>) -> Result<Utf8Index> {
        let origin = Utf8Index(text.origin());
        if self.is_at(text, origin) { Ok(origin) } else { self.add(Constant::Utf8(text.as_mutf8())) }
    }

    #[inline]
    pub fn class<I: From<u16>>(&mut self, name: &Text<'_>) -> Result<I> {
        self.holder(name, ConstantKind::Class).map(I::from)
    }

    #[inline]
    pub fn member(&mut self, member: &Member<'_>, kind: ConstantKind) -> Result<u16> {
        self.originals.member_index(member, kind).map_or_else(|| self.add_member(member, kind), Ok)
    }

    pub fn call_site(&mut self, site: &Dynamic<'_>) -> Result<u16> {
        // One that is too new for the class has to meet the check in `add`.
        let allows = |kind: ConstantKind| self.version.major >= kind.since().major;
        let is_dynamic = |argument: &Value<'_>| matches!(argument, Value::Dynamic(_));
        let newest = if site.arguments.iter().any(is_dynamic) {
            ConstantKind::Dynamic
        } else {
            ConstantKind::InvokeDynamic
        };
        if let Some(index) = self.originals.call_site_index(site).filter(|_| allows(newest)) {
            return Ok(index);
        }
        let info = self.dynamic(site, 0)?;
        self.add(Constant::InvokeDynamic(info))
    }

    /// The index of a loadable constant that stands within `depth` dynamic ones.
    pub fn value(&mut self, value: &Value<'_>, depth: usize) -> Result<ConstantIndex> {
        let constant = match value {
            &Value::Integer(value) => Constant::Integer(value),
            &Value::Float(bits) => Constant::Float(bits),
            &Value::Long(value) => Constant::Long(value),
            &Value::Double(bits) => Constant::Double(bits),
            Value::String(text) => return self.holder(text, ConstantKind::String).map(ConstantIndex),
            Value::Class(_) if self.version.major < 49 => {
                return Err(ErrorKind::VersionTooOld(ConstantKind::Class, self.version).into());
            }
            Value::Class(name) => return self.class(name),
            Value::MethodType(descriptor) => Constant::MethodType(self.utf8(descriptor)?),
            Value::MethodHandle(kind, member) => return Ok(self.handle(*kind, member)?.into()),
            Value::Dynamic(constant) => Constant::Dynamic(self.dynamic(constant, depth)?),
        };
        self.add(constant)
    }

    /// The index of a `Class` or a `String` that holds `text`.
    #[inline]
    pub fn holder(&mut self, text: &Text<'_>, kind: ConstantKind) -> Result<u16> {
        // The origin may be any constant, since a text can come from another class.
        match self.pool.text_index(text.origin(), kind) {
            Some(index) if self.is_at(text, index) => Ok(text.origin()),
            _ => self.add_holder(text, kind),
        }
    }

    fn add_holder(&mut self, text: &Text<'_>, kind: ConstantKind) -> Result<u16> {
        let index = self.utf8(text)?;
        match kind {
            ConstantKind::Class => self.add_with_internal_names(Constant::Class(index), text),
            _ => self.add(Constant::String(index)),
        }
    }

    fn add_member(&mut self, member: &Member<'_>, kind: ConstantKind) -> Result<u16> {
        let class_index = self.class(&member.class)?;
        let name_and_type_index = self.name_and_type(&member.name, &member.descriptor)?;
        let info = MemberRefInfo { class_index, name_and_type_index };
        self.add(match kind {
            ConstantKind::Fieldref => Constant::Fieldref(info),
            ConstantKind::Methodref => Constant::Methodref(info),
            _ => Constant::InterfaceMethodref(info),
        })
    }

    /// Refuses a new `constant` whose `text` names a class with dots. What the class had is not judged.
    fn add_with_internal_names(&mut self, constant: Constant<'_>, text: &Text<'_>) -> Result<u16> {
        let count = self.pool.count();
        match self.add(constant)? {
            index if index < count || !text.as_bytes().contains(&b'.') => Ok(index),
            _ => Err(ErrorKind::InvalidName(text.to_string()).into()),
        }
    }

    #[inline]
    fn is_at(&self, text: &Text<'_>, index: Utf8Index) -> bool {
        self.pool.text(index).is_some_and(|found| text.is(found))
    }

    fn handle(&mut self, reference_kind: ReferenceKind, member: &Member<'_>) -> Result<MethodHandleIndex> {
        let kind = if reference_kind.0 <= ReferenceKind::PUT_STATIC.0 {
            ConstantKind::Fieldref
        } else if member.is_interface || reference_kind == ReferenceKind::INVOKE_INTERFACE {
            ConstantKind::InterfaceMethodref
        } else {
            ConstantKind::Methodref
        };
        let reference_index = self.member(member, kind)?.into();
        self.add(Constant::MethodHandle(MethodHandleInfo { reference_kind, reference_index }))
    }

    fn dynamic(&mut self, dynamic: &Dynamic<'_>, depth: usize) -> Result<DynamicInfo> {
        if depth >= MAX_NESTING {
            return Err(ErrorKind::TooComplex.into());
        }
        let bootstrap_method_ref = self.handle(dynamic.bootstrap_kind, &dynamic.bootstrap)?;
        let arguments = dynamic.arguments.iter().map(|argument| self.value(argument, depth + 1));
        let bootstrap_arguments = arguments.collect::<Result<_>>()?;
        let row = self.bootstraps.add(BootstrapMethod { bootstrap_method_ref, bootstrap_arguments });
        Ok(DynamicInfo {
            bootstrap_method_attr_index: fit("bootstrap_method_attr_index", row)?,
            name_and_type_index: self.name_and_type(&dynamic.name, &dynamic.descriptor)?,
        })
    }

    fn name_and_type(&mut self, name: &Text<'_>, descriptor: &Text<'_>) -> Result<NameAndTypeIndex> {
        let info = NameAndTypeInfo { name_index: self.utf8(name)?, descriptor_index: self.utf8(descriptor)? };
        self.add_with_internal_names(Constant::NameAndType(info), descriptor).map(NameAndTypeIndex)
    }

    fn add<I: From<u16>>(&mut self, constant: Constant<'_>) -> Result<I> {
        if self.version.major < constant.kind().since().major {
            return Err(ErrorKind::VersionTooOld(constant.kind(), self.version).into());
        }
        Ok(self.pool.add(constant)?.0.into())
    }
}
