//! The samples: their blocks, covariates and trait.

use crate::error::{require, Result};
use crate::runtime::memory::Buffer;

/// Columns have one entry per sample, and lie one after another.
#[derive(Debug, Clone, Copy)]
pub struct Design<'a> {
    /// The block of each sample, from 0.
    pub blocks: &'a [u32],
    /// Orthonormal columns that span the covariates, after the blocks.
    pub covariates: &'a [f64],
    /// The same for the trait, after the blocks and covariates.
    pub contrasts: &'a [f64],
    /// If the trait is groups, the group of each sample, from 0.
    pub groups: Option<&'a [u32]>,
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Takes from `values` their part along the unit vector `direction`.
pub(super) fn remove_along(values: &mut [f64], direction: &[f64]) -> f64 {
    let along = dot(values, direction);
    values.iter_mut().zip(direction).for_each(|(value, unit)| *value -= along * unit);
    along
}

impl Design<'_> {
    pub(super) fn check(&self, samples: usize) -> Result<()> {
        for labels in [self.blocks, self.groups.unwrap_or(self.blocks)] {
            let fits = labels.iter().all(|&label| (label as usize) < samples);
            require(labels.len() == samples && fits, "labels", labels.len() as f64)?;
        }
        for columns in [self.covariates, self.contrasts] {
            let fits = columns.iter().all(|entry| entry.abs() < 1.001);
            require(columns.len() % samples == 0 && fits, "basis", columns.len() as f64)?;
        }
        require(!self.contrasts.is_empty(), "number of contrasts", 0.0)
    }

    pub(super) fn samples(&self) -> usize {
        self.blocks.len()
    }

    /// The samples of each block.
    pub(super) fn members(&self) -> Buffer<Buffer<usize>> {
        let count = self.blocks.iter().max().map_or(0, |&last| last as usize + 1);
        let mut members = Buffer::filled(Buffer::new(), count);
        for (sample, &block) in self.blocks.iter().enumerate() {
            members[block as usize].push(sample);
        }
        members
    }

    /// Takes the blocks' means and the covariates from one column.
    pub(super) fn residualise(&self, column: &mut [f64], members: &[Buffer<usize>]) {
        for block in members {
            let mean = block.iter().map(|&sample| column[sample]).sum::<f64>() / block.len() as f64;
            block.iter().for_each(|&sample| column[sample] -= mean);
        }
        for covariate in self.covariates.chunks(self.samples()) {
            remove_along(column, covariate);
        }
    }
}
