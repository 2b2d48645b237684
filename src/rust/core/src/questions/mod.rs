//! What a caller can ask of a [`Problem`](crate::Problem).

mod direct;
pub(crate) mod fit;
pub(crate) mod grid_levels;
mod inquiry;
pub(crate) mod lowest_levels;
pub(crate) mod post_hoc;
pub(crate) mod queries;
