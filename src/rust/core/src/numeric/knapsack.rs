//! The fractional knapsack in linear time.

use crate::numeric::sums::sum_by;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Item {
    /// Non-negative. Items with the lowest price are packed first, then those with the lowest index.
    pub price: f64,
    pub weight: f64,
    pub index: u32,
}

/// Moves the cheapest items that fit whole to the front, followed by the first that does not.
/// Returns how many fit, and the room they leave.
pub(crate) fn pack(items: &mut [Item], capacity: f64) -> (usize, f64) {
    let key = |item: &Item| (u128::from(item.price.to_bits()) << 32) | u128::from(item.index);
    let (mut low, mut high, mut room) = (0, items.len(), capacity);
    while low < high {
        let half = (high - low) / 2;
        items[low..high].select_nth_unstable_by_key(half, key);
        let middle = low + half;
        let before = sum_by(&items[low..middle], |item| item.weight);
        if before > room {
            high = middle;
        } else if before + items[middle].weight > room {
            return (middle, room - before);
        } else {
            room -= before + items[middle].weight;
            low = middle + 1;
        }
    }
    (low, room)
}
