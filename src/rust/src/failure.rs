//! Failures go back as values of class `core_failure`, for R to signal: extendr would use an
//! error's text as a printf format.

use closedebh_core::Error;
use extendr_api::prelude::{list, Attributes, Robj};

pub enum Failure {
    Core(Error),
    /// R passed something that its own input checks should have stopped.
    Malformed(&'static str),
    /// The condition that R raised, or the jump that it began, instead of giving a vector.
    Allocation(Robj),
    /// The interrupt or time limit that stopped the work.
    Stopped(Robj),
}

pub type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Core(error)
    }
}

pub fn reply(outcome: Outcome<Robj>) -> Robj {
    let (cause, detail): (&str, Robj) = match outcome {
        Ok(value) => return value,
        Err(Failure::Core(Error::NoSuperset)) => ("no_superset", ().into()),
        Err(Failure::Core(Error::OutOfBudget)) => ("budget", ().into()),
        Err(Failure::Core(Error::OutOfMemory)) => ("memory", ().into()),
        Err(Failure::Core(Error::TooManySets { limit })) => {
            ("too_many_sets", (limit as f64).into())
        }
        Err(Failure::Core(error)) => ("invalid", error.to_string().into()),
        Err(Failure::Malformed(name)) => ("invalid", format!("malformed {name}").into()),
        Err(Failure::Allocation(condition)) => ("memory", condition),
        Err(Failure::Stopped(condition)) => ("stopped", condition),
    };
    let mut failure: Robj = list!(cause = cause, detail = detail).into();
    // Setting a class on a fresh list cannot fail.
    let _ = failure.set_class(["core_failure"]);
    failure
}
