//! The signatures of a class, which its header does not keep.

use std::collections::HashSet;
use std::sync::Arc;

use super::substitution::{Bindings, Reference, Substitution, raw_class};
use super::{Error, Header, Hierarchy, Member, unreadable};
use crate::ClassFile;
use crate::format::{Attribute, AttributeInfo, AttributeKind, Location, MethodFlags, Table};
use crate::grammar::{ClassSignature, ClassTypeSignature, TypeArgument, TypeParameter};

pub(super) struct GenericClass {
    pub header: Arc<Header>,
    signature: Option<ClassSignature<'static>>,
    fields: Vec<MemberTexts>,
    methods: Vec<MemberTexts>,
    /// The names of the methods that are no bridges.
    written_names: HashSet<String>,
}

#[derive(Default)]
pub(super) struct MemberTexts {
    pub is_static: bool,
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
        let class = ClassFile::parse(&bytes).map_err(|error| unreadable(&name, error))?;
        Self::of(&class, header, room).ok_or(Error::TooLarge(name))
    }

    fn of(class: &ClassFile<'_>, header: Arc<Header>, room: &mut Substitution) -> Option<Self> {
        let own = texts(class, &class.attributes, Location::Class, room)?.signature;
        let signature =
            own.and_then(|text| ClassSignature::parse(&text).ok().map(ClassSignature::into_owned));
        let mut read = |member: Member, attributes: &Table<'_, AttributeInfo<'_>>, location| {
            room.spend(member.name().as_bytes().len())?;
            Some(MemberTexts { is_static: member.is_static(), ..texts(class, attributes, location, room)? })
        };
        let fields =
            header.fields().zip(&class.fields).map(|(it, info)| read(it, &info.attributes, Location::Field));
        let fields = fields.collect::<Option<_>>()?;
        let methods = header
            .methods()
            .zip(&class.methods)
            .map(|(it, info)| read(it, &info.attributes, Location::Method));
        let methods = methods.collect::<Option<_>>()?;
        let is_written =
            |method: &Member| !method.method_flags().unwrap_or_default().contains(MethodFlags::BRIDGE);
        let written_names =
            header.methods().filter(is_written).map(|method| method.name().to_string()).collect();
        Some(Self { header, signature, fields, methods, written_names })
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

    /// Whether `bridge` may lead to a method of this class, rather than only make an inherited one public.
    pub fn has_bridge_target(&self, bridge: &Member) -> bool {
        self.written_names.contains(&*bridge.name().to_str_lossy())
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
        if !matches!(info.kind(pool), Some(AttributeKind::Signature | AttributeKind::Exceptions)) {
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

impl Hierarchy<'_> {
    /// What the variables of `supertype`, and of the classes around it, stand for; none if it is raw.
    pub(super) fn bind(
        &self,
        supertype: &ClassTypeSignature<'_>,
        below: &Bindings,
        substitution: &mut Substitution,
    ) -> Result<Option<Bindings>, Error> {
        let mut bindings = Bindings::new();
        let mut name =
            if supertype.package.is_empty() { String::new() } else { format!("{}/", supertype.package) };
        for (position, segment) in supertype.classes().enumerate() {
            name.extend([if position == 0 { "" } else { "$" }, &segment.identifier]);
            if segment.type_arguments.is_empty() && position < supertype.suffixes.len() {
                continue;
            }
            let parameters = self.type_parameter_names(&name, substitution)?;
            if parameters.len() != segment.type_arguments.len() {
                return Ok(None);
            }
            for (parameter, argument) in parameters.into_iter().zip(&segment.type_arguments) {
                let argument = match argument {
                    TypeArgument::Exact(ty) | TypeArgument::Extends(ty) => {
                        substitution.of_reference(ty, below)
                    }
                    // Java allows no wildcard here, but other languages write them.
                    TypeArgument::Any | TypeArgument::Super(_) => {
                        Some(Reference::Class(raw_class("java/lang/Object")))
                    }
                };
                bindings.insert(parameter, argument.ok_or_else(|| Error::TooLarge(name.clone()))?);
            }
        }
        Ok(Some(bindings))
    }

    fn type_parameter_names(&self, name: &str, room: &mut Substitution) -> Result<Vec<String>, Error> {
        let bytes = self.class_bytes(name)?;
        let class = ClassFile::parse(&bytes).map_err(|error| unreadable(name, error))?;
        // One large class can be the direct supertype of many, and is read again for each.
        let own = room
            .spend(bytes.len() / 8)
            .and_then(|()| texts(&class, &class.attributes, Location::Class, room));
        let text = own.ok_or_else(|| Error::TooLarge(name.to_owned()))?.signature.unwrap_or_default();
        let parameters = ClassSignature::parse(&text).map(|it| it.type_parameters).unwrap_or_default();
        Ok(parameters.into_iter().map(|it| it.identifier.into_owned()).collect())
    }
}
