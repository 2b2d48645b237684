//! The calls that take one column, and need no problem.

use closedebh_core as core;
use closedebh_core::Extent;
use extendr_api::prelude::*;

use crate::convert;
use crate::failure::reply;
use crate::vectors::{allocate, borrow, to_r, to_r_positions};

fn describe(found: Extent, values: Robj) -> Robj {
    let Extent { lowest, highest, missing } = found;
    list!(lowest = lowest, highest = highest, missing = missing as i32, values = values).into()
}

#[extendr]
fn extent(values: Robj) -> Robj {
    reply(borrow(&values, "values").map(|values| describe(core::extent(values), ().into())))
}

#[extendr]
fn copy_with_extent(values: Robj, threads: i32) -> Robj {
    let threads = Some(threads as usize);
    reply(borrow(&values, "values").and_then(|values| {
        let (copy, found) = allocate(values.len(), threads, |copy| {
            Ok(core::copy_with_extent(values, copy, threads)?)
        })?;
        Ok(describe(found, copy))
    }))
}

#[extendr]
fn middle(values: Robj) -> Robj {
    reply(borrow(&values, "values").and_then(|values| to_r(core::middle(values)?.into_iter())))
}

#[extendr]
fn converted(conversion: Robj, values: Robj, as_log: bool, threads: i32) -> Robj {
    let threads = Some(threads as usize);
    reply(convert::with_conversion(&conversion, |conversion| {
        let values = borrow(&values, "values")?;
        let (converted, overflowed) = allocate(values.len(), threads, |output| {
            Ok(core::convert(conversion, values, output, as_log, threads)?)
        })?;
        Ok(list!(values = converted, overflowed = overflowed as i32).into())
    }))
}

#[extendr]
fn ranks(values: Robj, tie_share: f64, threads: i32) -> Robj {
    let threads = Some(threads as usize);
    reply(borrow(&values, "values").and_then(|values| {
        let fill = |output: &mut [f64]| Ok(core::ranks(values, output, tie_share, threads)?);
        Ok(allocate(values.len(), threads, fill)?.0)
    }))
}

#[extendr]
fn ascending(values: Robj, threads: i32) -> Robj {
    reply(
        borrow(&values, "values")
            .and_then(|values| to_r_positions(&[core::ascending(values, Some(threads as usize))?])),
    )
}

/// As `match()`, for strings in the same encoding. R keeps one copy of each, so none has to be read.
#[extendr]
fn match_addresses(wanted: Robj, given: Robj, threads: i32) -> Robj {
    let threads = Some(threads as usize);
    let fill = |places: &mut [i32]| {
        places.fill(i32::na());
        let (wanted, given) = (borrow(&wanted, "names")?, borrow(&given, "names")?);
        let found = |place: usize, first: usize| places[place] = first as i32 + 1;
        Ok(core::match_keys(wanted, given, threads, found)?)
    };
    reply(allocate(wanted.len(), threads, fill).map(|(places, ())| places))
}

#[extendr]
fn repeats_address(strings: Robj, threads: i32) -> Robj {
    let threads = Some(threads as usize);
    reply(
        borrow(&strings, "names")
            .and_then(|strings| Ok(core::has_repeats(strings, threads)?.into())),
    )
}

extendr_module! {
    mod columns;
    fn extent;
    fn copy_with_extent;
    fn middle;
    fn converted;
    fn ranks;
    fn ascending;
    fn match_addresses;
    fn repeats_address;
}
