//! The class that a frame gives to a value that can be of several.

use classnom::ClassFile;
use classnom::edit::{Body, Error, ErrorKind, Op};
use classnom::format::Opcode::*;
use classnom::format::{
    Attribute, AttributeKind, ClassFlags, FrameKind, MethodFlags, MethodInfo, VerificationType,
};
use classnom::hierarchy::Hierarchy;

use crate::shapes::*;

/// Cats and dogs are pets, pets are animals, and animals are beings.
pub fn zoo() -> Vec<ClassFile<'static>> {
    let chain =
        [("Cat", "Pet"), ("Dog", "Pet"), ("Pet", "Animal"), ("Animal", "q/Being"), ("q/Being", OBJECT)];
    let mut classes = Vec::from(chain.map(|(name, superclass)| class(52, name, superclass)));
    let being = &mut classes[4];
    let flags = MethodFlags::PROTECTED | MethodFlags::NATIVE;
    being.methods.push(MethodInfo::new(&mut being.constant_pool, flags, "breathe", "()V").unwrap());
    let mut named = class(52, "Named", OBJECT);
    named.access_flags = ClassFlags::PUBLIC | ClassFlags::INTERFACE | ClassFlags::ABSTRACT;
    classes.push(named);
    classes
}

fn pass_as<'a>(descriptor: &str) -> [Op<'a>; 2] {
    [Op::Plain(Dup), Op::member(Invokestatic, "Sink", "take", format!("({descriptor})V"))]
}

/// Adds a method that picks one of two parameters, and then runs `uses` on it.
fn pick(
    mut class: ClassFile<'static>,
    types: &str,
    uses: &[Op],
    hierarchy: &Hierarchy,
) -> Result<ClassFile<'static>, Error> {
    let [second, join] = labels();
    let mut body = Body::from_iter([
        Op::Local(Iload, 0),
        Op::Jump(Ifeq, second),
        Op::Local(Aload, 1),
        Op::Jump(Goto, join),
    ]);
    body.ops.extend([Op::Label(second), Op::Local(Aload, 2), Op::Label(join)]);
    body.ops.extend(uses.iter().cloned().chain([Op::Plain(Return)]));
    class.add_method(MethodFlags::STATIC, "m", &format!("(Z{types})V"), &body, hierarchy)?;
    assert_eq!(errors(&class, &hierarchy_of(&zoo())), [""; 0]);
    Ok(class)
}

/// The class on the stack in the last frame that has one.
fn picked(class: &ClassFile) -> String {
    let table = first_code(class).attributes().of_kind(AttributeKind::StackMapTable).unwrap();
    let Ok(Attribute::StackMapTable(frames)) = table.decode() else { panic!() };
    let Some(FrameKind::SameLocals1StackItem(VerificationType::Object(index))) =
        frames.iter().last().map(|it| it.kind)
    else {
        panic!("{frames:?}")
    };
    class.constant_pool.class_name(index).unwrap().to_string()
}

fn merged(types: &str, uses: &[Op], hierarchy: &Hierarchy) -> String {
    picked(&pick(class(52, "T", OBJECT), types, uses, hierarchy).unwrap())
}

#[test]
fn one_use_or_none_needs_no_hierarchy() {
    let empty = Hierarchy::empty();
    assert_eq!(merged("LCat;LDog;", &[], &empty), OBJECT);
    assert_eq!(merged("LCat;LDog;", &pass_as("LAnimal;"), &empty), "Animal");
    assert_eq!(merged("LCat;LDog;", &[Op::member(Invokevirtual, "Pet", "feed", "()V")], &empty), "Pet");
    assert_eq!(merged("[[LCat;[[LDog;", &pass_as("[[LPet;"), &empty), "[[LPet;");
    let element = [&[Op::push(0), Op::Plain(Aaload)][..], &pass_as("LPet;")].concat();
    assert_eq!(merged("[LCat;[LDog;", &element, &empty), "[LPet;");
    assert_eq!(merged("[I[F", &[], &empty), OBJECT);
    assert_eq!(merged("[[I[LCat;", &[Op::Plain(Arraylength)], &empty), "[Ljava/lang/Object;");
    assert_eq!(merged("[LCat;LCat;", &[], &empty), OBJECT);
}

