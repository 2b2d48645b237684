//! Closed eBH procedures (Sun and Wang, 2026) without visiting 2^K subsets.
//!
//! Describe the data as a [`Problem`], then ask for sets ([`largest`], [`list`], [`singletons`]) or
//! about a set ([`certify`], [`witness`], [`certified_levels`], [`largest_within`],
//! [`true_discoveries`]). [`calibrate`] makes a problem's scores and rule from a matrix.
//! `docs/algorithms.md` in the repository proves the reductions used here.
//!
//! Inside the crate, evidence is an e-value times alpha. A set of `size` members is then certified
//! when every subset holding `count` of them merges to at least `count / size`.

// Only the call of the matrix product is exempt.
#![deny(unsafe_code)]

mod closed_bh;
mod collections;
mod conversions;
mod error;
mod numeric;
mod problem;
mod questions;
mod ranking;
mod relabelling;
mod runtime;
mod search;
mod shortcuts;

pub use conversions::{convert, BySteps, Calibrator, Conversion};
pub use error::{Error, Result};
pub use numeric::extent::{copy_with_extent, extent, Extent};
pub use numeric::keys::{has_repeats, match_keys};
pub use numeric::ranks::{ascending, ranks};
pub use numeric::select::middle;
pub use problem::{Calibration, Position, Problem, Rule, Scores, TOLERANCE};
pub use questions::fit::{largest, list, singletons, Constraints, Largest};
pub use questions::grid_levels::adjusted_levels_within;
pub use questions::lowest_levels::adjusted_levels;
pub use questions::post_hoc::{largest_within, summarise, true_discoveries, AtLeast};
pub use questions::queries::{certified_levels, certified_sizes, certify, witness, Intersection};
pub use relabelling::{
    calibrate, depths, fit_rows, fold_changes, geometric_means, pool, subject_numbers, survey,
    thin, threshold_shape, Calibrated, Column, Depth, Design, Gate, Matrix, Plan, Pooling, Reduced,
    RowFits, Scale, Study, Survey, Thinning, Visits, NO_POOL,
};
pub use runtime::meter::{Control, Progress, Watcher};
pub use runtime::threads::{cores, initialise};
pub use search::listing::Listing;
