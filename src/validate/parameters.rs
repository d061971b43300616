//! The tables with a row for each parameter (JVMS 4.7.18, 4.7.19, 4.7.24), which only reflection reads.

use super::Rule;
use super::checker::Checker;
use super::form::Form;
use crate::ClassFile;
use crate::format::{
    AttributeKind, ClassFlags, ConstantKind, InnerClassFlags, MethodParameters, ParameterFlags,
};

/// The parameters that reflection lets a constructor's annotations leave out.
#[derive(Clone, Copy)]
pub(super) enum Omittable {
    None,
    OuterInstance,
    /// In an enum, or in a local or anonymous class.
    Any,
}

impl Omittable {
    fn of(class: &ClassFile<'_>) -> Self {
        let name = class.name().ok();
        let own_row =
            class.inner_class_rows().into_iter().flatten().flatten().find(|row| Some(row.name) == name);
        let is_enum =
            own_row.map_or(class.access_flags.contains(ClassFlags::ENUM), |row| {
                row.access_flags.contains(InnerClassFlags::ENUM)
            }) && class.super_name().is_ok_and(|name| name.is_some_and(|name| name == "java/lang/Enum"));
        if is_enum || class.attributes().of_kind(AttributeKind::EnclosingMethod).is_some() {
            Self::Any
        } else if own_row.is_some_and(|row| {
            row.outer_name.is_some() && !row.access_flags.contains(InnerClassFlags::STATIC)
        }) {
            Self::OuterInstance
        } else {
            Self::None
        }
    }
}

impl<'a> Checker<'a> {
    /// `reflected` is the method's name if reflection reads this table.
    pub fn check_annotated_count(
        &mut self,
        at: usize,
        rows: usize,
        count: Option<usize>,
        reflected: Option<&[u8]>,
    ) {
        let Some(count) = count.filter(|&count| rows != count) else { return };
        let throws = match reflected {
            None | Some(b"<clinit>") => false,
            Some(b"<init>") => match self.omittable.get_or_insert_with(|| Omittable::of(self.class)) {
                Omittable::None => true,
                Omittable::OuterInstance => rows + 1 != count,
                Omittable::Any => false,
            },
            Some(_) => true,
        };
        if throws || rows > count {
            let effect = if throws { ", so reflection throws AnnotationFormatError" } else { "" };
            let message = format_args!("num_parameters is {rows}; the descriptor has {count}{effect}");
            self.warning(Rule::ParameterAnnotations, at, message);
        }
    }

    /// Reflection throws `MalformedParametersException` for each of these.
    pub fn check_parameter_rows(&mut self, at: usize, body: &MethodParameters<'a>, count: Option<usize>) {
        use ParameterFlags as F;
        const RULE: Rule = Rule::MethodParameters;
        const EFFECT: &str = "so reflection throws MalformedParametersException";
        let rows = body.parameters.len();
        if let Some(count) = count.filter(|&count| rows != count) {
            self.warning(
                RULE,
                at,
                format_args!("parameters_count is {rows}; the descriptor has {count}, {EFFECT}"),
            );
        }
        for (at, row) in self.rows(&body.parameters) {
            if let Some(name) = row.name_index
                && self.expect(RULE, at, "name_index", name, &[ConstantKind::Utf8])
            {
                self.form(RULE, at, name, Form::UnqualifiedName);
            }
            let unknown = row.access_flags - (F::FINAL | F::SYNTHETIC | F::MANDATED);
            if !unknown.is_empty() {
                self.warning(
                    RULE,
                    at + 2,
                    format_args!("a parameter has the unknown flags {unknown}, {EFFECT}"),
                );
            }
        }
    }
}
