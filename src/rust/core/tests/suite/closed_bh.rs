//! Closed BH against its formulas, column by column.

use std::collections::VecDeque;

use closedebh_core::*;
use fastrand::Rng;

use crate::cases::{normal, pick, repeats, Case, Kind};
use crate::definition::positions;

/// The reach and the weight (threshold over alpha) of each rank, for subsets of size `s`.
fn column(m: usize, s: usize) -> Vec<(usize, f64)> {
    let (d, mut last) = (m - s, 0);
    let entry = |k: usize| {
        let reach = if d == 0 {
            m
        } else if k <= d + 1 {
            k
        } else {
            let room = ((k - d) * d).saturating_sub(last);
            let steady = (d * (k - d - 1) * last).checked_div(room).unwrap_or(m);
            m.min(steady).min((k * s).checked_div(m - k).unwrap_or(m))
        };
        last = reach;
        let (above, below) = if reach > k { ((k - d) * reach, (reach - d) * s) } else { (k, s) };
        (reach, above as f64 / below as f64)
    };
    (1..=m).map(entry).collect()
}

struct Direct {
    order: Vec<Position>,
    ascending: Vec<f64>,
    columns: Vec<Vec<(usize, f64)>>,
    /// The smallest alpha at which each top set passes.
    levels: Vec<f64>,
}

const SLACK: f64 = 1.0 + TOLERANCE / 2.0;

impl Direct {
    fn new(case: &Case) -> Self {
        let mut order: Vec<Position> = (0..case.values.len() as Position).collect();
        order.sort_by(|&a, &b| case.values[a as usize].total_cmp(&case.values[b as usize]));
        let ascending: Vec<f64> = order.iter().map(|&i| case.values[i as usize]).collect();
        let columns: Vec<_> = (1..=case.family_size).map(|s| column(case.family_size, s)).collect();
        let level = |k: usize| {
            let least = |column: &Vec<(usize, f64)>| {
                let window = (0..k).rev().take_while(|&j| column[j].0 >= k);
                window.map(|j| ascending[j] / column[j].1).fold(f64::INFINITY, f64::min)
            };
            columns.iter().map(least).fold(0.0, f64::max)
        };
        let levels = (1..=ascending.len()).map(level).collect();
        Direct { order, ascending, columns, levels }
    }

    fn count(&self, alpha: f64) -> usize {
        self.levels.iter().rposition(|&level| level <= alpha * SLACK).map_or(0, |k| k + 1)
    }

    /// Whether every subset has the e-value that `set` needs. A subset's is set by its size and by
    /// how many of its p-values count, so the worst with each number of members is tried.
    fn certifies(&self, case: &Case, set: &[Position]) -> bool {
        let (m, count) = (case.family_size, self.count(case.alpha));
        self.columns.iter().zip(1_usize..).all(|(column, s)| {
            let passes = |&k: &usize| self.ascending[k] <= case.alpha * SLACK * column[k].1;
            let Some(weight) = (0..count).rfind(passes).map(|k| column[k].1) else {
                return set.is_empty();
            };
            let counts = |p: f64| p <= case.alpha * SLACK * weight;
            let idle_inside = set.iter().filter(|&&i| !counts(case.values[i as usize])).count();
            let idle_outside = m - case.values.iter().filter(|&&p| counts(p)).count() - idle_inside;
            ((s + set.len()).saturating_sub(m).max(1)..=s.min(set.len())).all(|members| {
                let counted = members.saturating_sub(idle_inside)
                    + (s - members).saturating_sub(idle_outside);
                counted as f64 / (s as f64 * weight) * SLACK >= members as f64 / set.len() as f64
            })
        })
    }
}

fn check_set_and_adjusted_values(case: &Case, direct: &Direct) {
    let (problem, control) = (case.problem(), Control::default());
    let mut expected = direct.order[..direct.count(case.alpha)].to_vec();
    expected.sort_unstable();
    assert_eq!(
        largest(&problem, Constraints::default(), &control).unwrap().set,
        expected,
        "{case:?}"
    );
    let adjusted = adjusted_levels(&problem, &control).unwrap();
    let mut lowest: f64 = 1.0;
    for (&position, &level) in direct.order.iter().zip(&direct.levels).rev() {
        lowest = lowest.min(level);
        let found = adjusted[position as usize];
        assert!((found - lowest).abs() <= 1e-10 * lowest + 1e-322, "{found}, {lowest} in {case:?}");
    }
}

