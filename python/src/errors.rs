//! The library's errors as Python's exceptions, with keywords for remedies and indices from 0.

use std::fmt::Display;
use std::io;
use std::path::Path;

use pyo3::exceptions::{
    PyFileExistsError, PyMemoryError, PyOSError, PyRuntimeError, PyTypeError, PyValueError,
};
use pyo3::prelude::*;
use sdmm::carrier::Fault;
use sdmm::carrier::grpc::ClusterError;
use sdmm::numbers::NumberError;
use sdmm::plan::{Plan, PlanError};
use sdmm::protocol::{ClientError, TaskError};
use sdmm::scheme::SchemeError;
use sdmm::stored::StoreError;
use sdmm::{Error, Operand};
use serde_json::json;

/// The library's words for an option, and the keyword that sets it.
const KEYWORDS: [(&str, &str); 9] = [
    ("`with_modulus`", "prime="),
    ("`with_precision`", "precision="),
    ("`with_value_bits`", "value_bits="),
    ("set a modulus or a precision", "give prime= or precision="),
    ("the declared value bits", "value_bits"),
    ("declaring the value bits", "with value_bits="),
    ("give a number of bits", "give precision= a number of bits"),
    ("an exact precision", "precision=\"exact\""),
    ("the precision must be `exact`, `auto`", "precision must be \"exact\", \"auto\""),
];

pub(crate) fn with_keywords(text: impl ToString) -> String {
    KEYWORDS.iter().fold(text.to_string(), |text, (words, keyword)| text.replace(words, keyword))
}

