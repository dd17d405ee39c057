//! One job's exchange with its workers: who has replied, and when to stop.

use std::fmt::{self, Display};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{CarrierError, Errand, Fault, FaultKind, Progress, Shortfall};
use crate::Error;
use crate::protocol::{Cancel, Inbox, Rejection, Reply, ShareStream, Shares, Task, Trouble};
use crate::residues::{Residues, WORD};

/// How long a round that can no longer succeed goes on, so that the error names every worker that
/// is down and not just the first.
const GRACE: Duration = Duration::from_millis(500);

/// How a caller watches and stops a round.
#[derive(Clone, Default)]
pub(crate) struct Controls {
    pub(crate) timeout: Option<Duration>,
    pub(crate) cancel: Cancel,
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Controls {
    /// With this timeout, unless the caller set one.
    pub(crate) fn or_timeout(self, default: Option<Duration>) -> Self {
        Self { timeout: self.timeout.or(default), ..self }
    }
}

impl fmt::Debug for Controls {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Controls").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}

/// The head counts of a job.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crew {
    pub(crate) workers: usize,
    pub(crate) needed: usize,
    pub(crate) colluding: usize,
    pub(crate) errand: Errand,
}

#[derive(Clone, Debug)]
enum Status {
    /// With what the worker was last seen doing.
    Waiting(Option<&'static str>),
    Accepted,
    Failed(Fault),
}

/// What a finished round moved, and who let it down.
#[derive(Debug)]
pub(crate) struct Tally {
    pub(crate) faults: Vec<Fault>,
    pub(crate) bytes_sent: u64,
    pub(crate) bytes_received: u64,
    pub(crate) encoding: Duration,
    pub(crate) checking: Duration,
}

/// The client as a [`Carrier`](super::Carrier) sees it.
///
/// The first word on each worker is final: a later reply, rejection or loss is ignored, as is any
/// worker that the job does not have.
pub struct Round<'a> {
    shares: Shares,
    inbox: &'a mut dyn Inbox,
    crew: Crew,
    controls: &'a Controls,
    statuses: Vec<Status>,
    started: Instant,
    hopeless_since: Option<Instant>,
    bytes_received: u64,
    checking: Duration,
}

impl<'a> Round<'a> {
    pub(crate) fn new(
        shares: Shares,
        inbox: &'a mut dyn Inbox,
        crew: Crew,
        controls: &'a Controls,
    ) -> Self {
        Self {
            shares,
            inbox,
            crew,
            controls,
            statuses: vec![Status::Waiting(None); crew.workers],
            started: Instant::now(),
            hopeless_since: None,
            bytes_received: 0,
            checking: Duration::ZERO,
        }
    }

    /// The workers this job uses, spares included. They count from 0.
    pub fn workers(&self) -> usize {
        self.crew.workers
    }

    /// How many shares may be pooled without revealing anything.
    pub fn colluding(&self) -> usize {
        self.crew.colluding
    }

    /// The task that every worker has.
    pub fn task(&self) -> &Task {
        self.shares.task()
    }

    /// A worker's share, the first time it is asked for and never again.
    pub fn take_share(&mut self, worker: usize) -> Option<ShareStream> {
        self.shares.take(worker)
    }

    /// Checks a worker's reply, and either keeps it or records the worker as rejected.
    pub fn accept(&mut self, worker: usize, reply: Reply) {
        self.accept_at(worker, reply.into_residues(), self.task().limbs() * WORD);
    }

    /// As [`accept`](Self::accept), for residues of `width` bytes. Says whether the reply was good.
    pub(crate) fn accept_at(&mut self, worker: usize, reply: Residues, width: usize) -> bool {
        if !self.awaits(worker) || self.shares.meter().has_failed() {
            return false;
        }
        self.bytes_received += reply.len() as u64;
        let start = Instant::now();
        match self.inbox.prepare().map(|()| self.inbox.accept(worker, reply, width)) {
            Ok(Ok(())) => self.statuses[worker] = Status::Accepted,
            Ok(Err(Rejection::Unchecked(cause))) => self.give_up(cause),
            Ok(Err(rejection)) => self.reject(worker, rejection),
            Err(trouble) => self.give_up(trouble),
        }
        self.checking += start.elapsed();
        matches!(self.statuses[worker], Status::Accepted)
    }

    /// Ends the round for a cause in the client itself, for which no worker is blamed.
    pub(crate) fn give_up(&mut self, trouble: impl Into<Trouble>) {
        self.shares.meter().fail(trouble.into());
    }

