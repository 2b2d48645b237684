//! The paper's definitions, over all 2^K subsets. Sets are bit masks of positions.

use std::cmp::Ordering;

use closedebh_core::{Position, Problem, Rule, Scores, TOLERANCE};

use crate::cases::su_multiple;

pub fn positions(mask: usize) -> Vec<Position> {
    (0..usize::BITS).filter(|bit| (mask >> bit) & 1 == 1).collect()
}

pub fn mask(set: &[Position]) -> usize {
    set.iter().map(|position| 1 << position).sum()
}

/// The e-value of a subset, whose positions run on into the unlisted hypotheses.
pub fn merged(problem: &Problem, subset: &[Position]) -> f64 {
    let (k, n, alpha) = (problem.family_size as f64, subset.len() as f64, problem.alpha);
    let values = |missing: f64| {
        subset.iter().map(move |&i| *problem.values.get(i as usize).unwrap_or(&missing))
    };
    let weighted_mean = |constant: f64, weights: Vec<f64>| {
        if values(0.0).any(f64::is_infinite) {
            return f64::INFINITY;
        }
        constant + values(0.0).zip(weights).map(|(e, weight)| weight * e).sum::<f64>()
    };
    let symmetric =
        |constant: f64| weighted_mean(constant, vec![(1.0 - constant) / n; subset.len()]);
    let normalized = |Scores { weights, unlisted_weight }: Scores| -> Vec<f64> {
        let own = subset.iter().map(|&i| *weights.get(i as usize).unwrap_or(&unlisted_weight));
        let total: f64 = own.clone().sum();
        own.map(|weight| weight / total).collect()
    };
    let slack = 1.0 + TOLERANCE;
    match problem.rule {
        Rule::Mean => symmetric(0.0),
        Rule::Beta(beta) if n < beta * k => symmetric((beta * k - n) / (beta * k - alpha * n)),
        Rule::Beta(_) => symmetric(0.0),
        Rule::Symmetric(constants) => symmetric(constants[subset.len() - 1]),
        Rule::Normalized(scores) => weighted_mean(0.0, normalized(scores)),
        Rule::Adjusted(scores) => weighted_mean(
            0.0,
            normalized(scores).iter().map(|share| 1.0 / k + (k - n) / k * share).collect(),
        ),
        Rule::SelfConsistent => values(0.0).map(|e| e / k).sum(),
        Rule::By { t0: Some(t0) } if n == 1.0 && k >= 2.0 => {
            match values(f64::INFINITY).sum::<f64>() {
                p if p <= alpha * slack / 3.0 => 1.0 / alpha,
                p if p <= t0 * slack => 0.5 / alpha,
                _ => 0.0,
            }
        }
        Rule::By { .. } => {
            let h: f64 = (1..=subset.len()).map(|j| 1.0 / j as f64).sum();
            let counted = values(f64::INFINITY).filter(|p| h * p <= alpha * slack);
            counted.map(|p| 1.0 / (alpha * (n * h * p / (alpha * slack)).ceil().max(1.0))).sum()
        }
        Rule::Su => {
            let mut sorted: Vec<f64> = values(1.0).collect();
            sorted.sort_by(f64::total_cmp);
            let simes = sorted.iter().zip(1..).map(|(p, i)| p * n / f64::from(i));
            1.0 / (su_multiple(alpha) * simes.fold(f64::INFINITY, f64::min)).max(alpha)
        }
        Rule::Bh | Rule::Relabelled(_) => unreachable!("these have their own oracles"),
        Rule::Table(table) => table[mask(subset)],
    }
}

pub struct Oracle<'a> {
    problem: Problem<'a>,
    /// For each set of listed hypotheses, the largest FDP over e-value among all subsets.
    pub levels: Vec<f64>,
    /// The subsets whose e-value is below 1 / alpha.
    unrejected: Vec<usize>,
}

impl<'a> Oracle<'a> {
    pub fn new(problem: &Problem<'a>) -> Self {
        let subsets = 1..1_usize << problem.family_size;
        let e_values: Vec<(usize, f64)> =
            subsets.map(|subset| (subset, merged(problem, &positions(subset)))).collect();
        let level = |set: usize| {
            let touching = e_values.iter().filter(|(subset, _)| subset & set != 0);
            let ratio = |&(subset, e): &(usize, f64)| {
                f64::from((subset & set).count_ones()) / f64::from(set.count_ones()) / e.abs()
            };
            touching.map(ratio).fold(0.0, f64::max)
        };
        let is_unrejected = |&&(_, e): &&(usize, f64)| e * problem.alpha * (1.0 + TOLERANCE) < 1.0;
        let unrejected = e_values.iter().filter(is_unrejected).map(|subset| subset.0).collect();
        Oracle {
            problem: *problem,
            unrejected,
            levels: (0..1 << problem.values.len()).map(level).collect(),
        }
    }

    pub fn certifies(&self, set: usize) -> bool {
        self.levels[set] <= self.problem.alpha * (1.0 + TOLERANCE)
    }

    pub fn true_discoveries(&self, set: usize) -> usize {
        let outside = self.unrejected.iter().map(|subset| (set & !subset).count_ones());
        outside.min().unwrap_or(set.count_ones()) as usize
    }

    /// Evidence and weight, with larger meaning stronger.
    fn traits(&self, position: Position) -> (f64, f64) {
        let value = self.problem.values[position as usize];
        match self.problem.rule {
            Rule::Normalized(scores) | Rule::Adjusted(scores) => {
                (value, scores.weights[position as usize])
            }
            Rule::By { .. } | Rule::Su => (-value, 0.0),
            _ => (value, 0.0),
        }
    }

    pub fn ranked(&self, set: usize) -> Vec<Position> {
        let mut members = positions(set);
        members.sort_by(|&a, &b| self.traits(b).partial_cmp(&self.traits(a)).unwrap());
        members
    }

    pub fn splits_tie(&self, set: usize) -> bool {
        self.splits_tie_within(set, self.levels.len() - 1)
    }

    pub fn splits_tie_within(&self, set: usize, within: usize) -> bool {
        let outsiders = positions(!set & within);
        positions(set).iter().any(|&i| outsiders.iter().any(|&j| self.traits(i) == self.traits(j)))
    }

    fn preference(&self, a: usize, b: usize) -> Ordering {
        let key = |set: usize| {
            let ranked = self.ranked(set);
            let (values, weights): (Vec<f64>, Vec<f64>) =
                ranked.iter().map(|&i| self.traits(i)).unzip();
            (ranked.len(), values, weights, std::cmp::Reverse(ranked))
        };
        key(b).partial_cmp(&key(a)).unwrap()
    }

    /// The certified sets within the constraints, the preferred ones first.
    pub fn sets(&self, include: usize, together: bool) -> Vec<usize> {
        let allowed = |&set: &usize| {
            self.certifies(set) && set & include == include && !(together && self.splits_tie(set))
        };
        let mut sets: Vec<usize> = (0..self.levels.len()).filter(allowed).collect();
        sets.sort_by(|&a, &b| self.preference(a, b));
        sets
    }
}
