//! Fills in the elements that an annotation leaves to its interface.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::ResolveOptions;
use super::resolver::Resolver;
use crate::ClassFile;
use crate::format::AttributeKind;
use crate::hierarchy::{Error, Hierarchy};
use crate::limits::{MAX_NESTING, max_resolved_size};
use crate::resolve::{Annotation, Value};

/// The default values of one annotation interface, by the names of their elements.
type Defaults = Rc<[(String, Value)]>;

struct Filler<'h> {
    hierarchy: &'h Hierarchy<'h>,
    interfaces: HashMap<String, Defaults>,
    /// The bytes that may still be added. Defaults that are annotations can multiply at each level.
    room: usize,
}

impl Annotation {
    /// A copy with all the values that reflection gives: those of the source, and then the defaults of its
    /// interface. The annotations among the values are completed too.
    ///
    /// ```
    /// # use classnom::{ClassFile, hierarchy::Hierarchy, resolve::Annotation};
    /// # let bytes = std::fs::read("tests/fixtures/classes/sample/Hidden.class")?;
    /// # let hierarchy = Hierarchy::new(ClassFile::parse(&bytes)?);
    /// let complete = Annotation::new("sample.Hidden", false).with_defaults(&hierarchy)?;
    /// assert_eq!(complete.to_string(), "@sample.Hidden(0)");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If one of the interfaces is missing or broken, or their defaults hold each other without end.
    pub fn with_defaults(&self, hierarchy: &Hierarchy<'_>) -> Result<Self, Error> {
        let mut complete = self.clone();
        let mut filler = Filler { hierarchy, interfaces: HashMap::new(), room: max_resolved_size(0) };
        filler.fill(&mut complete, self.visible, 0).map(|()| complete)
    }
}

impl Filler<'_> {
    fn fill(&mut self, annotation: &mut Annotation, visible: bool, depth: usize) -> Result<(), Error> {
        let defaults = self.defaults_of(&annotation.name)?;
        let given: HashSet<&str> = annotation.values.iter().map(|(name, _)| &**name).collect();
        let missing: Vec<_> = defaults.iter().filter(|(name, _)| !given.contains(&**name)).collect();
        // The names that were given cost their lookups.
        let names: usize = defaults.iter().map(|(name, _)| 1 + name.len()).sum();
        let size = names + missing.iter().map(|(_, value)| value.size()).sum::<usize>();
        self.room = self.room.checked_sub(size).filter(|_| depth <= MAX_NESTING).ok_or_else(|| {
            unreadable(&annotation.name, "its default values are too large, or hold each other")
        })?;
        annotation.visible = visible;
        annotation.values.extend(missing.into_iter().cloned());
        annotation.values.iter_mut().try_for_each(|(_, value)| self.fill_value(value, visible, depth + 1))
    }

    fn fill_value(&mut self, value: &mut Value, visible: bool, depth: usize) -> Result<(), Error> {
        match value {
            Value::Annotation(annotation) => self.fill(annotation, visible, depth),
            Value::Array(values) => {
                values.iter_mut().try_for_each(|it| self.fill_value(it, visible, depth + 1))
            }
            _ => Ok(()),
        }
    }

    fn defaults_of(&mut self, name: &str) -> Result<Defaults, Error> {
        if let Some(known) = self.interfaces.get(name) {
            return Ok(Rc::clone(known));
        }
        let bytes = self.hierarchy.class_bytes(name.replace('.', "/"))?;
        let defaults: Defaults = self.read(&bytes).map_err(|error| unreadable(name, error))?.into();
        self.interfaces.insert(name.to_owned(), Rc::clone(&defaults));
        Ok(defaults)
    }

    fn read(&mut self, interface: &[u8]) -> crate::Result<Vec<(String, Value)>> {
        let class = ClassFile::parse(interface)?;
        let context = Resolver::new(&class, ResolveOptions::new().hierarchy(self.hierarchy)).context;
        let (before, mut defaults) = (context.budget.left(), Vec::new());
        for method in class.methods() {
            let value = method
                .attributes()
                .resolve(AttributeKind::AnnotationDefault, |it| context.value(&it, true))?;
            if let Some(value) = value {
                defaults.push((context.budget.text(method.name()?).into(), value));
            }
        }
        self.room = self.room.saturating_sub(before - context.budget.left());
        context.budget.try_spend(if self.room == 0 { usize::MAX } else { 0 }).map(|()| defaults)
    }
}

fn unreadable(binary_name: &str, reason: impl ToString) -> Error {
    Error::Unreadable { class: binary_name.replace('.', "/"), reason: reason.to_string() }
}
