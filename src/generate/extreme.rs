//! Classes that come near a limit of the format.

use arbitrary::{Result, Unstructured};

use crate::format::{Constant, ConstantPool};

/// The limit that a class comes near.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Limit {
    /// 65,535 entries in the pool.
    Pool,
    /// 32,767 bytes for a branch.
    Branch,
    /// 65,535 bytes of code.
    Code,
    /// 65,535 locals.
    Locals,
}

#[derive(Clone, Copy)]
pub(super) struct Extreme {
    pub limit: Limit,
    /// How far the class stays below the limit.
    pub margin: u16,
}

impl Extreme {
    /// Such a class costs as much as a thousand others, so random bytes seldom give one. A fuzzer that
    /// watches comparisons finds the two bytes soon.
    pub fn choose(u: &mut Unstructured<'_>) -> Result<Option<Self>> {
        let limit = match &u.arbitrary::<[u8; 2]>()? {
            b"!p" => Limit::Pool,
            b"!b" => Limit::Branch,
            b"!c" => Limit::Code,
            b"!l" => Limit::Locals,
            _ => return Ok(None),
        };
        Ok(Some(Self { limit, margin: u.int_in_range(0..=15)? }))
    }
}

/// Adds unused constants until the pool's count is `count`.
pub(super) fn fill(pool: &mut ConstantPool<'_>, count: u16) -> Result<()> {
    let mut value = i32::from(pool.count());
    while pool.count() < count {
        pool.add(Constant::Integer(value))?;
        value += 1;
    }
    Ok(())
}
