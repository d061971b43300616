//! Inherited members over a chain of generic classes, against substitution done one step at a time (JLS 4.5.2, 4.8).

use std::collections::{BTreeSet, HashMap};

use arbitrary::{Result, Unstructured};
use classnom::ClassFile;
use classnom::format::{
    Attribute, AttributeInfo, ClassFlags, ConstantPool, FieldFlags, FieldInfo, InnerClass, InnerClassFlags,
    MethodFlags, MethodInfo, Version,
};

use crate::oracles::jdk::{OBJECT, small_jdk};

/// The class around those that are inner. Its variable is `O`.
const OUTER: &str = "p/Outer";

/// A method's own variable, in a signature that is expected. It may have been renamed.
const OWN: &str = "?";

#[derive(Clone)]
enum Type {
    Variable(&'static str),
    Class(String),
    /// With the mark of its argument's wildcard.
    List(&'static str, Box<Type>),
    Array(Box<Type>),
}

impl Type {
    fn new(u: &mut Unstructured<'_>, variables: &[&'static str], depth: u8) -> Result<Self> {
        Ok(match u.int_in_range(0..=if depth < 2 { 4 } else { 2 })? {
            0 | 1 if !variables.is_empty() => Self::Variable(u.choose(variables)?),
            3 => Self::List(u.choose(&["", "+", "-"])?, Self::new(u, variables, depth + 1)?.into()),
            4 => Self::Array(Self::new(u, variables, depth + 1)?.into()),
            _ => Self::Class("java/lang/String".into()),
        })
    }

    fn substituted(&self, arguments: &HashMap<&str, Type>) -> Self {
        match self {
            Self::Variable(name) => arguments.get(name).unwrap_or(self).clone(),
            Self::Class(_) => self.clone(),
            Self::List(mark, it) => Self::List(mark, it.substituted(arguments).into()),
            Self::Array(it) => Self::Array(it.substituted(arguments).into()),
        }
    }

    /// No variable has a bound.
    fn erased(&self) -> Self {
        match self {
            Self::Variable(_) => Self::Class(OBJECT.into()),
            Self::Class(_) => self.clone(),
            Self::List(..) => Self::Class("java/util/List".into()),
            Self::Array(it) => Self::Array(it.erased().into()),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Variable(name) => format!("T{name};"),
            Self::Class(name) => format!("L{name};"),
            Self::List(mark, it) => format!("Ljava/util/List<{mark}{}>;", it.text()),
            Self::Array(it) => format!("[{}", it.text()),
        }
    }
}

/// A field, or a method with one parameter.
#[derive(Clone)]
struct Member {
    name: String,
    is_field: bool,
    /// The name of a method's own variable, which is also its result and what it throws.
    variable: Option<&'static str>,
    declared: Type,
    /// As the class at hand sees it; none once it is erased.
    seen: Option<Type>,
    /// The class that declares it, and whether that is generic.
    owner: (String, bool),
}

impl Member {
    fn signature(&self, ty: Option<&Type>, variable: Option<&str>) -> String {
        let text = ty.map_or_else(|| self.declared.erased().text(), Type::text);
        match (variable, ty) {
            _ if self.is_field => text,
            (Some(it), Some(_)) => format!("<{it}:Ljava/lang/Error;>({text})T{it};^T{it};"),
            (Some(_), None) => format!("({text})Ljava/lang/Error;"),
            (None, _) => format!("({text})V"),
        }
    }

