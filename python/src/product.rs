//! One-off products, and any product on its way to NumPy.

use std::ffi::c_int;
use std::time::Duration;

use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};
use sdmm::carrier::{Fault, FaultKind, Threads};
use sdmm::scheme::{Privacy, SpareGuarantee};
use sdmm::{Entries, Report, Setup};
use serde_json::json;

use crate::cluster::{self, Cluster};
use crate::options::{Request, bounded};
use crate::{errors, operand, wait};

/// The name of a class in `_errors`, and the text.
pub(crate) type Warning = (&'static str, String);

/// AB, on the cluster or else on threads.
#[pyfunction]
pub(crate) fn multiply(
    cluster: Option<&Cluster>,
    a: &Bound<'_, PyAny>,
    b: &Bound<'_, PyAny>,
    request: &Request,
    timeout: Option<Duration>,
) -> PyResult<Product> {
    let (py, workers, options) = (a.py(), cluster::workers(cluster)?, request.options());
    let sources = [operand::open(a)?, operand::open(b)?];
    let [left, right] = sources.clone();
    let product = wait::run(py, move |cancel| {
        let options = bounded(options, timeout, cancel);
        match workers {
            Some(cluster) => sdmm::multiply_on(&mut (*cluster).clone(), &left, &right, &options),
            None => sdmm::multiply_on(&mut Threads::new(), &left, &right, &options),
        }
    });
    product?.map(Product::new).map_err(|error| errors::job(py, error, &[a, b]))
}

/// A product's entries and its report. An array made of it keeps it alive, and may write to them.
#[pyclass(frozen, module = "sdmm._native")]
pub(crate) struct Product {
    #[pyo3(get)]
    shape: (usize, usize),
    entries: Entries,
    /// The address of the entries and their bytes, if NumPy has a type for them.
    memory: (usize, usize),
    /// NumPy's letter for that type, or for objects.
    #[pyo3(get)]
    dtype: char,
    report: Report,
}

impl Product {
    pub(crate) fn new(product: sdmm::Product) -> Self {
        fn memory<T>(values: &mut Vec<T>) -> (usize, usize) {
            (values.as_mut_ptr() as usize, values.len() * size_of::<T>())
        }
        let (report, matrix) = (product.report().clone(), product.into_matrix());
        let (shape, mut entries) = ((matrix.rows(), matrix.cols()), matrix.into_entries());
        let (memory, dtype) = match &mut entries {
            Entries::I64(values) => (memory(values), 'q'),
            Entries::U64(values) => (memory(values), 'Q'),
            Entries::F32(values) => (memory(values), 'f'),
            Entries::F64(values) => (memory(values), 'd'),
            _ => ((0, 0), 'O'),
        };
        Self { shape, entries, memory, dtype, report }
    }
}

#[pymethods]
impl Product {
    #[allow(unsafe_code)]
    unsafe fn __getbuffer__(
        this: Bound<'_, Self>,
        view: *mut ffi::Py_buffer,
        flags: c_int,
    ) -> PyResult<()> {
        let (address, len) = this.get().memory;
        // SAFETY: Python gives a valid `view`, which takes a reference to this object. The entries
        // never move, and Rust does not read those that have an address.
        let status = unsafe {
            ffi::PyBuffer_FillInfo(view, this.as_ptr(), address as *mut _, len as isize, 0, flags)
        };
        if status == 0 { Ok(()) } else { Err(PyErr::fetch(this.py())) }
    }

    /// The bytes of each entry, lowest first, if the type is that of objects.
    fn wide_integers<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let Entries::BigInt(values) = &self.entries else {
            return Err(PyTypeError::new_err("the product holds no wide integers"));
        };
        let list = PyList::empty(py);
        for value in values {
            py.check_signals()?;
            list.append(PyBytes::new(py, &value.to_signed_bytes_le()))?;
        }
        Ok(list)
    }

    /// The command's JSON report.
    fn report(&self) -> String {
        json!(self.report).to_string()
    }

    fn warnings(&self) -> Vec<Warning> {
        let mut warnings = warnings(self.report.setup());
        let is_rejected = |fault: &&Fault| fault.kind() == FaultKind::Rejected;
        let rejected = Vec::from_iter(self.report.faults().iter().filter(is_rejected).cloned());
        if !rejected.is_empty() {
            let faults = Fault::describe(&rejected);
            let text = format!("rejected {faults}; the product comes from the other workers");
            warnings.push(("WorkerWarning", text));
        }
        warnings
    }
}

/// Where a setup falls short of the usual promises.
pub(crate) fn warnings(setup: &Setup) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if setup.privacy() == Privacy::Unproved {
        let text = "privacy is unproved, so some coalition of workers may learn about the operands";
        warnings.push(("PrivacyWarning", text.into()));
    }
    if setup.spare_guarantee() == SpareGuarantee::Partial {
        let text = "over this prime the spares do not cover every set of faults; use a larger \
                    prime or more spares";
        warnings.push(("WorkerWarning", text.into()));
    }
    let accuracy = setup.accuracy().warning();
    warnings.extend(accuracy.map(|text| ("AccuracyWarning", errors::with_keywords(text))));
    warnings
}
