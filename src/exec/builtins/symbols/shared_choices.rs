//! Source that both programs of a comparison run makes its choices once: the implementation is given what the
//! specification got at the same place, in the same order. Each answer is used once, so it still sees them all.

use std::{
    collections::VecDeque,
    path::{Component, Path, PathBuf},
    rc::Rc,
    sync::Arc,
};

use crate::{
    exec::{Flow, Machine, builtins::HEAP_ALIGNMENT},
    ir::{Field, Shape},
    memory::{Key, Origin, Value},
    vocabulary::Location,
};

#[derive(PartialEq)]
enum Question {
    /// Among so many alternatives.
    Choice(u32),
    /// So many bytes, with the fields of their elements if the call gives a type.
    Havoc(u64, Option<Vec<Field>>),
}

#[derive(PartialEq)]
struct Occasion {
    question: Question,
    file: PathBuf,
    /// The lines and columns of the innermost calls, as far out as they stay in the file. So what the code under
    /// test asks of a driver's function does not displace what the driver asks of it.
    calls: Vec<(u32, u32)>,
}

/// The specification's answers that the implementation has not used: numbers, and pointers to copies of memory.
#[derive(Clone, Default)]
pub(super) struct Answers(VecDeque<(Rc<Occasion>, Value)>);

/// One header may be `a/../driver.h` and `b/../driver.h`.
fn plain_path(place: &Location) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in Path::new(&place.directory).join(&place.file).components() {
        match part {
            Component::ParentDir if plain.pop() => {}
            Component::CurDir => {}
            _ => plain.push(part),
        }
    }
    plain
}

impl Machine<'_> {
    /// None outside this phase of a comparison, and where there is no debug information to tell the place.
    fn occasion(&self, phase: usize, question: impl FnOnce() -> Question) -> Option<Occasion> {
        if self.program.phases.len() == 1 || self.data.process.phase() != phase {
            return None;
        }
        let stack = self.call_stack();
        let innermost = stack.first().filter(|place| place.line > 0)?;
        let calls = stack.iter().take_while(|place| place.file == innermost.file);
        let calls = calls.map(|place| (place.line, place.column)).collect();
        Some(Occasion { question: question(), file: plain_path(innermost), calls })
    }

    fn keep(&mut self, occasion: Occasion, answer: Value) {
        self.data_mut().symbols.answers.0.push_back((Rc::new(occasion), answer));
    }

    fn recall(&mut self, question: impl FnOnce() -> Question) -> Option<Value> {
        let occasion = self.occasion(1, question)?;
        let index = self.data.symbols.answers.0.iter().position(|(earlier, _)| **earlier == occasion)?;
        self.data_mut().symbols.answers.0.remove(index).map(|(_, answer)| answer)
    }

    pub(in crate::exec) fn keep_choice(&mut self, count: u32, taken: Value) {
        if let Some(occasion) = self.occasion(0, || Question::Choice(count)) {
            self.keep(occasion, taken);
        }
    }

    pub(in crate::exec) fn recall_choice(&mut self, count: u32) -> Option<Value> {
        self.recall(|| Question::Choice(count))
    }

    /// Makes memory arbitrary with `fill`, unless the specification has done so here.
    pub(in crate::exec) fn havoc_once(
        &mut self,
        place: (Key, u64),
        size: u64,
        element: Option<Arc<Shape>>,
        fill: impl FnOnce(&mut Self) -> Flow<()>,
    ) -> Flow<()> {
        let question = || Question::Havoc(size, element.as_ref().map(|element| element.innermost().fields()));
        if let Some(copy) = self.recall(question).and_then(Value::key) {
            return Ok(self.memory.copy(&mut self.terms, place, (copy, 0), size)?);
        }
        fill(self)?;
        if let Some(occasion) = self.occasion(0, question) {
            let copy = self.allocate(Origin::Managed, size, HEAP_ALIGNMENT, Value::UNINITIALIZED)?;
            self.memory.copy(&mut self.terms, (copy, 0), place, size)?;
            self.keep(occasion, Value::pointer(copy, 0));
        }
        Ok(())
    }
}
