//! Which worker did what.

use std::fmt;

use crate::printable::Printable;

/// How a worker failed to contribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FaultKind {
    /// Its reply was wrong or malformed.
    Rejected,
    /// It was unreachable, refused the task, or died.
    Lost,
    /// It had not replied when the job ended.
    Late,
}

/// Text that may quote a peer: cut short, and kept from steering a terminal or forging a line.
pub(super) fn printable(text: impl fmt::Display) -> String {
    const MAX_CHARS: usize = 300;
    let mut text = text.to_string();
    text.truncate(text.char_indices().nth(MAX_CHARS).map_or(text.len(), |(end, _)| end));
    Printable::new(&text).to_string()
}

/// One worker that gave no good reply.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Fault {
    worker: usize,
    kind: FaultKind,
    reason: String,
}

impl Fault {
    pub(crate) fn new(worker: usize, kind: FaultKind, reason: impl fmt::Display) -> Self {
        Self { worker, kind, reason: printable(reason) }
    }

    /// The worker, counted from 0.
    pub fn worker(&self) -> usize {
        self.worker
    }

    /// How it failed.
    pub fn kind(&self) -> FaultKind {
        self.kind
    }

    /// What happened, in words.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// One line on these faults, with workers that did the same thing named together.
    pub fn describe(faults: &[Self]) -> String {
        let mut groups: Vec<(&str, Vec<String>)> = Vec::new();
        for Self { worker, reason, .. } in faults {
            match groups.iter_mut().find(|(known, _)| known == reason) {
                Some((_, workers)) => workers.push(worker.to_string()),
                None => groups.push((reason, vec![worker.to_string()])),
            }
        }
        let line = |(reason, workers): &(&str, Vec<String>)| {
            let plural = if workers.len() == 1 { "" } else { "s" };
            format!("worker{plural} {}: {reason}", workers.join(", "))
        };
        groups.iter().map(line).collect::<Vec<_>>().join("; ")
    }
}

/// A job ended without enough good replies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortfall {
    pub(super) accepted: usize,
    pub(super) needed: usize,
    pub(super) errand: Errand,
    pub(super) timed_out: bool,
    pub(super) faults: Vec<Fault>,
}

impl Shortfall {
    /// Whether time ran out while enough workers might still have replied.
    pub fn timed_out(&self) -> bool {
        self.timed_out
    }

    /// Every worker that gave no good reply.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { accepted, needed, errand, timed_out, faults } = self;
        if *timed_out {
            f.write_str("timed out: ")?;
        }
        let remedy = if *timed_out { "allow more time" } else { "mend those workers" };
        if *errand == Errand::Store {
            let faults = Fault::describe(faults);
            return write!(
                f,
                "nothing was stored, since every worker must take its share ({faults}); {remedy}, and run it again"
            );
        }
        if accepted < needed {
            write!(f, "{accepted} good replies of the {needed} needed")?;
        } else {
            write!(f, "the {accepted} good replies are a rare set that does not decode")?;
        }
        let again = if *errand == Errand::Query { "store the matrix again" } else { "run again" };
        write!(f, " ({}); {remedy}, or {again} with more spares", Fault::describe(faults))
    }
}

impl std::error::Error for Shortfall {}

/// What the workers of a round are asked to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Errand {
    Multiply,
    /// To keep their shares, and only say that they do.
    Store,
    Query,
}
