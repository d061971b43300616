//! The bounds that keep hostile input from exhausting the stack or the heap.
//!
//! Each is far above what compilers write. Reaching one is an error in the attribute, signature
//! or declaration concerned, and the rest of the class stays readable.

/// Levels of arrays and annotations within an `element_value`, and levels of type arguments within
/// a signature. Code that recurses this deep fits a 2 MiB stack in a debug build.
pub const MAX_NESTING: usize = 256;

/// Dimensions of one array type, as in JVMS 4.3.2.
pub const MAX_DIMENSIONS: usize = 255;

/// Levels of type arguments and array dimensions together, along one path through a signature.
pub const MAX_TYPE_DEPTH: usize = 512;

/// Classes followed outwards through `InnerClasses`. A longer chain counts as a cycle.
pub const MAX_ENCLOSING_CLASSES: usize = 256;

/// The memory, in bytes, that the resolved form of a class of `class_size` bytes may take:
/// 32 MiB, and 128 bytes for each of its first 2 MiB.
///
/// One pool entry can be used by every member, so resolving could otherwise turn a megabyte into
/// many gigabytes.
pub const fn max_resolved_size(class_size: usize) -> usize {
    let share = if class_size < scaled(2 << 20) { class_size * 128 } else { scaled(256 << 20) };
    share + scaled(32 << 20)
}

/// The items of [`ClassFile::outline`](crate::ClassFile::outline). A class of 2 MB can have as many.
pub const MAX_OUTLINE_ITEMS: usize = scaled(1 << 21);

/// A limit on size or work, which our fuzz build divides by 256 so that short inputs reach it.
pub(crate) const fn scaled(limit: usize) -> usize {
    if cfg!(classnom_small_limits) { limit / 256 } else { limit }
}
