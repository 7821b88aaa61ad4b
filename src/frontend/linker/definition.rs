//! Which of two definitions of a name is used.

use llvm_sys::LLVMLinkage;

use super::Linker;
use crate::{
    Error,
    frontend::llvm::{self, Symbol},
};

/// Where a unit is from, which decides what happens when its definitions meet others.
/// The number is the file's position on the command line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::frontend) enum Origin {
    /// An object, or a member of an archive.
    Object(usize),
    /// A shared library or an executable. It yields to what others define.
    LinkedFile(usize),
    /// A compile database. Only a `main` there yields.
    Database,
}

impl Origin {
    pub(super) fn position(self) -> usize {
        match self {
            Self::Object(position) | Self::LinkedFile(position) => position,
            Self::Database => usize::MAX,
        }
    }
}

/// Of two definitions the stronger is used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::frontend) enum Strength {
    Weak,
    /// A variable without an initializer, under `-fcommon`.
    Common,
    Strong,
}

impl Strength {
    pub fn of(symbol: Symbol<'_>) -> Self {
        match symbol.linkage() {
            LLVMLinkage::LLVMExternalLinkage => Self::Strong,
            LLVMLinkage::LLVMCommonLinkage => Self::Common,
            _ => Self::Weak,
        }
    }
}

/// How a native linker has already bound a name in a unit of a shared library or an executable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::frontend) enum Binding {
    Open,
    /// To the file's own definition, whatever else defines the name.
    Fixed,
    /// To native code that no other file sees.
    Native,
}

pub(super) struct Definition {
    pub file: String,
    pub origin: Origin,
    pub strength: Strength,
    pub is_fixed: bool,
    pub is_native: bool,
    /// For an `$input` or an `$output`: its type and its initial value.
    pub interface: Option<(String, String)>,
}

impl Definition {
    /// Whether this, in a shared library, is used in place of an object's: a value for a variable that has none.
    fn outlasts(&self, other: &Self) -> bool {
        self.strength == Strength::Strong && other.strength == Strength::Common
    }
}

impl Linker<'_> {
    /// Settles which definition is used, and leaves the other in a state in which LLVM's linker agrees.
    pub(super) fn define(&mut self, name: String, symbol: Option<Symbol<'_>>, new: Definition) -> Result<(), Error> {
        let Some(old) = self.definitions.get(&name) else {
            self.definitions.insert(name, new);
            return Ok(());
        };
        let both_strong = old.strength == Strength::Strong && new.strength == Strength::Strong;
        let clash = |cure: &str| {
            Err(Error::Link(format!("`{name}` is defined twice, in {} and in {}; {cure}", old.file, new.file)))
        };
        let is_apart = old.origin != new.origin;
        let replaces = match (&old.interface, &new.interface) {
            (None, None) if is_apart && (old.is_fixed || new.is_fixed) => {
                return clash("a library uses its own whatever else defines the name, so rename one or leave one out");
            }
            (None, None) => match (old.origin, new.origin) {
                (Origin::LinkedFile(first), Origin::LinkedFile(second)) if is_apart => second < first,
                (Origin::LinkedFile(_), _) if is_apart => new.origin != Origin::Database && !old.outlasts(&new),
                (_, Origin::LinkedFile(_)) if is_apart => new.outlasts(old),
                // An object lists what its assembly defines, too.
                _ if old.is_native && new.is_native && !is_apart => new.strength > old.strength,
                (_, Origin::Database) if name == "main" => false,
                _ if both_strong => return clash("leave one file out, or make one definition `static`"),
                _ if old.strength == Strength::Common && new.strength == Strength::Common => {
                    // They are one variable, of the larger size.
                    if old.is_native {
                        self.definitions.insert(name, new);
                    }
                    return Ok(());
                }
                _ if old.strength == new.strength => new.origin.position() < old.origin.position(),
                _ => new.strength > old.strength,
            },
            // A header that two files include declares one input.
            (Some((old_type, old_value)), Some((new_type, new_value))) => {
                if old_type != new_type || (both_strong && old_value != new_value) {
                    return clash("an $input or $output that files share needs one type and one initial value");
                }
                symbol.iter().filter(|_| both_strong).for_each(|own| own.set_linkage(LLVMLinkage::LLVMWeakAnyLinkage));
                if new.strength > old.strength {
                    self.definitions.insert(name, new);
                }
                return Ok(());
            }
            // LLVM would let the plain definition win, which would fix the input's value unnoticed.
            _ => return clash("only one is an $input or $output, so declare the other `extern`, or rename it"),
        };
        if !replaces {
            symbol.inspect(|symbol| symbol.set_linkage(LLVMLinkage::LLVMLinkOnceAnyLinkage));
            return Ok(());
        }
        let mut symbols = self.program.iter().flat_map(llvm::symbols);
        if let Some(loser) = symbols.find(|other| other.is_external() && other.name() == name) {
            // LLVM links this kind only where nothing else defines the name, and drops it for any other.
            if !loser.is_undefined() {
                loser.set_linkage(LLVMLinkage::LLVMAvailableExternallyLinkage);
            }
        }
        self.definitions.insert(name, new);
        Ok(())
    }
}
