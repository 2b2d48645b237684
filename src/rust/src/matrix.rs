//! The calls that take a matrix of features by samples, which is read where R keeps it.

use closedebh_core as core;
use closedebh_core::{
    Column, Design, Gate, Matrix, Plan, Pooling, Scale, Study, Survey, Thinning, Visits,
};
use extendr_api::prelude::*;

use crate::convert::{field, flag, number};
use crate::failure::{reply, Failure, Outcome};
use crate::vectors::{allocate, borrow, from_r_positions, to_r, try_collect};
use crate::watch::watched;

/// `stored` has the number of `rows`, the positions of the `columns` to use, and their `values`: a
/// matrix, a list of columns, or the entries of a sparse matrix with their `entry_rows` and `starts`.
/// Any `offsets` are a matrix with a column for each of the `columns`.
fn with_matrix<T>(stored: &Robj, work: impl FnOnce(Matrix) -> Outcome<T>) -> Outcome<T> {
    let (rows, values) = (number(stored, "rows")? as usize, field(stored, "values")?);
    let (entry_rows, starts) = (field(stored, "entry_rows")?, field(stored, "starts")?);
    let list = values.as_list().map(|list| try_collect(list.values())).transpose()?;
    // Borrowing has a cost, and a sparse matrix can have a million columns.
    let entries = if starts.is_null() {
        None
    } else {
        let (values, rows) = (borrow(&values, "values")?, borrow(&entry_rows, "entry_rows")?);
        Some((values, rows, borrow(&starts, "starts")?))
    };
    let column_at = |index: usize| match (&list, entries) {
        (Some(list), _) => dense(list.get(index).ok_or(Failure::Malformed("columns"))?, 0, rows),
        (_, Some((values, rows, starts))) => sparse(values, rows, starts, index),
        _ => dense(&values, index * rows, rows),
    };
    let positions = from_r_positions(&field(stored, "columns")?)?;
    let mut columns = try_collect(positions.iter().map(|_| Column::Doubles(&[])))?;
    for (column, &position) in columns.iter_mut().zip(&positions) {
        *column = column_at(position as usize)?;
    }
    let offsets = field(stored, "offsets")?;
    let offsets = if offsets.is_null() {
        None
    } else {
        Some(try_collect(borrow::<f64>(&offsets, "offsets")?.chunks(rows.max(1)))?)
    };
    work(Matrix { rows, columns: &columns, offsets: offsets.as_deref() })
}

fn dense(values: &Robj, start: usize, rows: usize) -> Outcome<Column<'_>> {
    let column = if values.rtype() == Rtype::Integers {
        borrow(values, "values")?.get(start..start + rows).map(Column::Integers)
    } else {
        borrow(values, "values")?.get(start..start + rows).map(Column::Doubles)
    };
    column.ok_or(Failure::Malformed("columns"))
}

fn sparse<'a>(
    values: &'a [f64],
    rows: &'a [i32],
    starts: &[i32],
    at: usize,
) -> Outcome<Column<'a>> {
    let column = starts.get(at..at + 2).and_then(|ends| {
        let entries = ends[0] as usize..ends[1] as usize;
        Some(Column::Sparse { rows: rows.get(entries.clone())?, values: values.get(entries)? })
    });
    column.ok_or(Failure::Malformed("columns"))
}

/// `study` is from `new_scaled()` in R.
fn with_study<T>(study: &Robj, work: impl FnOnce(&Study) -> Outcome<T>) -> Outcome<T> {
    let (design, size_factors) = (field(study, "design")?, field(study, "size_factors")?);
    let scale = match field(study, "scale")?.as_str() {
        Some("log") => Scale::AsItIs,
        Some("counts") => Scale::Counts {
            size_factors: borrow(&size_factors, "size_factors")?,
            added_count: number(study, "added_count")?,
        },
        _ => Scale::Intensities { size_factors: borrow(&size_factors, "size_factors")? },
    };
    let (covariates, contrasts) = (field(&design, "covariates")?, field(&design, "contrasts")?);
    let groups = field(&design, "groups")?;
    let groups = (!groups.is_null()).then(|| from_r_positions(&groups)).transpose()?;
    let design = Design {
        blocks: &from_r_positions(&field(&design, "blocks")?)?,
        covariates: borrow(&covariates, "covariates")?,
        contrasts: borrow(&contrasts, "contrasts")?,
        groups: groups.as_deref(),
    };
    with_matrix(&field(study, "stored")?, |matrix| work(&Study { matrix, scale, design }))
}

