//! From a body to a `Code` attribute that still lacks its frames and maxima.

use super::Constants;
use super::annotations::{self, Anchored};
use super::assemble::Assembly;
use crate::edit::{Body, Error, ErrorKind, Handler, Op, Result, Variable};
use crate::format::hash::QuickSet;
use crate::format::{
    Attribute, AttributeInfo, Code, ExceptionHandler, LineNumber, LocalVariable, LocalVariableType, Table,
};

/// The code, and where each op starts in it.
pub(in crate::edit) fn write_body(
    body: &Body<'_>,
    anchored: &[Anchored],
    constants: &mut Constants<'_, '_>,
) -> Result<(Code<'static>, Vec<usize>)> {
    let assembly = Assembly::new(&body.ops, constants)?;
    let mut handlers = Vec::new();
    for handler in &body.handlers {
        handlers.extend(exception_handler(handler, &assembly, constants)?);
    }
    let lines = lines(&body.ops, &assembly);
    let (variables, signatures) = variables(&body.variables, &assembly, constants)?;
    let [visible, invisible] = annotations::write(anchored, &assembly, &handlers);
    let tables = [
        (lines.is_empty(), Attribute::LineNumberTable(lines)),
        (variables.is_empty(), Attribute::LocalVariableTable(variables)),
        (signatures.is_empty(), Attribute::LocalVariableTypeTable(signatures)),
        (visible.is_empty(), Attribute::RuntimeVisibleTypeAnnotations(visible)),
        (invisible.is_empty(), Attribute::RuntimeInvisibleTypeAnnotations(invisible)),
    ];
    let tables = tables.iter().filter(|(is_empty, _)| !is_empty);
    let attributes = tables.map(|(_, table)| AttributeInfo::new(constants.pool, table));
    let attributes = attributes.collect::<Result<_, _>>()?;
    let code = assembly.code.into();
    Ok((Code { code, exception_table: handlers.into(), attributes, ..Code::default() }, assembly.offsets))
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

fn lines(ops: &[Op<'_>], assembly: &Assembly) -> Table<'static, LineNumber> {
    let row = |(op, &offset): (&Op<'_>, &usize)| match *op {
        Op::Line(line_number) if offset < assembly.code.len() => {
            Some(LineNumber { start_pc: offset as u16, line_number })
        }
        _ => None,
    };
    ops.iter().zip(&assembly.offsets).filter_map(row).collect()
}

fn variables(
    variables: &[Variable<'_>],
    assembly: &Assembly,
    constants: &mut Constants<'_, '_>,
) -> Result<(Table<'static, LocalVariable>, Table<'static, LocalVariableType>)> {
    let (mut rows, mut generic_rows) = (Table::new(), Table::new());
    let mut written = QuickSet::with_capacity_and_hasher(variables.len(), Default::default());
    for variable in variables {
        let Some((start_pc, length)) = assembly.scope(variable.start, variable.end) else { continue };
        let (name_index, index) = (constants.utf8(&variable.name)?, variable.slot);
        // Removing code can make two rows equal, which the JVM refuses.
        if !written.insert((start_pc, length, name_index, index)) {
            continue;
        }
        let descriptor_index = constants.utf8(&variable.descriptor)?;
        rows.push(LocalVariable { start_pc, length, name_index, descriptor_index, index });
        if let Some(signature) = &variable.signature {
            let signature_index = constants.utf8(signature)?;
            generic_rows.push(LocalVariableType { start_pc, length, name_index, signature_index, index });
        }
    }
    Ok((rows, generic_rows))
}
