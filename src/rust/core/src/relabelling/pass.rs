//! Every draw against every row, a block of each at a time.

use std::ops::Range;

use super::draws::{Codes, Draws, Labellings};
use super::gate::{CodedGate, Gate};
use super::grid::{value_of, weight_bin, Table};
use super::losses::{Losses, Thresholds};
use super::panel::{row_length, Tile};
use super::study::Study;
use super::tally::Tally;
use crate::error::{require, Result};
use crate::problem::tolerant;
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::{Control, Meter, Progress};
use crate::runtime::threads::Threads;

#[derive(Debug, Clone, Copy)]
pub struct Plan<'a> {
    pub alpha: f64,
    /// The most draws, the identity included.
    pub draws: usize,
    pub seed: u64,
    /// The unexplained shares whose p-values are 2^(-1 / 32), 2^(-2 / 32) and so on. None is
    /// taken as lower than the last.
    pub cuts: &'a [f64],
    /// One per row. No draw may change them. A row whose weight is NaN is not tested.
    pub log2_weights: &'a [f64],
    /// Where one is above 1, the row's observed statistic is divided by it. Empty for none.
    pub penalties: &'a [f64],
    /// In each draw, a row that does not pass scores infinity.
    pub gate: Option<Gate>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Calibrated {
    /// The observed score of each row.
    pub scores: Vec<f64>,
    /// The fields of a [`Calibration`](crate::Calibration).
    pub levels: Vec<f64>,
    pub losses: Vec<f64>,
    pub slope: f64,
    pub draws: usize,
    /// Whether those are all the distinct relabellings.
    pub are_all: bool,
}

/// Rows are prepared a panel at a time, of about this many entries.
const PANEL_ENTRIES: usize = 32 << 20;

/// The most entries of codes in one block of draws.
const BLOCK_ENTRIES: usize = 1 << 21;

/// A matrix of several panels is prepared again for each batch of draws, so a batch is this large.
const BATCH_BYTES: usize = 256 << 20;

/// About how many multiplications pass between two polls.
const STEP_PRODUCTS: usize = 1 << 34;

pub fn calibrate(study: &Study, plan: &Plan, control: &Control) -> Result<Calibrated> {
    guarded(|| {
        study.check()?;
        plan.check(study.matrix.rows)?;
        plan.gate.map_or(Ok(()), |gate| gate.check(&study.design))?;
        Pass::new(study, plan)?.run(control)
    })
}

impl Plan<'_> {
    fn check(&self, rows: usize) -> Result<()> {
        let (weights, penalties) = (self.log2_weights.len(), self.penalties.len());
        require(self.alpha > 0.0 && self.alpha < 1.0, "alpha", self.alpha)?;
        require((1..=i32::MAX as usize).contains(&self.draws), "draws", self.draws as f64)?;
        require(weights == rows, "number of weights", weights as f64)?;
        require(penalties == rows || penalties == 0, "number of penalties", penalties as f64)
    }
}

struct Pass<'a> {
    study: &'a Study<'a>,
    plan: &'a Plan<'a>,
    codes: Codes<'a>,
    table: Table,
    /// The bins that a score can be in.
    bins: Range<i32>,
}

/// A block of draws on its way through the panels.
struct Block {
    donors: Buffer<u32>,
    tally: Option<Tally>,
}

impl<'a> Pass<'a> {
    fn new(study: &'a Study, plan: &'a Plan) -> Result<Self> {
        let table = Table::new(plan.cuts)?;
        // A constant row has no weight to speak of.
        let weights = || plan.log2_weights.iter().filter(|w| w.is_finite()).map(|&w| weight_bin(w));
        let [lowest, highest] = [weights().min(), weights().max()].map(|bin| bin.unwrap_or(0));
        let bins = -highest - table.depth as i32..1 - lowest;
        Ok(Pass { study, plan, codes: Codes::new(study.design), table, bins })
    }

    fn tile(&self, rows: Range<usize>) -> Tile {
        let length = row_length(self.codes.length(), self.study.design.samples());
        let top = self.bins.start + self.table.depth as i32;
        let lift_of = |row: usize| {
            ((-weight_bin(self.plan.log2_weights[row])).clamp(top, self.bins.end - 1) - top) as u16
        };
        let gate = self.plan.gate.map(|gate| CodedGate::new(gate, &self.codes));
        Tile::new(self.study, rows, length, gate.as_ref(), lift_of, |row| {
            !self.plan.log2_weights[row].is_nan()
        })
    }

