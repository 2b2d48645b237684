//! The most members of a set in a subset that merges to less than 1.
//!
//! At one level they must fit two limits: their surpluses in the shortfall, and their excesses in
//! what the capped sum leaves of K. Any blend of the two limits bounds how many do.

use super::family::{Adjusted, ROUNDING};
use crate::collections::interface::Unrejected;
use crate::collections::weighted::{Level, Member};
use crate::error::Result;
use crate::numeric::knapsack::{pack, Item};
use crate::numeric::sums::sum_by;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

/// How often an interval of levels is halved, and how often the range of blends is for each.
const SPLITS: usize = 80;
const BLENDS: usize = 10;

/// An interval of levels, and the members of the cheapest choice that is as large as it allows.
struct Interval {
    ends: [Level; 2],
    most: usize,
    /// Of those that are not simply below the interval.
    chosen: Buffer<Member>,
}

/// `members` run from the weakest up.
pub(super) fn most(rule: &Adjusted, members: &[Member], meter: &Meter) -> Result<Unrejected> {
    let Some(strongest) = members.last() else {
        return Ok(Unrejected::exactly(0));
    };
    let bound = |ends| bound_within(rule, members, ends, meter);
    let mut widest = bound([rule.data.level(0.0), rule.data.level(strongest.evidence)])?;
    let mut others = Buffer::new();
    for _ in 0..SPLITS {
        let Interval { ends: [low, high], most, ref chosen } = widest;
        meter.charge(20 * most)?;
        let subset: Buffer<Member> =
            members[..most - chosen.len()].iter().chain(chosen).copied().collect();
        if most == 0 || rule.blocking_level(&subset, most).is_some() {
            return Ok(Unrejected::exactly(most));
        }
        let Some(middle) = rule.between(low, high, 1) else { break };
        for ends in [[low, middle], [middle, high]] {
            others.push(bound(ends)?);
        }
        let index = (0..others.len()).max_by_key(|&index| others[index].most).unwrap_or(0);
        widest = others.remove(index);
    }
    Ok(Unrejected { most: widest.most, is_exact: false })
}

/// The first limit is loosest at the top of the interval, and the second at the bottom.
fn bound_within(
    rule: &Adjusted,
    members: &[Member],
    ends: [Level; 2],
    meter: &Meter,
) -> Result<Interval> {
    let [low, high] = ends;
    let room = rule.family_size as f64 * (1.0 + ROUNDING) - low.capped_sum;
    if room <= 0.0 {
        return Ok(Interval { ends, most: 0, chosen: Buffer::new() });
    }
    let below = members.partition_point(|member| member.evidence <= low.value);
    let shortfall = high.shortfall * (1.0 + 10.0 * ROUNDING) + f64::MIN_POSITIVE;
    let loads =
        |member: &Member| [member.surplus(high.value) / shortfall, member.excess(low.value) / room];
    let fits = |member: &&Member| loads(member).iter().all(|&load| load <= 1.0);
    let fitting: Buffer<Member> = members[below..].iter().filter(fits).copied().collect();
    let loads: Buffer<[f64; 2]> = fitting.iter().map(loads).collect();

    let mut items: Buffer<Item> =
        (0..fitting.len() as u32).map(|index| Item { price: 0.0, weight: 0.0, index }).collect();
    let (mut most, mut blends, mut blend) = (fitting.len(), [0.0, 1.0], 0.0);
    let mut chosen = Buffer::new();
    for step in 0..BLENDS + 2 {
        meter.charge(4 * items.len() + 10)?;
        for item in items.iter_mut() {
            let [first, second] = loads[item.index as usize];
            item.weight = blend * first + (1.0 - blend) * second;
            item.price = item.weight;
        }
        let whole = pack(&mut items, 1.0).0;
        let [first, second] =
            [0, 1].map(|limit| sum_by(&items[..whole], |item| loads[item.index as usize][limit]));
        if whole <= most {
            most = whole;
            chosen = items[..whole].iter().map(|item| fitting[item.index as usize]).collect();
        }
        if first.max(second) <= 1.0 {
            break;
        }
        blends[usize::from(first < second)] = blend;
        blend = if step == 0 { 1.0 } else { (blends[0] + blends[1]) / 2.0 };
    }
    Ok(Interval { ends, most: below + most, chosen })
}
