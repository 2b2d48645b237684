//! Bad input, budgets and interruption give errors, never panics or shortened answers.

use std::cell::Cell;

use closedebh_core::*;
use fastrand::Rng;

use crate::cases::{scores, Case, Kind};

#[test]
fn bad_problems_are_errors() {
    let good = Problem { values: &[1.0, 2.0], family_size: 2, alpha: 0.05, rule: Rule::Mean };
    let bad_rules = [
        Rule::Beta(1.5),
        Rule::Symmetric(&[0.5]),
        Rule::Symmetric(&[0.5, f64::NAN]),
        Rule::Normalized(scores(&[1.0, 0.0])),
        Rule::Adjusted(scores(&[1.0])),
        Rule::By { t0: None },
        Rule::Table(&[1.0; 3]),
    ];
    let mut bad = vec![
        Problem { values: &[1.0, f64::NAN], ..good },
        Problem { values: &[-1.0, 1.0], ..good },
        Problem { family_size: 1, ..good },
        Problem { alpha: 1.0, ..good },
    ];
    bad.extend(bad_rules.map(|rule| Problem { rule, ..good }));
    for problem in bad {
        let answer = largest(&problem, Constraints::default(), &Control::default());
        assert!(matches!(answer, Err(Error::Invalid { .. })), "{problem:?}");
    }
    assert!(matches!(witness(&good, &[2], &Control::default()), Err(Error::Invalid { .. })));
    for (rule, beyond) in
        [(Rule::Adjusted(scores(&[1.0, 2.0])), 2), (Rule::Symmetric(&[0.5; 3]), 3)]
    {
        let problem = Problem { family_size: 3, rule, ..good };
        let answer = true_discoveries(&problem, &[&[beyond]], &Control::default());
        assert!(matches!(answer, Err(Error::Invalid { .. })), "{problem:?}");
    }
}

#[test]
fn a_listing_is_whole_or_an_error() {
    let problem = Problem { values: &[1e9; 100], family_size: 100, alpha: 0.05, rule: Rule::Mean };
    let listed = |listing, max_sets, effort| {
        list(
            &problem,
            Constraints::default(),
            listing,
            max_sets,
            &Control { effort, ..Control::default() },
        )
    };
    assert_eq!(listed(Listing::All, 50, 1.0), Err(Error::TooManySets { limit: 50 }));
    assert_eq!(listed(Listing::All, usize::MAX, 0.01), Err(Error::OutOfBudget));
    assert_eq!(listed(Listing::Maximal, 1, 1.0), Ok(vec![(0..100).collect()]));
}

#[test]
fn sixteen_hypotheses_are_listed_at_any_effort() {
    let values: Vec<f64> = (0..16).map(|i| 21.0 + f64::from(i)).collect();
    let problem = Problem {
        values: &values,
        family_size: 16,
        alpha: 0.05,
        rule: Rule::Adjusted(scores(&values)),
    };
    let control = Control { effort: 1e-9, ..Control::default() };
    assert_eq!(
        list(&problem, Constraints::default(), Listing::All, 1 << 16, &control).unwrap().len(),
        1 << 16
    );
}

#[test]
fn two_billion_unlisted_hypotheses_need_no_memory() {
    let (values, weights) = ([1e13, 3e10, 5.0], [1.0, 2.0, 3.0]);
    for rule in [
        Rule::Mean,
        Rule::Beta(1.0),
        Rule::Normalized(scores(&weights)),
        Rule::Adjusted(scores(&weights)),
        Rule::SelfConsistent,
    ] {
        let problem = Problem { values: &values, family_size: 2_000_000_000, alpha: 0.05, rule };
        assert_eq!(
            largest(&problem, Constraints::default(), &Control::default()).unwrap().set,
            [0, 1],
            "{rule:?}"
        );
    }
}

#[test]
fn the_watcher_stops_a_search() {
    let case = Case::study(&mut Rng::with_seed(1), Kind::Adjusted, 20_000, 1.0);
    let polls = Cell::new(0);
    let watcher = |_| polls.replace(polls.get() + 1) < 3;
    let control = Control { watcher: &watcher, ..Control::default() };
    assert_eq!(largest(&case.problem(), Constraints::default(), &control), Err(Error::Interrupted));
    assert_eq!(polls.get(), 4);
}

#[test]
fn a_mean_of_the_largest_doubles_does_not_overflow() {
    let rule = Rule::Symmetric(&[0.0, 0.0, 1.0]);
    let problem = Problem { values: &[f64::MAX; 3], family_size: 3, alpha: 0.25, rule };
    assert_eq!(witness(&problem, &[0, 1, 2], &Control::default()).unwrap().unwrap().e_value, 1.0);
}

#[test]
fn a_family_of_ten_trillion_is_decided_and_has_witnesses() {
    let family_size = 10_000_000_000_000;
    let by = Rule::By { t0: None };
    let (e_values, p_values) = ([2e14, 1e14, 6e13], [1e-16, 3e-16, 5e-16]);
    for (rule, values) in [(Rule::Mean, e_values), (Rule::SelfConsistent, e_values), (by, p_values)]
    {
        let problem = Problem { values: &values, family_size, alpha: 0.05, rule };
        let found = largest(&problem, Constraints::default(), &Control::default()).unwrap();
        assert_eq!(found.set, [0, 1], "{rule:?}");
        let blocking = witness(&problem, &[0, 1, 2], &Control::default()).unwrap().unwrap();
        assert!(blocking.e_value * 0.05 < blocking.share && blocking.subset.contains(&2));
    }
}
