//! Fails each large allocation of each call in turn. One that is not checked aborts this test.

// Only some of the suite's cases are used here.
#[allow(dead_code)]
#[path = "suite/cases.rs"]
mod cases;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicIsize, Ordering};

use cases::{Case, Kind};
use closedebh_core::*;
use fastrand::Rng;

const LARGE: usize = 2048;

/// How many more large allocations succeed; all do while it is negative.
static UNTIL_FAILURE: AtomicIsize = AtomicIsize::new(-1);

struct Failing;

// SAFETY: it passes every request on to the system's allocator, or refuses it.
unsafe impl GlobalAlloc for Failing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // The matrix product's own aligned buffer is bounded, and fits in the headroom.
        let is_ours = layout.align() <= 16;
        if is_ours && layout.size() >= LARGE && UNTIL_FAILURE.fetch_sub(1, Ordering::Relaxed) == 0 {
            return std::ptr::null_mut();
        }
        System.alloc(layout)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        System.dealloc(block, layout);
    }
}

#[global_allocator]
static ALLOCATOR: Failing = Failing;

/// Tries each of the first allocations, then a thinning sample of the rest.
fn survives<T>(call: impl Fn() -> Result<T>) {
    let mut allowed = 0;
    loop {
        UNTIL_FAILURE.store(allowed, Ordering::Relaxed);
        let error = call().err();
        let has_failed = UNTIL_FAILURE.swap(-1, Ordering::Relaxed) < 0;
        assert_eq!(error == Some(Error::OutOfMemory), has_failed);
        if !has_failed {
            return;
        }
        allowed += 1 + allowed / 25;
    }
}

#[test]
fn a_failed_allocation_is_an_error_in_every_call() {
    let control = Control { effort: 0.02, ..Control::default() };
    let set: Vec<Position> = (0..6000).step_by(10).collect();
    let on_p_values = [Kind::By, Kind::Su, Kind::Bh];
    let on_e_values = [Kind::Mean, Kind::SelfConsistent, Kind::Normalized, Kind::Adjusted];
    for kind in on_p_values.into_iter().chain(on_e_values) {
        let mut case = Case::study(&mut Rng::with_seed(1), kind, 6000, 1.0);
        if on_p_values.contains(&kind) {
            case.values.iter_mut().for_each(|value| *value = (0.01 / *value).min(1.0));
        }
        let problem = case.problem();
        for include in [&[], &set[..1]] {
            survives(|| largest(&problem, Constraints { include, ..Default::default() }, &control));
        }
        survives(|| list(&problem, Constraints::default(), Listing::Maximal, 5, &control));
        survives(|| singletons(&problem, &control));
        survives(|| certify(&problem, &[&set], &control));
        survives(|| witness(&problem, &set, &control));
        survives(|| certified_levels(&problem, &[&set], &control));
        survives(|| largest_within(&problem, &set, &control));
        survives(|| summarise(&problem, &[&set, &set[..9]], &control));
        survives(|| certified_sizes(&problem, &control));
        survives(|| adjusted_levels(&problem, &control));
        survives(|| adjusted_levels_within(&problem, &set, &control));
    }
    survives_a_matrix(&Control { threads: Some(1), ..control });
}

fn survives_a_matrix(control: &Control) {
    let (rng, rows, samples) = (&mut Rng::with_seed(1), 700, 600);
    let counts: Vec<i32> = (0..rows * samples).map(|_| rng.i32(1..100)).collect();
    let columns: Vec<Column> = counts.chunks(rows).map(Column::Integers).collect();
    let groups: Vec<u32> = (0..samples as u32).map(|sample| sample % 2).collect();
    let unit = |&group: &u32| (f64::from(group) - 0.5) / 150.0_f64.sqrt();
    let (contrasts, blocks): (Vec<f64>, Vec<u32>) = groups.iter().map(|g| (unit(g), 0)).unzip();
    let design =
        Design { blocks: &blocks, covariates: &[], contrasts: &contrasts, groups: Some(&groups) };
    let scale = Scale::Counts { size_factors: &vec![1.0; samples], added_count: 5.0 };
    let study = Study { matrix: Matrix { rows, columns: &columns, offsets: None }, scale, design };
    let cuts: &Vec<f64> = &(1..2000).map(|bin| 0.9999_f64.powi(bin)).collect();
    let log2_weights = &vec![0.0; rows];
    let plan =
        Plan { alpha: 0.05, draws: 140, seed: 1, cuts, log2_weights, penalties: &[], gate: None };
    survives(|| survey(&study.matrix, control));
    let (all, means): (Vec<Position>, Vec<f64>) =
        (0..rows as Position).map(|row| (row, 1.0)).unzip();
    survives(|| geometric_means(&study.matrix, control));
    survives(|| depths(&study.matrix, &all, &means, control));
    survives(|| fit_rows(&study, control));
    survives(|| calibrate(&study, &plan, control));
    let gate =
        Gate { least: 0.1, admits_up: true, admits_down: true, per_projection: 0.1, share: 0.5 };
    survives(|| calibrate(&study, &Plan { gate: Some(gate), ..plan }, control));
    let (output, shares) = (std::sync::Mutex::new(vec![0.0; rows * samples]), vec![0.5; samples]);
    let output = || output.lock().unwrap();
    survives(|| {
        pool(&study.matrix, &groups, Pooling::Mean, true, &mut output()[..2 * rows], control)
    });
    let thinning = Thinning { shares: &shares, rows: &vec![1; rows], factors: &shares, seed: 1 };
    survives(|| thin(&study.matrix, &thinning, &mut output(), control));
    let weights = &contrasts;
    let visits =
        Visits { weights, is_slope: true, patterns: weights, probes: weights, is_mirrored: true };
    survives(|| subject_numbers(&study, &visits, &mut output()[..2 * rows], control));
}
