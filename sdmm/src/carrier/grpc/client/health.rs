//! Asking workers whether they serve, and what they hold.

use std::sync::Arc;
use std::time::Duration;

use super::call::{NoReply, Question};
use super::link::Link;
use super::{Cluster, rounds};
use crate::carrier::StoreId;
use crate::carrier::fault::printable;
use crate::carrier::grpc::status::{Code, Status};
use crate::carrier::grpc::wire::{
    self, HealthRequest, HealthResponse, HoldingMessage, ListResponse, method,
};
use crate::carrier::grpc::{Address, ClusterError};

/// One worker's answer to the health check.
#[derive(Clone, Debug)]
pub struct Health {
    address: Address,
    fault: Option<String>,
    stock: Option<Stock>,
}

/// What a worker says of its data folder.
#[derive(Clone, Debug, Default)]
struct Stock {
    holdings: Vec<Holding>,
    damaged: u64,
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

    /// The stored matrices that it says it has shares of, or `None` if it cannot keep any.
    pub fn holdings(&self) -> Option<&[Holding]> {
        self.stock.as_ref().map(|stock| &stock.holdings[..])
    }

    /// How many uploads it has found to be damaged. It checks their headers on starting, and the
    /// rest when a query reads them.
    pub fn damaged(&self) -> u64 {
        self.stock.as_ref().map_or(0, |stock| stock.damaged)
    }
}

/// One worker's share of one stored matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Holding {
    id: StoreId,
    uploads: u64,
    shape: (u64, u64),
    bytes: u64,
}

impl Holding {
    /// The matrix's name.
    pub fn id(&self) -> StoreId {
        self.id
    }

    /// The stores and appends that it came in, including any that no handle came of.
    pub fn uploads(&self) -> u64 {
        self.uploads
    }

    /// The share's number of lines, and their length.
    pub fn shape(&self) -> (u64, u64) {
        self.shape
    }

    /// What it takes on disk.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }
}

pub(super) fn ask(cluster: &Cluster, timeout: Duration) -> Result<Vec<Health>, ClusterError> {
    let outcomes = rounds::ask_all(cluster, cluster.links().iter().cloned(), timeout, examine)?;
    let health = |(link, outcome): (&Arc<Link>, Result<_, NoReply>)| Health {
        address: link.address.clone(),
        fault: outcome.as_ref().err().map(printable),
        stock: outcome.ok().flatten(),
    };
    Ok(cluster.links().iter().zip(outcomes).map(health).collect())
}

async fn examine(link: Arc<Link>) -> Result<Option<Stock>, NoReply> {
    let request = HealthRequest { service: wire::SERVICE.into() };
    if link.call(Question::<_, HealthResponse>::new(method::CHECK, request)).await?
        != [HealthResponse::SERVING]
    {
        return Err(NoReply::Lost("not serving".into()));
    }
    let add = |mut stock: Stock, ListResponse { holding, damaged }| {
        if let Some(HoldingMessage { matrix, segments, rows, inner, bytes }) = holding {
            let id =
                wire::name(&matrix).or(Err(NoReply::Malformed("sent a malformed list".into())))?;
            stock.holdings.push(Holding { id, uploads: segments, shape: (rows, inner), bytes });
        }
        Ok(Stock { damaged: stock.damaged.saturating_add(damaged), ..stock })
    };
    match link.call(Question::new(method::LIST, ())).await {
        Ok(list) => list.into_iter().try_fold(Stock::default(), add).map(Some),
        Err(NoReply::Refused(
            _,
            Status { code: Code::UNIMPLEMENTED | Code::FAILED_PRECONDITION, .. },
        )) => Ok(None),
        Err(failure) => Err(failure),
    }
}
