//! The serialised forms that are not derived. `docs/json.md` describes them as JSON.

use std::collections::HashMap;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Annotation, JavaString, Type, TypeAnnotation, TypeParameter, Value};
use crate::format::{
    ClassFlags, FieldFlags, LocalvarRange, MethodFlags, ModuleFlags, PackageFlags, PathStep, RequiresFlags,
    TargetInfo, TargetType,
};
use crate::{Error, Mutf8};

/// The largest integer that survives a JSON reader whose numbers are doubles.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

macro_rules! serialize {
    ($($($type:ty),+: |$this:ident, $serializer:ident| $body:expr;)*) => {$($(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, $serializer: S) -> Result<S::Ok, S::Error> {
                let $this = self;
                $body
            }
        }
    )+)*};
}

macro_rules! object {
    ($serializer:ident, { $($key:literal: $value:expr),* }) => {{
        let mut map = $serializer.serialize_map(Some(<[&str]>::len(&[$($key),*])))?;
        $(map.serialize_entry($key, &$value)?;)*
        SerializeMap::end(map)
    }};
}

serialize! {
    ClassFlags, FieldFlags, MethodFlags, ModuleFlags, PackageFlags, RequiresFlags: |it, s| it.0.serialize(s);
    TypeParameter: |it, s| s.collect_str(it);
    Type: |it, s| match it.text_at_hand() {
        Some(text) => s.serialize_str(text),
        None => s.collect_str(it),
    };
    TargetType: |it, s| (*it as u8).serialize(s);
    PathStep: |it, s| [it.type_path_kind, it.type_argument_index].serialize(s);
    LocalvarRange: |it, s| object!(s, { "start_pc": it.start_pc, "length": it.length, "index": it.index });
    Error: |it, s| object!(s, { "offset": it.offset(), "structure": it.structure(), "message": it.to_string() });
    Annotation: |it, s| object!(s, { "name": it.name, "visible": it.visible, "values": Values(&it.values) });
    TypeAnnotation: |it, s| object!(s, {
        "name": it.annotation.name,
        "visible": it.annotation.visible,
        "values": Values(&it.annotation.values),
        "target_type": it.target_type,
        "target_info": it.target_info,
        "path": it.path,
        "unplaced": it.unplaced
    });
    JavaString: |it, s| it.as_mutf8().serialize(s);
    Mutf8<'_>: |it, s| match it.to_str().map_err(|_| it.to_utf16()) {
        Ok(text) => s.serialize_str(&text),
        Err(Ok(units)) => object!(s, { "lossy": it.to_str_lossy(), "utf16": units }),
        Err(Err(_)) => s.serialize_str(&it.to_str_lossy()),
    };
    TargetInfo<'_>: |it, s| match it {
        Self::TypeParameter(index) => object!(s, { "type_parameter_index": index }),
        Self::Supertype(index) => object!(s, { "supertype_index": index }),
        Self::TypeParameterBound { type_parameter_index, bound_index } => {
            object!(s, { "type_parameter_index": type_parameter_index, "bound_index": bound_index })
        }
        Self::Empty => SerializeMap::end(s.serialize_map(Some(0))?),
        Self::FormalParameter(index) => object!(s, { "formal_parameter_index": index }),
        Self::Throws(index) => object!(s, { "throws_type_index": index }),
        Self::Localvar(ranges) => object!(s, { "table": Vec::from_iter(ranges) }),
        Self::Catch(index) => object!(s, { "exception_table_index": index }),
        Self::Offset(offset) => object!(s, { "offset": offset }),
        Self::TypeArgument { offset, type_argument_index } => {
            object!(s, { "offset": offset, "type_argument_index": type_argument_index })
        }
    };
    Value: |it, s| match it {
        Self::Annotation(annotation) => annotation.serialize(s),
        Self::Array(values) => values.serialize(s),
        flat => flat_value(flat, s),
    };
}

fn flat_value<S: Serializer>(value: &Value, s: S) -> Result<S::Ok, S::Error> {
    match *value {
        Value::Boolean(value) => value.serialize(s),
        Value::Byte(value) => value.serialize(s),
        Value::Char(unit) => Mutf8::new(&Mutf8::encode_utf16([unit])).serialize(s),
        Value::Short(value) => value.serialize(s),
        Value::Int(value) => value.serialize(s),
        Value::Long(value) if value.unsigned_abs() <= MAX_SAFE_INTEGER => value.serialize(s),
        Value::Long(value) => s.collect_str(&value),
        Value::Float(value) if value.is_finite() => value.serialize(s),
        Value::Float(value) => flat_value(&Value::Double(value.into()), s),
        Value::Double(value) if value.is_finite() => value.serialize(s),
        Value::Double(value) if value.is_nan() => "NaN".serialize(s),
        Value::Double(value) => if value > 0.0 { "Infinity" } else { "-Infinity" }.serialize(s),
        Value::String(ref text) => text.serialize(s),
        Value::Enum(ref it) => object!(s, { "enum": it.enum_name, "constant": it.name }),
        Value::Class(ref class) => object!(s, { "class": class }),
        Value::Annotation(_) | Value::Array(_) => value.serialize(s),
    }
}

/// An object by element name. Of two elements with one name the last wins, as on the JVM, since
/// strict readers refuse a repeated key.
struct Values<'v>(&'v [(String, Value)]);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Most annotations have few elements, for which a hash table would cost more than all the rest.
        let is_repeated =
            |(index, (name, _)): (usize, &(String, _))| self.0[..index].iter().any(|it| it.0 == *name);
        if self.0.len() <= 8 && !self.0.iter().enumerate().any(is_repeated) {
            return serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)));
        }
        let last: HashMap<&String, usize> =
            self.0.iter().enumerate().map(|(index, (name, _))| (name, index)).collect();
        let mut map = serializer.serialize_map(Some(last.len()))?;
        for (index, (name, value)) in self.0.iter().enumerate() {
            if last[name] == index {
                map.serialize_entry(name, value)?;
            }
        }
        map.end()
    }
}
