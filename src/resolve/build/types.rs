//! From the grammars' trees to types that are ready for their annotations.

use super::context::{Context, GrammarText};
use super::nesting::Row;
use crate::Mutf8;
use crate::grammar::{
    self, BaseType, ClassTypeSignature, FieldType, JavaTypeSignature, ReferenceTypeSignature, TypeArgument,
};
use crate::limits::MAX_ENCLOSING_CLASSES;
use crate::resolve::{ClassSegment, ClassType, Type, TypeParameter, WildcardBound};

pub(super) fn primitive(base: BaseType) -> Type {
    Type::Primitive { base, annotations: Vec::new() }
}

pub(super) fn array_of(component: Type) -> Type {
    Type::Array { component: Box::new(component), annotations: Vec::new() }
}

pub(super) fn variable(name: &str) -> Type {
    Type::Variable { name: name.to_owned(), annotations: Vec::new() }
}

/// Whether only one of the two is `void` or some primitive. The JVM goes by the descriptor.
pub(super) fn is_contradiction(
    signature: Option<&JavaTypeSignature<'_>>,
    descriptor: Option<&FieldType<'_>>,
) -> bool {
    match (signature, descriptor) {
        (Some(JavaTypeSignature::Base(one)), Some(FieldType::Base(other))) => one != other,
        (Some(JavaTypeSignature::Reference(_)), Some(FieldType::Class(_) | FieldType::Array(_)))
        | (None, None) => false,
        _ => true,
    }
}

impl<'c> Context<'c> {
    /// The class of this internal name as the source spells it, without type arguments.
    pub(super) fn class_type(&self, name: &str) -> ClassType {
        let Some(row) = self.row(name) else { return self.outermost_type(name, None) };
        match (row.member_of(), row.simple_name.as_deref()) {
            // Most nested classes are of this kind, which needs no type for the class around it.
            (Some(outer), Some(simple_name))
                if row.is_static() && self.is_top_level(outer, name, simple_name) =>
            {
                ClassType {
                    qualifier: outer.replace('/', "."),
                    segments: vec![ClassSegment::new(name.replace('/', "."), simple_name)],
                    is_local: false,
                }
            }
            _ => self.nested_type(name, row),
        }
    }

    /// Whether `outer` is a well-named class without a row, and the budget has room for its member.
    fn is_top_level(&self, outer: &str, member: &str, simple_name: &str) -> bool {
        self.budget.spend(size_of::<ClassSegment>() + outer.len() + member.len() + simple_name.len())
            && !outer.starts_with('/')
            && self.row(outer).is_none()
    }

    /// The name of that class in the source, fully qualified.
    pub(super) fn source_name(&self, name: &str) -> String {
        match self.row(name) {
            Some(row) => self.nested_type(name, row).source_name(),
            None => {
                self.budget.spend(2 * name.len());
                name.replace('/', ".")
            }
        }
    }

    fn nested_type(&self, name: &str, row: Row<'_>) -> ClassType {
        let Some(rows) = self.rows_outwards(row) else { return self.outermost_type(name, None) };
        // Each row but the last is that of a member, and names the class of the next.
        let name_at = |at: usize| at.checked_sub(1).and_then(|inner| rows[inner].member_of()).unwrap_or(name);
        let members = rows.iter().take_while(|row| row.member_of().is_some()).count();
        let mut class = self.outermost_type(name_at(members), rows.get(members));
        for (at, row) in rows[..members].iter().enumerate().rev() {
            let simple_name = row.simple_name.as_deref().unwrap_or_default();
            class.nest(ClassSegment::new(name_at(at).replace('/', "."), simple_name), row.is_static());
        }
        class
    }

