//! Turns the text that `tests/conformance/verify/README.md` describes into a class.

use std::collections::HashMap;

use classnom::ClassFile;
use classnom::format::*;

/// The class that `text` describes, with this major version.
pub fn assemble(text: &str, major: u16) -> Vec<u8> {
    let text = expand(text);
    let mut items =
        text.split(['\n', ',']).map(|item| Vec::from_iter(item.split_whitespace())).collect::<Vec<_>>();
    items.retain(|words| !words.is_empty());
    let header = items.iter().find(|words| matches!(words[0], "class" | "interface"));
    let mut class = declare_class(header.map_or(&["class", "p/T"], Vec::as_slice), major);
    for member in items.chunk_by(|_, next| !matches!(next[0], "method" | "field")) {
        let pool = &mut class.constant_pool;
        match member[0][..] {
            ["field", ref flags @ .., name, descriptor] => class
                .fields
                .push(FieldInfo::new(pool, FieldFlags(flag_bits(flags)), name, descriptor).unwrap()),
            ["method", ref flags @ .., name, descriptor] => {
                let mut method =
                    MethodInfo::new(pool, MethodFlags(flag_bits(flags)), name, descriptor).unwrap();
                if member.len() > 1 {
                    let code = Attribute::Code(Body::assemble(pool, &member[1..], major));
                    method.attributes.set(pool, &code).unwrap();
                }
                class.methods.push(method);
            }
            _ => assert!(member.len() == 1 && header.is_some(), "{member:?} is no member"),
        }
    }
    class.to_bytes().unwrap()
}

/// `{3*ab}` is `ababab`.
fn expand(text: &str) -> String {
    let Some((before, rest)) = text.split_once('{') else { return text.to_owned() };
    let ((count, repeated), after) =
        rest.split_once('}').and_then(|(it, after)| Some((it.split_once('*')?, after))).unwrap();
    [before, &repeated.repeat(count.parse().unwrap()), &expand(after)].concat()
}

fn declare_class(words: &[&str], major: u16) -> ClassFile<'static> {
    let after = |keyword| words.windows(2).filter(move |pair| pair[0] == keyword).map(|pair| pair[1]);
    let kind = if words[0] == "interface" {
        ClassFlags::INTERFACE | ClassFlags::ABSTRACT
    } else {
        ClassFlags::SUPER
    };
    let superclass = after("extends").next().unwrap_or("java/lang/Object");
    let version = Version::new(major, if major == 45 { 3 } else { 0 });
    let mut class = ClassFile::new(version, kind | ClassFlags::PUBLIC, words[1], Some(superclass)).unwrap();
    class.interfaces = after("implements").map(|name| class.constant_pool.add_class(name).unwrap()).collect();
    class
}

fn flag_bits(words: &[&str]) -> u16 {
    let flags =
        [("public", 1), ("private", 2), ("protected", 4), ("static", 8), ("final", 16), ("native", 0x100)];
    words.iter().map(|word| flags.iter().find(|(name, _)| name == word).expect(word).1).sum()
}

