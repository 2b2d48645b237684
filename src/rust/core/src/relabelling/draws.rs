//! The relabellings: the identity first, then every other once, or random ones.

use fastrand::Rng;

use super::design::{dot, remove_along, Design};
use crate::runtime::memory::Buffer;

/// A trait that is not small whole numbers is rounded to whole numbers with this length.
const ROUNDED_LENGTH: f64 = 4096.0;

/// With less than this share of its squares left by the covariates, a column is only rounding.
const NOTHING_LEFT: f64 = 1e-4;

/// The trait as columns of whole numbers. Samples with the same numbers have the same label.
pub(super) struct Codes<'a> {
    pub design: Design<'a>,
    members: Buffer<Buffer<usize>>,
    pub values: Buffer<f32>,
    pub columns: usize,
}

impl<'a> Codes<'a> {
    pub fn new(design: Design<'a>) -> Self {
        let values: Buffer<f32> = match design.groups.filter(|_| design.covariates.is_empty()) {
            Some(groups) => {
                let last = groups.iter().copied().max().unwrap_or(0).max(1);
                // With -1 and 1, swapping two groups only changes the sign of a sum.
                let outside = if last == 1 { -1.0 } else { 0.0 };
                let column =
                    |own| groups.iter().map(move |&g| if g == own { 1.0 } else { outside });
                (1..=last).flat_map(column).collect()
            }
            None => design.contrasts.iter().map(|x| (x * ROUNDED_LENGTH).round() as f32).collect(),
        };
        let columns = values.len() / design.samples();
        Codes { members: design.members(), design, values, columns }
    }

    fn each_column(&self) -> impl Iterator<Item = &[f32]> {
        self.values.chunks(self.design.samples())
    }

    /// The length of the longest column.
    pub fn length(&self) -> f64 {
        let squares = |column: &[f32]| column.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>();
        self.each_column().map(squares).fold(1.0, f64::max).sqrt()
    }

    /// The draws in which each sample takes the label of its entry in `donors`, draw after draw.
    pub fn labellings(&self, donors: &[u32]) -> Labellings {
        let samples = self.design.samples();
        let mut codes = Buffer::with_capacity(donors.len() * self.columns);
        let mut bases = Buffer::new();
        // Without covariates a shuffle within blocks changes no length or angle.
        let shared = self.design.covariates.is_empty().then(|| self.basis(&self.values));
        for donors in donors.chunks(samples) {
            let start = codes.len();
            for column in self.each_column() {
                codes.extend(donors.iter().map(|&donor| column[donor as usize]));
            }
            bases.extend(shared.clone().unwrap_or_else(|| self.basis(&codes[start..])));
        }
        Labellings { codes, bases, columns: self.columns, count: donors.len() / samples }
    }

    /// A lower triangle, row by row, that mixes the residuals of `codes` into orthonormal columns.
    /// A row is 0 if its column adds nothing.
    pub fn basis(&self, codes: &[f32]) -> Buffer<f32> {
        let mut units: Buffer<(Buffer<f64>, Buffer<f64>)> = Buffer::new();
        for (index, column) in codes.chunks(self.design.samples()).enumerate() {
            let mut left: Buffer<f64> = column.iter().map(|&code| code.into()).collect();
            let whole = dot(&left, &left);
            let mut mix = Buffer::filled(0.0, self.columns);
            mix[index] = 1.0;
            self.design.residualise(&mut left, &self.members);
            for (unit, its_mix) in &units {
                let along = remove_along(&mut left, unit);
                mix.iter_mut().zip(its_mix).for_each(|(own, other)| *own -= along * other);
            }
            let squares = dot(&left, &left);
            let least = whole * if self.design.covariates.is_empty() { 1e-9 } else { NOTHING_LEFT };
            let scale = if squares > least { 1.0 / squares.sqrt() } else { 0.0 };
            left.iter_mut().chain(mix.iter_mut()).for_each(|entry| *entry *= scale);
            units.push((left, mix));
        }
        units.iter().flat_map(|(_, mix)| mix.iter().map(|&entry| entry as f32)).collect()
    }

    /// For each sample, the first one in its block that has its label.
    fn first_alike(&self) -> Buffer<u32> {
        let label = |sample: usize| self.each_column().map(move |column| column[sample] as i32);
        let mut firsts = Buffer::filled(0, self.design.samples());
        for mut block in self.members.clone() {
            block.sort_unstable_by(|&a, &b| label(a).cmp(label(b)).then(a.cmp(&b)));
            for alike in block.chunk_by(|&a, &b| label(a).eq(label(b))) {
                alike.iter().for_each(|&sample| firsts[sample] = alike[0] as u32);
            }
        }
        firsts
    }
}

pub(super) struct Labellings {
    /// For each draw, its columns of [`Codes`].
    pub codes: Buffer<f32>,
    bases: Buffer<f32>,
    pub columns: usize,
    pub count: usize,
}

impl Labellings {
    pub fn basis(&self, draw: usize) -> &[f32] {
        &self.bases[draw * self.columns.pow(2)..][..self.columns.pow(2)]
    }

    pub fn has_nothing_left(&self, draw: usize) -> bool {
        self.basis(draw).iter().all(|&entry| entry == 0.0)
    }
}

pub(super) struct Draws {
    /// The samples of each block whose labels differ, and the donors that they have now.
    blocks: Buffer<(Buffer<usize>, Buffer<u32>)>,
    identity: Buffer<u32>,
    /// `None` if every distinct relabelling is taken.
    rng: Option<Rng>,
    pub count: usize,
}

