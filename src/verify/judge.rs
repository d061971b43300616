//! The verifier's answers on classes: assignability, merging, protected members and `invokespecial`.

use std::cmp::Ordering;

use super::assumption::Claim;
use super::classes::{Answer, Classes, Shape};
use crate::ClassFile;
use crate::flow::{Member, Name, Names, Policy, Symbols, Type};
use crate::format::{ClassFlags, ClassIndex, ConstantKind, Opcode};
use crate::hierarchy::{Hierarchy, package_of};

pub(super) struct Judge<'c> {
    class: &'c ClassFile<'c>,
    pub classes: Classes<'c>,
    pub infers: bool,
    /// The code of the method.
    pub code: &'c [u8],
    /// The slots that instructions use, if subroutines need to know.
    pub touched: Option<Vec<usize>>,
    this_class: Name,
    /// What a merge gives if it depends on a missing class. It is taken for any class.
    unknown: Name,
    superclasses: Option<Superclasses>,
    /// Sorted.
    interfaces: Option<Vec<Name>>,
    /// By constant: whether the member is protected and declared in another package.
    is_guarded: Vec<Option<bool>>,
}

/// The proper superclasses of the class being verified.
struct Superclasses {
    nearest_first: Vec<Name>,
    sorted: Vec<Name>,
    /// The class at which the chain breaks off.
    missing: Option<Name>,
}

impl<'c> Judge<'c> {
    pub fn new(class: &'c ClassFile<'c>, hierarchy: &'c Hierarchy<'c>) -> Self {
        Self {
            class,
            classes: Classes::new(hierarchy),
            infers: false,
            code: &[],
            touched: None,
            this_class: Name::OBJECT,
            unknown: Name::OBJECT,
            superclasses: None,
            interfaces: None,
            is_guarded: Vec::new(),
        }
    }

    /// Names exist only once the machine does, which holds this.
    pub fn set_names(&mut self, this_class: Name, superclass: Option<Name>, unknown: Name) {
        let is_interface = self.class.access_flags.contains(ClassFlags::INTERFACE);
        self.classes.define(this_class, Shape { is_interface, superclass });
        (self.this_class, self.unknown) = (this_class, unknown);
    }

    /// What a slot holds where a path with `new` joins those with `old` (JVMS 4.10.2.2).
    pub fn merge(&mut self, names: &mut Names, old: Type, new: Type) -> Type {
        if !(old.is_reference() && new.is_reference()) {
            return if old == new { old } else { Type::TOP };
        } else if old == Type::NULL || new == Type::NULL || old == new {
            return old.max(new);
        }
        let (old, new) = (with_class_element(old), with_class_element(new));
        let (Some(old_name), Some(new_name)) = (old.element().name(), new.element().name()) else {
            return Type::TOP;
        };
        let shallower = std::cmp::min_by_key(old, new, |ty| ty.dimensions());
        let element = match shallower.element().name() {
            _ if old.dimensions() == new.dimensions() => self.merge_classes(names, old_name, new_name),
            Some(name) if holds_arrays(name) || name == self.unknown => name,
            _ => Name::OBJECT,
        };
        Type::class(element).with_dimensions(shallower.dimensions())
    }

    fn merge_classes(&mut self, names: &mut Names, old: Name, new: Name) -> Name {
        if old == new || old == Name::OBJECT {
            return old;
        } else if old == self.unknown || new == self.unknown {
            return self.unknown;
        }
        let merged = match self.classes.fits(names, new, old) {
            Ok(true) => Ok(old),
            fits => self.classes.common_superclass(names, old, new).and_then(|it| fits.map(|_| it)),
        };
        merged.unwrap_or_else(|missing| {
            self.classes.assume(names, Claim::Merge, old, new, missing);
            self.classes.common_superclass(names, old, new).unwrap_or(self.unknown)
        })
    }

