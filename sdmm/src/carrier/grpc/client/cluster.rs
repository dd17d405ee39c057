//! The client's view of its workers.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tokio::runtime::Handle;

use super::link::Link;
use super::{Health, health, rounds};
use crate::carrier::grpc::file::{self, Fields};
use crate::carrier::grpc::runtime::Background;
use crate::carrier::grpc::wire::{self, TaskMessage, method};
use crate::carrier::grpc::{ClusterError, roster};
use crate::carrier::remote::crowded_hosts;
use crate::carrier::{Carrier, CarrierError, Round};

const PATIENCE: Duration = Duration::from_secs(120);

/// The workers listed in a `client.toml`. A job uses as many as it needs, from the top of the list.
///
/// A connection is made when it is first needed, stays open, and is made again if it breaks, so
/// workers may restart between jobs. Clones share the connections, and may run jobs on several
/// threads at once. The connections close with the last clone and the last stored matrix.
#[derive(Clone, Debug)]
pub struct Cluster {
    links: Arc<[Arc<Link>]>,
    hosts: Arc<[String]>,
    exposure: Option<String>,
    /// Started for the first call.
    background: Arc<OnceLock<Background>>,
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
        let (mut links, mut owners) = (Vec::new(), HashMap::new());
        for (second, mut entry) in fields.tables("worker")?.into_iter().enumerate() {
            let (address, identity) =
                (entry.address("address")?, entry.peer("identity", &credentials)?);
            entry.finish()?;
            if let Some(first) = owners.insert(identity, second) {
                return Err(ClusterError::DuplicateIdentity { first, second });
            }
            links.push(Arc::new(Link::new(address, identity, &credentials, PATIENCE)));
        }
        fields.finish()?;
        let hosts = roster::survey(&Vec::from_iter(links.iter().map(|link| link.address.clone())))?;
        let (exposure, background) = (file::exposure(path), Arc::default());
        Ok(Self { links: links.into(), hosts: hosts.into(), exposure, background })
    }

    /// Gives up a worker that answers nothing for this long, in place of two minutes. A worker
    /// that is merely busy still answers, so this need not cover its product.
    #[must_use]
    pub fn with_patience(self, patience: Duration) -> Self {
        let patience = patience.clamp(Duration::from_millis(10), Duration::from_secs(1 << 30));
        Self {
            links: self.links.iter().map(|link| link.with_patience(patience).into()).collect(),
            ..self
        }
    }

    /// What endangers a job on the first `workers` workers: a host with more than `colluding` of
    /// them, or a key file that other accounts can read.
    pub fn warnings(&self, workers: usize, colluding: usize) -> Vec<String> {
        self.warnings_of(0..workers.min(self.hosts.len()), colluding)
    }

    pub(super) fn warnings_of(
        &self,
        workers: impl Iterator<Item = usize>,
        colluding: usize,
    ) -> Vec<String> {
        let hosts = workers.map(|worker| self.hosts[worker].as_str());
        crowded_hosts(hosts, colluding).into_iter().chain(self.exposure.clone()).collect()
    }

    /// Puts the standard gRPC health check to all workers at once, asks what they hold, and waits
    /// up to `timeout`.
    ///
    /// # Errors
    /// If the system refuses threads. A worker's failure is no error, but part of the result.
    pub fn health(&self, timeout: Duration) -> Result<Vec<Health>, ClusterError> {
        health::ask(self, timeout)
    }

    pub(super) fn links(&self) -> &[Arc<Link>] {
        &self.links
    }

    pub(super) fn runtime(&self) -> Result<&Handle, ClusterError> {
        if let Some(background) = self.background.get() {
            return Ok(background.handle());
        }
        let background = Background::new(self.links.len())?;
        Ok(self.background.get_or_init(|| background).handle())
    }
}

impl Carrier for Cluster {
    fn workers(&self) -> Option<usize> {
        Some(self.links.len())
    }

    fn carry(&mut self, round: &mut Round<'_>) -> Result<(), CarrierError> {
        let seats = Vec::from_iter(self.links.iter().take(round.workers()).cloned().map(Some));
        rounds::play(
            self,
            &seats,
            (method::MULTIPLY, wire::head(&TaskMessage::new(round.task()))),
            round,
        )
    }
}
