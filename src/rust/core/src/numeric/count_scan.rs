//! Checks the mean and normalized rules at every count of members while visiting only a few.

use crate::error::Result;
use crate::runtime::memory::Buffer;

/// A set at one count: its weakest `count` members against the level `count / size`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Balance {
    /// The sum of the `count` smallest surpluses.
    pub surplus: f64,
    /// The largest of those surpluses.
    pub marginal: f64,
    /// The shortfall at the level. An upper bound will do, if it is not above `surplus`.
    pub shortfall: f64,
}

impl Balance {
    pub fn is_blocked(self) -> bool {
        self.surplus < self.shortfall
    }
}

/// How hard to look once a set is known to be blocked.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    AnyWitness,
    /// Nearly the worst one, which rules out the most other sets.
    StrongWitness,
}

/// A count in `1..=most` at which the set is blocked, if there is one. `start` is tried early.
pub(crate) fn blocking_count(
    most: usize,
    start: usize,
    goal: Goal,
    mut balance_at: impl FnMut(usize) -> Result<Balance>,
) -> Result<Option<usize>> {
    if most == 0 {
        return Ok(None);
    }
    let mut worst = Worst { count: None, cover: 1.0 };
    let mut gaps = Buffer::new();
    let mut counts = Buffer::from_iter([1, start.clamp(1, most), most]);
    counts.dedup();
    let mut previous = None;
    for count in counts {
        let point = (count, balance_at(count)?);
        worst.record(point);
        gaps.extend(previous.map(|previous| (previous, point)));
        previous = Some(point);
    }
    while let Some((low, high)) = gaps.pop() {
        if goal == Goal::AnyWitness && worst.count.is_some() {
            break;
        }
        if high.0 - low.0 < 2 || clears(low, high, worst.cover_worth_finding()) {
            continue;
        }
        let count = (low.0 + high.0) / 2;
        let middle = (count, balance_at(count)?);
        worst.record(middle);
        gaps.extend([(low, middle), (middle, high)]);
    }
    Ok(worst.count)
}

type Point = (usize, Balance);

struct Worst {
    count: Option<usize>,
    /// The share of the shortfall that the surplus covers there.
    cover: f64,
}

impl Worst {
    fn record(&mut self, (count, balance): Point) {
        if balance.is_blocked()
            && (self.count.is_none() || balance.surplus < self.cover * balance.shortfall)
        {
            *self = Worst { count: Some(count), cover: balance.surplus / balance.shortfall };
        }
    }

    fn cover_worth_finding(&self) -> f64 {
        1.0 - 1.25 * (1.0 - self.cover)
    }
}

/// Whether the surplus is at least `cover` times the shortfall at every count between two points.
fn clears((low_count, low): Point, (high_count, high): Point, cover: f64) -> bool {
    let low_margin = low.surplus - cover * low.shortfall;
    let high_margin = high.surplus - cover * high.shortfall;
    if cover <= 0.0 || high.shortfall == 0.0 || high.marginal <= low.marginal {
        return true;
    }
    if high.surplus * (low.marginal / high.marginal) >= cover * high.shortfall {
        return true;
    }
    // The margin lies above its chord less a parabola of this depth.
    let sag = (high.marginal - low.marginal) * (high_count - low_count) as f64;
    low_margin.max(0.0).sqrt() + high_margin.max(0.0).sqrt() >= sag.sqrt()
}
