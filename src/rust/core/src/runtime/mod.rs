//! What a call may use: work, memory and threads.

pub(crate) mod memory;
pub(crate) mod meter;
pub(crate) mod threads;
