//! Reading, editing and writing bodies.

use classnom::ClassFile;
use classnom::edit::{Body, Dynamic, ErrorKind, Handler, Label, Member, Op, Value, Variable};
use classnom::format::AttributeKind::{LocalVariableTable, LocalVariableTypeTable};
use classnom::format::Opcode::*;
use classnom::format::{Attribute, AttributeInfo, MethodFlags, ReferenceKind, TargetInfo};
use classnom::grammar::BaseType;
use classnom::hierarchy::Hierarchy;

use crate::shapes::*;
use crate::support::fixtures;

#[test]
fn writing_what_was_read_gives_the_compilers_instructions_and_tables() {
    let mut methods = 0;
    for (name, bytes) in fixtures::all() {
        let old = ClassFile::parse(&bytes).unwrap();
        let mut new = old.clone();
        rewrite(&mut new, &Hierarchy::empty()).unwrap();
        assert_valid(&new);
        assert_eq!(new.attributes, old.attributes, "{name}");
        let tables = |code: &classnom::resolve::MethodCode| {
            let tables =
                code.attributes().filter(|it| it.bytes() != [0, 0] && it.name().unwrap() != "StackMapTable");
            tables.map(|it| (it.kind(), it.bytes().to_vec())).collect::<Vec<_>>()
        };
        for (old, new) in old.methods().zip(new.methods()) {
            let (Some(old), Some(new)) = (old.code().unwrap(), new.code().unwrap()) else { continue };
            assert_eq!((new.bytes(), new.exception_table()), (old.bytes(), old.exception_table()), "{name}");
            assert_eq!(tables(&new), tables(&old), "{name}");
            methods += 1;
        }
    }
    assert!(methods > 100);
}

#[test]
fn methods_that_are_not_edited_keep_their_bytes() {
    let bytes = fixtures::load("Targets");
    let old = ClassFile::parse(&bytes).unwrap();
    let mut new = old.clone();
    new.edit_code(&Hierarchy::empty(), |_, _| {}).unwrap();
    assert_eq!(new.to_bytes().unwrap(), bytes);

    let nop = |_: &_, body: &mut Body| body.prepend([Op::Plain(Nop)]);
    new.edit_method("test", "(Ljava/lang/Object;)Z", &Hierarchy::empty(), nop).unwrap();
    assert_eq!(old.methods.iter().zip(&new.methods).filter(|(old, new)| old != new).count(), 1);
    let error = new.edit_method("test", "()V", &Hierarchy::empty(), nop).unwrap_err();
    assert_eq!(error.to_string(), "Targets.test()V: there is no such method with code");
}

#[test]
fn tables_move_with_their_instructions() {
    let bytes = fixtures::load("Targets");
    let old = ClassFile::parse(&bytes).unwrap();
    let mut new = old.clone();
    let is_instruction = |op: &Op| !matches!(op, Op::Label(_) | Op::Line(_));
    new.edit_code(&Hierarchy::empty(), |_, body| body.insert_before(is_instruction, || [Op::Plain(Nop)]))
        .unwrap();
    assert_valid(&new);

    let mut annotations = 0;
    for (old, new) in old.methods().zip(new.methods()) {
        let (old, new) = (old.code().unwrap().unwrap(), new.code().unwrap().unwrap());
        // Each instruction before an offset has put one `nop` there.
        let moved = |pc: u16| {
            pc + old.instructions().filter(|it| it.as_ref().unwrap().offset < pc.into()).count() as u16
        };
        let scope = |start: u16, length: u16| (moved(start), moved(start + length) - moved(start));
        for (old, new) in old.exception_table().iter().zip(new.exception_table()) {
            assert_eq!(
                [new.start_pc, new.end_pc, new.handler_pc],
                [old.start_pc, old.end_pc, old.handler_pc].map(moved)
            );
        }
        for table in old.attributes().filter(|it| it.bytes() != [0, 0]) {
            let mut expected = table.decode().unwrap();
            match &mut expected {
                Attribute::LineNumberTable(rows) => {
                    rows.to_mut().iter_mut().for_each(|it| it.start_pc = moved(it.start_pc))
                }
                Attribute::LocalVariableTable(rows) => {
                    rows.to_mut()
                        .iter_mut()
                        .for_each(|it| (it.start_pc, it.length) = scope(it.start_pc, it.length));
                }
                Attribute::LocalVariableTypeTable(rows) => {
                    rows.to_mut()
                        .iter_mut()
                        .for_each(|it| (it.start_pc, it.length) = scope(it.start_pc, it.length));
                }
                Attribute::RuntimeVisibleTypeAnnotations(all)
                | Attribute::RuntimeInvisibleTypeAnnotations(all) => {
                    for annotation in all.to_mut() {
                        annotations += 1;
                        match &mut annotation.target.target_info {
                            TargetInfo::Offset(offset) | TargetInfo::TypeArgument { offset, .. } => {
                                *offset = moved(*offset) + 1
                            }
                            TargetInfo::Localvar(rows) => {
                                rows.to_mut()
                                    .iter_mut()
                                    .for_each(|it| (it.start_pc, it.length) = scope(it.start_pc, it.length));
                            }
                            _ => {}
                        }
                    }
                }
                _ => continue,
            }
            assert_eq!(new.attributes().of_kind(table.kind().unwrap()).unwrap().decode().unwrap(), expected);
        }
    }
    assert!(annotations > 20);
}

