//! Workers on other hosts.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use sdmm::Options;
use sdmm::carrier::Carrier;
use sdmm::carrier::grpc::{self, Health, Holding};
use sdmm::stored::{ParseIdError, StoreId, StoredMatrix};
use serde_json::json;

use crate::process::{self, Local};
use crate::{errors, wait};

#[pyclass(frozen, module = "sdmm._native")]
pub(crate) struct Cluster(pub(crate) Local<grpc::Cluster>);

/// The cluster's workers, or none once threads are ready to play them.
pub(crate) fn workers(cluster: Option<&Cluster>) -> PyResult<Option<Arc<grpc::Cluster>>> {
    match cluster {
        Some(cluster) => cluster.0.get().map(Some),
        None => process::start_cores().map(|()| None),
    }
}

#[pymethods]
impl Cluster {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, patience: Option<Duration>) -> PyResult<Self> {
        let cluster = wait::run(py, |_| grpc::Cluster::open(path))?.map_err(errors::cluster)?;
        Ok(Self(Local::new(patience.into_iter().fold(cluster, grpc::Cluster::with_patience))))
    }

    fn workers(&self) -> PyResult<usize> {
        Ok(self.0.get()?.workers().unwrap_or(0))
    }

    fn warnings(&self, workers: usize, colluding: usize) -> PyResult<Vec<String>> {
        Ok(self.0.get()?.warnings(workers, colluding))
    }

    /// Each worker's health and holdings, as JSON.
    fn status(&self, py: Python<'_>, timeout: Duration) -> PyResult<String> {
        let cluster = self.0.get()?;
        let health = wait::run(py, move |_| cluster.health(timeout))?.map_err(errors::cluster)?;
        let holding = |held: &Holding| {
            let (id, uploads) = (held.id().to_string(), held.uploads());
            json!({"id": id, "uploads": uploads, "shape": held.shape(), "bytes": held.bytes()})
        };
        let status = |health: &Health| {
            let holdings = health.holdings().map(|all| Vec::from_iter(all.iter().map(holding)));
            let address = health.address().to_string();
            let (fault, damaged) = (health.fault(), health.damaged());
            json!({"address": address, "fault": fault, "holdings": holdings, "damaged": damaged})
        };
        Ok(json!(Vec::from_iter(health.iter().map(status))).to_string())
    }

    fn discard(&self, py: Python<'_>, id: &str, timeout: Duration) -> PyResult<()> {
        let refused = |cause: ParseIdError| PyValueError::new_err(cause.to_string());
        let (cluster, id) = (self.0.get()?, id.parse::<StoreId>().map_err(refused)?);
        let options = Options::default().with_timeout(timeout);
        wait::run(py, move |_| StoredMatrix::discard_id(id, &cluster, &options))?
            .map_err(|error| errors::job(py, error, &[]))
    }
}
