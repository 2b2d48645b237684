//! Between R's values and the core's.

use closedebh_core::{Error, Position, Problem, Rule};
use extendr_api::prelude::{list, Attributes, Conversions, Rinternals, Robj, RobjItertools};
use extendr_api::AsTypedSlice;

pub enum Failure {
    Core(Error),
    /// R passed something that its own input checks should have stopped.
    Malformed(&'static str),
}

pub type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Core(error)
    }
}

impl From<Failure> for Robj {
    fn from(cause: Failure) -> Robj {
        match cause {
            Failure::Core(Error::NoSuperset) => failure("no_superset", ()),
            Failure::Core(Error::OutOfBudget) => failure("budget", ()),
            Failure::Core(Error::TooManySets { limit }) => failure("too_many_sets", limit as f64),
            Failure::Core(error) => failure("invalid", error.to_string()),
            Failure::Malformed(name) => failure("invalid", format!("malformed {name}")),
        }
    }
}

pub fn failure(cause: &str, detail: impl Into<Robj>) -> Robj {
    let mut failure: Robj = list!(cause = cause, detail = detail.into()).into();
    // Setting a class on a fresh list cannot fail.
    let _ = failure.set_class(["core_failure"]);
    failure
}

/// `NULL` if the list has no such field.
pub fn field(list: &Robj, name: &'static str) -> Outcome<Robj> {
    let list = list.as_list().ok_or(Failure::Malformed(name))?;
    let found = list.iter().find(|(key, _)| *key == name);
    Ok(found.map_or_else(|| ().into(), |(_, value)| value))
}

pub fn optional_number(list: &Robj, name: &'static str) -> Outcome<Option<f64>> {
    let value = field(list, name)?;
    if value.is_null() {
        return Ok(None);
    }
    value.as_real().or(value.as_integer().map(f64::from)).map(Some).ok_or(Failure::Malformed(name))
}

pub fn number(list: &Robj, name: &'static str) -> Outcome<f64> {
    optional_number(list, name)?.ok_or(Failure::Malformed(name))
}

/// Borrows R's memory.
fn doubles<'a>(vector: &'a Robj, name: &'static str) -> Outcome<&'a [f64]> {
    vector.as_typed_slice().ok_or(Failure::Malformed(name))
}

pub fn with_problem<T>(list: &Robj, work: impl FnOnce(&Problem) -> Outcome<T>) -> Outcome<T> {
    let (values, rule, parameters) =
        (field(list, "values")?, field(list, "rule")?, field(list, "parameters")?);
    let rule = match (rule.as_str(), doubles(&parameters, "parameters")?) {
        (Some("mean"), []) => Rule::Mean,
        (Some("beta"), &[beta]) => Rule::Beta(beta),
        (Some("symmetric"), constants) => Rule::Symmetric(constants),
        (Some("normalized"), weights) => Rule::Normalized(weights),
        (Some("adjusted"), weights) => Rule::Adjusted(weights),
        (Some("self_consistent"), []) => Rule::SelfConsistent,
        (Some("by"), t0) => Rule::By { t0: t0.first().copied() },
        (Some("custom" | "collection"), table) => Rule::Table(table),
        _ => return Err(Failure::Malformed("rule")),
    };
    let (family_size, alpha) = (number(list, "family_size")? as usize, number(list, "alpha")?);
    work(&Problem { values: doubles(&values, "values")?, family_size, alpha, rule })
}

pub fn from_r_positions(set: &Robj) -> Outcome<Vec<Position>> {
    let positions = set.as_integer_slice().ok_or(Failure::Malformed("set"))?;
    // Anything below 1 becomes a position that the core refuses.
    Ok(positions.iter().map(|&position| position.max(0).wrapping_sub(1) as Position).collect())
}

pub fn to_r_positions(set: &[Position]) -> Robj {
    set.iter().map(|&position| position as i32 + 1).collect_robj()
}
