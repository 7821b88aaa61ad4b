//! The outer frame of a bitcode file, read without LLVM: where it ends, and who wrote it.
//!
//! After the magic number come blocks, each with two words in front: its identity, then its
//! length in words.

/// The newest LLVM whose output we can read.
pub(super) const NEWEST_LLVM: u32 = 19;

const MAGIC: &[u8] = b"BC\xC0\xDE";
/// Apple's targets put a header with an offset and a size in front.
const WRAPPER_MAGIC: &[u8] = b"\xDE\xC0\x17\x0B";
const MODULE_BLOCK: u32 = 8;
const IDENTIFICATION_BLOCK: u32 = 13;

pub(super) fn is_bitcode(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) || bytes.starts_with(WRAPPER_MAGIC)
}

fn word(bytes: &[u8], offset: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

/// The identity of the block that starts at `offset`, if one does.
fn block_at(bytes: &[u8], offset: usize) -> Option<u32> {
    const ENTER_BLOCK: u32 = 1;
    word(bytes, offset).filter(|header| header & 3 == ENTER_BLOCK).map(|header| (header >> 2) & 0xFF)
}

/// Separates files that were joined end to end, as a linker joins sections. None if one is cut short.
pub(super) fn split(mut bytes: &[u8]) -> Option<Vec<&[u8]>> {
    if bytes.starts_with(WRAPPER_MAGIC) {
        bytes = bytes.get(word(bytes, 8)? as usize..)?.get(..word(bytes, 12)? as usize)?;
    }
    let mut files = Vec::new();
    while !bytes.is_empty() {
        bytes.starts_with(MAGIC).then_some(())?;
        let (mut end, mut has_module) = (MAGIC.len(), false);
        while let Some(block) = block_at(bytes, end) {
            has_module |= block == MODULE_BLOCK;
            end += 8 + 4 * word(bytes, end + 4)? as usize;
        }
        let (file, rest) = bytes.split_at_checked(end).filter(|_| has_module)?;
        files.push(file);
        bytes = &rest[rest.iter().take_while(|byte| **byte == 0).count()..];
    }
    Some(files)
}

/// The major version of the LLVM that wrote `file`, from the text that opens it, such as `LLVM19.1.7`.
pub(super) fn producer_version(file: &[u8]) -> Option<u32> {
    const CHAR6: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._";
    const FIRST_ABBREVIATION: u32 = 4;
    (block_at(file, 4)? == IDENTIFICATION_BLOCK).then_some(())?;
    let mut bits = Bits { bytes: file, position: 12 * 8 };
    // An abbreviation for an array of 6-bit characters comes first. Text that it cannot hold
    // follows as a plain record: a code, a length and the characters.
    bits.fixed(5 + 5 + 9 + 4 + 4)?;
    let abbreviated = bits.fixed(5)? == FIRST_ABBREVIATION;
    if !abbreviated {
        bits.variable()?;
    }
    let length = bits.variable()?;
    let mut character =
        || if abbreviated { Some(CHAR6[bits.fixed(6)? as usize]) } else { Some(bits.variable()? as u8) };
    let text: String = (0..length.min(8)).map(|_| character().map(char::from)).collect::<Option<_>>()?;
    text.strip_prefix("LLVM")?.split('.').next()?.parse().ok()
}

struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl Bits<'_> {
    fn fixed(&mut self, width: usize) -> Option<u32> {
        let start = self.position;
        self.position += width;
        let bit = |index: usize| Some(u32::from(self.bytes.get(index / 8)? >> (index % 8) & 1));
        (start..self.position).rev().try_fold(0, |value, index| Some(value << 1 | bit(index)?))
    }

    /// A number in chunks of five bits and a continuation bit.
    fn variable(&mut self) -> Option<u32> {
        let mut value = 0;
        for shift in (0..30).step_by(5) {
            let chunk = self.fixed(6)?;
            value |= (chunk & 31) << shift;
            if chunk < 32 {
                return Some(value);
            }
        }
        None
    }
}