impl Draws {
    pub fn new(codes: &Codes, most: usize, seed: u64) -> Self {
        let identity = codes.first_alike();
        let mut blocks: Buffer<(Buffer<usize>, Buffer<u32>)> = (codes.members.iter())
            .map(|block| (block.clone(), block.iter().map(|&sample| identity[sample]).collect()))
            .collect();
        blocks.retain(|(_, donors)| donors.iter().any(|&donor| donor != donors[0]));
        let mut seen = Buffer::filled(0_u32, identity.len());
        let mut distinct = 1.0_f64;
        for (_, donors) in &blocks {
            for (&donor, placed) in donors.iter().zip(1_u32..) {
                seen[donor as usize] += 1;
                distinct = distinct * f64::from(placed) / f64::from(seen[donor as usize]);
            }
        }
        // The streams of neighbouring seeds start alike, unless they are forked.
        let rng = (distinct > most as f64).then(|| Rng::with_seed(seed).fork());
        Draws { blocks, identity, count: if rng.is_some() { most } else { distinct as usize }, rng }
    }

    pub fn are_all(&self) -> bool {
        self.rng.is_none()
    }

    pub fn identity(&self) -> &[u32] {
        &self.identity
    }

    /// The donors of the next `count` draws.
    pub fn take(&mut self, count: usize) -> Buffer<u32> {
        let mut all = Buffer::with_capacity(count * self.identity.len());
        for _ in 0..count {
            let start = all.len();
            all.extend_from_slice(&self.identity);
            for (block, donors) in &self.blocks {
                block.iter().zip(donors).for_each(|(&sample, &donor)| all[start + sample] = donor);
            }
            self.advance();
        }
        all
    }

    fn advance(&mut self) {
        let blocks = self.blocks.iter_mut().map(|(_, donors)| donors);
        if let Some(rng) = &mut self.rng {
            // `Rng::shuffle` draws other numbers where pointers have another width.
            for donors in blocks {
                (1..donors.len())
                    .for_each(|last| donors.swap(last, rng.u32(..=last as u32) as usize));
            }
            return;
        }
        // Like an odometer, but from the identity's reading, to which it returns after every other.
        for donors in blocks {
            if next_arrangement(donors) {
                break;
            }
        }
    }
}

/// Steps to the next arrangement in dictionary order. From the last it wraps around, and says `false`.
fn next_arrangement(items: &mut [u32]) -> bool {
    let falling_from = items.windows(2).rposition(|pair| pair[0] < pair[1]).map_or(0, |at| at + 1);
    items[falling_from..].reverse();
    let Some(pivot) = falling_from.checked_sub(1) else {
        return false;
    };
    let larger = falling_from + items[falling_from..].partition_point(|&item| item <= items[pivot]);
    items.swap(pivot, larger);
    true
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    /// 12 arrangements of the first block, 2 of the second and 1 of the third.
    const BLOCKS: [u32; 8] = [0, 1, 0, 2, 0, 1, 0, 2];
    const GROUPS: [u32; 8] = [2, 1, 0, 0, 1, 0, 0, 0];

    fn labels_drawn(most: usize, seed: u64) -> Vec<Vec<u32>> {
        let design =
            Design { blocks: &BLOCKS, covariates: &[], contrasts: &[], groups: Some(&GROUPS) };
        let mut draws = Draws::new(&Codes::new(design), most, seed);
        let donors: Vec<u32> =
            [1, draws.count - 1].into_iter().flat_map(|n| draws.take(n)).collect();
        assert!(donors.iter().zip(BLOCKS.iter().cycle()).all(|(&d, &b)| BLOCKS[d as usize] == b));
        donors.chunks(8).map(|all| all.iter().map(|&d| GROUPS[d as usize]).collect()).collect()
    }

    #[test]
    fn few_relabellings_are_each_taken_once_from_the_identity() {
        for most in [24, 1000] {
            let mut drawn = labels_drawn(most, 1);
            assert_eq!((&drawn[0][..], drawn.len()), (&GROUPS[..], 24));
            drawn.sort();
            assert!(drawn.windows(2).all(|pair| pair[0] != pair[1]));
        }
    }

    #[test]
    fn random_draws_follow_the_identity_and_are_uniform_and_independent() {
        let mut pairs: HashMap<Vec<Vec<u32>>, f64> = HashMap::new();
        for seed in 0..57_600 {
            let drawn = labels_drawn(3, seed);
            assert_eq!(drawn[0], GROUPS);
            *pairs.entry(drawn[1..].to_vec()).or_default() += 1.0;
        }
        let chi_square: f64 = pairs.values().map(|count| (count - 100.0).powi(2) / 100.0).sum();
        // 575 degrees of freedom, so a standard deviation of 34.
        assert!(pairs.len() == 576 && (chi_square - 575.0).abs() < 130.0, "{chi_square}");
    }

    /// fastrand has changed its stream in a minor release. Another would change users' results.
    #[test]
    fn a_seed_gives_the_same_draws_in_every_release() {
        let expected = [
            GROUPS,
            [0, 0, 1, 0, 0, 1, 2, 0],
            [0, 0, 1, 0, 2, 1, 0, 0],
            [0, 0, 0, 0, 2, 1, 1, 0],
            [1, 0, 0, 0, 0, 1, 2, 0],
        ];
        assert_eq!(labels_drawn(5, 1), expected);
    }
}
