//! The edits of a class's code. Each is made whole or not at all.

use std::fmt;

use super::code::{Bootstraps, Constants, Draft, Reader};
use super::frames::Framer;
use super::{Body, Error, ErrorKind, Result, Text};
use crate::ClassFile;
use crate::format::{
    Attribute, AttributeInfo, AttributeKind, Code, Location, MethodFlags, MethodInfo, code_attribute,
    parse_all,
};
use crate::hierarchy::Hierarchy;

/// The method whose body is being edited. `Display` gives a form such as `p/Main.run(I)V`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Method<'a> {
    /// The internal name of its class.
    pub class: Text<'a>,
    /// Its name.
    pub name: Text<'a>,
    /// Its descriptor.
    pub descriptor: Text<'a>,
    /// Its flags.
    pub access_flags: MethodFlags,
    /// Its `max_locals` before the edit. This slot and all above it are free for new variables.
    pub max_locals: u16,
}

impl fmt::Display for Method<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}{}", self.class, self.name, self.descriptor)
    }
}

/// Editing code. `hierarchy` is asked only where the code itself does not show what a frame must
/// hold, so [`Hierarchy::empty`] serves for most edits. After an error the class is as it was.
impl<'a> ClassFile<'a> {
    /// Lets `edit` change the body of each method that has code. Those that it changes are written
    /// again, with new frames and maxima, and the others keep their bytes.
    ///
    /// # Errors
    /// If a body cannot be read, or an edited one is not valid, does not fit, or needs a missing class.
    pub fn edit_code<'b>(
        &mut self,
        hierarchy: &Hierarchy<'_>,
        edit: impl FnMut(&Method<'b>, &mut Body<'b>),
    ) -> Result<()>
    where
        'a: 'b,
    {
        self.edit_bodies(hierarchy, |_| true, edit)
    }

    /// As [`edit_code`](Self::edit_code), for one method.
    ///
    /// # Errors
    /// Also if there is no such method, or it has no code.
    pub fn edit_method<'b>(
        &mut self,
        name: &str,
        descriptor: &str,
        hierarchy: &Hierarchy<'_>,
        edit: impl FnOnce(&Method<'b>, &mut Body<'b>),
    ) -> Result<()>
    where
        'a: 'b,
    {
        let mut edit = Some(edit);
        let is_wanted = |method: &Method<'_>| method.name == name && method.descriptor == descriptor;
        self.edit_bodies(hierarchy, is_wanted, |method, body| {
            edit.take().map_or((), |edit| edit(method, body))
        })?;
        match edit {
            Some(_) => Err(Error::from(ErrorKind::NoSuchMethod).in_method(self.title(name, descriptor))),
            None => Ok(()),
        }
    }

    /// Adds a method with this body.
    ///
    /// # Errors
    /// If the class has the method already, or the body is not valid, does not fit, or needs a missing class.
    pub fn add_method(
        &mut self,
        access_flags: MethodFlags,
        name: &str,
        descriptor: &str,
        body: &Body<'_>,
        hierarchy: &Hierarchy<'_>,
    ) -> Result<()> {
        let added = self.undo_on_error(|class| {
            let mut method = MethodInfo::new(&mut class.constant_pool, access_flags, name, descriptor)?;
            if class.methods().any(|it| {
                it.name().is_ok_and(|it| it == name) && it.descriptor().is_ok_and(|it| it == descriptor)
            }) {
                return Err(ErrorKind::DuplicateMember(format!("{name}{descriptor}")).into());
            } else if !crate::grammar::is_method_name(name) {
                return Err(ErrorKind::InvalidName(name.to_owned()).into());
            } else if access_flags.intersects(MethodFlags::ABSTRACT | MethodFlags::NATIVE) {
                return Err(Error::invalid("an abstract or native method has no code"));
            }
            let mut writer = Writer::new(class, hierarchy)?;
            let code = writer.encode(class, &method, body, &Reader::default(), None)?;
            method.attributes.push(AttributeInfo::custom(
                &mut class.constant_pool,
                AttributeKind::Code.name(),
                code,
            )?);
            writer.finish(class)?;
            class.methods.push(method);
            Ok(())
        });
        added.map_err(|error| error.in_method(self.title(name, descriptor)))
    }

    /// Computes the `StackMapTable`, `max_stack` and `max_locals` of every method afresh. The
    /// instructions stay where they are, so this also completes code that was assembled by other means.
    ///
    /// # Errors
    /// If a method's code is not valid, or needs a missing class.
    pub fn compute_frames(&mut self, hierarchy: &Hierarchy<'_>) -> Result<()> {
        self.undo_on_error(|class| {
            let mut framer = Framer::new(class, hierarchy)?;
            let changes = class.new_code(|class, method, mut code| {
                let is_changed = framer.complete(&mut class.constant_pool, method, &mut code, None)?;
                is_changed.then(|| framer.encode(&mut class.constant_pool, &code)).transpose()
            })?;
            class.replace_code(changes);
            Ok(())
        })
    }

    fn edit_bodies<'b>(
        &mut self,
        hierarchy: &Hierarchy<'_>,
        is_wanted: impl Fn(&Method<'b>) -> bool,
        mut edit: impl FnMut(&Method<'b>, &mut Body<'b>),
    ) -> Result<()>
    where
        'a: 'b,
    {
        self.undo_on_error(|class| {
            let mut writer = Writer::new(class, hierarchy)?;
            let (mut reader, mut body, mut old) = (Reader::new(class), Body::default(), Body::default());
            let changes = class.new_code(|class, info, code| {
                let text = |text| Text::from_pool(class, text, 0);
                let method = Method {
                    class: text(class.name()?),
                    name: text(class.constant_pool.utf8(info.name_index)?),
                    descriptor: text(class.constant_pool.utf8(info.descriptor_index)?),
                    access_flags: info.access_flags,
                    max_locals: code.max_locals,
                };
                if !is_wanted(&method) {
                    return Ok(None);
                }
                reader.read(class, &writer.bootstraps.rows, &code, &mut body)?;
                let sizes = |body: &Body<'_>| [body.ops.len(), body.handlers.len(), body.variables.len()];
                let old_sizes = sizes(&body);
                edit(&method, &mut body);
                // Most edits show in the sizes, so no copy is kept to compare with.
                if sizes(&body) == old_sizes {
                    reader.read_again(class, &writer.bootstraps.rows, &code, &mut old)?;
                    if body == old {
                        return Ok(None);
                    }
                }
                writer.encode(class, info, &body, &reader, Some(&code)).map(Some)
            })?;
            writer.finish(class)?;
            class.replace_code(changes);
            Ok(())
        })
    }

    /// Runs `edit`, which may add constants, and must change nothing else until it can no longer fail.
    fn undo_on_error(&mut self, edit: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let count = self.constant_pool.count();
        edit(self).inspect_err(|_| self.constant_pool.truncate(count))
    }

    /// Asks `rewrite` for the new body of each `Code` attribute, which is none if it stays.
    fn new_code(
        &mut self,
        mut rewrite: impl FnMut(&mut Self, &MethodInfo<'a>, Code<'_>) -> Result<Option<Vec<u8>>>,
    ) -> Result<Vec<Change>> {
        let mut changes = Vec::with_capacity(self.methods.len());
        for (row, method) in self.methods.clone().iter().enumerate() {
            let is_code =
                |(_, it): &(_, AttributeInfo<'_>)| it.kind(&self.constant_pool) == Some(AttributeKind::Code);
            let Some((attribute, old)) = method.attributes.iter().enumerate().find(is_code) else { continue };
            let code = parse_all(code_attribute, &old.info)
                .map_err(|error| old.decode(self, Location::Method).err().unwrap_or(error).into());
            match code.and_then(|code| rewrite(self, &method, code)) {
                Ok(code) => changes.extend(code.map(|code| Change { method: row, attribute, code })),
                Err(error) => {
                    let text = |index| self.constant_pool.text(index).unwrap_or_default();
                    return Err(
                        error.in_method(self.title(text(method.name_index), text(method.descriptor_index)))
                    );
                }
            }
        }
        Ok(changes)
    }

    fn replace_code(&mut self, changes: Vec<Change>) {
        for Change { method, attribute, code } in changes {
            self.methods.to_mut()[method].attributes.to_mut()[attribute].info = code.into();
        }
    }

    fn title(&self, name: impl fmt::Display, descriptor: impl fmt::Display) -> String {
        format!("{}.{name}{descriptor}", self.name().unwrap_or_default())
    }
}

