//! A block of draws, each of which keeps only a histogram of its scores.

use super::draws::Labellings;
use super::grid::Table;
use super::panel::{Passing, Tile};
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
            if tile.is_gated() {
                tile.explain_passing(&self.labellings, &mut scratch, |draw, passing| {
                    let counts = &mut self.counts[draw * self.bins..][..self.bins];
                    count_passing(passing, &tile.lifts, table, &mut cells, counts);
                });
                continue;
            }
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

/// The hottest loop after the product. On its own it keeps its pointers in registers, and looking
/// up a run of bins first lets their counts be fetched together.
#[inline(never)]
fn count(cells: &[u32], lifts: &[u16], heights: &[u16], counts: &mut [u32]) {
    const RUN: usize = 8;
    let bin = |cell: u32, lift: u16| usize::from(heights[cell as usize]) + usize::from(lift);
    let (cell_runs, lift_runs) = (cells.chunks_exact(RUN), lifts.chunks_exact(RUN));
    for (&cell, &lift) in cell_runs.remainder().iter().zip(lift_runs.remainder()) {
        counts[bin(cell, lift)] += 1;
    }
    for (cells, lifts) in cell_runs.zip(lift_runs) {
        let bins: [usize; RUN] = std::array::from_fn(|at| bin(cells[at], lifts[at]));
        bins.into_iter().for_each(|bin| counts[bin] += 1);
    }
}

/// Where many rows pass, finding the cells of all at once is quicker than picking theirs out.
#[inline(never)]
fn count_passing(
    passing: Passing,
    lifts: &[u16],
    table: &Table,
    cells: &mut Buffer<u32>,
    counts: &mut [u32],
) {
    let heights = &table.heights[..];
    let mut count = |cell: u32, lift: u16| {
        counts[usize::from(heights[cell as usize]) + usize::from(lift)] += 1;
    };
    if passing.masks[0].count_ones() < 10 {
        return passing.for_each_place(|at| count(table.cell(passing.share_at(at)), lifts[at]));
    }
    cells.truncate(0);
    cells.extend(passing.shares().map(|share| table.cell(share)));
    let cells = &cells[..lifts.len()];
    passing.for_each_place(|at| count(cells[at], lifts[at]));
}
