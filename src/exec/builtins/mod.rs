//! The builtins, on which the driver API and the library models stand. This file hands each its arguments.

mod compare;
mod format;
mod functions;
mod heap;
mod inputs;
mod inspect;
mod process;
mod symbols;
mod untyped;
mod variadic;

use clap::ValueEnum;

pub(super) use self::heap::HEAP_ALIGNMENT;
pub(super) use self::process::Process;
pub(crate) use self::symbols::{Symbol, Symbols};
use super::{Cause, Flow, ForkKind, Machine, Stop};
use crate::{
    ir::{Builtin, Call, Type},
    memory::{Origin, State, Value},
    term::{Flags, Sort, Term},
    vocabulary::{Kind, Reason},
};

impl Machine<'_> {
    pub(in crate::exec) fn builtin(&mut self, builtin: Builtin, call: &Call) -> Flow<()> {
        let mut arguments = [Value::ZERO; 5];
        for (argument, register) in arguments.iter_mut().zip(&call.arguments) {
            *argument = self.operand(*register);
        }
        let [a, b, c, d, e] = arguments;
        let variadic = call.variadic.map_or(Value::ZERO, |register| self.stack.get(register));
        let nothing = |()| Value::ZERO;
        let result = match builtin {
            Builtin::Holds => Value::integer((!self.checks(Kind::Assertion) || self.check_assertion(a)?).into()),
            Builtin::Violation => return Err(Stop::fault(self.read_kind(a)?, self.message(b, variadic)?)),
            Builtin::Fail => {
                let (text, detail) =
                    (self.read_text(a)?, if b == Value::ZERO { String::new() } else { self.message(b, variadic)? });
                let separator = if detail.is_empty() { "" } else { ": " };
                return Err(Stop::fault(Kind::Assertion, format!("assertion `{text}` fails{separator}{detail}")));
            }
            Builtin::Unsupported => return Err(Stop::unsupported(self.message(a, variadic)?)),
            Builtin::NotModelled(message) => return Err(Stop::unsupported(&self.program.messages[message as usize])),
            Builtin::Undefined(name) => {
                let name = &self.program.messages[name as usize];
                return Err(Stop::gap(
                    Reason::Undefined,
                    format!("`{name}` is called, but no file defines it; add the file that does"),
                ));
            }
            // That is how the programs of SV-COMP spell an assumption.
            Builtin::Abort if self.location().function == "assume_abort_if_not" => return Err(Stop::Pruned),
            Builtin::Abort => return Err(Stop::fault(Kind::Assertion, "the program aborts")),
            Builtin::Exit => return Err(self.exit(a != Value::ZERO).err().unwrap_or(Stop::Retry)),
            Builtin::ExitStatus(point) => self.check_exit_status(a, point).map(nothing)?,
            Builtin::CoverIf(point) => self.truth(a, 1).map(|holds| self.cover_if(point, holds)).map(nothing)?,
            Builtin::Prune => return Err(Stop::Pruned),
            Builtin::Checks => Value::integer(self.read_kind(a).map(|kind| self.checks(kind))?.into()),
            Builtin::Use => self.number(a, call.signature.parameters[0]).map(|_| Value::ZERO)?,
            Builtin::AtExit if a == Value::ZERO => {
                return Err(Stop::fault(Kind::NullDereference, "`atexit` is given a null pointer"));
            }
            Builtin::AtExit => {
                self.add_exit_handler(a);
                Value::ZERO
            }
            Builtin::NextExitHandler => self.next_exit_handler(),

            Builtin::Assume => self.truth(a, 32).and_then(|condition| self.assume(condition)).map(nothing)?,
            Builtin::Fact => self.truth(a, 32).map(|fact| self.learn_law(fact)).map(nothing)?,
            Builtin::AssumePush => self.push_assumption(a).map(nothing)?,
            Builtin::AssumePop => self.pop_assumption().map(nothing)?,
            Builtin::Choose => {
                let count = if let Some(count) = a.as_integer() { count as i32 } else { self.choice_count(a)? };
                return if count > 0 {
                    self.choose(call.results[0], count as u32, ForkKind::Choice)
                } else {
                    Err(Stop::Pruned)
                };
            }
            Builtin::AllocationFails => return self.choose(call.results[0], 2, ForkKind::Allocation),
            Builtin::Split => Value::integer(self.concrete(a, 64)?),
            Builtin::IsConcrete => {
                let number = self.number(a, call.signature.parameters[0])?;
                let number = self.known_if_chosen(number)?;
                Value::integer(self.terms.is_constant(number).into())
            }
            Builtin::UpperBound if a.as_integer().is_some() => a,
            Builtin::UpperBound => self.upper_bound(a)?,

            Builtin::Havoc => self.havoc(a, b, c, d).map(nothing)?,
            Builtin::Equals => {
                let are_equal = self.equals((a, b), (c, d), e)?;
                self.as_int(are_equal)
            }
            Builtin::InputArray => self.late_array(State::Input, a, b, c, d)?,
            Builtin::OutputArray => self.late_array(State::Output, a, b, c, d)?,
            Builtin::GlobalArray => self.late_array(State::Open, a, b, c, d)?,

            Builtin::Malloc => {
                let (size, alignment) = (self.concrete(a, 64)?, self.concrete(b, 64)?);
                self.allocate_heap(size, alignment, Value::UNINITIALIZED)?
            }
            Builtin::Calloc => {
                let size = self.concrete(a, 64)?.saturating_mul(self.concrete(b, 64)?);
                self.allocate_heap(size, HEAP_ALIGNMENT, Value::ZERO)?
            }
            Builtin::Realloc => self.reallocate(a, b)?,
            Builtin::Free => self.free(a).map(nothing)?,
            Builtin::AllocateManaged => {
                let size = self.concrete(a, 64)?;
                Value::pointer(self.allocate(Origin::Managed, size, HEAP_ALIGNMENT, Value::UNINITIALIZED)?, 0)
            }
            Builtin::ReleaseManaged => {
                self.release_managed(a);
                Value::ZERO
            }
            Builtin::IsLive => Value::integer(self.living_object(a).is_some().into()),
            Builtin::IsInitialized => Value::integer(self.is_initialized(a, b)?.into()),
            Builtin::BytesLeft => self.bytes_left(a)?,
            Builtin::Copy { may_overlap } => self.copy(a, b, c, may_overlap).map(|()| a)?,
            Builtin::Fill => self.fill(a, b, c).map(|()| a)?,
            Builtin::MaskedLoad => {
                self.masked_load(a, b, call.arguments.get(2).map(|_| c), call.signature.results[0])?
            }
            Builtin::MaskedStore => self.masked_store(a, b, c, call.signature.parameters[2]).map(nothing)?,
            Builtin::Extents => {
                self.note_extents(call);
                Value::ZERO
            }
            Builtin::VariadicArguments => self.stack.top().variadic,

            Builtin::Print => self.print_formatted(a, b)?,
            Builtin::Format => self.format_into(a, b, c, d)?,

            Builtin::Abstract(name) => self.apply_abstract(&self.program.messages[name as usize], call)?,
            Builtin::Approximate => self.apply_approximate(a, b, c)?,
            Builtin::Poison => {
                let cause = Cause::Poison(Some(self.read_kind(a)?), self.user_site());
                self.undefined(cause, 64)
            }
            Builtin::IsDefined => {
                let value = self.set_or_unset(a)?;
                Value::integer(self.is_defined(value)?.into())
            }
            Builtin::IsWhole => self.real(a, 64).map(|real| Value::integer(self.is_whole(real).into()))?,
            Builtin::IsApproximate => {
                self.real(a, 64).map(|real| Value::integer(self.terms.has(real, Flags::APPROXIMATE).into()))?
            }
            Builtin::SymbolicRealSize => Value::integer(self.symbolic_real_size(a, b)?),
            Builtin::AreAlike => self.are_alike(a, b, c).map(|alike| self.as_int(alike))?,
            Builtin::BindInteger => {
                let (width, signed) = (self.concrete(a, 32)?.clamp(1, 64), self.concrete(b, 32)? != 0);
                let variable = self.bind(Sort::bits(width as u32))?;
                let widened = self.terms.resize(variable, Type::LONG.width().into(), signed);
                Value::of(&self.terms, widened)
            }
            Builtin::BindReal => Value::real(self.bind(Sort::Real)?),
            Builtin::Forall => {
                let holds = self.truth(a, 32).and_then(|body| self.close_quantifier(body))?;
                self.as_int(holds)
            }
        };
        if let Some(register) = call.results.first() {
            self.stack.set(*register, result);
        }
        Ok(())
    }

    fn as_int(&mut self, truth: Term) -> Value {
        let widened = self.terms.zero_extend(truth, 32);
        Value::of(&self.terms, widened)
    }

    fn upper_bound(&mut self, value: Value) -> Flow<Value> {
        let term = self.integer(value, 64)?;
        // The bound may come from a pushed assumption.
        self.is_inside_assumptions()?;
        let term = self.path.specialised(&mut self.terms, term);
        let bounds = self.path.bounds(&self.terms, term).range().bounds(true);
        Ok(Value::integer(bounds.map_or(i64::MAX, |(_, high)| high as i64) as u64))
    }

    fn read_kind(&mut self, name: Value) -> Flow<Kind> {
        let name = self.read_text(name)?;
        Kind::from_str(&name, false).map_err(|_| Stop::unsupported(format!("`{name}` is no kind of check")))
    }

    /// All counts below one are alike, so they need no split.
    fn choice_count(&mut self, count: Value) -> Flow<i32> {
        let (term, zero) = (self.integer(count, 32)?, self.terms.integer(0, 32));
        let has_alternatives = self.terms.less(zero, term);
        self.assume(has_alternatives)?;
        Ok(self.split(term)? as i32)
    }
}
