//! A quick test for where an annotation can stand, with nothing decoded.

use crate::format::{Annotation, Constant};
use crate::resolve::is_named;
use crate::{ClassFile, Mutf8};

/// For each constant of a class, whether it is a descriptor of the annotation that is sought.
pub(super) struct Mentions(Vec<bool>);

impl Mentions {
    /// `ending` is the end of any descriptor that `name` can mean.
    pub fn new(class: &ClassFile<'_>, name: &str, ending: &[u8]) -> Self {
        let mut is_sought = vec![false; class.constant_pool.count().into()];
        for (index, constant) in class.constant_pool.iter() {
            if let Constant::Utf8(text) = constant
                && let [b'L', class_name @ .., b';'] = text.as_bytes()
                && text.as_bytes().ends_with(ending)
            {
                is_sought[usize::from(index.0)] = is_named(&*Mutf8::new(class_name).to_str_lossy(), name);
            }
        }
        Self(is_sought)
    }

    /// Whether any two of these bytes are the index of such a descriptor. A false alarm costs only time.
    pub fn may_be_in(&self, bytes: &[u8]) -> bool {
        let mut indices = bytes.windows(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]]));
        indices.any(|index| self.0.get(usize::from(index)) == Some(&true))
    }

    pub fn may_be_in_annotation(&self, annotation: &Annotation<'_>) -> bool {
        self.may_be_in(&annotation.type_index.0.to_be_bytes())
            || annotation.element_value_pairs.as_bytes().is_none_or(|bytes| self.may_be_in(bytes))
    }
}
