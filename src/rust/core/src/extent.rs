//! The range of a vector, in one pass that vectorises.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    /// Among the values that are not NaN; infinite, the wrong way round, if there are none.
    pub lowest: f64,
    pub highest: f64,
    pub missing: usize,
}

pub fn extent(values: &[f64]) -> Extent {
    const LANES: usize = 8;
    let (mut lowest, mut highest, mut missing) =
        ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES], [0; LANES]);
    let mut visit = |run: &[f64]| {
        for (lane, &value) in run.iter().enumerate() {
            lowest[lane] = if value < lowest[lane] { value } else { lowest[lane] };
            highest[lane] = if value > highest[lane] { value } else { highest[lane] };
            missing[lane] += usize::from(value.is_nan());
        }
    };
    let runs = values.chunks_exact(LANES);
    visit(runs.remainder());
    runs.for_each(visit);
    Extent {
        lowest: lowest.into_iter().fold(f64::INFINITY, f64::min),
        highest: highest.into_iter().fold(f64::NEG_INFINITY, f64::max),
        missing: missing.into_iter().sum(),
    }
}
