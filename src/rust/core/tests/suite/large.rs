//! Beyond the reach of brute force, each fast path is held against a plain one.

use closedebh_core::*;
use fastrand::Rng;

use crate::cases::{normal, pick, repeats, Case, Kind};
use crate::definition::merged;

fn fit(problem: &Problem, threads: usize) -> Largest {
    largest(
        problem,
        Constraints::default(),
        &Control { threads: Some(threads), ..Control::default() },
    )
    .unwrap()
}

fn mean_problem(values: &[f64], alpha: f64) -> Problem<'_> {
    Problem { values, family_size: values.len(), alpha, rule: Rule::Mean }
}

fn hostile_shapes(rng: &mut Rng, count: usize) -> Vec<(&'static str, Vec<f64>)> {
    let mut shape = |name, value: &dyn Fn(&mut Rng, usize) -> f64| {
        (name, (0..count).map(|i| value(rng, i)).collect())
    };
    let signal = |rng: &mut Rng, mean: f64| (3.0 * (normal(rng) + mean) - 4.5).exp();
    let mixed = |rng: &mut Rng, i: usize| signal(rng, if i % 10 == 0 { 3.0 } else { 0.0 });
    vec![
        shape("all ties, on the boundary", &|_, _| 20.0),
        shape("all ties, just short", &|_, _| 19.999_999),
        shape("one narrow bucket", &|rng, _| 20.0 + 1e-3 * (rng.f64() - 0.49)),
        shape("a narrow bucket and a few giants", &|rng, i| {
            if i % 1000 == 0 {
                2e3
            } else {
                18.0 + 1e-4 * rng.f64()
            }
        }),
        shape("600 decades", &|rng, _| 10_f64.powf(600.0 * rng.f64() - 300.0)),
        shape("no signal", &|rng, _| signal(rng, 0.0)),
        shape("all signal", &|rng, _| signal(rng, 3.0)),
        shape("a tenth signal", &mixed),
        shape("rounded", &|rng, i| mixed(rng, i).round()),
        shape("bounded away from zero", &|rng, i| 0.5 + mixed(rng, i)),
        shape("along the eBH line", &|_, i| {
            if i < count / 2 {
                19.9 * count as f64 / (i + 1) as f64
            } else {
                0.0
            }
        }),
        shape("zeros and infinities", &|rng, _| pick(rng, &[0.0, 3.0, 15.0, 40.0, f64::INFINITY])),
    ]
}

/// The largest certified top set by sorting everything and trying every size and subset size.
fn plain_mean_size(values: &[f64], alpha: f64) -> usize {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let passes = |&size: &usize| {
        let (outside, inside) = sorted.split_at(sorted.len() - size);
        let (mut sum, mut outsiders) = (0.0, 0);
        inside.iter().zip(1..).all(|(member, count)| {
            let level = count as f64 / (alpha * (1.0 + TOLERANCE) * size as f64);
            sum += member;
            while outside.get(outsiders).is_some_and(|&value| value < level) {
                sum += outside[outsiders];
                outsiders += 1;
            }
            sum >= (count + outsiders) as f64 * level
        })
    };
    (1..=sorted.len()).rev().find(passes).unwrap_or(0)
}

#[test]
fn the_histogram_agrees_with_trying_every_size() {
    for seed in 0..repeats(12) {
        let rng = &mut Rng::with_seed(seed);
        let (count, alpha) = (rng.usize(20..3000), pick(rng, &[0.05, 0.05, 0.2, 0.01]));
        for (name, values) in hostile_shapes(rng, count) {
            assert_eq!(
                fit(&mean_problem(&values, alpha), 1).set.len(),
                plain_mean_size(&values, alpha),
                "{name}, seed {seed}"
            );
        }
    }
}

#[test]
fn the_histogram_agrees_with_the_sorted_path_on_any_number_of_threads() {
    for seed in 0..repeats(1) {
        for (name, values) in hostile_shapes(&mut Rng::with_seed(seed), 1_000_000) {
            let problem = mean_problem(&values, 0.05);
            let quick = fit(&problem, 1);
            assert_eq!(quick, fit(&problem, 3), "{name}");
            // Requiring a hypothesis takes the path that sorts everything.
            let constraints =
                Constraints { include: &quick.set[..quick.set.len().min(1)], ties_together: false };
            assert_eq!(
                largest(&problem, constraints, &Control::default()).unwrap(),
                quick,
                "{name}"
            );
            let sizes = certified_sizes(&problem, &Control::default()).unwrap();
            assert_eq!(sizes.last().copied().unwrap_or(0), quick.set.len(), "{name}");
        }
    }
}

