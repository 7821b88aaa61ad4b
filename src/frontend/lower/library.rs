//! The functions that are built in: `symrs/intrinsics.h`, and the part of libc that C cannot express.

use super::{Lowered, abstract_calls::abstract_name, emit::Emitter, handles::Handle};
use crate::{
    ir::{Builtin, Call, Instruction, Mode, Register, Signature, Type, UnaryOp},
    term::IntegerOp,
};

/// Linux's number for a lack of memory.
const ENOMEM: u128 = 12;

/// How a call of a function is lowered.
#[derive(Clone, Copy)]
enum Model {
    Plain(Builtin),
    Unary(UnaryOp),
    Select,
    /// It can fail. With a number, that is the alignment.
    Allocation(Builtin, Option<u64>),
    /// Its last argument is a `va_list`.
    WithList(Builtin),
    Printf,
    AssertFail,
    /// With or without the handlers and destructors.
    Exit(bool),
}

/// The model and the signature of a function: a letter for each parameter, `>`, and one for the result.
fn model(name: &str) -> Option<(Model, &'static str)> {
    use Model::{Allocation, Plain, Unary, WithList};
    Some(match name.strip_prefix("__symrs_").map_or((false, name), |rest| (true, rest)) {
        (true, "holds") => (Plain(Builtin::Holds), "i>i"),
        (true, "violation") => (Plain(Builtin::Violation), "pp>"),
        (true, "fail") => (Plain(Builtin::Fail), "pp>"),
        (true, "unsupported") => (Plain(Builtin::Unsupported), "p>"),
        (true, "exit") => (Plain(Builtin::Exit), "i>"),
        (true, "prune") => (Plain(Builtin::Prune), ">"),
        (true, "checks") => (Plain(Builtin::Checks), "p>i"),
        (true, "assume") => (Plain(Builtin::Assume), "i>"),
        (true, "fact") => (Plain(Builtin::Fact), "i>"),
        (true, "assume_push") => (Plain(Builtin::AssumePush), "i>"),
        (true, "assume_pop") => (Plain(Builtin::AssumePop), ">"),
        (true, "choose") => (Plain(Builtin::Choose), "i>i"),
        (true, "choose_for_entry") => (Plain(Builtin::Choose), "iii>i"),
        (true, "split") => (Plain(Builtin::Split), "l>l"),
        (true, "is_concrete") => (Plain(Builtin::IsConcrete), "l>i"),
        (true, "is_concrete_real") => (Plain(Builtin::IsConcrete), "d>i"),
        (true, "upper_bound") => (Plain(Builtin::UpperBound), "l>l"),
        (true, "havoc") => (Plain(Builtin::Havoc), "plpp>"),
        (true, "equals") => (Plain(Builtin::Equals), "plplp>i"),
        (true, "input_array") => (Plain(Builtin::InputArray), "ppip>p"),
        (true, "output_array") => (Plain(Builtin::OutputArray), "ppip>p"),
        (true, "global_array") => (Plain(Builtin::GlobalArray), "ppip>p"),
        (true, "allocate_aligned") => (Allocation(Builtin::Malloc, None), "ll>p"),
        (true, "allocate_managed") => (Plain(Builtin::AllocateManaged), "l>p"),
        (true, "release_managed") => (Plain(Builtin::ReleaseManaged), "p>"),
        (true, "is_live") => (Plain(Builtin::IsLive), "p>i"),
        (true, "is_initialized") => (Plain(Builtin::IsInitialized), "pl>i"),
        (true, "bytes_left") => (Plain(Builtin::BytesLeft), "p>l"),
        (true, "vprint") => (WithList(Builtin::Print), "pp>i"),
        (true, "vformat") => (WithList(Builtin::Format), "plpp>i"),
        (true, "floor") => (Unary(UnaryOp::Floor), "d>d"),
        (true, "select") => (Model::Select, "idd>d"),
        (true, "approximate") => (Plain(Builtin::Approximate), "pdd>d"),
        (true, "poison") => (Plain(Builtin::Poison), "p>d"),
        (true, "is_defined") => (Plain(Builtin::IsDefined), "d>i"),
        (true, "is_whole") => (Plain(Builtin::IsWhole), "d>i"),
        (true, "is_approximate") => (Plain(Builtin::IsApproximate), "d>i"),
        (true, "symbolic_real_size") => (Plain(Builtin::SymbolicRealSize), "pl>l"),
        (true, "are_alike") => (Plain(Builtin::AreAlike), "ppl>i"),
        (true, "bind_integer") => (Plain(Builtin::BindInteger), "ii>l"),
        (true, "bind_real") => (Plain(Builtin::BindReal), ">d"),
        (true, "forall") => (Plain(Builtin::Forall), "i>i"),
        (_, "sqrt") => (Unary(UnaryOp::Sqrt), "d>d"),
        (_, "fabs") => (Unary(UnaryOp::Abs), "d>d"),
        (false, "sqrtf") => (Unary(UnaryOp::Sqrt), "f>f"),
        (false, "sqrtl") => (Unary(UnaryOp::Sqrt), "x>x"),
        (false, "fabsf") => (Unary(UnaryOp::Abs), "f>f"),
        (false, "fabsl") => (Unary(UnaryOp::Abs), "x>x"),
        (false, "malloc") => (Allocation(Builtin::Malloc, Some(1)), "l>p"),
        (false, "calloc") => (Allocation(Builtin::Calloc, None), "ll>p"),
        (false, "realloc") => (Allocation(Builtin::Realloc, None), "pl>p"),
        (false, "free") => (Plain(Builtin::Free), "p>"),
        (false, "memcpy") => (Plain(Builtin::Copy { may_overlap: false }), "ppl>p"),
        (false, "memmove") => (Plain(Builtin::Copy { may_overlap: true }), "ppl>p"),
        (false, "memset") => (Plain(Builtin::Fill), "pil>p"),
        (false, "printf") => (Model::Printf, "p>i"),
        (false, "abort") => (Plain(Builtin::Abort), ">"),
        (false, "__assert_fail") => (Model::AssertFail, "p>"),
        (false, "atexit") => (Plain(Builtin::AtExit), "p>i"),
        (false, "exit") => (Model::Exit(true), "i>"),
        (false, "_exit" | "_Exit" | "quick_exit") => (Model::Exit(false), "i>"),
        _ => return None,
    })
}

