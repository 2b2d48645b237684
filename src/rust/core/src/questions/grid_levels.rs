//! Adjusted values for closed BY, whose collection changes with alpha: its largest set is found at
//! a grid of levels.

use super::inquiry::Inquiry;
use crate::collections::benjamini_yekutieli::{largest_size, unclosed_level};
use crate::error::{Error, Result};
use crate::numeric::decimals::Decimals;
use crate::problem::{reported_level, Position, Problem, Rule};
use crate::ranking::{top, Rank};
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::{Control, Progress};

/// For plain closed BY, the lowest alpha at which each position is in the
/// [`largest_within`](crate::largest_within) `set`, or else 1. It is rounded up by at most 2%, but
/// never past `problem.alpha`, a decimal of two significant digits, or BY's own adjusted value.
pub fn adjusted_levels_within(
    problem: &Problem,
    set: &[Position],
    control: &Control,
) -> Result<Vec<f64>> {
    guarded(|| grid_levels(problem, Some(set), control))
}

pub(super) fn grid_levels(
    problem: &Problem,
    within: Option<&[Position]>,
    control: &Control,
) -> Result<Vec<f64>> {
    let Rule::By { t0: None } = problem.rule else {
        return Err(Error::Unsupported);
    };
    let (inquiry, mut sets) = Inquiry::new(problem, within.as_slice(), control)?;
    let ranking = &inquiry.ranking;
    let set = sets.pop().unwrap_or_else(|| top(ranking.len()));
    let (levels, by_level) = (first_levels(&inquiry, &set)?, unclosed_level(problem.family_size));
    let mut adjusted = Buffer::filled(1.0, ranking.len());
    let mut lowest: f64 = 1.0;
    for (index, (&rank, &level)) in set.iter().zip(&levels).enumerate().rev() {
        lowest = lowest.min(level).min(by_level(ranking.values[rank as usize], index + 1));
        adjusted[ranking.position(rank) as usize] = lowest;
    }
    Ok(adjusted.into_vec())
}

/// For each member, the first level of the grid whose largest set holds it. That set only grows, so
/// the sizes at two levels bracket those between, and a stretch with equal ends needs no look.
fn first_levels(inquiry: &Inquiry, set: &[Rank]) -> Result<Buffer<f64>> {
    let Inquiry { problem, ranking, meter, .. } = inquiry;
    let grid = Decimals::with(problem.alpha);
    let mut levels = Buffer::filled(1.0, set.len());
    // Each stretch of the grid comes with the members that enter in it, or at the level just after.
    let mut open = Buffer::from_iter([(0..Decimals::LAST, 0..set.len())]);
    while let Some((stretch, members)) = open.pop() {
        if members.is_empty() {
            continue;
        }
        meter.report(Progress::Adjusting { percent: 100 * members.start / set.len() });
        let middle = stretch.start + stretch.len() / 2;
        let alpha = grid.get(middle);
        if stretch.is_empty() {
            // Just below the round number, so that a cut with `<` takes the same members.
            levels[members].fill(if alpha < 1.0 { reported_level(alpha) } else { alpha });
            continue;
        }
        let most = &set[..members.end];
        let size = largest_size(ranking, problem.family_size, alpha, most, members.start, meter)?;
        open.push((middle + 1..stretch.end, size..members.end));
        open.push((stretch.start..middle, members.start..size));
    }
    Ok(levels)
}
