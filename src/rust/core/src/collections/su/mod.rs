//! Closed Su: a subset's e-value is one over a multiple of its Simes value, up to 1 / alpha.
//! The unlisted hypotheses have p-values of 1.

mod hull;

use crate::collections::interface::{
    Chain, Collection, Guide, Outsiders, Structure, Unrejected, Witness,
};
use crate::error::Result;
use crate::numeric::bisect::{partition_point, try_partition_point};
use crate::ranking::{top, union, Rank, Ranking};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;
use hull::{suffix_slopes, ShrinkingHull};

pub(super) struct Su<'a> {
    p_values: &'a [f64],
    family_size: usize,
    /// The level inside the collection's formula, and the multiple that goes with it.
    fitted_alpha: f64,
    multiple: f64,
    alpha: f64,
    /// The Simes value of the unlisted hypotheses with the 1, 2, ... largest p-values. It falls.
    simes: Buffer<f64>,
}

/// The root above 1 of `l = 1 + ln(l / alpha)`. Newton's steps fall towards it from above.
fn multiple_for(alpha: f64) -> f64 {
    let surprise = -alpha.ln();
    let mut multiple = 2.0 * surprise + 4.0;
    loop {
        let next = (surprise + multiple.ln()) * multiple / (multiple - 1.0);
        if next >= multiple || next <= 1.0 {
            return multiple;
        }
        multiple = next;
    }
}

/// How many false nulls the p-value at `place` in a set shows it to have. `scale` is Hommel's h over
/// the bar.
fn false_nulls(place: usize, p: f64, scale: f64) -> usize {
    (place + 2).saturating_sub((p * scale).ceil().max(1.0) as usize)
}

impl<'a> Su<'a> {
    pub fn new(ranking: &'a Ranking, family_size: usize, fitted_alpha: f64, alpha: f64) -> Self {
        let p_values = &ranking.values;
        let unlisted = family_size - p_values.len();
        let mut lowest = 1.0;
        let simes = suffix_slopes(p_values).enumerate().map(|(index, slope)| {
            lowest = (slope * (unlisted + index + 1) as f64).min(lowest);
            lowest
        });
        let multiple = multiple_for(fitted_alpha);
        Su { p_values, family_size, fitted_alpha, multiple, alpha, simes: simes.collect() }
    }

    /// The Simes value that a subset must not exceed, if it holds `count` members of a set of `size`.
    fn bar(&self, count: usize, size: usize) -> f64 {
        self.alpha * (size as f64 / count as f64) / self.multiple
    }

    /// The size of the largest subset whose Simes value exceeds `bar`: Hommel's h.
    fn largest_unrejected(&self, bar: f64) -> usize {
        if bar >= 1.0 {
            return 0;
        }
        self.family_size - self.simes.len() + self.simes.partition_point(|&simes| simes > bar)
    }

    fn p_values_of(&self, set: &[Rank]) -> Buffer<f64> {
        set.iter().map(|&rank| self.p_values[rank as usize]).collect()
    }

    /// The length of the largest certified start of some ascending p-values.
    fn largest_start(&self, p_values: &[f64], meter: &Meter) -> Result<usize> {
        meter.charge(p_values.len())?;
        let zeros = p_values.partition_point(|&p| p == 0.0);
        let mut hull = ShrinkingHull::new(&p_values[zeros..]);
        let (mut size, mut count, mut is_whole_walk) = (p_values.len(), p_values.len(), true);
        while size > zeros && (count > 0 || !is_whole_walk) {
            if count == 0 {
                (count, is_whole_walk) = (size, true);
            }
            meter.charge(50)?;
            let bar = self.bar(count, size);
            let scale = self.largest_unrejected(bar) as f64 / bar;
            // Closed testing at this bar finds so many of the set to be false nulls.
            let found = hull
                .furthest_ahead(scale)
                .map_or(0, |place| false_nulls(zeros + place, p_values[zeros + place], scale));
            let found = found.max(zeros);
            if size - found < count {
                count = size - found;
                continue;
            }
            let smaller = if found == 0 { 0 } else { (found * size - 1) / (size - count) };
            let smaller = smaller.max(zeros);
            // The next size is likeliest to fail near the same share of its members.
            (size, count, is_whole_walk) = (smaller, (count * smaller).div_ceil(2 * size), false);
            hull.keep_first(size - zeros);
        }
        Ok(size)
    }
}

