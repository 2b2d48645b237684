//! The level of a threshold, measured by relabelling the samples of a matrix.
//! `docs/relabelling.md` in the repository has the definition and its proof.

mod depths;
mod design;
mod draws;
mod fits;
mod grid;
mod losses;
mod matrix;
mod panel;
mod pass;
mod product;
mod residuals;
mod tally;

pub use depths::{depths, geometric_means, Depth};
pub use design::Design;
pub use fits::{fit_rows, RowFits};
pub(crate) use grid::threshold_shape;
pub use matrix::{survey, Column, Matrix, Survey};
pub use pass::{calibrate, Calibrated, Plan};
pub use residuals::{Scale, Study};
