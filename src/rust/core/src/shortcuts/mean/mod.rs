//! The largest set of mean closed eBH, in two passes over the data and one small sort.

mod histogram;
mod shortfall;
mod top_sets;

use crate::error::Result;
use crate::numeric::count_scan::{blocking_count, Balance, Goal};
use crate::numeric::gather::positions_where;
use crate::problem::{Position, Problem};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;
use crate::runtime::threads::Threads;
use histogram::Histogram;
use shortfall::Shortfall;
pub(crate) use top_sets::lowest_levels;

/// The largest certified set, and whether it splits a tie.
pub(crate) fn largest(
    problem: &Problem,
    threads: &Threads,
    meter: &Meter,
) -> Result<(Buffer<Position>, bool)> {
    let histogram = Histogram::new(problem, threads);
    let Some(first_bucket) = histogram.lowest_viable_bucket() else {
        return Ok((Buffer::new(), false));
    };
    let grid = histogram.grid;
    let floor = grid.edge(first_bucket);
    let mut positions = positions_where(problem.values, |value| grid.lift(value) >= floor, threads);
    let mut shortfall =
        Shortfall::new(&histogram, problem.values, first_bucket, &positions, threads);
    let size = largest_size(&mut shortfall, meter)?;
    if size == 0 {
        return Ok((Buffer::new(), false));
    }
    let weakest = shortfall.tail().get(size - 1);
    drop(shortfall);
    positions.retain(|&position| grid.lift(problem.values[position as usize]) >= weakest);
    let splits_tie = keep_strongest(&mut positions, size, problem.values);
    Ok((positions, splits_tie))
}

fn largest_size(shortfall: &mut Shortfall, meter: &Meter) -> Result<usize> {
    let grid = shortfall.grid();
    // A witness for one size usually blocks the next at the same share of its members.
    let mut share = 0.5;
    for size in (1..=shortfall.tail().len()).rev() {
        let mut balance_at = |count: usize| {
            let level = grid.level(count, size);
            let surplus = shortfall.tail().surplus(size - count..size, level);
            let marginal = (shortfall.tail().get(size - count) - level).max(0.0);
            meter.charge(10)?;
            Ok(Balance { surplus, marginal, shortfall: shortfall.decisive_against(surplus, level) })
        };
        let likely = ((share * size as f64).round() as usize).clamp(1, size);
        if balance_at(likely)?.is_blocked() {
            continue;
        }
        match blocking_count(size, likely, Goal::StrongWitness, balance_at)? {
            Some(count) => share = count as f64 / size as f64,
            None => return Ok(size),
        }
    }
    Ok(0)
}

/// Cuts `positions` to `size` by the tie-break, and says whether that split a tie.
fn keep_strongest(positions: &mut Buffer<Position>, size: usize, values: &[f64]) -> bool {
    if positions.len() == size {
        return false;
    }
    let value_at = |position: &Position| values[*position as usize];
    let key = |position: &Position| (!value_at(position).to_bits(), *position);
    let (_, last, dropped) = positions.select_nth_unstable_by_key(size - 1, key);
    let splits_tie = dropped.iter().any(|position| value_at(position) == value_at(last));
    positions.truncate(size);
    positions.sort_unstable();
    splits_tie
}
