//! Whether the interface of a lambda is still one that the lambda can implement.

use std::sync::Arc;

use super::cause::{Cause, Resolved, Stop};
use super::class::Linking;
use super::words::{self, MemberName};
use crate::format::BootstrapMethod;
use crate::hierarchy::{Header, Member, Selection};
use crate::resolve::{ConstantRef, DynamicRef};
use crate::validate::Rule;
use crate::work;

impl Linking<'_> {
    /// What defining the class of a lambda raises, or calling a method that it lacks. The constants of `site`
    /// have resolved. Other call sites pass.
    pub(super) fn check_lambda(&self, site: DynamicRef<'_>, row: &BootstrapMethod<'_>) -> Resolved {
        let Some(name) = self.lambda_interface(site, row) else { return Ok(()) };
        let interface = self.resolve_class(name)?.ok_or(Stop::NotJudged)?;
        let refusal = |problem| {
            let message = format!("{} {problem}, but a lambda implements it", words::class(interface));
            Cause::of_class(Rule::IncompatibleChange, name, message)
        };
        if !interface.is_interface() {
            return Cause { throws: Some("BootstrapMethodError"), ..refusal("is no interface") }.raise();
        } else if interface.is_sealed() {
            return refusal("is sealed").raise();
        }
        self.method_left_abstract(interface, site, row).map_or(Ok(()), |method| {
            let problem = format!("has no body in a lambda for {}", words::class(interface));
            Cause::of_member(Rule::AbstractMethod, MemberName::of(&method), &problem).into_warning().raise()
        })
    }

    fn lambda_interface<'s>(&self, site: DynamicRef<'s>, row: &BootstrapMethod<'_>) -> Option<&'s [u8]> {
        let Ok(ConstantRef::MethodHandle(bootstrap)) = self.class.constant(row.bootstrap_method_ref) else {
            return None;
        };
        let is_lambda = bootstrap.member.class_name == "java/lang/invoke/LambdaMetafactory";
        let result = site.descriptor.as_bytes().rsplit(|&byte| byte == b')').next().filter(|_| is_lambda)?;
        result.strip_prefix(b"L")?.strip_suffix(b";")
    }

    fn method_left_abstract(
        &self,
        interface: &Arc<Header>,
        site: DynamicRef<'_>,
        row: &BootstrapMethod<'_>,
    ) -> Option<Member> {
        // The first argument is the type of the method, and those from the fourth on can be its bridges'.
        let is_implemented = |method: &Member| {
            let types = row.bootstrap_arguments.iter().enumerate().filter(|(at, _)| !matches!(at, 1 | 2));
            let mut types = types.inspect(|_| work::charge(30 + method.descriptor().as_bytes().len() / 8));
            method.name() == site.name
                && types.any(|(_, it)| {
                    self.class.constant(it).ok() == Some(ConstantRef::MethodType(method.descriptor()))
                })
        };
        let hierarchy = self.linker.hierarchy;
        let above = hierarchy.known_supertypes(interface);
        for class in [interface].into_iter().chain(above.iter()) {
            for method in class.methods().take_while(|_| !work::is_exhausted()) {
                work::charge(10);
                if method.is_abstract()
                    && !is_of_object(&method)
                    && !is_implemented(&method)
                    && hierarchy.select_from(interface, &method) == Ok(Selection::Abstract)
                {
                    return Some(method);
                }
            }
        }
        None
    }
}

/// Whether `Object` implements it. Its other public methods are final.
fn is_of_object(method: &Member) -> bool {
    [("equals", "(Ljava/lang/Object;)Z"), ("hashCode", "()I"), ("toString", "()Ljava/lang/String;")]
        .iter()
        .any(|(name, descriptor)| method.name() == *name && method.descriptor() == *descriptor)
}
