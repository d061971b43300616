//! A few generated classes that extend, implement and use each other in any way, right or wrong.

use arbitrary::{Result, Unstructured};
use classnom::ClassFile;
use classnom::format::{
    Attribute, BootstrapMethod, ClassFlags, Code, Constant, ConstantIndex, ConstantPool, DynamicInfo,
    FieldFlags, FieldInfo, MemberRefIndex, MethodFlags, MethodInfo, Opcode, ReferenceKind, Version,
};

use crate::oracles::jdk::OBJECT;

/// A class is its place here.
pub const NAMES: [&str; 7] = ["p/A", "q/B", "p/C", "q/D", "p/E", "q/F", "p/G"];

/// A member is its place here. The first is a field.
pub const MEMBERS: [(&str, &str); 3] = [("field", "I"), ("first", "()V"), ("second", "()V")];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Public,
    Protected,
    Package,
    Private,
}

#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub access: Access,
    pub is_static: bool,
    pub is_final: bool,
    pub is_abstract: bool,
}

/// How a reference misses its member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    None,
    Name,
    Result,
    Parameters,
}

/// An instruction that names a class, and unless it is `new`, a member. `invokedynamic` makes a lambda.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub opcode: Opcode,
    pub class: usize,
    pub member: usize,
    pub as_interface: bool,
    /// Whether a method handle that behaves as the instruction is loaded in its place.
    pub is_handle: bool,
    pub slip: Slip,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub is_missing: bool,
    pub is_interface: bool,
    pub is_public: bool,
    pub is_final: bool,
    pub is_abstract: bool,
    /// None is `Object`.
    pub parent: Option<usize>,
    pub interfaces: Vec<usize>,
    pub permitted: Option<usize>,
    pub nest_host: Option<usize>,
    pub nest_member: Option<usize>,
    pub members: [Option<Member>; 3],
    /// Each stands in a method of its own, `use0` and so on.
    pub uses: Vec<Use>,
}

/// Faults are rare, since one hides all that lies behind it.
fn rarely(u: &mut Unstructured<'_>) -> Result<bool> {
    Ok(u.arbitrary::<u8>()? >= 248)
}

fn sometimes(u: &mut Unstructured<'_>) -> Result<bool> {
    Ok(u.arbitrary::<u8>()? >= 200)
}

pub fn world(u: &mut Unstructured<'_>) -> Result<Vec<Class>> {
    let mut classes = Vec::new();
    for _ in NAMES {
        classes.push(Class::new(u, &classes)?);
    }
    Ok(classes)
}

impl Class {
    fn new(u: &mut Unstructured<'_>, earlier: &[Class]) -> Result<Self> {
        let any = |u: &mut Unstructured<'_>| u.choose_index(NAMES.len());
        let of_kind =
            |is_interface| (0..earlier.len()).filter(move |&it| earlier[it].is_interface == is_interface);
        let is_interface = u.arbitrary()?;
        let parent = match (is_interface, rarely(u)?) {
            (true, _) => None,
            (false, true) => Some(any(u)?),
            (false, false) => of_kind(false).rev().nth(u.int_in_range(0..=1)?),
        };
        let (chosen, stray): (u8, _) = (u.arbitrary()?, rarely(u)?.then(|| any(u)).transpose()?);
        let interfaces =
            of_kind(true).filter(|&it| chosen >> it & 1 == 1 && Some(it) != stray).chain(stray).collect();
        let is_abstract = is_interface || u.arbitrary()?;
        let is_final = !is_abstract && rarely(u)?;
        let (is_host, relative) = (u.arbitrary::<bool>()?, any(u)?);
        let mut class = Self {
            is_missing: rarely(u)?,
            is_interface,
            is_public: !rarely(u)?,
            is_final,
            is_abstract,
            parent,
            interfaces,
            permitted: (!is_final && rarely(u)?).then_some(relative),
            nest_host: (!is_host).then_some(relative),
            nest_member: is_host.then_some(relative),
            members: [None; 3],
            uses: Vec::new(),
        };
        for member in 0..MEMBERS.len() {
            class.members[member] =
                u.arbitrary::<bool>()?.then(|| class.member(u, member == 0)).transpose()?;
        }
        for _ in 0..u.int_in_range(0..=3)? {
            class.uses.push(class.usage(u, earlier)?);
        }
        Ok(class)
    }