    /// `first`, and the rows of the classes that it is a member of. There are none if they form a cycle.
    fn rows_outwards<'r>(&'r self, first: Row<'r>) -> Option<Vec<Row<'r>>> {
        let mut rows = vec![first];
        while let Some((row, outer)) = rows.last().and_then(|row| Some((row, row.member_of()?))) {
            let cost = size_of::<ClassSegment>()
                + 2 * outer.len()
                + row.simple_name.as_ref().map_or(0, |it| it.len());
            let is_cycle = rows[..rows.len() - 1].iter().any(|seen| seen.member_of() == Some(outer));
            if is_cycle
                || rows.len() > MAX_ENCLOSING_CLASSES
                || !self.budget.spend(cost + rows.len() * outer.len() / 16)
            {
                return None;
            }
            let Some(next) = self.row(outer) else { break };
            rows.push(next);
        }
        Some(rows)
    }

    /// A class that is no member. It is local or anonymous if it has a row.
    #[inline]
    fn outermost_type(&self, name: &str, row: Option<&Row<'_>>) -> ClassType {
        let binary_name = name.replace('/', ".");
        let (package, simple_name) = match row.and_then(|row| row.simple_name.as_deref()) {
            Some(local_name) if self.budget.spend(local_name.len()) => ("", local_name),
            _ => match name.bytes().rposition(|byte| byte == b'/') {
                Some(slash) => (&binary_name[..slash], &name[slash + 1..]),
                None => ("", name),
            },
        };
        self.budget.spend(size_of::<ClassSegment>() + 2 * name.len());
        ClassType {
            qualifier: package.to_owned(),
            segments: vec![ClassSegment::new(binary_name, simple_name)],
            is_local: row.is_some_and(|row| !row.is_static()),
        }
    }

    pub(super) fn descriptor_type(&self, descriptor: &FieldType<'_>) -> Type {
        self.budget.spend(size_of::<Type>());
        match descriptor {
            FieldType::Base(base) => primitive(*base),
            FieldType::Class(name) => Type::Class(self.class_type(name)),
            FieldType::Array(component) => array_of(self.descriptor_type(component)),
        }
    }

    /// The type that a `Class` constant names.
    pub(super) fn named_type(&self, name: Mutf8<'c>) -> Type {
        let name = GrammarText { raw: name, text: self.budget.text(name) };
        if !name.text.starts_with('[') {
            return Type::Class(self.class_type(&name.text));
        }
        self.parse(Some(&name), "descriptor", FieldType::parse)
            .map_or(Type::Unknown, |it| self.descriptor_type(&it))
    }

    pub(super) fn java_type(&self, signature: &JavaTypeSignature<'_>) -> Type {
        match signature {
            JavaTypeSignature::Base(base) => primitive(*base),
            JavaTypeSignature::Reference(reference) => self.reference_type(reference),
        }
    }

    pub(super) fn reference_type(&self, signature: &ReferenceTypeSignature<'_>) -> Type {
        self.budget.spend(size_of::<Type>());
        match signature {
            ReferenceTypeSignature::Class(class) => self.generic_class_type(class),
            ReferenceTypeSignature::TypeVariable(name) => variable(name),
            ReferenceTypeSignature::Array(component) => array_of(self.java_type(component)),
        }
    }

    pub(super) fn generic_class_type(&self, signature: &ClassTypeSignature<'_>) -> Type {
        let separator = if signature.package.is_empty() { "" } else { "/" };
        let mut name = self.scratch.take();
        name.clear();
        name.extend([&signature.package, separator, &signature.class.identifier]);
        let mut class = self.class_type(&name);
        if signature.suffixes.is_empty() {
            self.scratch.set(std::mem::take(&mut name));
        }
        for (index, simple) in signature.classes().enumerate() {
            // A dot in a signature shows nesting even where `InnerClasses` has no row.
            if index > 0 {
                name.extend(["$", &simple.identifier]);
                if !self.budget.spend(size_of::<ClassSegment>() + name.len()) {
                    return Type::Unknown;
                }
                let is_static = self.row(&name).is_some_and(|row| row.is_static());
                class.nest(ClassSegment::new(name.replace('/', "."), &*simple.identifier), is_static);
            }
            let mut arguments = Vec::with_capacity(simple.type_arguments.len());
            for argument in &simple.type_arguments {
                arguments.push(self.type_argument(argument));
            }
            if let Some(segment) = class.segments.last_mut() {
                segment.arguments = arguments;
            }
        }
        Type::Class(class)
    }

