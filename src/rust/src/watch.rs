//! Lets R interrupt a long computation, and shows its progress.

use std::cell::{Cell, RefCell};
use std::ffi::{c_char, c_void, CString};
use std::time::{Duration, Instant};

use closedebh_core::{Control, Progress};
use extendr_api::{Rinternals, Robj};

use crate::convert;
use crate::failure::{reply, Failure, Outcome};

extern "C" {
    /// Returns an R object.
    fn closedebh_poll(text: *const c_char) -> *mut c_void;
}

const BETWEEN_POLLS: Duration = Duration::from_millis(50);
const QUIET_AT_FIRST: Duration = Duration::from_millis(500);
const LINE_WIDTH: usize = 70;

/// Runs `work` under the settings of R's `control`, and gives R its value or its failure.
pub fn watched(control: &Robj, work: impl FnOnce(&Control) -> Outcome<Robj>) -> Robj {
    let watch = Watch::new(convert::flag(control, "progress"));
    let outcome = convert::optional_number(control, "threads").and_then(|threads| {
        let watcher = |progress| watch.keep_going(progress);
        let threads = threads.map(|count| count as usize);
        work(&Control { effort: convert::number(control, "effort")?, threads, watcher: &watcher })
    });
    reply(watch.finish().map_or(outcome, |condition| Err(Failure::Stopped(condition))))
}

struct Watch {
    shows_progress: bool,
    started: Instant,
    polled: Cell<Instant>,
    line: RefCell<String>,
    condition: RefCell<Option<Robj>>,
}

impl Watch {
    fn new(shows_progress: bool) -> Self {
        let now = Instant::now();
        Watch {
            shows_progress,
            started: now,
            polled: Cell::new(now),
            line: RefCell::default(),
            condition: RefCell::default(),
        }
    }

    fn keep_going(&self, progress: Progress) -> bool {
        if self.polled.get().elapsed() >= BETWEEN_POLLS {
            self.polled.set(Instant::now());
            let is_due = self.shows_progress && self.started.elapsed() >= QUIET_AT_FIRST;
            self.poll(if is_due { self.describe(progress) } else { String::new() });
        }
        self.condition.borrow().is_none()
    }

    /// Clears the progress line, and returns the condition that stopped the work, if one did.
    fn finish(self) -> Option<Robj> {
        if !self.line.borrow().is_empty() {
            self.poll(String::new());
        }
        self.condition.into_inner()
    }

    fn describe(&self, progress: Progress) -> String {
        let state = match progress {
            Progress::Working => "working".to_owned(),
            Progress::Searching { found, bound } => {
                format!("{found} certified, at most {bound} possible")
            }
            Progress::Adjusting { percent } => format!("{percent}% of the values adjusted"),
            Progress::Relabelling { percent } => format!("{percent}% of the draws done"),
            Progress::Answering { done, sets } => format!("{done} of {sets} sets done"),
            Progress::Listing { sets } => format!("{sets} sets listed"),
        };
        format!("closedebh: {state} ({} s)", self.started.elapsed().as_secs())
    }

    fn poll(&self, line: String) {
        let is_new = *self.line.borrow() != line;
        let text = is_new.then(|| CString::new(format!("\r{line:LINE_WIDTH$}\r")).ok()).flatten();
        self.line.replace(line);
        let text = text.as_ref().map_or(std::ptr::null(), |text| text.as_ptr());
        // SAFETY: the core polls on R's own thread, and the shim never jumps.
        let condition = unsafe { Robj::from_sexp(closedebh_poll(text).cast()) };
        if !condition.is_null() {
            self.condition.borrow_mut().get_or_insert(condition);
        }
    }
}
