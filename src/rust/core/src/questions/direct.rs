//! The questions that a rule answers by itself, with no collection and no search.

use crate::closed_bh;
use crate::collections::relabelled::lowest_alpha;
use crate::error::Result;
use crate::problem::{Position, Problem, Rule, TOLERANCE};
use crate::ranking::Rank;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Control, Meter};
use crate::runtime::threads::Threads;
use crate::shortcuts::{ebh, mean};

/// The largest set with no constraints, and whether it splits a tie.
type FindLargest = fn(&Problem, &Control) -> Result<(Buffer<Position>, bool)>;

/// From the values by rank, K and alpha, a verdict on each set.
type Certify = fn(&[f64], usize, f64, &[Buffer<Rank>], &Meter) -> Result<Buffer<bool>>;

/// From the values by rank and K, levels whose running minima from the end are the adjusted values.
type LowestLevels = fn(&[f64], usize, &Threads, &Meter) -> Result<Buffer<f64>>;

/// From a set's weakest value and its size, the lowest alpha that certifies it.
type SetLevel<'a> = Box<dyn Fn(f64, usize) -> f64 + 'a>;

#[derive(Default)]
pub(super) struct Direct<'a> {
    pub largest: Option<FindLargest>,
    pub certify: Option<Certify>,
    pub lowest_levels: Option<LowestLevels>,
    pub set_level: Option<SetLevel<'a>>,
    /// Lowest levels that differ by less than this share differ only by rounding.
    pub rounding: f64,
}

impl<'a> Direct<'a> {
    pub fn of(rule: Rule<'a>) -> Self {
        match rule {
            Rule::Mean => Direct {
                largest: Some(|problem, control| {
                    let meter = Meter::new(control, problem.values.len());
                    mean::largest(problem, &scanners(problem, control), &meter)
                }),
                lowest_levels: Some(mean::lowest_levels),
                rounding: TOLERANCE / 5.0,
                ..Direct::default()
            },
            Rule::SelfConsistent => Direct {
                largest: Some(|problem, control| {
                    Ok((ebh::largest(problem, &scanners(problem, control)), false))
                }),
                lowest_levels: Some(|values, family_size, _, _| {
                    Ok(ebh::lowest_levels(values, family_size))
                }),
                rounding: TOLERANCE / 5.0,
                ..Direct::default()
            },
            Rule::Bh => Direct {
                largest: Some(closed_bh::largest),
                certify: Some(closed_bh::certify),
                lowest_levels: Some(closed_bh::lowest_levels),
                // Its levels are the very numbers that its count compares.
                rounding: 0.0,
                set_level: None,
            },
            Rule::Relabelled(calibration) => Direct {
                set_level: Some(Box::new(move |score, size| {
                    lowest_alpha(calibration, score, size)
                })),
                ..Direct::default()
            },
            _ => Direct::default(),
        }
    }
}

fn scanners(problem: &Problem, control: &Control) -> Threads {
    Threads::for_scanning(problem.values.len(), control.threads)
}
