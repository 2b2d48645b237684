//! Adjusted values: the smallest alpha at which each hypothesis is in the reported set.

use crate::closed_bh;
use crate::error::{Error, Result};
use crate::problem::{reported_level, Problem, Rule, TOLERANCE};
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::{Control, Meter};
use crate::runtime::threads::Threads;
use crate::shortcuts::mean;

/// One value in [0, 1] per position, for the mean, eBH or closed BH. `problem.alpha` is not used.
pub fn adjusted_levels(problem: &Problem, control: &Control) -> Result<Vec<f64>> {
    guarded(|| {
        let problem = problem.checked()?;
        let meter = Meter::new(control, problem.values.len());
        let ranking = Ranking::new(&problem, control.threads, &meter)?;
        let (values, family_size) = (&ranking.values, problem.family_size);
        let threads = || Threads::for_searching(values.len(), control.threads);
        let levels = match problem.rule {
            Rule::Mean => mean::lowest_levels(values, family_size, &threads(), &meter)?,
            Rule::Bh => closed_bh::lowest_levels(values, family_size, &threads(), &meter)?,
            Rule::SelfConsistent => {
                let level = |(index, value)| family_size as f64 / (index + 1_usize) as f64 / value;
                values.iter().enumerate().map(level).collect()
            }
            _ => return Err(Error::Unsupported),
        };
        // Levels that differ only by rounding stay equal, so a cut at one of them takes all. Closed
        // BH's are the very numbers that its count compares.
        let rounding = if matches!(problem.rule, Rule::Bh) { 0.0 } else { TOLERANCE / 5.0 };
        let mut adjusted = Buffer::filled(1.0, ranking.len());
        let mut lowest: f64 = 1.0;
        for (rank, &level) in levels.iter().enumerate().rev() {
            if level < lowest * (1.0 - rounding) {
                lowest = level;
            }
            if lowest < 1.0 {
                adjusted[ranking.position(rank as Rank) as usize] = reported_level(lowest);
            }
        }
        Ok(adjusted.into_vec())
    })
}
