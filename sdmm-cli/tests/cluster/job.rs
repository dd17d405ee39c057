//! Inputs in a folder of their own, with the product worked out the plain way.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::Value;
use tempfile::TempDir;

use crate::process::Outcome;

/// Three workers and one spare.
pub(crate) const ONE_SPARE: &str = "--scheme gasp --split 1x1 --spare 1";
/// Three workers, all needed.
pub(crate) const NO_SPARE: &str = "--scheme gasp --split 1x1";

struct Inputs {
    texts: [String; 2],
    product: Vec<Vec<i64>>,
}

impl Inputs {
    /// The entries are positive and small, so the product is its own residue modulo a large prime.
    fn new(rows: usize, inner: usize, cols: usize) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64((rows * inner + cols) as u64);
        let [a, b] = [(rows, inner), (inner, cols)].map(|(rows, cols)| -> Vec<Vec<i64>> {
            (0..rows).map(|_| (0..cols).map(|_| rng.random_range(1..100)).collect()).collect()
        });
        let line = |row: &Vec<i64>| Vec::from_iter(row.iter().map(i64::to_string)).join(",") + "\n";
        let entry = |i: usize, k: usize| (0..inner).map(|j| a[i][j] * b[j][k]).sum();
        Self {
            texts: [&a, &b].map(|matrix| matrix.iter().map(line).collect()),
            product: (0..rows).map(|i| (0..cols).map(|k| entry(i, k)).collect()).collect(),
        }
    }
}

pub(crate) struct Job {
    folder: TempDir,
    pub(crate) product: Vec<Vec<i64>>,
}

impl Job {
    pub(crate) fn new(rows: usize, inner: usize, cols: usize) -> Self {
        Self::of(&Inputs::new(rows, inner, cols))
    }

    fn of(inputs: &Inputs) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in ["a.csv", "b.csv"].iter().zip(&inputs.texts) {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self { folder, product: inputs.product.clone() }
    }

    pub(crate) fn small() -> Self {
        Self::new(5, 6, 7)
    }

    /// Unsplit, a share is 12.8 MB: more than gRPC's usual message limit, and more than sockets
    /// and windows can swallow for a peer that does not read.
    pub(crate) fn large() -> Self {
        static INPUTS: LazyLock<Inputs> = LazyLock::new(|| Inputs::new(16, 50_000, 16));
        Self::of(&INPUTS)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Adds the arguments of `sdmm multiply` for this job, and forgets any earlier result.
    pub(crate) fn arguments<'a>(&self, command: &'a mut Command, flags: &str) -> &'a mut Command {
        for name in ["c.csv", "report.json"] {
            let _ = fs::remove_file(self.path(name));
        }
        let files = "multiply a.csv b.csv -o c.csv --report report.json";
        command.current_dir(&self.folder).args(files.split(' ')).args(flags.split_whitespace())
    }

    /// Checks that the run wrote the right product, and gives its report.
    #[track_caller]
    pub(crate) fn assert_product(&self, outcome: &Outcome) -> Value {
        assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(0), ""), "{outcome:#?}");
        let row = |line: &str| line.split(',').map(|entry| entry.parse().unwrap()).collect();
        let text = fs::read_to_string(self.path("c.csv")).unwrap();
        assert!(text.lines().map(row).collect::<Vec<Vec<i64>>>() == self.product, "wrong product");
        serde_json::from_slice(&fs::read(self.path("report.json")).unwrap()).unwrap()
    }

    /// Checks that the run failed with these texts, and left nothing beside the inputs.
    #[track_caller]
    pub(crate) fn assert_failed(&self, outcome: &Outcome, status: i32, texts: &[&str]) {
        outcome.assert_error(status, texts);
        let entries = fs::read_dir(&self.folder).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
        names.retain(|name| name != "a.csv" && name != "b.csv");
        assert!(names.is_empty(), "a failed run left {names:?}");
    }
}
