//! Fields, methods and record components as text.

use std::fmt::{self, Display, Write};

use super::escape::write_name;
use super::{Java, Text, TextOptions, escape, java_list, list, write_annotations, write_modifiers};
use crate::format::MethodFlags;
use crate::resolve::{Annotation, ComponentDeclaration, FieldDeclaration, MethodDeclaration, Type};

/// A field, parameter or record component.
pub(super) struct Variable<'v> {
    pub annotations: &'v [Annotation],
    pub ty: &'v Type,
    pub name: Option<&'v str>,
    pub is_varargs: bool,
}

impl Java for Variable<'_> {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        write_annotations(f, self.annotations, options)?;
        self.ty.write_array(f, if self.is_varargs { "..." } else { "[]" }, options)?;
        list(f, [" ", "", ""], self.name, write_name)
    }
}

impl ComponentDeclaration {
    pub(super) fn variable(&self, is_varargs: bool) -> Variable<'_> {
        Variable { annotations: &self.annotations, ty: &self.ty, name: Some(&self.name), is_varargs }
    }
}

impl Java for ComponentDeclaration {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        self.variable(false).write(f, options)
    }
}

impl Java for FieldDeclaration {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        if self.synthetic {
            f.write_str("/* synthetic */ ")?;
        }
        if self.strict_init {
            f.write_str("/* strict */ ")?;
        }
        write_modifiers(f, &self.modifiers)?;
        Variable { annotations: &[], ty: &self.ty, name: Some(&self.name), is_varargs: false }
            .write(f, options)?;
        java_list(f, [" = ", "", ""], &self.constant_value, options)
    }
}

impl MethodDeclaration {
    pub(super) fn is_varargs(&self) -> bool {
        self.access_flags.contains(MethodFlags::VARARGS)
    }

    /// The receiver parameter, which the source spells out only to annotate it.
    fn receiver(&self, options: &TextOptions<'_>) -> Option<impl Display> {
        let annotated = self.receiver_type.as_ref().filter(|it| it.has_annotations());
        let Some(Type::Class(receiver)) = annotated else { return None };
        Some(Text(move |f| {
            receiver.write(f, options)?;
            match self.is_constructor() {
                true => write!(f, " {}.this", escape(receiver.simple_name())),
                false => f.write_str(" this"),
            }
        }))
    }

    fn write_parameters(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        f.write_str("(")?;
        if self.parameters_uncertain {
            f.write_str("/* alignment uncertain */ ")?;
        }
        let last_declared = self.parameters.iter().rposition(|it| !it.hidden);
        let shown =
            self.parameters.iter().enumerate().filter(|(_, it)| !it.hidden || options.hidden_parameters);
        if let Some(receiver) = self.receiver(options) {
            write!(f, "{receiver}{}", if shown.clone().next().is_some() { ", " } else { "" })?;
        }
        for (position, (index, it)) in shown.enumerate() {
            if position > 0 {
                f.write_str(", ")?;
            }
            if it.hidden {
                f.write_str("/* hidden */ ")?;
            }
            let is_varargs = self.is_varargs() && Some(index) == last_declared;
            Variable { annotations: &it.annotations, ty: &it.ty, name: it.name.as_deref(), is_varargs }
                .write(f, options)?;
        }
        f.write_str(")")
    }
}

impl Java for MethodDeclaration {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        if self.name == "<clinit>" {
            return f.write_str("static");
        } else if self.access_flags.contains(MethodFlags::BRIDGE) {
            f.write_str("/* bridge */ ")?;
        } else if self.synthetic {
            f.write_str("/* synthetic */ ")?;
        }
        write_modifiers(f, &self.modifiers)?;
        let type_parameters = |f: &mut _| java_list(f, ["<", ", ", "> "], &self.type_parameters, options);
        match &self.return_type {
            Type::Class(class) if self.is_constructor() => {
                class.segments.iter().try_for_each(|it| write_annotations(f, &it.annotations, options))?;
                type_parameters(f)?;
                write_name(f, class.simple_name())?;
            }
            return_type => {
                type_parameters(f)?;
                return_type.write(f, options)?;
                f.write_str(" ")?;
                write_name(f, &self.name)?;
            }
        }
        self.write_parameters(f, options)?;
        java_list(f, [" throws ", ", ", ""], &self.throws, options)?;
        java_list(f, [" default ", "", ""], &self.default_value, options)
    }
}