    fn member(&self, u: &mut Unstructured<'_>, is_field: bool) -> Result<Member> {
        use Access::*;
        if self.is_interface && is_field {
            return Ok(Member { access: Public, is_static: true, is_final: true, is_abstract: false });
        }
        let accesses = if self.is_interface {
            [Public, Public, Public, Private]
        } else {
            [Public, Protected, Package, Private]
        };
        let (access, is_static) = (*u.choose(&accesses)?, sometimes(u)?);
        let is_abstract = !is_field && !is_static && access != Private && u.arbitrary()?;
        let is_final =
            !self.is_interface && !is_abstract && if is_field { sometimes(u)? } else { rarely(u)? };
        Ok(Member { access, is_static, is_final, is_abstract })
    }

    fn usage(&self, u: &mut Unstructured<'_>, earlier: &[Class]) -> Result<Use> {
        use Opcode::*;
        let opcodes = [
            Invokevirtual,
            Invokestatic,
            Invokespecial,
            Getfield,
            Putfield,
            Getstatic,
            Putstatic,
            New,
            Invokedynamic,
        ];
        let (mut opcode, mut class) = (*u.choose(&opcodes)?, u.choose_index(NAMES.len())?);
        // The verifier allows it no other class than a direct supertype.
        if opcode == Invokespecial {
            let direct = Vec::from_iter(self.parent.iter().chain(&self.interfaces).copied());
            (opcode, class) = u.choose(&direct).map_or((Invokevirtual, class), |&it| (opcode, it));
        }
        let as_interface = match opcode {
            Invokespecial => self.interfaces.contains(&class),
            _ => earlier.get(class).map_or(self.is_interface, |it| it.is_interface) != rarely(u)?,
        };
        let member = if (Getstatic..=Putfield).contains(&opcode) { 0 } else { u.int_in_range(1..=2)? };
        let opcode = if opcode == Invokevirtual && as_interface { Invokeinterface } else { opcode };
        let is_handle = !matches!(opcode, New | Invokedynamic) && sometimes(u)?;
        let slips = [Slip::None, Slip::None, Slip::Name, Slip::Result, Slip::Parameters];
        let slip = if is_handle { *u.choose(&slips)? } else { Slip::None };
        Ok(Use { opcode, class, member, as_interface, is_handle, slip })
    }

    pub fn to_bytes(&self, name: &str) -> Vec<u8> {
        let kind = if self.is_interface { ClassFlags::INTERFACE } else { ClassFlags::SUPER };
        let flags = kind.0 | flag_bits([self.is_public, self.is_final, self.is_abstract], [0x1, 0x10, 0x400]);
        let parent = self.parent.map_or(OBJECT, |it| NAMES[it]);
        let mut file = ClassFile::new(Version::new(61, 0), ClassFlags(flags), name, Some(parent)).unwrap();
        let pool = &mut file.constant_pool;
        let mut index = |class: &usize| pool.add_class(NAMES[*class]).unwrap();
        file.interfaces = self.interfaces.iter().map(&mut index).collect();
        let attributes = [
            self.nest_host.as_ref().map(&mut index).map(Attribute::NestHost),
            self.nest_member.as_ref().map(&mut index).map(|it| Attribute::NestMembers([it].into())),
            self.permitted.as_ref().map(&mut index).map(|it| Attribute::PermittedSubclasses([it].into())),
        ];
        attributes.iter().flatten().for_each(|it| file.attributes.set(pool, it).unwrap());

        for (member, (name, descriptor)) in self.members.iter().zip(MEMBERS) {
            let Some(member) = member else { continue };
            let access = [0x1, 0x4, 0, 0x2][member.access as usize];
            let flags = access
                | flag_bits([member.is_static, member.is_final, member.is_abstract], [0x8, 0x10, 0x400]);
            if descriptor == "I" {
                file.fields.push(
                    FieldInfo::new(&mut file.constant_pool, FieldFlags(flags), name, descriptor).unwrap(),
                );
            } else {
                add_method(&mut file, MethodFlags(flags), name, Vec::new());
            }
        }
        let mut bootstraps = Vec::new();
        for (number, usage) in self.uses.iter().enumerate() {
            let code = usage.code(&mut file.constant_pool, &mut bootstraps);
            add_method(&mut file, MethodFlags::PRIVATE, &format!("use{number}"), code);
        }
        let bootstraps = Attribute::BootstrapMethods(bootstraps.into_iter().collect());
        file.attributes.set(&mut file.constant_pool, &bootstraps).unwrap();
        file.to_bytes().unwrap()
    }
}

const METAFACTORY: &str = "java/lang/invoke/LambdaMetafactory";