#[test]
fn adjusted_levels_reproduce_the_largest_set_at_every_level() {
    for seed in 0..repeats(3) {
        let rng = &mut Rng::with_seed(seed);
        for (name, values) in hostile_shapes(rng, 12_000) {
            let levels = adjusted_levels(&mean_problem(&values, 0.5), &Control::default()).unwrap();
            let on_boundary: Vec<f64> = (0..20)
                .map(|_| pick(rng, &levels))
                .filter(|&level| level > 0.0 && level < 1.0)
                .collect();
            for alpha in on_boundary
                .iter()
                .flat_map(|level| [*level, level * (1.0 - 1e-8)])
                .chain([0.01, 0.05, 0.3])
            {
                let within: Vec<Position> =
                    (0..12_000).filter(|&i| levels[i as usize] <= alpha).collect();
                assert_eq!(fit(&mean_problem(&values, alpha), 1).set, within, "{name} at {alpha}");
            }
        }
    }
}

/// For each number of members from 1, alpha times the lowest e-value of a subset with that many. Both
/// lists run from the strongest down.
fn plain_lowest_values(problem: &Problem, inside: &[Position], outside: &[Position]) -> Vec<f64> {
    let lowest = |members: usize| {
        let subset = |outsiders: usize| {
            [&inside[inside.len() - members..], &outside[outside.len() - outsiders..]].concat()
        };
        (0..=outside.len())
            .map(|outsiders| merged(problem, &subset(outsiders)))
            .fold(f64::INFINITY, f64::min)
    };
    (1..=inside.len()).map(|members| lowest(members) * problem.alpha * (1.0 + TOLERANCE)).collect()
}

fn plain_symmetric_test(problem: &Problem, ranked: &[Position], inside: &[Position]) -> bool {
    let lowest = plain_lowest_values(problem, inside, &others(ranked, inside));
    lowest
        .iter()
        .zip(1..)
        .all(|(&value, members)| value >= f64::from(members) / inside.len() as f64)
}

fn others(ranked: &[Position], set: &[Position]) -> Vec<Position> {
    ranked.iter().copied().filter(|position| !set.contains(position)).collect()
}

#[test]
fn blocks_of_subset_sizes_agree_with_trying_each() {
    for seed in 0..repeats(120) {
        let rng = &mut Rng::with_seed(seed);
        let kind = pick(
            rng,
            &[Kind::Mean, Kind::Beta, Kind::Symmetric, Kind::By, Kind::ImprovedBy, Kind::Su],
        );
        let case = Case::random(rng, kind, 80);
        let sign = if matches!(kind, Kind::By | Kind::ImprovedBy | Kind::Su) { 1.0 } else { -1.0 };
        let mut ranked: Vec<Position> = (0..80).collect();
        ranked[..case.values.len()].sort_by(|&a, &b| {
            (sign * case.values[a as usize]).total_cmp(&(sign * case.values[b as usize]))
        });
        let sizes: Vec<usize> = (1..=case.values.len())
            .filter(|&size| plain_symmetric_test(&case.problem(), &ranked, &ranked[..size]))
            .collect();
        assert_eq!(
            fit(&case.problem(), 1).set.len(),
            sizes.last().copied().unwrap_or(0),
            "{case:?}"
        );
        assert_eq!(
            certified_sizes(&case.problem(), &Control::default()).unwrap(),
            sizes,
            "{case:?}"
        );

        let problem = case.problem();
        let set: Vec<Position> =
            ranked[..case.values.len()].iter().copied().filter(|_| rng.bool()).collect();
        let largest =
            (0..=set.len()).rfind(|&size| plain_symmetric_test(&problem, &ranked, &set[..size]));
        let lowest = plain_lowest_values(&problem, &set, &others(&ranked, &set));
        let unrejected = lowest.iter().rposition(|&value| value < 1.0).map_or(0, |index| index + 1);
        let row = summarise(&problem, &[&set], &Control::default()).unwrap()[0];
        assert_eq!(
            row.map(|found| found.count),
            [largest.unwrap(), set.len() - unrejected],
            "{case:?}"
        );
    }
}

/// The normalized test with a full sort at every count.
fn plain_normalized_test(case: &Case, set: &[Position]) -> bool {
    (1..=set.len()).all(|count| {
        let level = count as f64 / (case.alpha * (1.0 + TOLERANCE) * set.len() as f64);
        let signed = |i: usize| case.parameters[i] * (case.values[i] - level);
        let mut surpluses: Vec<f64> = set.iter().map(|&i| signed(i as usize).max(0.0)).collect();
        surpluses.sort_by(f64::total_cmp);
        surpluses[..count].iter().sum::<f64>()
            >= (0..case.values.len()).map(|i| (-signed(i)).max(0.0)).sum()
    })
}

