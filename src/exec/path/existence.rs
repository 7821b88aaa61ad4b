//! `verified` needs one execution that is shown to exist.

use crate::exec::Machine;

/// What the paths that have ended show of that.
#[derive(Clone, Copy, Default)]
pub(crate) struct Existence {
    /// True inputs follow a finished path.
    has_witness: bool,
    /// True inputs follow one up to a branch on an approximated function. They go on one way or another.
    has_start: bool,
    /// Some way on from such a branch leaves inputs out.
    may_be_cut: bool,
}

impl Existence {
    pub fn absorb(&mut self, other: Self) {
        self.has_witness |= other.has_witness;
        self.has_start |= other.has_start;
        self.may_be_cut |= other.may_be_cut;
    }

    /// A part of a search cannot know whether another part cuts a way off, so it needs a witness.
    pub fn is_shown(self, is_whole_search: bool) -> bool {
        self.has_witness || (is_whole_search && self.has_start && !self.may_be_cut)
    }

    #[inline]
    pub fn note_finished(&mut self, machine: &mut Machine<'_>) {
        if !self.has_witness {
            let (is_certain, solver, terms) = (!machine.is_uncertain(), &machine.path.solver, &mut machine.terms);
            self.may_be_cut |= solver.assumes_after_approximate_branch(terms);
            self.has_witness = is_certain && solver.has_witness(terms, true);
            if is_certain && !self.has_witness && !self.has_start && solver.has_approximate_branch(terms) {
                self.has_start = solver.has_witness(terms, false);
            }
        }
    }

    #[inline]
    pub fn note_pruned(&mut self, machine: &Machine<'_>) {
        self.may_be_cut |= !self.has_witness && machine.path.solver.has_approximate_branch(&machine.terms);
    }
}
