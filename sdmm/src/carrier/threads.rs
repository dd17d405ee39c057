//! Workers as threads of this process.

use std::ops::Range;
use std::sync::mpsc;
use std::time::Duration;

use gf::Parallelism;

use super::{Carrier, CarrierError, Round};
use crate::protocol::{Cancel, Reply, ShareStream, TaskError, work};

/// Plays every worker on a thread of this process, one for each core at a time.
///
/// All shares pass through one address space, so this shows the protocol and hides nothing from
/// this machine.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Threads;

impl Threads {
    /// As many threads as the current rayon pool has; `RAYON_NUM_THREADS` sets that.
    pub fn new() -> Self {
        Self
    }
}

impl Carrier for Threads {
    fn workers(&self) -> Option<usize> {
        None
    }

    fn default_timeout(&self) -> Option<Duration> {
        None
    }

    fn carry(&mut self, round: &mut Round<'_>) -> Result<(), CarrierError> {
        let (cores, cancel) = (rayon::current_num_threads(), Cancel::new());
        let (sender, news) = mpsc::channel();
        let (mut next, mut running) = (0, 0);
        while !round.is_over() {
            while running < cores && next < round.workers() {
                // Shares are cheaper to encode together. Turns shorten towards the end, and the
                // last few workers, who would leave cores idle, spread over the pool.
                let left = round.workers() - next;
                let workers = next..next + (left.min(round.batch()) / cores).max(1);
                let alone = left <= round.workers() % cores;
                next = workers.end;
                let turn = Turn {
                    streams: workers
                        .clone()
                        .filter_map(|worker| round.take_share(worker))
                        .collect(),
                    workers,
                    parallelism: if alone { Parallelism::Rayon } else { Parallelism::Serial },
                    cancel: cancel.clone(),
                    news: sender.clone(),
                };
                // Detached, so that a timeout need not wait for the tile in hand. If no thread is
                // to be had, the turn is dropped, which reports its workers.
                drop(std::thread::Builder::new().spawn(move || turn.play()));
                running += 1;
            }
            match news.recv_timeout(Duration::from_millis(50)) {
                Ok(News::Replied(worker, reply)) => round.accept(worker, reply),
                Ok(News::Failed(worker, cause)) => round.lose(worker, cause),
                Ok(News::Ended(workers)) => {
                    running -= 1;
                    workers
                        .for_each(|worker| round.lose(worker, "its thread ended without a reply"));
                }
                Err(_) => {}
            }
        }
        cancel.cancel();
        Ok(())
    }
}

enum News {
    Replied(usize, Reply),
    Failed(usize, TaskError),
    Ended(Range<usize>),
}

/// The workers that one thread plays, one after another.
struct Turn {
    workers: Range<usize>,
    streams: Vec<ShareStream>,
    parallelism: Parallelism,
    cancel: Cancel,
    news: mpsc::Sender<News>,
}

impl Turn {
    fn play(mut self) {
        let workers = self.workers.clone();
        match ShareStream::gather(std::mem::take(&mut self.streams)) {
            Err(cause) => workers.for_each(|worker| self.tell(News::Failed(worker, cause.clone()))),
            Ok(shares) => {
                for (share, worker) in shares.into_iter().zip(workers) {
                    self.tell(match work(&share, self.parallelism, &self.cancel) {
                        Ok(reply) => News::Replied(worker, reply),
                        Err(cause) => News::Failed(worker, cause),
                    });
                }
            }
        }
    }

    /// Nobody listens once the round is over.
    fn tell(&self, news: News) {
        drop(self.news.send(news));
    }
}

/// Also after a panic, or the round would wait for ever.
impl Drop for Turn {
    fn drop(&mut self) {
        self.tell(News::Ended(self.workers.clone()));
    }
}
