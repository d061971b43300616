//! A random compilation unit, with what each of its declarations must read back as.

use crate::java_types::{Arguments, Types};

/// A list of types in a class file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    TypeParameters,
    Extends,
    Implements,
    Field,
    Component,
    Return,
    Receiver,
    Throws,
    /// Those that are not hidden, behind their declaration annotations.
    Parameters,
    /// Needs `-g` or `-parameters`.
    ParameterNames,
    /// Needs `-g`.
    LocalVariable,
    Expression,
}

pub struct Expectation {
    pub class: String,
    /// The start of the member's name, or nothing for the class.
    pub member: String,
    pub slot: Slot,
    pub texts: Vec<String>,
}

pub struct Unit {
    pub name: String,
    pub source: String,
    pub expected: Vec<Expectation>,
    types: Types,
}

fn listed(open: &str, items: &[String], close: &str) -> String {
    if items.is_empty() { String::new() } else { format!("{open}{}{close}", items.join(", ")) }
}

impl Unit {
    pub fn new(seed: u64, is_for_ecj: bool) -> Self {
        let types = Types::new(seed, is_for_ecj);
        let mut unit = Self { name: format!("C{seed}"), source: String::new(), expected: Vec::new(), types };
        unit.source = format!("package p;\n{}\n", unit.top_level());
        unit
    }

    fn expect(&mut self, class: &str, member: &str, slot: Slot, texts: &[String]) {
        // In code, only a type with an annotation leaves a trace.
        let is_in_code = matches!(slot, Slot::LocalVariable | Slot::Expression);
        let texts: Vec<_> = texts.iter().filter(|text| !is_in_code || text.contains('@')).cloned().collect();
        let class = format!("p.{}{class}", self.name);
        self.expected.push(Expectation { class, member: member.to_owned(), slot, texts });
    }

    fn one(&mut self, class: &str, member: &str, slot: Slot, text: String) -> String {
        self.expect(class, member, slot, std::slice::from_ref(&text));
        text
    }

    fn top_level(&mut self) -> String {
        let name = self.name.clone();
        // These come first, while no type variable is in scope.
        let mut body = self.nested("static class", "Nested", "");
        body += &self.enumeration();
        body += &self.record();
        body += &self.local_classes("static ", "S");
        body += &self.expressions();
        let head = self.head("", "T");
        body += &self.members("", &name, "");
        body += &self.nested("class", "Inner", "");
        body += &self.nested("private class", "Secret", "");
        body += &self.local_classes("", "L");
        body += &self.anonymous_class();
        body += &self.lambda();
        body += &self.receivers();
        format!("class {name}{head} {{\n{body}}}")
    }

    fn head(&mut self, class: &str, prefix: &str) -> String {
        let parameters = self.types.type_parameters(prefix);
        let (extends, implements) =
            (self.types.superclass(Arguments::NoWildcards), self.types.superinterfaces());
        self.expect(class, "", Slot::TypeParameters, &parameters);
        self.expect(class, "", Slot::Implements, &implements);
        let extends = self.one(class, "", Slot::Extends, extends);
        format!(
            "{} extends {extends}{}",
            listed("<", &parameters, ">"),
            listed(" implements ", &implements, "")
        )
    }

    fn nested(&mut self, keywords: &str, name: &str, uses: &str) -> String {
        self.class(&format!("${name}"), keywords, name, uses)
    }

    fn class(&mut self, class: &str, keywords: &str, name: &str, uses: &str) -> String {
        let scope = self.types.variables.len();
        let text =
            format!("{keywords} {name}{} {{\n{}}}\n", self.head(class, "U"), self.members(class, name, uses));
        self.types.variables.truncate(scope);
        text
    }

    /// A field, a method and a constructor whose body is `uses`.
    fn members(&mut self, class: &str, name: &str, uses: &str) -> String {
        let constructor = self.callable(class, "<init>", |_| name.to_owned());
        self.field_and_method(class)
            + &format!("{constructor} {{ {uses} }}\n")
            + &self.types.keep_captures(uses)
    }

    fn field_and_method(&mut self, class: &str) -> String {
        let field = self.types.any(Arguments::Any);
        let field = self.one(class, "field", Slot::Field, field);
        let method = self.callable(class, "method", |unit| {
            let result = unit.types.any(Arguments::Any);
            unit.one(class, "method", Slot::Return, result) + " method"
        });
        format!("{field} field;\n{method} {{ throw null; }}\n{}", self.types.mentions())
    }

    fn callable(&mut self, class: &str, member: &str, name: impl FnOnce(&mut Self) -> String) -> String {
        let scope = self.types.variables.len();
        let type_parameters = self.types.type_parameters("M");
        let (name, parameters, throws) =
            (name(self), self.parameters(class, member, None), self.types.exceptions());
        self.types.variables.truncate(scope);
        self.expect(class, member, Slot::TypeParameters, &type_parameters);
        self.expect(class, member, Slot::Throws, &throws);
        format!(
            "{}{name}({parameters}){}",
            listed("<", &type_parameters, "> "),
            listed(" throws ", &throws, "")
        )
    }

    /// Half of the lists have no generic type, so that the compiler may leave the signature out.
    fn parameters(&mut self, class: &str, member: &str, first: Option<String>) -> String {
        let arguments = if self.types.rng.bool() { Arguments::Any } else { Arguments::Raw };
        let random = (0..self.types.rng.usize(..4))
            .map(|_| self.types.annotations(["D", "E"]) + &self.types.any(arguments));
        let mut types: Vec<_> = first.into_iter().chain(random).collect();
        let names: Vec<_> = (0..types.len()).map(|index| format!("a{index}")).collect();
        self.expect(class, member, Slot::Parameters, &types);
        self.expect(class, member, Slot::ParameterNames, &names);
        if let Some(last) = types.last_mut().filter(|last| last.ends_with("[]") && self.types.rng.bool()) {
            last.replace_range(last.len() - 2.., "...");
        }
        types.iter().zip(names).map(|(ty, name)| format!("{ty} {name}")).collect::<Vec<_>>().join(", ")
    }

