//! From symbolic operands to pool indices, adding what the class lacks.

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
    pub version: Version,
}

impl Constants<'_, '_> {
    pub fn utf8(&mut self, text: &Text<'_>) -> Result<Utf8Index> {
        let origin = Utf8Index(text.origin());
        if self.is_at(text, origin) { Ok(origin) } else { self.add(Constant::Utf8(text.as_mutf8())) }
    }

    pub fn class<I: From<u16>>(&mut self, name: &Text<'_>) -> Result<I> {
        self.holder(name, Constant::Class)
    }

    pub fn member(
        &mut self,
        member: &Member<'_>,
        kind: fn(MemberRefInfo) -> Constant<'static>,
    ) -> Result<u16> {
        if self.is_as_read(member, kind) {
            return Ok(member.name.origin());
        }
        let class_index = self.class(&member.class)?;
        let name_and_type_index = self.name_and_type(&member.name, &member.descriptor)?;
        self.add(kind(MemberRefInfo { class_index, name_and_type_index }))
    }

    pub fn call_site(&mut self, site: &Dynamic<'_>) -> Result<u16> {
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
            Value::String(text) => return self.holder(text, Constant::String),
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

    /// The index of a constant of this `kind` that holds `text`.
    fn holder<I: From<u16>>(
        &mut self,
        text: &Text<'_>,
        kind: fn(Utf8Index) -> Constant<'static>,
    ) -> Result<I> {
        if let Some(constant @ (Constant::Class(index) | Constant::String(index))) = self.origin(text)
            && constant == kind(index)
            && self.is_at(text, index)
        {
            return Ok(text.origin().into());
        }
        let index = self.utf8(text)?;
        self.add(kind(index))
    }

    /// Whether the constant that `member` was read from still is that member, and of this `kind`.
    fn is_as_read(&self, member: &Member<'_>, kind: fn(MemberRefInfo) -> Constant<'static>) -> bool {
        use Constant::{Fieldref, InterfaceMethodref, Methodref};
        let Some(constant @ (Fieldref(info) | Methodref(info) | InterfaceMethodref(info))) =
            self.origin(&member.name)
        else {
            return false;
        };
        let is_named = |(name, descriptor)| member.name.is(name) && member.descriptor.is(descriptor);
        constant == kind(info)
            && self.pool.class_name(info.class_index).is_ok_and(|class| member.class.is(class))
            && self.pool.name_and_type(info.name_and_type_index).is_ok_and(is_named)
    }

    /// It may be any constant, since a text can come from another class.
    fn origin(&self, text: &Text<'_>) -> Option<Constant<'_>> {
        (text.origin() != 0).then(|| self.pool.get(ConstantIndex(text.origin())).ok())?
    }

    fn is_at(&self, text: &Text<'_>, index: Utf8Index) -> bool {
        self.pool.text(index).is_some_and(|found| text.is(found))
    }

    fn handle(&mut self, reference_kind: ReferenceKind, member: &Member<'_>) -> Result<MethodHandleIndex> {
        let kind = if reference_kind.0 <= ReferenceKind::PUT_STATIC.0 {
            Constant::Fieldref
        } else if member.is_interface || reference_kind == ReferenceKind::INVOKE_INTERFACE {
            Constant::InterfaceMethodref
        } else {
            Constant::Methodref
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
        self.add(Constant::NameAndType(info))
    }

    fn add<I: From<u16>>(&mut self, constant: Constant<'_>) -> Result<I> {
        if self.version.major < constant.kind().since().major {
            return Err(ErrorKind::VersionTooOld(constant.kind(), self.version).into());
        }
        Ok(self.pool.add(constant)?.0.into())
    }
}