impl Collection for Su<'_> {
    fn witness(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        meter.charge(5 * set.len())?;
        let witness = |members: &[Rank], first_outsider: usize| {
            let outsiders = Outsiders::From(first_outsider);
            Ok(Some(Witness { members: Buffer::copy_of(members), outsiders, level: 0.0 }))
        };
        if self.fitted_alpha * set.len() as f64 > self.alpha * size as f64 {
            return witness(set, self.family_size);
        }
        for (slope, count) in suffix_slopes(&self.p_values_of(set)).zip(1..) {
            let bar = self.bar(count, size);
            if slope * self.family_size as f64 <= bar {
                continue;
            }
            let unrejected = self.largest_unrejected(bar);
            if unrejected >= count && slope * unrejected as f64 > bar {
                // The weakest members, padded to that size with the largest p-values.
                let (weakest, start) = (&set[set.len() - count..], self.family_size - unrejected);
                let first =
                    start + partition_point(0..count, |i| (weakest[i] as usize) < start + i);
                let padded = set.partition_point(|&rank| (rank as usize) < first);
                return witness(&set[padded.min(set.len() - count)..], first);
            }
        }
        Ok(None)
    }

    fn most_unrejected(&self, set: &[Rank], meter: &Meter) -> Result<Unrejected> {
        meter.charge(set.len())?;
        let bar = self.bar(1, 1);
        let scale = self.largest_unrejected(bar) as f64 / bar;
        let found_by = |(place, &rank): (usize, &Rank)| {
            false_nulls(place, self.p_values[rank as usize], scale)
        };
        Ok(Unrejected::exactly(set.len() - set.iter().enumerate().map(found_by).max().unwrap_or(0)))
    }

    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64 {
        let size = (subset.len() + unlisted) as f64;
        let terms = subset.iter().zip(1_u32..);
        let simes =
            terms.map(|(&rank, place)| self.p_values[rank as usize] * size / f64::from(place));
        1.0 / (self.multiple * simes.fold(1.0, f64::min)).max(self.fitted_alpha)
    }

    /// Such a p-value gives any subset the highest e-value there is.
    fn is_settled(&self, rank: Rank) -> bool {
        self.p_values[rank as usize] * self.family_size as f64 * self.multiple <= self.fitted_alpha
    }

    fn structure(&self) -> Structure<'_> {
        Structure::Chain(self)
    }
}

impl Guide for Su<'_> {}

impl Chain for Su<'_> {
    fn longest_start(&self, set: &[Rank], meter: &Meter) -> Result<usize> {
        self.largest_start(&self.p_values_of(set), meter)
    }

    fn largest_superset(&self, forced: &[Rank], meter: &Meter) -> Result<Option<Buffer<Rank>>> {
        let mut size = self.largest_start(self.p_values, meter)?;
        if forced.last().map_or(true, |&last| (last as usize) < size) {
            return Ok(Some(top(size)));
        }
        let with_best = |count: usize| {
            let others = (0..).filter(|rank| forced.binary_search(rank).is_err());
            union(forced, others.take(count - forced.len()))
        };
        while size >= forced.len() {
            let is_safe = |count: usize| self.is_safe(&with_best(count), size, meter);
            match try_partition_point(forced.len()..size + 1, is_safe)? {
                unsafe_from if unsafe_from > size => return Ok(Some(with_best(size))),
                unsafe_from => size = unsafe_from - 1,
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_multiple_solves_its_equation_at_any_level() {
        assert!((multiple_for(0.05) - 5.743865).abs() < 1e-6);
        for alpha in [5e-324, 1e-300, 0.5, 1.0 - 1e-9, 1.0 - f64::EPSILON] {
            let multiple = multiple_for(alpha);
            let excess = multiple - 1.0 - multiple.ln() + alpha.ln();
            assert!(multiple > 1.0 && excess.abs() < 1e-14 * multiple, "{alpha}: {excess}");
        }
    }
}
