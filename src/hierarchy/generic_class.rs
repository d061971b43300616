//! The signatures of a class, which its header does not keep.

use std::sync::Arc;

use super::substitution::{Substitution, raw_class};
use super::{Error, Header, Hierarchy, Member, unreadable};
use crate::ClassFile;
use crate::format::{Attribute, AttributeInfo, AttributeKind, Location, Table};
use crate::grammar::{ClassSignature, ClassTypeSignature, TypeParameter};

pub(super) struct GenericClass {
    pub header: Arc<Header>,
    signature: Option<ClassSignature<'static>>,
    /// About the bytes that a copy of the signature takes.
    pub signature_size: usize,
    fields: Vec<MemberTexts>,
    methods: Vec<MemberTexts>,
}

#[derive(Default)]
pub(super) struct MemberTexts {
    /// By its flag, or by the attribute that stood for it before Java 5.
    pub is_synthetic: bool,
    pub signature: Option<String>,
    pub exceptions: Vec<String>,
}

impl GenericClass {
    /// A signature that does not parse counts as absent.
    pub fn read(
        hierarchy: &Hierarchy<'_>,
        header: Arc<Header>,
        room: &mut Substitution,
    ) -> Result<Self, Error> {
        let name = header.name().to_string();
        let bytes = hierarchy.class_bytes(&name)?;
        room.spend(bytes.len() / 8).ok_or_else(|| too_large(&header))?;
        let class = ClassFile::parse(&bytes).map_err(|error| unreadable(&name, error))?;
        Self::of(&class, header, room).ok_or(Error::TooLarge(name))
    }

    fn of(class: &ClassFile<'_>, header: Arc<Header>, room: &mut Substitution) -> Option<Self> {
        let own = texts(class, &class.attributes, Location::Class, room)?.signature;
        let signature_size = own.as_ref().map_or(0, |text| 16 * text.len());
        room.spend(signature_size)?;
        let signature =
            own.and_then(|text| ClassSignature::parse(&text).ok().map(ClassSignature::into_owned));
        let mut read = |member: Member, attributes: &Table<'_, AttributeInfo<'_>>, location| {
            room.spend(member.name().as_bytes().len() + member.descriptor().as_bytes().len())?;
            let texts = texts(class, attributes, location, room)?;
            Some(MemberTexts { is_synthetic: texts.is_synthetic || member.has_synthetic_flag(), ..texts })
        };
        let fields =
            header.fields().zip(&class.fields).map(|(it, info)| read(it, &info.attributes, Location::Field));
        let fields = fields.collect::<Option<_>>()?;
        let methods = header
            .methods()
            .zip(&class.methods)
            .map(|(it, info)| read(it, &info.attributes, Location::Method));
        let methods = methods.collect::<Option<_>>()?;
        Some(Self { header, signature, signature_size, fields, methods })
    }

    pub fn type_parameters(&self) -> &[TypeParameter<'static>] {
        self.signature.as_ref().map_or(&[], |signature| &signature.type_parameters)
    }

    /// As the signature has them; the JVM goes by the header, so where the two differ, it has the say.
    pub fn direct_supertypes(&self) -> impl Iterator<Item = ClassTypeSignature<'static>> {
        let mut generic =
            self.signature.iter().flat_map(|it| [&it.superclass].into_iter().chain(&it.superinterfaces));
        self.header.direct_supertype_names().map(move |name| {
            let name = name.to_string();
            generic
                .next()
                .filter(|it| it.internal_name() == name)
                .cloned()
                .unwrap_or_else(|| raw_class(&name))
        })
    }

    pub fn fields(&self) -> impl Iterator<Item = (Member, &MemberTexts)> {
        self.header.fields().zip(&self.fields)
    }

    pub fn methods(&self) -> impl Iterator<Item = (Member, &MemberTexts)> {
        self.header.methods().zip(&self.methods)
    }
}

fn texts(
    class: &ClassFile<'_>,
    attributes: &Table<'_, AttributeInfo<'_>>,
    location: Location,
    room: &mut Substitution,
) -> Option<MemberTexts> {
    let pool = &class.constant_pool;
    let mut texts = MemberTexts::default();
    for info in attributes {
        let kind = info.kind(pool);
        texts.is_synthetic |= kind == Some(AttributeKind::Synthetic);
        if !matches!(kind, Some(AttributeKind::Signature | AttributeKind::Exceptions)) {
            continue;
        }
        match info.decode(class, location) {
            Ok(Attribute::Signature(index)) => {
                let Ok(text) = pool.utf8(index) else { continue };
                room.spend(text.as_bytes().len())?;
                texts.signature = Some(text.to_string());
            }
            Ok(Attribute::Exceptions(table)) => {
                for name in table.iter().filter_map(|index| pool.class_name(index).ok()) {
                    room.spend(name.as_bytes().len())?;
                    texts.exceptions.push(name.to_string());
                }
            }
            _ => {}
        }
    }
    Some(texts)
}

pub(super) fn too_large(class: &Header) -> Error {
    Error::TooLarge(class.name().to_string())
}
