//! A grid of round decimals, at most 2% apart, from the smallest positive double up to 1.

use super::bisect::partition_point;

/// From 100 to 248 by 2, on to 495 by 5, and on to 990 by 10: every number of two digits is there.
const PER_DECADE: usize = 175;
const DECADES: usize = 324;

fn decimal(index: usize) -> f64 {
    let digits = match index % PER_DECADE {
        place @ ..75 => 100 + 2 * place,
        place @ ..125 => 250 + 5 * (place - 75),
        place => 500 + 10 * (place - 125),
    };
    // Parsing gives the double that a user gets by typing the number, as a power of ten would not.
    let text = format!("{digits}e-{}", DECADES + 2 - index / PER_DECADE);
    text.parse().map_or(1.0, |value: f64| value.max(f64::from_bits(1)))
}

/// The decimals in ascending order, with one more number in its place among them.
pub(crate) struct Decimals {
    extra: f64,
    extra_index: usize,
}

impl Decimals {
    /// The index of 1.
    pub const LAST: usize = DECADES * PER_DECADE + 1;

    pub fn with(extra: f64) -> Self {
        let extra_index = partition_point(0..Self::LAST - 1, |index| decimal(index) < extra);
        Decimals { extra, extra_index }
    }

    pub fn get(&self, index: usize) -> f64 {
        if index == self.extra_index {
            return self.extra;
        }
        decimal(index - usize::from(index > self.extra_index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grid_spans_the_doubles_in_steps_of_two_percent() {
        let (decimals, smallest) = (Decimals::with(1.0 / 3.0), f64::from_bits(1));
        let grid: Vec<f64> = (0..=Decimals::LAST).map(|index| decimals.get(index)).collect();
        assert_eq!((grid[0], grid[Decimals::LAST]), (smallest, 1.0));
        for pair in grid.windows(2) {
            assert!(pair[0] <= pair[1] && pair[1] / (pair[0] + smallest) < 1.02 + 1e-15);
        }
        for level in [1e-300, 5e-8, 0.001, 0.01, 0.025, 0.05, 0.1, 0.11, 1.0 / 3.0, 0.99] {
            assert!(grid.contains(&level), "{level}");
        }
    }
}
