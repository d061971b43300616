//! Following a `type_path` through a type (JVMS 4.7.20.2).

use crate::format::{PathStep, TargetInfo};
use crate::resolve::{
    Annotation, ClassSegment, ClassType, Type, TypeAnnotation, TypeParameter, Unplaced, WildcardBound,
};

/// What is needed to read a path on some type.
#[derive(Clone, Copy, Default)]
pub(super) struct PathReading<'s> {
    /// Whether the file may have lost its type arguments.
    pub erased: bool,
    pub local_depth: LocalDepth<'s>,
}

/// How many enclosing classes a path counts before a local class. javac counts those of its
/// enclosing instance, though the source cannot name them and `InnerClasses` does not list them.
#[derive(Clone, Copy, Default)]
pub(super) enum LocalDepth<'s> {
    #[default]
    Unknown,
    /// One of these two, for any local class.
    Either(usize, usize),
    /// Known for the local class of this binary name.
    Of(&'s str, usize),
}

impl Type {
    /// Puts `annotation` on the part of the type that `path` leads to.
    ///
    /// # Errors
    /// If the path does not fit the type, which is then unchanged.
    pub fn annotate(&mut self, path: &[PathStep], annotation: Annotation) -> Result<(), Unplaced> {
        let reading = PathReading { erased: false, local_depth: LocalDepth::Either(0, 0) };
        self.annotations_at(path, reading).map(|annotations| annotations.push(annotation))
    }

    fn annotations_at(
        &mut self,
        mut path: &[PathStep],
        reading: PathReading<'_>,
    ) -> Result<&mut Vec<Annotation>, Unplaced> {
        if path
            .iter()
            .any(|step| !matches!((step.type_path_kind, step.type_argument_index), (0..=2, 0) | (3, _)))
        {
            return Err(Unplaced::InvalidStep);
        }
        let mut node = self;
        loop {
            (node, path) = match (node, path) {
                (Self::Unknown, _) => return Err(Unplaced::TypeNotRecorded),
                (Self::Void, _) => return Err(Unplaced::NoSuchTarget),
                (Self::Class(class), _) => {
                    let nested = path.iter().take_while(|&&step| step == PathStep::NESTED).count();
                    let index = class.segment_at(nested, reading.local_depth)?;
                    let segment = class.segments.get_mut(index).ok_or(Unplaced::NoSuchInnerClass)?;
                    let [step, rest @ ..] = &path[nested..] else { return Ok(&mut segment.annotations) };
                    if step.type_path_kind != 3 {
                        return Err(mismatch(*step));
                    } else if reading.erased && segment.arguments.is_empty() {
                        return Err(Unplaced::ErasedType);
                    }
                    (
                        segment
                            .arguments
                            .get_mut(usize::from(step.type_argument_index))
                            .ok_or(mismatch(*step))?,
                        rest,
                    )
                }
                (
                    Self::Primitive { annotations, .. }
                    | Self::Variable { annotations, .. }
                    | Self::Array { annotations, .. }
                    | Self::Wildcard { annotations, .. },
                    [],
                ) => return Ok(annotations),
                (Self::Array { component, .. }, [PathStep::ARRAY, rest @ ..]) => (&mut **component, rest),
                (
                    Self::Wildcard {
                        bound: WildcardBound::Extends(bound) | WildcardBound::Super(bound), ..
                    },
                    [PathStep::WILDCARD_BOUND, rest @ ..],
                ) => (&mut **bound, rest),
                (_, [step, ..]) => return Err(mismatch(*step)),
            };
        }
    }
}

fn mismatch(step: PathStep) -> Unplaced {
    match step {
        PathStep::ARRAY => Unplaced::NotAnArray,
        PathStep::NESTED => Unplaced::NoSuchInnerClass,
        PathStep::WILDCARD_BOUND => Unplaced::NoWildcardBound,
        _ => Unplaced::NoSuchTypeArgument,
    }
}

/// For a class that is no member. A local one has a simple name that is less than its binary name's last part.
fn is_anonymous(class: &ClassSegment) -> bool {
    class.name.rsplit('.').next() == Some(&*class.simple_name)
        && class.simple_name.ends_with(|last: char| last.is_ascii_digit())
}

impl ClassType {
    /// The segment that this many nested-type steps lead to.
    fn segment_at(&self, steps: usize, depth: LocalDepth<'_>) -> Result<usize, Unplaced> {
        if !self.is_local || steps == 0 {
            return Ok(steps);
        }
        let (low, high) = match (depth, &*self.segments) {
            // The source can have annotated nothing else.
            (_, [_]) => return Ok(0),
            (_, [outermost, members @ ..]) if is_anonymous(outermost) && steps.min(members.len()) == 1 => {
                return Ok(1);
            }
            (LocalDepth::Either(low, high), _) => (low, high),
            (LocalDepth::Of(name, depth), [local, ..]) if local.name == name => (depth, depth),
            _ => return Err(Unplaced::UncertainNesting),
        };
        let fitting = |depth: usize| steps.checked_sub(depth).filter(|&index| index < self.segments.len());
        match (fitting(low), fitting(high)) {
            (Some(one), Some(other)) if one != other => Err(Unplaced::UncertainNesting),
            (one, other) => one.or(other).ok_or(Unplaced::NoSuchInnerClass),
        }
    }
}

impl TypeAnnotation {
    pub(super) fn place_on(
        &self,
        target: Option<&mut Type>,
        reading: PathReading<'_>,
    ) -> Result<(), Unplaced> {
        let annotations = target.ok_or(Unplaced::NoSuchTarget)?.annotations_at(&self.path, reading)?;
        annotations.push(self.annotation.clone());
        Ok(())
    }

    /// For the targets of type parameters and of their bounds.
    pub(super) fn place_on_parameter(
        &self,
        parameters: &mut [TypeParameter],
        reading: PathReading<'_>,
    ) -> Result<(), Unplaced> {
        let (index, bound) = match self.target_info {
            TargetInfo::TypeParameter(index) => (index, None),
            TargetInfo::TypeParameterBound { type_parameter_index, bound_index } => {
                (type_parameter_index, Some(usize::from(bound_index)))
            }
            _ => return Err(Unplaced::WrongLocation),
        };
        let parameter = parameters.get_mut(usize::from(index)).ok_or(Unplaced::NoSuchTarget)?;
        match (bound, self.path.first()) {
            (Some(0), _) => self.place_on(parameter.class_bound.as_mut(), reading),
            (Some(bound), _) => self.place_on(parameter.interface_bounds.get_mut(bound - 1), reading),
            (None, Some(&step)) => Err(mismatch(step)),
            (None, None) => {
                parameter.annotations.push(self.annotation.clone());
                Ok(())
            }
        }
    }
}
