//! The class names within descriptors and signatures.
//!
//! These work on the bytes, so that all else stays exactly as it is, text that `str` cannot hold included.

use std::borrow::Cow;

use super::{Bytes, Renaming};
use crate::limits::MAX_NESTING;

/// Copies a text, with some of its names replaced.
struct Rewriter<'t> {
    text: &'t [u8],
    position: usize,
    /// The new form of the text up to `copied`.
    new: Bytes,
    copied: usize,
}

impl<'t> Rewriter<'t> {
    fn new(text: &'t [u8]) -> Self {
        Self { text, position: 0, new: Vec::new(), copied: 0 }
    }

    fn peek(&self) -> Option<u8> {
        self.text.get(self.position).copied()
    }

    fn next(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.position += 1)
    }

    /// Moves on to the first of `ends`, and gives the name before it.
    fn name(&mut self, ends: &[u8]) -> Option<&'t [u8]> {
        let rest = &self.text[self.position..];
        let name = &rest[..rest.iter().position(|byte| ends.contains(byte))?];
        self.position += name.len();
        Some(name)
    }

    /// Puts `new` in place of `name`, which was just passed.
    fn replace(&mut self, name: &[u8], new: &[u8]) {
        if name != new {
            self.new.extend_from_slice(&self.text[self.copied..self.position - name.len()]);
            self.new.extend_from_slice(new);
            self.copied = self.position;
        }
    }

    fn finish(mut self) -> Cow<'t, [u8]> {
        if self.copied == 0 {
            return self.text.into();
        }
        self.new.extend_from_slice(&self.text[self.copied..]);
        self.new.into()
    }
}

impl Renaming {
    /// The text of a `Class` constant, which can be an array's descriptor.
    pub(super) fn new_class_or_array<'t>(&self, name: &'t [u8]) -> Cow<'t, [u8]> {
        if name.starts_with(b"[") { self.new_descriptor(name) } else { self.new_class(name) }
    }

    pub(super) fn new_descriptor<'t>(&self, descriptor: &'t [u8]) -> Cow<'t, [u8]> {
        let mut text = Rewriter::new(descriptor);
        while let Some(byte) = text.next() {
            if byte == b'L' {
                let Some(name) = text.name(b";") else { break };
                text.replace(name, &self.new_class(name));
            }
        }
        text.finish()
    }

    /// A malformed signature stays as it is.
    pub(super) fn new_signature<'t>(&self, signature: &'t [u8]) -> Cow<'t, [u8]> {
        let mut text = Rewriter::new(signature);
        self.signature(&mut text).map_or(signature.into(), |()| text.finish())
    }

    fn signature(&self, text: &mut Rewriter<'_>) -> Option<()> {
        if text.peek()? == b'<' {
            text.next();
            while text.peek()? != b'>' {
                text.name(b":")?;
                while text.peek()? == b':' {
                    text.next();
                    if matches!(text.peek()?, b'L' | b'T' | b'[') {
                        self.type_signature(text, 0)?;
                    }
                }
            }
        }
        while text.peek().is_some() {
            self.type_signature(text, 0)?;
        }
        Some(())
    }

    /// Passes one type, or one mark between types.
    fn type_signature(&self, text: &mut Rewriter<'_>, depth: usize) -> Option<()> {
        while text.peek()? == b'[' {
            text.next();
        }
        match text.next()? {
            b'L' if depth > MAX_NESTING => None,
            b'L' => self.class_type_signature(text, depth),
            b'T' => text.name(b";").and_then(|_| text.next()).map(drop),
            _ => Some(()),
        }
    }

    fn class_type_signature(&self, text: &mut Rewriter<'_>, depth: usize) -> Option<()> {
        let first = text.name(b"<.;")?;
        let (mut class, mut segments) = (Cow::Borrowed(first), 0);
        text.replace(first, &self.new_class(first));
        loop {
            match text.next()? {
                b';' => return Some(()),
                b'<' => {
                    while text.peek()? != b'>' {
                        self.type_signature(text, depth + 1)?;
                    }
                    text.next();
                }
                b'.' if segments < MAX_NESTING => {
                    let simple_name = text.name(b"<.;")?;
                    let inner = [&class, &b"$"[..], simple_name].concat();
                    text.replace(simple_name, &self.new_simple_name(Some(&class), &inner, simple_name));
                    (class, segments) = (inner.into(), segments + 1);
                }
                _ => return None,
            }
        }
    }

    /// The simple name of the nested class `inner`, which is a member of `outer` if that is given.
    pub(super) fn new_simple_name<'t>(
        &self,
        outer: Option<&[u8]>,
        inner: &[u8],
        old: &'t [u8],
    ) -> Cow<'t, [u8]> {
        let new = self.new_class(inner);
        let Cow::Owned(new) = new else { return old.into() };
        // A name that the source gave, and that the class's own does not end in, has no new form.
        let Some(before) = inner.strip_suffix(old) else { return old.into() };
        let in_outer = outer.and_then(|outer| new.strip_prefix(&*self.new_class(outer))?.strip_prefix(b"$"));
        let is_kept = new.strip_suffix(old).is_some_and(|rest| rest.last() == before.last());
        let last = new.rsplit(|byte| matches!(byte, b'$' | b'/')).next().unwrap_or_default();
        // A local class has a number before its name.
        let last = &last[last.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
        match in_outer {
            Some(name) if outer.is_some_and(|outer| before.strip_suffix(b"$") == Some(outer)) => {
                name.to_vec().into()
            }
            _ if is_kept || last.is_empty() => old.into(),
            _ => last.to_vec().into(),
        }
    }
}
