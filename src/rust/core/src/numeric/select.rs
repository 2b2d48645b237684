//! Order statistics of a list that must stay as it is.

use super::gather::extend_where;
use crate::error::{require, Result};
use crate::runtime::memory::{guarded, Buffer};

/// The value at `index` if `values`, which hold no NaN, were sorted; and how many are below it.
pub(crate) fn nth_smallest(values: &[f64], index: usize) -> (f64, usize) {
    let select = |mut values: Buffer<f64>, index: usize| {
        let (lower, &mut value, _) = values.select_nth_unstable_by(index, f64::total_cmp);
        (value, lower.iter().filter(|&&lower| lower < value).count())
    };
    if let Some([low, high]) = likely_range(values, index) {
        let below = values.iter().filter(|&&value| value < low).count();
        let inside = within(values, low, high);
        if (below..below + inside.len()).contains(&index) {
            let (value, lower) = select(inside, index - below);
            return (value, below + lower);
        }
    }
    select(Buffer::copy_of(values), index)
}

/// The two middle values, which are the same one if their number is odd.
pub fn middle(values: &[f64]) -> Result<[f64; 2]> {
    require(!values.is_empty(), "number of values", 0.0)?;
    guarded(|| Ok(middle_pair(values)))
}

pub(crate) fn middle_pair(values: &[f64]) -> [f64; 2] {
    let (upper, below) = nth_smallest(values, values.len() / 2);
    if below <= (values.len() - 1) / 2 {
        return [upper; 2];
    }
    // Several running maxima side by side vectorise.
    let mut highest = [f64::NEG_INFINITY; 8];
    for run in values.chunks(highest.len()) {
        for (high, &value) in highest.iter_mut().zip(run) {
            *high = if value < upper && value > *high { value } else { *high };
        }
    }
    [highest.into_iter().fold(f64::NEG_INFINITY, f64::max), upper]
}

/// Three standard errors on each side of the answer in an even sample.
fn likely_range(values: &[f64], index: usize) -> Option<[f64; 2]> {
    if values.len() < 2000 {
        return None;
    }
    let stride = (values.len() as f64).cbrt() as usize | 1;
    let mut sample: Buffer<f64> = values.iter().step_by(stride).copied().collect();
    let (centre, reach) = (index / stride, (1.5 * (sample.len() as f64).sqrt()) as usize);
    let mut at = |place: Option<usize>| {
        let place = place.filter(|&place| place < sample.len())?;
        Some(*sample.select_nth_unstable_by(place, f64::total_cmp).1)
    };
    let low = at(centre.checked_sub(reach)).unwrap_or(f64::NEG_INFINITY);
    Some([low, at(Some(centre + reach)).unwrap_or(f64::INFINITY)])
}

fn within(values: &[f64], low: f64, high: f64) -> Buffer<f64> {
    let mut kept = Buffer::with_capacity(values.len() / 8);
    extend_where(&mut kept, values.iter().map(|&value| (value, (value >= low) & (value <= high))));
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_sorting_even_when_the_sample_misleads() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for (len, period, distinct) in [(1, 1, 9), (50, 1, 9), (9261, 1, 1 << 30), (9262, 21, 3)] {
            let value = |index: u32| f64::from(rng.u32(..distinct) + 10 * (index % period)) - 1.0;
            let values: Vec<f64> = (0..len).map(value).collect();
            let mut sorted = values.clone();
            sorted.sort_by(f64::total_cmp);
            let middles = [(sorted.len() - 1) / 2, sorted.len() / 2];
            assert_eq!(middle_pair(&values), middles.map(|index| sorted[index]));
            for index in (0..sorted.len()).rev().step_by(37).chain([0]) {
                let below = sorted.partition_point(|&value| value < sorted[index]);
                assert_eq!(nth_smallest(&values, index), (sorted[index], below));
            }
        }
    }
}
