//! Every query on a calibration agrees with its definition on every set.

use closedebh_core::*;
use fastrand::Rng;

use crate::cases::{pick, repeats};
use crate::definition::{mask, positions};

fn shape(size: usize) -> f64 {
    (size * (size + 3)) as f64 / (size + 30) as f64
}

#[test]
fn queries_agree_with_the_definition() {
    let levels: Vec<f64> = (-12..0).map(|doublings| 2.0_f64.powi(doublings)).collect();
    let mut with_discoveries = 0;
    for seed in 0..repeats(500) {
        let (rng, control) = (&mut Rng::with_seed(seed), &Control::default());
        let mut losses: Vec<f64> = levels.iter().map(|_| f64::from(rng.u8(1..20)) / 20.0).collect();
        losses.sort_by(f64::total_cmp);
        let (alpha, slope) = (pick(rng, &[0.05, 0.5, 0.8]), pick(rng, &levels[..6]));
        let score = |_| {
            let on_threshold = pick(rng, &levels) * shape(rng.usize(1..8));
            let on_line = slope * f64::from(rng.u8(1..5));
            pick(rng, &[on_threshold, on_threshold, on_line, f64::INFINITY])
        };
        let scores: Vec<f64> = (0..seed % 8).map(score).collect();
        let rule = Rule::Relabelled(Calibration { levels: &levels, losses: &losses, slope });
        let problem = &Problem { values: &scores, family_size: scores.len(), alpha, rule };

        let sets: Vec<Vec<Position>> = (0..1 << scores.len()).map(positions).collect();
        let sets: &Vec<&[Position]> = &sets.iter().map(Vec::as_slice).collect();
        let level_of = |set: &[Position]| {
            let admits =
                |level: f64| set.iter().all(|&i| scores[i as usize] <= level * shape(set.len()));
            let lowest = levels.iter().zip(&losses).find(|entry| admits(*entry.0));
            if set.is_empty() {
                0.0
            } else {
                lowest.map_or(if admits(1e9) { 1.0 } else { f64::INFINITY }, |entry| *entry.1)
            }
        };
        let certified: Vec<usize> =
            (0..sets.len()).filter(|&set| level_of(sets[set]) <= alpha).collect();
        let verdicts = certify(problem, sets, control).unwrap();
        let found_levels = certified_levels(problem, sets, control).unwrap();
        let rows = summarise(problem, sets, control).unwrap();
        for (set, &members) in sets.iter().enumerate() {
            assert_eq!(verdicts[set], certified.contains(&set), "seed {seed}");
            let (found, exact) = (found_levels[set], level_of(members));
            assert!(found <= exact && found * (1.0 + TOLERANCE) >= exact, "seed {seed}");
            let blocker = witness(problem, members, control).unwrap();
            assert_eq!(
                blocker.map(|found| found.e_value * alpha < found.share),
                (!verdicts[set]).then_some(true)
            );
            let inner = certified.iter().filter(|&&inner| inner & set == inner);
            let true_from = |k: usize| {
                let below = members.iter().filter(|&&i| scores[i as usize] / (k as f64) < slope);
                (below.count() + 1).saturating_sub(k)
            };
            let expected = [
                inner.map(|inner| inner.count_ones() as usize).max().unwrap(),
                (1..=scores.len()).map(true_from).max().unwrap_or(0),
            ];
            assert_eq!(rows[set].map(|found| found.count), expected, "seed {seed}");
        }
        for (position, found) in adjusted_levels(problem, control).unwrap().into_iter().enumerate()
        {
            let holding = sets.iter().filter(|set| set.contains(&(position as Position)));
            let exact = holding.map(|set| level_of(set)).fold(1.0, f64::min);
            assert!((found / exact - 1.0).abs() < TOLERANCE, "seed {seed}");
        }
        let listed = |listing| {
            let sets = list(problem, Constraints::default(), listing, 256, control).unwrap();
            let mut masks: Vec<usize> = sets.iter().map(|set| mask(set)).collect();
            masks.sort_unstable();
            masks
        };
        let union = certified.iter().fold(0, |all, set| all | set);
        assert_eq!([listed(Listing::All), listed(Listing::Maximal)], [certified, vec![union]]);
        assert_eq!(mask(&largest(problem, Constraints::default(), control).unwrap().set), union);
        with_discoveries += u64::from(union > 0);
    }
    assert!(with_discoveries > repeats(150), "only {with_discoveries} cases reject anything");
}
