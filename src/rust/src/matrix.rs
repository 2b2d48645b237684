//! The calls that take a matrix of features by samples, which is read where R keeps it.

use closedebh_core as core;
use closedebh_core::{Column, Design, Matrix, Plan, Scale, Study, Survey};
use extendr_api::prelude::*;

use crate::convert::{field, number};
use crate::failure::{Failure, Outcome};
use crate::vectors::{borrow, from_r_positions, to_r, try_collect};
use crate::watch::watched;

/// `stored` has the number of `rows`, the positions of the `columns` to use, and their `values`: a
/// matrix, a list of columns, or the entries of a sparse matrix with their `entry_rows` and `starts`.
fn with_matrix<T>(stored: &Robj, work: impl FnOnce(Matrix) -> Outcome<T>) -> Outcome<T> {
    let (rows, values) = (number(stored, "rows")? as usize, field(stored, "values")?);
    let (entry_rows, starts) = (field(stored, "entry_rows")?, field(stored, "starts")?);
    let list = values.as_list().map(|list| try_collect(list.values())).transpose()?;
    let column_at = |index: usize| match &list {
        Some(list) => dense(list.get(index).ok_or(Failure::Malformed("columns"))?, 0, rows),
        None if starts.is_null() => dense(&values, index * rows, rows),
        None => sparse(&values, &entry_rows, borrow(&starts, "starts")?, index),
    };
    let positions = from_r_positions(&field(stored, "columns")?)?;
    let mut columns = try_collect(positions.iter().map(|_| Column::Doubles(&[])))?;
    for (column, &position) in columns.iter_mut().zip(&positions) {
        *column = column_at(position as usize)?;
    }
    work(Matrix { rows, columns: &columns })
}

fn dense(values: &Robj, start: usize, rows: usize) -> Outcome<Column<'_>> {
    let column = if values.rtype() == Rtype::Integers {
        borrow(values, "values")?.get(start..start + rows).map(Column::Integers)
    } else {
        borrow(values, "values")?.get(start..start + rows).map(Column::Doubles)
    };
    column.ok_or(Failure::Malformed("columns"))
}

fn sparse<'a>(values: &'a Robj, rows: &'a Robj, starts: &[i32], at: usize) -> Outcome<Column<'a>> {
    let (values, rows) = (borrow(values, "values")?, borrow(rows, "entry_rows")?);
    let column = starts.get(at..at + 2).and_then(|ends| {
        let entries = ends[0] as usize..ends[1] as usize;
        Some(Column::Sparse { rows: rows.get(entries.clone())?, values: values.get(entries)? })
    });
    column.ok_or(Failure::Malformed("columns"))
}

/// `study` has a `matrix`, a `design`, and for counts their `size_factors` and `offset`.
fn with_study<T>(study: &Robj, work: impl FnOnce(&Study) -> Outcome<T>) -> Outcome<T> {
    let (design, size_factors) = (field(study, "design")?, field(study, "size_factors")?);
    let scale = if size_factors.is_null() {
        Scale::AsItIs
    } else {
        let size_factors = borrow(&size_factors, "size_factors")?;
        Scale::Counts { size_factors, offset: number(study, "offset")? }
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
    with_matrix(&field(study, "matrix")?, |matrix| work(&Study { matrix, scale, design }))
}

fn doubles(values: Vec<f64>) -> Outcome<Robj> {
    to_r(values.into_iter())
}

#[extendr]
fn survey(matrix: Robj, control: Robj) -> Robj {
    watched(&control, |control| {
        let found = with_matrix(&matrix, |matrix| Ok(core::survey(&matrix, control)?))?;
        let each = |pick: fn(&Survey) -> f64| to_r(found.iter().map(pick));
        Ok(list!(
            lowest = each(|column| column.lowest)?,
            highest = each(|column| column.highest)?,
            missing = each(|column| column.missing as f64)?,
            are_whole = found.iter().all(|column| column.are_whole)
        )
        .into())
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
            spreads = doubles(found.spreads)?,
            correlations = doubles(found.correlations)?,
            unexplained = doubles(found.unexplained)?,
            welch_ratios = doubles(found.welch_ratios)?
        )
        .into())
    })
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
    fn calibrate;
}
