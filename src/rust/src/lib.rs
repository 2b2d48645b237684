//! The R binding: converts arguments and results, and nothing else.
//!
//! Failures go back as values of class `core_failure`, for R to signal: extendr would use an
//! error's text as a printf format.

mod convert;
mod watch;

use closedebh_core as core;
use closedebh_core::{Constraints, Control, Listing, Position, Problem};
use convert::{field, from_r_positions, to_r_positions, Failure, Outcome};
use extendr_api::prelude::*;
use watch::Watch;

fn run(
    problem: &Robj,
    control: &Robj,
    work: impl FnOnce(&Problem, &Control) -> Outcome<Robj>,
) -> Robj {
    let watch =
        Watch::new(field(control, "progress").is_ok_and(|flag| flag.as_bool() == Some(true)));
    let outcome = convert::with_problem(problem, |problem| {
        let watcher = |progress| watch.keep_going(progress);
        let threads = convert::optional_number(control, "threads")?.map(|count| count as usize);
        work(
            problem,
            &Control { effort: convert::number(control, "effort")?, threads, watcher: &watcher },
        )
    });
    match (watch.finish(), outcome) {
        (Some(condition), _) => convert::failure("condition", condition),
        (None, Ok(value)) => value,
        (None, Err(failure)) => failure.into(),
    }
}

#[extendr]
fn largest(problem: Robj, control: Robj, include: Robj, ties_together: bool) -> Robj {
    run(&problem, &control, |problem, control| {
        let constraints = Constraints { include: &from_r_positions(&include)?, ties_together };
        let found = core::largest(problem, constraints, control)?;
        let (set, bound) = (to_r_positions(&found.set), found.bound as i32);
        Ok(list!(
            set = set,
            bound = bound,
            is_first = found.is_first,
            splits_tie = found.splits_tie
        )
        .into())
    })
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
        // One flat vector: holding each set as its own R object from Rust is far slower.
        let sizes: Vec<i32> = sets.iter().map(|set| set.len() as i32).collect();
        Ok(list!(members = to_r_positions(&sets.concat()), sizes = sizes).into())
    })
}

#[extendr]
fn singletons(problem: Robj, control: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        Ok(to_r_positions(&core::singletons(problem, control)?))
    })
}

#[extendr]
fn certify(problem: Robj, control: Robj, sets: List) -> Robj {
    run(&problem, &control, |problem, control| {
        let sets = sets
            .values()
            .map(|set| from_r_positions(&set))
            .collect::<std::result::Result<Vec<_>, Failure>>()?;
        let sets: Vec<&[Position]> = sets.iter().map(Vec::as_slice).collect();
        Ok(core::certify(problem, &sets, control)?.into_iter().collect_robj())
    })
}

#[extendr]
fn witness(problem: Robj, control: Robj, set: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        let Some(found) = core::witness(problem, &from_r_positions(&set)?, control)? else {
            return Ok(NULL.into());
        };
        let (subset, unlisted) = (to_r_positions(&found.subset), found.unlisted as i32);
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
fn certified_level(problem: Robj, control: Robj, set: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        Ok(core::certified_level(problem, &from_r_positions(&set)?, control)?.into())
    })
}

#[extendr]
fn certified_sizes(problem: Robj, control: Robj) -> Robj {
    run(&problem, &control, |problem, control| {
        Ok(core::certified_sizes(problem, control)?
            .into_iter()
            .map(|size| size as i32)
            .collect_robj())
    })
}

#[extendr]
fn extent(values: &[f64]) -> List {
    let found = core::extent(values);
    list!(lowest = found.lowest, highest = found.highest, missing = found.missing as i32)
}

#[extendr]
fn adjusted_levels(problem: Robj, control: Robj) -> Robj {
    run(&problem, &control, |problem, control| Ok(core::adjusted_levels(problem, control)?.into()))
}

extendr_module! {
    mod closedebh;
    fn largest;
    fn list_sets;
    fn singletons;
    fn certify;
    fn witness;
    fn certified_level;
    fn certified_sizes;
    fn extent;
    fn adjusted_levels;
}
