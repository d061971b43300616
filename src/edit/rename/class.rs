//! Renames within one class: its pool and its members.
//!
//! One constant can serve in several roles, as a class's name and a string literal for example. The
//! first use of a constant claims it, and changes it in place. A later use that needs something else
//! gets another constant. So nearly all indices stay, and the old names leave the pool.

use std::borrow::Cow;
use std::collections::HashSet;

use super::Renaming;
use crate::edit::{ErrorKind, Result};
use crate::format::{
    Constant, ConstantIndex, ConstantPool, DynamicInfo, MemberRefInfo, NameAndTypeIndex, NameAndTypeInfo,
    Utf8Index,
};
use crate::hierarchy::Hierarchy;
use crate::limits::max_resolved_size;
use crate::resolve::{BootstrapRef, ConstantRef};
use crate::{ClassFile, Mutf8};

impl ClassFile<'_> {
    /// Gives classes, packages and members their new names, wherever they stand in the class. String
    /// literals stay as they are.
    ///
    /// `hierarchy` holds the classes under their old names. It is asked only whether a class inherits
    /// a member that has a rule, so [`Hierarchy::empty`] serves for classes and packages.
    ///
    /// # Errors
    /// If a new name is not valid, two members would be the same, the pool fills up, or a class that
    /// might inherit a renamed member is missing. The class is then as it was.
    pub fn rename(&mut self, renaming: &Renaming, hierarchy: &Hierarchy<'_>) -> Result<()> {
        renaming.check()?;
        let mut new = self.clone();
        let layered = renaming.has_member_rules().then(|| hierarchy.with_first(&*self));
        let mut renamer = Renamer {
            renaming,
            hierarchy: layered.as_ref().unwrap_or(hierarchy),
            old: self,
            this_class: self.name()?.as_bytes(),
            pool: &mut new.constant_pool,
            claimed: vec![false; self.constant_pool.count().into()],
            room: 8 * max_resolved_size(self.source().len()),
        };
        renamer.constants()?;
        renamer.attributes(&mut new.attributes, 0)?;
        for field in new.fields.to_mut() {
            renamer.own_field(&mut field.name_index, &mut field.descriptor_index)?;
            renamer.attributes(&mut field.attributes, 0)?;
        }
        for method in new.methods.to_mut() {
            renamer.member(renamer.this_class, &mut method.name_index, &mut method.descriptor_index)?;
            renamer.attributes(&mut method.attributes, 0)?;
        }
        drop(layered);
        if let Some(member) = duplicate_member(&new).filter(|_| duplicate_member(self).is_none()) {
            return Err(ErrorKind::DuplicateMember(member).into());
        }
        *self = new;
        Ok(())
    }
}

fn duplicate_member(class: &ClassFile<'_>) -> Option<String> {
    let fields = class.fields().map(|field| (field.name(), field.descriptor()));
    let methods = class.methods().map(|method| (method.name(), method.descriptor()));
    let mut members = fields.chain(methods).filter_map(|(name, descriptor)| name.ok().zip(descriptor.ok()));
    let mut seen = HashSet::with_capacity(class.fields.len() + class.methods.len());
    members.find(|&member| !seen.insert(member)).map(|(name, descriptor)| format!("{name} {descriptor}"))
}

/// Reads the old class, and writes the new pool. An index that is broken stays as it is.
pub(super) struct Renamer<'r, 'a> {
    pub renaming: &'r Renaming,
    hierarchy: &'r Hierarchy<'r>,
    pub old: &'r ClassFile<'r>,
    pub this_class: &'r [u8],
    pub pool: &'r mut ConstantPool<'a>,
    /// By index, whether a constant is as it will stay.
    claimed: Vec<bool>,
    /// The bytes of text that may still be looked at, since every member can use the longest constant.
    room: usize,
}

