//! The members that a class has in the eyes of Java (JLS 8.2, 9.2), with their types as it sees them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::generic_class::{GenericClass, MemberTexts};
use super::substitution::{Bindings, Substitution, raw_class, raw_type};
use super::{Error, Header, Hierarchy, Member, OBJECT};
use crate::format::{FieldFlags, MethodFlags};
use crate::grammar::{
    FieldSignature, FieldType, JavaTypeSignature, MethodDescriptor, MethodSignature, ThrowsSignature,
    TypeScope,
};

/// A member of a class, declared there or above, with its type as that class sees it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Inherited<S> {
    /// The member, with the class that declares it.
    pub member: Member,
    /// Its type, with the type arguments of the supertypes put in. Above a raw supertype, it is erased.
    pub signature: S,
}

/// A class or one of its supertypes, as the class sees it.
struct Supertype {
    class: GenericClass,
    /// None if it is raw, or above a raw type.
    bindings: Option<Bindings>,
    /// Whether it passes its package-private members down to the class.
    shares_package: bool,
}

impl Hierarchy<'_> {
    /// The methods that `class` declares, and then those that it inherits and does not override. A subclass
    /// of `ArrayList<String>` has `add(String)`. Constructors and what the compiler made up are left out.
    ///
    /// ```
    /// # use classnom::{ClassFile, hierarchy::{Error, Hierarchy}};
    /// # fn list(hierarchy: &Hierarchy<'_>) -> Result<(), Error> {
    /// for method in hierarchy.inherited_methods("java/util/Properties")? {
    ///     println!("{}", method.signature.to_java(&method.member.name().to_string()));
    /// }
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// If the class or any of its supertypes is not to be had.
    pub fn inherited_methods(
        &self,
        class: impl AsRef<[u8]>,
    ) -> Result<Vec<Inherited<MethodSignature<'static>>>, Error> {
        let mut substitution = Substitution::new();
        let supertypes = self.generic_supertypes(self.header(class)?, &mut substitution)?;
        let root = &supertypes[0].class;
        let scope = TypeScope::new(root.type_parameters());
        let (mut methods, mut overridden) = (Vec::new(), HashSet::new());
        for supertype in &supertypes {
            let mut declared = Vec::new();
            for (member, texts) in supertype.class.methods() {
                let flags = member.method_flags().unwrap_or_default();
                let is_made_up = flags.intersects(MethodFlags::SYNTHETIC | MethodFlags::BRIDGE);
                if member.name().as_bytes().starts_with(b"<") || !supertype.passes_down(&member, &root.header)
                {
                    continue;
                }
                substitution
                    .spend(member.name().as_bytes().len() + member.descriptor().as_bytes().len())
                    .ok_or_else(|| too_large(root))?;
                let text = member.descriptor().to_string();
                let Ok(descriptor) = MethodDescriptor::parse(&text).map(MethodDescriptor::into_owned) else {
                    continue;
                };
                let key = |descriptor: &MethodDescriptor<'static>| {
                    (member.name().to_string(), descriptor.parameters.clone())
                };
                if is_made_up {
                    // Above a raw type, only its bridges tell what its methods override.
                    if supertype.bindings.is_none() && supertype.class.has_bridge_target(&member) {
                        declared.push(key(&descriptor));
                    }
                    continue;
                }
                let signature = supertype.method_signature(&descriptor, texts, &mut substitution);
                let signature = signature.ok_or_else(|| too_large(root))?;
                let keys = [key(&descriptor), key(signature.erase(&scope).as_ref().unwrap_or(&descriptor))];
                if !keys.iter().any(|key| overridden.contains(key)) {
                    methods.push(Inherited { member, signature });
                }
                declared.extend(keys);
            }
            overridden.extend(declared);
        }
        Ok(methods)
    }

    /// The fields that `class` declares, and then those that it inherits and does not hide. What the
    /// compiler made up is left out.
    ///
    /// # Errors
    /// If the class or any of its supertypes is not to be had.
    pub fn inherited_fields(
        &self,
        class: impl AsRef<[u8]>,
    ) -> Result<Vec<Inherited<JavaTypeSignature<'static>>>, Error> {
        let mut substitution = Substitution::new();
        let supertypes = self.generic_supertypes(self.header(class)?, &mut substitution)?;
        let root = &supertypes[0].class;
        let (mut fields, mut hidden) = (Vec::new(), HashSet::new());
        for supertype in &supertypes {
            for (member, texts) in supertype.class.fields() {
                let size = member.name().as_bytes().len() + member.descriptor().as_bytes().len();
                substitution.spend(size).ok_or_else(|| too_large(root))?;
                let is_made_up = member.field_flags().unwrap_or_default().contains(FieldFlags::SYNTHETIC);
                // A field hides those above it even where it is not inherited itself.
                if is_made_up
                    || !hidden.insert(member.name().to_string())
                    || !supertype.passes_down(&member, &root.header)
                {
                    continue;
                }
                let text = member.descriptor().to_string();
                let Ok(descriptor) = FieldType::parse(&text) else { continue };
                let signature = supertype.field_signature(&descriptor, texts, &mut substitution);
                fields.push(Inherited { member, signature: signature.ok_or_else(|| too_large(root))? });
            }
        }
        Ok(fields)
    }

    /// `root`, its superclasses and then its interfaces, each before its own supertypes.
    fn generic_supertypes(
        &self,
        root: Arc<Header>,
        substitution: &mut Substitution,
    ) -> Result<Vec<Supertype>, Error> {
        let mut order = self.subtypes_first(&root)?;
        if !root.is_interface() {
            order.sort_by_key(|class| class.is_interface());
        }
        let mut inherited = HashMap::from([(root.name().to_string(), Some(Bindings::new()))]);
        let (mut supertypes, mut shares_package) = (Vec::new(), true);
        for header in order {
            let class = GenericClass::read(self, header, substitution)?;
            let bindings = inherited.remove(&class.header.name().to_string()).flatten();
            for direct in class.direct_supertypes() {
                let above = match &bindings {
                    Some(bindings) => self.bind(&direct, bindings, substitution)?,
                    None => None,
                };
                let known = inherited.entry(direct.internal_name()).or_default();
                *known = known.take().or(above);
            }
            shares_package &= class.header.package() == root.package();
            supertypes.push(Supertype { class, bindings, shares_package });
        }
        Ok(supertypes)
    }

    /// `root` and its supertypes, each before all of its own.
    fn subtypes_first(&self, root: &Arc<Header>) -> Result<Vec<Arc<Header>>, Error> {
        let all = self.supertypes(root.name()).collect::<Result<Vec<_>, _>>()?;
        let mut waiting: HashMap<&[u8], (usize, &Arc<Header>)> =
            all.iter().map(|class| (class.name().as_bytes(), (0, class))).collect();
        for name in all.iter().chain([root]).flat_map(|class| class.direct_supertype_names()) {
            waiting.entry(name.as_bytes()).and_modify(|(subtypes, _)| *subtypes += 1);
        }
        let (mut order, mut done) = (vec![Arc::clone(root)], 0);
        while let Some(class) = order.get(done).cloned() {
            for name in class.direct_supertype_names() {
                let Some((subtypes, supertype)) = waiting.get_mut(name.as_bytes()) else { continue };
                *subtypes -= 1;
                order.extend((*subtypes == 0).then(|| Arc::clone(supertype)));
            }
            done += 1;
        }
        Ok(order)
    }
}

