//! Random annotated types, written fully qualified, so that the source is also the expected text.

/// The qualifier, then each class that can be annotated with its number of type parameters.
type Class = (&'static str, &'static [(&'static str, usize)]);

/// Those that have no enclosing instance, and so can be extended and created anywhere.
const FREE_CLASSES: &[Class] = &[
    ("java.util", &[("ArrayList", 1)]),
    ("java.util", &[("HashMap", 2)]),
    ("p", &[("Outer", 1)]),
    ("p.Outer", &[("Nested", 1)]),
    ("p.Outer.Nested", &[("Twice", 0)]),
    ("p", &[("Plain$Alike", 0)]),
    ("p", &[("Dol$lar", 1)]),
    ("p.Dol$lar", &[("$Static", 0)]),
];

const OTHER_CLASSES: &[Class] = &[
    ("java.lang", &[("String", 0)]),
    ("p", &[("Outer", 1), ("Middle", 1)]),
    ("p", &[("Outer", 1), ("Middle", 1), ("Inner", 1)]),
    ("p", &[("Outer", 1), ("Middle", 1), ("Plain", 0)]),
    ("p", &[("Outer", 1), ("Inner", 0)]),
    ("p.Outer", &[("Nested", 1), ("Deep", 1)]),
    ("p", &[("Plain", 0), ("Generic", 1)]),
    ("p", &[("Plain", 0), ("Leaf", 0), ("Tip", 0)]),
    ("p.Plain", &[("Choice", 0)]),
    ("p", &[("Dol$lar", 1), ("In$ner", 0)]),
];

const INTERFACES: &[Class] =
    &[("p.Outer", &[("Face", 1)]), ("java.io", &[("Serializable", 0)]), ("java.lang", &[("Cloneable", 0)])];

const EXCEPTIONS: &[Class] = &[("java.io", &[("IOException", 0)]), ("p", &[("Plain", 0), ("Failure", 0)])];

const MAP_ENTRY: Class = ("java.util.Map", &[("Entry", 2)]);

/// What a place allows.
#[derive(Clone, Copy, PartialEq)]
pub enum Arguments {
    Any,
    NoWildcards,
    Raw,
}

pub struct Types {
    pub rng: fastrand::Rng,
    /// The type variables in scope.
    pub variables: Vec<String>,
    is_for_ecj: bool,
    count: usize,
    muted: bool,
}

impl Types {
    pub fn new(seed: u64, is_for_ecj: bool) -> Self {
        Self {
            rng: fastrand::Rng::with_seed(seed),
            variables: Vec::new(),
            is_for_ecj,
            count: 0,
            muted: false,
        }
    }

    /// Each has its own number, so that one in the wrong place cannot pass for another.
    pub fn annotation(&mut self, name: &str) -> String {
        self.count += 1;
        format!("@p.{name}({}) ", self.count)
    }

    /// Visible ones first: the class file does not keep the order between the two kinds.
    pub fn annotations(&mut self, names: [&str; 2]) -> String {
        let chosen = names.map(|name| (name, self.rng.u8(..3) == 0 && !self.muted));
        chosen.into_iter().filter(|it| it.1).map(|it| self.annotation(it.0)).collect()
    }

    pub fn marks(&mut self) -> String {
        self.annotations(["A", "B"])
    }

    /// ecj 3.32 lists a nested class in `InnerClasses` only if a descriptor or an instruction has it.
    pub fn mentions(&self) -> String {
        let classes = [FREE_CLASSES, OTHER_CLASSES, INTERFACES, EXCEPTIONS, &[MAP_ENTRY]].concat();
        let literal = |(qualifier, classes): Class| {
            format!("{qualifier}.{}.class,", classes.iter().map(|it| it.0).collect::<Vec<_>>().join("."))
        };
        let literals: String = classes.into_iter().map(literal).collect();
        if self.is_for_ecj {
            format!("Object mentions() {{ return new Object[] {{ {literals} }}; }}\n")
        } else {
            String::new()
        }
    }

    /// ecj 3.32 leaves no trace of a capture that only a constructor uses, unless `-parameters` is on.
    pub fn keep_captures(&self, uses: &str) -> String {
        if self.is_for_ecj { format!("void keep() {{ {uses} }}\n") } else { String::new() }
    }

    /// ecj 3.32 leaves some arrays of generic types out of `LocalVariableTypeTable`.
    pub fn local_variable(&mut self) -> String {
        if self.is_for_ecj { self.element(Arguments::Any, 3) } else { self.any(Arguments::Any) }
    }

    pub fn any(&mut self, arguments: Arguments) -> String {
        match self.rng.u8(..8) {
            0 => self.primitive(),
            _ => self.reference(arguments, 3),
        }
    }

    pub fn reference(&mut self, arguments: Arguments, depth: u8) -> String {
        match self.rng.u8(..8) {
            0 | 1 => {
                let element =
                    if self.rng.u8(..4) == 0 { self.primitive() } else { self.element(arguments, depth) };
                element + &self.dimensions(&["[]"; 3]).concat()
            }
            _ => self.element(arguments, depth),
        }
    }

    pub fn element(&mut self, arguments: Arguments, depth: u8) -> String {
        match self.rng.u8(..12) {
            0 | 1 if arguments != Arguments::Raw && !self.variables.is_empty() => self.variable(),
            2 => self.class(MAP_ENTRY, arguments, depth),
            3 => self.one_of(INTERFACES, arguments, depth),
            4..8 => self.one_of(FREE_CLASSES, arguments, depth),
            _ => self.one_of(OTHER_CLASSES, arguments, depth),
        }
    }

    /// One or more of `brackets`, each behind its annotations.
    pub fn dimensions(&mut self, brackets: &[&str]) -> Vec<String> {
        let brackets = &brackets[..self.rng.usize(1..=brackets.len())];
        let spaced = |marks: String| if marks.is_empty() { marks } else { format!(" {marks}") };
        brackets.iter().map(|brackets| spaced(self.marks()) + brackets).collect()
    }

    pub fn superclass(&mut self, arguments: Arguments) -> String {
        self.one_of(FREE_CLASSES, arguments, 2)
    }

    pub fn superinterfaces(&mut self) -> Vec<String> {
        let chosen = &INTERFACES[..self.rng.usize(..=2)];
        chosen.iter().map(|&it| self.class(it, Arguments::NoWildcards, 2)).collect()
    }

    pub fn exceptions(&mut self) -> Vec<String> {
        let chosen = &EXCEPTIONS[..self.rng.usize(..=2)];
        chosen.iter().map(|&it| self.class(it, Arguments::Raw, 0)).collect()
    }

    /// Declares up to three type variables, which stay in scope.
    pub fn type_parameters(&mut self, prefix: &str) -> Vec<String> {
        (0..self.rng.usize(..4)).map(|index| self.type_parameter(format!("{prefix}{index}"))).collect()
    }

    fn type_parameter(&mut self, name: String) -> String {
        let mut text = self.marks() + &name;
        let mut bounds = match self.rng.u8(..5) {
            0 if !self.variables.is_empty() => vec![self.variable()],
            0 | 1 => Vec::new(),
            2 => self.interface_bounds(1),
            3 => vec![format!("java.lang.{}Object", self.annotation("A"))],
            _ => [vec![self.one_of(&OTHER_CLASSES[1..8], Arguments::Any, 2)], self.interface_bounds(0)]
                .concat(),
        };
        bounds
            .iter_mut()
            .enumerate()
            .for_each(|(at, it)| it.insert_str(0, if at == 0 { " extends " } else { " & " }));
        text.extend(bounds);
        self.variables.push(name);
        text
    }

    fn interface_bounds(&mut self, least: usize) -> Vec<String> {
        let chosen = &INTERFACES[..self.rng.usize(least..=3)];
        // ecj 3.32 drops the paths within interface bounds.
        self.muted = self.is_for_ecj;
        let bounds = chosen.iter().map(|&it| self.class(it, Arguments::Any, 2)).collect();
        self.muted = false;
        bounds
    }

    fn primitive(&mut self) -> String {
        self.marks() + self.rng.choice(["int", "long", "boolean", "double", "char"]).unwrap()
    }

    fn variable(&mut self) -> String {
        self.marks() + self.rng.choice(&self.variables).unwrap()
    }

    fn one_of(&mut self, classes: &[Class], arguments: Arguments, depth: u8) -> String {
        let class = *self.rng.choice(classes).unwrap();
        self.class(class, arguments, depth)
    }

    fn class(&mut self, (qualifier, classes): Class, arguments: Arguments, depth: u8) -> String {
        let is_raw = arguments == Arguments::Raw || depth == 0 || self.rng.u8(..8) == 0;
        let mut text = qualifier.to_owned();
        for &(name, arity) in classes {
            text += &format!(".{}{name}", self.marks());
            if arity > 0 && !is_raw {
                let list: Vec<_> = (0..arity).map(|_| self.argument(arguments, depth - 1)).collect();
                text += &format!("<{}>", list.join(", "));
            }
        }
        text
    }

    fn argument(&mut self, arguments: Arguments, depth: u8) -> String {
        match if arguments == Arguments::Any { self.rng.u8(..6) } else { 5 } {
            0 => self.marks() + "?",
            1 => self.marks() + "? extends " + &self.reference(Arguments::Any, depth),
            2 => self.marks() + "? super " + &self.reference(Arguments::Any, depth),
            _ => self.reference(Arguments::Any, depth),
        }
    }
}