    fn type_argument(&self, argument: &TypeArgument<'_>) -> Type {
        let bound = match argument {
            TypeArgument::Exact(reference) => return self.reference_type(reference),
            TypeArgument::Any => WildcardBound::None,
            TypeArgument::Extends(bound) => WildcardBound::Extends(Box::new(self.reference_type(bound))),
            TypeArgument::Super(bound) => WildcardBound::Super(Box::new(self.reference_type(bound))),
        };
        self.budget.spend(size_of::<Type>());
        Type::Wildcard { bound, annotations: Vec::new() }
    }

    pub(super) fn type_parameters(&self, parameters: &[grammar::TypeParameter<'_>]) -> Vec<TypeParameter> {
        self.map_in_budget(parameters, |parameter| TypeParameter {
            name: parameter.identifier.to_string(),
            annotations: Vec::new(),
            class_bound: parameter.class_bound.as_ref().map(|bound| self.reference_type(bound)),
            interface_bounds: self
                .map_in_budget(&parameter.interface_bounds, |bound| self.reference_type(bound)),
        })
    }
}

impl ClassType {
    /// Adds a member class. What stands before a static one only qualifies it, and cannot be annotated.
    fn nest(&mut self, member: ClassSegment, is_static: bool) {
        if is_static && self.segments.iter().all(|segment| segment.arguments.is_empty()) {
            for segment in self.segments.drain(..) {
                if !self.qualifier.is_empty() {
                    self.qualifier.push('.');
                }
                self.qualifier.push_str(&segment.simple_name);
            }
            self.is_local = false;
        }
        self.segments.push(member);
    }
}

#[cfg(test)]
mod tests {
    use super::super::ResolveOptions;
    use super::super::resolver::Resolver;
    use crate::ClassFile;
    use crate::format::{Attribute, AttributeInfo, ClassFlags, InnerClass, InnerClassFlags, Version};

    #[test]
    fn the_short_ways_agree_with_the_walk_outwards() {
        let mut class = ClassFile::new(Version::new(61, 0), ClassFlags::PUBLIC, "T", None).unwrap();
        let outers = [Some("p/q/A"), Some("A"), Some("/A"), Some("p/"), Some("p/I0"), Some("p/I1"), None];
        let (pool, mut rows, mut names) = (&mut class.constant_pool, Vec::new(), Vec::new());
        for (outer, simple_name) in outers.into_iter().flat_map(|it| [(it, Some("I")), (it, None)]) {
            for flags in [InnerClassFlags::PUBLIC, InnerClassFlags::STATIC] {
                names.push(format!("p/I{}", rows.len()));
                rows.push(InnerClass {
                    inner_class_info_index: pool.add_class(names.last().unwrap()).unwrap(),
                    outer_class_info_index: outer.map(|it| pool.add_class(it).unwrap()),
                    inner_name_index: simple_name.map(|it| pool.add_utf8(it).unwrap()),
                    inner_class_access_flags: flags,
                });
            }
        }
        let attribute =
            AttributeInfo::new(pool, &Attribute::InnerClasses(rows.into_iter().collect())).unwrap();
        class.attributes.push(attribute);
        let context = Resolver::new(&class, ResolveOptions::new()).context;
        for name in &names {
            assert_eq!(context.class_type(name), context.nested_type(name, context.row(name).unwrap()));
        }
        for name in names.iter().map(String::as_str).chain(["A", "p/q/A"]) {
            assert_eq!(context.source_name(name), context.class_type(name).source_name());
        }
    }
}
