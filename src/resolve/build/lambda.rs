//! The lambda expressions of a class, whose bodies take their captures first.

use std::collections::HashMap;

use super::budget::Budget;
use crate::grammar::MethodDescriptor;
use crate::resolve::{BootstrapRef, ConstantRef, MemberRef};
use crate::{ClassFile, Error, Mutf8, Result};

/// The number of parameters that each lambda expression declares.
#[derive(Default)]
pub(super) struct Lambdas {
    /// By the name of the body, followed by its descriptor.
    arities: HashMap<Vec<u8>, usize>,
    /// The first broken part of `BootstrapMethods` that was met.
    pub error: Option<Error>,
}

impl Lambdas {
    pub fn new(class: &ClassFile<'_>) -> Self {
        let (mut lambdas, budget) = (Self::default(), Budget::new(class));
        match class.bootstraps() {
            Ok(rows) => {
                for row in rows.iter().take_while(|_| budget.spend(128)) {
                    if let Err(error) = lambdas.add(class, row, &budget) {
                        lambdas.error.get_or_insert(error);
                    }
                }
            }
            Err(error) => lambdas.error = Some(error),
        }
        lambdas
    }

    fn add(&mut self, class: &ClassFile<'_>, row: &BootstrapRef<'_>, budget: &Budget) -> Result<()> {
        if row.method()?.member.class_name != "java/lang/invoke/LambdaMetafactory" {
            return Ok(());
        }
        let mut arguments = row.arguments().skip(1);
        let (Some(ConstantRef::MethodHandle(body)), Some(ConstantRef::MethodType(ty))) =
            (arguments.next().transpose()?, arguments.next().transpose()?)
        else {
            return Ok(());
        };
        let MemberRef { class_name, name, descriptor, .. } = body.member;
        if budget.spend([class_name, name, descriptor].iter().map(|it| it.as_bytes().len()).sum())
            && class.name() == Ok(class_name)
            && let Ok(ty) = MethodDescriptor::parse(&budget.text(ty))
        {
            // scalac's adapter boxes for the body of the same name, whose descriptor it does not share.
            if let Some(adapted) = name.as_bytes().strip_suffix(b"$adapted") {
                self.arities.insert(adapted.to_vec(), ty.parameters.len());
            }
            self.arities.insert([name.as_bytes(), descriptor.as_bytes()].concat(), ty.parameters.len());
        }
        Ok(())
    }

    /// The number of parameters of the lambda expression that has this method as its body.
    pub fn arity(&self, name: Mutf8<'_>, descriptor: Mutf8<'_>) -> Option<usize> {
        if self.arities.is_empty() {
            return None;
        }
        let exact = self.arities.get(&[name.as_bytes(), descriptor.as_bytes()].concat());
        exact.or_else(|| self.arities.get(name.as_bytes())).copied()
    }
}
