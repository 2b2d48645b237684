//! Numerical tools that know nothing of any procedure.

pub(crate) mod bisect;
pub(crate) mod count_scan;
pub(crate) mod extent;
pub(crate) mod knapsack;
pub(crate) mod sums;
