//! Closed BY, and its improvement on the subsets of one hypothesis.

use std::ops::Range;

use super::exchangeable::{longest_start_from, Line, Reciprocals, SizeRule, Sizes, Terms};
use crate::error::Result;
use crate::numeric::sums::sum_by;
use crate::problem::{reported_level, tolerant};
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

pub(super) struct BenjaminiYekutieli<'a> {
    p_values: &'a [f64],
    family_size: usize,
    /// The level inside the collection's formula.
    fitted_alpha: f64,
    t0: Option<f64>,
    /// The tested level over the fitted one. It carries the tolerance, which sums of unit fractions need.
    gain: f64,
}

impl<'a> BenjaminiYekutieli<'a> {
    pub fn new(
        ranking: &'a Ranking,
        family_size: usize,
        fitted_alpha: f64,
        t0: Option<f64>,
        alpha: f64,
    ) -> Self {
        // The improvement is proven for K >= 2, and would lose discoveries at K = 1.
        let t0 = t0.filter(|_| family_size >= 2).map(tolerant);
        // A subnormal level has no digits to hold the tolerance, so the ratio would lose it.
        let gain =
            if alpha == tolerant(fitted_alpha) { tolerant(1.0) } else { alpha / fitted_alpha };
        BenjaminiYekutieli { p_values: &ranking.values, family_size, fitted_alpha, t0, gain }
    }

    /// The p-values that count in a subset of `size` are those up to this.
    fn cutoff(&self, size: usize) -> f64 {
        match self.t0 {
            Some(t0) if size == 1 => t0,
            _ => tolerant(self.fitted_alpha) / harmonic(size),
        }
    }

    fn within_cutoff(&self, size: usize) -> usize {
        let cutoff = self.cutoff(size);
        self.p_values.partition_point(|&p| p <= cutoff)
    }

    /// A size at which a whole subset can be made of terms of 0; nearly the largest, as a rule.
    fn size_of_zeros(&self) -> usize {
        let zeros_at = |size: usize| self.family_size - self.within_cutoff(size.max(1));
        (0..4).fold(0, |size, _| zeros_at(size))
    }
}

/// The size of plain closed BY's largest set within `set`, given that it is at least `fewest`.
pub(crate) fn largest_size(
    ranking: &Ranking,
    family_size: usize,
    alpha: f64,
    set: &[Rank],
    fewest: usize,
    meter: &Meter,
) -> Result<usize> {
    let rule = BenjaminiYekutieli::new(ranking, family_size, alpha, None, tolerant(alpha));
    let zeros = rule.size_of_zeros();
    // The weakest member among zeros rules out nearly every size that can be, and needs no sum.
    let terms = rule.terms(zeros.max(1));
    let passes = |&size: &usize| rule.gain * terms.get(set[size - 1] as usize) >= 1.0 / size as f64;
    let most = (fewest + 1..set.len() + 1).rfind(passes).unwrap_or(fewest);
    meter.charge(100 + set.len() - most)?;
    longest_start_from(&rule, &set[..most], fewest, zeros + 1, meter)
}

/// From a set's weakest p-value and its size, the level at which BY itself would take it.
pub(crate) fn unclosed_level(family_size: usize) -> impl Fn(f64, usize) -> f64 {
    let steps = family_size as f64 * harmonic(family_size);
    move |p, size| {
        let level = reported_level(steps / size as f64 * p);
        // Among the subnormal numbers, rounding can exceed the tolerance.
        let is_short = p / tolerant(level) * steps > size as f64;
        f64::from_bits(level.to_bits() + u64::from(is_short))
    }
}

fn harmonic(n: usize) -> f64 {
    const EULER: f64 = 0.577_215_664_901_532_9;
    if n < 64 {
        return (1..=n).rev().map(|k| 1.0 / k as f64).sum();
    }
    // The next term of this series is below 2e-17.
    let (n, inverse_square) = (n as f64, (n as f64).powi(-2));
    n.ln() + EULER + 0.5 / n
        - inverse_square * (1.0 / 12.0 - inverse_square * (1.0 / 120.0 - inverse_square / 252.0))
}

impl SizeRule for BenjaminiYekutieli<'_> {
    fn eligible(&self) -> Range<usize> {
        0..self.family_size
    }

    fn candidates(&self) -> usize {
        self.within_cutoff(1)
    }

    fn stretches(&self) -> Buffer<Sizes> {
        Buffer::from_iter([1..=1, 2..=self.family_size])
    }

    /// A term is an e-value times the fitted level.
    fn terms(&self, size: usize) -> Terms<'_> {
        let is_improved = self.t0.is_some() && size == 1;
        let (steps, last_step) =
            if is_improved { (3.0, 2.0) } else { (size as f64 * harmonic(size), size as f64) };
        let p_values = &self.p_values[..self.within_cutoff(size)];
        Terms::Computed(Reciprocals {
            p_values,
            alpha: tolerant(self.fitted_alpha),
            steps,
            last_step,
        })
    }

    fn lines(&self, _sizes: &Sizes) -> [Line; 2] {
        [Line { intercept: 0.0, slope: self.gain }; 2]
    }

    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64 {
        let size = subset.len() + unlisted;
        let terms = self.terms(size);
        sum_by(subset, |&rank| terms.get(rank as usize)) / self.fitted_alpha
    }

    /// Such a p-value gives any subset the most that a set can ask for.
    fn is_settled(&self, rank: Rank) -> bool {
        self.p_values[rank as usize] * self.family_size as f64 * harmonic(self.family_size)
            <= self.fitted_alpha
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_continues_the_harmonic_numbers() {
        for n in [64, 65, 1000, 100_000] {
            let terms: Vec<f64> = (1..=n).map(|k| 1.0 / k as f64).collect();
            assert!((harmonic(n) / sum_by(&terms, |&term| term) - 1.0).abs() < 1e-14);
        }
    }
}
