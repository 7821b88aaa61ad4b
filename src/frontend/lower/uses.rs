//! What unoptimised code does with the address of a local.

use std::cell::OnceCell;

use llvm_sys::LLVMOpcode::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::handles::Handle;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    /// It reads, or computes another address.
    Local,
    Write,
    /// Other code gets the address.
    Escape,
}

/// Before clang 15, a marker gets its pointer through a cast.
pub(super) fn is_lifetime_marker(user: Handle<'_>) -> bool {
    if user.is(LLVMBitCast) {
        return user.users().next().is_some() && user.users().all(is_lifetime_marker);
    }
    user.callee_name().starts_with("llvm.lifetime.")
}

/// The instructions that use a local, without its lifetime markers.
pub(super) fn users(memory: Handle<'_>) -> impl Iterator<Item = Handle<'_>> {
    memory.users().filter(|user| !is_lifetime_marker(*user))
}

/// The line and the column of an instruction, or zeros.
pub(super) fn position(instruction: Handle<'_>) -> (u32, u32) {
    instruction.debug_node().map_or((0, 0), |location| location.position())
}

/// For a local without a name, such as a compound literal, this tells where it is written.
pub(super) fn first_user(memory: Handle<'_>) -> Option<Handle<'_>> {
    users(memory).filter(|user| position(*user).0 > 0).min_by_key(|user| position(*user))
}

/// One user of an address, and all that use the addresses which are computed from it.
pub(super) fn reach<'m>(address: Handle<'m>, user: Handle<'m>) -> Vec<(Handle<'m>, Use)> {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(address, user)]);
    while let Some((address, user)) = pending.pop() {
        let operands = user.operands();
        let kind = match user.opcode() {
            Some(LLVMGetElementPtr | LLVMBitCast | LLVMPHI | LLVMSelect) => {
                if seen.insert(user) {
                    pending.extend(user.users().map(|next| (user, next)));
                }
                Use::Local
            }
            Some(LLVMLoad | LLVMICmp) => Use::Local,
            Some(LLVMStore) if operands[0] != address => Use::Write,
            _ if user.callee_name().starts_with("llvm.mem") => {
                [Use::Local, Use::Write][usize::from(operands[0] == address)]
            }
            _ if user.returns_through_pointer() && operands[0] == address => Use::Write,
            _ => Use::Escape,
        };
        found.push((user, kind));
    }
    found
}

/// On each way onwards from these instructions, the first one that is wanted.
pub(super) fn first_after<'m>(starts: &[Handle<'m>], is_wanted: impl Fn(Handle<'m>) -> bool) -> Vec<Handle<'m>> {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), starts.to_vec());
    while let Some(instruction) = pending.pop() {
        let entries = instruction.successors().into_iter().filter_map(|block| block.instructions().next());
        for next in entries.chain(instruction.next_instruction()).filter(|next| seen.insert(*next)) {
            if is_wanted(next) { found.push(next) } else { pending.push(next) }
        }
    }
    found
}

/// The order in which clang emitted the instructions of a function.
pub(super) struct Order<'m> {
    function: Handle<'m>,
    numbers: OnceCell<FxHashMap<Handle<'m>, usize>>,
}

impl<'m> Order<'m> {
    pub fn new(function: Handle<'m>) -> Self {
        Self { function, numbers: OnceCell::new() }
    }

    pub fn of(&self, instruction: Handle<'m>) -> usize {
        let number = || self.function.blocks().flat_map(Handle::instructions).zip(0..).collect();
        self.numbers.get_or_init(number)[&instruction]
    }
}
