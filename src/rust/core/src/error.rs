//! Everything that can go wrong, with the value that caused it.

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("invalid {what}: {value}")]
    Invalid { what: &'static str, value: f64 },
    #[error("no certified set contains the required hypotheses")]
    NoSuperset,
    #[error("the work budget ran out")]
    OutOfBudget,
    #[error("there are more than {limit} sets")]
    TooManySets { limit: usize },
    #[error("the rule has no answer to that question")]
    Unsupported,
    #[error("out of memory")]
    OutOfMemory,
    #[error("interrupted")]
    Interrupted,
}

pub(crate) fn require(holds: bool, what: &'static str, value: f64) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::Invalid { what, value })
    }
}
