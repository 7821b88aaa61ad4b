//! Where a `const` local becomes read-only. Only debug information says that it is `const`, and nothing
//! marks the end of its initializer, so that is told from the order and the positions of its uses.

use llvm_sys::LLVMOpcode::{LLVMLoad, LLVMStore};

use super::{
    handles::Handle,
    uses::{Order, Use, first_after, position, reach},
};

/// The uses of a `const` local that come after its initializer, and that could lead to a write.
pub(super) fn uses_to_guard<'m>(memory: Handle<'m>, declaration: Handle<'m>, order: &Order<'m>) -> Vec<Handle<'m>> {
    let may_write = |user: &Handle<'m>| !user.is(LLVMLoad);
    let mut users: Vec<_> = super::uses::users(memory).filter(may_write).collect();
    if matches!(users[..], [only] if only.is(LLVMStore) && only.operands()[1] == memory) {
        return Vec::new();
    }
    users.sort_by_key(|user| order.of(*user));
    let reaches: Vec<_> = users.iter().map(|user| reach(memory, *user)).collect();
    let writes = |index: &usize| reaches[*index].iter().any(|(_, kind)| *kind == Use::Write);

    // Clearing may come before the initializer proper. Of that, the last part has the position of the variable
    // or of the outermost brace, and every later statement comes after both.
    let is_clearing =
        |(step, _): &(Handle<'m>, Use)| step.callee_name().starts_with("llvm.memset") || step.is_annotated();
    let writers = (0..users.len()).filter(writes);
    let start = writers.clone().map(|index| (reaches[index].iter().any(is_clearing), position(users[index]))).min();
    let is_initial = |index: &usize| start.is_some_and(|(_, start)| position(users[*index]) <= start);
    let mut count = writers.rev().find(is_initial).map_or(0, |last| last + 1);
    // Each arm of a conditional initializer writes on its own, and no arm leads to another.
    if let Some(last) = users[..count].last()
        && last.block() != declaration.block()
        && position(*last) != position(declaration)
    {
        let follows = |user| first_after(&[*last], |next| next == declaration || next == user).contains(&user);
        count =
            (count..users.len()).rfind(|index| writes(index) && !follows(users[*index])).map_or(count, |arm| arm + 1);
    }
    // An initializer may take the variable's address before it is done.
    let end = reaches[..count].iter().flatten().map(|(step, _)| order.of(*step)).max();
    let is_guarded = |index: &usize| {
        Some(order.of(users[*index])) > end && reaches[*index].iter().any(|(_, kind)| *kind != Use::Local)
    };
    (count..users.len()).filter(is_guarded).map(|index| users[index]).collect()
}
