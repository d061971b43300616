//! Instructions (JVMS 6.5).

use classnom::ErrorKind;
use classnom::format::*;

use crate::failure;
use crate::support::hex::hex;

/// JVMS chapter 7, in the order of the opcodes. `{a,b}` stands for each choice in turn.
const MNEMONICS: &str = "
    nop aconst_null iconst_{m1,0,1,2,3,4,5} lconst_{0,1} fconst_{0,1,2} dconst_{0,1} {b,s}ipush ldc ldc_w ldc2_w
    {i,l,f,d,a}load {i,l,f,d,a}load_{0,1,2,3} {i,l,f,d,a,b,c,s}aload
    {i,l,f,d,a}store {i,l,f,d,a}store_{0,1,2,3} {i,l,f,d,a,b,c,s}astore
    pop pop2 {dup,dup2}{,_x1,_x2} swap
    {i,l,f,d}add {i,l,f,d}sub {i,l,f,d}mul {i,l,f,d}div {i,l,f,d}rem {i,l,f,d}neg
    {i,l}shl {i,l}shr {i,l}ushr {i,l}and {i,l}or {i,l}xor iinc
    i2{l,f,d} l2{i,f,d} f2{i,l,d} d2{i,l,f} i2{b,c,s}
    lcmp {f,d}cmp{l,g} {if,if_icmp}{eq,ne,lt,ge,gt,le} if_acmp{eq,ne}
    goto jsr ret {table,lookup}switch {i,l,f,d,a,}return
    {get,put}static {get,put}field invoke{virtual,special,static,interface,dynamic}
    new newarray anewarray arraylength athrow checkcast instanceof monitor{enter,exit}
    wide multianewarray ifnull ifnonnull goto_w jsr_w";

fn expand(pattern: &str) -> Vec<String> {
    let Some((before, rest)) = pattern.split_once('{') else { return vec![pattern.into()] };
    let (choices, after) = rest.split_once('}').unwrap();
    choices.split(',').flat_map(|choice| expand(&format!("{before}{choice}{after}"))).collect()
}

/// The number of operand bytes, and what they are when they count down from 0xfe.
fn operands(opcode: u8) -> (usize, Operands<'static>) {
    match opcode {
        16 => (1, Operands::Immediate(-2)),
        17 => (2, Operands::Immediate(-0x0103)),
        18 => (1, Operands::Constant(ConstantIndex(0xfe))),
        19 | 20 | 178..=184 | 187 | 189 | 192 | 193 => (2, Operands::Constant(ConstantIndex(0xfefd))),
        21..=25 | 54..=58 | 169 => (1, Operands::Local { index: 0xfe, wide: false }),
        132 => (2, Operands::Increment { index: 0xfe, value: -3, wide: false }),
        153..=168 | 198 | 199 => (2, Operands::Branch(-0x0103)),
        185 => (4, Operands::InvokeInterface { index: MemberRefIndex(0xfefd), count: 0xfc, reserved: 0xfb }),
        186 => (4, Operands::InvokeDynamic { index: ConstantIndex(0xfefd), reserved: 0xfcfb }),
        188 => (1, Operands::NewArray(0xfe)),
        197 => (3, Operands::MultiANewArray { index: ClassIndex(0xfefd), dimensions: 0xfc }),
        200 | 201 => (4, Operands::Branch(-0x0102_0305)),
        _ => (0, Operands::None),
    }
}

/// The one instruction in `bytes`, which must encode back and be truncated by any cut.
fn only(offset: u32, bytes: &[u8]) -> Instruction<'_> {
    for length in 0..bytes.len() {
        assert_eq!(failure(parse_all(instruction(offset), &bytes[..length])).0, ErrorKind::Truncated);
    }
    let parsed = parse_all(instruction(offset), bytes).unwrap();
    assert_eq!(parsed.to_bytes().unwrap(), bytes);
    parsed
}

#[test]
fn each_opcode_has_its_mnemonic() {
    let known = (0..=255).map_while(Opcode::from_byte).map(|opcode| opcode.to_string());
    assert_eq!(Vec::from_iter(known), Vec::from_iter(MNEMONICS.split_whitespace().flat_map(expand)));
}

#[test]
fn reserved_and_unassigned_opcodes_are_errors() {
    for byte in 202..=255 {
        assert_eq!(
            failure(parse_all(instruction(0), &[byte])),
            (ErrorKind::UnknownOpcode(byte), 0, "instruction")
        );
    }
}

