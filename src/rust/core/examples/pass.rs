//! Prints the median seconds of the relabelling pass, and of the bare matrix product of its size.
//!
//! Usage: pass ROWS SAMPLES DRAWS THREADS two|pairs|three CUTS
//!
//! CUTS is a file of `Plan::cuts`, one to a line. `bench/matrix.R` writes it, and runs this.

use std::error::Error;
use std::time::Instant;

use closedebh_core::{calibrate, Column, Control, Design, Matrix, Plan, Scale, Study};
use fastrand::Rng;

const REPEATS: usize = 5;

fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Multiplies in tiles of `height` draws by `width` rows that stay in the cache, and keeps nothing.
fn bare_product(rows: &[f32], draws: &[f32], samples: usize, threads: usize, tile: [usize; 2]) {
    let [height, width] = tile;
    let multiply_all = |draws: &[f32]| {
        let mut product = vec![0.0_f32; height * width];
        for left in draws.chunks(height * samples) {
            for right in rows.chunks(width * samples) {
                let (m, n) = (left.len() / samples, right.len() / samples);
                let (a, b, c) = (left.as_ptr(), right.as_ptr(), product.as_mut_ptr());
                let (k, across) = (samples, n as isize);
                // SAFETY: the three slices hold at least m x k, k x n and m x n values.
                unsafe {
                    matrixmultiply::sgemm(
                        m, k, n, 1.0, a, k as isize, 1, b, across, 1, 0.0, c, across, 1,
                    );
                }
                std::hint::black_box(&mut product);
            }
        }
    };
    std::thread::scope(|scope| {
        for part in draws.chunks((draws.len() / samples).div_ceil(threads) * samples) {
            scope.spawn(|| multiply_all(part));
        }
    });
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [rows, samples, draws, threads, kind, cuts] = &arguments[..] else {
        return Err("usage: pass ROWS SAMPLES DRAWS THREADS two|pairs|three CUTS".into());
    };
    let (rows, samples): (usize, usize) = (rows.parse()?, samples.parse()?);
    let (draws, threads): (usize, usize) = (draws.parse()?, threads.parse()?);
    let cuts = std::fs::read_to_string(cuts)?;
    let cuts: &Vec<f64> = &cuts.lines().map(str::parse).collect::<Result<_, _>>()?;

    let rng = &mut Rng::with_seed(1);
    let columns_of_codes = if kind == "three" { 2 } else { 1 };
    let groups: Vec<u32> = (0..samples).map(|at| (at % (columns_of_codes + 1)) as u32).collect();
    let blocks: Vec<u32> =
        (0..samples as u32).map(|at| u32::from(kind == "pairs") * at / 2).collect();
    let shift = |at: usize| f64::from(u32::from(at % rows < rows / 10) * groups[at / rows]);
    let values: Vec<f64> = (0..rows * samples).map(|at| normal(rng) + shift(at)).collect();
    let log2_weights: &Vec<f64> = &(0..rows).map(|_| normal(rng)).collect();
    let columns: Vec<Column> = values.chunks(rows).map(Column::Doubles).collect();
    // Without covariates the pass reads only the groups.
    let contrasts = &vec![0.0; samples];
    let design = Design { blocks: &blocks, covariates: &[], contrasts, groups: Some(&groups) };
    let study = Study {
        matrix: Matrix { rows, columns: &columns, offsets: None },
        scale: Scale::AsItIs,
        design,
    };
    let plan = Plan { alpha: 0.05, draws, seed: 1, cuts, log2_weights, penalties: &[], gate: None };
    let control = Control { threads: Some(threads), ..Control::default() };
    assert_eq!(calibrate(&study, &plan, &control)?.draws, draws);

    let singles: Vec<f32> = values.iter().map(|&value| value as f32).collect();
    let codes: Vec<f32> = (0..draws * columns_of_codes * samples).map(|_| rng.f32()).collect();
    let tiles = [[128, 512], [256, 256], [512, 512]];
    let (mut pass, mut products) = (Vec::new(), tiles.map(|_| Vec::new()));
    for _ in 0..REPEATS {
        pass.push(seconds(|| drop(calibrate(&study, &plan, &control))));
        for (times, tile) in products.iter_mut().zip(tiles) {
            times.push(seconds(|| bare_product(&singles, &codes, samples, threads, tile)));
        }
    }
    println!("{} {}", median(pass), products.map(median).into_iter().fold(f64::INFINITY, f64::min));
    Ok(())
}
