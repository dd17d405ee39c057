//! What a worker is willing to spend.

use std::fmt;
use std::time::Duration;

use super::ClusterError;
use super::file::Fields;
use crate::protocol::Task;

/// A worker's limits, from the `[limits]` table of its file. `Display` states them in one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    share_bytes: u64,
    reply_bytes: u64,
    pub(super) jobs: usize,
    pub(super) queue: Duration,
    pub(super) idle: Duration,
    pub(super) handshake: Duration,
}

impl Limits {
    pub(super) const DEFAULT: Self = Self {
        share_bytes: 4 << 30,
        reply_bytes: 4 << 30,
        jobs: 2,
        queue: Duration::from_secs(600),
        idle: Duration::from_secs(120),
        handshake: Duration::from_secs(10),
    };

    pub(super) fn read(mut fields: Fields<'_>) -> Result<Self, ClusterError> {
        const MOST_JOBS: u64 = 256;
        // A year, which keeps every deadline far from overflowing.
        const MOST_SECONDS: u64 = 365 * 24 * 3600;
        let default = Self::DEFAULT;
        let mut limit = |name: &str, default: u64, most: u64| match fields.count(name)? {
            Some(value) if value > most => {
                Err(fields.invalid(format!("`{name}` must be at most {most}")))
            }
            value => Ok(value.unwrap_or(default)),
        };
        let share_bytes = limit("share_bytes", default.share_bytes, u64::MAX)?;
        let reply_bytes = limit("reply_bytes", default.reply_bytes, u64::MAX)?;
        let jobs = limit("jobs", default.jobs as u64, MOST_JOBS)? as usize;
        let mut time = |name, default: Duration| {
            limit(name, default.as_secs(), MOST_SECONDS).map(Duration::from_secs)
        };
        let queue = time("queue_seconds", default.queue)?;
        let idle = time("idle_seconds", default.idle)?;
        let handshake = time("handshake_seconds", default.handshake)?;
        fields.finish()?;
        Ok(Self { share_bytes, reply_bytes, jobs, queue, idle, handshake })
    }

    /// The table that [`Self::read`] reads.
    pub(super) fn to_toml(self) -> String {
        format!(
            "[limits]\n\
             # The largest share and reply of one job. Both are held in memory.\n\
             share_bytes = {}\nreply_bytes = {}\n\
             # Jobs at once, and how long a further one waits for its turn.\n\
             jobs = {}\nqueue_seconds = {}\n\
             # How long the client may stall, and how long anyone may take over TLS.\n\
             idle_seconds = {}\nhandshake_seconds = {}\n",
            self.share_bytes,
            self.reply_bytes,
            self.jobs,
            self.queue.as_secs(),
            self.idle.as_secs(),
            self.handshake.as_secs(),
        )
    }

    /// Refuses a task that is too large, with the reason.
    pub(super) fn admit(&self, task: &Task) -> Result<(), String> {
        let sizes = [
            ("share", task.share_words(), self.share_bytes),
            ("reply", task.reply_words(), self.reply_bytes),
        ];
        for (name, words, most) in sizes {
            let bytes = words as u128 * 8;
            if bytes > most.into() {
                return Err(format!(
                    "a {name} of {bytes} bytes is over the limit of {most}; use a finer split or \
                     raise the worker's {name}_bytes"
                ));
            }
        }
        Ok(())
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.to_toml();
        let settings: Vec<_> = table.lines().filter(|line| line.contains(" = ")).collect();
        f.write_str(&settings.join(", "))
    }
}
