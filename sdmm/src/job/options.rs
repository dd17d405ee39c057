//! What a caller may say about a job.

use std::sync::Arc;
use std::time::Duration;

use crate::carrier::{Controls, Progress};
use crate::numbers::NumberOptions;
use crate::plan::{MAX_PLANNED_WORKERS, PlanRequest};
use crate::protocol::Cancel;

/// How to run a job. The default hides the inputs from any one of up to 16 workers.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) plan: PlanRequest,
    pub(crate) numbers: NumberOptions,
    pub(crate) query_width: Option<usize>,
    pub(crate) controls: Controls,
}

impl Options {
    /// The same, planned for so many workers unless a number was asked for.
    pub(crate) fn for_workers(&self, available: Option<usize>) -> Self {
        match available.filter(|_| self.plan.workers().is_none()) {
            Some(workers) => {
                let plan = self.plan.clone().with_workers(workers.min(MAX_PLANNED_WORKERS));
                self.clone().with_plan(plan)
            }
            None => self.clone(),
        }
    }

    /// The workers, colluders and spares, and any scheme or split. The job supplies the shape and
    /// the modulus.
    #[must_use]
    pub fn with_plan(self, plan: PlanRequest) -> Self {
        Self { plan, ..self }
    }

    /// A modulus, a precision, or a declared width.
    #[must_use]
    pub fn with_numbers(self, numbers: NumberOptions) -> Self {
        Self { numbers, ..self }
    }

    /// Plans a [stored matrix](crate::stored) for queries of so many columns, or rows if it is
    /// stored as B, in place of one. Queries of any width work.
    #[must_use]
    pub fn with_query_width(self, width: usize) -> Self {
        Self { query_width: Some(width.max(1)), ..self }
    }

    /// How long to wait for replies, in place of the carrier's
    /// [default](crate::carrier::Carrier::default_timeout).
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.controls.timeout = Some(timeout);
        self
    }

    /// A flag that ends the job with [`Error::Cancelled`](crate::Error::Cancelled).
    #[must_use]
    pub fn with_cancel(mut self, cancel: Cancel) -> Self {
        self.controls.cancel = cancel;
        self
    }

    /// A function to call several times a second while workers run. It should return quickly.
    #[must_use]
    pub fn with_progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.controls.progress = Some(Arc::new(report));
        self
    }
}