/// The exception for a call that was given these `_operands.Operand`s: A and B, one, or none.
pub(crate) fn job(py: Python<'_>, error: Error, operands: &[&Bound<'_, PyAny>]) -> PyErr {
    let advised = |advice: Option<String>| {
        let advice = advice.map_or(String::new(), |advice| format!("; {advice}"));
        PyValueError::new_err(format!("{error}{advice}"))
    };
    match &error {
        Error::Number(refusal) => numbers(refusal, operands),
        Error::Client(ClientError::Memory { .. } | ClientError::Task(TaskError::Memory { .. }))
        | Error::Scheme(SchemeError::OutOfMemory { .. }) => {
            PyMemoryError::new_err(error.to_string())
        }
        Error::Plan(refusal) => advised(plan_advice(refusal)),
        Error::Scheme(refusal) => advised(scheme_advice(refusal)),
        Error::Shortfall(lack) => workers(py, error.to_string(), lack.faults(), lack.timed_out()),
        Error::Store(StoreError::NotDiscarded { faults, .. }) => {
            workers(py, error.to_string(), faults, false)
        }
        Error::Store(StoreError::Labels { stored: true, .. }) => {
            advised(Some("labels= takes them".into()))
        }
        Error::Store(StoreError::Exists { .. }) => PyFileExistsError::new_err(error.to_string()),
        Error::Store(
            StoreError::Read { path, cause, .. } | StoreError::Write { path, cause, .. },
        ) => file(path, cause),
        _ if error.is_bad_input() => advised(None),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

fn numbers(refusal: &NumberError, operands: &[&Bound<'_, PyAny>]) -> PyErr {
    let named = |side: &Operand, position: Option<(&usize, &usize)>| {
        let operand = operands.get(*side as usize).or(operands.first());
        let name = operand.map(|operand| match position {
            Some(position) => operand.call_method1("entry", position),
            None => operand.getattr("name"),
        });
        name.and_then(Result::ok).map_or(side.to_string(), |name| name.to_string())
    };
    PyValueError::new_err(match refusal {
        NumberError::NotFinite { operand, row, col, value, .. } => {
            let (entry, value) = (named(operand, Some((row, col))), value.to_lowercase());
            format!("{entry} holds {value}; replace it with a finite number")
        }
        NumberError::BeyondValueBits { operand, row, col, bits, declared, .. } => {
            let entry = named(operand, Some((row, col)));
            format!("{entry} has {bits} bits, beyond value_bits={declared}; give at least {bits}")
        }
        NumberError::Overflow { format, .. } => {
            format!("the product overflows {format}; scale the inputs down")
        }
        NumberError::NeedsIntegers { operand, .. } => {
            return PyTypeError::new_err(format!(
                "{} holds floats, but prime= and value_bits= are for integers; convert it",
                named(operand, None)
            ));
        }
        NumberError::FloatsOnIntegers => {
            return PyTypeError::new_err(format!(
                "{refusal}, or give integers=True if they are whole"
            ));
        }
        _ => with_keywords(refusal),
    })
}

fn plan_advice(refusal: &PlanError) -> Option<String> {
    let either = |refused, other: &str| {
        let nearest = refusal.nearest().map(|plan| keywords(plan, refused));
        Some(nearest.map_or(other.to_owned(), |nearest| format!("give {nearest}, or {other}")))
    };
    match refusal {
        PlanError::Scheme(refusal) => scheme_advice(refusal),
        PlanError::TooFewWorkers { smallest, .. } if smallest.public().is_none() => {
            either(smallest, "use more workers, or let them read an operand with public=")
        }
        PlanError::TooFewWorkers { smallest, .. } => either(smallest, "use more workers"),
        PlanError::Unproved { refused, .. } => {
            either(refused, "accept the risk with allow_unproved_privacy=True")
        }
        PlanError::NoSparePoints { refused, .. } => either(refused, "lower spare="),
        PlanError::NoRootsOfUnity { refused, .. } | PlanError::FieldTooSmall { refused, .. } => {
            either(refused, "change prime=")
        }
        _ => None,
    }
}

fn scheme_advice(refusal: &SchemeError) -> Option<String> {
    matches!(refusal, SchemeError::MixedSplit { .. } | SchemeError::Unsupported { .. })
        .then(|| "leave out scheme=".into())
}

/// The keywords that ask for `plan`, less the counts that the refused request already has.
fn keywords(plan: &Plan, refused: &Plan) -> String {
    let mut keywords = format!("scheme=\"{}\", split=\"{}\"", plan.family(), plan.split());
    if plan.colluding() != refused.colluding() {
        keywords += &format!(", colluding={}", plan.colluding());
    }
    if plan.spare() != refused.spare() {
        keywords += &format!(", spare={}", plan.spare());
    }
    keywords
}

pub(crate) fn cluster(error: ClusterError) -> PyErr {
    match &error {
        ClusterError::Read { path, source, .. } => file(path, source),
        _ if error.is_bad_input() => PyValueError::new_err(error.to_string()),
        _ => PyOSError::new_err(error.to_string()),
    }
}

/// Given an `errno`, `OSError` picks its own subclass.
fn file(path: &Path, cause: &io::Error) -> PyErr {
    let text = cause.to_string();
    match cause.raw_os_error() {
        Some(errno) => {
            let text = text.trim_end_matches(&format!(" (os error {errno})")).to_owned();
            PyOSError::new_err((errno, text, path.as_os_str().to_owned()))
        }
        None if cause.kind() == io::ErrorKind::InvalidInput => {
            PyValueError::new_err(format!("{path:?}: {text}"))
        }
        None => io::Error::new(cause.kind(), format!("{}: {text}", path.display())).into(),
    }
}

/// A `WorkerError`.
fn workers(py: Python<'_>, message: String, faults: &[Fault], timed_out: bool) -> PyErr {
    let arguments = (message, json!(faults).to_string(), timed_out);
    py.import("sdmm._errors")
        .and_then(|module| module.call_method1("worker_error", arguments))
        .map_or_else(|failure| failure, PyErr::from_value)
}

pub(crate) fn no_thread(cause: impl Display) -> PyErr {
    PyRuntimeError::new_err(format!(
        "cannot start a thread ({cause}); free some memory, or raise this process's limits"
    ))
}
