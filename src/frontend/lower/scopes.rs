//! Where a local without lifetime markers leaves its block, by the scopes in the debug information.
//! clang marks no compound literal, no variable that a jump bypasses, and at plain `-O0` nothing at all.

use std::iter::successors;

use llvm_sys::LLVMOpcode::{LLVMAlloca, LLVMLoad, LLVMStore};
use rustc_hash::FxHashSet;

use super::{
    handles::Handle,
    metadata::Metadata,
    uses::{Use, first_after, first_user, reach},
};
use crate::ir::Life;

/// The blocks around a location, innermost first. Inlined code lies where it was called.
fn blocks_around(location: Metadata<'_>) -> impl Iterator<Item = Metadata<'_>> {
    let outermost = successors(Some(location), |location| location.child(1)).take(1000).last();
    let scopes = successors(outermost.and_then(|location| location.child(0)), |scope| scope.child(1));
    scopes.take(1000).take_while(|scope| !scope.is_subprogram()).filter(|scope| scope.is_lexical_block())
}

fn is_outside<'m>(instruction: Handle<'m>, block: Metadata<'m>) -> bool {
    let location = instruction.debug_node().filter(|location| location.position().0 > 0);
    location.is_some_and(|location| blocks_around(location).all(|around| around != block))
}

/// Branches, and the calls and flags by which clang cleans a variable up, get the position of an outer block
/// while an inner one still runs.
fn is_placed_reliably<'m>(instruction: Handle<'m>, is_inner_variable: impl Fn(Handle<'m>) -> bool) -> bool {
    let is_plain_store = instruction.is(LLVMStore)
        && !matches!(instruction.operands()[..], [value, place] if value.is_constant() && place.is(LLVMAlloca));
    let is_plain_call = instruction.is_call()
        && !instruction.callee_name().starts_with("llvm.")
        && !matches!(instruction.arguments()[..], [only] if is_inner_variable(only.resolved()));
    let is_inlined = instruction.debug_node().is_some_and(|location| location.child(1).is_some());
    !is_inlined && (instruction.is(LLVMLoad) || is_plain_store || is_plain_call)
}

/// The instructions before which the local dies or lives again. One whose address goes nowhere needs none.
pub(super) fn block_edges<'m>(
    memory: Handle<'m>,
    declaration_of: impl Fn(Handle<'m>) -> Option<Handle<'m>>,
) -> Vec<(Handle<'m>, Life)> {
    let declaration = declaration_of(memory);
    let users: Vec<_> = memory.users().collect();
    let escapes = |user: &Handle<'m>| reach(memory, *user).iter().any(|(_, kind)| *kind == Use::Escape);
    let Some(location) = declaration.or_else(|| first_user(memory)).and_then(Handle::debug_node) else {
        return Vec::new();
    };
    let Some(block) = blocks_around(location).next().filter(|_| location.child(1).is_none()) else { return Vec::new() };
    // clang shares some of its own temporaries between blocks.
    if users.iter().any(|user| is_outside(*user, block)) {
        return Vec::new();
    }
    let escaping: Vec<_> = users.iter().copied().filter(escapes).collect();
    let is_inner_variable = |value| declaration_of(value).is_some_and(|call| !is_outside(call, block));
    let ends = first_after(&escaping, |next| is_outside(next, block) && is_placed_reliably(next, is_inner_variable));
    let users: FxHashSet<_> = users.into_iter().chain(declaration).collect();
    let returns = first_after(&ends, |next| users.contains(&next));
    ends.into_iter().map(|end| (end, Life::End)).chain(returns.into_iter().map(|user| (user, Life::Resume))).collect()
}