fn doubles(values: Vec<f64>) -> Outcome<Robj> {
    to_r(values.into_iter())
}

fn survey_to_r(found: &[Survey]) -> Outcome<Robj> {
    let each = |pick: fn(&Survey) -> f64| to_r(found.iter().map(pick));
    Ok(list!(
        lowest = each(|column| column.lowest)?,
        lowest_positive = each(|column| column.lowest_positive)?,
        highest = each(|column| column.highest)?,
        missing = each(|column| column.missing as f64)?,
        are_whole = found.iter().all(|column| column.are_whole)
    )
    .into())
}

#[extendr]
fn survey(matrix: Robj, control: Robj) -> Robj {
    watched(&control, |control| {
        survey_to_r(&with_matrix(&matrix, |matrix| Ok(core::survey(&matrix, control)?))?)
    })
}

#[extendr]
fn geometric_means(matrix: Robj, control: Robj) -> Robj {
    watched(&control, |control| {
        doubles(with_matrix(&matrix, |matrix| Ok(core::geometric_means(&matrix, control)?))?)
    })
}

#[extendr]
fn depths(matrix: Robj, rows: Robj, means: Robj, control: Robj) -> Robj {
    watched(&control, |control| {
        let (rows, means) = (from_r_positions(&rows)?, borrow(&means, "means")?);
        let found =
            with_matrix(&matrix, |matrix| Ok(core::depths(&matrix, &rows, means, control)?))?;
        Ok(list!(
            totals = to_r(found.iter().map(|depth| depth.total))?,
            median_ratios = to_r(found.iter().map(|depth| depth.median_ratio))?
        )
        .into())
    })
}

#[extendr]
fn fit_rows(study: Robj, control: Robj) -> Robj {
    watched(&control, |control| {
        let found = with_study(&study, |study| Ok(core::fit_rows(study, control)?))?;
        Ok(list!(
            means = doubles(found.means)?,
            centres = doubles(found.centres)?,
            coefficients = doubles(found.coefficients)?,
            gaps = doubles(found.gaps)?,
            spreads = doubles(found.spreads)?,
            correlations = doubles(found.correlations)?,
            unexplained = doubles(found.unexplained)?,
            welch_ratios = doubles(found.welch_ratios)?
        )
        .into())
    })
}

#[extendr]
fn pool(matrix: Robj, pools: Robj, scale: &str, is_surveyed: bool, control: Robj) -> Robj {
    watched(&control, |control| {
        let pooling = match scale {
            "counts" => Pooling::Sum,
            "log" => Pooling::Mean,
            _ => Pooling::MeanOfLogs,
        };
        let pools = from_r_positions(&pools)?;
        let count = pools
            .iter()
            .filter(|&&pool| pool != core::NO_POOL)
            .max()
            .map_or(0, |&last| last as usize + 1);
        with_matrix(&matrix, |matrix| {
            let fill = |output: &mut [f64]| {
                Ok(core::pool(&matrix, &pools, pooling, is_surveyed, output, control)?)
            };
            let (values, survey) = allocate(count * matrix.rows, control.threads, fill)?;
            let survey = if is_surveyed { survey_to_r(&survey)? } else { ().into() };
            Ok(list!(values = values, survey = survey).into())
        })
    })
}

