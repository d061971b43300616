//! A module as text.

use std::fmt::{self, Write};

use super::escape::write_name;
use super::{escape, list};
use crate::format::{ModuleFlags, RequiresFlags};
use crate::resolve::ModuleDeclaration;

impl ModuleDeclaration {
    pub(super) fn write_head(&self, f: &mut impl Write) -> fmt::Result {
        let open = if self.flags.contains(ModuleFlags::OPEN) { "open " } else { "" };
        write!(f, "{open}module {}", escape(&self.name))?;
        list(f, [" /* ", "", " */"], &self.version, |f, it| {
            f.write_str(&escape(it).to_string().replace("*/", "*\\u002f"))
        })
    }

    pub(super) fn write_directives(&self, f: &mut impl Write) -> fmt::Result {
        for requires in &self.requires {
            let keyword = |flag, keyword| if requires.flags.contains(flag) { keyword } else { "" };
            let modifiers = [
                keyword(RequiresFlags::STATIC_PHASE, "static "),
                keyword(RequiresFlags::TRANSITIVE, "transitive "),
            ];
            directive(f, &["requires ", &modifiers.concat()].concat(), &requires.module, "", &[])?;
        }
        self.exports.iter().try_for_each(|it| directive(f, "exports ", &it.package, " to ", &it.to))?;
        self.opens.iter().try_for_each(|it| directive(f, "opens ", &it.package, " to ", &it.to))?;
        self.uses.iter().try_for_each(|service| directive(f, "uses ", service, "", &[]))?;
        self.provides.iter().try_for_each(|it| directive(f, "provides ", &it.service, " with ", &it.with))
    }
}

fn directive(f: &mut impl Write, keyword: &str, name: &str, link: &str, others: &[String]) -> fmt::Result {
    write!(f, "    {keyword}{}", escape(name))?;
    list(f, [link, ", ", ""], others, |f, name| write_name(f, name))?;
    f.write_str(";\n")
}