pub fn metafactory() -> ClassFile<'static> {
    let mut file =
        ClassFile::new(Version::new(61, 0), ClassFlags::PUBLIC, METAFACTORY, Some(OBJECT)).unwrap();
    add_method(&mut file, MethodFlags::PUBLIC | MethodFlags::STATIC, "metafactory", Vec::new());
    file
}

fn flag_bits<const N: usize>(are_set: [bool; N], bits: [u16; N]) -> u16 {
    are_set.into_iter().zip(bits).map(|(is_set, bit)| u16::from(is_set) * bit).sum()
}

fn add_method(file: &mut ClassFile<'_>, flags: MethodFlags, name: &str, mut code: Vec<u8>) {
    let mut method = MethodInfo::new(&mut file.constant_pool, flags, name, "()V").unwrap();
    if !flags.contains(MethodFlags::ABSTRACT) {
        code.push(Opcode::Return as u8);
        let code = Code { max_stack: 2, max_locals: 1, code: code.into(), ..Code::default() };
        method.attributes.set(&mut file.constant_pool, &Attribute::Code(code)).unwrap();
    }
    file.methods.push(method);
}

impl Use {
    /// The instruction with its operands. A receiver is `null` where it can be, which asks nothing of the verifier.
    fn code(self, pool: &mut ConstantPool<'_>, bootstraps: &mut Vec<BootstrapMethod<'_>>) -> Vec<u8> {
        use Opcode::*;
        let index = match self.opcode {
            New => pool.add_class(NAMES[self.class]).unwrap().0,
            Invokedynamic => self.lambda(pool, bootstraps).0,
            _ => self.reference(pool).0,
        };
        if self.is_handle {
            let kinds =
                [Getfield, Getstatic, Putfield, Putstatic, Invokevirtual, Invokestatic, Invokespecial];
            let kind = (1..).zip(kinds).find(|it| it.1 == self.opcode).map_or(9, |it| it.0);
            let handle = pool.add_method_handle(ReferenceKind(kind), MemberRefIndex(index)).unwrap();
            return [LdcW as u8].into_iter().chain(handle.0.to_be_bytes()).collect();
        }
        let operands: &[Opcode] = match self.opcode {
            Invokespecial => &[Aload0],
            Invokevirtual | Invokeinterface | Getfield => &[AconstNull],
            Putfield => &[AconstNull, Iconst0],
            Putstatic => &[Iconst0],
            _ => &[],
        };
        let count: &[u8] = match self.opcode {
            Invokeinterface => &[1, 0],
            Invokedynamic => &[0, 0],
            _ => &[],
        };
        let opcodes = operands.iter().chain([&self.opcode]).map(|&it| it as u8);
        opcodes.chain(index.to_be_bytes()).chain(count.iter().copied()).collect()
    }

    fn reference(self, pool: &mut ConstantPool<'_>) -> MemberRefIndex {
        let (class, (name, descriptor)) = (NAMES[self.class], MEMBERS[self.member]);
        let name = &format!("{name}{}", if self.slip == Slip::Name { "s" } else { "" });
        let descriptor = match self.slip {
            Slip::None | Slip::Name => descriptor,
            _ if self.member == 0 => "J",
            Slip::Result => "()I",
            Slip::Parameters => "(I)V",
        };
        match self.member {
            0 => pool.add_fieldref(class, name, descriptor).unwrap(),
            _ if self.as_interface => pool.add_interface_methodref(class, name, descriptor).unwrap(),
            _ => pool.add_methodref(class, name, descriptor).unwrap(),
        }
    }

    fn lambda(self, pool: &mut ConstantPool<'_>, bootstraps: &mut Vec<BootstrapMethod<'_>>) -> ConstantIndex {
        let (name, descriptor) = MEMBERS[self.member];
        let method = pool.add_methodref(METAFACTORY, "metafactory", "()V").unwrap();
        let site = DynamicInfo {
            bootstrap_method_attr_index: bootstraps.len() as u16,
            name_and_type_index: pool.add_name_and_type(name, &format!("()L{};", NAMES[self.class])).unwrap(),
        };
        bootstraps.push(BootstrapMethod {
            bootstrap_method_ref: pool.add_method_handle(ReferenceKind::INVOKE_STATIC, method).unwrap(),
            bootstrap_arguments: [pool.add_method_type(descriptor).unwrap()].into(),
        });
        pool.add(Constant::InvokeDynamic(site)).unwrap()
    }
}
