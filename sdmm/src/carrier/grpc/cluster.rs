//! The client's view of its workers.

use std::collections::HashMap;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use super::connection::Connection;
use super::exchange::{NoReply, exchange};
use super::file::{self, Fields};
use super::identity::{Credentials, Identity};
use super::runtime::Background;
use super::{Address, ClusterError, roster, tls, wire};
use crate::carrier::remote::crowded_hosts;
use crate::carrier::{Carrier, CarrierError, Round};
use crate::protocol::Reply;

/// The workers listed in a `client.toml`. A job uses as many as it needs, from the top of the list.
///
/// Connections last for one job, so workers may restart between jobs.
#[derive(Clone, Debug)]
pub struct Cluster {
    credentials: Credentials,
    addresses: Vec<Address>,
    identities: Vec<Identity>,
    hosts: Vec<String>,
    exposure: Option<String>,
}

/// One worker's answer to the health check.
#[derive(Clone, Debug)]
pub struct Health {
    address: Address,
    fault: Option<String>,
}

impl Health {
    /// Where the worker was sought.
    pub fn address(&self) -> &Address {
        &self.address
    }

    /// What is wrong, or `None` if the worker is serving.
    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }
}

impl Cluster {
    /// Reads a `client.toml` and resolves its host names. No worker is contacted.
    ///
    /// # Errors
    /// If the file is unreadable or invalid, or two entries have one identity or one address.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ClusterError> {
        let path = path.as_ref();
        let mut fields = Fields::open(path, "client")?;
        let credentials = fields.credentials()?;
        let (mut addresses, mut identities, mut owners) = (Vec::new(), Vec::new(), HashMap::new());
        for (second, mut entry) in fields.tables("worker")?.into_iter().enumerate() {
            addresses.push(entry.address("address")?);
            let identity = entry.peer("identity", &credentials)?;
            entry.finish()?;
            if let Some(first) = owners.insert(identity, second) {
                return Err(ClusterError::DuplicateIdentity { first, second });
            }
            identities.push(identity);
        }
        fields.finish()?;
        let hosts = roster::survey(&addresses)?;
        Ok(Self { credentials, addresses, identities, hosts, exposure: file::exposure(path) })
    }

    /// What endangers a job on the first `workers` workers: a host with more than `colluding` of
    /// them, or a key file that other accounts can read.
    pub fn warnings(&self, workers: usize, colluding: usize) -> Vec<String> {
        let hosts = self.hosts.iter().take(workers).map(String::as_str);
        crowded_hosts(hosts, colluding).into_iter().chain(self.exposure.clone()).collect()
    }

    /// Puts the standard gRPC health check to all workers at once, and waits up to `timeout`.
    ///
    /// # Errors
    /// If the system refuses threads. A worker's failure is no error, but part of the result.
    pub fn health(&self, timeout: Duration) -> Result<Vec<Health>, ClusterError> {
        let start = Instant::now();
        let background = Background::new(self.addresses.len())?;
        let (sender, answers) = mpsc::channel();
        for worker in 0..self.addresses.len() {
            let (connection, sender) = (self.connect(worker)?, sender.clone());
            let ask = async move { check_health(connection.await?).await };
            background.handle().spawn(async move { sender.send((worker, ask.await.err())) });
        }
        drop(sender);
        let silent = |address: &Address| Health {
            address: address.clone(),
            fault: Some("no answer in time".into()),
        };
        let mut health: Vec<_> = self.addresses.iter().map(silent).collect();
        while let Ok((worker, fault)) =
            answers.recv_timeout(timeout.saturating_sub(start.elapsed()))
        {
            health[worker].fault = fault;
        }
        Ok(health)
    }

    fn connect(
        &self,
        worker: usize,
    ) -> Result<impl Future<Output = Result<Connection, String>> + use<>, ClusterError> {
        let tls = tls::connector(&self.credentials, self.identities[worker])?;
        let address = self.addresses[worker].clone();
        Ok(async move { Connection::open(&address, &tls).await })
    }
}

async fn check_health(connection: Connection) -> Result<(), String> {
    let request = HealthCheckRequest { service: wire::worker_server::SERVICE_NAME.into() };
    let mut client = HealthClient::with_origin(connection, Connection::origin());
    match client.check(request).await.map_err(NoReply::from) {
        Ok(answer) if answer.get_ref().status() == ServingStatus::Serving => Ok(()),
        Ok(_) => Err("not serving".into()),
        Err(NoReply::Lost(reason) | NoReply::Malformed(reason)) => Err(reason),
    }
}

/// What a connection tells the thread that holds the round.
enum News {
    Reached(&'static str),
    Ended(Result<Reply, NoReply>),
}

impl Carrier for Cluster {
    fn workers(&self) -> Option<usize> {
        Some(self.addresses.len())
    }

    fn carry(&mut self, round: &mut Round<'_>) -> Result<(), CarrierError> {
        const TICK: Duration = Duration::from_millis(50);
        let workers = round.workers().min(self.addresses.len());
        let background = Background::new(workers)?;
        let (sender, news) = mpsc::channel();
        for worker in 0..workers {
            let Some(share) = round.take_share(worker) else { continue };
            let (connection, sender) = (self.connect(worker)?, sender.clone());
            round.observe(worker, "connecting");
            background.handle().spawn(async move {
                // Nobody listens once the round is over.
                let tell = |news| drop(sender.send((worker, news)));
                let reached = |stage| tell(News::Reached(stage));
                tell(News::Ended(match connection.await {
                    Ok(connection) => exchange(connection, share, reached).await,
                    Err(reason) => Err(NoReply::Lost(reason)),
                }));
            });
        }
        drop(sender);

        while !round.is_over() {
            match news.recv_timeout(TICK) {
                Ok((worker, News::Reached(stage))) => round.observe(worker, stage),
                Ok((worker, News::Ended(result))) => match result {
                    Ok(reply) => round.accept(worker, reply),
                    Err(NoReply::Malformed(reason)) => round.reject(worker, reason),
                    Err(NoReply::Lost(reason)) => round.lose(worker, reason),
                },
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        // Dropping the runtime closes the remaining connections, which cancels their work.
        Ok(())
    }
}
