//! The digests of a signed jar (JAR File Specification, "Signed JAR File"). An error is what makes the JVM
//! throw `SecurityException`, as it does when a signed jar has been merged into another or patched.
//!
//! The signature block is not read: this finds stale signatures, and says nothing of who signed.

use std::collections::{HashMap, HashSet};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::{Judge, MOST_FINDINGS, excerpt};
use crate::classpath::error::Fault;
use crate::classpath::manifest::{Header, Section, sections};
use crate::classpath::member::Member;
use crate::classpath::name::Promise;
use crate::classpath::{place, release};
use crate::validate::{Finding, Rule, Severity};

const BLOCK_EXTENSIONS: [&[u8]; 3] = [b"RSA", b"DSA", b"EC"];

/// What it costs to split and hash a byte of a manifest, in bytes of expansion.
const COST_OF_A_BYTE: u64 = 16;

/// A manifest's named sections. Those of one name count as one.
type Named<'a> = HashMap<&'a [u8], Vec<&'a Section<'a>>>;

impl Judge<'_> {
    pub(super) fn check_signatures(&mut self, manifest: &[u8], is_multi_release: bool) -> Result<(), Fault> {
        let files = self.signature_files();
        if files.is_empty() {
            return Ok(());
        }
        self.budget.spend(COST_OF_A_BYTE * (manifest.len() * files.len()) as u64)?;
        let manifest_sections = sections(manifest).unwrap_or_default();
        let Some((main, rest)) = manifest_sections.split_first() else { return Ok(()) };
        let mut named = Named::new();
        rest.iter().for_each(|section| named.entry(&section.name).or_default().push(section));
        let mut signed = HashSet::new();
        for file in &files {
            let Ok(text) = self.read(file)? else { continue };
            self.budget.spend(COST_OF_A_BYTE * text.len() as u64)?;
            let Some(signature) = sections(&text).filter(|it| is_understood(&it[0])) else { continue };
            if let Some(part) = stale_part(&signature, manifest, main, &named) {
                let message = format!(
                    "the JVM loads no class from this jar: {part} has changed since it was signed; sign the jar again, or remove its signature files"
                );
                self.report(file, Finding::new(Severity::Error, Rule::Manifest, 0, message));
                return Ok(());
            }
            signed.extend(signature.into_iter().skip(1).map(|section| section.name));
        }
        self.check_classes(&named, &signed, is_multi_release)
    }

    fn check_classes(
        &mut self,
        named: &Named<'_>,
        signed: &HashSet<Vec<u8>>,
        is_multi_release: bool,
    ) -> Result<(), Fault> {
        let (archive, members) = (&self.opened.archive, &self.opened.members);
        let mut seen = HashSet::new();
        let versioned = members.iter().rev().filter(|member| {
            let name = archive.name(member);
            is_multi_release && place::split_version(name).is_some() && seen.insert(name)
        });
        for member in release::select(archive, members.clone(), None).into_iter().chain(versioned.cloned()) {
            let name = archive.name(&member);
            let is_signed_class = archive.promise(&member) == Promise::Class && signed.contains(name);
            let Some(sections) = named.get(name).filter(|_| is_signed_class) else { continue };
            let Ok(bytes) = self.read(&member)? else { continue };
            if agrees(sections.iter().flat_map(|it| &it.headers), "-Digest", &bytes) == Some(false) {
                let message = "the JVM refuses the class, which has changed since the jar was signed";
                self.report(&member, Finding::new(Severity::Error, Rule::Manifest, 0, message.to_owned()));
            }
            if self.findings.len() >= MOST_FINDINGS {
                break;
            }
        }
        Ok(())
    }

    /// Each `META-INF/X.SF` that has a block. A jar with two manifests counts as unsigned.
    fn signature_files(&self) -> Vec<Member> {
        let archive = &self.opened.archive;
        let in_meta_inf = self.opened.members.iter().filter_map(|member| {
            let (folder, file) = archive.name(member).split_at_checked(9)?;
            (folder.eq_ignore_ascii_case(b"META-INF/") && !file.contains(&b'/'))
                .then(|| (file.to_ascii_uppercase(), member))
        });
        let files: Vec<_> = in_meta_inf.collect();
        if files.iter().filter(|(name, _)| name == b"MANIFEST.MF").count() != 1 {
            return Vec::new();
        }
        let names: HashSet<_> = files.iter().map(|(name, _)| name).collect();
        let has_block =
            |stem: &[u8]| BLOCK_EXTENSIONS.iter().any(|it| names.contains(&[stem, b".", it].concat()));
        files
            .iter()
            .filter(|(name, _)| name.strip_suffix(b".SF").is_some_and(has_block))
            .map(|(_, it)| (*it).clone())
            .collect()
    }
}

/// Whether the JVM heeds a signature file with this main section. It takes one with weak digests for none.
fn is_understood(main: &Section<'_>) -> bool {
    let has_version = main
        .headers
        .iter()
        .any(|it| it.name.eq_ignore_ascii_case(b"Signature-Version") && it.value == b"1.0");
    has_version && agrees(&main.headers, "-Digest-Manifest", &[]).is_some()
}

/// The part of the manifest that a signature file no longer fits.
fn stale_part(
    signature: &[Section<'_>],
    manifest: &[u8],
    main: &Section<'_>,
    named: &Named<'_>,
) -> Option<String> {
    let (own_main, entries) = signature.split_first()?;
    if agrees(&own_main.headers, "-Digest-Manifest", manifest) == Some(true) {
        return None;
    }
    if agrees(&own_main.headers, "-Digest-Manifest-Main-Attributes", main.text) == Some(false) {
        return Some("the manifest's main section".to_owned());
    }
    let mut seen = HashSet::new();
    let stale = entries.iter().filter(|entry| seen.insert(&entry.name)).find(|entry| {
        named.get(entry.name.as_slice()).is_none_or(|sections| {
            let text = sections.iter().map(|section| section.text).collect::<Vec<_>>().concat();
            // Some signers leave out the blank line.
            let bare = text.strip_suffix(b"\r\n").or_else(|| text.strip_suffix(b"\n")).unwrap_or(&text);
            [&text[..], bare].iter().all(|text| agrees(&entry.headers, "-Digest", text) == Some(false))
        })
    })?;
    Some(format!("the manifest's section for {}", excerpt(&stale.name)))
}

/// Whether `bytes` have the digest in the last header such as `SHA-256<suffix>`. `None` if there is none.
fn agrees<'a>(headers: impl IntoIterator<Item = &'a Header<'a>>, suffix: &str, bytes: &[u8]) -> Option<bool> {
    type Algorithm = fn(&[u8]) -> Vec<u8>;
    const ALGORITHMS: [(&[u8], Algorithm); 3] = [
        (b"SHA-256", |bytes| Sha256::digest(bytes).to_vec()),
        (b"SHA-384", |bytes| Sha384::digest(bytes).to_vec()),
        (b"SHA-512", |bytes| Sha512::digest(bytes).to_vec()),
    ];
    let digests = headers.into_iter().filter_map(|Header { name, value }| {
        let (algorithm, rest) = name.split_at_checked(7)?;
        let (_, digest) = ALGORITHMS.iter().find(|(known, _)| algorithm.eq_ignore_ascii_case(known))?;
        rest.eq_ignore_ascii_case(suffix.as_bytes()).then_some((digest, value))
    });
    let (digest, value) = digests.last()?;
    Some(BASE64_STANDARD.decode(value.trim_ascii()).ok()? == digest(bytes))
}
