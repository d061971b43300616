//! Signatures that follow their grammar and erase to their descriptor, seen in one pass with no tree.

use std::cell::Cell;

use crate::ClassFile;
use crate::grammar::ends_identifier;

/// Far below what the grammar allows, for type arguments and dimensions alike.
const MAX_DEPTH: usize = 16;

/// Variables are found by a linear search.
const MAX_TYPE_PARAMETERS: usize = 32;

/// A type less its type arguments.
#[derive(Clone, Copy)]
struct Erased<'t> {
    dimensions: usize,
    element: Element<'t>,
}

#[derive(Clone, Copy)]
enum Element<'t> {
    Base(u8),
    Class(&'t [u8]),
    /// The text of a class whose name is in several pieces, as in `Outer<TT;>.Inner`.
    InnerClass(&'t [u8]),
    Variable(&'t [u8]),
}

/// The text that is left. Each step gives none where it is not sure.
struct Scanner<'t>(&'t [u8]);

impl<'t> Scanner<'t> {
    #[inline]
    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    #[inline]
    fn skips(&mut self, byte: u8) -> bool {
        self.0.first() == Some(&byte) && self.byte().is_some()
    }

    /// An identifier, and the byte that ends it.
    #[inline]
    fn identifier(&mut self) -> Option<(&'t [u8], u8)> {
        let length = self.0.iter().position(|&byte| ends_identifier(byte)).filter(|&length| length > 0)?;
        Some((self.0.split_off(..length)?, self.byte()?))
    }

    #[inline]
    fn any_type(&mut self, depth: usize) -> Option<Erased<'t>> {
        let mut dimensions = 0;
        let element = loop {
            match self.byte()? {
                b'L' => break self.class(depth)?,
                b'T' => break Element::Variable(self.identifier().filter(|&(_, end)| end == b';')?.0),
                b'[' if dimensions < MAX_DEPTH => dimensions += 1,
                base @ (b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'Z') => break Element::Base(base),
                _ => return None,
            }
        };
        Some(Erased { dimensions, element })
    }

    #[inline]
    fn reference(&mut self, depth: usize) -> Option<Erased<'t>> {
        self.any_type(depth).filter(|it| !matches!(it, Erased { dimensions: 0, element: Element::Base(_) }))
    }

    /// What follows the `L`.
    fn class(&mut self, depth: usize) -> Option<Element<'t>> {
        let (start, mut end) = (self.0, b'/');
        while end == b'/' {
            end = self.identifier()?.1;
        }
        let mut class = Element::Class(&start[..start.len() - self.0.len() - 1]);
        loop {
            if end == b'<' && depth + 1 < MAX_DEPTH {
                self.type_arguments(depth + 1)?;
                end = self.byte()?;
            }
            match end {
                b';' => return Some(class),
                b'.' => {
                    end = self.identifier()?.1;
                    class = Element::InnerClass(&start[..start.len() - self.0.len() - 1]);
                }
                _ => return None,
            }
        }
    }

    #[inline]
    fn type_arguments(&mut self, depth: usize) -> Option<()> {
        loop {
            if !self.skips(b'*') {
                _ = self.skips(b'+') || self.skips(b'-');
                self.reference(depth)?;
            }
            if self.skips(b'>') {
                return Some(());
            }
        }
    }
}

/// The type parameters in scope with their first bounds: those of the class, then those of a method.
#[derive(Default)]
pub(in crate::validate) struct TypeParameters<'t> {
    rows: Vec<(&'t [u8], Element<'t>)>,
    of_class: usize,
    /// The most bytes that searches for variables have compared, for the caller to pay.
    pub compared: Cell<usize>,
}

impl<'t> TypeParameters<'t> {
    /// Those of a class signature, if it is surely sound and has the class's supertypes.
    pub fn of_class(class: &ClassFile<'_>, signature: &'t [u8]) -> Option<Self> {
        let (mut scope, mut text) = (Self::default(), Scanner(signature));
        scope.declare(&mut text)?;
        scope.of_class = scope.rows.len();
        for index in [class.super_class?].into_iter().chain(&class.interfaces) {
            let actual = class.constant_pool.class_name(index).ok()?.as_bytes();
            if !text.skips(b'L') || !strip_name(text.class(0)?, actual)?.is_empty() {
                return None;
            }
        }
        (text.0.is_empty() && signature.is_ascii()).then_some(scope)
    }

    /// Whether a field signature is surely sound, and erases to `descriptor` if there is one.
    pub fn accepts_field(&mut self, signature: &'t [u8], descriptor: Option<&[u8]>) -> bool {
        self.rows.truncate(self.of_class);
        let mut text = Scanner(signature);
        let erased = text.reference(0).filter(|_| text.0.is_empty());
        erased.is_some_and(|erased| descriptor.is_none_or(|it| self.strip(erased, it) == Some(&[])))
    }