    /// How many draws make a block, how many blocks a step between polls, and how many a batch.
    fn pace(&self, draws: usize, threads: &Threads) -> [usize; 3] {
        let (samples, columns) = (self.study.design.samples(), self.codes.columns);
        // Long rows gain from fewer, larger products, and short ones from staying in the cache.
        let block_columns = (if samples < 64 { 128 } else { 256 }).min(BLOCK_ENTRIES / samples);
        let per_block = (block_columns / columns).clamp(1, draws);
        let entries = self.study.matrix.rows * samples;
        let products = entries.clamp(1, PANEL_ENTRIES) * per_block * columns;
        let per_step = (STEP_PRODUCTS / products / threads.count()).clamp(2, 20) * threads.count();
        let block_bytes = 4 * per_block * (self.bins.len() + (columns + 1) * samples);
        let steps = if entries > PANEL_ENTRIES { BATCH_BYTES / block_bytes / per_step } else { 1 };
        [per_block, per_step, per_step * steps.max(1)]
    }

    fn run(&self, control: &Control) -> Result<Calibrated> {
        let matrix = self.study.matrix;
        let mut draws = Draws::new(&self.codes, self.plan.draws, self.plan.seed);
        let identity = self.codes.labellings(draws.identity());
        let thresholds = Thresholds::new(matrix.rows, self.bins.clone());
        let threads = Threads::for_blocks(matrix.rows * draws.count / 500_000, control.threads);
        let [per_block, per_step, per_batch] = self.pace(draws.count, &threads);
        let (runs, meter) = (matrix.tiles(), Meter::new(control, matrix.rows));
        let panels: Buffer<_> = runs.chunks(matrix.tiles_in(PANEL_ENTRIES)).collect();

        let mut scores = Buffer::filled(f64::INFINITY, matrix.rows);
        let (mut losses, mut tiles) = (Losses::new(&thresholds), Buffer::new());
        let (mut done, to_do) = (0, draws.count.div_ceil(per_block) * panels.len());
        for first in (0..draws.count).step_by(per_batch * per_block) {
            let mut blocks: Buffer<Block> = (first..draws.count)
                .step_by(per_block)
                .take(per_batch)
                .map(|taken| draws.take(per_block.min(draws.count - taken)))
                .map(|donors| Block { donors, tally: None })
                .collect();
            for (index, panel) in panels.iter().enumerate() {
                if first == 0 || panels.len() > 1 {
                    tiles.truncate(0);
                    tiles = threads.map(panel.iter(), |rows| self.tile(rows.clone()));
                }
                if first == 0 {
                    tiles.iter().for_each(|tile| self.observe(tile, &identity, &mut scores));
                }
                let ending = (index + 1 == panels.len()).then_some(&thresholds);
                for step in blocks.chunks_mut(per_step) {
                    meter.report(Progress::Relabelling { percent: 100 * done / to_do });
                    meter.poll()?;
                    done += step.len();
                    let ended =
                        threads.map(step.iter_mut(), |block| self.advance(block, &tiles, ending));
                    // Blocks do not depend on the threads, and are added in their order.
                    ended.into_iter().flatten().for_each(|more| losses.join(more));
                }
            }
        }
        let [levels, means] = losses.curve(&thresholds);
        let below = (tolerant(self.plan.alpha) * draws.count as f64) as usize;
        Ok(Calibrated {
            scores: scores.into_vec(),
            levels: levels.into_vec(),
            losses: means.into_vec(),
            slope: losses.slope_after(below),
            draws: draws.count,
            are_all: draws.are_all(),
        })
    }

    /// The last panel comes with the `thresholds`, and turns the block's histograms into losses.
    fn advance(
        &self,
        block: &mut Block,
        tiles: &[Tile],
        thresholds: Option<&Thresholds>,
    ) -> Option<Losses> {
        let fresh = || Tally::new(self.codes.labellings(&block.donors), self.bins.len());
        let mut tally = block.tally.take().unwrap_or_else(fresh);
        tally.add(tiles, &self.table);
        let Some(thresholds) = thresholds else {
            block.tally = Some(tally);
            return None;
        };
        let mut losses = Losses::new(thresholds);
        tally.histograms().for_each(|histogram| losses.add(histogram, thresholds));
        Some(losses)
    }

    /// The scores that the identity has among the draws, raised by any penalties.
    fn observe(&self, tile: &Tile, identity: &Labellings, scores: &mut [f64]) {
        let mut note = |at: usize, share: f32| {
            let row = tile.rows[at] as usize;
            let penalty = self.plan.penalties.get(row).filter(|&&ratio| ratio > 1.0);
            let share = penalty.map_or(share, |ratio| {
                let (left, explained) = (f64::from(share.max(0.0)), f64::from(1.0 - share));
                ((left / (left + explained / (ratio * ratio))) as f32).clamp(share, 1.0)
            });
            let height = self.table.heights[self.table.cell(share) as usize];
            scores[row] = value_of(self.bins.start + i32::from(height) + i32::from(tile.lifts[at]));
        };
        if tile.is_gated() {
            tile.explain_passing(identity, &mut Buffer::new(), |_, passing| {
                passing.for_each_place(|at| note(at, passing.share_at(at)));
            });
        } else {
            tile.explain(identity, &mut Buffer::new(), |_, shares| {
                shares.iter().enumerate().for_each(|(at, &share)| note(at, share));
            });
        }
    }
}