fn with_one_more(case: &Case, set: &[Position]) -> Vec<Vec<Position>> {
    let outsiders = (0..case.values.len() as Position).filter(|position| !set.contains(position));
    outsiders.map(|position| [set, &[position]].concat()).collect()
}

fn verdicts(case: &Case, sets: &[Vec<Position>]) -> Vec<bool> {
    certify(
        &case.problem(),
        &sets.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        &Control::default(),
    )
    .unwrap()
}

#[test]
fn the_normalized_scan_agrees_with_trying_every_count() {
    for seed in 0..repeats(20) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::study(rng, Kind::Normalized, 1500, (seed % 4) as f64);
        let best = fit(&case.problem(), 1).set;
        let mut sets = vec![best.clone()];
        for mut set in with_one_more(&case, &best)
            .into_iter()
            .filter(|set| case.values[set[set.len() - 1] as usize] > 5.0)
        {
            set.swap_remove(rng.usize(..set.len()));
            sets.push(set);
        }
        let plain: Vec<bool> = sets.iter().map(|set| plain_normalized_test(&case, set)).collect();
        assert_eq!(verdicts(&case, &sets), plain, "seed {seed}");
        assert!(plain[0]);
    }
}

#[test]
fn at_any_effort_the_set_is_certified_cannot_grow_and_respects_every_bound() {
    let mut unproven = 0;
    for seed in 0..repeats(16) {
        let rng = &mut Rng::with_seed(seed);
        let kind = if seed % 2 == 0 { Kind::Adjusted } else { Kind::Normalized };
        let case = Case::study(rng, kind, 2500, (seed % 3) as f64);
        let at = |effort| {
            largest(
                &case.problem(),
                Constraints::default(),
                &Control { effort, ..Control::default() },
            )
            .unwrap()
        };
        let fits = [at(1e-6), at(0.01), at(1.0)];
        for fit in &fits {
            assert_eq!(verdicts(&case, std::slice::from_ref(&fit.set)), [true]);
            assert!(
                !verdicts(&case, &with_one_more(&case, &fit.set)).contains(&true),
                "seed {seed}"
            );
            assert!(fits.iter().all(|other| other.set.len() <= fit.bound), "seed {seed}");
            unproven += usize::from(fit.set.len() < fit.bound);
        }
    }
    assert!(unproven > 0);
}

#[test]
fn studies_of_the_papers_size_are_proven_and_come_first_among_the_maximal_sets() {
    for seed in 0..repeats(200) {
        let kind = if seed % 2 == 0 { Kind::Adjusted } else { Kind::Normalized };
        let case = Case::study(&mut Rng::with_seed(seed), kind, 200, (seed % 3) as f64);
        let best = fit(&case.problem(), 1);
        assert!(best.is_first && best.bound == best.set.len(), "seed {seed}");
        let maximal = list(
            &case.problem(),
            Constraints::default(),
            Listing::Maximal,
            100_000,
            &Control::default(),
        );
        assert_eq!(maximal.unwrap()[0], best.set, "seed {seed}");
    }
}

#[test]
fn a_search_within_a_set_finds_a_certified_subset_that_cannot_grow_there() {
    let mut found = 0;
    for seed in 0..repeats(16) {
        let rng = &mut Rng::with_seed(seed);
        let kind = if seed % 2 == 0 { Kind::Adjusted } else { Kind::Normalized };
        let case = Case::study(rng, kind, 2500, (seed % 3) as f64);
        let within: Vec<Position> = (0..2500).filter(|_| rng.bool()).collect();
        let at = |effort| {
            largest_within(&case.problem(), &within, &Control { effort, ..Control::default() })
                .unwrap()
        };
        let fits = [at(1e-6), at(1.0)];
        for Largest { set, bound, .. } in &fits {
            assert!(set.iter().all(|position| within.contains(position)));
            assert_eq!(verdicts(&case, std::slice::from_ref(set)), [true]);
            let mut larger = with_one_more(&case, set);
            larger.retain(|larger| within.contains(&larger[set.len()]));
            assert!(!verdicts(&case, &larger).contains(&true), "seed {seed}");
            assert!(fits.iter().all(|other| other.set.len() <= *bound), "seed {seed}");
        }
        found += fits[1].set.len() as u64;
        let row = summarise(&case.problem(), &[&within], &Control::default()).unwrap()[0];
        assert_eq!(row[0].count, fits[1].set.len(), "seed {seed}");
    }
    assert!(found > repeats(200));
}
