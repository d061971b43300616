//! What a reader saw. Readers doing one job must agree on it, so that none wins by skipping work.

use std::hint::black_box;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// One reader doing one job on one class.
pub type Job = fn(&[u8], &mut Tally) -> Outcome;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub members: u64,
    pub signatures: u64,
    /// Declaration annotations on the class and its members.
    pub annotations: u64,
    /// Over the length and last byte of each text. Zero where a reader has no text to give.
    pub checksum: u64,
    pub attributes: u64,
    pub instructions: u64,
    pub frames: u64,
    pub lines: u64,
}

impl Tally {
    #[inline]
    pub fn text(&mut self, text: &[u8]) {
        self.checksum += text.len() as u64 + u64::from(text.last().copied().unwrap_or(0));
    }

    pub fn agrees_with(self, ours: Self) -> bool {
        self == Self { checksum: if self.checksum == 0 { 0 } else { ours.checksum }, ..ours }
    }
}

/// Makes the optimiser produce each row, and counts them.
#[inline]
pub fn visit<T>(rows: impl IntoIterator<Item = T>) -> u64 {
    let mut count = 0;
    for row in rows {
        black_box(&row);
        count += 1;
    }
    count
}

/// As [`visit`], for rows that can fail.
#[inline]
pub fn try_visit<T, E>(rows: impl IntoIterator<Item = Result<T, E>>) -> Result<u64, E> {
    let mut count = 0;
    for row in rows {
        black_box(&row?);
        count += 1;
    }
    Ok(count)
}
