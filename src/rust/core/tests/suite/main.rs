//! Seeded property tests of the public interface against the definition.

mod cases;
mod definition;
mod every_subset;
mod large;
mod limits;
