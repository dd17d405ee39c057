//! Matrices that stay on the workers.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::prelude::*;
use sdmm::carrier::{Host, Threads};
use sdmm::source::NumberKind;
use sdmm::stored::StoredMatrix;
use sdmm::{Error, Operand, Options};
use serde_json::json;

use crate::cluster::{self, Cluster};
use crate::options::{self, Request, bounded};
use crate::process::Local;
use crate::product::{self, Product, Warning};
use crate::{errors, operand, wait};

#[pyclass(frozen, module = "sdmm._native")]
pub(crate) struct Stored(Local<StoredMatrix>);

impl Stored {
    /// Calls the library on the matrix. `operands` are those that an error may name.
    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        operands: &[&Bound<'_, PyAny>],
        timeout: Option<Duration>,
        work: impl FnOnce(&StoredMatrix, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let stored = self.0.get()?;
        wait::run(py, move |cancel| work(&stored, &bounded(Options::default(), timeout, cancel)))?
            .map_err(|error| errors::job(py, error, operands))
    }
}

#[pymethods]
impl Stored {
    #[staticmethod]
    fn store(
        cluster: Option<&Cluster>,
        matrix: &Bound<'_, PyAny>,
        side: char,
        query_width: usize,
        request: &Request,
        timeout: Option<Duration>,
    ) -> PyResult<Self> {
        let (py, workers, kept) = (matrix.py(), cluster::workers(cluster)?, operand::open(matrix)?);
        let (options, source) = (request.options().with_query_width(query_width), kept.clone());
        let stored = wait::run(py, move |cancel| {
            let (options, threads) = (bounded(options, timeout, cancel.clone()), Threads::new());
            let host = workers.as_deref().map_or(&threads as &dyn Host, |cluster| cluster);
            let stored = StoredMatrix::store(host, &source, options::side(side), &options)?;
            if cancel.is_cancelled() {
                // The caller has its exception, and will never hold these shares.
                return stored.discard(&options).and(Err(Error::Cancelled));
            }
            Ok(stored)
        });
        Ok(Self(Local::new(stored?.map_err(|error| errors::job(py, error, &[matrix]))?)))
    }

    #[staticmethod]
    fn load(py: Python<'_>, cluster: &Cluster, path: PathBuf) -> PyResult<Self> {
        let cluster = cluster.0.get()?;
        let stored = wait::run(py, move |_| StoredMatrix::load(path, &cluster))?;
        Ok(Self(Local::new(stored.map_err(|error| errors::job(py, error, &[]))?)))
    }

    fn multiply(&self, query: &Bound<'_, PyAny>, timeout: Option<Duration>) -> PyResult<Product> {
        let kept = operand::open(query)?;
        let source = kept.clone();
        self.call(query.py(), &[query], timeout, move |stored, options| {
            stored.multiply(&source, options).map(Product::new)
        })
    }

    fn append(&self, more: &Bound<'_, PyAny>, timeout: Option<Duration>) -> PyResult<()> {
        let kept = operand::open(more)?;
        let source = kept.clone();
        self.call(more.py(), &[more], timeout, move |stored, options| {
            stored.append(&source, options)
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.call(py, &[], None, |stored, _| stored.save(path))
    }

    fn discard(&self, py: Python<'_>, timeout: Option<Duration>) -> PyResult<()> {
        self.call(py, &[], timeout, StoredMatrix::discard)
    }

    fn shape(&self) -> PyResult<(usize, usize)> {
        Ok(self.0.get()?.shape())
    }

    fn id(&self) -> PyResult<String> {
        Ok(self.0.get()?.id().to_string())
    }

    fn side(&self) -> PyResult<char> {
        Ok(if self.0.get()?.side() == Operand::A { 'a' } else { 'b' })
    }

    fn dtype(&self) -> PyResult<&'static str> {
        Ok(match self.0.get()?.kind() {
            NumberKind::Integer => "int64",
            NumberKind::Float32 => "float32",
            _ => "float64",
        })
    }

    fn labels(&self) -> PyResult<Option<Vec<String>>> {
        Ok(self.0.get()?.labels().map(|labels| labels.to_vec()))
    }

    fn share_bytes(&self) -> PyResult<u64> {
        Ok(self.0.get()?.share_bytes())
    }

    /// As JSON.
    fn setup(&self) -> PyResult<String> {
        Ok(json!(self.0.get()?.setup()).to_string())
    }

    fn warnings(&self) -> PyResult<Vec<Warning>> {
        Ok(product::warnings(&self.0.get()?.setup()))
    }

    /// The warnings about its holders and its files.
    fn exposure(&self) -> PyResult<Vec<Warning>> {
        Ok(self.0.get()?.warnings().into_iter().map(|text| ("PrivacyWarning", text)).collect())
    }
}
