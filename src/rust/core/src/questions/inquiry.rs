//! What every question about given sets starts from: the input, ranked once.

use crate::collections::{self, Collection};
use crate::error::Result;
use crate::problem::{require_below, tolerant, Position, Problem};
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Control, Meter, Progress};

pub(super) struct Inquiry<'a> {
    pub problem: Problem<'a>,
    pub ranking: Ranking,
    pub meter: Meter<'a>,
    threads: Option<usize>,
}

impl<'a> Inquiry<'a> {
    /// Also returns `sets` as ranks.
    pub fn new(
        problem: &Problem<'a>,
        sets: &[&[Position]],
        control: &Control<'a>,
    ) -> Result<(Self, Buffer<Buffer<Rank>>)> {
        Inquiry::among(problem.values.len(), problem, sets, control)
    }

    /// The same for sets of the first `hypotheses`, which may run on into the unlisted ones.
    pub fn among(
        hypotheses: usize,
        problem: &Problem<'a>,
        sets: &[&[Position]],
        control: &Control<'a>,
    ) -> Result<(Self, Buffer<Buffer<Rank>>)> {
        let problem = problem.checked()?;
        sets.iter().try_for_each(|set| require_below(set, hypotheses))?;
        let meter = Meter::new(control, problem.values.len());
        let ranking = Ranking::new(&problem, control.threads, &meter)?;
        let sets = ranking.ranks_of(sets);
        Ok((Inquiry { problem, ranking, meter, threads: control.threads }, sets))
    }

    pub fn fitted(&self) -> Result<Box<dyn Collection + '_>> {
        self.tested_at(tolerant(self.problem.alpha))
    }

    pub fn tested_at(&self, alpha: f64) -> Result<Box<dyn Collection + '_>> {
        collections::build(&self.problem, &self.ranking, alpha, self.threads)
    }

    /// Answers for each set in turn, and shows how many are done.
    pub fn for_each<T>(
        &self,
        sets: &[Buffer<Rank>],
        answer: impl Fn(&[Rank]) -> Result<T>,
    ) -> Result<Vec<T>> {
        let answers = sets.iter().enumerate().map(|(done, set)| {
            self.meter.report(Progress::Answering { done, sets: sets.len() });
            self.meter.charge(1000)?;
            answer(set)
        });
        answers.collect::<Result<_>>().map(Buffer::into_vec)
    }
}
