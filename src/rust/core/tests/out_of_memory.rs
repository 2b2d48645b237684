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
        if layout.size() >= LARGE && UNTIL_FAILURE.fetch_sub(1, Ordering::Relaxed) == 0 {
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
    }
}