    fn class_fits(&mut self, names: &mut Names, class: Name, wanted: Name) -> bool {
        if class == wanted || class == self.unknown {
            return true;
        }
        self.classes.fits(names, class, wanted).unwrap_or_else(|missing| {
            let claim = if missing == wanted { Claim::Subtype } else { Claim::Subclass };
            self.classes.assume(names, claim, class, wanted, missing);
            true
        })
    }

    /// Whether `class` is a proper superclass of the one being verified.
    #[inline]
    fn is_superclass(&mut self, names: &mut Names, class: Name) -> Answer<bool> {
        let superclasses = self.superclasses.get_or_insert_with(|| {
            let mut nearest_first = Vec::new();
            let end = self.classes.find_upwards(names, self.this_class, |name| {
                nearest_first.extend((name != self.this_class).then_some(name));
                false
            });
            nearest_first.extend(end.is_err().then_some(Name::OBJECT));
            let mut sorted = nearest_first.clone();
            sorted.sort_unstable();
            Superclasses { nearest_first, sorted, missing: end.err() }
        });
        match superclasses.missing {
            _ if superclasses.sorted.binary_search(&class).is_ok() => Ok(true),
            Some(missing) if class != self.this_class => Err(missing),
            _ => Ok(false),
        }
    }

    /// Whether the member that is found from the superclass `owner` is protected, and in another package.
    fn is_guarded(&mut self, names: &mut Names, owner: Name, member: &Member) -> Answer<bool> {
        let text = |index| self.class.constant_pool.text(index).unwrap_or_default().as_bytes();
        let (name, descriptor) = (text(member.name_index), text(member.descriptor_index));
        let chain = self.superclasses.iter().flat_map(|all| &all.nearest_first);
        for &class in chain.skip_while(|&&class| class != owner) {
            self.classes.work += 16 + (name.len() + descriptor.len()) / 4;
            let is_protected = if class == Name::OBJECT {
                matches!((name, descriptor), (b"clone", b"()Ljava/lang/Object;") | (b"finalize", b"()V"))
            } else {
                let header = self.classes.header(names, class).ok_or(class)?;
                let found = match member.kind {
                    ConstantKind::Fieldref => header.field(name, descriptor),
                    _ => header.method(name, descriptor),
                };
                let Some(found) = found else { continue };
                found.is_protected()
            };
            let package = |class| package_of(names.text(class).as_bytes());
            return Ok(is_protected && package(class) != package(self.this_class));
        }
        Ok(false)
    }

    /// As [`Self::is_guarded`], for any member, and remembered.
    fn needs_own_receiver(&mut self, names: &mut Names, member: &Member) -> bool {
        if self.is_guarded.is_empty() {
            self.is_guarded.resize(self.class.constant_pool.count().into(), None);
        }
        let index = usize::from(member.index.0);
        if let Some(&Some(known)) = self.is_guarded.get(index) {
            return known;
        }
        let Some(owner) = member.class.name() else { return false };
        let answer = self.is_superclass(names, owner);
        let answer = answer.and_then(|is_above| Ok(is_above && self.is_guarded(names, owner, member)?));
        let is_guarded = answer.unwrap_or_else(|missing| {
            self.classes.assume(names, Claim::Unprotected, self.this_class, missing, missing);
            false
        });
        self.is_guarded.iter_mut().skip(index).take(1).for_each(|known| *known = Some(is_guarded));
        is_guarded
    }

    /// Whether the field is one of an interface. Only type checking looks there before the superclass.
    #[cold]
    fn names_constant(&mut self, names: &mut Names, member: &Member) -> bool {
        let (ConstantKind::Fieldref, Some(owner)) = (member.kind, member.class.name()) else { return false };
        let text = |index| self.class.constant_pool.text(index).unwrap_or_default().as_bytes();
        let (name, descriptor) = (text(member.name_index), text(member.descriptor_index));
        self.classes.is_interface_field(names, owner, name, descriptor).unwrap_or_else(|missing| {
            self.classes.assume(names, Claim::Unprotected, self.this_class, missing, missing);
            true
        })
    }

