//! The R binding: converts arguments and results, and nothing else.
//!
//! A list of sets crosses as one vector of `members` and one of `sizes`: holding each set as its
//! own R object from Rust is far slower.

mod columns;
mod convert;
mod failure;
mod matrix;
mod vectors;
mod watch;

use closedebh_core as core;
use closedebh_core::{AtLeast, Constraints, Control, Largest, Listing, Position, Problem};
use extendr_api::prelude::*;
use failure::Outcome;
use vectors::{from_r_positions, split_sets, to_r, to_r_counts, to_r_positions};
use watch::watched;

fn run(
    problem: &Robj,
    control: &Robj,
    work: impl FnOnce(&Problem, &Control) -> Outcome<Robj>,
) -> Robj {
    watched(control, |control| convert::with_problem(problem, |problem| work(problem, control)))
}

#[extendr]
fn largest(problem: Robj, control: Robj, include: Robj, ties_together: bool) -> Robj {
    run(&problem, &control, |problem, control| {
        let constraints = Constraints { include: &from_r_positions(&include)?, ties_together };
        describe_largest(core::largest(problem, constraints, control)?)
    })
}

#[extendr]
fn largest_within(problem: Robj, control: Robj, set: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        describe_largest(core::largest_within(problem, &from_r_positions(&set)?, control)?)
    })
}

fn describe_largest(found: Largest) -> Outcome<Robj> {
    let Largest { set, bound, is_first, splits_tie } = found;
    let (set, bound) = (to_r_positions(&[set])?, bound as i32);
    Ok(list!(set = set, bound = bound, is_first = is_first, splits_tie = splits_tie).into())
}

#[extendr]
fn list_sets(
    problem: Robj,
    control: Robj,
    include: Robj,
    ties_together: bool,
    maximal: bool,
) -> Robj {
    run(&problem, &control, |problem, core_control| {
        let constraints = Constraints { include: &from_r_positions(&include)?, ties_together };
        let listing = if maximal { Listing::Maximal } else { Listing::All };
        let max_sets = convert::number(&control, "max_sets")? as usize;
        let sets = core::list(problem, constraints, listing, max_sets, core_control)?;
        let (members, sizes) = (to_r_positions(&sets)?, to_r_counts(sets.iter().map(Vec::len))?);
        Ok(list!(members = members, sizes = sizes).into())
    })
}

#[extendr]
fn singletons(problem: Robj, control: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        to_r_positions(&[core::singletons(problem, control)?])
    })
}

/// `sets` is a list of `members` and `sizes`.
fn run_on_sets(
    problem: &Robj,
    control: &Robj,
    sets: &Robj,
    work: impl FnOnce(&Problem, &[&[Position]], &Control) -> Outcome<Robj>,
) -> Robj {
    run(problem, control, |problem, control| {
        let members = from_r_positions(&convert::field(sets, "members")?)?;
        work(problem, &split_sets(&members, &convert::field(sets, "sizes")?)?, control)
    })
}

/// 1 for each certified set, and 0 for each other.
#[extendr]
fn certify(problem: Robj, control: Robj, sets: Robj) -> Robj {
    run_on_sets(&problem, &control, &sets, |problem, sets, control| {
        to_r(core::certify(problem, sets, control)?.into_iter().map(i32::from))
    })
}

fn describe_counts(counts: impl ExactSizeIterator<Item = AtLeast> + Clone) -> Outcome<Robj> {
    let inexact = counts.clone().filter(|found| !found.is_exact).count() as i32;
    Ok(list!(counts = to_r_counts(counts.map(|found| found.count))?, inexact = inexact).into())
}

#[extendr]
fn true_discoveries(problem: Robj, control: Robj, sets: Robj) -> Robj {
    run_on_sets(&problem, &control, &sets, |problem, sets, control| {
        describe_counts(core::true_discoveries(problem, sets, control)?.iter().copied())
    })
}

#[extendr]
fn summarise(problem: Robj, control: Robj, sets: Robj) -> Robj {
    run_on_sets(&problem, &control, &sets, |problem, sets, control| {
        let rows = core::summarise(problem, sets, control)?;
        let column = |index: usize| describe_counts(rows.iter().map(move |row| row[index]));
        Ok(list!(largest = column(0)?, true_discoveries = column(1)?).into())
    })
}

#[extendr]
fn witness(problem: Robj, control: Robj, set: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        let Some(found) = core::witness(problem, &from_r_positions(&set)?, control)? else {
            return Ok(NULL.into());
        };
        let (subset, unlisted) = (to_r_positions(&[found.subset])?, found.unlisted as f64);
        Ok(list!(
            subset = subset,
            unlisted = unlisted,
            e_value = found.e_value,
            share = found.share
        )
        .into())
    })
}

#[extendr]
fn certified_levels(problem: Robj, control: Robj, sets: Robj) -> Robj {
    run_on_sets(&problem, &control, &sets, |problem, sets, control| {
        to_r(core::certified_levels(problem, sets, control)?.into_iter())
    })
}

#[extendr]
fn certified_sizes(problem: Robj, control: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        to_r_counts(core::certified_sizes(problem, control)?.into_iter())
    })
}

#[extendr]
fn adjusted_levels(problem: Robj, control: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        to_r(core::adjusted_levels(problem, control)?.into_iter())
    })
}

#[extendr]
fn adjusted_levels_within(problem: Robj, control: Robj, set: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        to_r(core::adjusted_levels_within(problem, &from_r_positions(&set)?, control)?.into_iter())
    })
}

#[extendr]
fn cores() -> i32 {
    core::cores() as i32
}

extendr_module! {
    mod closedebh;
    use columns;
    use matrix;
    fn largest;
    fn list_sets;
    fn singletons;
    fn certify;
    fn witness;
    fn certified_levels;
    fn largest_within;
    fn true_discoveries;
    fn summarise;
    fn certified_sizes;
    fn adjusted_levels;
    fn adjusted_levels_within;
    fn cores;
}
