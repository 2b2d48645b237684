//! Every query under every rule agrees with the definition on every set, for K up to 9.

use closedebh_core::*;
use fastrand::Rng;

use crate::cases::{repeats, Case, Kind};
use crate::definition::{mask, merged, positions, Oracle};

fn is_close(a: f64, b: f64) -> bool {
    a == b || (a / b - 1.0).abs() < 1e-9 || a.max(b) < 1e-300 || a.min(b) > 1e299
}

fn check_queries(case: &Case, oracle: &Oracle, rng: &mut Rng) {
    let (problem, control) = (case.problem(), Control::default());
    let sets: Vec<Vec<Position>> = (0..oracle.levels.len()).map(positions).collect();
    let verdicts =
        certify(&problem, &sets.iter().map(Vec::as_slice).collect::<Vec<_>>(), &control).unwrap();
    for (set, verdict) in verdicts.into_iter().enumerate() {
        assert_eq!(verdict, oracle.certifies(set), "{:?} in {case:?}", sets[set]);
    }
    for _ in 0..6 {
        let set = rng.usize(..sets.len());
        match witness(&problem, &sets[set], &control).unwrap() {
            Some(found) => {
                assert!(
                    found.e_value * case.alpha < found.share,
                    "{found:?} for {:?} in {case:?}",
                    sets[set]
                );
                assert_eq!(
                    found.share,
                    f64::from((mask(&found.subset) & set).count_ones()) / sets[set].len() as f64
                );
                let unlisted = positions(((1 << case.family_size) - 1) & !(sets.len() - 1));
                let choices = (0..1_usize << unlisted.len())
                    .filter(|choice| choice.count_ones() as usize == found.unlisted);
                let mut subsets = choices
                    .map(|choice| positions(mask(&found.subset) | (choice << case.values.len())));
                assert!(
                    subsets.any(|subset| is_close(found.e_value, merged(&problem, &subset))),
                    "{found:?} in {case:?}"
                );
            }
            None => assert!(oracle.certifies(set), "{case:?}"),
        }
        let level = certified_levels(&problem, &[&sets[set]], &control).unwrap()[0];
        assert!(
            is_close(level, oracle.levels[set]),
            "{level} against {} for {:?} in {case:?}",
            oracle.levels[set],
            sets[set]
        );
    }
    let ranked = oracle.ranked(sets.len() - 1);
    let sizes: Vec<usize> =
        (1..=ranked.len()).filter(|&size| oracle.certifies(mask(&ranked[..size]))).collect();
    assert_eq!(certified_sizes(&problem, &control).unwrap(), sizes, "{case:?}");
    let alone: Vec<Position> =
        ranked.into_iter().filter(|position| oracle.certifies(1 << position)).collect();
    assert_eq!(singletons(&problem, &control).unwrap(), alone, "{case:?}");
}

/// Returns for how many sets the count of true discoveries is cautious.
fn check_post_hoc(case: &Case, oracle: &Oracle, rng: &mut Rng) -> usize {
    let (problem, control) = (case.problem(), Control::default());
    let (all, certified) = (oracle.levels.len(), oracle.sets(0, false));
    let counts_unlisted = matches!(problem.rule, Rule::Symmetric(_) | Rule::Table(_));
    let countable = if counts_unlisted { 1 << case.family_size } else { all };
    let sets: Vec<Vec<Position>> = (0..countable).map(positions).collect();
    let sets: Vec<&[Position]> = sets.iter().map(Vec::as_slice).collect();
    let best_within = |set: usize| *certified.iter().find(|&&inner| inner & set == inner).unwrap();
    let counts = true_discoveries(&problem, &sets, &control).unwrap();
    for (set, row) in summarise(&problem, &sets, &control).unwrap().into_iter().enumerate() {
        let size = AtLeast { count: best_within(set).count_ones() as usize, is_exact: true };
        assert_eq!(row, [size, counts[set]], "{:?} in {case:?}", sets[set]);
        let (AtLeast { count, is_exact }, exact) = (counts[set], oracle.true_discoveries(set));
        let may_be_cautious = !is_exact && case.kind == Kind::Adjusted;
        assert!(
            if may_be_cautious { count <= exact } else { is_exact && count == exact },
            "{count} against {exact} for {:?} in {case:?}",
            sets[set]
        );
    }
    for set in [all - 1, rng.usize(..all), rng.usize(..all), rng.usize(..all)] {
        let best = best_within(set);
        let expected = Largest {
            set: positions(best),
            bound: best.count_ones() as usize,
            is_first: true,
            splits_tie: oracle.splits_tie_within(best, set),
        };
        assert_eq!(
            largest_within(&problem, sets[set], &control),
            Ok(expected),
            "{:?} in {case:?}",
            sets[set]
        );
    }
    counts.iter().filter(|count| !count.is_exact).count()
}