struct Body<'b, 't> {
    pool: &'b mut ConstantPool<'static>,
    labels: HashMap<&'t str, u16>,
    bytes: Vec<u8>,
    code: Code<'static>,
    frames: Vec<(u16, FrameKind<'static>)>,
    raw_frames: Option<Vec<u8>>,
    lines: Vec<LineNumber>,
}

impl<'t> Body<'_, 't> {
    fn assemble(pool: &mut ConstantPool<'static>, items: &[Vec<&'t str>], major: u16) -> Code<'static> {
        let code = Code { max_stack: 8, max_locals: 8, ..Code::default() };
        let (labels, bytes, frames, lines) = Default::default();
        let mut body = Body { pool, labels, bytes, code, frames, raw_frames: None, lines };
        // The first pass finds the labels.
        for is_last in [false, true] {
            (body.bytes, body.frames, body.lines, body.code.exception_table) = Default::default();
            items.iter().for_each(|words| body.item(words, is_last));
        }
        let mut next = 0;
        let frames = body.frames.into_iter().map(|(offset, kind)| StackMapFrame {
            offset_delta: offset - std::mem::replace(&mut next, offset + 1),
            kind,
        });
        let frames = Table::from_iter(frames);
        let (mut code, pool) = (body.code, body.pool);
        if let Some(raw) = body.raw_frames {
            code.attributes.push(AttributeInfo::custom(pool, "StackMapTable", raw).unwrap());
        } else if major >= 50 && !frames.is_empty() {
            code.attributes.set(pool, &Attribute::StackMapTable(frames)).unwrap();
        }
        if !body.lines.is_empty() {
            code.attributes.set(pool, &Attribute::LineNumberTable(body.lines.into())).unwrap();
        }
        Code { code: body.bytes.into(), ..code }
    }

    fn item(&mut self, words: &[&'t str], is_last: bool) {
        let here = self.bytes.len() as u16;
        match *words {
            [] => {}
            [label, ref rest @ ..] if label.ends_with(':') => {
                self.labels.insert(&label[..label.len() - 1], here);
                self.item(rest, is_last);
            }
            ["stack", count] => self.code.max_stack = count.parse().unwrap(),
            ["locals", count] => self.code.max_locals = count.parse().unwrap(),
            ["line", line] => {
                self.lines.push(LineNumber { start_pc: here, line_number: line.parse().unwrap() })
            }
            ["bytes", ref digits @ ..] => self.bytes.extend(hex(digits)),
            ["frames", ref digits @ ..] => self.raw_frames = Some(hex(digits)),
            ["catch" | "frame" | "same" | "chop" | "append", ..] if !is_last => {}
            ["catch", start, end, handler, ref class @ ..] => {
                let [start_pc, end_pc, handler_pc] = [start, end, handler].map(|label| self.labels[label]);
                let catch_type = class.first().map(|name| self.pool.add_class(name).unwrap());
                self.code.exception_table.push(ExceptionHandler { start_pc, end_pc, handler_pc, catch_type });
            }
            ["frame", ref types @ ..] => {
                let mut parts = types.split(|&word| word == "|");
                let [locals, stack] = [(); 2].map(|()| self.types(parts.next().unwrap_or_default()));
                self.frames.push((here, FrameKind::Full { locals, stack }));
            }
            ["same"] => self.frames.push((here, FrameKind::SameExtended)),
            ["same", item] => {
                let item = self.types(&[item]).get(0).unwrap();
                self.frames.push((here, FrameKind::SameLocals1StackItemExtended(item)));
            }
            ["chop", count] => self.frames.push((here, FrameKind::Chop(count.parse().unwrap()))),
            ["append", ref types @ ..] => {
                let types = self.types(types);
                self.frames.push((here, FrameKind::Append(types)));
            }
            [mnemonic, ref operands @ ..] => {
                let opcode = (0..=255).filter_map(Opcode::from_byte).find(|it| it.mnemonic() == mnemonic);
                let opcode = opcode.expect(mnemonic);
                let operands = self.operands(opcode, operands, is_last);
                self.bytes.extend(Instruction { offset: here.into(), opcode, operands }.to_bytes().unwrap());
            }
        }
    }

    fn types(&mut self, words: &[&str]) -> Table<'static, VerificationType> {
        use VerificationType::*;
        let one = |word: &&str| match *word {
            "top" => Top,
            "int" => Integer,
            "float" => Float,
            "long" => Long,
            "double" => Double,
            "null" => Null,
            "this?" => UninitializedThis,
            word if word.starts_with('@') => Uninitialized(self.labels[&word[1..]]),
            name => Object(self.pool.add_class(name).unwrap()),
        };
        words.iter().map(one).collect()
    }

    fn operands(&mut self, opcode: Opcode, words: &[&str], is_last: bool) -> Operands<'static> {
        use Opcode::*;
        let (pool, here) = (&mut *self.pool, self.bytes.len() as i32);
        let distance = |label: &str| if is_last { i32::from(self.labels[label]) - here } else { 0 };
        let constant = |index: ConstantIndex| Operands::Constant(index);
        match (opcode, words) {
            (_, []) => Operands::None,
            (Bipush | Sipush, [value]) => Operands::Immediate(value.parse().unwrap()),
            (Ldc, ["int"]) => constant(pool.add(Constant::Integer(1)).unwrap()),
            (Ldc, ["float"]) => constant(pool.add(Constant::Float(1)).unwrap()),
            (Ldc, ["string"]) => constant(pool.add_string("s").unwrap()),
            (Ldc2W, ["long"]) => constant(pool.add(Constant::Long(1)).unwrap()),
            (Ldc2W, ["double"]) => constant(pool.add(Constant::Double(1)).unwrap()),
            (Ldc | New | Anewarray | Checkcast | Instanceof, [name]) => {
                constant(pool.add_class(name).unwrap().into())
            }
            (Newarray, [atype]) => Operands::NewArray(atype.parse().unwrap()),
            (Multianewarray, [name, count]) => Operands::MultiANewArray {
                index: pool.add_class(name).unwrap(),
                dimensions: count.parse().unwrap(),
            },
            (Iinc, [index]) => Operands::Increment { index: index.parse().unwrap(), value: 1, wide: false },
            (Tableswitch, [default, cases @ ..]) => Operands::TableSwitch(Box::new(TableSwitch {
                padding: [0; 3],
                default: distance(default),
                low: 0,
                jump_offsets: cases.iter().map(|label| distance(label)).collect(),
            })),
            (Getstatic | Putstatic | Getfield | Putfield, [class, name, descriptor]) => {
                constant(pool.add_fieldref(class, name, descriptor).unwrap().into())
            }
            (Invokeinterface, [class, name, descriptor, count]) => {
                let index = pool.add_interface_methodref(class, name, descriptor).unwrap();
                Operands::InvokeInterface { index, count: count.parse().unwrap(), reserved: 0 }
            }
            (_, ["interface", class, name, descriptor]) => {
                constant(pool.add_interface_methodref(class, name, descriptor).unwrap().into())
            }
            (_, [class, name, descriptor]) => {
                constant(pool.add_methodref(class, name, descriptor).unwrap().into())
            }
            (_, [word]) => match word.parse() {
                Ok(index) => Operands::Local { index, wide: index > 255 },
                Err(_) => Operands::Branch(distance(word)),
            },
            _ => panic!("{opcode} does not take {words:?}"),
        }
    }
}

fn hex(words: &[&str]) -> Vec<u8> {
    words.iter().map(|digits| u8::from_str_radix(digits, 16).unwrap()).collect()
}
