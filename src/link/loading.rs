//! Whether a class can be loaded (JVMS 5.3.5), with the checks in HotSpot's order.

use std::sync::Arc;

use super::cause::{Cause, Resolved, Stop};
use super::words::{self, MemberName};
use super::{Absence, Linker, has_jdk_name};
use crate::format::hash::{QuickMap, hash_bytes};
use crate::format::{ClassFlags, MethodFlags};
use crate::hierarchy::{Error, Header, MAX_DEPTH, Member, OnceMap};
use crate::validate::Rule;
use crate::{Mutf8, work};

#[derive(Clone)]
struct Loaded {
    header: Arc<Header>,
    /// The length of its longest chain of supertypes; zero for a class of the JDK, which is trusted.
    depth: usize,
}

struct Outcome {
    name: Box<[u8]>,
    loaded: Resolved<Loaded>,
}

#[derive(Default)]
pub(super) struct Cache(OnceMap<Outcome>);

impl Cache {
    fn get(&self, name: &[u8]) -> Option<&Resolved<Loaded>> {
        self.0.get(hash_bytes(name), |it| *it.name == *name).map(|it| &it.loaded)
    }

    fn keep(&self, name: &[u8], loaded: Resolved<Loaded>) -> &Resolved<Loaded> {
        let outcome = Outcome { name: name.into(), loaded };
        &self.0.keep(hash_bytes(name), outcome, |one, other| one.name == other.name).loaded
    }
}

/// A class whose direct supertypes are being loaded: its interfaces, and then its superclass.
struct Pending {
    header: Arc<Header>,
    supertypes: Vec<Arc<Header>>,
    position: usize,
    depth: usize,
}

impl Pending {
    fn new(header: Arc<Header>) -> Self {
        Self { header, supertypes: Vec::new(), position: 0, depth: 0 }
    }

    fn next_name(&self) -> Option<Mutf8<'_>> {
        let is_last = self.position == self.header.interface_names().len();
        self.header.interface_name(self.position).or(self.header.super_name().filter(|_| is_last))
    }

    fn accept(&mut self, supertype: Resolved<Loaded>) -> Resolved {
        let must_be_interface = self.position < self.header.interface_names().len();
        self.position += 1;
        let Loaded { header: supertype, depth } = match supertype {
            Err(Stop::Fails(cause)) if !cause.is_inherited => {
                let message =
                    format!("{}, and {} needs it as a supertype", cause.message, words::class(&self.header));
                return Cause { message, is_inherited: true, ..Cause::clone(&cause) }.raise();
            }
            Err(Stop::NotJudged) => return Ok(()),
            other => other?,
        };
        if supertype.is_interface() != must_be_interface {
            let problem = if must_be_interface { "is no interface" } else { "is no class" };
            return refuse(Rule::IncompatibleChange, &self.header, &supertype, problem);
        }
        self.depth = self.depth.max(depth + 1);
        self.supertypes.push(supertype);
        Ok(())
    }
}

