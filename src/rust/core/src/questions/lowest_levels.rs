//! Adjusted values: the smallest alpha at which each hypothesis is in the reported set.

use super::direct::Direct;
use super::grid_levels::grid_levels;
use crate::error::{Error, Result};
use crate::problem::{reported_level, Problem, Rule};
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::{Control, Meter};
use crate::runtime::threads::Threads;

/// One value in [0, 1] per position, for the mean, eBH, closed BH or a relabelling, which do not
/// use `problem.alpha`; or for plain closed BY, as [`adjusted_levels_within`] the whole family.
///
/// [`adjusted_levels_within`]: crate::adjusted_levels_within
pub fn adjusted_levels(problem: &Problem, control: &Control) -> Result<Vec<f64>> {
    guarded(|| {
        if let Rule::By { .. } = problem.rule {
            return grid_levels(problem, None, control);
        }
        let problem = problem.checked()?;
        let Direct { lowest_levels, set_level, rounding, .. } = Direct::of(problem.rule);
        let meter = Meter::new(control, problem.values.len());
        let ranking = Ranking::new(&problem, control.threads, &meter)?;
        let levels = match (lowest_levels, set_level) {
            (Some(lowest_levels), _) => {
                let threads = Threads::for_searching(ranking.len(), control.threads);
                lowest_levels(&ranking.values, problem.family_size, &threads, &meter)?
            }
            (_, Some(level)) => {
                ranking.values.iter().zip(1..).map(|(&value, size)| level(value, size)).collect()
            }
            _ => return Err(Error::Unsupported),
        };
        let mut adjusted = Buffer::filled(1.0, ranking.len());
        let mut lowest: f64 = 1.0;
        for (rank, &level) in levels.iter().enumerate().rev() {
            // Levels that differ only by rounding stay equal, so a cut at one of them takes all.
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
