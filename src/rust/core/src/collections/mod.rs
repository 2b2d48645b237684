//! E-collections: each decides whether a set is safe, in its own way.

mod adjusted;
pub(crate) mod benjamini_yekutieli;
mod exchangeable;
mod interface;
mod normalized;
pub(crate) mod relabelled;
mod self_consistent;
mod su;
mod symmetric;
mod tabulated;
mod weighted;

use crate::error::{Error, Result};
use crate::problem::{Problem, Rule};
use crate::ranking::Ranking;
use exchangeable::Exchangeable;
pub(crate) use interface::{
    Choice, Collection, Deduction, Guide, Outsiders, Scored, Structure, Witness,
};

/// The collection of `problem`, tested at `alpha`, which need not be the level it was fitted at.
pub(crate) fn build<'a>(
    problem: &Problem<'a>,
    ranking: &'a Ranking,
    alpha: f64,
    most_threads: Option<usize>,
) -> Result<Box<dyn Collection + 'a>> {
    let family_size = problem.family_size;
    let symmetric = |constants| -> Box<dyn Collection + 'a> {
        Box::new(Exchangeable(symmetric::Symmetric::new(ranking, family_size, constants, alpha)))
    };
    Ok(match problem.rule {
        Rule::Mean => symmetric(symmetric::Constants::Beta { reach: 0.0, alpha: problem.alpha }),
        Rule::Beta(beta) => symmetric(symmetric::Constants::Beta {
            reach: beta * family_size as f64,
            alpha: problem.alpha,
        }),
        Rule::Symmetric(constants) => symmetric(symmetric::Constants::Listed(constants)),
        Rule::Normalized(scores) => Box::new(normalized::Normalized::new(
            ranking,
            family_size,
            scores.unlisted_weight,
            alpha,
        )),
        Rule::Adjusted(scores) => Box::new(adjusted::Adjusted::new(
            ranking,
            family_size,
            scores.unlisted_weight,
            alpha,
            most_threads,
        )),
        Rule::SelfConsistent => Box::new(Exchangeable(self_consistent::SelfConsistent::new(
            ranking,
            family_size,
            alpha,
        ))),
        Rule::By { t0 } => Box::new(Exchangeable(benjamini_yekutieli::BenjaminiYekutieli::new(
            ranking,
            family_size,
            problem.alpha,
            t0,
            alpha,
        ))),
        Rule::Su => Box::new(su::Su::new(ranking, family_size, problem.alpha, alpha)),
        Rule::Relabelled(calibration) => {
            Box::new(relabelled::Relabelled::new(ranking, calibration, problem.alpha, alpha))
        }
        Rule::Bh => return Err(Error::Unsupported),
        Rule::Table(table) => {
            Box::new(tabulated::Tabulated::new(ranking, family_size, table, alpha))
        }
    })
}
