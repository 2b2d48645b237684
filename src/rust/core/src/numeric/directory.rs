//! Finds a level in a descending list by its bits, in a few steps instead of twenty.

use crate::runtime::memory::Buffer;

pub(crate) struct Directory {
    /// The bits of the largest value, and how many low bits a bucket ignores.
    top: u64,
    shift: u32,
    /// Where each bucket starts, and the last one ends. Zeros come after it.
    starts: Buffer<u32>,
}

impl Directory {
    /// `descending` is not negative.
    pub fn new(descending: &[f64]) -> Self {
        let positive = &descending[..descending.partition_point(|&value| value > 0.0)];
        let [top, bottom] =
            [positive.first(), positive.last()].map(|end| end.map_or(0, |end| end.to_bits()));
        let shift = ((top - bottom) / (positive.len() as u64 / 2 + 1))
            .checked_ilog2()
            .map_or(0, |bits| bits + 1);
        let bucket = |bits: u64| ((top - bits) >> shift) as usize;
        let mut starts = Buffer::filled(0, bucket(bottom) + 2);
        positive.iter().for_each(|value| starts[bucket(value.to_bits()) + 1] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        Directory { top, shift, starts }
    }

    /// The first place in the same list whose value is below `level`.
    pub fn first_below(&self, descending: &[f64], level: f64) -> usize {
        if level <= 0.0 {
            return descending.len();
        }
        let bucket = (self.top.saturating_sub(level.to_bits()) >> self.shift)
            .min(self.starts.len() as u64 - 2) as usize;
        let (start, end) = (self.starts[bucket] as usize, self.starts[bucket + 1] as usize);
        start + descending[start..end].partition_point(|&value| value >= level)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_bisection() {
        let wide = [f64::MAX, 1e9, 2.0, 2.0, 2.0, 1.5, 1.0, 1e-300, 5e-324, 0.0, 0.0];
        for start in 0..=wide.len() {
            for values in (start..=wide.len()).map(|end| &wide[start..end]) {
                let directory = Directory::new(values);
                for level in wide.iter().flat_map(|value| [0.9 * value, *value, 1.1 * value]) {
                    let expected = values.partition_point(|&value| value >= level);
                    assert_eq!(directory.first_below(values, level), expected);
                }
            }
        }
    }
}