/// The new body of a `Code` attribute, with the rows of its method and of itself.
struct Change {
    method: usize,
    attribute: usize,
    code: Vec<u8>,
}

/// Writes the bodies of one class.
struct Writer<'h> {
    framer: Framer<'h>,
    bootstraps: Bootstraps,
    old_bootstraps: usize,
    draft: Draft,
}

impl<'h> Writer<'h> {
    fn new(class: &ClassFile<'_>, hierarchy: &'h Hierarchy<'h>) -> Result<Self> {
        let bootstraps = Bootstraps::of(class)?;
        Ok(Self {
            framer: Framer::new(class, hierarchy)?,
            old_bootstraps: bootstraps.rows.len(),
            bootstraps,
            draft: Draft::default(),
        })
    }

    fn encode(
        &mut self,
        class: &mut ClassFile<'_>,
        method: &MethodInfo<'_>,
        body: &Body<'_>,
        reader: &Reader<'_>,
        old: Option<&Code<'_>>,
    ) -> Result<Vec<u8>> {
        let (pool, version) = (&mut class.constant_pool, class.version);
        let (bootstraps, originals) = (&mut self.bootstraps, &reader.originals);
        let bytes =
            self.draft.write(body, reader, &mut Constants { pool, bootstraps, originals, version })?;
        let mut code = parse_all(code_attribute, bytes)?;
        let completed = self.framer.complete(pool, method, &mut code, old);
        completed.and_then(|_| self.framer.encode(pool, &code)).map_err(|error| {
            let Some(offset) = error.code_offset() else { return error };
            let index = self.draft.op_at(offset);
            error.at_op(index, &body.ops[index])
        })
    }

    /// Stores the bootstrap methods, if the bodies have added any.
    fn finish(self, class: &mut ClassFile<'_>) -> Result<()> {
        if self.bootstraps.rows.len() > self.old_bootstraps {
            let attribute = Attribute::BootstrapMethods(self.bootstraps.rows.into());
            class.attributes.set(&mut class.constant_pool, &attribute)?;
        }
        Ok(())
    }
}
