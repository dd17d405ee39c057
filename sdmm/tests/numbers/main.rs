//! Users' numbers through whole jobs, against exact big-number arithmetic.

mod floats;
mod integers;
mod options;
mod oracle;
mod rounding;

use proptest::test_runner::{Config, RngSeed};
use sdmm::numbers::{Entries, NumberError, NumberMatrix, NumberOptions};
use sdmm::{Job, Options, PlanRequest, Product};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() }
}

fn matrix(rows: usize, cols: usize, entries: impl Into<Entries>) -> NumberMatrix {
    NumberMatrix::new(rows, cols, entries).unwrap()
}

fn row<T>(values: Vec<T>) -> NumberMatrix
where
    Vec<T>: Into<Entries>,
{
    matrix(1, values.len(), values)
}

fn column<T>(values: Vec<T>) -> NumberMatrix
where
    Vec<T>: Into<Entries>,
{
    row(values).transpose()
}

/// The fewest workers there can be, since the scheme is not what is tested.
fn job_options(numbers: &NumberOptions) -> Options {
    let plan = PlanRequest::default().with_workers(3);
    Options::default().with_plan(plan).with_numbers(numbers.clone())
}

fn job(a: &NumberMatrix, b: &NumberMatrix, numbers: &NumberOptions) -> Job {
    Job::new(a, b, &job_options(numbers)).unwrap()
}

fn multiply(a: &NumberMatrix, b: &NumberMatrix, numbers: &NumberOptions) -> Product {
    sdmm::multiply(a, b, &job_options(numbers)).unwrap()
}

fn entries(a: &NumberMatrix, b: &NumberMatrix, numbers: &NumberOptions) -> Entries {
    multiply(a, b, numbers).into_matrix().into_entries()
}

fn refusal(a: &NumberMatrix, b: &NumberMatrix, numbers: &NumberOptions) -> NumberError {
    match sdmm::multiply(a, b, &job_options(numbers)) {
        Err(sdmm::Error::Number(error)) => error,
        other => panic!("expected the numbers to be refused, got {other:?}"),
    }
}