#[test]
fn annotations_follow_their_handler_and_go_with_their_instruction() {
    let bytes = fixtures::load("Targets");
    let mut class = ClassFile::parse(&bytes).unwrap();
    let caught = |class: &ClassFile| {
        let method = class.methods().find(|it| it.name().unwrap() == "variables").unwrap();
        let targets = code_annotations(&method.code().unwrap().unwrap()).into_iter();
        targets
            .filter_map(|it| if let TargetInfo::Catch(row) = it { Some(row) } else { None })
            .collect::<Vec<_>>()
    };
    let before = caught(&class);
    assert_eq!(before.len(), 2);
    let edit = class.edit_code(&Hierarchy::empty(), |method, body| {
        if method.name == "variables" {
            let catch_type = Some("java/lang/Error".into());
            body.handlers.insert(0, Handler { catch_type, ..body.handlers[0].clone() });
        } else if method.name == "test" {
            body.ops = vec![Op::push(true), Op::Plain(Ireturn)];
        }
    });
    edit.unwrap();
    assert_eq!(caught(&class), [before[0] + 1, before[1] + 1]);
    let test = class.methods().find(|it| it.name().unwrap() == "test").unwrap();
    assert_eq!(test.code().unwrap().unwrap().attributes().count(), 0);
}

fn code_annotations(code: &classnom::resolve::MethodCode) -> Vec<TargetInfo<'static>> {
    let tables = code.attributes().filter_map(|it| match it.decode().unwrap() {
        Attribute::RuntimeVisibleTypeAnnotations(all) | Attribute::RuntimeInvisibleTypeAnnotations(all) => {
            Some(all)
        }
        _ => None,
    });
    tables.flatten().map(|it| it.target.target_info.to_static()).collect()
}

#[test]
fn each_op_gets_its_shortest_encoding() {
    let pushed = |value: Value| {
        let class =
            with_method(52, "()V", &Body::from_iter([Op::Push(value.clone()), Op::Plain(Return)])).unwrap();
        assert_eq!(bodies(&class)[0].ops[0], Op::Push(value));
        mnemonics(&class).replace(" return", "")
    };
    let integers = [-1, 5, 6, -128, 128, -32768, 32768].map(|value| pushed(value.into()));
    assert_eq!(integers, ["iconst_m1", "iconst_5", "bipush", "bipush", "sipush", "sipush", "ldc"]);
    let others =
        [1i64.into(), 2i64.into(), 2f32.into(), (-0f32).into(), 0f64.into(), f64::NAN.into(), "\0😀".into()];
    assert_eq!(others.map(pushed), ["lconst_1", "ldc2_w", "fconst_2", "ldc", "dconst_0", "ldc2_w", "ldc"]);

    let stores = [3, 4, 255, 256].into_iter().flat_map(|slot| [Op::push(0), Op::Local(Istore, slot)]);
    let rest = [Op::Increment(255, -128), Op::Increment(3, 128), Op::Increment(256, 1), Op::Plain(Return)];
    let class = with_method(52, "()V", &stores.chain(rest).collect()).unwrap();
    let expected = "istore_3 istore istore wide_istore iinc wide_iinc wide_iinc return";
    assert_eq!(mnemonics(&class).replace("iconst_0 ", ""), expected);
    assert_eq!(first_code(&class).max_locals(), 257);

    let strings = (0..200).flat_map(|number| [Op::push(number.to_string()), Op::Plain(Pop)]);
    let class = with_method(52, "()V", &strings.chain([Op::Plain(Return)]).collect()).unwrap();
    assert!(mnemonics(&class).starts_with("ldc pop") && mnemonics(&class).ends_with("ldc_w pop return"));
    assert_valid(&class);
}