    fn is_direct_interface(&mut self, names: &mut Names, class: Name) -> bool {
        let interfaces = self.interfaces.get_or_insert_with(|| {
            let texts = self.class.interface_names().flatten();
            let mut interfaces = Vec::from_iter(texts.flat_map(|text| names.intern(text.as_bytes())));
            interfaces.sort_unstable();
            interfaces
        });
        interfaces.binary_search(&class).is_ok()
    }
}

impl Policy for Judge<'_> {
    #[inline]
    fn infers(&self) -> bool {
        self.infers
    }

    fn is_assignable(&mut self, names: &mut Names, found: Type, wanted: Type) -> bool {
        // Inference takes an `int[]` for an `Object`, and so for any interface.
        let found = if self.infers { with_class_element(found) } else { found };
        let Some(wanted_name) = wanted.element().name() else { return false };
        match found.dimensions().cmp(&wanted.dimensions()) {
            Ordering::Less => false,
            Ordering::Equal => {
                found.element().name().is_some_and(|it| self.class_fits(names, it, wanted_name))
            }
            Ordering::Greater => holds_arrays(wanted_name),
        }
    }

    fn may_access(&mut self, names: &mut Names, member: &Member, receiver: Type) -> bool {
        if !self.needs_own_receiver(names, member) {
            return true;
        }
        let is_clone = || self.class.constant_pool.text(member.name_index).is_some_and(|it| it == "clone");
        if receiver.is_array() && member.class == Type::OBJECT && is_clone() {
            return true;
        }
        // Here alone, type checking does not take an `Object` for an interface.
        (self.infers || receiver != Type::OBJECT)
            && self.is_assignable(names, receiver, Type::class(self.this_class))
            || !self.infers && self.names_constant(names, member)
    }

    fn may_call_special(&mut self, names: &mut Names, method: &Member) -> bool {
        let Some(class) = method.class.name() else { return false };
        let direct_superclass = self.classes.shape(names, self.this_class).ok().and_then(|it| it.superclass);
        if class == self.this_class
            || Some(class) == direct_superclass
            || !self.infers && self.is_direct_interface(names, class)
        {
            return true;
        }
        self.is_superclass(names, class).unwrap_or_else(|missing| {
            self.classes.assume(names, Claim::Subclass, self.this_class, class, missing);
            true
        })
    }

    fn declares(&mut self, field: &Member) -> bool {
        let text = |index| self.class.constant_pool.text(index).unwrap_or_default().as_bytes();
        let (name, descriptor) = (text(field.name_index), text(field.descriptor_index));
        self.class.fields.iter().any(|it| {
            self.classes.work += 2 + (name.len() + descriptor.len()) / 64;
            text(it.name_index) == name && text(it.descriptor_index) == descriptor
        })
    }

    fn creates(&mut self, symbols: &mut Symbols, offset: u16, class: Type) -> bool {
        created_class(self.code, offset)
            .is_some_and(|index| symbols.class(&self.class.constant_pool, index) == Ok(class))
    }

    #[inline]
    fn touch(&mut self, slot: usize) {
        if let Some(touched) = &mut self.touched {
            touched.push(slot);
        }
    }
}

/// The operand of the `new` at `offset`, if there is one.
pub(super) fn created_class(code: &[u8], offset: u16) -> Option<ClassIndex> {
    let &[opcode, high, low] = code.get(offset.into()..)?.first_chunk()?;
    (opcode == Opcode::New as u8).then_some(ClassIndex(u16::from_be_bytes([high, low])))
}

/// Whether every array is one of these.
fn holds_arrays(class: Name) -> bool {
    matches!(class, Name::OBJECT | Name::CLONEABLE | Name::SERIALIZABLE)
}

/// `Object` for `int[]`, `Object[]` for `int[][]`, and so on.
fn with_class_element(ty: Type) -> Type {
    match ty.component() {
        Some(component) if ty.element().name().is_none() => {
            Type::OBJECT.with_dimensions(component.dimensions())
        }
        _ => ty,
    }
}
