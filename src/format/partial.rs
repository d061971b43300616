//! What can be framed of a damaged class.

use nom::sequence::pair;

use super::class_file::magic;
use super::parse::{ParseResult, Structure, optional, u2};
use super::{ClassFile, ClassFlags, ClassIndex, ConstantPool, Table, Version};
use crate::Error;

impl<'a> ClassFile<'a> {
    /// As [`ClassFile::parse`], but a file that cannot be framed gives its error along with all
    /// that comes before the damage: the constants, members and attributes that are whole.
    ///
    /// Tables after the damage are empty, and the other items there are zero.
    pub fn parse_partial(bytes: &'a [u8]) -> (Self, Option<Error>) {
        let error = match Self::parse(bytes) {
            Ok(class) => return (class, None),
            Err(error) => error,
        };
        let mut class = Self {
            version: Version::new(0, 0),
            constant_pool: ConstantPool::new(),
            access_flags: ClassFlags(0),
            this_class: ClassIndex(0),
            super_class: None,
            interfaces: Table::new(),
            fields: Table::new(),
            methods: Table::new(),
            attributes: Table::new(),
            trailing_bytes: &[],
            source: bytes,
            memo: Default::default(),
        };
        _ = class.fill_until_damage(bytes);
        (class, Some(error))
    }

    fn fill_until_damage(&mut self, input: &'a [u8]) -> ParseResult<'a, ()> {
        let (mut input, ()) = magic(input)?;
        (input, (self.version.minor, self.version.major)) = pair(u2, u2)(input)?;
        (input, ()) = self.constant_pool.fill_until_damage(input)?;
        (input, self.access_flags.0) = u2(input)?;
        (input, self.this_class.0) = u2(input)?;
        (input, self.super_class) = optional(input)?;
        (input, ()) = whole_rows(input, &mut self.interfaces)?;
        (input, ()) = whole_rows(input, &mut self.fields)?;
        (input, ()) = whole_rows(input, &mut self.methods)?;
        whole_rows(input, &mut self.attributes)
    }
}

/// Sets `table` to the rows before the first that does not parse.
fn whole_rows<'a, T: Structure<'a>>(input: &'a [u8], table: &mut Table<'a, T>) -> ParseResult<'a, ()> {
    let (rows, count) = u2(input)?;
    let mut rest = rows;
    for len in 1..=count {
        rest = T::read(rest)?.0;
        *table = Table::framed(len.into(), &rows[..rows.len() - rest.len()]);
    }
    Ok((rest, ()))
}