fn signature(letters: &str) -> Signature {
    let ty = |letter| match letter {
        'i' => Type::INT,
        'l' => Type::LONG,
        'f' => Type::Real(32),
        'd' => Type::Real(64),
        'x' => Type::Real(80),
        _ => Type::Pointer,
    };
    let (parameters, results) = letters.split_once('>').unwrap_or_default();
    Signature { parameters: parameters.chars().map(ty).collect(), results: results.chars().map(ty).collect() }
}

impl<'m> Emitter<'_, '_, 'm> {
    /// Calls a function that no file defines.
    pub fn call_library(&mut self, function: Handle<'m>, mut call: Box<Call>) -> Lowered<Vec<Register>> {
        let (name, results) = (function.name(), call.results.clone());
        if let Some(name) = abstract_name(function) {
            return self.call_abstract(name, call);
        }
        let Some((model, letters)) = model(&name) else {
            let name = self.lowering.add_message(name);
            self.emit(Instruction::Builtin { builtin: Builtin::Undefined(name), call });
            return Ok(results);
        };
        let signature = signature(letters);
        if !signature.accepts(&call.signature) {
            return Err(format!("`{name}` is called with other types than the C library's; include its header"));
        }
        // A call is never speculated.
        self.mode = Mode::empty();
        call.arguments.truncate(signature.parameters.len());
        let mut arguments = call.arguments.clone();
        Ok(match model {
            Model::Plain(builtin) => {
                let mut own = self.call_details(&arguments, &signature.results);
                own.variadic = call.variadic;
                let results = own.results.clone();
                self.emit(Instruction::Builtin { builtin, call: own });
                results
            }
            Model::Unary(op) => vec![self.unary(op, arguments[0], signature.results[0])],
            Model::Select => {
                let zero = self.bits(0, Type::INT);
                let condition = self.compare(crate::ir::Predicate::NOT_EQUAL, arguments[0], zero);
                vec![self.select(condition, arguments[1], arguments[2])]
            }
            Model::Allocation(builtin, alignment) => {
                arguments.extend(alignment.map(|alignment| self.long(alignment)));
                vec![self.allocate_on_heap(builtin, &arguments)?]
            }
            Model::WithList(builtin) => {
                // glibc rounds the digits that it writes in the current direction.
                if builtin == Builtin::Format {
                    self.require_rounding_to_nearest();
                }
                self.builtin(builtin, &arguments, &[Type::INT])
            }
            Model::Printf => {
                arguments.push(call.variadic.unwrap_or_else(|| self.bits(0, Type::Pointer)));
                self.builtin(Builtin::Print, &arguments, &[Type::INT])
            }
            Model::AssertFail => self.builtin(Builtin::Fail, &arguments, &[]),
            Model::Exit(runs_handlers) => {
                self.note_exit_status(arguments[0]);
                let check_leaks = self.bits(1, Type::INT);
                if runs_handlers {
                    self.call(self.lowering.finish, &[], &[])
                } else {
                    self.builtin(Builtin::Exit, &[check_leaks], &[])
                }
            }
        })
    }

    fn allocate_on_heap(&mut self, builtin: Builtin, arguments: &[Register]) -> Lowered<Register> {
        let allocate = |out: &mut Self| out.builtin(builtin, arguments, &[Type::Pointer])[0];
        if !self.lowering.options.malloc_may_fail {
            return Ok(allocate(self));
        }
        let mut fails = self.builtin(Builtin::AllocationFails, &[], &[Type::BOOL])[0];
        if builtin == Builtin::Realloc {
            // Shrinking a block to nothing only frees it, which cannot fail.
            let (is_new, is_empty) = (self.equals(arguments[0], 0), self.equals(arguments[1], 0));
            let has_size = self.not(is_empty);
            let allocates = self.integer(IntegerOp::Or, is_new, has_size);
            fails = self.integer(IntegerOp::And, fails, allocates);
        }
        let null = self.bits(0, Type::Pointer);
        // The variable is linked in only if the program can read it.
        if let Some(errno) = self.lowering.module.variables().find(|variable| variable.name() == "__symrs_errno") {
            let errno = self.lowering.scalar_constant(errno)?;
            let (errno, no_memory) = (self.constant(errno, Type::Pointer), self.bits(ENOMEM, Type::INT));
            self.when(fails, null, |out| {
                out.store(errno, 0, no_memory);
                null
            });
        }
        let succeeds = self.not(fails);
        Ok(self.when(succeeds, null, allocate))
    }
}
