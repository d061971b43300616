//! Taking out of a class what running it does not need.

use super::{ErrorKind, Result};
use crate::ClassFile;
use crate::format::{
    Attribute, AttributeInfo, AttributeKind, Constant, ConstantIndex, ConstantPool, Encode, Encoder,
    Location, OutlineItem, Table, Utf8Index,
};
use crate::limits::MAX_OUTLINE_ITEMS;

impl<'a> ClassFile<'a> {
    /// Removes what `javac -g:none` leaves out: the source file, the lines and the names of local
    /// variables, and also `SourceDebugExtension`. Their texts stay in the pool until
    /// [`drop_unused_constants`](Self::drop_unused_constants).
    ///
    /// # Errors
    /// If a `Code` attribute cannot be read. The class is then as it was.
    pub fn strip_debug(&mut self) -> Result<()> {
        use AttributeKind::*;
        let is_kept = |attribute: &AttributeInfo<'_>| {
            !matches!(
                attribute.kind(&self.constant_pool),
                Some(
                    SourceFile
                        | SourceDebugExtension
                        | LineNumberTable
                        | LocalVariableTable
                        | LocalVariableTypeTable
                )
            )
        };
        let mut methods = self.methods.clone();
        for attribute in methods.to_mut().iter_mut().flat_map(|method| method.attributes.to_mut()) {
            if attribute.kind(&self.constant_pool) == Some(Code) {
                let old = attribute.clone();
                if let Attribute::Code(mut code) = old.decode(self, Location::Method)? {
                    code.attributes.to_mut().retain(is_kept);
                    attribute.info = code.to_bytes()?.into();
                }
            }
        }
        self.attributes.to_mut().retain(is_kept);
        self.methods = methods;
        Ok(())
    }

    /// Removes the constants that nothing refers to, and gives their number. The others keep their
    /// order and move up, so indices that you hold lose their meaning.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownAttribute`] if an attribute might hold indices that cannot be found, and
    /// an error if an index leads to no constant. The class is then as it was.
    pub fn drop_unused_constants(&mut self) -> Result<usize> {
        let pool = &self.constant_pool;
        let (mut new, mut pending) = (self.clone(), Vec::new());
        new.visit_indices(pool, &mut |index| pending.push(*index))?;
        let mut is_used = vec![false; pool.count().into()];
        while let Some(index) = pending.pop() {
            let mut constant = pool.get(ConstantIndex(index))?;
            if !std::mem::replace(&mut is_used[usize::from(index)], true) {
                visit_constant(&mut constant, |index| pending.push(*index));
            }
        }
        let used = pool.iter().filter(|(index, _)| is_used[usize::from(index.0)]);
        let dropped = pool.iter().count() - used.clone().count();
        if dropped == 0 {
            return Ok(0);
        }
        let (mut new_indices, mut next) = (vec![0; is_used.len()], 1);
        for (index, constant) in used.clone() {
            new_indices[usize::from(index.0)] = next as u16;
            next += constant.kind().slots();
        }
        let mut renumber = |index: &mut u16| *index = new_indices[usize::from(*index)];
        new.visit_indices(pool, &mut renumber)?;
        new.constant_pool = ConstantPool::from_constants(used.map(|(_, mut constant)| {
            visit_constant(&mut constant, &mut renumber);
            constant
        }))?;
        *self = new;
        Ok(dropped)
    }

    /// Lets `visit` change each index outside the pool. `pool` is the one that they lead into.
    fn visit_indices(&mut self, pool: &ConstantPool<'_>, visit: &mut impl FnMut(&mut u16)) -> Result<()> {
        let classes =
            [&mut self.this_class].into_iter().chain(&mut self.super_class).chain(self.interfaces.to_mut());
        classes.for_each(|class| visit(&mut class.0));
        let mut member = |texts: [&mut Utf8Index; 2], attributes: &mut Table<'a, _>| {
            texts.into_iter().for_each(|text| visit(&mut text.0));
            attributes.to_mut().iter_mut().try_for_each(|attribute| visit_attribute(pool, attribute, visit))
        };
        for it in self.fields.to_mut() {
            member([&mut it.name_index, &mut it.descriptor_index], &mut it.attributes)?;
        }
        for it in self.methods.to_mut() {
            member([&mut it.name_index, &mut it.descriptor_index], &mut it.attributes)?;
        }
        self.attributes.to_mut().iter_mut().try_for_each(|attribute| visit_attribute(pool, attribute, visit))
    }
}

fn visit_constant(constant: &mut Constant<'_>, mut visit: impl FnMut(&mut u16)) {
    use Constant::*;
    match constant {
        Utf8(_) | Integer(_) | Float(_) | Long(_) | Double(_) => {}
        Class(text) | String(text) | MethodType(text) | Module(text) | Package(text) => visit(&mut text.0),
        Fieldref(it) | Methodref(it) | InterfaceMethodref(it) => {
            [&mut it.class_index.0, &mut it.name_and_type_index.0].into_iter().for_each(visit);
        }
        NameAndType(it) => [&mut it.name_index.0, &mut it.descriptor_index.0].into_iter().for_each(visit),
        MethodHandle(it) => visit(&mut it.reference_index.0),
        Dynamic(it) | InvokeDynamic(it) => visit(&mut it.name_and_type_index.0),
    }
}

/// The encoders say where the indices are, so the attributes need no second description here. An
/// index can only get lower, so that of an `ldc` still fits its one byte.
fn visit_attribute(
    pool: &ConstantPool<'_>,
    attribute: &mut AttributeInfo<'_>,
    visit: &mut impl FnMut(&mut u16),
) -> Result<()> {
    const HEADER: usize = 6;
    let mut out = Encoder::from_values(pool);
    out.outline = Some(Vec::new());
    attribute.encode(&mut out)?;
    let items = out.outline.unwrap_or_default();
    if items.len() >= MAX_OUTLINE_ITEMS {
        return Err(ErrorKind::TooComplex.into());
    }
    if let Some(name) = opaque_attribute(&items) {
        return Err(ErrorKind::UnknownAttribute(pool.utf8(name.0.into())?.to_string()).into());
    }
    visit(&mut attribute.attribute_name_index.0);
    for item in items.iter().filter(|item| item.offset >= HEADER) {
        let Some(ConstantIndex(old)) = item.constant else { continue };
        let mut new = old;
        visit(&mut new);
        if new != old {
            let bytes = &mut attribute.info.to_mut()[item.offset - HEADER..][..item.length];
            bytes.copy_from_slice(&new.to_be_bytes()[2 - item.length..]);
        }
    }
    Ok(())
}

/// The name of the first attribute with bytes that were copied without being understood.
fn opaque_attribute(items: &[OutlineItem]) -> Option<ConstantIndex> {
    let has_parts = |row: usize| items.get(row + 1).is_some_and(|next| next.depth > items[row].depth);
    let is_opaque =
        |row: usize| matches!(items[row].name, "info" | "code") && items[row].length > 1 && !has_parts(row);
    let row = (0..items.len()).find(|&row| is_opaque(row))?;
    items[..row].iter().rfind(|item| item.name == "attribute_name_index")?.constant
}
