//! A sound `StackMapTable`, decoded and checked in one pass.

use crate::format::{ConstantKind, Opcode};
use crate::validate::checker::Checker;
use crate::validate::code::Layout;
use crate::validate::stack_map::Slots;

#[inline(always)]
fn u2(rest: &mut &[u8]) -> Option<u16> {
    let (number, after) = rest.split_first_chunk()?;
    *rest = after;
    Some(u16::from_be_bytes(*number))
}

impl Checker<'_> {
    /// Gives something if there is surely no finding on the table. `locals` are those of the first frame.
    pub fn sound_frames(&self, mut rest: &[u8], layout: &Layout<'_>, locals: &mut Slots) -> Option<()> {
        let (starts, code, mut next) = (layout.starts?, layout.code, 0);
        for _ in 0..u2(&mut rest)? {
            let frame_type = *rest.split_off_first()?;
            let pc =
                next + usize::from(if frame_type < 128 { (frame_type % 64).into() } else { u2(&mut rest)? });
            starts.get(pc).filter(|&&is_start| is_start)?;
            next = pc + 1;
            let mut stack = 0;
            match frame_type {
                0..=63 | 251 => continue,
                64..=127 | 247 => stack = self.sound_type(&mut rest, layout)?.into(),
                128..=246 => return None,
                248..=250 => locals.chop(251 - frame_type)?,
                252..=254 => {
                    for _ in 251..frame_type {
                        locals.push(self.sound_type(&mut rest, layout)?);
                    }
                }
                255 => {
                    locals.clear();
                    for _ in 0..u2(&mut rest)? {
                        locals.push(self.sound_type(&mut rest, layout)?);
                    }
                    for _ in 0..u2(&mut rest)? {
                        stack += u32::from(self.sound_type(&mut rest, layout)?);
                    }
                }
            }
            if locals.total() > code.max_locals.into() || stack > code.max_stack.into() {
                return None;
            }
        }
        rest.is_empty().then_some(())
    }

    /// Takes a `verification_type_info`, and gives its slots.
    #[inline(always)]
    fn sound_type(&self, rest: &mut &[u8], layout: &Layout<'_>) -> Option<u8> {
        match *rest.split_off_first()? {
            7 => self.has_tag(u2(rest)?, ConstantKind::Class.tag()).then_some(1),
            tag @ 0..=6 => Some(1 + u8::from(matches!(tag, 3 | 4))),
            8 => {
                let pc = usize::from(u2(rest)?);
                (!layout.splits(pc) && layout.code.code.get(pc) == Some(&(Opcode::New as u8))).then_some(1)
            }
            _ => None,
        }
    }
}
