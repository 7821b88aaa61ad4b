//! One translation unit: read, checked, and marked with how it was compiled.

use std::path::PathBuf;

use inkwell::{
    attributes::{Attribute, AttributeLoc},
    context::Context,
    module::Module,
    values::{FunctionValue, InstructionOpcode},
};

use super::{UNOPTIMISED_ATTRIBUTE, bitcode, constants::Constants, llvm, lower};
use crate::{Error, Literals};

/// The code of one translation unit, before LLVM has seen it.
#[derive(Clone, Default)]
pub(crate) struct Code {
    /// What to call it in messages: a file, or `library(member)`.
    pub name: String,
    /// Bitcode or textual IR.
    pub bytes: Vec<u8>,
    pub constants: Constants,
    /// Whether OpenMP pragmas were left out of it.
    pub ignores_openmp: bool,
    /// Whether it is from a C file, but not what a C compiler makes of that.
    pub is_c_read_as_civl: bool,
    /// The files and lines at which clang folded a signed overflow away.
    pub folded_overflows: Vec<(String, u32)>,
    /// Flags of its build that clang does not know, and that were left out.
    pub ignored_flags: Vec<String>,
    /// The files that were read to compile it, and with a closing slash the folders that were searched.
    pub dependencies: Vec<PathBuf>,
}

impl Code {
    /// The modules in a bitcode file, or in a section where a linker has joined several.
    pub(super) fn from_bitcode(name: &str, bytes: &[u8]) -> Result<Vec<Self>, Error> {
        let code = |bytes: &[u8]| Self { name: name.into(), bytes: bytes.into(), ..Self::default() };
        let damaged = || code(&[]).blame("the bitcode is truncated or damaged; compile it again".into());
        Ok(bitcode::split(bytes).ok_or_else(damaged)?.into_iter().map(code).collect())
    }

    pub(super) fn blame(&self, problem: String) -> Error {
        Error::BadFile { path: self.name.clone().into(), problem }
    }

    /// Refuses bitcode that LLVM might misread.
    pub(super) fn check_producer(&self) -> Result<(), Error> {
        let newest = bitcode::NEWEST_LLVM;
        match bitcode::producer_version(&self.bytes) {
            Some(version) if version > newest => Err(self.blame(format!(
                "this bitcode is from LLVM {version}, newer than the LLVM {newest} that symrs reads; \
                 compile it with clang-{newest}, or give symrs the source"
            ))),
            _ => Ok(()),
        }
    }

    pub(super) fn unreadable(&self, message: &str) -> Error {
        let (newest, message) = (bitcode::NEWEST_LLVM, message.trim_end());
        self.blame(if bitcode::is_bitcode(&self.bytes) {
            format!("the bitcode is truncated or damaged; compile it again ({message})")
        } else {
            format!(
                "this is not IR that LLVM {newest} can read; if a newer clang wrote it, use clang-{newest}\n{message}"
            )
        })
    }
}

/// A valid module for a target that we support.
pub(super) struct Unit<'c> {
    pub module: Module<'c>,
    pub is_optimised: bool,
    pub lacks_debug_info: bool,
    /// Whether it has a constant that a compiler may have rounded, so that its value is a guess.
    pub has_rounded_constants: bool,
    /// Why constants of its source could not be kept.
    pub loss_of_constants: Option<String>,
}

impl<'c> Unit<'c> {
    pub fn read(context: &'c Context, code: &Code, literals: Literals) -> Result<Self, Error> {
        code.check_producer()?;
        let (constants, wants_written) = (&code.constants, literals == Literals::Simplest);
        let bytes = if wants_written && !constants.bitcode.is_empty() { &constants.bitcode } else { &code.bytes };
        let module = llvm::parse(context, bytes, &code.name).map_err(|message| code.unreadable(&message))?;
        // Faulty debug information costs only the source positions.
        module.verify().or_else(|fault| if module.strip_debug_info() { module.verify() } else { Err(fault) }).map_err(
            |fault| {
                let fault = fault.to_string_lossy();
                let excerpt = fault.lines().take(3).collect::<Vec<_>>().join("\n");
                code.blame(format!("the IR is not valid; compile it again from its source\n{excerpt}"))
            },
        )?;
        check_target(&module).map_err(|problem| code.blame(problem))?;
        llvm::relax_module_flags(&module);
        let is_optimised = mark_unoptimised(&module);
        let has_code = definitions(&module).next().is_some();
        let lacks_debug_info = has_code && definitions(&module).all(|function| function.get_subprogram().is_none());
        let loss_of_constants = constants.loss.clone().filter(|_| wants_written);
        let may_be_rounded = wants_written && constants.loss.is_none() && (is_optimised || !constants.are_checked);
        let has_rounded_constants = may_be_rounded && lower::has_rounded_constant(&module);
        Ok(Self { module, is_optimised, lacks_debug_info, has_rounded_constants, loss_of_constants })
    }
}

pub(super) fn triple(module: &Module<'_>) -> String {
    module.get_triple().as_str().to_string_lossy().into_owned()
}

/// The engine and the runtime take pointers and `long` to be 64 bits, least significant byte first.
fn check_target(module: &Module<'_>) -> Result<(), String> {
    let layout = module.get_data_layout().as_str().to_string_lossy().into_owned();
    let is_unfit = |part: &str| match part.strip_prefix("p:").or(part.strip_prefix("p0:")) {
        Some(pointer) => !pointer.starts_with("64:"),
        None => part == "E",
    };
    let triple = triple(module);
    if layout.split('-').any(is_unfit) || triple.contains("windows") {
        return Err(format!(
            "it was compiled for {triple}, but symrs needs a little-endian target with 64-bit pointers and longs; \
             compile it for x86_64-linux-gnu, without -m32"
        ));
    }
    Ok(())
}

fn definitions<'c>(module: &Module<'c>) -> impl Iterator<Item = FunctionValue<'c>> {
    module.get_functions().filter(|function| function.get_first_basic_block().is_some())
}

fn has_attribute(function: FunctionValue<'_>, name: &str) -> bool {
    function.get_enum_attribute(AttributeLoc::Function, Attribute::get_named_enum_kind_id(name)).is_some()
}

pub(super) fn add_attribute(function: FunctionValue<'_>, name: &str) {
    function.add_attribute(AttributeLoc::Function, function.get_type().get_context().create_string_attribute(name, ""));
}

/// Marks the functions that the optimiser has not touched, and says whether there are others.
fn mark_unoptimised(module: &Module<'_>) -> bool {
    let whole_module = looks_unoptimised(module);
    let mut is_optimised = false;
    for function in definitions(module) {
        if whole_module || has_attribute(function, "optnone") {
            add_attribute(function, UNOPTIMISED_ATTRIBUTE);
        } else {
            is_optimised = true;
        }
    }
    is_optimised
}

/// Recognises `-O0` even without `optnone`. The code is better evidence than the debug information,
/// which still says "not optimised" after a trip through `opt`.
fn looks_unoptimised(module: &Module<'_>) -> bool {
    let is_as_emitted = |function: FunctionValue<'_>| {
        let first = function.get_first_basic_block().and_then(|entry| entry.get_first_instruction());
        let spills_parameters = function.get_param_iter().all(|parameter| parameter.is_pointer_value())
            || first.is_some_and(|instruction| instruction.get_opcode() == InstructionOpcode::Alloca);
        spills_parameters && (has_attribute(function, "noinline") || has_attribute(function, "alwaysinline"))
    };
    definitions(module).all(is_as_emitted) && !llvm::symbols(module).any(llvm::Symbol::has_local_unnamed_address)
}
