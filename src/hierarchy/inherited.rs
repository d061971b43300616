//! The members that a class has in the eyes of Java (JLS 8.2, 9.2), with their types as it sees them.

use std::collections::HashMap;

use super::ancestry::Ancestry;
use super::generic_class::too_large;
use super::overriding::{Declared, Overriders, Standing};
use super::substitution::Substitution;
use super::{Error, Hierarchy, Member};
use crate::grammar::{FieldType, JavaTypeSignature, MethodSignature};

/// A member of a class, declared there or above, with its type as that class sees it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Inherited<S> {
    /// The member, with the class that declares it.
    pub member: Member,
    /// Its type, with the type arguments of the supertypes put in. Above a raw supertype, it is erased.
    pub signature: S,
}

impl Hierarchy<'_> {
    /// The methods that `class` declares, and then those that it inherits and does not override. A subclass
    /// of `ArrayList<String>` has `add(String)`. Constructors and what the compiler made up are left out.
    /// Of several abstract methods with the same parameters, the one with the narrowest result is given.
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
        let mut room = Substitution::new();
        let ancestry = Ancestry::read(self, &self.header(class)?, &mut room)?;
        let mut overriders = Overriders::new(&ancestry);
        let mut methods: Vec<Inherited<MethodSignature<'static>>> = Vec::new();
        for (position, ancestor) in ancestry.ancestors.iter().enumerate() {
            for (member, texts) in ancestor.class.methods() {
                let is_initializer = member.name().as_bytes().starts_with(b"<");
                if is_initializer || texts.is_synthetic || !ancestry.passes_down(position, &member) {
                    continue;
                }
                let Some(declared) = Declared::new(position, member, texts) else { continue };
                let (signature, standing) = overriders.add(&declared, methods.len(), &mut room)?;
                let method = Inherited { member: declared.member, signature };
                match standing {
                    Standing::New => methods.push(method),
                    Standing::Beside(listed) if self.narrows(&method.member, &methods[listed].member) => {
                        methods[listed] = method;
                    }
                    Standing::Beside(_) | Standing::Overridden => {}
                }
            }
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
        let mut room = Substitution::new();
        let root = self.header(class)?;
        let ancestry = Ancestry::read(self, &root, &mut room)?;
        let view = ancestry.view_from(0, &mut room)?;
        // By name, the ancestors so far that declare it. A field hides even where it is not inherited.
        let (mut fields, mut declaring) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (position, ancestor) in ancestry.ancestors.iter().enumerate() {
            for (member, texts) in ancestor.class.fields().filter(|(_, texts)| !texts.is_synthetic) {
                let text = member.descriptor().to_string();
                let Ok(descriptor) = FieldType::parse(&text) else { continue };
                let below = declaring.entry(member.name().to_string()).or_default();
                if ancestry.passes_down(position, &member) && ancestry.reaches(position, below, &mut room)? {
                    let bindings = ancestry.bindings_for(&view, position, &member);
                    let signature = room.field_type(&descriptor, texts, bindings);
                    fields.push(Inherited { member, signature: signature.ok_or_else(|| too_large(&root))? });
                }
                below.push(position);
            }
        }
        Ok(fields)
    }

    /// Whether `method` is known to have a narrower result than the abstract method `listed`.
    fn narrows(&self, method: &Member, listed: &Member) -> bool {
        let result = |method: &Member| {
            let descriptor = method.descriptor().to_string();
            let result = descriptor.rsplit_once(')').unwrap_or_default().1;
            result.strip_prefix('L').and_then(|it| it.strip_suffix(';')).unwrap_or(result).to_owned()
        };
        let (narrow, wide) = (result(method), result(listed));
        listed.is_abstract() && narrow != wide && self.is_subtype(narrow, wide) == Ok(true)
    }
}
