//! The client's tie to one worker: a connection that outlives rounds, and is made again if it
//! breaks.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::watch;
use tokio_rustls::TlsConnector;

use super::call::NoReply;
use super::connection::Connection;
use super::dial::dial;
use crate::carrier::grpc::identity::{Credentials, Identity};
use crate::carrier::grpc::runtime::boxed;
use crate::carrier::grpc::{Address, ClusterError, tls};
use crate::lock;

/// None while it is being made.
type Outcome = Option<Result<Arc<Connection>, String>>;

pub(super) struct Link {
    pub(super) address: Address,
    pub(super) identity: Identity,
    credentials: Credentials,
    patience: Duration,
    latest: Mutex<Option<watch::Receiver<Outcome>>>,
}

impl Link {
    pub(super) fn new(
        address: Address,
        identity: Identity,
        own: &Credentials,
        patience: Duration,
    ) -> Self {
        Self { address, identity, credentials: own.clone(), patience, latest: Mutex::default() }
    }

    /// A link to the same worker, with no connection yet.
    pub(super) fn with_patience(&self, patience: Duration) -> Self {
        Self::new(self.address.clone(), self.identity, &self.credentials, patience)
    }

    pub(super) fn connector(&self) -> Result<TlsConnector, ClusterError> {
        tls::connector(&self.credentials, self.identity)
    }

    /// Makes a call on the connection.
    ///
    /// A connection may have died unnoticed since its last use. So if one that was already open
    /// breaks, and the call says that it can be made again, it is made once on a new one.
    pub(super) async fn call<C: Attempt>(&self, mut call: C) -> Result<C::Output, NoReply> {
        let mut is_first = true;
        loop {
            let (connection, was_open) = self.connection().await?;
            match call.attempt(&connection).await.map_err(|failure| connection.explain(failure)) {
                Err(NoReply::Broken(_)) if is_first && was_open && call.can_repeat() => {
                    self.forget(Some(&connection));
                    is_first = false;
                }
                outcome => return outcome,
            }
        }
    }

    /// Lets go of the connection, which closes once the calls on it have ended.
    pub(super) fn hang_up(&self) {
        self.forget(None);
    }

    /// Lets go of the connection, if it is this one or none is named.
    fn forget(&self, only: Option<&Arc<Connection>>) {
        lock(&self.latest).take_if(|latest| match (&*latest.borrow(), only) {
            (Some(Ok(current)), Some(only)) => Arc::ptr_eq(current, only),
            (_, only) => only.is_none(),
        });
    }

    /// The connection, and whether it was there before this call.
    async fn connection(&self) -> Result<(Arc<Connection>, bool), NoReply> {
        let mut outcome = {
            let mut latest = lock(&self.latest);
            let current = latest.as_ref().map(|latest| latest.borrow().clone());
            match (current, &mut *latest) {
                (Some(Some(Ok(connection))), _) if connection.is_open() => {
                    return Ok((connection, true));
                }
                (Some(None), Some(pending)) => pending.clone(),
                (_, latest) => latest.insert(self.start_connecting()?).clone(),
            }
        };
        let made = outcome.wait_for(Option::is_some).await.ok().and_then(|made| made.clone());
        Ok((made.unwrap_or(Err("was not connected to".into())).map_err(NoReply::Lost)?, false))
    }

    /// Connects in a task of its own. A spare that no round waits for would otherwise never finish.
    fn start_connecting(&self) -> Result<watch::Receiver<Outcome>, NoReply> {
        let tls = self.connector().map_err(|cause| NoReply::Own(cause.into()))?;
        let (address, patience, (sender, outcome)) =
            (self.address.clone(), self.patience, watch::channel(None));
        tokio::spawn(boxed(async move {
            let connect = async { Connection::new(dial(&address, &tls).await?, patience).await };
            drop(sender.send(Some(connect.await.map(Arc::new))));
        }));
        Ok(outcome)
    }
}

/// A call that [`Link::call`] can make.
pub(super) trait Attempt: Send {
    type Output;

    fn attempt(
        &mut self,
        on: &Connection,
    ) -> impl Future<Output = Result<Self::Output, NoReply>> + Send;

    /// Whether making it again would give the worker nothing that it was not sent before.
    fn can_repeat(&self) -> bool;
}

impl std::fmt::Debug for Link {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Link")
            .field("address", &self.address)
            .field("identity", &self.identity)
            .finish()
    }
}
