//! Class paths as Java users type them: lists, `lib/*`, `@argfile` and `x.jar!/a/B.class`.
//!
//! At each step, a file that really has the name wins.

mod argfile;
pub(super) mod url;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::error::{ErrorKind, Fault};
use super::input::Input;

/// The separator of the other platforms, and that of this one.
const SEPARATORS: [char; 2] = if cfg!(windows) { [':', ';'] } else { [';', ':'] };

/// How many of a path's `!/` are tried as the end of its file. Each costs a look at the file system.
const MOST_SPLITS: usize = 16;

/// What is being added to a class path.
pub(super) struct Expansion<'a> {
    pub inputs: &'a mut Vec<Input>,
    pub is_consulted: bool,
}

impl Expansion<'_> {
    pub fn add_argument(&mut self, argument: &OsStr) {
        match argument.to_str().and_then(|text| text.strip_prefix('@')) {
            Some(file) if !exists(argument) => match argfile::read(Path::new(file), is_usable) {
                Ok(lists) if lists.is_empty() && !self.is_consulted => {
                    self.fail(argument, Fault::new(ErrorKind::NoClasses, "names no path"))
                }
                Ok(lists) => lists.iter().for_each(|list| self.add_list(list.as_ref())),
                Err(fault) => self.fail(argument, fault),
            },
            _ => self.add_list(argument),
        }
    }

    fn add_list(&mut self, list: &OsStr) {
        let elements: Vec<_> = env::split_paths(list).collect();
        let is_each_usable = || elements.iter().all(|it| it.as_os_str().is_empty() || is_usable_element(it));
        // An entry's name may hold the separator, and a `jar:` URL does.
        let is_one_source =
            || split_part(list).is_some() && !is_each_usable() && !ends_in_other_path(&elements);
        if exists(list) || (list.is_empty() && !self.is_consulted) || is_one_source() {
            return self.add_element(Path::new(list));
        }
        for element in &elements {
            if !element.as_os_str().is_empty() {
                self.add_element(element);
            } else if self.is_consulted {
                // The JVM takes an empty element for the current folder.
                self.push(Input::at(element));
            }
        }
    }

    fn add_element(&mut self, path: &Path) {
        let text = path.as_os_str();
        if text == "-" || exists(text) {
            self.push(Input::at(path));
        } else if let Some(folder) = folder_of_wildcard(path) {
            self.add_jars_in(folder, text);
        } else if let Some((file, part)) = split_part(text) {
            let mut input = Input::at(&file);
            input.part =
                Some(part.trim_end_matches('/').trim_end_matches('!').to_owned()).filter(|it| !it.is_empty());
            self.push(input);
        } else if has_foreign_separator(text) {
            let message =
                format!("no such file or folder; on this system, paths are separated by '{}'", SEPARATORS[1]);
            self.fail(text, Fault::new(ErrorKind::Io(io::ErrorKind::NotFound), message));
        } else {
            self.push(Input::at(path));
        }
    }

    /// The JVM leaves their order open. Sorting makes it the same everywhere.
    fn add_jars_in(&mut self, folder: &Path, wildcard: &OsStr) {
        let children = fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
        let names: io::Result<Vec<_>> =
            children.and_then(|it| it.map(|child| Ok(child?.file_name())).collect());
        let mut names = match names {
            Ok(names) => names,
            Err(error) => return self.fail(wildcard, error.into()),
        };
        names.retain(|name| {
            let name = name.as_encoded_bytes();
            (name.ends_with(b".jar") || name.ends_with(b".JAR")) && !name.starts_with(b"._")
        });
        names.sort_unstable();
        if names.is_empty() && !self.is_consulted {
            self.fail(wildcard, Fault::new(ErrorKind::NoClasses, "matches no jar"));
        }
        names.iter().for_each(|name| self.push(Input::at(&folder.join(name))));
    }

    fn fail(&mut self, text: &OsStr, fault: Fault) {
        self.push(Input::holding(text.to_string_lossy().into_owned(), Err(fault)));
    }

    fn push(&mut self, mut input: Input) {
        input.is_consulted = self.is_consulted;
        self.inputs.push(input);
    }
}

fn exists(path: &OsStr) -> bool {
    Path::new(path).symlink_metadata().is_ok()
}

fn has_foreign_separator(text: &OsStr) -> bool {
    let first = text.to_str().and_then(|text| text.split_once(SEPARATORS[0])).map(|(first, _)| first);
    // One letter before a colon is a drive.
    first.is_some_and(|first| first.len() > 1 && is_usable_element(Path::new(first)))
}

/// Whether a path, or each path of a list, leads somewhere.
fn is_usable(list: &str) -> bool {
    exists(list.as_ref()) || env::split_paths(list).all(|element| is_usable_element(&element))
}

fn is_usable_element(path: &Path) -> bool {
    exists(path.as_os_str())
        || folder_of_wildcard(path).is_some_and(|it| it.join(".").is_dir())
        || split_part(path.as_os_str()).is_some()
}

/// Whether a separator is followed by something that exists, and so is no part of an entry's name.
fn ends_in_other_path(elements: &[PathBuf]) -> bool {
    let is_url = elements.first().is_some_and(|first| first.as_os_str() == "jar");
    !is_url && elements.iter().skip(1).any(|element| is_usable_element(element))
}

/// `lib/*.jar` counts too, since Windows' shells leave it as it is.
fn folder_of_wildcard(path: &Path) -> Option<&Path> {
    path.file_name().filter(|name| *name == "*" || *name == "*.jar").and(path.parent())
}

/// The file before a `!/`, and what follows. The URL that `Class.getResource` gives has this form too.
fn split_part(text: &OsStr) -> Option<(PathBuf, String)> {
    let text = text.to_str()?;
    if let Some((file, part)) = text.strip_prefix("jar:").and_then(|url| url.split_once("!/")) {
        return Some((url::resolve(Path::new(""), file).filter(|it| it.is_file())?, url::decode(part)?));
    }
    let splits = text.match_indices("!/").map(|(at, _)| (Path::new(&text[..at]), &text[at + 2..]));
    let splits: Vec<_> = splits.take(MOST_SPLITS).collect();
    let (file, part) = splits.into_iter().rfind(|(file, _)| file.as_os_str() == "-" || file.is_file())?;
    Some((file.to_owned(), part.to_owned()))
}