#[test]
fn switches_are_padded_and_sorted_and_arrays_have_their_types() {
    for padding in 0..4 {
        let [one, two, default] = labels();
        let mut body = Body::from_iter(vec![Op::Plain(Nop); padding]);
        body.ops
            .extend([Op::Local(Iload, 0), Op::LookupSwitch { cases: vec![(9, one), (-9, two)], default }]);
        body.ops.extend([
            Op::Label(one),
            Op::Local(Iload, 0),
            Op::TableSwitch { low: i32::MAX - 1, targets: vec![one, two], default },
        ]);
        body.ops.extend([Op::Label(two), Op::push(1), Op::NewArray(BaseType::Char), Op::Plain(Areturn)]);
        body.ops.extend([Op::Label(default), Op::Plain(AconstNull), Op::Plain(Areturn)]);
        assert_valid(&with_method(52, "(I)[C", &body).unwrap());
    }
}

#[test]
fn a_signature_without_its_variable_moves_too() {
    let (name, descriptor, signature) = ("list".into(), "LList;".into(), Some("LList<TT;>;".into()));
    let [start, end] = labels();
    let variable = Variable { start, end, slot: 0, name, descriptor, signature };
    let mut body = Body::from_iter([Op::Label(start), Op::Plain(Nop), Op::Label(end), Op::Plain(Return)]);
    body.prepend([Op::Plain(Nop)]);
    body.variables.push(variable.clone());
    let mut class = with_method(52, "(LList;)V", &body).unwrap();
    let table =
        |class: &ClassFile, kind| Some(first_code(class).attributes().of_kind(kind)?.bytes().to_vec());
    let mut row = table(&class, LocalVariableTypeTable).unwrap();
    assert_eq!(row[..6], [0, 1, 0, 1, 0, 1]);
    change_code(&mut class, |code, pool| {
        code.attributes.to_mut().retain(|it| it.kind(pool) != Some(LocalVariableTable));
    });

    class.edit_code(&Hierarchy::empty(), |_, body| body.prepend([Op::Plain(Nop)])).unwrap();
    row[3] = 2;
    assert_eq!(
        [LocalVariableTable, LocalVariableTypeTable].map(|kind| table(&class, kind)),
        [None, Some(row)]
    );
    assert_valid(&class);

    // Beside a `LocalVariableTable` that lacks it, the JVM would refuse the row.
    let other = Variable { start: Label::START, end: Label::END, signature: None, ..variable };
    class.edit_code(&Hierarchy::empty(), |_, body| body.variables.push(other.clone())).unwrap();
    assert_eq!(bodies(&class)[0].variables.len(), 1);
    assert_eq!(table(&class, LocalVariableTypeTable), None);
    assert_valid(&class);
}

#[test]
fn bootstrap_methods_are_added_once() {
    let bootstrap = |name, arguments| Dynamic {
        name: "x".into(),
        descriptor: "J".into(),
        bootstrap_kind: ReferenceKind::INVOKE_STATIC,
        bootstrap: Member::new("p/Boot", name, "([Ljava/lang/Object;)Ljava/lang/Object;").of_interface(),
        arguments,
    };
    let constant = Value::Dynamic(bootstrap("constant", vec![Value::Class("[I".into()), 1.5.into()]).into());
    let site = Op::InvokeDynamic(
        Dynamic { descriptor: "(J)J".into(), ..bootstrap("site", vec![constant.clone()]) }.into(),
    );
    let body = Body::from_iter([Op::Push(constant), site.clone(), site, Op::Plain(Lreturn)]);
    let class = with_method(55, "()J", &body).unwrap();
    assert_eq!(mnemonics(&class), "ldc2_w invokedynamic invokedynamic lreturn");
    assert_eq!(class.bootstraps().unwrap().len(), 2);
    assert_eq!(bodies(&class), std::slice::from_ref(&body));
    assert_valid(&class);
    assert!(matches!(with_method(54, "()J", &body).unwrap_err().kind(), ErrorKind::VersionTooOld(..)));
}

#[test]
fn an_unknown_attribute_is_dropped_only_from_code_that_moves() {
    let mut class = with_method(52, "()V", &Body::from_iter([Op::Plain(Return)])).unwrap();
    let unknown = AttributeInfo::custom(&mut class.constant_pool, "Coverage", vec![0, 0]).unwrap();
    change_code(&mut class, |code, _| {
        code.max_stack = 9;
        code.attributes.push(unknown.clone());
    });
    class.compute_frames(&Hierarchy::empty()).unwrap();
    assert_eq!((first_code(&class).max_stack(), first_code(&class).attributes().count()), (0, 1));
    rewrite(&mut class, &Hierarchy::empty()).unwrap();
    assert_eq!(first_code(&class).attributes().count(), 0);
}

