//! Proposes sets: the cheapest units under a running average of the prices at failing levels.

use super::pool::{members, Pool, Unit};
use crate::collections::{Choice, Guide};
use crate::error::Result;
use crate::numeric::knapsack::{pack, Item};
use crate::ranking::{union, Rank};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

/// A price for each hypothesis, by rank. Equal prices go by rank, so they start as the ranking.
pub(super) struct Prices(Buffer<f64>);

pub(super) struct Candidate {
    /// The chosen hypotheses and the cheapest whole units that fit.
    pub set: Buffer<Rank>,
    /// The unit that would overshoot the size, if `set` falls short of it.
    pub split: Option<Unit>,
}

impl Prices {
    pub fn new(pool: &Pool) -> Self {
        Prices(Buffer::filled(0.0, pool.units.last().map_or(0, |unit| unit.ranks().end as usize)))
    }

    pub fn of(&self, rank: Rank) -> f64 {
        self.0[rank as usize]
    }

    pub fn cheapest(
        &self,
        chosen: &[Rank],
        units: &[Unit],
        size: usize,
        meter: &Meter,
    ) -> Result<Candidate> {
        meter.charge(size + 2 * units.len())?;
        let item = |(unit, index): (&Unit, u32)| Item {
            price: self.of(unit.first),
            weight: f64::from(unit.count),
            index,
        };
        let mut items: Buffer<Item> = units.iter().zip(0..).map(item).collect();
        let (whole, room) = pack(&mut items, (size - chosen.len()) as f64);
        let mut is_taken = Buffer::filled(false, units.len());
        items[..whole].iter().for_each(|item| is_taken[item.index as usize] = true);
        let taken: Buffer<Unit> = units
            .iter()
            .zip(is_taken)
            .filter_map(|(&unit, is_taken)| is_taken.then_some(unit))
            .collect();
        let split = items.get(whole).filter(|_| room > 0.0).map(|item| units[item.index as usize]);
        Ok(Candidate { set: union(chosen, members(&taken)), split })
    }

    /// Tests a `set` from `pool` at its own size. If it fails, learns from that and returns the level.
    pub fn try_out(
        &mut self,
        guide: &dyn Guide,
        pool: &Pool,
        set: &[Rank],
        step: f64,
        meter: &Meter,
    ) -> Result<Option<f64>> {
        let Some(witness) = guide.review(set, set.len(), meter)? else {
            return Ok(None);
        };
        let choice = Choice { chosen: &pool.forced, free: &pool.free() };
        self.learn(guide, witness.level, choice, set, step, meter)?;
        Ok(Some(witness.level))
    }

    /// Moves the prices a `step` towards those of the level at which `candidate` failed.
    pub fn learn(
        &mut self,
        guide: &dyn Guide,
        level: f64,
        choice: Choice,
        candidate: &[Rank],
        step: f64,
        meter: &Meter,
    ) -> Result<()> {
        for (&rank, price) in choice.free.iter().zip(guide.prices(level, choice, candidate, meter)?)
        {
            let average = &mut self.0[rank as usize];
            *average = (1.0 - step) * *average + step * price;
        }
        Ok(())
    }
}