    /// Notes what a worker is doing, such as `"multiplying"`, to say so if it turns out late.
    pub fn observe(&mut self, worker: usize, doing: &'static str) {
        if self.awaits(worker) {
            self.statuses[worker] = Status::Waiting(Some(doing));
        }
    }

    /// Records that a worker sent something that is no reply.
    pub fn reject(&mut self, worker: usize, reason: impl Display) {
        self.fail(Fault::new(worker, FaultKind::Rejected, reason));
    }

    /// Records that a worker will not reply.
    pub fn lose(&mut self, worker: usize, reason: impl Display) {
        self.fail(Fault::new(worker, FaultKind::Lost, reason));
    }

    /// Whether the carrier should stop: enough good replies are in, too few workers are left, time
    /// is up, or the job was cancelled.
    ///
    /// This also reports progress, so call it at least every 100 ms.
    pub fn is_over(&self) -> bool {
        if let Some(report) = &self.controls.progress {
            report(self.progress());
        }
        self.inbox.is_ready()
            || self.shares.meter().has_failed()
            || self.waiting() == 0
            || self.hopeless_since.is_some_and(|since| since.elapsed() >= GRACE)
            || self.timed_out()
            || self.controls.cancel.is_cancelled()
    }

    /// Lets `carry` play the round, and judges it.
    pub(crate) fn run(
        mut self,
        carry: &mut dyn FnMut(&mut Self) -> Result<(), CarrierError>,
    ) -> Result<Tally, Error> {
        carry(&mut self).map_err(Error::Carrier)?;
        if self.controls.cancel.is_cancelled() {
            return Err(Error::Cancelled);
        }
        self.shares.confirm().map_err(Error::from_trouble)?;
        Ok(self.judge()?)
    }

    fn judge(self) -> Result<Tally, Shortfall> {
        let ready = self.inbox.is_ready();
        let timed_out = self.hopeless_since.is_none() && self.timed_out();
        let late = match (ready, timed_out) {
            (true, _) => "not waited for",
            (false, true) => "no reply in time",
            (false, false) => "no reply yet",
        };
        let fault = |(worker, status): (usize, &Status)| match status {
            Status::Waiting(None) => Some(Fault::new(worker, FaultKind::Late, late)),
            Status::Waiting(Some(doing)) => {
                Some(Fault::new(worker, FaultKind::Late, format_args!("{late}, while {doing}")))
            }
            Status::Accepted => None,
            Status::Failed(fault) => Some(fault.clone()),
        };
        let faults = self.statuses.iter().enumerate().filter_map(fault).collect();
        if !ready {
            return Err(Shortfall {
                accepted: self.accepted(),
                needed: self.crew.needed,
                errand: self.crew.errand,
                timed_out,
                faults,
            });
        }
        Ok(Tally {
            faults,
            bytes_sent: self.shares.meter().sent().1,
            bytes_received: self.bytes_received,
            encoding: self.shares.meter().encoding(),
            checking: self.checking,
        })
    }

    fn fail(&mut self, fault: Fault) {
        let worker = fault.worker();
        if self.awaits(worker) {
            self.statuses[worker] = Status::Failed(fault);
            if self.accepted() + self.waiting() < self.crew.needed {
                self.hopeless_since.get_or_insert_with(Instant::now);
            }
        }
    }

    fn awaits(&self, worker: usize) -> bool {
        matches!(self.statuses.get(worker), Some(Status::Waiting(_)))
    }

    fn accepted(&self) -> usize {
        self.statuses.iter().filter(|status| matches!(status, Status::Accepted)).count()
    }

    fn waiting(&self) -> usize {
        self.statuses.iter().filter(|status| matches!(status, Status::Waiting(_))).count()
    }

    fn timed_out(&self) -> bool {
        self.controls.timeout.is_some_and(|timeout| self.started.elapsed() >= timeout)
    }

    fn progress(&self) -> Progress {
        // The rest is taken to go at the width of what has gone.
        let (residues, bytes_sent) = self.shares.meter().sent();
        let width = bytes_sent.checked_div(residues).unwrap_or((self.task().limbs() * WORD) as u64);
        Progress {
            bytes_sent,
            bytes_to_send: bytes_sent
                .saturating_add((self.shares.len() - residues).saturating_mul(width)),
            accepted: self.accepted(),
            needed: self.crew.needed,
        }
    }
}

impl fmt::Debug for Round<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Round").field("statuses", &self.statuses).finish_non_exhaustive()
    }
}
