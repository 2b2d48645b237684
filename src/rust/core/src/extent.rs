//! The range of a vector, at the speed of memory.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    /// Among the values that are not NaN; infinite, the wrong way round, if there are none.
    pub lowest: f64,
    pub highest: f64,
    pub missing: usize,
}

pub fn extent(values: &[f64]) -> Extent {
    let lower = |best: f64, value: f64| if value < best { value } else { best };
    let higher = |best: f64, value: f64| if value > best { value } else { best };
    let mut found = Extent { lowest: f64::INFINITY, highest: f64::NEG_INFINITY, missing: 0 };
    // Three simple loops over a run that stays in the cache vectorise, where one loop would not.
    for run in values.chunks(2048) {
        found.lowest = fold_in_lanes(run, found.lowest, lower);
        found.highest = fold_in_lanes(run, found.highest, higher);
        found.missing += run.iter().filter(|value| value.is_nan()).count();
    }
    found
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
            }
        }
    }
}