impl Linker<'_> {
    /// The class of this name, if it loads.
    pub(super) fn load(&self, name: &[u8]) -> Resolved<&Arc<Header>> {
        work::charge(60 + name.len());
        let outcome = self.loaded.get(name).unwrap_or_else(|| {
            self.loaded.keep(name, self.find(name).and_then(|header| self.load_header(header, true)))
        });
        outcome.as_ref().map(|loaded| &loaded.header).map_err(Stop::clone)
    }

    /// Whether the class being linked loads. It need not be the hierarchy's class of its name.
    pub(super) fn load_own(&self, header: &Arc<Header>) -> Resolved {
        work::charge(200 * header.interface_names().len());
        let name = header.name().as_bytes();
        if matches!(self.loaded.get(name), Some(Ok(it)) if it.depth > 0 && Arc::ptr_eq(&it.header, header)) {
            return Ok(());
        }
        let loaded = self.load_header(Arc::clone(header), false)?;
        if self.hierarchy.keeps(header) && !has_jdk_name(name) {
            self.loaded.keep(name, Ok(loaded));
        }
        Ok(())
    }

    /// The header of a class that has to be there.
    fn find(&self, name: &[u8]) -> Resolved<Arc<Header>> {
        self.hierarchy.header_of(name).or_else(|error| match (&error, self.absence(name)) {
            (Error::Missing(_), Absence::Missing) => Cause::of_missing_class(name).raise(),
            (Error::Missing(_), Absence::NotJudged) => Err(Stop::NotJudged),
            (Error::Missing(_), Absence::OutsideApi(release)) => {
                let message =
                    format!("class {} is not in the API of Java {release}", words::class_name(name));
                // Only the JDK may have `java.*`, and there it has no public class beside its API.
                let throws = name.starts_with(b"java/").then_some("NoClassDefFoundError");
                Cause { throws, ..Cause::of_class(Rule::OutsideApi, name, message).into_warning() }.raise()
            }
            _ => Cause::of_class(Rule::MissingClass, name, words::quoted(&error.to_string())).raise(),
        })
    }

    /// Loads supertypes before their subtypes, with a stack of its own, since chains have no bound.
    fn load_header(&self, root: Arc<Header>, trusts_jdk: bool) -> Resolved<Loaded> {
        if trusts_jdk && self.platform.is_jdk_class(root.name().as_bytes()) {
            return Ok(Loaded { header: root, depth: 0 });
        }
        // By name, where the classes above the root are on the stack.
        let mut positions = QuickMap::<Box<[u8]>, usize>::default();
        let first = Arc::clone(&root);
        let (mut below, mut top) = (Vec::<Pending>::new(), Pending::new(root));
        loop {
            let mut outcome = match top.next_name().map(Mutf8::as_bytes) {
                None => self.derive(&top),
                Some(name) => {
                    let is_root = name == first.name().as_bytes();
                    let position = if is_root { Some(0) } else { positions.get(name).copied() };
                    let known = match (position, self.loaded.get(name)) {
                        (Some(start), _) => circularity(below[start..].iter().chain([&top])),
                        (None, Some(known)) => known.clone(),
                        (None, None) => match self.find(name) {
                            Ok(header) if !self.platform.is_jdk_class(name) => {
                                positions.insert(name.into(), below.len() + 1);
                                below.push(std::mem::replace(&mut top, Pending::new(header)));
                                continue;
                            }
                            found => found.map(|header| Loaded { header, depth: 0 }),
                        },
                    };
                    let Err(stop) = top.accept(known) else { continue };
                    Err(stop)
                }
            };
            loop {
                let Some(subtype) = below.pop() else { return outcome };
                let done = std::mem::replace(&mut top, subtype).header;
                positions.remove(done.name().as_bytes());
                self.loaded.keep(done.name().as_bytes(), outcome.clone());
                let Err(stop) = top.accept(outcome) else { break };
                outcome = Err(stop);
            }
        }
    }

    /// The checks that follow once the direct supertypes have loaded.
    fn derive(&self, pending: &Pending) -> Resolved<Loaded> {
        let Pending { header, supertypes, depth, .. } = pending;
        if *depth > MAX_DEPTH {
            let message = format!(
                "{} has more than {MAX_DEPTH} levels of supertypes, and is not linked",
                words::class(header)
            );
            let cause = Cause::of_class(Rule::NotVerified, header.name().as_bytes(), message).into_warning();
            return Cause { is_inherited: true, ..cause }.raise();
        }
        let superclass = supertypes.last().filter(|last| !last.is_interface());
        for supertype in superclass.into_iter().chain(supertypes.iter().rev().filter(|it| it.is_interface()))
        {
            self.check_supertype(header, supertype)?;
        }
        let superclasses =
            superclass.into_iter().flat_map(|it| self.hierarchy.chain_from(Ok(Arc::clone(it))));
        if let Some(method) = superclasses.flatten().find_map(|above| overridden_final_method(header, &above))
        {
            let problem = format!("is final, but {} overrides it", words::class(header));
            let cause = Cause::of_member(Rule::IncompatibleChange, MemberName::of(&method), &problem);
            return Cause { is_inherited: true, ..cause }.raise();
        }
        Ok(Loaded { header: Arc::clone(header), depth: *depth })
    }

    fn check_supertype(&self, class: &Header, supertype: &Header) -> Resolved {
        let is_public = class.access_flags().contains(ClassFlags::PUBLIC);
        let may_be_permitted = is_public || class.package() == supertype.package();
        if supertype.access_flags().contains(ClassFlags::FINAL) {
            refuse(Rule::IncompatibleChange, class, supertype, "is final")
        } else if supertype.permits(class.name()).is_some_and(|is_listed| !(is_listed && may_be_permitted)) {
            refuse(Rule::IncompatibleChange, class, supertype, "is sealed against it")
        } else if let Some(problem) = self.barrier(class, supertype) {
            refuse(Rule::Access, class, supertype, &problem)
        } else {
            Ok(())
        }
    }

    /// Why `from` may not refer to `class` (JVMS 5.4.4).
    pub(super) fn barrier(&self, from: &Header, class: &Header) -> Option<String> {
        if from.package() == class.package() {
            return None;
        } else if !class.access_flags().contains(ClassFlags::PUBLIC) {
            return Some("is not public".to_owned());
        }
        let module = self.platform.concealing_module(class.name().as_bytes())?;
        // The JDK's modules open their packages to each other, partly while they run.
        let is_outside = !self.platform.is_jdk_class(from.name().as_bytes());
        is_outside
            .then(|| format!("is in a package that the module {} does not export", words::quoted(module)))
    }
}

fn refuse<T>(rule: Rule, class: &Header, supertype: &Header, problem: &str) -> Resolved<T> {
    let message = format!(
        "{} cannot be loaded: its supertype, {}, {problem}",
        words::class(class),
        words::class(supertype)
    );
    Cause { is_inherited: true, ..Cause::of_class(rule, supertype.name().as_bytes(), message) }.raise()
}

/// Names the first class of the cycle in the alphabet, so that it does not matter where the cycle was entered.
fn circularity<'p>(cycle: impl Iterator<Item = &'p Pending>) -> Resolved<Loaded> {
    let name = cycle.map(|pending| pending.header.name()).min().unwrap_or_default().as_bytes();
    let message = format!("class {} is among its own supertypes", words::class_name(name));
    Cause { is_inherited: true, ..Cause::of_class(Rule::Circularity, name, message) }.raise()
}

fn overridden_final_method(class: &Arc<Header>, above: &Arc<Header>) -> Option<Member> {
    let is_overridden = |upper: &Member| {
        let is_visible = upper.is_public() || upper.is_protected() || class.package() == above.package();
        upper.is_final()
            && upper.is_virtual()
            && is_visible
            && class.declared_method(upper.name_and_type()).is_some_and(|own| own.is_virtual())
    };
    // Going through the shorter list keeps one huge class from making all below or above it slow.
    if above.methods().size_hint().0 <= class.methods().size_hint().0 {
        above.instance_methods_with(MethodFlags::FINAL).find(is_overridden)
    } else {
        class
            .instance_methods_with(MethodFlags(0))
            .filter_map(|own| above.declared_method(own.name_and_type()))
            .find(is_overridden)
    }
}
