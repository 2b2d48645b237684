//! Closed BY's adjusted values, against the definition and against one fit at a time.

use std::cell::Cell;

use closedebh_core::*;
use fastrand::Rng;

use crate::cases::{normal, pick, repeats, Case, Kind};
use crate::definition::{mask, positions, Oracle};

const EXACT_LEVELS: [f64; 8] = [0.001, 0.01, 0.02, 0.025, 0.05, 0.1, 0.2, 0.25];

fn by_problem(values: &[f64], family_size: usize) -> Problem<'_> {
    Problem { values, family_size, alpha: 0.0371, rule: Rule::By { t0: None } }
}

/// `list_at` gives the largest set within `set` at a level. It is asked about each of `probed`.
fn check(
    problem: &Problem,
    set: &[Position],
    probed: &[Position],
    list_at: impl Fn(&Problem) -> Vec<Position>,
) -> std::result::Result<(), String> {
    let adjusted = if set.len() == problem.values.len() {
        adjusted_levels(problem, &Control::default()).unwrap()
    } else {
        adjusted_levels_within(problem, set, &Control::default()).unwrap()
    };
    let list_at = |alpha: f64| list_at(&Problem { alpha, ..*problem });
    for alpha in EXACT_LEVELS.into_iter().chain([problem.alpha]) {
        let cut = (0..adjusted.len() as Position).filter(|&at| adjusted[at as usize] <= alpha);
        if !cut.eq(list_at(alpha)) {
            return Err(format!("the lists differ at {alpha}"));
        }
    }
    let smallest = f64::from_bits(1);
    for at in probed {
        let value = adjusted[*at as usize];
        // A value can be a level of the grid, and the next one down can be 2% less to the last bit.
        let below = value / 1.020_000_001 - smallest;
        if !(0.0..=1.0).contains(&value)
            || (value < 1.0 && !list_at(value.max(smallest)).contains(at))
            || (below > 0.0 && list_at(below).contains(at))
        {
            return Err(format!("{value:e} is wrong for position {at}"));
        }
    }
    Ok(())
}

#[test]
fn values_follow_the_definition() {
    for seed in 0..repeats(300) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::random(rng, Kind::By, 1 + seed as usize % 7);
        let all = (1 << case.values.len()) - 1;
        for set in [all, rng.usize(..=all)].map(positions) {
            // The oracle's e-values overflow at the levels where a p-value of 0 would be probed.
            let probed: Vec<Position> =
                set.iter().copied().filter(|&at| case.values[at as usize] > 0.0).collect();
            let verdict = check(&case.problem(), &set, &probed, |problem| {
                let certified = Oracle::new(problem).sets(0, false);
                positions(certified.into_iter().find(|found| found & !mask(&set) == 0).unwrap())
            });
            assert_eq!(verdict, Ok(()), "{case:?} within {set:?}");
        }
    }
}

fn shaped_p_values(rng: &mut Rng, shape: u64, count: usize) -> Vec<f64> {
    let signal_share = pick(rng, &[0.02, 0.3, 0.7, 1.0]);
    let draw = |_| match shape {
        _ if rng.f64() >= signal_share => rng.f64(),
        0 => (-(normal(rng) + 3.0).powi(2)).exp(),
        1 => (-(normal(rng) + 3.0).powi(2).round()).exp(),
        2 => 0.1_f64.powf(330.0 * rng.f64()),
        3 => 0.05 * rng.f64(),
        _ => pick(rng, &[0.0, 5e-324, 1e-320, 3e-310, 1e-17, 1e-4, 1.0]),
    };
    (0..count).map(draw).collect()
}

#[test]
fn values_agree_with_single_fits_on_larger_families() {
    // The last seed has a sum on its boundary at a subnormal level, which needs the tolerance.
    for seed in (0..repeats(60)).chain([309]) {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(20..4000);
        let values = shaped_p_values(rng, seed % 5, count);
        let problem = by_problem(&values, pick(rng, &[count, count, 2 * count, 10_usize.pow(13)]));
        let share = pick(rng, &[1.0, 1.0, 0.9, 0.3]);
        let set: Vec<Position> = (0..count as Position).filter(|_| rng.f64() < share).collect();
        let verdict = check(&problem, &set, &set[..set.len().min(20)], |problem| {
            largest_within(problem, &set, &Control::default()).unwrap().set
        });
        assert_eq!(verdict, Ok(()), "seed {seed}");
    }
}

/// Tries the weakest subset of every size with every number of members.
fn is_plainly_certified(problem: &Problem, set: &[Position]) -> bool {
    let mut weakest_first: Vec<(f64, bool)> =
        problem.values.iter().zip(0..).map(|(&p, at)| (p, set.contains(&at))).collect();
    weakest_first.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (slack, mut harmonic) = (1.0 + TOLERANCE, 0.0);
    (1..=problem.family_size).all(|size| {
        harmonic += 1.0 / size as f64;
        let mut sums = [vec![0.0], vec![0.0]];
        for &(p, is_member) in &weakest_first {
            let (scaled, sums) =
                (harmonic * p / (problem.alpha * slack), &mut sums[is_member as usize]);
            let term = f64::from(scaled <= 1.0) / (size as f64 * scaled).ceil().max(1.0);
            sums.push(sums[sums.len() - 1] + term);
        }
        (1..=size.min(set.len())).all(|count| {
            let need = count as f64 / set.len() as f64;
            sums[0].get(size - count).map_or(true, |rest| slack * (sums[1][count] + rest) >= need)
        })
    })
}

#[test]
fn cuts_are_certified_and_full_where_sums_are_long() {
    for seed in 0..repeats(6) {
        let rng = &mut Rng::with_seed(seed);
        let values: Vec<f64> = (0..1200).map(|_| 0.05 * rng.f64()).collect();
        let (problem, share) = (by_problem(&values, values.len()), [1.0, 0.9][seed as usize % 2]);
        let mut set: Vec<Position> = (0..1200).filter(|_| rng.f64() < share).collect();
        set.sort_by(|&a, &b| values[a as usize].total_cmp(&values[b as usize]));
        let adjusted = adjusted_levels_within(&problem, &set, &Control::default()).unwrap();
        for alpha in [0.2, 0.22, 0.24, 0.26, 0.28, 0.3] {
            let size = set.partition_point(|&at| adjusted[at as usize] <= alpha);
            let passes = |size: usize| {
                size <= set.len()
                    && is_plainly_certified(&Problem { alpha, ..problem }, &set[..size])
            };
            assert!(passes(size) && !passes(size + 1), "seed {seed} at {alpha}");
        }
    }
}

#[test]
fn the_watcher_stops_the_grid() {
    let values = shaped_p_values(&mut Rng::with_seed(1), 2, 20_000);
    let was_adjusting = Cell::new(false);
    let watcher = |progress| !was_adjusting.replace(matches!(progress, Progress::Adjusting { .. }));
    let control = Control { watcher: &watcher, ..Control::default() };
    assert_eq!(adjusted_levels(&by_problem(&values, 20_000), &control), Err(Error::Interrupted));
}

#[test]
fn other_rules_are_refused() {
    for rule in [Rule::By { t0: Some(0.05) }, Rule::Bh] {
        let problem = Problem { rule, ..by_problem(&[0.01, 0.5], 2) };
        let answer = adjusted_levels_within(&problem, &[0], &Control::default());
        assert_eq!(answer, Err(Error::Unsupported));
    }
}
