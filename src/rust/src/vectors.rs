//! Reading and making R's vectors, in ways that let R fail without jumping over Rust's frames.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use closedebh_core::{initialise, Error, Position};
use extendr_api::{GetSexp, Length, Rinternals, Robj, Rtype, Types};

use crate::failure::{Failure, Outcome};

// Both take and return R objects.
extern "C" {
    fn closedebh_allocate(is_double: c_int, length: usize) -> *mut c_void;
    fn closedebh_borrow(vector: *mut c_void, data: *mut *const c_void) -> *mut c_void;
}

/// What R's vectors of one type hold.
pub trait Element: Copy {
    const TYPE: Rtype;
}

impl Element for f64 {
    const TYPE: Rtype = Rtype::Doubles;
}

impl Element for i32 {
    const TYPE: Rtype = Rtype::Integers;
}

/// Where R keeps a string.
impl Element for usize {
    const TYPE: Rtype = Rtype::Strings;
}

/// The elements that Rust may write: R takes any bits for one of these.
pub trait Number: Element + Default + Send {}

impl Number for f64 {}
impl Number for i32 {}

/// Borrows R's memory.
pub fn borrow<'a, T: Element>(vector: &'a Robj, name: &'static str) -> Outcome<&'a [T]> {
    if vector.rtype() != T::TYPE {
        return Err(Failure::Malformed(name));
    }
    if vector.is_empty() {
        return Ok(&[]);
    }
    let mut data = std::ptr::null();
    // SAFETY: the shim never jumps, and gives the address of `len` values that live with `vector`.
    unsafe {
        let condition = closedebh_borrow(vector.get().cast(), &mut data);
        if data.is_null() {
            return Err(Failure::Allocation(Robj::from_sexp(condition.cast())));
        }
        Ok(std::slice::from_raw_parts(data.cast(), vector.len()))
    }
}

/// A new vector of zeros, and what `fill` returned on writing to it.
pub fn allocate<T: Number, R>(
    len: usize,
    threads: Option<usize>,
    fill: impl FnOnce(&mut [T]) -> Outcome<R>,
) -> Outcome<(Robj, R)> {
    let is_double = c_int::from(T::TYPE == Rtype::Doubles);
    // SAFETY: the shim never jumps.
    let vector = unsafe { Robj::from_sexp(closedebh_allocate(is_double, len).cast()) };
    if vector.is_list() {
        return Err(Failure::Allocation(vector));
    }
    if len == 0 {
        return Ok((vector, fill(&mut [])?));
    }
    let mut data = std::ptr::null();
    // SAFETY: the vector is new and plain, so nothing else sees its `len` places.
    let places: &mut [MaybeUninit<T>] = unsafe {
        closedebh_borrow(vector.get().cast(), &mut data);
        std::slice::from_raw_parts_mut(data.cast_mut().cast(), len)
    };
    initialise(places, threads)?;
    // SAFETY: every place now holds a value.
    let values = unsafe { std::slice::from_raw_parts_mut(places.as_mut_ptr().cast(), len) };
    Ok((vector, fill(values)?))
}

/// `items` must number `len`.
fn vector_of<T: Number>(len: usize, items: impl Iterator<Item = T>) -> Outcome<Robj> {
    let fill = |values: &mut [T]| {
        values.iter_mut().zip(items).for_each(|(value, item)| *value = item);
        Ok(())
    };
    Ok(allocate(len, Some(1), fill)?.0)
}

pub fn to_r<T: Number>(items: impl ExactSizeIterator<Item = T>) -> Outcome<Robj> {
    vector_of(items.len(), items)
}

pub fn to_r_counts(counts: impl ExactSizeIterator<Item = usize>) -> Outcome<Robj> {
    to_r(counts.map(|count| count as i32))
}

/// The members of `sets`, one set after another.
pub fn to_r_positions(sets: &[Vec<Position>]) -> Outcome<Robj> {
    let members = sets.iter().flatten().map(|&position| position as i32 + 1);
    vector_of(sets.iter().map(Vec::len).sum(), members)
}

pub fn try_collect<T>(items: impl ExactSizeIterator<Item = T>) -> Outcome<Vec<T>> {
    let mut collected = Vec::new();
    collected.try_reserve_exact(items.len()).map_err(|_| Error::OutOfMemory)?;
    collected.extend(items);
    Ok(collected)
}

pub fn from_r_positions(set: &Robj) -> Outcome<Vec<Position>> {
    // Anything below 1 becomes a position that the core refuses.
    try_collect(borrow(set, "set")?.iter().map(|&position: &i32| (position.max(0) - 1) as Position))
}

/// Cuts `members` into sets of the given `sizes`.
pub fn split_sets<'a>(members: &'a [Position], sizes: &Robj) -> Outcome<Vec<&'a [Position]>> {
    let mut rest = members;
    let sets = borrow(sizes, "sizes")?.iter().map(|&size: &i32| {
        let (set, later) = rest.split_at(rest.len().min(size as usize));
        rest = later;
        set
    });
    try_collect(sets)
}