    fn add_to(&self, file: &mut ClassFile<'_>) {
        let (pool, descriptor) = (&mut file.constant_pool, self.signature(None, self.variable));
        let attribute = signature(pool, &self.signature(Some(&self.declared), self.variable));
        if self.is_field {
            let field = FieldInfo::new(pool, FieldFlags::PUBLIC, &self.name, &descriptor).unwrap();
            file.fields.push(FieldInfo { attributes: [attribute].into(), ..field });
        } else {
            let method = MethodInfo::new(pool, ABSTRACT, &self.name, &descriptor).unwrap();
            file.methods.push(MethodInfo { attributes: [attribute].into(), ..method });
        }
    }
}

const ABSTRACT: MethodFlags = MethodFlags(MethodFlags::PUBLIC.0 | MethodFlags::ABSTRACT.0);

fn signature(pool: &mut ConstantPool<'_>, text: &str) -> AttributeInfo<'static> {
    let index = pool.add_utf8(text).unwrap();
    AttributeInfo::custom(pool, "Signature", index.0.to_be_bytes().to_vec()).unwrap()
}

/// The classes so far, and the last of them.
struct Chain {
    files: HashMap<String, Vec<u8>>,
    name: String,
    /// `O` comes first, if the class is inner.
    variables: Vec<&'static str>,
    members: Vec<Member>,
}

impl Chain {
    /// Gives the last class its arguments, or none, and gives the text of that type.
    fn supertype(&mut self, u: &mut Unstructured<'_>, variables: &[&'static str]) -> Result<String> {
        if !self.variables.is_empty() && u.ratio(1, 6)? {
            for member in &mut self.members {
                member.seen.take_if(|_| member.owner.1);
            }
            return Ok(format!("L{};", self.name));
        }
        let arguments = self.variables.iter().map(|&it| Ok((it, Type::new(u, variables, 0)?)));
        let arguments: HashMap<_, _> = arguments.collect::<Result<_>>()?;
        for member in &mut self.members {
            member.seen = member.seen.as_ref().map(|it| it.substituted(&arguments));
        }
        let list = |is_outer: bool| {
            let names = self.variables.iter().filter(|&&it| (it == "O") == is_outer);
            bracketed(names.map(|it| arguments[it].text()).collect())
        };
        Ok(format!("L{}{};", self.name.replace('$', &(list(true) + ".")), list(false)))
    }

    fn extend(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let own: &[&str] = u.choose(&[&["T"][..], &["U", "T"], &["U"], &[]])?;
        let (is_inner, simple) = (u.ratio(1, 4)?, format!("G{}", self.files.len()));
        let name = if is_inner { format!("{OUTER}${simple}") } else { format!("p/{simple}") };
        let variables = Vec::from_iter(is_inner.then_some("O").into_iter().chain(own.iter().copied()));
        let head = bracketed(own.iter().map(|it| format!("{it}:L{OBJECT};")).collect());
        let text = head + &self.supertype(u, &variables)?;
        let mut file = class(&name, &self.name, &text);
        if is_inner {
            let pool = &mut file.constant_pool;
            let row = InnerClass {
                inner_class_info_index: file.this_class,
                outer_class_info_index: pool.add_class(OUTER).ok(),
                inner_name_index: pool.add_utf8(&simple).ok(),
                inner_class_access_flags: InnerClassFlags::PUBLIC,
            };
            file.attributes.set(pool, &Attribute::InnerClasses([row].into())).unwrap();
        }
        (self.name, self.variables) = (name, variables);
        for kind in 0..4 {
            if u.arbitrary()? {
                self.declare(u, kind, &simple)?.add_to(&mut file);
            }
        }
        self.files.insert(self.name.clone(), file.to_bytes().unwrap());
        Ok(())
    }

    /// A field that hides, a method that overrides, one that overloads, or a generic one.
    fn declare(&mut self, u: &mut Unstructured<'_>, kind: u8, unique: &str) -> Result<&Member> {
        let (name, mut declared) =
            (["f", "m", "m", unique][usize::from(kind)], Type::new(u, &self.variables, 0)?);
        let is_overload = |it: &Member| it.declared.text().starts_with("Lq/");
        let above = self.members.iter().position(|it| kind < 2 && it.name == name && !is_overload(it));
        match above.map(|row| self.members.remove(row)) {
            Some(Member { seen: Some(seen), is_field: false, .. }) => {
                declared = if u.arbitrary()? { seen.erased() } else { seen };
            }
            Some(above) if kind == 1 => declared = above.declared.erased(),
            _ if kind == 2 => declared = Type::Class(format!("q/{unique}")),
            _ => {}
        }
        // A subclass may well have a variable of this name.
        let variable = ["T", "U", "X"].into_iter().find(|it| kind == 3 && !self.variables.contains(it));
        let (seen, owner) = (Some(declared.clone()), (self.name.clone(), !self.variables.is_empty()));
        self.members.push(Member { name: name.into(), is_field: kind == 0, variable, declared, seen, owner });
        Ok(self.members.last().unwrap())
    }
}

fn bracketed(text: String) -> String {
    if text.is_empty() { text } else { format!("<{text}>") }
}

fn class(name: &str, parent: &str, text: &str) -> ClassFile<'static> {
    let flags = ClassFlags::PUBLIC | ClassFlags::ABSTRACT;
    let mut file = ClassFile::new(Version::new(61, 0), flags, name, Some(parent)).unwrap();
    file.attributes.push(signature(&mut file.constant_pool, text));
    file
}

pub fn check(u: &mut Unstructured<'_>) -> Result<()> {
    let outer = class(OUTER, OBJECT, &format!("<O:L{OBJECT};>L{OBJECT};")).to_bytes().unwrap();
    let files = HashMap::from([(OUTER.to_owned(), outer)]);
    let mut chain = Chain { files, name: OBJECT.into(), variables: Vec::new(), members: Vec::new() };
    for _ in 0..u.int_in_range(2..=5)? {
        chain.extend(u)?;
    }
    let jdk = small_jdk();
    let hierarchy = jdk.with_first(&chain.files);
    let fields = hierarchy.inherited_fields(&chain.name).unwrap();
    let mut found = Vec::from_iter(fields.into_iter().map(|it| (it.member, it.signature.to_string())));
    for method in hierarchy.inherited_methods(&chain.name).unwrap() {
        let mut text = method.signature.to_string();
        // A variable that had captured one of the class would be replaced too often.
        if let [own] = &method.signature.type_parameters[..] {
            let own = &own.identifier;
            text = text.replace(&format!("<{own}:"), &format!("<{OWN}:"));
            text = text.replace(&format!("T{own};"), &format!("T{OWN};"));
        }
        found.extend((method.member.class().name() != OBJECT).then_some((method.member, text)));
    }
    let found = found.iter().map(|(it, text)| format!("{}.{} {text}", it.class().name(), it.name()));
    let expected = chain.members.iter().map(|it| {
        format!("{}.{} {}", it.owner.0, it.name, it.signature(it.seen.as_ref(), it.variable.and(Some(OWN))))
    });
    assert_eq!(BTreeSet::from_iter(found), BTreeSet::from_iter(expected));
    Ok(())
}
