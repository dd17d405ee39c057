//! Workers as threads of this process.

use std::sync::mpsc;
use std::time::Duration;

use gf::Parallelism;

use super::{Carrier, CarrierError, Round};
use crate::protocol::{Cancel, ShareStream, TaskError, work};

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
        let (sender, replies) = mpsc::channel();
        let (mut next, mut running) = (0, 0);
        while !round.is_over() {
            while running < cores && next < round.workers() {
                // The last few workers would leave cores idle, so they spread over the pool.
                let alone = round.workers() - next <= round.workers() % cores;
                let parallelism = if alone { Parallelism::Rayon } else { Parallelism::Serial };
                if let Some(stream) = round.take_share(next) {
                    let (worker, sender, stop) = (next, sender.clone(), cancel.clone());
                    // Detached, so that a timeout need not wait for the tile in hand.
                    let spawned = std::thread::Builder::new().spawn(move || {
                        sender.send((worker, play(stream, parallelism, &stop))).is_ok()
                    });
                    match spawned {
                        Ok(_) => running += 1,
                        Err(cause) => round.lose(next, format_args!("no thread for it: {cause}")),
                    }
                }
                next += 1;
            }
            if let Ok((worker, reply)) = replies.recv_timeout(Duration::from_millis(50)) {
                running -= 1;
                match reply {
                    Ok(reply) => round.accept(worker, reply),
                    Err(reason) => round.lose(worker, reason),
                }
            }
        }
        cancel.cancel();
        Ok(())
    }
}

/// One worker. A panic becomes a fault, or the round would wait for ever.
fn play(
    stream: ShareStream,
    parallelism: Parallelism,
    cancel: &Cancel,
) -> Result<crate::protocol::Reply, String> {
    let run = || work(&stream.into_share()?, parallelism, cancel);
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
        .map_err(|_| "its thread panicked".to_owned())?
        .map_err(|cause: TaskError| cause.to_string())
}
