//! The linear passes and sorts that gain from threads.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::problem::Position;

/// Below this many values each, starting a thread costs more than it saves.
const SORTED_PER_THREAD: usize = 100_000;
const SCANNED_PER_THREAD: usize = 500_000;

/// A pool that lives for one call: rayon's global pool hangs in a forked child.
pub(crate) struct Threads(Option<ThreadPool>);

impl Threads {
    pub fn for_sorting(len: usize, most: Option<usize>) -> Self {
        Threads::new(len / SORTED_PER_THREAD, most)
    }

    pub fn for_scanning(len: usize, most: Option<usize>) -> Self {
        Threads::new(len / SCANNED_PER_THREAD, most)
    }

    fn new(useful: usize, most: Option<usize>) -> Self {
        if useful < 2 {
            return Threads(None);
        }
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let count = most.unwrap_or_else(cores).min(useful);
        // Where the system refuses threads, one gives the same answer.
        Threads(
            (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count).build().ok()).flatten(),
        )
    }

    /// Calls `work(offset, part)` on consecutive parts of `values`; results come in order.
    pub fn map_parts<T: Send>(
        &self,
        values: &[f64],
        work: impl Fn(usize, &[f64]) -> T + Sync,
    ) -> Vec<T> {
        let Some(pool) = &self.0 else {
            return vec![work(0, values)];
        };
        let len = values.len().div_ceil(pool.current_num_threads()).max(1);
        let mut results: Vec<Option<T>> = values.chunks(len).map(|_| None).collect();
        // The caller takes a part too: handing off to sleeping threads costs as much as a short pass.
        pool.in_place_scope(|scope| {
            for (index, (part, result)) in values.chunks(len).zip(&mut results).enumerate().rev() {
                let work = &work;
                let mut run = move || *result = Some(work(index * len, part));
                if index == 0 {
                    run();
                } else {
                    scope.spawn(move |_| run());
                }
            }
        });
        results.into_iter().flatten().collect()
    }

    pub fn positions_where(
        &self,
        values: &[f64],
        keep: impl Fn(f64) -> bool + Sync,
    ) -> Vec<Position> {
        let parts = self.map_parts(values, |offset, part| {
            let mut kept = Vec::new();
            // Writing every position and advancing only past the kept ones avoids mispredicted branches.
            let mut buffer = [0; 256];
            for (run, start) in part.chunks(256).zip((offset as Position..).step_by(256)) {
                let mut filled = 0;
                for (&value, position) in run.iter().zip(start..) {
                    buffer[filled % 256] = position;
                    filled += usize::from(keep(value));
                }
                kept.extend_from_slice(&buffer[..filled]);
            }
            kept
        });
        let append = |mut all: Vec<Position>, part: Vec<Position>| {
            all.extend(part);
            all
        };
        parts.into_iter().reduce(append).unwrap_or_default()
    }

    pub fn sort_by_key<T: Send, K: Ord>(&self, items: &mut [T], key: impl Fn(&T) -> K + Sync) {
        match &self.0 {
            Some(pool) => pool.install(|| sort_in_parts(items, &key, pool.current_num_threads())),
            None => items.sort_unstable_by_key(key),
        }
    }
}

/// The standard sort on each side of the median outruns rayon's own on few cores.
fn sort_in_parts<T: Send, K: Ord>(items: &mut [T], key: &(impl Fn(&T) -> K + Sync), parts: usize) {
    if parts < 2 || items.len() < SORTED_PER_THREAD / 4 {
        return items.sort_unstable_by_key(key);
    }
    let (low, _, high) = items.select_nth_unstable_by_key(items.len() / 2, key);
    let parts = parts.div_ceil(2);
    rayon::join(|| sort_in_parts(low, key, parts), || sort_in_parts(high, key, parts));
}