#[test]
fn an_error_names_the_method_and_the_op_and_changes_nothing() {
    let bytes = fixtures::load("sample/Lambdas");
    let label = Label::new();
    let twice = Op::LookupSwitch { cases: vec![(1, Label::START), (1, Label::START)], default: Label::START };
    let cases = [
        (vec![Op::Jump(Goto, label)], 0, "is not placed"),
        (vec![Op::Label(label), Op::Label(label)], 1, "is placed twice"),
        (vec![Op::Plain(Goto)], 0, "(goto): the opcode takes other operands"),
        (vec![Op::Plain(Nop), Op::Line(1), Op::Plain(Pop)], 2, "(pop): the stack has too few values"),
        (vec![Op::push("new"), Op::Plain(Ineg)], 1, "int"),
        (vec![Op::Local(Iload, 9)], 0, "(iload 9)"),
        (vec![Op::push(1), twice], 1, "the key 1 has two cases"),
        (vec![Op::push(1), Op::Jump(Goto, Label::START)], 1, "1 slots on the stack"),
        (vec![Op::Jump(Jsr, Label::START)], 0, "subroutines"),
        (vec![Op::member(Invokeinterface, "I", "m", "V")], 0, "(invokeinterface I.m:V)"),
        (vec![Op::Class(Checkcast, "a\u{1b}".into())], 0, r"(checkcast a\u001b)"),
        (vec![Op::push("x".repeat(70_000))], 0, "out of range"),
    ];
    for (ops, index, text) in cases {
        let mut class = ClassFile::parse(&bytes).unwrap();
        let edit = class.edit_code(&Hierarchy::empty(), |method, body| {
            body.prepend(if method.name == "dynamic" {
                ops.clone()
            } else {
                vec![Op::push("added"), Op::Plain(Pop)]
            });
        });
        let error = edit.unwrap_err();
        assert_eq!(error.method(), Some("sample/Lambdas.dynamic(Ljava/lang/Object;)I"));
        assert!(error.op_index() == Some(index) && error.to_string().contains(text), "{error}");
        assert!(error.to_string().len() < 400);
        assert_eq!(class.to_bytes().unwrap(), bytes);
    }
}

#[test]
fn a_method_must_be_new_and_must_end() {
    let body = Body::from_iter([Op::Plain(Return)]);
    let mut class = with_method(52, "()V", &body).unwrap();
    let before = class.clone();
    let error = class.add_method(MethodFlags::STATIC, "m", "()V", &body, &Hierarchy::empty()).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::DuplicateMember(_)));
    assert!(class.add_method(MethodFlags::NATIVE, "n", "()V", &body, &Hierarchy::empty()).is_err());
    assert!(class.add_method(MethodFlags::STATIC, "<n>", "()V", &body, &Hierarchy::empty()).is_err());
    assert_eq!(class, before);
    for major in [49, 52] {
        assert!(with_method(major, "()V", &Body::default()).is_err());
        let error = with_method(major, "()V", &Body::from_iter([Op::Plain(Nop)])).unwrap_err();
        assert_eq!(error.to_string(), "T.m()V: op 0 (nop): execution runs past the end of the code");
    }
}

#[test]
fn damaged_classes_give_errors_and_stay_as_they_were() {
    let mut rng = fastrand::Rng::with_seed(14);
    let (renaming, hierarchy) = (classnom::edit::Renaming::new().package("java", "j"), Hierarchy::empty());
    let (mut edited, mut refused) = (0, 0);
    for name in ["Targets", "sample/Lambdas", "sample/Operator"].repeat(40) {
        let mut bytes = fixtures::load(name);
        for _ in 0..4 {
            let at = rng.usize(..bytes.len());
            bytes[at] = if rng.bool() { rng.u8(..) } else { bytes[at] ^ 1 };
        }
        let Ok(old) = ClassFile::parse(&bytes) else { continue };
        for edit in 0..5 {
            let mut class = old.clone();
            let result = match edit {
                0 => rewrite(&mut class, &hierarchy),
                1 => class.compute_frames(&hierarchy),
                2 => class.rename(&renaming, &hierarchy),
                3 => class.strip_debug(),
                _ => class.drop_unused_constants().map(drop),
            };
            assert!(result.is_ok() || class.to_bytes().unwrap() == bytes);
            *(if result.is_ok() { &mut edited } else { &mut refused }) += 1;
        }
    }
    assert!(edited > 50 && refused > 50, "{edited} {refused}");
}
