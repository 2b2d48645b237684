//! Any e-collection on at most 16 hypotheses, from a table of its 2^K values.

use crate::collections::interface::{Collection, Outsiders, Structure, Unrejected, Witness};
use crate::error::Result;
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

pub(super) struct Tabulated<'a> {
    ranking: &'a Ranking,
    table: &'a [f64],
    alpha: f64,
    /// For each set, the subset with the lowest e-value per member of the set.
    hardest: Buffer<usize>,
}

impl<'a> Tabulated<'a> {
    pub fn new(ranking: &'a Ranking, family_size: usize, table: &'a [f64], alpha: f64) -> Self {
        let pairs = || {
            let with_bit = |bit: usize| {
                (0..table.len())
                    .filter(move |mask| mask & bit != 0)
                    .map(move |mask| (mask ^ bit, mask))
            };
            (0..family_size).flat_map(move |position| with_bit(1 << position))
        };
        let mut lowest_superset: Buffer<usize> = (0..table.len()).collect();
        for (smaller, larger) in pairs() {
            if table[lowest_superset[larger]] < table[lowest_superset[smaller]] {
                lowest_superset[smaller] = lowest_superset[larger];
            }
        }
        let per_member = |part: usize| table[lowest_superset[part]] / f64::from(part.count_ones());
        let mut hardest_part: Buffer<usize> = (0..table.len()).collect();
        for (smaller, larger) in pairs().filter(|&(smaller, _)| smaller != 0) {
            if per_member(hardest_part[smaller]) < per_member(hardest_part[larger]) {
                hardest_part[larger] = hardest_part[smaller];
            }
        }
        let hardest = hardest_part.iter().map(|&part| lowest_superset[part]).collect();
        Tabulated { ranking, table, alpha, hardest }
    }

    /// The unlisted hypotheses hold the highest bits, in rank order.
    fn bit(&self, rank: Rank) -> usize {
        1 << if (rank as usize) < self.ranking.len() { self.ranking.position(rank) } else { rank }
    }

    fn mask(&self, set: &[Rank]) -> usize {
        set.iter().map(|&rank| self.bit(rank)).sum()
    }
}

impl Collection for Tabulated<'_> {
    fn witness(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        meter.charge(set.len())?;
        let mask = self.mask(set);
        let subset = self.hardest[mask];
        if mask == 0
            || self.table[subset] * self.alpha
                >= f64::from((subset & mask).count_ones()) / size as f64
        {
            return Ok(None);
        }
        let ranks_in = |mask: usize| {
            (0..self.table.len().ilog2()).filter(|&rank| mask & self.bit(rank) != 0).collect()
        };
        let outsiders = Outsiders::These(ranks_in(subset & !mask));
        Ok(Some(Witness { members: ranks_in(subset & mask), outsiders, level: 0.0 }))
    }

    fn most_unrejected(&self, set: &[Rank], meter: &Meter) -> Result<Unrejected> {
        meter.charge(self.table.len())?;
        let mask = self.mask(set);
        let unrejected =
            (0..self.table.len()).filter(|&subset| self.table[subset] * self.alpha < 1.0);
        let most = unrejected.map(|subset| (subset & mask).count_ones()).max();
        Ok(Unrejected::exactly(most.unwrap_or(0) as usize))
    }

    fn merged(&self, subset: &[Rank], _unlisted: usize) -> f64 {
        self.table[self.mask(subset)]
    }

    fn is_settled(&self, _rank: Rank) -> bool {
        false
    }

    fn structure(&self) -> Structure<'_> {
        Structure::Table
    }
}
