//! The readers and writers, against files from NumPy, SciPy and pandas and text as people save it.
#![cfg(feature = "files")]

mod advice;
mod ambiguity;
mod archives;
mod banded;
mod changes;
mod columns;
mod market;
mod names;
mod npy;
mod octave;
mod output;
mod robustness;
mod target;
mod text;
mod whole;

use std::io::Write;
use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngAlgorithm, RngSeed};
use sdmm::files::{self, FileError, FileOptions, Input};
use sdmm::numbers::{Entries, NumberMatrix};

fn seeded(cases: u32) -> Config {
    // The default generator is slow unoptimised.
    let (rng_algorithm, rng_seed) = (RngAlgorithm::XorShift, RngSeed::Fixed(6));
    Config { cases, rng_algorithm, rng_seed, failure_persistence: None, ..Config::default() }
}

fn matrix(rows: usize, cols: usize, entries: impl Into<Entries>) -> NumberMatrix {
    NumberMatrix::new(rows, cols, entries).unwrap()
}

/// What most test files hold.
fn counting() -> NumberMatrix {
    matrix(2, 3, vec![1i64, 2, 3, 4, 5, 6])
}

fn integers(rows: usize, values: &[i64]) -> NumberMatrix {
    matrix(rows, values.len() / rows, values.to_vec())
}

fn plain() -> FileOptions {
    FileOptions::default()
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files/fixtures").join(name)
}

fn read_fixture(name: &str) -> NumberMatrix {
    files::read(fixture(name), &plain()).unwrap().into_matrix()
}

/// Reads these bytes as a file with this extension.
fn read_as(
    extension: &str,
    bytes: impl AsRef<[u8]>,
    options: &FileOptions,
) -> Result<Input, FileError> {
    let mut file = tempfile::NamedTempFile::with_suffix(format!(".{extension}")).unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    files::read(&file, options)
}

/// Checks that a read failed on one line that has these words.
#[track_caller]
fn assert_refused(result: Result<Input, FileError>, words: &str) {
    let message = result.expect_err(words).to_string();
    assert!(message.contains(words) && !message.contains('\n'), "{message:?} lacks {words:?}");
}