impl<'r> Renamer<'r, '_> {
    fn constants(&mut self) -> Result<()> {
        let bootstraps = self.old.bootstraps().unwrap_or_default();
        let renaming = self.renaming;
        for (index, old) in self.old.constant_pool.iter() {
            let mut new = old;
            match &mut new {
                Constant::Class(name) => self.map(name, |name| renaming.new_class_or_array(name))?,
                Constant::Package(name) => self.map(name, |name| renaming.new_package(name))?,
                Constant::MethodType(descriptor) => self.descriptor(descriptor)?,
                Constant::String(text) | Constant::Module(text) => self.keep(text)?,
                Constant::Fieldref(info) | Constant::Methodref(info) | Constant::InterfaceMethodref(info) => {
                    let MemberRefInfo { class_index, name_and_type_index } = info;
                    self.name_and_type(
                        self.old.constant_pool.class_name(*class_index).ok(),
                        name_and_type_index,
                    )?;
                }
                Constant::Dynamic(info) => self.name_and_type(None, &mut info.name_and_type_index)?,
                Constant::InvokeDynamic(info) => self.call_site(info, &bootstraps)?,
                _ => {}
            }
            if new != old {
                self.pool.replace(index, new)?;
            }
        }
        Ok(())
    }

    /// The call site of a lambda has the name of the method that it implements.
    fn call_site(&mut self, site: &mut DynamicInfo, bootstraps: &[BootstrapRef<'r>]) -> Result<()> {
        let Ok(Constant::NameAndType(mut info)) = self.old.constant_pool.get(site.name_and_type_index) else {
            return Ok(());
        };
        let implemented = || {
            let bootstrap = bootstraps.get(usize::from(site.bootstrap_method_attr_index))?;
            let is_lambda =
                bootstrap.method().ok()?.member.class_name == "java/lang/invoke/LambdaMetafactory";
            let ConstantRef::MethodType(descriptor) = bootstrap.arguments().next()?.ok()? else {
                return None;
            };
            let (_, interface) = self.old.constant_pool.text(info.descriptor_index)?.rsplit_once(")L")?;
            is_lambda.then_some((interface.as_bytes().strip_suffix(b";")?, descriptor.as_bytes()))
        };
        match implemented() {
            Some((interface, descriptor)) => self.member_name(interface, &mut info.name_index, descriptor)?,
            None => self.keep(&mut info.name_index)?,
        }
        self.descriptor(&mut info.descriptor_index)?;
        self.claim(&mut site.name_and_type_index.0, Constant::NameAndType(info))
    }

    /// The name is that of a member of `class`, if that is given.
    pub fn name_and_type(&mut self, class: Option<Mutf8<'_>>, index: &mut NameAndTypeIndex) -> Result<()> {
        let Ok(Constant::NameAndType(mut info)) = self.old.constant_pool.get(*index) else { return Ok(()) };
        let NameAndTypeInfo { name_index, descriptor_index } = &mut info;
        match class {
            Some(class) => self.member(class.as_bytes(), name_index, descriptor_index)?,
            None => self.keep(name_index).and_then(|()| self.descriptor(descriptor_index))?,
        }
        self.claim(&mut index.0, Constant::NameAndType(info))
    }

    fn member(&mut self, class: &[u8], name: &mut Utf8Index, descriptor: &mut Utf8Index) -> Result<()> {
        self.member_name(class, name, self.text(*descriptor))?;
        self.descriptor(descriptor)
    }

    fn member_name(&mut self, class: &[u8], name: &mut Utf8Index, descriptor: &[u8]) -> Result<()> {
        let new = self.renaming.new_member(self.hierarchy, class, self.text(*name), descriptor)?;
        self.map(name, |_| new.into())
    }

    pub fn own_field(&mut self, name: &mut Utf8Index, descriptor: &mut Utf8Index) -> Result<()> {
        let (renaming, class) = (self.renaming, self.this_class);
        self.map(name, |name| renaming.new_own_field(class, name).into())?;
        self.descriptor(descriptor)
    }

    pub fn descriptor(&mut self, index: &mut Utf8Index) -> Result<()> {
        let renaming = self.renaming;
        self.map(index, |descriptor| renaming.new_descriptor(descriptor))
    }

    pub fn signature(&mut self, index: &mut Utf8Index) -> Result<()> {
        let renaming = self.renaming;
        self.map(index, |signature| renaming.new_signature(signature))
    }

    /// Text that is no name, and so must not change with one.
    pub fn keep(&mut self, index: &mut Utf8Index) -> Result<()> {
        self.map(index, Cow::Borrowed)
    }

    /// Makes `index` lead to the new form of its text.
    pub fn map(&mut self, index: &mut Utf8Index, new: impl FnOnce(&'r [u8]) -> Cow<'r, [u8]>) -> Result<()> {
        let Some(old) = self.old.constant_pool.text(*index) else { return Ok(()) };
        self.room = self.room.checked_sub(old.len()).ok_or(ErrorKind::TooComplex)?;
        self.claim(&mut index.0, Constant::Utf8(Mutf8::new(&new(old.as_bytes()))))
    }

    /// The old text at `index`; empty if there is none.
    pub fn text(&self, index: Utf8Index) -> &'r [u8] {
        self.old.constant_pool.text(index).unwrap_or_default().as_bytes()
    }

    /// Makes `index` lead to `constant`, now and after all other uses had their turn.
    pub fn claim(&mut self, index: &mut u16, constant: Constant<'_>) -> Result<()> {
        if self.pool.get(ConstantIndex(*index))? != constant {
            if self.claimed[usize::from(*index)] {
                *index = self.pool.add(constant)?.0;
            } else {
                self.pool.replace(ConstantIndex(*index), constant)?;
            }
        }
        if let Some(claimed) = self.claimed.get_mut(usize::from(*index)) {
            *claimed = true;
        }
        Ok(())
    }
}
