//! A class and its supertypes with their signatures, and the type arguments that each gives to those above.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, LazyLock};

use super::generic_class::{GenericClass, too_large};
use super::substitution::{Bindings, Reference, Substitution, raw_class};
use super::{Error, Header, Hierarchy, Member, OBJECT};
use crate::format::InnerClassFlags;
use crate::grammar::{ClassTypeSignature, TypeArgument, TypeParameter};

pub(super) struct Ancestry {
    /// The class itself, its superclasses and then its interfaces, each before its own supertypes.
    pub ancestors: Vec<Ancestor>,
}

pub(super) struct Ancestor {
    pub class: Arc<GenericClass>,
    /// The type parameters of the classes whose inner class it is, outermost first, and then its own.
    pub parameters: Vec<TypeParameter<'static>>,
    direct_supertypes: Vec<Edge>,
    /// Whether it passes its package-private members down to the class.
    shares_package: bool,
}

struct Edge {
    /// The position of the supertype.
    to: usize,
    /// The supertype's variables, each with its argument; none if it is raw.
    arguments: Option<Vec<(String, Reference)>>,
}

/// By position, what the variables of one ancestor's supertypes stand for; none at or above a raw type.
pub(super) type View = HashMap<usize, Option<Bindings>>;

impl Ancestry {
    pub fn read(
        hierarchy: &Hierarchy<'_>,
        root: &Arc<Header>,
        room: &mut Substitution,
    ) -> Result<Self, Error> {
        let mut order = subtypes_first(hierarchy, root)?;
        if !root.is_interface() {
            order.sort_by_key(|class| class.is_interface());
        }
        let positions: HashMap<_, _> = order.iter().map(|class| class.name()).zip(0..).collect();
        let mut reader = Reader { hierarchy, room, classes: HashMap::new() };
        let (mut ancestors, mut shares_package) = (Vec::new(), true);
        for header in &order {
            let class = reader.class(&header.name().to_string())?;
            let mut direct_supertypes = Vec::new();
            for (name, signature) in header.direct_supertype_names().zip(class.direct_supertypes()) {
                let arguments = reader.arguments(&signature)?;
                direct_supertypes.extend(positions.get(&name).map(|&to| Edge { to, arguments }));
            }
            shares_package &= header.package() == root.package();
            let parameters = reader.parameters_in_scope(&class)?;
            ancestors.push(Ancestor { class, parameters, direct_supertypes, shares_package });
        }
        Ok(Self { ancestors })
    }

    pub fn root(&self) -> &Header {
        &self.ancestors[0].class.header
    }

    pub fn view_from(&self, start: usize, room: &mut Substitution) -> Result<View, Error> {
        let mut view = View::from([(start, Some(Bindings::new()))]);
        for (position, ancestor) in self.ancestors.iter().enumerate().skip(start) {
            room.spend(0).ok_or_else(|| too_large(self.root()))?;
            let Some(below) = view.remove(&position) else { continue };
            for edge in &ancestor.direct_supertypes {
                room.spend(0).ok_or_else(|| too_large(self.root()))?;
                let known = view.entry(edge.to).or_default();
                if let (None, Some(below), Some(arguments)) = (&known, &below, &edge.arguments) {
                    let bound = arguments.iter().map(|(name, ty)| {
                        room.spend(name.len())?;
                        Some((name.clone(), room.of_reference(ty, below)?))
                    });
                    *known = Some(bound.collect::<Option<_>>().ok_or_else(|| too_large(self.root()))?);
                }
            }
            view.insert(position, below);
        }
        Ok(view)
    }

    /// None if the type of `member` is erased. A raw type erases only the instance members of generic classes.
    pub fn bindings_for<'v>(&self, view: &'v View, position: usize, member: &Member) -> Option<&'v Bindings> {
        static UNBOUND: LazyLock<Bindings> = LazyLock::new(Bindings::new);
        let is_kept = member.is_static() || self.ancestors[position].parameters.is_empty();
        view.get(&position).and_then(Option::as_ref).or_else(|| is_kept.then(|| &*UNBOUND))
    }

    /// Whether the class has a member of the ancestor at `position`, unless another overrides or hides it.
    pub fn passes_down(&self, position: usize, member: &Member) -> bool {
        let class = member.class();
        if position == 0 {
            true
        } else if class.is_interface() {
            !member.is_private() && (!member.is_static() || member.field_flags().is_some())
        } else if self.root().is_interface() && class.name().as_bytes() == OBJECT {
            member.is_public()
        } else {
            let is_in_package = self.ancestors[position].shares_package && !member.is_private();
            member.is_public() || member.is_protected() || is_in_package
        }
    }

    /// Whether some way up to the ancestor at `end` avoids those at the sorted positions `blocked`.
    pub fn reaches(&self, end: usize, blocked: &[usize], room: &mut Substitution) -> Result<bool, Error> {
        if blocked.is_empty() {
            return Ok(true);
        }
        let (mut reached, mut waiting) = (HashSet::from([0]), vec![0]);
        while let Some(position) = waiting.pop() {
            if blocked.binary_search(&position).is_err() {
                let edges = &self.ancestors[position].direct_supertypes;
                room.spend(16 * edges.len()).ok_or_else(|| too_large(self.root()))?;
                waiting.extend(edges.iter().map(|edge| edge.to).filter(|&to| reached.insert(to)));
            }
        }
        Ok(reached.contains(&end))
    }
}

