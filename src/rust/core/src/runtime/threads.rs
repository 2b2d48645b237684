//! The linear passes and sorts that gain from threads.

use std::mem::MaybeUninit;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{channel, RecvTimeoutError};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Result;
use crate::runtime::memory::{guarded, has_room, Buffer};
use crate::runtime::meter::{Control, Meter, Progress};

/// Below this many values each, starting a thread costs more than it saves.
const SORTED_PER_THREAD: usize = 100_000;
const SCANNED_PER_THREAD: usize = 500_000;
const SEARCHED_PER_THREAD: usize = 5_000;

/// Long work is cut into this many parts at most, whatever the number of threads.
const PARTS: usize = 50;

/// glibc sets aside an arena for each thread and never gives it back, which counts against a limit
/// on address space. Threads start only if that leaves room for the most that any rule needs.
const ADDRESSES_PER_THREAD: usize = 130 << 20;
const BYTES_PER_VALUE: usize = 200;
const BLOCK_BYTES: usize = 400 << 20;

/// How many threads can run at once, within the limits of a container or a CPU mask.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Writes the default to every place. Fresh memory costs most at its first touch, which threads share.
pub fn initialise<T: Default + Send>(
    places: &mut [MaybeUninit<T>],
    threads: Option<usize>,
) -> Result<()> {
    guarded(|| {
        let threads = Threads::for_scanning(places.len(), threads);
        threads.map(places.chunks_mut(threads.part_len(places.len())), |part| {
            part.fill_with(|| MaybeUninit::new(T::default()));
        });
        Ok(())
    })
}

/// A pool that lives for one call: rayon's global pool hangs in a forked child.
pub(crate) struct Threads(Option<ThreadPool>);

impl Threads {
    pub const ONE: Threads = Threads(None);

    pub fn for_sorting(len: usize, most: Option<usize>) -> Self {
        Threads::new(len / SORTED_PER_THREAD, len, most)
    }

    pub fn for_scanning(len: usize, most: Option<usize>) -> Self {
        Threads::new(len / SCANNED_PER_THREAD, len, most)
    }

    /// For work that takes a search for each value.
    pub fn for_searching(len: usize, most: Option<usize>) -> Self {
        Threads::new(len / SEARCHED_PER_THREAD, len, most)
    }

    /// For work on blocks of a matrix, whose memory does not grow with it.
    pub fn for_blocks(useful: usize, most: Option<usize>) -> Self {
        Threads::new(useful, BLOCK_BYTES / BYTES_PER_VALUE, most)
    }

    fn new(useful: usize, len: usize, most: Option<usize>) -> Self {
        let count = if useful < 2 { 1 } else { most.unwrap_or_else(cores).min(useful) };
        // Where the system refuses threads, or they might crowd out the work, one gives the same answer.
        let is_worthwhile =
            count > 1 && has_room(count * ADDRESSES_PER_THREAD + len * BYTES_PER_VALUE);
        Threads(
            is_worthwhile
                .then(|| ThreadPoolBuilder::new().num_threads(count).build().ok())
                .flatten(),
        )
    }

    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(1, ThreadPool::current_num_threads)
    }

    /// The length of the parts when `len` items are shared out evenly.
    pub fn part_len(&self, len: usize) -> usize {
        len.div_ceil(self.count()).max(1)
    }

    /// Calls `work` on each job; results come in order.
    pub fn map<Job: Send, T: Send>(
        &self,
        jobs: impl Iterator<Item = Job>,
        work: impl Fn(Job) -> T + Sync,
    ) -> Buffer<T> {
        let Some(pool) = &self.0 else {
            return jobs.map(work).collect();
        };
        let mut slots: Buffer<(Option<Job>, Option<T>)> =
            jobs.map(|job| (Some(job), None)).collect();
        let queue = Mutex::new(slots.iter_mut());
        let take_jobs = || {
            let next = || queue.lock().ok()?.next();
            while let Some((job, result)) = next() {
                *result = job.take().map(&work);
            }
        };
        // The caller takes jobs too: handing off to sleeping threads costs as much as a short pass.
        pool.in_place_scope(|scope| {
            (1..pool.current_num_threads()).for_each(|_| scope.spawn(|_| take_jobs()));
            take_jobs();
        });
        slots.into_iter().filter_map(|slot| slot.1).collect()
    }

    /// Calls `work(offset, part)` on consecutive parts of `values`.
    pub fn map_parts<T: Send>(
        &self,
        values: &[f64],
        work: impl Fn(usize, &[f64]) -> T + Sync,
    ) -> Buffer<T> {
        let len = self.part_len(values.len());
        self.map(values.chunks(len).enumerate(), |(index, part)| work(index * len, part))
    }

    /// One number for each count from 1 to `len`, which `work` fills in a range at a time. The caller
    /// keeps polling throughout, and a failure anywhere stops every thread.
    pub fn share_counts(
        &self,
        len: usize,
        meter: &Meter,
        work: impl Fn(RangeInclusive<usize>, &mut [f64], &Meter) -> Result<()> + Sync,
    ) -> Result<Buffer<f64>> {
        let mut numbers = Buffer::filled(0.0, len);
        let part_len = len.div_ceil(PARTS).max(SEARCHED_PER_THREAD / 2);
        let queue = Mutex::new(numbers.chunks_mut(part_len).enumerate().rev());
        let (done, failure) = (AtomicUsize::new(0), OnceLock::new());
        let take_parts = |meter: &Meter| {
            let next = || queue.lock().ok().filter(|_| failure.get().is_none())?.next();
            while let Some((index, part)) = next() {
                meter.report(Progress::Adjusting {
                    percent: 100 * done.load(Ordering::Relaxed) / len,
                });
                let (before, count) = (index * part_len, part.len());
                if let Err(error) = guarded(|| work(before + 1..=before + count, part, meter)) {
                    failure.get_or_init(|| error);
                }
                done.fetch_add(count, Ordering::Relaxed);
            }
        };
        match &self.0 {
            None => take_parts(meter),
            Some(pool) => pool.in_place_scope(|scope| {
                let (working, all_done) = channel::<()>();
                for _ in 1..pool.current_num_threads() {
                    let (working, take_parts, failure) = (working.clone(), &take_parts, &failure);
                    scope.spawn(move |_| {
                        let watcher = |_| failure.get().is_none();
                        take_parts(&Meter::new(
                            &Control { watcher: &watcher, ..Control::default() },
                            len,
                        ));
                        drop(working);
                    });
                }
                drop(working);
                take_parts(meter);
                while all_done.recv_timeout(Duration::from_millis(20))
                    == Err(RecvTimeoutError::Timeout)
                {
                    if let Err(error) = meter.poll() {
                        failure.get_or_init(|| error);
                    }
                }
            }),
        }
        failure.into_inner().map_or(Ok(numbers), Err)
    }

    pub fn sort_by_key<T: Send, K: Ord>(&self, items: &mut [T], key: impl Fn(&T) -> K + Sync) {
        match &self.0 {
            Some(pool) if items.len() >= SORTED_PER_THREAD => {
                pool.install(|| sort_in_parts(items, &key, pool.current_num_threads()))
            }
            _ => items.sort_unstable_by_key(key),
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
