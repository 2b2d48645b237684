//! Numerical tools that know nothing of any procedure.

pub(crate) mod bisect;
pub(crate) mod count_scan;
pub(crate) mod decimals;
pub(crate) mod directory;
pub(crate) mod extent;
pub(crate) mod gather;
pub(crate) mod keys;
pub(crate) mod knapsack;
pub(crate) mod logs;
pub(crate) mod order;
pub(crate) mod ranks;
pub(crate) mod select;
pub(crate) mod sums;

/// An index into the caller's values.
pub type Position = u32;

/// `f64::ceil` for 0 <= x < 2^52, without its library call on baseline x86-64.
pub(crate) fn ceiling(x: f64) -> f64 {
    const UNIT_SPACING: f64 = (1_u64 << 52) as f64;
    let nearest = (x + UNIT_SPACING) - UNIT_SPACING;
    nearest + if nearest < x { 1.0 } else { 0.0 }
}
