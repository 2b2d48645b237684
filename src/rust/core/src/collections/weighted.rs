//! What the score rules share: evidence, weights, and sums over everything below a level.

use crate::numeric::sums::{mean_by, sum_by, Total};
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::Buffer;

/// Evidence this large outweighs a whole family at the extremes of the weights.
const CAP: f64 = 1e290;

/// The totals over one rank and all ranks below it.
#[derive(Clone, Copy)]
struct Below {
    weight: f64,
    evidence: f64,
    /// At the level of this rank's own evidence.
    shortfall: f64,
}

/// Everything about one level that does not depend on the set.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub value: f64,
    /// The first rank whose evidence is below the level.
    pub cutoff: usize,
    pub shortfall: f64,
    /// The sum of all evidence, each capped at the level.
    pub capped_sum: f64,
}

/// Lists of members run from the weakest up, unless they say otherwise.
#[derive(Debug, Clone, Copy)]
pub(super) struct Member {
    pub evidence: f64,
    pub weight: f64,
}

impl Member {
    pub fn excess(&self, level: f64) -> f64 {
        // Unlike `max`, this is one instruction.
        if self.evidence > level {
            self.evidence - level
        } else {
            0.0
        }
    }

    pub fn surplus(&self, level: f64) -> f64 {
        self.weight * self.excess(level)
    }
}

pub(super) struct Weighted<'a> {
    ranking: &'a Ranking,
    /// By rank, with a last 0 that stands for the unlisted hypotheses.
    evidence: Buffer<f64>,
    below: Buffer<Below>,
    unlisted_weight: f64,
}

impl<'a> Weighted<'a> {
    pub fn new(ranking: &'a Ranking, family_size: usize, unlisted_weight: f64, alpha: f64) -> Self {
        let listed = ranking.len();
        let evidence: Buffer<f64> =
            ranking.values.iter().map(|value| (value * alpha).min(CAP)).chain([0.0]).collect();
        let unlisted = Below {
            weight: (family_size - listed) as f64 * unlisted_weight,
            evidence: 0.0,
            shortfall: 0.0,
        };
        let mut below = Buffer::filled(unlisted, listed + 1);
        let [mut weight, mut sum, mut shortfall] = [Total::default(); 3];
        weight.add(unlisted.weight);
        for rank in (0..listed).rev() {
            // Growing the shortfall gap by gap needs no subtraction of sums.
            shortfall.add(weight.value() * (evidence[rank] - evidence[rank + 1]));
            weight.add(ranking.weights[rank]);
            sum.add(evidence[rank]);
            below[rank] = Below {
                weight: weight.value(),
                evidence: sum.value(),
                shortfall: shortfall.value(),
            };
        }
        Weighted { ranking, evidence, below, unlisted_weight }
    }

    pub fn listed(&self) -> usize {
        self.ranking.len()
    }

    pub fn evidence(&self, rank: Rank) -> f64 {
        self.evidence[rank as usize]
    }

    pub fn weight(&self, rank: Rank) -> f64 {
        self.ranking.weights[rank as usize]
    }

    pub fn member(&self, rank: Rank) -> Member {
        Member { evidence: self.evidence(rank), weight: self.weight(rank) }
    }

    pub fn surplus(&self, rank: Rank, level: f64) -> f64 {
        self.member(rank).surplus(level)
    }

    /// The surplus at level 0. It overflows only for hypotheses that are in no witness.
    pub fn strength(&self, rank: Rank) -> f64 {
        self.surplus(rank, 0.0)
    }

    pub fn level(&self, value: f64) -> Level {
        self.level_with_cutoff(
            value,
            self.evidence[..self.listed()].partition_point(|&evidence| evidence >= value),
        )
    }

    /// The level at the evidence of `rank`, counting those ranked after it as below.
    pub fn level_of(&self, rank: usize) -> Level {
        self.level_with_cutoff(self.evidence[rank], (rank + 1).min(self.listed()))
    }

    fn level_with_cutoff(&self, value: f64, cutoff: usize) -> Level {
        let below = self.below[cutoff];
        let shortfall = below.shortfall + below.weight * (value - self.evidence[cutoff]);
        Level { value, cutoff, shortfall, capped_sum: below.evidence + cutoff as f64 * value }
    }

    /// The total weight of the ranks from `cutoff` on.
    pub fn weight_from(&self, cutoff: usize) -> f64 {
        self.below[cutoff].weight
    }

    pub fn evidence_from(&self, cutoff: usize) -> f64 {
        self.below[cutoff].evidence
    }

    /// Their weighted mean, rounded up.
    pub fn mean_from(&self, cutoff: usize) -> f64 {
        let below = self.below[cutoff];
        // A shortfall that overflowed tells nothing.
        let depth = if below.shortfall.is_finite() { below.shortfall / below.weight } else { 0.0 };
        self.evidence[cutoff] * (1.0 + 1e-13) - depth
    }

    pub fn e_value(&self, rank: Rank) -> f64 {
        self.ranking.values[rank as usize]
    }

    /// The weighted mean of the e-values in a subset, in the caller's units.
    pub fn mean(&self, subset: &[Rank], unlisted: usize) -> f64 {
        let total =
            sum_by(subset, |&rank| self.weight(rank)) + unlisted as f64 * self.unlisted_weight;
        mean_by(subset, |&rank| self.weight(rank) / total * self.e_value(rank))
    }
}
