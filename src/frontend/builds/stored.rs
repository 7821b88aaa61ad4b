//! How `symrs cc` stores bitcode in an object.
//!
//! The section holds records end to end, so it stays valid when a linker joins sections. A record is the
//! magic number; the version, the header's length and the bitcode's length, each in 64 bits, little-endian;
//! the header, in JSON; and the bitcode. The end of that may be a second module, with the constants as written.

use serde::{Deserialize, Serialize};

use super::{exports::Exports, library::Member};
use crate::frontend::{constants::Constants, unit::Code};

pub(super) const SECTION: &str = ".symrs.bitcode";
const MAGIC: &[u8] = b"SYMRSOBJ";
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    source: String,
    ignores_openmp: bool,
    ignored_flags: Vec<String>,
    #[serde(default)]
    folded_overflows: Vec<(String, u32)>,
    #[serde(default)]
    is_c_read_as_civl: bool,
    #[serde(default)]
    constants_are_checked: bool,
    #[serde(default)]
    constants_loss: Option<String>,
    /// The length of the second module.
    #[serde(default)]
    constants_length: usize,
    /// Lets us choose among a library's members without reading their bitcode.
    exports: Exports,
}

pub(super) fn encode(Member { code, exports }: Member) -> Vec<u8> {
    let Code { name: source, ignores_openmp, ignored_flags, folded_overflows, bytes, constants, .. } = code;
    let bytes = [&bytes[..], &constants.bitcode].concat();
    let header = serde_json::to_vec(&Header {
        source,
        ignores_openmp,
        ignored_flags,
        folded_overflows,
        is_c_read_as_civl: code.is_c_read_as_civl,
        constants_are_checked: constants.are_checked,
        constants_loss: constants.loss,
        constants_length: constants.bitcode.len(),
        exports,
    });
    let header = header.expect("plain data always serialises");
    let numbers = [VERSION, header.len() as u64, bytes.len() as u64].map(u64::to_le_bytes);
    [MAGIC, numbers.as_flattened(), &header, &bytes].concat()
}

/// The members are named after their sources.
pub(super) fn decode(mut section: &[u8]) -> Result<Vec<Member>, String> {
    let damaged = || "the bitcode in it is damaged; build it again".to_owned();
    let mut members = Vec::new();
    while let Some(start) = section.iter().position(|byte| *byte != 0) {
        section = section[start..].strip_prefix(MAGIC).ok_or_else(damaged)?;
        match number(&mut section).ok_or_else(damaged)? {
            VERSION => members.push(record(&mut section).ok_or_else(damaged)?),
            version => {
                return Err(format!(
                    "another version of symrs built it (format {version}, not {VERSION}); build it again with this one"
                ));
            }
        }
    }
    Ok(members)
}

fn number(bytes: &mut &[u8]) -> Option<u64> {
    Some(u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?))
}

fn record(bytes: &mut &[u8]) -> Option<Member> {
    let (header_length, bitcode_length) = (number(bytes)? as usize, number(bytes)? as usize);
    let header: Header = serde_json::from_slice(bytes.split_off(..header_length)?).ok()?;
    let Header { source: name, ignores_openmp, ignored_flags, folded_overflows, exports, .. } = header;
    let (bytes, second) =
        bytes.split_off(..bitcode_length)?.split_at(bitcode_length.checked_sub(header.constants_length)?);
    let constants =
        Constants { are_checked: header.constants_are_checked, bitcode: second.into(), loss: header.constants_loss };
    Some(Member {
        code: Code {
            name,
            bytes: bytes.into(),
            constants,
            is_c_read_as_civl: header.is_c_read_as_civl,
            ignores_openmp,
            ignored_flags,
            folded_overflows,
            ..Code::default()
        },
        exports,
    })
}