#[test]
fn each_opcode_takes_its_operands() {
    for byte in (0..=201).filter(|byte| ![170, 171, 196].contains(byte)) {
        let ((length, operands), bytes) = (operands(byte), [byte, 0xfe, 0xfd, 0xfc, 0xfb]);
        let parsed = only(7, &bytes[..=length]);
        assert_eq!((parsed.offset, parsed.opcode as u8, &parsed.operands), (7, byte, &operands));

        let mnemonic = parsed.opcode.mnemonic();
        let implied = mnemonic.split_once("load_").or(mnemonic.split_once("store_"));
        let named = matches!(operands, Operands::Local { .. } | Operands::Increment { .. }).then_some(0xfe);
        assert_eq!(parsed.local(), implied.map(|(_, slot)| slot.parse().unwrap()).or(named), "{mnemonic}");
        let constant = match byte {
            18 => Some(0xfe),
            19 | 20 | 178..=187 | 189 | 192 | 193 | 197 => Some(0xfefd),
            _ => None,
        };
        assert_eq!(parsed.constant(), constant.map(ConstantIndex), "{mnemonic}");
    }
}

#[test]
fn wide_takes_loads_stores_ret_and_iinc_only() {
    for byte in 0..=255 {
        let bytes = [196, byte, 0xfe, 0xfd, 0xfc, 0xfb];
        let (length, operands) = match byte {
            21..=25 | 54..=58 | 169 => (4, Operands::Local { index: 0xfefd, wide: true }),
            132 => (6, Operands::Increment { index: 0xfefd, value: -0x0305, wide: true }),
            _ => {
                assert_eq!(
                    failure(parse_all(instruction(0), &bytes)),
                    (ErrorKind::InvalidWide(byte), 1, "instruction")
                );
                continue;
            }
        };
        let parsed = only(0, &bytes[..length]);
        assert_eq!((parsed.opcode as u8, parsed.operands), (byte, operands));
    }
}

#[test]
fn a_wide_that_is_not_needed_is_kept() {
    assert_eq!(only(0, &hex("c4 15 0001")).operands, Operands::Local { index: 1, wide: true });
}

#[test]
fn switches_align_to_four_bytes_and_keep_their_padding() {
    let case = |key, offset| MatchOffset { key, offset };
    for (offset, padding) in [(0, "010203"), (1, "0102"), (2, "01"), (3, ""), (4, "000000"), (65_534, "ff")] {
        let bytes = hex(&format!("aa {padding} fffffff0 ffffffff 00000000 00000020 00010000"));
        let Operands::TableSwitch(switch) = only(offset, &bytes).operands else { panic!("at {offset}") };
        assert_eq!(
            (switch.default, Vec::from_iter(switch.cases())),
            (-16, vec![case(-1, 32), case(0, 65_536)])
        );

        let bytes = hex(&format!("ab {padding} 00000010 00000002 80000000 ffffffff 00000007 00000020"));
        let Operands::LookupSwitch(switch) = only(offset, &bytes).operands else { panic!("at {offset}") };
        assert_eq!((switch.default, switch.pairs), (16, [case(i32::MIN, -1), case(7, 32)].into()));
    }
}

#[test]
fn switches_work_at_the_ends_of_their_ranges() {
    let bytes = hex("aa 00000001 7fffffff 7fffffff 00000002");
    let Operands::TableSwitch(switch) = only(3, &bytes).operands else { panic!() };
    assert!(switch.cases().eq([MatchOffset { key: i32::MAX, offset: 2 }]));

    let empty = LookupSwitch { padding: [0; 3], default: 1, pairs: Table::new() };
    assert_eq!(only(3, &hex("ab 00000001 00000000")).operands, Operands::LookupSwitch(empty.into()));

    for (bytes, kind) in [
        ("aa 00000000 00000001 00000000", ErrorKind::InvalidSwitch),
        ("ab 00000000 ffffffff", ErrorKind::InvalidSwitch),
        ("aa 00000000 80000000 7fffffff 00000000", ErrorKind::Truncated),
        ("ab 00000000 7fffffff 00000000 00000000", ErrorKind::Truncated),
    ] {
        assert_eq!(failure(parse_all(instruction(3), &hex(bytes))).0, kind, "{bytes}");
    }
}

#[test]
fn the_iterator_gives_offsets_and_ends_after_an_error() {
    let code = hex("00 ab 0000 00000000 00000000 c4 84 0001 0001 11 0001 ca 00");
    let mut instructions = Instructions::new(&code);
    let good = instructions.by_ref().take(4).map(Result::unwrap).map(|it| (it.offset, it.opcode));
    assert!(good.eq([(0, Opcode::Nop), (1, Opcode::Lookupswitch), (12, Opcode::Iinc), (18, Opcode::Sipush)]));
    assert_eq!(failure(instructions.next().unwrap()), (ErrorKind::UnknownOpcode(0xca), 21, "instruction"));
    assert_eq!(instructions.next(), None);
}

#[test]
fn assemble_pads_a_switch_for_where_it_lands() {
    let switch = TableSwitch { padding: [0; 3], default: 19, low: 5, jump_offsets: [19].into() };
    let code = assemble([
        (Opcode::Iload0, Operands::None),
        (Opcode::Tableswitch, Operands::TableSwitch(switch.into())),
        (Opcode::Return, Operands::None),
    ]);
    assert_eq!(code.unwrap(), hex("1a aa 0000 00000013 00000005 00000005 00000013 b1"));
}
