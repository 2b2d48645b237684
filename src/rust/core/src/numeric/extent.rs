//! The range of a vector, at the speed of memory.

use crate::error::Result;
use crate::runtime::memory::guarded;
use crate::runtime::threads::Threads;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    /// Among the values that are not NaN; infinite, the wrong way round, if there are none.
    pub lowest: f64,
    pub highest: f64,
    pub missing: usize,
}

/// Three simple loops over a run that stays in the cache vectorise, where one loop would not.
const RUN: usize = 2048;

impl Extent {
    const EMPTY: Extent = Extent { lowest: f64::INFINITY, highest: f64::NEG_INFINITY, missing: 0 };

    fn of_run(run: &[f64]) -> Extent {
        let lower = |best: f64, value: f64| if value < best { value } else { best };
        let higher = |best: f64, value: f64| if value > best { value } else { best };
        Extent {
            lowest: fold_in_lanes(run, f64::INFINITY, lower),
            highest: fold_in_lanes(run, f64::NEG_INFINITY, higher),
            missing: run.iter().filter(|value| value.is_nan()).count(),
        }
    }

    fn join(self, other: Extent) -> Extent {
        Extent {
            lowest: self.lowest.min(other.lowest),
            highest: self.highest.max(other.highest),
            missing: self.missing + other.missing,
        }
    }
}

pub fn extent(values: &[f64]) -> Extent {
    values.chunks(RUN).map(Extent::of_run).fold(Extent::EMPTY, Extent::join)
}

/// Fills `copy`, which is as long as `values`, in the same pass.
pub fn copy_with_extent(
    values: &[f64],
    copy: &mut [f64],
    threads: Option<usize>,
) -> Result<Extent> {
    guarded(|| {
        let threads = Threads::for_scanning(values.len(), threads);
        let len = threads.part_len(values.len());
        let parts = threads.map(values.chunks(len).zip(copy.chunks_mut(len)), |(part, copy)| {
            let runs = part.chunks(RUN).zip(copy.chunks_mut(RUN)).map(|(run, copy)| {
                copy.copy_from_slice(run);
                Extent::of_run(run)
            });
            runs.fold(Extent::EMPTY, Extent::join)
        });
        Ok(parts.into_iter().fold(Extent::EMPTY, Extent::join))
    })
}

fn fold_in_lanes(values: &[f64], start: f64, pick: impl Fn(f64, f64) -> f64) -> f64 {
    const LANES: usize = 16;
    let mut lanes = [start; LANES];
    let groups = values.chunks_exact(LANES);
    let rest = groups.remainder();
    for group in groups {
        lanes = std::array::from_fn(|lane| pick(lanes[lane], group[lane]));
    }
    lanes.iter().chain(rest).copied().fold(start, pick)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_odd_value_is_seen_wherever_it_stands() {
        for position in [0, 17, 2047, 2048, 4999] {
            for odd in [-1.0, f64::INFINITY, f64::NAN] {
                let mut values = vec![1.0; 5000];
                values[position] = odd;
                let expected = Extent {
                    lowest: odd.min(1.0),
                    highest: odd.max(1.0),
                    missing: usize::from(odd.is_nan()),
                };
                assert_eq!(extent(&values), expected);
                let mut copy = vec![0.0; 5000];
                assert_eq!(copy_with_extent(&values, &mut copy, None), Ok(expected));
                assert_eq!(copy[position].to_bits(), odd.to_bits());
            }
        }
    }
}
