//! Seeded property tests of the public interface against the definition.

mod cases;
mod closed_bh;
mod definition;
mod every_subset;
mod grid_levels;
mod large;
mod limits;
mod relabelled;