    fn enumeration(&mut self) -> String {
        let first = self.types.rng.bool().then(|| format!("java.lang.{}String", self.types.marks()));
        format!(
            "enum Kind {{ ;\nKind({}) {{}}\n{}}}\n",
            self.parameters("$Kind", "<init>", first),
            self.types.mentions()
        )
    }

    fn record(&mut self) -> String {
        let type_parameters = self.types.type_parameters("R");
        self.expect("$Data", "", Slot::TypeParameters, &type_parameters);
        let mut components = Vec::new();
        for name in ["x", "y"] {
            let ty = self.types.any(Arguments::Any);
            for slot in [Slot::Component, Slot::Field, Slot::Return] {
                self.one("$Data", name, slot, ty.clone());
            }
            components.push(format!("{ty} {name}"));
        }
        self.types.variables.clear();
        self.expect("$Data", "<init>", Slot::ParameterNames, &["x".into(), "y".into()]);
        let compact = if self.types.rng.bool() { "Data {}" } else { "" };
        format!(
            "record Data{}({}) {{ {compact} {} }}\n",
            listed("<", &type_parameters, ">"),
            components.join(", "),
            self.types.mentions()
        )
    }

    /// With and without captures, and with the enclosing class as a declared first parameter.
    fn local_classes(&mut self, modifier: &str, prefix: &str) -> String {
        let mut body = String::new();
        for (index, uses) in
            ["", "Object o = number;", "Object o = text + number + self;"].into_iter().enumerate()
        {
            let name = format!("{prefix}{index}");
            body += &self.class(&format!("$1{name}"), "class", &name, uses);
            let (class, name) = (format!("$1{name}Twin"), format!("{name}Twin"));
            let first = format!("p.{}{}", self.types.marks(), self.name);
            let (own, next) = (self.types.marks() + &name, self.types.marks() + &name);
            let (own, next) =
                (self.one(&class, "<init>", Slot::Return, own), self.one(&class, "next", Slot::Field, next));
            let parameters = self.parameters(&class, "<init>", Some(first));
            body += &format!(
                "class {name} {{ {next} next; {own}({parameters}) {{ {uses} }} {} }}\n",
                self.types.mentions() + &self.types.keep_captures(uses)
            );
        }
        format!("{modifier}void locals{prefix}(int number, String text, {} self) {{\n{body}}}\n", self.name)
    }

    fn anonymous_class(&mut self) -> String {
        let supertype =
            format!("p.Outer.{}Face<{}>", self.types.marks(), self.types.reference(Arguments::Any, 2));
        let supertype = self.one("$1", "", Slot::Implements, supertype);
        format!("Object anonymous() {{ return new {supertype}() {{\n{}}}; }}\n", self.field_and_method("$1"))
    }

    /// No compiler writes a signature for a lambda, so its parameters are raw types.
    fn lambda(&mut self) -> String {
        let types = [self.types.any(Arguments::Raw), self.types.any(Arguments::Raw)];
        self.expect("", "lambda$", Slot::Parameters, &types);
        let [one, other] = types;
        format!(
            "interface Action {{ Object run({one} a, {other} b); }}\n\
             Action capture(long number, String text) {{ return ({one} a, {other} b) -> text + number; }}\n"
        )
    }

    fn receivers(&mut self) -> String {
        let mut marks = || self.types.marks();
        let (host, class) = (format!("p.{}.{}Host", self.name, marks()), "$Host$Guest");
        let guest = format!("p.{}.{}Host.{}Guest<{}G>", self.name, marks(), marks(), marks());
        let own = marks();
        self.one(class, "<init>", Slot::Return, format!("p.{}.Host.{own}Guest", self.name));
        let (host, guest) = (
            self.one(class, "<init>", Slot::Receiver, host),
            self.one(class, "method", Slot::Receiver, guest),
        );
        format!(
            "static class Host {{ class Guest<G> {{ {own}Guest({host} Host.this) {{}} void method({guest} this) {{}} }} }}\n"
        )
    }

    /// One method for each kind of expression whose type the file records.
    fn expressions(&mut self) -> String {
        let variable = self.types.local_variable();
        let variable = self.one("", "variable", Slot::LocalVariable, variable);
        let mut text =
            format!("static void variable({variable} a) {{ {variable} b = a; System.out.print(b); }}\n");
        let mut method = |unit: &mut Self, name: &str, ty: String, expression: &dyn Fn(&str) -> String| {
            let expression = expression(&unit.one("", name, Slot::Expression, ty));
            text += &format!("static Object {name}(Object o, int n) {{ return {expression}; }}\n");
        };
        let ty = self.types.reference(Arguments::Raw, 0);
        method(self, "cast", ty, &|ty| format!("({ty}) o"));
        let ty = self.types.reference(Arguments::Raw, 0);
        method(self, "test", ty, &|ty| format!("o instanceof {ty}"));
        let ty = self.types.superclass(Arguments::Raw);
        method(self, "create", ty, &|ty| format!("new {ty}()"));
        let lengths = self.types.dimensions(&["[n + 1]", "[Math.max(n, o.hashCode())]", "[]"]).concat();
        let array = self.types.element(Arguments::Raw, 0) + &lengths;
        let ty = array.replace("[n + 1]", "[]").replace("[Math.max(n, o.hashCode())]", "[]");
        method(self, "array", ty, &|_| format!("new {array}"));
        text
    }
}
