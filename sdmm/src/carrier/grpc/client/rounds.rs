//! Playing one round on a cluster's connections.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::task::JoinSet;

use super::Cluster;
use super::call::NoReply;
use super::exchange::Exchange;
use super::link::Link;
use crate::carrier::grpc::ClusterError;
use crate::carrier::grpc::runtime::boxed;
use crate::carrier::grpc::wire::Envelope;
use crate::carrier::{CarrierError, Round};
use crate::lock;

/// What is said of a share's holder that the cluster's file does not list.
pub(super) const UNLISTED: &str = "is not in the cluster's file";

/// Who is to get each share.
pub(super) type Seats = [Option<Arc<Link>>];

/// Makes a call with this first message to each seat, until the round is over.
pub(super) fn play(
    cluster: &Cluster,
    seats: &Seats,
    (method, head): (&'static str, Envelope),
    round: &mut Round<'_>,
) -> Result<(), CarrierError> {
    const TICK: Duration = Duration::from_millis(50);
    let (runtime, (sender, news)) = (cluster.runtime()?, mpsc::channel());
    // Dropping the calls cancels those that are still running.
    let (mut calls, mut stages, mut exchanges) = (JoinSet::new(), Vec::new(), Vec::new());
    for (worker, seat) in seats.iter().enumerate().take(round.workers()) {
        let Some(link) = seat.clone() else {
            round.lose(worker, UNLISTED);
            continue;
        };
        let Some(share) = round.take_share(worker) else { continue };
        let stage = Arc::new(Mutex::new("connecting"));
        stages.push((worker, stage.clone()));
        exchanges.push((worker, link, Exchange::new(method, head.clone(), share, stage)));
    }
    // All streams are open before the first is read, so that they start in step.
    for (worker, link, exchange) in exchanges {
        let sender = sender.clone();
        // Nobody listens once the round is over.
        calls.spawn_on(
            boxed(async move { drop(sender.send((worker, link.call(exchange).await))) }),
            runtime,
        );
    }
    drop(sender);

    while !round.is_over() {
        let (worker, outcome) = match news.recv_timeout(TICK) {
            Ok(news) => news,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        let is_rejected = match outcome {
            Ok((reply, width)) => !round.accept_at(worker, reply, width),
            Err(NoReply::Malformed(reason)) => {
                round.reject(worker, reason);
                true
            }
            Err(NoReply::Own(trouble)) => {
                round.give_up(trouble);
                false
            }
            Err(failure) => {
                round.lose(worker, failure);
                false
            }
        };
        seats[worker].iter().filter(|_| is_rejected).for_each(|link| link.hang_up());
    }
    stages.into_iter().for_each(|(worker, stage)| round.observe(worker, *lock(&stage)));
    Ok(())
}

/// Runs one errand for each link at once, and gives the outcomes that come in time.
pub(super) fn ask_all<T, F>(
    cluster: &Cluster,
    links: impl IntoIterator<Item = Arc<Link>>,
    timeout: Duration,
    errand: impl Fn(Arc<Link>) -> F,
) -> Result<Vec<Result<T, NoReply>>, ClusterError>
where
    T: Send + 'static,
    F: Future<Output = Result<T, NoReply>> + Send + 'static,
{
    let (start, runtime, (sender, answers)) = (Instant::now(), cluster.runtime()?, mpsc::channel());
    let (mut calls, mut outcomes) = (JoinSet::new(), Vec::new());
    for (index, link) in links.into_iter().enumerate() {
        let (errand, sender) = (errand(link), sender.clone());
        calls.spawn_on(boxed(async move { drop(sender.send((index, errand.await))) }), runtime);
        outcomes.push(Err(NoReply::Lost("no answer in time".into())));
    }
    drop(sender);
    while let Ok((index, outcome)) = answers.recv_timeout(timeout.saturating_sub(start.elapsed())) {
        outcomes[index] = outcome;
    }
    Ok(outcomes)
}
