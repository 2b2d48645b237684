//! Running out of memory is an error, where a plain `Vec` would abort the process.
//!
//! Everything that grows with the input lives in a [`Buffer`]. A failed allocation unwinds to
//! [`guarded`], which keeps `collect` and `clone` usable and every other signature free of it.

use std::cell::Cell;
use std::ops::{Deref, DerefMut, RangeBounds};
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};

use crate::error::{Error, Result};

/// Kept free for the small allocations that cannot fail gracefully, unwinding's own among them.
const HEADROOM: usize = 2 << 20;

struct Exhausted;

thread_local! {
    static ALLOCATED_SINCE_CHECK: Cell<usize> = const { Cell::new(0) };
}

/// Runs the work of one public function.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    if !has_room(HEADROOM) {
        return Err(Error::OutOfMemory);
    }
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        if cause.is::<Exhausted>() {
            Err(Error::OutOfMemory)
        } else {
            resume_unwind(cause)
        }
    })
}

pub(crate) fn has_room(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let fits = probe.try_reserve_exact(bytes).is_ok();
    // An allocation that nothing uses would be optimised away.
    std::hint::black_box(&mut probe);
    fits
}

fn keeps_headroom(allocated: usize) -> bool {
    let unchecked = ALLOCATED_SINCE_CHECK.get() + allocated;
    let is_due = unchecked >= HEADROOM / 4;
    ALLOCATED_SINCE_CHECK.set(if is_due { 0 } else { unchecked });
    !is_due || has_room(HEADROOM)
}

/// A `Vec` with only those ways to grow that are checked.
#[derive(Debug, PartialEq)]
pub(crate) struct Buffer<T>(Vec<T>);

impl<T> Buffer<T> {
    pub fn new() -> Self {
        Buffer(Vec::new())
    }

    pub fn with_capacity(capacity: usize) -> Self {
        let mut buffer = Buffer::new();
        buffer.reserve(capacity);
        buffer
    }

    fn reserve(&mut self, more: usize) {
        if self.0.capacity() - self.0.len() < more {
            self.grow(more);
        }
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        if self.0.try_reserve(more).is_err() || !keeps_headroom(self.0.capacity() * size_of::<T>())
        {
            self.0 = Vec::new();
            resume_unwind(Box::new(Exhausted));
        }
    }

    pub fn push(&mut self, item: T) {
        self.reserve(1);
        self.0.push(item);
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        let items = items.into_iter();
        let (fewest, most) = items.size_hint();
        self.reserve(fewest);
        if most == Some(fewest) {
            self.0.extend(items);
        } else {
            items.for_each(|item| self.push(item));
        }
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    pub fn remove(&mut self, index: usize) -> T {
        self.0.remove(index)
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.0.retain(keep);
    }

    pub fn drain(&mut self, range: impl RangeBounds<usize>) -> std::vec::Drain<'_, T> {
        self.0.drain(range)
    }

    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<T: Clone> Buffer<T> {
    pub fn filled(value: T, len: usize) -> Self {
        let mut buffer = Buffer::with_capacity(len);
        buffer.0.resize(len, value);
        buffer
    }

    pub fn copy_of(items: &[T]) -> Self {
        let mut buffer = Buffer::new();
        buffer.extend_from_slice(items);
        buffer
    }

    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.reserve(items.len());
        self.0.extend_from_slice(items);
    }
}

impl<T: PartialEq> Buffer<T> {
    pub fn dedup(&mut self) {
        self.0.dedup();
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Buffer::new()
    }
}

impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        Buffer::copy_of(self)
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> FromIterator<T> for Buffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut buffer = Buffer::new();
        buffer.extend(items);
        buffer
    }
}

impl<T> IntoIterator for Buffer<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Buffer<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
