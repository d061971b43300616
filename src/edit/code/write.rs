//! From a body to a `Code` attribute that still lacks its frames and maxima.

use super::assemble::Assembly;
use super::read::{VariableRow, identity};
use super::{Constants, Reader, annotations};
use crate::edit::{Body, Error, ErrorKind, Handler, Result, Variable, rows};
use crate::format::hash::QuickSet;
use crate::format::{AttributeKind, ConstantPool, Encode, ExceptionHandler, Utf8Index, fit};

/// Among so few variables, a search finds an equal one sooner than a set would.
const FEW_VARIABLES: usize = 32;

/// Writes the bodies of one class. Its memory is used again from method to method.
#[derive(Default)]
pub(in crate::edit) struct Draft {
    assembly: Assembly,
    handlers: Vec<ExceptionHandler>,
    variables: Vec<VariableRow>,
    signatures: Vec<VariableRow>,
    output: Output,
}

impl Draft {
    /// Gives the body of the attribute. `reader` has last read the old body, if there was one.
    pub fn write(
        &mut self,
        body: &Body<'_>,
        reader: &Reader<'_>,
        constants: &mut Constants<'_, '_>,
    ) -> Result<&[u8]> {
        self.assembly.assemble(&body.ops, constants)?;
        self.handlers.clear();
        for handler in &body.handlers {
            self.handlers.extend(exception_handler(handler, &self.assembly, constants)?);
        }
        // HotSpot ignores a `LocalVariableTypeTable` that is alone, but refuses one with a row that a
        // `LocalVariableTable` lacks. So such rows go, where it is the edit that brings the two together.
        let needs_descriptors = body.variables.iter().any(has_descriptor) && !reader.had_mixed_variables();
        self.set_variables(&body.variables, needs_descriptors, constants)?;
        let (output, pool) = (&mut self.output, &mut *constants.pool);
        output.start(&self.assembly.code, &self.handlers)?;
        output.add_table(pool, AttributeKind::LineNumberTable, &self.assembly.lines)?;
        output.add_table(pool, AttributeKind::LocalVariableTable, &self.variables)?;
        output.add_table(pool, AttributeKind::LocalVariableTypeTable, &self.signatures)?;
        if !reader.anchored.is_empty() {
            let kinds = [
                AttributeKind::RuntimeVisibleTypeAnnotations,
                AttributeKind::RuntimeInvisibleTypeAnnotations,
            ];
            let tables = annotations::write(&reader.anchored, &self.assembly, &self.handlers);
            for (kind, table) in kinds.into_iter().zip(tables).filter(|(_, table)| !table.is_empty()) {
                output.add(pool, kind, |out| Ok(table.to_bytes().map(|bytes| out.extend(bytes))?))?;
            }
        }
        Ok(&output.bytes)
    }

    /// The index of the op that the last body has at `offset`.
    pub fn op_at(&self, offset: u32) -> usize {
        self.assembly.offsets.partition_point(|&start| start <= offset as usize) - 1
    }

    fn set_variables(
        &mut self,
        variables: &[Variable<'_>],
        needs_descriptors: bool,
        constants: &mut Constants<'_, '_>,
    ) -> Result<()> {
        self.variables.clear();
        self.variables.reserve(32);
        self.signatures.clear();
        let mut written = QuickSet::default();
        for variable in variables.iter().filter(|it| has_descriptor(it) || !needs_descriptors) {
            let Some((start_pc, length)) = self.assembly.scope(variable.start, variable.end) else {
                continue;
            };
            let name = constants.utf8(&variable.name)?;
            let row = |ty: Utf8Index| [start_pc, length, name.0, ty.0, variable.slot];
            // Removing code can make two rows equal, which the JVM refuses.
            let own = identity(row(name));
            let is_new = match variables.len() {
                ..=FEW_VARIABLES => {
                    self.variables.iter().chain(&self.signatures).all(|&it| identity(it) != own)
                }
                _ => written.insert(own),
            };
            if is_new && has_descriptor(variable) {
                self.variables.push(row(constants.utf8(&variable.descriptor)?));
            }
            if is_new && let Some(signature) = &variable.signature {
                self.signatures.push(row(constants.utf8(signature)?));
            }
        }
        Ok(())
    }
}

fn has_descriptor(variable: &Variable<'_>) -> bool {
    !variable.descriptor.as_bytes().is_empty()
}

/// The row of `handler`, unless it covers nothing.
fn exception_handler(
    handler: &Handler<'_>,
    assembly: &Assembly,
    constants: &mut Constants<'_, '_>,
) -> Result<Option<ExceptionHandler>> {
    let offset = |label| assembly.offset(label).ok_or(ErrorKind::UnplacedLabel(label));
    let (start_pc, end_pc) = (offset(handler.start)?, offset(handler.end)?);
    if start_pc > end_pc {
        let Handler { start, end, .. } = handler;
        return Err(Error::invalid(format_args!("a handler ends at {end}, before it starts at {start}")));
    } else if start_pc == end_pc {
        return Ok(None);
    }
    let catch_type = handler.catch_type.as_ref().map(|name| constants.class(name)).transpose()?;
    Ok(Some(ExceptionHandler { start_pc, end_pc, handler_pc: offset(handler.target)?, catch_type }))
}

/// The body of a `Code` attribute.
#[derive(Default)]
struct Output {
    bytes: Vec<u8>,
    /// Where the low byte of `attributes_count` stands.
    count_at: usize,
    /// The names of the attributes that were written in this class.
    names: Vec<(AttributeKind, Utf8Index)>,
}

impl Output {
    fn start(&mut self, code: &[u8], handlers: &[ExceptionHandler]) -> Result<()> {
        let out = &mut self.bytes;
        out.clear();
        out.reserve(1000);
        out.extend([0; 4]);
        out.extend((code.len() as u32).to_be_bytes());
        out.extend_from_slice(code);
        out.extend(fit::<u16>("count", handlers.len())?.to_be_bytes());
        for it in handlers {
            let row = [it.start_pc, it.end_pc, it.handler_pc, it.catch_type.map_or(0, |class| class.0)];
            out.extend(row.map(u16::to_be_bytes).as_flattened());
        }
        out.extend([0, 0]);
        self.count_at = out.len() - 1;
        Ok(())
    }

    /// Adds an attribute of these rows, if there are any.
    fn add_table<const N: usize>(
        &mut self,
        pool: &mut ConstantPool<'_>,
        kind: AttributeKind,
        table: &[[u16; N]],
    ) -> Result<()> {
        if table.is_empty() { Ok(()) } else { self.add(pool, kind, |out| rows::write(out, table)) }
    }

    fn add(
        &mut self,
        pool: &mut ConstantPool<'_>,
        kind: AttributeKind,
        write_body: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        self.bytes.extend([0; 6]);
        let start = self.bytes.len();
        write_body(&mut self.bytes)?;
        let known = self.names.iter().find(|it| it.0 == kind).map(|it| it.1);
        let name = known
            .map_or_else(|| pool.add_utf8(kind.name()).inspect(|&it| self.names.push((kind, it))), Ok)?;
        let length: u32 = fit("attribute_length", self.bytes.len() - start)?;
        self.bytes[start - 6..start - 4].copy_from_slice(&name.0.to_be_bytes());
        self.bytes[start - 4..start].copy_from_slice(&length.to_be_bytes());
        self.bytes[self.count_at] += 1;
        Ok(())
    }
}
