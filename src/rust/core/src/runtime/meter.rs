//! Counts work, so that budgets do not depend on the clock, and lets the caller stop a search.

use std::cell::Cell;

use crate::error::{Error, Result};

/// One unit is about one hypothesis visited once, so this is a few milliseconds.
const WORK_BETWEEN_POLLS: u64 = 500_000;

/// Problems this small are always solved to the end.
pub(crate) const ALWAYS_SOLVED: usize = 16;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Progress {
    #[default]
    Working,
    Searching {
        found: usize,
        bound: usize,
    },
    Listing {
        sets: usize,
    },
    Adjusting {
        percent: usize,
    },
    Relabelling {
        percent: usize,
    },
    Answering {
        done: usize,
        sets: usize,
    },
}

/// Polled on the calling thread during long work. Returning `false` stops the work.
pub type Watcher<'a> = &'a dyn Fn(Progress) -> bool;

#[derive(Clone, Copy)]
pub struct Control<'a> {
    /// Scales every work budget.
    pub effort: f64,
    /// The most threads to use; `None` is one per core.
    pub threads: Option<usize>,
    pub watcher: Watcher<'a>,
}

impl Default for Control<'_> {
    fn default() -> Self {
        Control { effort: 1.0, threads: None, watcher: &|_| true }
    }
}

/// The meter reading at which a budget is used up.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Deadline(u64);

impl Deadline {
    pub const NEVER: Deadline = Deadline(u64::MAX);
}

pub(crate) struct Meter<'a> {
    effort: f64,
    watcher: Watcher<'a>,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    progress: Cell<Progress>,
}

impl<'a> Meter<'a> {
    pub fn new(control: &Control<'a>, hypotheses: usize) -> Self {
        Meter {
            effort: if hypotheses <= ALWAYS_SOLVED { f64::INFINITY } else { control.effort },
            watcher: control.watcher,
            spent: Cell::new(0),
            next_poll: Cell::new(WORK_BETWEEN_POLLS),
            progress: Cell::default(),
        }
    }

    pub fn charge(&self, work: usize) -> Result<()> {
        let spent = self.spent.get() + work as u64;
        self.spent.set(spent);
        if spent >= self.next_poll.get() {
            self.next_poll.set(spent + WORK_BETWEEN_POLLS);
            return self.poll();
        }
        Ok(())
    }

    pub fn poll(&self) -> Result<()> {
        if (self.watcher)(self.progress.get()) {
            Ok(())
        } else {
            Err(Error::Interrupted)
        }
    }

    /// Allows `work` more units, times the effort.
    pub fn allow(&self, work: usize) -> Deadline {
        let scaled = (work.max(1) as f64 * self.effort) as u64;
        Deadline(self.spent.get().saturating_add(scaled))
    }

    pub fn is_past(&self, deadline: Deadline) -> bool {
        self.spent.get() > deadline.0
    }

    pub fn report(&self, progress: Progress) {
        self.progress.set(progress);
    }
}