fn check_searches(case: &Case, oracle: &Oracle, include: usize, ties_together: bool) {
    let (problem, control) = (case.problem(), Control::default());
    let constraints = Constraints { include: &positions(include), ties_together };
    let all = oracle.sets(include, ties_together);
    let expected = all.first().ok_or(Error::NoSuperset).map(|&set| Largest {
        set: positions(set),
        bound: set.count_ones() as usize,
        is_first: true,
        splits_tie: oracle.splits_tie(set),
    });
    assert_eq!(largest(&problem, constraints, &control), expected, "{constraints:?} in {case:?}");

    let is_maximal = |&set: &usize| !all.iter().any(|&other| other != set && other & set == set);
    let maximal = all.iter().copied().filter(is_maximal).collect();
    for (listing, sets) in [(Listing::Maximal, maximal), (Listing::All, all.clone())] {
        let expected = if sets.is_empty() {
            Err(Error::NoSuperset)
        } else {
            Ok(sets.into_iter().map(positions).collect())
        };
        assert_eq!(
            list(&problem, constraints, listing, 512, &control),
            expected,
            "{listing:?} {constraints:?} in {case:?}"
        );
    }
}

fn agrees_with_the_definition(kind: Kind) {
    let (mut with_discoveries, mut cautious) = (0, 0);
    for seed in 0..repeats(1000) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::random(rng, kind, seed as usize % 10);
        let oracle = Oracle::new(&case.problem());
        check_queries(&case, &oracle, rng);
        cautious += check_post_hoc(&case, &oracle, rng) as u64;
        let some = rng.usize(..oracle.levels.len()) & rng.usize(..);
        for (include, together) in [(0, false), (0, true), (some, false), (some, true)] {
            check_searches(&case, &oracle, include, together);
        }
        with_discoveries += u64::from(oracle.sets(0, false).len() > 1);
    }
    assert!(with_discoveries > repeats(200), "only {with_discoveries} cases reject anything");
    assert!(cautious < repeats(500), "{cautious} counts are not proven exact");
}

macro_rules! for_each_rule {
    ($($name:ident: $kind:ident),*) => {
        $(#[test]
        fn $name() {
            agrees_with_the_definition(Kind::$kind);
        })*
    };
}

for_each_rule!(mean: Mean, beta: Beta, symmetric: Symmetric, normalized: Normalized, adjusted: Adjusted);
for_each_rule!(su: Su);
for_each_rule!(self_consistent: SelfConsistent, by: By, improved_by: ImprovedBy, table: Table);

#[test]
fn adjusted_levels_are_the_lowest_levels_of_the_top_sets() {
    for seed in 0..repeats(2000) {
        let kind = if seed % 4 == 0 { Kind::SelfConsistent } else { Kind::Mean };
        let case = Case::random(&mut Rng::with_seed(seed), kind, seed as usize % 9);
        let oracle = Oracle::new(&case.problem());
        let ranked = oracle.ranked(oracle.levels.len() - 1);
        let levels = adjusted_levels(&case.problem(), &Control::default()).unwrap();
        for (rank, &position) in ranked.iter().enumerate() {
            let lowest = (rank + 1..=ranked.len())
                .map(|size| oracle.levels[mask(&ranked[..size])])
                .fold(1.0, f64::min);
            assert!(is_close(levels[position as usize], lowest), "{levels:?} in {case:?}");
        }
    }
}

#[test]
fn a_member_with_no_profit_at_a_low_level_can_still_be_in_the_witness() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let weights = (0..4).map(|_| (8.0 * rng.f64()).exp()).collect();
        let case = Case {
            kind: Kind::Adjusted,
            values: vec![14.0, 20.0, 17.0, 20.0],
            family_size: 4,
            alpha: 0.05,
            parameters: weights,
        };
        check_queries(&case, &Oracle::new(&case.problem()), rng);
    }
}