impl Supertype {
    fn passes_down(&self, member: &Member, root: &Header) -> bool {
        let class = &self.class.header;
        if class.name() == root.name() {
            true
        } else if class.is_interface() {
            !member.is_private() && !(member.is_static() && member.method_flags().is_some())
        } else if root.is_interface() && class.name().as_bytes() == OBJECT {
            member.is_public()
        } else {
            member.is_public() || member.is_protected() || (self.shares_package && !member.is_private())
        }
    }

    /// A raw type does not erase its static members.
    fn bindings_for(&self, texts: &MemberTexts) -> Option<std::borrow::Cow<'_, Bindings>> {
        self.bindings
            .as_ref()
            .map(std::borrow::Cow::Borrowed)
            .or_else(|| texts.is_static.then(Default::default))
    }

    fn method_signature(
        &self,
        descriptor: &MethodDescriptor<'_>,
        texts: &MemberTexts,
        substitution: &mut Substitution,
    ) -> Option<MethodSignature<'static>> {
        let generic = texts.signature.as_deref().and_then(|text| MethodSignature::parse(text).ok());
        let mut signature = match generic.zip(self.bindings_for(texts)) {
            Some((generic, bindings)) => substitution.of_method(&generic, &bindings)?,
            None => MethodSignature {
                type_parameters: Vec::new(),
                parameters: descriptor.parameters.iter().map(raw_type).collect(),
                result: descriptor.return_type.as_ref().map(raw_type),
                throws: Vec::new(),
            },
        };
        if signature.throws.is_empty() {
            signature
                .throws
                .extend(texts.exceptions.iter().map(|name| ThrowsSignature::Class(raw_class(name))));
        }
        Some(signature)
    }

    fn field_signature(
        &self,
        descriptor: &FieldType<'_>,
        texts: &MemberTexts,
        substitution: &mut Substitution,
    ) -> Option<JavaTypeSignature<'static>> {
        let generic = texts.signature.as_deref().and_then(|text| FieldSignature::parse(text).ok());
        match generic.zip(self.bindings_for(texts)) {
            Some((generic, bindings)) => {
                substitution.of_reference(&generic.0, &bindings).map(JavaTypeSignature::Reference)
            }
            None => Some(raw_type(descriptor)),
        }
    }
}

fn too_large(class: &GenericClass) -> Error {
    Error::TooLarge(class.header.name().to_string())
}
