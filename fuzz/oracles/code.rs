//! Instructions.

use classnom::format::{ConstantPool, Instruction, Instructions, Operands, assemble};

use super::common::{assert_encodes, assert_within, rows};

/// The code of a method. Its instructions lie end to end, up to the end or the one error.
pub fn instructions(code: &[u8]) {
    let mut decoded: Vec<_> = Instructions::new(code).collect();
    let error = decoded.pop_if(|last| last.is_err()).and_then(Result::err);
    let decoded: Vec<_> = decoded.into_iter().map(Result::unwrap).collect();

    let assembled = assemble(decoded.iter().map(|it| (it.opcode, it.operands.clone())));
    let Ok(assembled) = assembled else { return assert!(code.len() > 65_535, "{assembled:?}") };
    assert_eq!(assembled, code[..assembled.len()]);
    assert_eq!(error.is_none(), assembled.len() == code.len());
    if let Some(error) = error {
        assert_within(&error, code);
        assert!(error.offset() >= assembled.len(), "{error} lies in an instruction that was read");
    }

    let pool = ConstantPool::new();
    let mut end = assembled.len();
    for instruction in decoded.iter().rev() {
        let bytes = &code[instruction.offset as usize..end];
        assert_encodes(instruction, &pool, bytes);
        check_operands(instruction, bytes);
        end = instruction.offset as usize;
    }
    assert_eq!(end, 0);
}

/// Reads the operands again by the rules of JVMS 6.5, since a round trip hides a mistake that the
/// parser and the encoder share.
fn check_operands(instruction: &Instruction<'_>, bytes: &[u8]) {
    let u2 = |at: usize| u16::from_be_bytes([bytes[at], bytes[at + 1]]);
    let constant = match bytes[0] {
        0x12 => Some(bytes[1].into()),
        0x13 | 0x14 | 0xB2..=0xBB | 0xBD | 0xC0 | 0xC1 | 0xC5 => Some(u2(1)),
        _ => None,
    };
    assert_eq!(instruction.constant().map(|index| index.0), constant);

    let local = match bytes[0] {
        0x15..=0x19 | 0x36..=0x3A | 0x84 | 0xA9 => Some(bytes[1].into()),
        0x1A..=0x2D | 0x3B..=0x4E => instruction.opcode.to_string().split('_').nth(1).unwrap().parse().ok(),
        0xC4 => Some(u2(2)),
        _ => None,
    };
    assert_eq!(instruction.local(), local);

    let signed =
        |bytes: &[u8]| bytes[1..].iter().fold(i32::from(bytes[0] as i8), |n, &b| n << 8 | i32::from(b));
    let end = instruction.offset as usize + bytes.len();
    match &instruction.operands {
        &Operands::Immediate(value) => assert_eq!(i32::from(value), signed(&bytes[1..])),
        &Operands::Branch(distance) => assert_eq!(distance, signed(&bytes[1..])),
        &Operands::Increment { value, wide, .. } => {
            assert_eq!(i32::from(value), signed(&bytes[if wide { 4 } else { 2 }..]));
        }
        Operands::TableSwitch(switch) => {
            let high = signed(&bytes[bytes.len() - 4 * switch.jump_offsets.len() - 4..][..4]);
            assert_eq!((switch.cases().last().map(|case| case.key), end % 4), (Some(high), 0));
        }
        Operands::LookupSwitch(switch) => {
            let npairs = signed(&bytes[bytes.len() - 8 * switch.pairs.len() - 4..][..4]);
            assert_eq!((rows(&switch.pairs).len(), end % 4), (npairs as usize, 0));
        }
        _ => {}
    }
}
