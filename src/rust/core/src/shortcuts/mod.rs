//! Largest sets that can be found without ranking the whole input.

pub(crate) mod ebh;
pub(crate) mod mean;
