//! Brute force cannot reach the sizes at which refutation runs, so its steps are tested here.

use fastrand::Rng;

use super::*;
use crate::meter::Control;
use crate::problem::{tolerant, Problem, Rule};
use crate::ranking::{top, Ranking};
use crate::{largest, Constraints};

const COUNT: usize = 600;

/// Runs `check` on a random problem, given a certified set that is largest or nearly so.
fn with_random_problem(seed: u64, check: impl FnOnce(&Adjusted, &[Rank], &Meter, &mut Rng)) {
    let rng = &mut Rng::with_seed(seed);
    let values: Vec<f64> = (0..COUNT).map(|_| (16.0 * rng.f64() - 9.0).exp()).collect();
    let weights: Vec<f64> =
        values.iter().map(|value| value.sqrt() * (9.0 * rng.f64()).exp()).collect();
    let problem = Problem {
        values: &values,
        family_size: COUNT,
        alpha: 0.05,
        rule: Rule::Adjusted(&weights),
    };
    let control = Control::default();
    let meter = Meter::new(&control, COUNT);
    let ranking = Ranking::new(&problem, None, &meter).unwrap();
    let best = largest(&problem, Constraints::default(), &Control { effort: 0.05, ..control })
        .unwrap()
        .set;
    let rule = Adjusted::new(&ranking, COUNT, tolerant(0.05));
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
        with_random_problem(seed, |rule, best, meter, rng| {
            let choice = Choice { chosen: &[], free: &top(COUNT) };
            let mut refutation = Refutation::new(rule, choice, best, best.len(), best.len(), meter);
            refutation.recut().unwrap();
            for trades in [0, 1, 1, 3, 10, 40] {
                let set = with_trades(best, trades, rng);
                let groups = rule.groups(&set);
                for rung @ Rung { knapsack, .. } in &refutation.rungs {
                    let rate = knapsack.relax(&groups, knapsack.level.shortfall).rate;
                    let allowed = knapsack.level.capped_sum + knapsack.demand;
                    let excess = -(knapsack.margin(&[], &groups, rate) + knapsack.demand) / allowed;
                    let root = (rate * knapsack.level.shortfall / allowed).sqrt();
                    let range = [root * (1.0 - rng.f64().powi(3)), root + rng.f64().powi(3)];
                    let cut = refutation.cut(rung, range).unwrap().excess(&set);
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
        with_random_problem(seed, |rule, best, meter, rng| {
            let choice = Choice { chosen: &[], free: &top(COUNT) };
            let refutes = |reference: &[Rank], size: usize| {
                Refutation::new(rule, choice, reference, size, size, meter)
                    .succeeds(Deadline::NEVER)
                    .unwrap()
            };
            for trades in [0, 5, 50] {
                assert!(!refutes(&with_trades(best, trades, rng), best.len()), "seed {seed}");
            }
            assert!(refutes(best, best.len() + best.len() / 8), "seed {seed}");
        });
    }
}