#[extendr]
fn subject_numbers(study: Robj, visits: Robj, control: Robj) -> Robj {
    watched(&control, |control| {
        let (patterns, probes) = (field(&visits, "patterns")?, field(&visits, "probes")?);
        let weights = field(&visits, "weights")?;
        let visits = Visits {
            weights: borrow(&weights, "weights")?,
            is_slope: flag(&visits, "is_slope"),
            patterns: borrow(&patterns, "patterns")?,
            probes: borrow(&probes, "probes")?,
            is_mirrored: flag(&visits, "is_mirrored"),
        };
        with_study(&study, |study| {
            let subjects = study.design.blocks.iter().max().map_or(0, |&last| last as usize + 1);
            let size = study.matrix.rows * subjects * (1 + usize::from(visits.is_mirrored));
            let fill =
                |output: &mut [f64]| Ok(core::subject_numbers(study, &visits, output, control)?);
            let (values, found) = allocate(size, control.threads, fill)?;
            Ok(list!(values = values, means = doubles(found.means)?, gaps = doubles(found.gaps)?)
                .into())
        })
    })
}

#[extendr]
fn thin(matrix: Robj, thinning: Robj, control: Robj) -> Robj {
    watched(&control, |control| {
        let (shares, rows) = (field(&thinning, "shares")?, field(&thinning, "rows")?);
        let factors = field(&thinning, "factors")?;
        let thinning = Thinning {
            shares: borrow(&shares, "shares")?,
            rows: borrow(&rows, "rows")?,
            factors: borrow(&factors, "factors")?,
            seed: number(&thinning, "seed")? as i64 as u64,
        };
        with_matrix(&matrix, |matrix| {
            let fill = |output: &mut [f64]| Ok(core::thin(&matrix, &thinning, output, control)?);
            let (values, totals) = allocate(matrix.stored_len(), control.threads, fill)?;
            Ok(list!(values = values, totals = doubles(totals)?).into())
        })
    })
}

#[extendr]
fn fold_changes(centres: Robj, differences: Robj, share: f64, added_count: f64) -> Robj {
    reply(borrow(&centres, "centres").and_then(|centres| {
        doubles(core::fold_changes(
            centres,
            borrow(&differences, "differences")?,
            share,
            added_count,
        )?)
    }))
}

#[extendr]
fn threshold_shape(sizes: Robj) -> Robj {
    let shape = |&size: &f64| core::threshold_shape(size as usize);
    reply(borrow(&sizes, "sizes").and_then(|sizes| to_r(sizes.iter().map(shape))))
}

fn gate_of(gate: &Robj) -> Outcome<Option<Gate>> {
    if gate.is_null() {
        return Ok(None);
    }
    Ok(Some(Gate {
        least: number(gate, "least")?,
        admits_up: flag(gate, "admits_up"),
        admits_down: flag(gate, "admits_down"),
        per_projection: number(gate, "per_projection")?,
        share: number(gate, "share")?,
    }))
}

#[extendr]
fn calibrate(study: Robj, plan: Robj, control: Robj) -> Robj {
    watched(&control, |control| {
        let (cuts, weights) = (field(&plan, "cuts")?, field(&plan, "log2_weights")?);
        let penalties = field(&plan, "penalties")?;
        let plan = Plan {
            alpha: number(&plan, "alpha")?,
            draws: number(&plan, "draws")? as usize,
            seed: number(&plan, "seed")? as i64 as u64,
            cuts: borrow(&cuts, "cuts")?,
            log2_weights: borrow(&weights, "log2_weights")?,
            penalties: borrow(&penalties, "penalties")?,
            gate: gate_of(&field(&plan, "gate")?)?,
        };
        let found = with_study(&study, |study| Ok(core::calibrate(study, &plan, control)?))?;
        Ok(list!(
            scores = doubles(found.scores)?,
            levels = doubles(found.levels)?,
            losses = doubles(found.losses)?,
            slope = found.slope,
            draws = found.draws as i32,
            are_all = found.are_all
        )
        .into())
    })
}

extendr_module! {
    mod matrix;
    fn survey;
    fn geometric_means;
    fn depths;
    fn fit_rows;
    fn pool;
    fn subject_numbers;
    fn thin;
    fn fold_changes;
    fn threshold_shape;
    fn calibrate;
}
