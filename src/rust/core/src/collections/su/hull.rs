//! Lower convex hulls of ascending p-values against their places.

use crate::numeric::bisect::partition_point;
use crate::runtime::memory::Buffer;

/// Whether the middle of three places, in ascending order, lies on or above the others' chord.
fn is_above_chord(p_values: &[f64], [a, b, c]: [usize; 3]) -> bool {
    (p_values[b] - p_values[a]) * (c - b) as f64 >= (p_values[c] - p_values[b]) * (b - a) as f64
}

/// For the 1, 2, ... largest p-values, their Simes value over their number: the least slope from
/// just left of them to their hull. The tangent point only moves left.
pub(super) fn suffix_slopes(p_values: &[f64]) -> impl Iterator<Item = f64> + '_ {
    let (mut hull, mut tangent) = (Buffer::<u32>::new(), 0);
    (0..p_values.len()).rev().map(move |first| {
        while let [.., c, b] = hull[tangent..] {
            if !is_above_chord(p_values, [first, b as usize, c as usize]) {
                break;
            }
            hull.pop();
        }
        hull.push(first as u32);
        let slope = |place: u32| p_values[place as usize] / (place as usize + 1 - first) as f64;
        while hull.get(tangent + 1).is_some_and(|&left| slope(left) <= slope(hull[tangent])) {
            tangent += 1;
        }
        slope(hull[tangent])
    })
}

/// The hull of the first few p-values, as their number falls.
pub(super) struct ShrinkingHull<'a> {
    p_values: &'a [f64],
    corners: Buffer<u32>,
    len: usize,
    /// For each p-value: the corner that it overwrote, and the hull's length before it.
    undo: Buffer<(u32, u32)>,
}

impl<'a> ShrinkingHull<'a> {
    pub fn new(p_values: &'a [f64]) -> Self {
        let (mut corners, mut len) = (Buffer::<u32>::new(), 0);
        let undo = (0..p_values.len()).map(|place| {
            let before = len;
            while let [.., a, b] = corners[..len] {
                if !is_above_chord(p_values, [a as usize, b as usize, place]) {
                    break;
                }
                len -= 1;
            }
            if len == corners.len() {
                corners.push(0);
            }
            len += 1;
            (std::mem::replace(&mut corners[len - 1], place as u32), before as u32)
        });
        let undo = undo.collect();
        ShrinkingHull { p_values, corners, len, undo }
    }

    pub fn keep_first(&mut self, count: usize) {
        for (corner, len) in self.undo.drain(count..).rev() {
            self.corners[self.len - 1] = corner;
            self.len = len as usize;
        }
    }

    /// The place that stands furthest ahead of `scale` times its p-value.
    pub fn furthest_ahead(&self, scale: f64) -> Option<usize> {
        let corner = |index: usize| self.corners[index] as usize;
        let gains = |index: usize| {
            let (here, next) = (corner(index), corner(index + 1));
            (self.p_values[next] - self.p_values[here]) * scale <= (next - here) as f64
        };
        Some(corner(partition_point(0..self.len.checked_sub(1)?, gains)))
    }
}
