//! Notices symbols that a tool such as `objcopy` has renamed, weakened or made local. The bitcode still has the old ones.

use inkwell::context::Context;
use object::{Object, ObjectKind, ObjectSymbol, SymbolKind};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::library::Member;
use crate::frontend::{crash::Blame, llvm};

/// How the refusal of such a file goes on, after the name.
pub(super) const WAS_EDITED: &str = "was renamed, weakened or made local after it was compiled, which its bitcode does \
    not show; do that in the source or with -D, and not with objcopy";

/// What an object does with a global name. `ld -r` can only move it down this list. A part of the stored format.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Role {
    WeakReference,
    Reference,
    WeakDefinition,
    Definition,
}

/// The global names of a relocatable object; none for another kind of file.
pub(super) fn roles(file: &object::File<'_>) -> Vec<(String, Role)> {
    let role = |symbol: object::Symbol<'_, '_>| {
        let role = match (symbol.is_undefined(), symbol.is_weak() || symbol.is_common()) {
            (true, true) => Role::WeakReference,
            (true, false) => Role::Reference,
            (false, true) => Role::WeakDefinition,
            (false, false) => Role::Definition,
        };
        // No relocation needs this name, so `strip` may drop it.
        Some((symbol.name().ok().filter(|name| *name != "_GLOBAL_OFFSET_TABLE_")?.to_owned(), role))
    };
    let is_object = file.kind() == ObjectKind::Relocatable;
    file.symbols().filter(|symbol| is_object && !symbol.is_local()).filter_map(role).collect()
}

fn is_interface(member: &Member, name: &str) -> bool {
    let (context, _blame) = (Context::create(), Blame::new(&member.code.name));
    let module = llvm::parse_lazily(&context, &member.code.bytes);
    module.is_ok_and(|module| llvm::annotated(&module, "symrs.").iter().any(|symbol| symbol.name() == name))
}

/// A name that means something else in the file than in `members`, its bitcode.
pub(super) fn edited_name<'m>(file: &object::File<'_>, members: &'m [Member]) -> Option<&'m String> {
    let symbols = || file.symbols().chain(file.dynamic_symbols());
    // No linker would have joined two definitions. But native code need not have the `$input`s that files share.
    let mut seen = FxHashSet::default();
    let definitions = members.iter().flat_map(|member| member.exports.strong.iter().map(move |name| (member, name)));
    let mut repeated = definitions.filter(|(_, name)| !seen.insert(*name));
    if let Some((_, name)) = repeated.find(|(member, name)| !is_interface(member, name)) {
        return Some(name);
    }
    if file.kind() != ObjectKind::Relocatable || members.is_empty() || file.symbols().next().is_none() {
        return None;
    }
    let now: FxHashMap<_, _> = roles(file).into_iter().collect();
    let has_lost = |name: &String, role: Role| now.get(name).is_none_or(|now| *now < role);
    members.iter().find_map(|Member { exports, .. }| {
        if !exports.native_roles.is_empty() {
            return exports.native_roles.iter().find(|(name, role)| has_lost(name, *role)).map(|(name, _)| name);
        }
        // Without a record, only functions that the object still names can be judged: bitcode may have more.
        let is_function =
            |name: &str| symbols().any(|symbol| symbol.name() == Ok(name) && symbol.kind() == SymbolKind::Text);
        exports.strong.iter().find(|name| has_lost(name, Role::Definition) && is_function(name))
    })
}
