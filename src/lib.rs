//! Reads, checks, links and edits JVM class files, with no JVM.
//!
//! [`ClassFile::parse`] borrows the bytes and only frames them; everything else is decoded when it
//! is asked for. No input causes a panic, and a broken part costs only itself.
//!
//! | To | Use | Feature |
//! |---|---|---|
//! | read names, members, generic types and annotations | [`ClassFile`], [`resolve`] | |
//! | keep a class in a map, or send it to another thread | [`OwnedClass`] | |
//! | work with the JVMS's structures, or compose nom parsers | [`mod@format`] | |
//! | parse descriptors and signatures | [`grammar`] | |
//! | walk supertypes, resolve members, list what a class inherits | [`hierarchy`] | |
//! | learn whether the JVM would accept a class: its format, and its code | [`validate()`], [`verify`] | |
//! | learn which of its references would fail | [`link`] | |
//! | change or build code, compute frames, rename | [`edit`] | |
//! | get classes out of folders, jars and JDKs, all or by name | `classpath` | `classpath` |
//! | search those for annotations, subtypes, records and uses | `find` | `classpath` |
//! | link a whole class path, with a JDK and a baseline | `linkage` | `classpath` |
//! | make valid classes for a fuzzer | `generate` | `arbitrary` |
//! | serialise declarations and findings | | `serde` |
//!
//! # Declarations
//!
//! [`ClassFile::declaration`] resolves a whole class, with each type as the source wrote it.
//!
//! ```
//! # let bytes = std::fs::read("tests/fixtures/classes/sample/Pair.class")?;
//! let class = classnom::ClassFile::parse(&bytes)?.declaration();
//! let component = &class.record_components.unwrap()[1];
//! assert_eq!(component.ty.to_string(), "java.util.List<@sample.Typed ? extends B>");
//! assert_eq!(component.annotations[0].to_string(), "@sample.Hidden(7)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Views
//!
//! To scan many classes, ask only for what you need. This allocates nothing after the parse.
//!
//! ```
//! # let bytes = std::fs::read("tests/fixtures/classes/sample/Annotated.class")?;
//! let class = classnom::ClassFile::parse(&bytes)?;
//! for method in class.methods() {
//!     for annotation in method.annotations() {
//!         if annotation?.descriptor()? == "Ljava/lang/Deprecated;" {
//!             assert_eq!(method.name()?, "old");
//!         }
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Structures, and checking them
//!
//! The fields of [`ClassFile`] are the JVMS's items. The same types are read and written.
//!
//! ```
//! use classnom::format::{Attribute, ClassFlags, FieldFlags, FieldInfo, Version};
//! use classnom::{ClassFile, validate};
//!
//! let flags = ClassFlags::PUBLIC | ClassFlags::SUPER;
//! let mut class = ClassFile::new(Version::new(61, 0), flags, "p/Box", Some("java/lang/Object"))?;
//! let pool = &mut class.constant_pool;
//! let mut field = FieldInfo::new(pool, FieldFlags::PUBLIC, "items", "Ljava/util/List;")?;
//! let signature = Attribute::Signature(pool.add_utf8("Ljava/util/List<I>;")?);
//! field.attributes.set(pool, &signature)?;
//! class.fields.push(field);
//! assert_eq!(ClassFile::parse(&class.to_bytes()?)?, class);
//!
//! // `List<int>` is no type, but the JVM would load the class all the same.
//! assert_eq!(validate(&class)[0].severity, validate::Severity::Warning);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Editing, verifying and linking
//!
//! What depends on other classes asks a [`Hierarchy`](hierarchy::Hierarchy), which names a class that it
//! lacks and never guesses.
//!
//! ```
//! use classnom::format::Opcode::Invokestatic;
//! use classnom::{ClassFile, edit::Op, hierarchy::Hierarchy, link::Linker, verify::verify};
//!
//! # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
//! let (mut class, hierarchy) = (ClassFile::parse(&bytes)?, Hierarchy::empty());
//! class.edit_code(&hierarchy, |_, body| body.prepend([Op::member(Invokestatic, "p/Log", "enter", "()V")]))?;
//! assert!(verify(&class, &hierarchy).findings.is_empty());
//!
//! let finding = &Linker::new(&hierarchy).link(&class)[0];
//! assert_eq!((finding.throws, &*finding.target), (Some("NoClassDefFoundError"), "p.Log"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Grammars
//!
//! ```
//! let descriptor = classnom::grammar::MethodDescriptor::parse("([BI)Ljava/lang/String;")?;
//! assert_eq!(descriptor.to_java("decode"), "java.lang.String decode(byte[], int)");
//! # Ok::<(), classnom::grammar::GrammarError>(())
//! ```

#![forbid(unsafe_code)]

pub mod edit;
mod error;
mod flow;
pub mod format;
pub mod grammar;
pub mod hierarchy;
pub mod limits;
pub mod link;
mod mutf8;
pub mod resolve;
pub mod validate;
pub mod verify;
mod work;

#[cfg(feature = "classpath")]
pub mod classpath;
#[cfg(feature = "classpath")]
pub mod find;
#[cfg(feature = "arbitrary")]
pub mod generate;
#[cfg(feature = "classpath")]
pub mod linkage;

pub use error::{EncodeError, Error, ErrorKind, Result};
pub use format::{ClassFile, OwnedClass};
pub use mutf8::{Mutf8, Mutf8Error};
/// The nom that the parsers are made with, for composing your own.
pub use nom;
/// The nom-derive that the records are derived with. They implement its `Parse`.
pub use nom_derive;
pub use validate::validate;

#[cfg(all(doctest, feature = "classpath"))]
#[doc = include_str!("../README.md")]
struct Readme;
