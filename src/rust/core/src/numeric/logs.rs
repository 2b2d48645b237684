//! Most counts are small whole numbers, whose logs are quicker to look up.

use std::sync::LazyLock;

const KNOWN: usize = 4096;

pub(crate) struct Logs([f64; KNOWN]);

pub(crate) static LOGS: LazyLock<Logs> =
    LazyLock::new(|| Logs(std::array::from_fn(|count| (count as f64).ln())));

impl Logs {
    /// Exactly `count.ln()`.
    #[inline]
    pub fn ln(&self, count: f64) -> f64 {
        let place = count as i32 & (KNOWN as i32 - 1);
        if f64::from(place) == count {
            self.0[place as usize]
        } else {
            count.ln()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_logarithm_on_and_off_the_table() {
        let odd = [-0.0, -1.0, -4096.0, 0.5, 4095.5, 1e10, 1e300, f64::INFINITY, f64::NAN];
        for count in (0..10_000).map(f64::from).chain(odd) {
            let (found, expected) = (LOGS.ln(count), count.ln());
            assert!(found == expected || (found.is_nan() && expected.is_nan()), "{count}");
        }
    }
}
