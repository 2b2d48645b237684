//! Closed BH (Goeman, 2026). Its e-collection depends on how many it rejects, so it is a procedure
//! of its own and not a [`Collection`](crate::collections::Collection).

mod adjusted;
mod certificate;
mod column;
mod count;
mod floors;
mod levels;

pub(crate) use adjusted::lowest_levels;
pub(crate) use certificate::certify;
pub(crate) use count::largest;
