//! A whole program: its functions, its globals, and where everything came from.

use std::sync::Arc;

use super::{Instruction, Label, Register, Shape, Type};
use crate::{term::Rational, vocabulary::Location};

pub(crate) type FunctionId = u32;
pub(crate) type GlobalId = u32;
/// An index into the program's sites.
pub(crate) type SiteId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    /// The bits of an integer, of a floating-point number, or of a pointer to nothing.
    Bits(u128, Type),
    /// An index into the program's reals.
    Real(u32),
    /// A global and an offset.
    Pointer(GlobalId, i64),
    Undefined,
}

/// The types of the scalars that go into a call and come out of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    pub parameters: Vec<Type>,
    pub results: Vec<Type>,
}

impl Signature {
    /// Whether a call that was compiled as `call` can reach a function of this signature.
    /// Arguments that the function ignores and a result that the caller ignores do no harm.
    pub fn accepts(&self, call: &Signature) -> bool {
        call.parameters.starts_with(&self.parameters) && (call.results.is_empty() || call.results == self.results)
    }
}

/// A C variable that lives in a register.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// Empty without debug information.
    pub name: Arc<str>,
    pub ty: Type,
    pub is_signed: bool,
    /// It belongs to a function that was inlined here.
    pub is_inlined: bool,
}

/// The code between a branch and the place where its arms meet, when that changes only registers.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub join: Label,
    /// What the arms write that is used afterwards.
    pub outputs: Vec<(Register, Type)>,
}

#[derive(Debug, Default)]
pub(crate) struct Function {
    pub name: String,
    /// The parameters are the first registers.
    pub signature: Signature,
    pub is_optimised: bool,
    pub code: Vec<Instruction>,
    /// One for each instruction.
    pub sites: Vec<SiteId>,
    /// The constants follow these in the frame.
    pub mutable_registers: u32,
    pub constants: Vec<Constant>,
    /// In the order of their registers.
    pub variables: Vec<(Register, Variable)>,
    pub regions: Vec<Region>,
}

impl Function {
    pub fn variable(&self, register: Register) -> Option<&Variable> {
        let index = self.variables.binary_search_by_key(&register, |(register, _)| *register).ok()?;
        Some(&self.variables[index].1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GlobalKind {
    Variable,
    Constant,
    /// Open if nothing gives it a value.
    Input {
        is_open: bool,
    },
    Output,
    Function(FunctionId),
    /// Declared, but defined in no file.
    Undefined,
}

/// Anything with an address that lasts for the whole run. Bytes without an initializer are zero.
#[derive(Debug)]
pub(crate) struct Global {
    /// Empty for a literal.
    pub name: String,
    pub kind: GlobalKind,
    pub size: u64,
    pub alignment: u64,
    /// Offsets, with what is stored there.
    pub initializer: Vec<(u64, Type, Constant)>,
    pub shape: Arc<Shape>,
    pub site: SiteId,
    /// Which of the program's phases it belongs to.
    pub phase: usize,
}

/// A variable in the stack's memory.
#[derive(Debug)]
pub(crate) struct Local {
    pub name: Arc<str>,
    pub element_size: u64,
    pub alignment: u64,
    /// An array of variable length has zero for each extent that is not constant.
    pub shape: Arc<Shape>,
    /// Its type is made of vectors, whose unused lanes may hold the result of a failed operation.
    pub holds_vectors: bool,
}

/// A position in the source, and the call that it was inlined into, if any.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub file: Arc<str>,
    pub directory: Arc<str>,
    pub line: u32,
    pub column: u32,
    /// Empty in code that is not the user's, which reports leave out.
    pub function: Arc<str>,
    pub inlined_at: Option<SiteId>,
}

impl Site {
    pub fn location(&self) -> Location {
        Location {
            file: self.file.to_string(),
            directory: self.directory.to_string(),
            line: self.line,
            column: self.column,
            function: self.function.to_string(),
        }
    }
}

/// A place of which a run notes whether it was reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CoverPoint {
    pub site: SiteId,
    pub landmark: Landmark,
}

/// What it means that a cover point was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Landmark {
    Line,
    Assertion,
    /// An `assert` under `NDEBUG`. It has no code, and is never reached.
    CompiledOut,
    /// The program can exit here with a status other than 0.
    FailingExit,
    /// `$equals` can compare just the first element of two longer blocks here.
    PartialEquals,
}

/// One C program. A comparison runs two, one after the other.
#[derive(Debug)]
pub(crate) struct Phase {
    /// Runs the constructors, the entry function, and what comes after it.
    pub start: FunctionId,
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub functions: Vec<Function>,
    pub globals: Vec<Global>,
    pub locals: Vec<Local>,
    /// The first one is nowhere.
    pub sites: indexmap::IndexSet<Site, rustc_hash::FxBuildHasher>,
    pub cover_points: Vec<CoverPoint>,
    pub messages: Vec<String>,
    /// The constants of the source that no bits are read as.
    pub reals: indexmap::IndexSet<Rational>,
    pub phases: Vec<Phase>,
    /// The lines of the source files, by `file`, if steps are to be shown.
    pub source_lines: rustc_hash::FxHashMap<Arc<str>, Vec<String>>,
}

impl Program {
    pub fn site(&self, site: SiteId) -> &Site {
        &self.sites[site as usize]
    }

    /// The innermost place in the user's code that a site stands for.
    pub fn location(&self, site: SiteId) -> Location {
        self.user_sites(site).next().map(Site::location).unwrap_or_default()
    }

    pub fn add_site(&mut self, site: Site) -> SiteId {
        self.sites.insert_full(site).0 as SiteId
    }

    /// The site and those that it was inlined into, innermost first, without code that is not the user's.
    pub fn user_sites(&self, site: SiteId) -> impl Iterator<Item = &Site> {
        let chain = std::iter::successors(Some(self.site(site)), |site| site.inlined_at.map(|outer| self.site(outer)));
        chain.filter(|site| !site.function.is_empty())
    }
}
