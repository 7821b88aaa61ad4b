//! Names for the elements of CIVL-C's array values, which lie in managed memory behind a descriptor.

use crate::{
    exec::Machine,
    ir::ScalarKind,
    memory::{Key, Origin, Value},
};

/// How the path of a descriptor's pointer ends. Its extents are the next member.
const DATA_MEMBER: &str = ".__symrs_data";
const EXTENT_MEMBER: &str = ".__symrs_extent[";
/// Larger variables are not searched.
const MOST_FIELDS: u64 = 1 << 10;

impl Machine<'_> {
    /// The name of the variable or member whose value this object is, and its extents.
    pub(in crate::exec) fn array_value(&self, key: Key) -> Option<(String, Vec<u64>)> {
        self.memory.object(key).filter(|object| object.origin == Origin::Managed)?;
        self.memory.living_objects().find_map(|holder| {
            let shape = self.object_shape(holder.key).filter(|shape| shape.field_count() <= MOST_FIELDS)?;
            let word = |bit_offset: u64| {
                self.memory.load_quickly(Value::pointer(holder.key, 0).displaced(bit_offset / 8)?, 64)
            };
            let pointers = shape.fields().into_iter().filter(|field| field.kind == ScalarKind::Pointer);
            pointers.filter(|field| word(field.bit_offset).and_then(Value::key) == Some(key)).find_map(|field| {
                let variable = self.place_name(holder.key, 0, u64::MAX)?;
                let path = shape.path_of(field.bit_offset);
                let path = path.strip_suffix(DATA_MEMBER)?;
                let offsets = (field.bit_offset + 64..8 * shape.size()).step_by(64);
                let offsets = offsets.take_while(|offset| shape.path_of(*offset).contains(EXTENT_MEMBER));
                let extents: Vec<u64> = offsets.map(|offset| word(offset)?.as_integer()).collect::<Option<_>>()?;
                Some((format!("{variable}{path}"), extents))
            })
        })
    }

    /// As [`Self::place_name`], down to an element.
    pub(in crate::exec) fn array_value_place_name(&self, key: Key, offset: u64, size: u64) -> Option<String> {
        let (mut name, extents) = self.array_value(key)?;
        let (mut part, mut offset) = (self.memory.object(key)?.size, offset);
        for extent in extents.into_iter().take_while(|_| size != u64::MAX) {
            part = part.checked_div(extent)?;
            name += &format!("[{}]", offset.checked_div(part)?);
            offset %= part;
        }
        Some(if offset == 0 { name } else { format!("{name} + {offset} bytes") })
    }
}
