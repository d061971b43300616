//! The part of an archive that `x.jar!/a/B.class` names.

use std::io;

use super::archive::Archive;
use super::error::{Error, ErrorKind, Fault};
use super::input::Input;
use super::member::Member;

/// The source of an entry, a folder or a nested archive.
#[derive(Clone)]
pub(super) struct Part(String);

impl Part {
    pub fn of(input: &Input) -> Option<Self> {
        input.part.as_ref().map(|part| Part(format!("{}!/{part}", input.source)))
    }

    /// Whether `source` is this part, or lies in it.
    pub fn covers(&self, source: &str) -> bool {
        is_within(source, &self.0)
    }

    /// Whether it is this very member.
    pub fn is(&self, archive: &Archive, member: &Member) -> bool {
        self.within(archive).is_some_and(|rest| rest == String::from_utf8_lossy(archive.name(member)))
    }

    /// Keeps the members that lie in this part, and the archive that it lies in.
    pub fn narrow(&self, archive: &Archive, members: &mut Vec<Member>) {
        if self.covers(&archive.source) {
            return;
        }
        let Some(rest) = self.within(archive) else { return members.clear() };
        members.retain(|member| {
            let name = String::from_utf8_lossy(archive.name(member));
            is_within(&name, rest) || rest.strip_prefix(&*name).is_some_and(|it| it.starts_with("!/"))
        });
    }

    /// The error for a part that gave nothing.
    pub fn into_error(self) -> Error {
        Fault::new(ErrorKind::Io(io::ErrorKind::NotFound), "the archive has no class at this place")
            .at(self.0)
    }

    fn within(&self, archive: &Archive) -> Option<&str> {
        self.0.strip_prefix(&archive.source)?.strip_prefix("!/")
    }
}

fn is_within(source: &str, part: &str) -> bool {
    source
        .strip_prefix(part)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('/') || rest.starts_with("!/"))
}
