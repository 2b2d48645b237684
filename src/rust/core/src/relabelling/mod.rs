//! The level of a threshold, measured by relabelling the samples of a matrix.
//! `vignettes/relabelling.Rmd` in the repository has the definition and its proof.

mod depths;
mod design;
mod draws;
mod fits;
mod gate;
mod grid;
mod losses;
mod matrix;
mod panel;
mod pass;
mod pooling;
mod product;
mod residuals;
mod study;
mod subjects;
mod survey;
mod tally;
mod thinning;

pub use depths::{depths, geometric_means, Depth};
pub use design::Design;
pub use fits::{fit_rows, RowFits};
pub use gate::{fold_changes, Gate};
pub use grid::threshold_shape;
pub use matrix::{Column, Matrix};
pub use pass::{calibrate, Calibrated, Plan};
pub use pooling::{pool, Pooling, NO_POOL};
pub use study::{Scale, Study};
pub use subjects::{subject_numbers, Reduced, Visits};
pub use survey::{survey, Survey};
pub use thinning::{thin, Thinning};