#[test]
fn sets_adjusted_values_and_verdicts_follow_the_formulas() {
    let mut other_sets = 0;
    for seed in 0..repeats(3000) {
        let rng = &mut Rng::with_seed(seed);
        let family_size = if seed % 100 == 0 { 400 } else { seed as usize % 60 };
        let mut case = Case::random(rng, Kind::Bh, family_size);
        if seed % 7 == 0 {
            case.values.truncate(rng.usize(..=family_size));
        }
        let direct = Direct::new(&case);
        check_set_and_adjusted_values(&case, &direct);

        let (count, listed) = (direct.count(case.alpha), case.values.len());
        let near = |_| {
            let mut order = direct.order.clone();
            if 0 < count && count < listed {
                order.swap(
                    rng.usize(count.saturating_sub(5)..count),
                    rng.usize(count..listed.min(count + 3)),
                );
            }
            order[..(count + pick(rng, &[0, 1, 1, 1, 2])).saturating_sub(1).min(listed)].to_vec()
        };
        let sets: Vec<Vec<Position>> = if listed <= 8 {
            (0..1 << listed).map(positions).collect()
        } else {
            (0..8).map(near).collect()
        };
        let slices: Vec<&[Position]> = sets.iter().map(Vec::as_slice).collect();
        let verdicts = certify(&case.problem(), &slices, &Control::default()).unwrap();
        for (set, verdict) in sets.iter().zip(verdicts) {
            assert_eq!(verdict, direct.certifies(&case, set), "{set:?} in {case:?}");
            other_sets +=
                usize::from(verdict && set.iter().any(|i| !direct.order[..count].contains(i)));
        }
    }
    assert!(other_sets > 50, "only {other_sets} certified sets are not top sets");
}

/// Raises each count's level to the least in its window of `column`.
fn raise_levels(levels: &mut [f64], ascending: &[f64], column: &[(usize, f64)]) {
    let mut window: VecDeque<(usize, f64)> = VecDeque::new();
    for (before, (&p, &(reach, weight))) in ascending.iter().zip(column).enumerate() {
        while window.back().is_some_and(|&(_, level)| level >= p / weight) {
            window.pop_back();
        }
        window.push_back((reach, p / weight));
        while window[0].0 <= before {
            window.pop_front();
        }
        levels[before] = levels[before].max(window[0].1);
    }
}

#[test]
fn adjusted_values_follow_the_formulas_when_the_counts_are_cut_into_parts() {
    const FAMILY: usize = 5300;
    let shapes: [fn(&mut Rng) -> f64; 5] = [
        Rng::f64,
        |rng| 0.9 * rng.f64(),
        |rng| rng.f64().powf(1.1),
        |rng| (rng.f64() * 300.0).ceil() / 310.0,
        |rng| (rng.f64() - 0.5).max(0.0),
    ];
    let study = |seed: u64| {
        let (rng, shape) = (&mut Rng::with_seed(seed), shapes[seed as usize % shapes.len()]);
        let mut ascending: Vec<f64> = (0..FAMILY).map(|_| shape(rng)).collect();
        ascending.sort_by(f64::total_cmp);
        ascending.truncate(if seed % 3 == 2 { rng.usize(2500..FAMILY) } else { FAMILY });
        (vec![0.0; ascending.len()], ascending)
    };
    let mut studies: Vec<_> = (0..repeats(8)).map(study).collect();
    for column in (1..=FAMILY).map(|s| column(FAMILY, s)) {
        studies.iter_mut().for_each(|(levels, ascending)| raise_levels(levels, ascending, &column));
    }
    for (seed, (levels, values)) in studies.iter().enumerate() {
        let problem = Problem { values, family_size: FAMILY, alpha: 0.5, rule: Rule::Bh };
        let adjusted = adjusted_levels(&problem, &Control::default()).unwrap();
        let mut lowest = SLACK;
        for (level, found) in levels.iter().zip(adjusted).rev() {
            lowest = if *level < 1.0 { lowest.min(*level) } else { lowest };
            assert!((found * SLACK - lowest).abs() <= 1e-15 * lowest, "{found} at seed {seed}");
        }
    }
}

#[test]
fn adjusted_values_give_the_set_to_the_last_bit_on_any_number_of_threads() {
    const COUNT: usize = 12_000;
    let rng = &mut Rng::with_seed(1);
    let shapes: [fn(&mut Rng, f64) -> f64; 4] = [
        |rng, _| rng.f64(),
        |rng, place| {
            (rng.f64() * if place < 0.6 { (2.0 * normal(rng) - 6.0).exp() } else { 1.0 }).min(1.0)
        },
        |rng, _| (rng.f64().powi(3) * 50.0).round() / 50.0,
        |_, place| place * place,
    ];
    for shape in shapes {
        let values: Vec<f64> = (1..=COUNT).map(|i| shape(rng, i as f64 / COUNT as f64)).collect();
        let problem = Problem { values: &values, family_size: COUNT, alpha: 0.5, rule: Rule::Bh };
        let with_threads = |threads| {
            adjusted_levels(&problem, &Control { threads: Some(threads), ..Control::default() })
                .unwrap()
        };
        let adjusted = with_threads(1);
        assert_eq!(adjusted, with_threads(2));
        let cuts = (0..30).map(|_| pick(rng, &adjusted)).filter(|&cut| cut > 0.0 && cut < 1.0);
        for alpha in cuts.flat_map(|cut| [cut, f64::from_bits(cut.to_bits() - 1)]).chain([0.05]) {
            let within: Vec<Position> =
                (0..COUNT as Position).filter(|&i| adjusted[i as usize] <= alpha).collect();
            let found =
                largest(&Problem { alpha, ..problem }, Constraints::default(), &Control::default());
            assert_eq!(found.unwrap().set, within, "at {alpha}");
        }
    }
}