/// `root` and its supertypes, each before all of its own.
fn subtypes_first(hierarchy: &Hierarchy<'_>, root: &Arc<Header>) -> Result<Vec<Arc<Header>>, Error> {
    let all = hierarchy.supertypes(root.name()).collect::<Result<Vec<_>, _>>()?;
    let mut waiting: HashMap<&[u8], (usize, &Arc<Header>)> =
        all.iter().map(|class| (class.name().as_bytes(), (0, class))).collect();
    for name in all.iter().chain([root]).flat_map(|class| class.direct_supertype_names()) {
        waiting.entry(name.as_bytes()).and_modify(|(subtypes, _)| *subtypes += 1);
    }
    let (mut order, mut done) = (vec![Arc::clone(root)], 0);
    while let Some(class) = order.get(done).cloned() {
        for name in class.direct_supertype_names() {
            let Some((subtypes, supertype)) = waiting.get_mut(name.as_bytes()) else { continue };
            *subtypes -= 1;
            order.extend((*subtypes == 0).then(|| Arc::clone(supertype)));
        }
        done += 1;
    }
    Ok(order)
}

/// Reads each class once.
struct Reader<'r> {
    hierarchy: &'r Hierarchy<'r>,
    room: &'r mut Substitution,
    classes: HashMap<String, Arc<GenericClass>>,
}

impl Reader<'_> {
    fn class(&mut self, name: &str) -> Result<Arc<GenericClass>, Error> {
        self.room.spend(name.len()).ok_or_else(|| Error::TooLarge(name.to_owned()))?;
        if let Some(class) = self.classes.get(name) {
            return Ok(Arc::clone(class));
        }
        let class = Arc::new(GenericClass::read(self.hierarchy, self.hierarchy.header(name)?, self.room)?);
        self.classes.insert(name.to_owned(), Arc::clone(&class));
        Ok(class)
    }

    fn parameters_in_scope(
        &mut self,
        class: &Arc<GenericClass>,
    ) -> Result<Vec<TypeParameter<'static>>, Error> {
        let (mut nest, mut names) = (vec![Arc::clone(class)], HashSet::new());
        while let Some(outer) = nest.last().and_then(|class| enclosing_instance(&class.header)) {
            if !names.insert(outer.clone()) {
                break;
            }
            nest.push(self.class(&outer)?);
        }
        let size = nest.iter().map(|class| class.signature_size).sum();
        self.room.spend(size).ok_or_else(|| too_large(&class.header))?;
        Ok(nest.iter().rev().flat_map(|class| class.type_parameters()).cloned().collect())
    }

    /// The variables of `supertype` and of the classes around it, with their arguments; none if it is raw.
    fn arguments(
        &mut self,
        supertype: &ClassTypeSignature<'static>,
    ) -> Result<Option<Vec<(String, Reference)>>, Error> {
        let mut arguments = Vec::new();
        let mut name =
            if supertype.package.is_empty() { String::new() } else { format!("{}/", supertype.package) };
        for (position, segment) in supertype.classes().enumerate() {
            name.extend([if position == 0 { "" } else { "$" }, &segment.identifier]);
            if segment.type_arguments.is_empty() {
                continue;
            }
            let class = self.class(&name)?;
            if class.type_parameters().len() != segment.type_arguments.len() {
                return Ok(None);
            }
            self.room.spend(class.signature_size).ok_or_else(|| too_large(&class.header))?;
            let names = class.type_parameters().iter().map(|parameter| parameter.identifier.to_string());
            arguments.extend(names.zip(segment.type_arguments.iter().map(upper_bound)));
        }
        let class = self.class(&name)?;
        let is_raw = arguments.is_empty() && !self.parameters_in_scope(&class)?.is_empty();
        Ok((!is_raw).then_some(arguments))
    }
}

/// The class of which `class` is an inner member class.
fn enclosing_instance(class: &Header) -> Option<String> {
    let row = class.own_row().filter(|row| !row.access_flags.contains(InnerClassFlags::STATIC))?;
    row.outer_name.filter(|_| !class.is_interface()).map(|name| name.to_string())
}

/// Java allows no wildcard in a supertype, but other languages write them.
fn upper_bound(argument: &TypeArgument<'static>) -> Reference {
    match argument {
        TypeArgument::Exact(ty) | TypeArgument::Extends(ty) => ty.clone(),
        TypeArgument::Any | TypeArgument::Super(_) => Reference::Class(raw_class("java/lang/Object")),
    }
}
