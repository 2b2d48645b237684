//! The eBH set, sorting only the e-values that could be in it.

use crate::numeric::gather::positions_where;
use crate::problem::{tolerant, Position, Problem};
use crate::runtime::memory::Buffer;
use crate::runtime::threads::Threads;

/// How many of the largest e-values eBH rejects. `alpha` already holds the tolerance.
pub(crate) fn count(descending: &[f64], family_size: usize, alpha: f64) -> usize {
    let passes = |&size: &usize| descending[size - 1] * alpha >= family_size as f64 / size as f64;
    (1..=descending.len()).rev().find(passes).unwrap_or(0)
}

/// For each size from 1, the alpha at which that many are self-consistent.
pub(crate) fn lowest_levels(descending: &[f64], family_size: usize) -> Buffer<f64> {
    let level = |(index, value)| family_size as f64 / (index + 1_usize) as f64 / value;
    descending.iter().enumerate().map(level).collect()
}

pub(crate) fn largest(problem: &Problem, threads: &Threads) -> Buffer<Position> {
    let alpha = tolerant(problem.alpha);
    let mut candidates = positions_where(problem.values, |value| value * alpha >= 1.0, threads);
    let value_at = |position: &Position| problem.values[*position as usize];
    let needed = problem.family_size as f64 / candidates.len() as f64;
    candidates.retain(|position| value_at(position) * alpha >= needed);

    let mut values: Buffer<f64> = candidates.iter().map(value_at).collect();
    threads.sort_by_key(&mut values, |value| !value.to_bits());
    match count(&values, problem.family_size, alpha) {
        0 => candidates.truncate(0),
        size => candidates.retain(|position| value_at(position) >= values[size - 1]),
    }
    candidates
}