#[test]
fn two_uses_need_the_hierarchy_and_the_error_names_what_is_missing() {
    let uses = [pass_as("Lq/Being;"), pass_as("LAnimal;")].concat();
    assert_eq!(merged("LCat;LDog;", &uses, &hierarchy_of(&zoo())), "Pet");
    // What is above the class that they share is not needed.
    assert_eq!(merged("LCat;LDog;", &uses, &hierarchy_of(&zoo()[..2])), "Pet");
    let error = pick(class(52, "T", OBJECT), "LCat;LDog;", &uses, &hierarchy_of(&zoo()[..1])).unwrap_err();
    assert!(
        matches!(error.kind(), ErrorKind::Hierarchy(missing) if ["Dog", "Pet"].contains(&missing.class())),
        "{error}"
    );
    assert_eq!((error.method(), error.op_index()), (Some("T.m(ZLCat;LDog;)V"), Some(7)));

    let uses = [pass_as("LNamed;"), pass_as("LAnimal;")].concat();
    assert_eq!(merged("LCat;LDog;", &uses, &hierarchy_of(&zoo()[5..])), "Animal");
}

#[test]
fn old_frames_stand_in_for_the_hierarchy_but_only_for_what_they_show() {
    let uses = [pass_as("Lq/Being;"), pass_as("LAnimal;")].concat();
    let old = pick(class(52, "T", OBJECT), "LCat;LDog;", &uses, &hierarchy_of(&zoo())).unwrap();
    let mut class = old.clone();
    class.edit_code(&Hierarchy::empty(), |_, body| body.prepend([Op::Plain(Nop)])).unwrap();
    assert_eq!(picked(&class), "Pet");

    // A fish may be an animal and no pet, so the old frame would be a guess.
    let fish = |_: &_, body: &mut Body| {
        body.insert_before(|op| matches!(op, Op::Jump(Goto, _)), || [Op::Class(Checkcast, "Fish".into())]);
    };
    assert!(matches!(
        class.edit_code(&Hierarchy::empty(), fish).unwrap_err().kind(),
        ErrorKind::Hierarchy(_)
    ));
    erase_frames_and_maxima(&mut class);
    assert!(matches!(class.compute_frames(&Hierarchy::empty()).unwrap_err().kind(), ErrorKind::Hierarchy(_)));
}

/// `Pet`, with a method that calls a protected method of another package on a cat or a dog.
pub fn breathing_pet(hierarchy: &Hierarchy) -> Result<ClassFile<'static>, Error> {
    pick(
        class(52, "Pet", "Animal"),
        "LCat;LDog;",
        &[Op::member(Invokevirtual, "q/Being", "breathe", "()V")],
        hierarchy,
    )
}

#[test]
fn the_receiver_of_a_protected_member_stays_a_subclass() {
    let mut pet = breathing_pet(&hierarchy_of(&zoo())).unwrap();
    assert_eq!(picked(&pet), "Pet");
    rewrite(&mut pet, &Hierarchy::empty()).unwrap();
    assert_eq!(picked(&pet), "Pet");
    assert!(matches!(breathing_pet(&Hierarchy::empty()).unwrap_err().kind(), ErrorKind::Hierarchy(_)));

    let clone = [Op::member(Invokevirtual, OBJECT, "clone", "()Ljava/lang/Object;")];
    assert_eq!(
        picked(&pick(class(52, "Pet", "Animal"), "LCat;LDog;", &clone, &Hierarchy::empty()).unwrap()),
        "Pet"
    );
}

/// Random jumps between random copies among four locals, each of which is only used as what it holds.
#[test]
fn merges_of_merges_verify() {
    let mut rng = fastrand::Rng::with_seed(14);
    let hierarchy = hierarchy_of(&zoo());
    let bounds = ["LPet;", "LPet;", "LAnimal;", "Lq/Being;"];
    for _ in 0..300 {
        let (places, mut body) = (labels::<6>(), Body::default());
        for place in places {
            let (to, used) = (rng.usize(..4), rng.usize(..4));
            let from = rng.usize(..=to.max(1));
            body.ops.extend([
                Op::Label(place),
                Op::Local(Aload, from as u16),
                Op::Local(Astore, to as u16),
                Op::Local(Aload, used as u16),
            ]);
            body.ops.extend(pass_as(if rng.bool() { bounds[rng.usize(used..4)] } else { "LNamed;" }));
            body.ops.push(Op::Jump(Ifnull, places[rng.usize(..6)]));
        }
        body.ops.push(Op::Plain(Return));
        let mut class = class(52, "T", OBJECT);
        class
            .add_method(MethodFlags::STATIC, "m", "(LCat;LDog;LAnimal;Lq/Being;)V", &body, &hierarchy)
            .unwrap();
        assert_eq!(errors(&class, &hierarchy), [""; 0], "{body:?}");
        if rewrite(&mut class, &Hierarchy::empty()).is_ok() {
            assert_eq!(errors(&class, &hierarchy), [""; 0], "{body:?}");
        }
    }
}
