//! The rows of the tables that debuggers read (JVMS 4.7.12 to 4.7.14).

use nom_derive::NomBE;

use crate::format::Utf8Index;
use crate::format::parse::derived;

/// A row of `LineNumberTable`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct LineNumber {
    /// The first instruction of the line.
    pub start_pc: u16,
    /// The line in the source file.
    pub line_number: u16,
}

derived!(line_number -> LineNumber, size 4, { start_pc, line_number });

/// A row of `LocalVariableTable`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct LocalVariable {
    /// The first instruction at which the variable has a value.
    pub start_pc: u16,
    /// For how many bytes of code it has one.
    pub length: u16,
    /// Its name.
    pub name_index: Utf8Index,
    /// Its field descriptor.
    pub descriptor_index: Utf8Index,
    /// Its slot.
    pub index: u16,
}

derived!(local_variable -> LocalVariable, size 10, { start_pc, length, name_index, descriptor_index, index });

/// A row of `LocalVariableTypeTable`, which adds to the `LocalVariableTable` row of the same range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct LocalVariableType {
    /// As in [`LocalVariable`].
    pub start_pc: u16,
    /// As in [`LocalVariable`].
    pub length: u16,
    /// As in [`LocalVariable`].
    pub name_index: Utf8Index,
    /// Its field signature.
    pub signature_index: Utf8Index,
    /// As in [`LocalVariable`].
    pub index: u16,
}

derived!(local_variable_type -> LocalVariableType, size 10, { start_pc, length, name_index, signature_index, index });
