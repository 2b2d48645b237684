//! Sums that stay accurate over ten million terms and six hundred decades.

use std::ops::Range;

use crate::runtime::memory::Buffer;

/// A running sum that carries its own rounding error.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Total {
    rounded: f64,
    error: f64,
}

impl Total {
    pub fn add(&mut self, term: f64) {
        let sum = self.rounded + term;
        let term_part = sum - self.rounded;
        self.error += (self.rounded - (sum - term_part)) + (term - term_part);
        self.rounded = sum;
    }

    pub fn value(self) -> f64 {
        // After an overflow the error is NaN.
        if self.rounded.is_finite() {
            self.rounded + self.error
        } else {
            self.rounded
        }
    }

    fn minus(self, other: Total) -> f64 {
        (self.rounded - other.rounded) + (self.error - other.error)
    }
}

/// Adds up short runs plainly and the runs accurately, which is nearly as fast as a plain sum.
pub(crate) fn sum_by<T>(items: &[T], term: impl Fn(&T) -> f64) -> f64 {
    let mut total = Total::default();
    for run in items.chunks(256) {
        // Four sums side by side do not wait for each other.
        let (groups, mut lanes) = (run.chunks_exact(4), [0.0; 4]);
        let rest: f64 = groups.remainder().iter().map(&term).sum();
        for group in groups {
            lanes = std::array::from_fn(|lane| lanes[lane] + term(&group[lane]));
        }
        total.add((lanes[0] + lanes[1]) + (lanes[2] + lanes[3]) + rest);
    }
    total.value()
}

/// The sum of shares of finite values, which rounding must not carry past the largest double.
pub(crate) fn mean_by<T>(items: &[T], share: impl Fn(&T) -> f64) -> f64 {
    sum_by(items, share).min(f64::MAX)
}

const BLOCK: usize = 8;

/// Finite, non-negative values in descending order, followed by endless zeros, with range sums in
/// constant time.
#[derive(Debug, Clone, Default)]
pub(crate) struct Descending {
    values: Buffer<f64>,
    /// The sum from each block's start to the end, so no sum holds a value larger than those wanted.
    from_block: Buffer<Total>,
}

impl Descending {
    pub fn new(values: Buffer<f64>) -> Self {
        let mut from_block = Buffer::filled(Total::default(), values.len() / BLOCK + 1);
        let mut total = Total::default();
        for (slot, block) in from_block.iter_mut().zip(values.chunks(BLOCK)).rev() {
            total.add(block.iter().sum());
            *slot = total;
        }
        Descending { values, from_block }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn get(&self, index: usize) -> f64 {
        self.values.get(index).copied().unwrap_or(0.0)
    }

    pub fn sum(&self, range: Range<usize>) -> f64 {
        let end = range.end.min(self.len());
        let start = range.start.min(end);
        let plain = |range: Range<usize>| self.values[range].iter().sum::<f64>();
        let (first, last) = (start.div_ceil(BLOCK), end / BLOCK);
        if first >= last {
            return plain(start..end);
        }
        plain(start..first * BLOCK)
            + self.from_block[first].minus(self.from_block[last])
            + plain(last * BLOCK..end)
    }

    /// How far the values in `range` stand above `level`, in total.
    pub fn surplus(&self, range: Range<usize>, level: f64) -> f64 {
        let values = &self.values[range.start.min(self.len())..range.end.min(self.len())];
        let above = match values {
            [.., last] if *last >= level => values.len(),
            _ => values.partition_point(|&value| value >= level),
        };
        (self.sum(range.start..range.start + above) - above as f64 * level).max(0.0)
    }

    /// How far the first `count` values fall short of `level`, in total.
    pub fn shortfall(&self, count: usize, level: f64) -> f64 {
        let first_below = self.values.partition_point(|&value| value >= level);
        ((count - first_below) as f64 * level - self.sum(first_below..count)).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_range_is_exact_beside_millions_of_ties_and_huge_values() {
        let mut values = vec![1e300; 50];
        values.resize(4_000_000, 0.1);
        let sorted = Descending::new(Buffer::copy_of(&values));
        assert!((sorted.sum(50..80) - 3.0).abs() < 1e-14);
        assert!((sorted.sum(50..5_000_000) - 399_995.0).abs() < 1e-9);
    }

    #[test]
    fn an_overflowing_total_is_infinite() {
        assert_eq!(sum_by(&[f64::MAX; 600], |&value| value), f64::INFINITY);
    }
}
