//! Small problems are solved before refutation is reached, so it is tested directly.

use fastrand::Rng;

use super::super::cuts::Change;
use super::*;
use crate::collections::interface::Collection;
use crate::problem::{tolerant, Problem, Rule, Scores};
use crate::ranking::{top, Ranking};
use crate::runtime::meter::Control;
use crate::{largest, Constraints};

const COUNT: usize = 600;

/// Runs `check` on a random problem, given a certified set that is largest or nearly so.
fn with_random_problem(
    seed: u64,
    count: usize,
    check: impl FnOnce(&Adjusted, &[Rank], &Meter, &mut Rng),
) {
    let rng = &mut Rng::with_seed(seed);
    let values: Vec<f64> = (0..count)
        .map(|_| (if count < COUNT { 1.5 + 3.0 * rng.f64() } else { 16.0 * rng.f64() - 9.0 }).exp())
        .collect();
    let weights: Vec<f64> =
        values.iter().map(|value| value.sqrt() * (9.0 * rng.f64()).exp()).collect();
    let problem = Problem {
        values: &values,
        family_size: count,
        alpha: 0.05,
        rule: Rule::Adjusted(Scores { weights: &weights, unlisted_weight: 1.0 }),
    };
    let control = Control::default();
    let meter = Meter::new(&control, count);
    let ranking = Ranking::new(&problem, None, &meter).unwrap();
    let best = largest(&problem, Constraints::default(), &Control { effort: 0.05, ..control })
        .unwrap()
        .set;
    let rule = Adjusted::new(&ranking, count, 1.0, tolerant(0.05), None);
    check(&rule, &ranking.ranks_of(&[&best])[0], &meter, rng);
}

fn with_trades(set: &[Rank], trades: usize, rng: &mut Rng) -> Vec<Rank> {
    let mut traded = set.to_vec();
    for _ in 0..trades {
        let outsider = rng.u32(..COUNT as u32 / 2);
        if !traded.contains(&outsider) {
            traded[rng.usize(..set.len())] = outsider;
        }
    }
    traded.sort_unstable();
    traded
}

#[test]
fn a_cut_never_overstates_the_fractional_bound_of_a_set_whose_rate_is_in_its_range() {
    for seed in 0..10 {
        with_random_problem(seed, COUNT, |rule, best, meter, rng| {
            let choice = Choice { chosen: &[], free: &top(COUNT) };
            let mut refutation = Refutation::new(rule, choice, best, best.len(), best.len());
            refutation.price(meter).unwrap();
            let numbered: Vec<Rank> = best
                .iter()
                .chain(choice.free.iter().filter(|rank| !best.contains(rank)))
                .copied()
                .collect();
            for trades in [0, 1, 1, 3, 10, 40] {
                let set = with_trades(best, trades, rng);
                let members = rule.exposed(&set);
                let (held, is_in) =
                    (best.len() as u32, |index: &u32| set.contains(&numbered[*index as usize]));
                let change = Change {
                    dropped: (0..held).filter(|index| !is_in(index)).collect(),
                    added: (held..COUNT as u32).filter(is_in).collect(),
                };
                for rung @ Rung { knapsack, .. } in &refutation.rungs {
                    let rate = knapsack.pack(&members).rate;
                    let allowed = knapsack.level.capped_sum;
                    let excess = -knapsack.margin(&members, rate) / allowed;
                    let root = (rate * knapsack.level.shortfall / allowed).sqrt();
                    let range = [root * (1.0 - rng.f64().powi(3)), root + rng.f64().powi(3)];
                    let cut = refutation.profile(rung).cut(range).excess(&change);
                    assert!(cut <= excess + 1e-12, "seed {seed}: {cut} above {excess}");
                    assert!(
                        trades > 0 || cut >= excess - 1e-12,
                        "seed {seed}: not exact at the reference"
                    );
                }
            }
        });
    }
}

#[test]
fn a_size_that_is_reached_is_never_refuted_and_a_much_larger_one_is() {
    for seed in 0..10 {
        with_random_problem(seed, COUNT, |rule, best, meter, rng| {
            let choice = Choice { chosen: &[], free: &top(COUNT) };
            let refutes = |reference: &[Rank], size: usize| {
                Refutation::new(rule, choice, reference, size, size)
                    .succeeds(Deadline::NEVER, meter)
                    .unwrap()
            };
            for trades in [0, 5, 50] {
                assert!(!refutes(&with_trades(best, trades, rng), best.len()), "seed {seed}");
            }
            assert!(refutes(best, best.len() + best.len() / 8), "seed {seed}");
        });
    }
}

#[test]
fn a_refuted_count_has_no_safe_set() {
    const SMALL: usize = 10;
    let mut refuted = 0;
    for seed in 0..100 {
        with_random_problem(seed, SMALL, |rule, best, meter, rng| {
            let size = rng.usize(best.len().max(1)..=SMALL);
            let sets = (0..1 << SMALL).map(|mask| {
                (0..SMALL as Rank).filter(|bit| (mask >> bit) & 1 == 1).collect::<Vec<_>>()
            });
            let most = sets
                .filter(|set| rule.is_safe(set, size, meter).unwrap())
                .map(|set| set.len())
                .max()
                .unwrap();
            let choice = Choice { chosen: &[], free: &top(SMALL) };
            for count in 1..=size {
                if Refutation::new(rule, choice, best, count, size)
                    .succeeds(Deadline::NEVER, meter)
                    .unwrap()
                {
                    assert!(count > most, "seed {seed}");
                    refuted += usize::from(count == most + 1);
                }
            }
        });
    }
    assert!(refuted > 20, "only {refuted} sharp refutations");
}
