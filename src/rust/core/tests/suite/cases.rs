//! Random problems, rich in ties, zeros, infinities and exact boundaries.

use closedebh_core::{Problem, Rule, Scores};
use fastrand::Rng;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Mean,
    Beta,
    Symmetric,
    Normalized,
    Adjusted,
    SelfConsistent,
    By,
    ImprovedBy,
    Su,
    Bh,
    Table,
}

#[derive(Debug, Clone)]
pub struct Case {
    pub kind: Kind,
    pub values: Vec<f64>,
    pub family_size: usize,
    pub alpha: f64,
    /// Whatever numbers the rule takes.
    pub parameters: Vec<f64>,
}

pub fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

/// Any unlisted hypotheses weigh as much as the first listed one.
pub fn scores(weights: &[f64]) -> Scores<'_> {
    Scores { weights, unlisted_weight: weights.first().copied().unwrap_or(1.0) }
}

pub fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

/// Values from `fresh`, some of them repeats of earlier ones.
fn with_ties(rng: &mut Rng, count: usize, mut fresh: impl FnMut(&mut Rng) -> f64) -> Vec<f64> {
    let tie_rate = pick(rng, &[0.0, 0.2, 0.6]);
    let mut values = Vec::new();
    for _ in 0..count {
        let value = if !values.is_empty() && rng.f64() < tie_rate {
            pick(rng, &values)
        } else {
            fresh(rng)
        };
        values.push(value);
    }
    values
}

fn e_values(rng: &mut Rng, count: usize, family_size: usize, alpha: f64) -> Vec<f64> {
    let (spread, oddity) = (pick(rng, &[0.2, 0.7, 1.5]), pick(rng, &[0.0, 0.2, 0.9]));
    with_ties(rng, count, |rng| {
        let [a, b] = [0; 2].map(|_| rng.usize(1..=family_size.max(1)) as f64);
        if rng.f64() >= oddity {
            return (spread * normal(rng)).exp() / alpha;
        }
        let (boundary, extreme) = (
            a / (alpha * b),
            pick(rng, &[0.0, -0.0, f64::INFINITY, f64::INFINITY, 1e-300, 1e300, f64::MAX]),
        );
        pick(rng, &[boundary, boundary, extreme])
    })
}

fn p_values(rng: &mut Rng, count: usize, family_size: usize, alpha: f64) -> Vec<f64> {
    with_ties(rng, count, |rng| {
        let n = rng.usize(1..=family_size.max(1));
        let harmonic: f64 = (1..=n).map(|j| 1.0 / j as f64).sum();
        let on_step = alpha * rng.usize(1..=n) as f64 / (n as f64 * harmonic);
        let small = alpha * rng.f64().powi(3);
        let edge = pick(rng, &[0.0, 0.0, 1.0, alpha / 3.0, alpha * 1.2, alpha * 5.0 / 3.0]);
        pick(rng, &[on_step, small, small, edge]).min(1.0)
    })
}

/// Closed Su's multiple, by bisection.
pub fn su_multiple(alpha: f64) -> f64 {
    let (mut low, mut high) = (1.0, 1000.0_f64);
    for _ in 0..64 {
        let middle = (low + high) / 2.0;
        *(if middle > 1.0 + (middle / alpha).ln() { &mut high } else { &mut low }) = middle;
    }
    high
}

fn simes_p_values(rng: &mut Rng, count: usize, family_size: usize, alpha: f64) -> Vec<f64> {
    let (scale, oddity) = (pick(rng, &[0.3, 1.0, 2.0, 5.0]), pick(rng, &[0.0, 0.3, 0.9]));
    let (power, multiple) = (rng.i32(1..=3), su_multiple(alpha));
    with_ties(rng, count, |rng| {
        let [a, b] = [0; 2].map(|_| rng.usize(1..=family_size.max(1)) as f64);
        let odd = pick(rng, &[alpha * a / b, alpha * a / (b * multiple), 0.0, 1e-320, 1.0]);
        (if rng.f64() < oddity { odd } else { scale * alpha * rng.f64().powi(power) }).min(1.0)
    })
}

impl Case {
    pub fn random(rng: &mut Rng, kind: Kind, family_size: usize) -> Self {
        let listed = if rng.u8(..5) == 0 {
            family_size - rng.usize(..=family_size.min(2))
        } else {
            family_size
        };
        let has_p = matches!(kind, Kind::By | Kind::ImprovedBy | Kind::Su | Kind::Bh);
        let alpha =
            pick(rng, &[0.05, 0.1, 0.25, 1.0 / 3.0, 0.5, 0.9, if has_p { 0.01 } else { 1e-290 }]);
        let draw = match kind {
            Kind::Su | Kind::Bh => simes_p_values,
            _ if has_p => p_values,
            _ => e_values,
        };
        let values = draw(rng, listed, family_size, alpha);
        let share = |rng: &mut Rng| {
            let any = rng.f64();
            pick(rng, &[0.0, 1.0, 0.5, any, any])
        };
        let parameters = match kind {
            Kind::Beta => vec![share(rng)],
            Kind::Symmetric => (0..family_size).map(|_| share(rng) * share(rng)).collect(),
            Kind::Normalized | Kind::Adjusted => {
                let spread = pick(rng, &[0.3, 1.0, 3.0, 20.0, 200.0]);
                with_ties(rng, listed, |rng| (spread * normal(rng)).clamp(-300.0, 300.0).exp())
            }
            Kind::ImprovedBy => vec![alpha * pick(rng, &[1.2, 5.0 / 3.0])],
            Kind::Table => e_values(rng, 1 << family_size, family_size, alpha / 3.0),
            _ => Vec::new(),
        };
        Case { kind, values, family_size, alpha, parameters }
    }

    /// Like the paper's first simulation: a tenth are signals, with scores from a noisy pilot.
    pub fn study(rng: &mut Rng, kind: Kind, count: usize, noise: f64) -> Self {
        let mut draw = |index: usize, samples: f64, noise: f64| {
            let mean = if index % 10 == 0 { 0.45 * samples } else { 0.0 };
            (0.45 * (mean + samples.sqrt() * normal(rng)) - samples * 0.10125 + noise * normal(rng))
                .exp()
        };
        let (values, parameters) =
            (0..count).map(|index| (draw(index, 40.0, 0.0), draw(index, 20.0, noise))).unzip();
        Case { kind, values, family_size: count, alpha: 0.05, parameters }
    }

    pub fn problem(&self) -> Problem<'_> {
        let rule = match self.kind {
            Kind::Mean => Rule::Mean,
            Kind::Beta => Rule::Beta(self.parameters[0]),
            Kind::Symmetric => Rule::Symmetric(&self.parameters),
            Kind::Normalized => Rule::Normalized(scores(&self.parameters)),
            Kind::Adjusted => Rule::Adjusted(scores(&self.parameters)),
            Kind::SelfConsistent => Rule::SelfConsistent,
            Kind::By => Rule::By { t0: None },
            Kind::ImprovedBy => Rule::By { t0: Some(self.parameters[0]) },
            Kind::Su => Rule::Su,
            Kind::Bh => Rule::Bh,
            Kind::Table => Rule::Table(&self.parameters),
        };
        Problem { values: &self.values, family_size: self.family_size, alpha: self.alpha, rule }
    }
}

/// `CLOSEDEBH_CASES` multiplies the number of random cases, for a longer hunt.
pub fn repeats(usual: u64) -> u64 {
    usual * std::env::var("CLOSEDEBH_CASES").map_or(1, |factor| factor.parse().unwrap())
}
