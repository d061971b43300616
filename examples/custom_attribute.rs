//! Parses an attribute that the JVMS does not define, by composing classnom's nom parsers.
//!
//! The JDK keeps the hashes of the modules that were built together in `ModuleHashes`.
//!
//! `cargo run --features classpath --example custom_attribute -- "$JAVA_HOME"`

use classnom::ClassFile;
use classnom::classpath::ClassPath;
use classnom::format::{ModuleIndex, ParseResult, Structure, Utf8Index};
use classnom::nom::bytes::complete::take;
use classnom::nom::combinator::{flat_map, map};
use classnom::nom::multi::length_count;
use classnom::nom::number::complete::be_u16;
use classnom::nom::sequence::pair;

struct ModuleHashes<'a> {
    algorithm: Utf8Index,
    hashes: Vec<(ModuleIndex, &'a [u8])>,
}

fn module_hashes(input: &[u8]) -> ParseResult<'_, ModuleHashes<'_>> {
    let hash = pair(ModuleIndex::read, flat_map(be_u16, take));
    map(pair(Utf8Index::read, length_count(be_u16, hash)), |(algorithm, hashes)| ModuleHashes {
        algorithm,
        hashes,
    })(input)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = ClassPath::new().paths(std::env::args_os().skip(1));
    for entry in path.filter_names(|name| name.ends_with("module-info.class")) {
        let entry = entry?;
        let class = ClassFile::parse(entry.bytes())?;
        let Some(attribute) = class.attributes().named("ModuleHashes") else { continue };
        let ModuleHashes { algorithm, hashes } = attribute.parse_with(module_hashes)?;
        for (module, hash) in hashes {
            let hex: String = hash.iter().map(|byte| format!("{byte:02x}")).collect();
            println!(
                "{} {} {hex}",
                class.constant_pool.module_name(module)?,
                class.constant_pool.utf8(algorithm)?
            );
        }
    }
    Ok(())
}
