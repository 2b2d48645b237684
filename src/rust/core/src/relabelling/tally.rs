//! A block of draws, each of which keeps only a histogram of its scores.

use super::draws::Labellings;
use super::grid::Table;
use super::panel::Tile;
use crate::runtime::memory::Buffer;

pub(super) struct Tally {
    labellings: Labellings,
    /// For each draw, how many scores lie in each bin from the lowest.
    counts: Buffer<u32>,
    bins: usize,
}

impl Tally {
    pub fn new(labellings: Labellings, bins: usize) -> Self {
        Tally { counts: Buffer::filled(0, labellings.count * bins), labellings, bins }
    }

    pub fn add(&mut self, tiles: &[Tile], table: &Table) {
        let (mut scratch, mut cells) = (Buffer::new(), Buffer::new());
        for tile in tiles {
            tile.explain(&self.labellings, &mut scratch, |draw, shares| {
                cells.truncate(0);
                cells.extend(shares.iter().map(|&share| table.cell(share)));
                let counts = &mut self.counts[draw * self.bins..][..self.bins];
                count(&cells, &tile.lifts, &table.heights, counts);
            });
        }
    }

    /// `None` for a draw of whose trait the covariates leave nothing.
    pub fn histograms(&self) -> impl Iterator<Item = Option<&[u32]>> {
        let all = self.counts.chunks(self.bins).enumerate();
        all.map(|(draw, counts)| (!self.labellings.has_nothing_left(draw)).then_some(counts))
    }
}

fn count(cells: &[u32], lifts: &[u16], heights: &[u16], counts: &mut [u32]) {
    for (&cell, &lift) in cells.iter().zip(lifts) {
        counts[usize::from(heights[cell as usize]) + usize::from(lift)] += 1;
    }
}
