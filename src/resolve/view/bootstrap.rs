//! The rows of `BootstrapMethods`.

use std::fmt;

use super::{AttributeRef, ConstantRef, MethodHandleRef};
use crate::format::{AttributeKind, BootstrapMethod, ConstantIndex, MethodHandleIndex, Table, TableIter};
use crate::limits::max_resolved_size;
use crate::{ClassFile, Error, ErrorKind, Result};

const KIND: AttributeKind = AttributeKind::BootstrapMethods;

/// A bootstrap method with its arguments.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bootstrap<'c> {
    /// The method.
    pub method: MethodHandleRef<'c>,
    /// Its static arguments.
    pub arguments: Vec<ConstantRef<'c>>,
}

/// A bootstrap method whose constants are looked up on demand, from [`ClassFile::bootstraps`].
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?;
/// let bootstrap = &class.bootstraps()?[0];
/// assert_eq!(bootstrap.method()?.member.class_name, "java/lang/runtime/ObjectMethods");
/// assert_eq!(bootstrap.arguments().len(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct BootstrapRef<'c> {
    attribute: AttributeRef<'c>,
    method: MethodHandleIndex,
    arguments: TableIter<'c, 'c, ConstantIndex>,
}

impl<'c> BootstrapRef<'c> {
    /// The method.
    ///
    /// # Errors
    /// If its index, or one behind it, is broken.
    pub fn method(&self) -> Result<MethodHandleRef<'c>> {
        self.attribute
            .class
            .method_handle(self.method)
            .map_err(|error| self.attribute.error_within(KIND, error))
    }

    /// Its static arguments. A broken one costs only itself.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = Result<ConstantRef<'c>>> + Clone + use<'c> {
        let attribute = self.attribute;
        let look_up =
            move |index| attribute.class.constant(index).map_err(|it| attribute.error_within(KIND, it));
        self.argument_indices().map(look_up)
    }

    /// Where the handle of its method stands in the pool.
    pub fn method_index(&self) -> MethodHandleIndex {
        self.method
    }

    /// Where its static arguments stand in the pool.
    pub fn argument_indices(&self) -> impl ExactSizeIterator<Item = ConstantIndex> + Clone + use<'c> {
        self.arguments.clone()
    }
}

impl fmt::Debug for BootstrapRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BootstrapRef").field("method", &self.method()).finish_non_exhaustive()
    }
}

impl ClassFile<'_> {
    /// The rows of `BootstrapMethods`, with nothing looked up yet.
    ///
    /// # Errors
    /// If the attribute does not decode.
    pub fn bootstraps(&self) -> Result<Vec<BootstrapRef<'_>>> {
        let Some(attribute) = self.attributes().of_kind(KIND) else { return Ok(Vec::new()) };
        let table: Table<'_, BootstrapMethod<'_>> = attribute.body(KIND)?.unwrap_or_default();
        let rows = table.parsed().map(|row| BootstrapRef {
            attribute,
            method: row.bootstrap_method_ref,
            arguments: row.bootstrap_arguments.parsed(),
        });
        Ok(rows.collect())
    }

    /// The rows of `BootstrapMethods`, with all their arguments looked up.
    ///
    /// # Errors
    /// If the attribute or one of its indices is broken, or the arguments would take more than
    /// [`max_resolved_size`]. [`ClassFile::bootstraps`] has no such limit.
    pub fn bootstrap_methods(&self) -> Result<Vec<Bootstrap<'_>>> {
        let look_up = |row: BootstrapMethod<'_>| -> Result<_> {
            let arguments = row.bootstrap_arguments.iter().map(|index| self.constant(index));
            let arguments = arguments.collect::<Result<_>>()?;
            Ok(Bootstrap { method: self.method_handle(row.bootstrap_method_ref)?, arguments })
        };
        let rows = |table: Table<'_, BootstrapMethod<'_>>| {
            let arguments: usize = table.iter().map(|row| row.bootstrap_arguments.len()).sum();
            if arguments > max_resolved_size(self.source().len()) / size_of::<ConstantRef<'_>>() {
                return Err(Error::new(ErrorKind::TooLarge, 0, KIND.name()));
            }
            table.iter().map(look_up).collect()
        };
        self.attributes().resolve(KIND, rows).map(Option::unwrap_or_default)
    }
}
