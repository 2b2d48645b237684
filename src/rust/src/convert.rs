//! From R's lists to the core's problems and conversions.

use closedebh_core::{BySteps, Calibration, Calibrator, Conversion, Problem, Rule, Scores};
use extendr_api::prelude::{Conversions, Rinternals, Robj};

use crate::failure::{Failure, Outcome};
use crate::vectors::borrow;

/// `NULL` if the list has no such field.
pub fn field(list: &Robj, name: &'static str) -> Outcome<Robj> {
    let list = list.as_list().ok_or(Failure::Malformed(name))?;
    let found = list.iter().find(|(key, _)| *key == name);
    Ok(found.map_or_else(|| ().into(), |(_, value)| value))
}

pub fn flag(list: &Robj, name: &'static str) -> bool {
    field(list, name).is_ok_and(|flag| flag.as_bool() == Some(true))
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

pub fn with_problem<T>(list: &Robj, work: impl FnOnce(&Problem) -> Outcome<T>) -> Outcome<T> {
    let (values, rule, parameters) =
        (field(list, "values")?, field(list, "rule")?, field(list, "parameters")?);
    let unlisted_weight = optional_number(list, "unlisted_weight")?.unwrap_or(1.0);
    let rule = match (rule.as_str(), borrow(&parameters, "parameters")?) {
        (Some("mean"), []) => Rule::Mean,
        (Some("beta"), &[beta]) => Rule::Beta(beta),
        (Some("symmetric"), constants) => Rule::Symmetric(constants),
        (Some("normalized"), weights) => Rule::Normalized(Scores { weights, unlisted_weight }),
        (Some("adjusted"), weights) => Rule::Adjusted(Scores { weights, unlisted_weight }),
        (Some("self_consistent"), []) => Rule::SelfConsistent,
        (Some("by"), t0) => Rule::By { t0: t0.first().copied() },
        (Some("bh"), []) => Rule::Bh,
        (Some("su"), []) => Rule::Su,
        (Some("custom" | "collection"), table) => Rule::Table(table),
        (Some("relabelled"), &[slope, ref curve @ ..]) => {
            let (levels, losses) = curve.split_at(curve.len() / 2);
            Rule::Relabelled(Calibration { levels, losses, slope })
        }
        _ => return Err(Failure::Malformed("rule")),
    };
    let (family_size, alpha) = (number(list, "family_size")? as usize, number(list, "alpha")?);
    work(&Problem { values: borrow(&values, "values")?, family_size, alpha, rule })
}

pub fn with_conversion<T>(list: &Robj, work: impl FnOnce(Conversion) -> Outcome<T>) -> Outcome<T> {
    let (shift, df, g) = (field(list, "shift")?, field(list, "df")?, field(list, "g")?);
    let takes_logs = flag(list, "log_p");
    let calibrated = |calibrator| Conversion::Calibrated { calibrator, takes_logs };
    work(match field(list, "name")?.as_str() {
        Some("shift") => {
            Conversion::Shift { shift: borrow(&shift, "shift")?, sign: number(list, "sign")? }
        }
        Some("student") => Conversion::Student { df: borrow(&df, "df")?, g: borrow(&g, "g")? },
        Some("log") => Conversion::Plain,
        Some("weights") => Conversion::Weights {
            gamma: number(list, "gamma")?,
            centre: number(list, "centre")?,
            limit: number(list, "limit")?,
        },
        Some("mixture") => calibrated(Calibrator::Mixture),
        Some("power") => calibrated(Calibrator::Power { kappa: number(list, "kappa")? }),
        Some("sqrt") => calibrated(Calibrator::Sqrt),
        Some("by") => calibrated(Calibrator::By(BySteps {
            alpha: number(list, "alpha")?,
            family_size: number(list, "family_size")?,
            harmonic: number(list, "harmonic")?,
        })),
        _ => return Err(Failure::Malformed("conversion")),
    })
}