    /// The same for a method. Hidden parameters are accepted only before the others.
    pub fn accepts_method(&mut self, signature: &'t [u8], descriptor: &[u8]) -> bool {
        let Some(mut actual) = descriptor.strip_prefix(b"(").map(Scanner) else { return false };
        // An outer instance, or the name and ordinal of an enum's constant.
        for _ in 0..=2 {
            self.rows.truncate(self.of_class);
            if self.method(&mut Scanner(signature), actual.0).is_some() {
                return true;
            } else if actual.any_type(0).is_none() {
                break;
            }
        }
        false
    }

    fn method(&mut self, text: &mut Scanner<'t>, mut actual: &[u8]) -> Option<()> {
        self.declare(text)?;
        text.skips(b'(').then_some(())?;
        while !text.skips(b')') {
            actual = self.strip(text.any_type(0)?, actual)?;
        }
        actual = actual.strip_prefix(b")")?;
        actual = if text.skips(b'V') {
            actual.strip_prefix(b"V")?
        } else {
            self.strip(text.any_type(0)?, actual)?
        };
        while text.skips(b'^') {
            text.reference(0).filter(|thrown| thrown.dimensions == 0)?;
        }
        (text.0.is_empty() && actual.is_empty()).then_some(())
    }

    /// `[TypeParameters]`. The names must differ, and each needs a bound.
    fn declare(&mut self, text: &mut Scanner<'t>) -> Option<()> {
        if !text.skips(b'<') {
            return Some(());
        }
        let first = self.rows.len();
        loop {
            let name = text.identifier().filter(|&(_, end)| end == b':')?.0;
            text.skips(b':');
            let bound = text.reference(0).filter(|bound| bound.dimensions == 0)?.element;
            while text.skips(b':') {
                text.reference(0)?;
            }
            let own = &self.rows[first..];
            if own.len() == MAX_TYPE_PARAMETERS || own.iter().any(|row| same(row.0, name)) {
                return None;
            }
            self.rows.push((name, bound));
            if text.skips(b'>') {
                return Some(());
            }
        }
    }

    /// What follows `erased` in a descriptor that starts with it.
    #[inline]
    fn strip<'d>(&self, erased: Erased<'t>, descriptor: &'d [u8]) -> Option<&'d [u8]> {
        let (brackets, rest) = descriptor.split_at_checked(erased.dimensions)?;
        if brackets.iter().any(|&byte| byte != b'[') {
            return None;
        }
        match (self.erase(erased.element)?, rest.split_first()?) {
            (Some(Element::Base(base)), (&first, rest)) if first == base => Some(rest),
            (Some(class), (b'L', rest)) => strip_name(class, rest)?.strip_prefix(b";"),
            // A variable of an enclosing class or method matches any class.
            (None, (b'L', rest)) => Some(&rest[rest.iter().position(|&byte| byte == b';')? + 1..]),
            _ => None,
        }
    }

    /// Follows variables to their bounds. The inner option is empty for one that is not in scope.
    #[inline]
    fn erase(&self, mut element: Element<'t>) -> Option<Option<Element<'t>>> {
        let mut visible = &*self.rows;
        for _ in 0..MAX_DEPTH {
            let Element::Variable(name) = element else { return Some(Some(element)) };
            self.compared.set(self.compared.get() + visible.len() * name.len());
            let Some(row) = visible.iter().rposition(|row| same(row.0, name)) else { return Some(None) };
            // The bound of a class's parameter cannot mean a method's.
            (element, visible) =
                (visible[row].1, if row < self.of_class { &visible[..self.of_class] } else { visible });
        }
        None
    }
}

/// What follows the internal name of `class` in a text that starts with it.
#[inline]
fn strip_name<'d>(class: Element<'_>, mut text: &'d [u8]) -> Option<&'d [u8]> {
    let pieces = match class {
        Element::Class(name) => return text.strip_prefix(name),
        Element::InnerClass(pieces) => pieces,
        _ => return None,
    };
    let mut depth = 0;
    for &byte in pieces {
        match byte {
            b'<' => depth += 1,
            b'>' => depth -= 1,
            _ if depth == 0 => text = text.strip_prefix(&[if byte == b'.' { b'$' } else { byte }])?,
            _ => {}
        }
    }
    Some(text)
}

/// For names, which are mostly of one letter.
#[inline]
fn same(one: &[u8], other: &[u8]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(one, other)| one == other)
}
