//! CSV reading beside `numpy.loadtxt`, on the same files.

use std::path::Path;

use benches::{Result, cpu_seconds, output, python, script};
use clap::Parser;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use sdmm::files::{self, FileOptions};
use sdmm::numbers::{Entries, NumberMatrix};

/// Read CSV files here and with numpy.loadtxt, which is told the separator and the type
#[derive(Parser)]
struct Args {
    /// Rows and columns of each file
    #[arg(long, default_value_t = 2048)]
    size: usize,
    /// Runs of each reader; the least processor time counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

fn main() -> Result<()> {
    let Args { size, runs } = Args::parse();
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("matrix.csv");
    let rng = &mut StdRng::seed_from_u64(0);
    let mut draw = |limit: i64| -> Vec<i64> {
        (0..size * size).map(|_| rng.random_range(-limit..limit)).collect()
    };
    let scaled = |values: Vec<i64>, unit: f64| {
        Entries::F64(values.into_iter().map(|value| value as f64 / unit).collect())
    };
    let cases = [
        ("2-digit integers", "int64", Entries::I64(draw(100))),
        ("50-bit integers", "int64", Entries::I64(draw(1 << 50))),
        ("2-place decimals", "float64", scaled(draw(100_000), 100.0)),
        ("full floats", "float64", scaled(draw(1 << 53), 2f64.powi(52))),
    ];

    println!("{size}x{size}          MB   sdmm s  loadtxt s  speed-up");
    for (name, dtype, entries) in cases {
        let matrix = NumberMatrix::new(size, size, entries)?;
        files::write(&path, &matrix)?;
        let ours = time_ours(&path, &matrix, runs)?;
        let theirs = time_numpy(&path, dtype, &matrix, runs)?;
        let megabytes = path.metadata()?.len() as f64 / 1e6;
        println!("{name:<17}{megabytes:>5.0}{ours:>9.3}{theirs:>11.3}{:>9.2}x", theirs / ours);
    }
    Ok(())
}

fn time_ours(path: &Path, expected: &NumberMatrix, runs: u32) -> Result<f64> {
    let mut best = f64::INFINITY;
    for _ in 0..runs {
        let start = cpu_seconds();
        let input = files::read(path, &FileOptions::default())?;
        best = best.min(cpu_seconds() - start);
        if input.matrix() != expected {
            return Err("the matrix read differs from the one written".into());
        }
    }
    Ok(best)
}

fn time_numpy(path: &Path, dtype: &str, expected: &NumberMatrix, runs: u32) -> Result<f64> {
    let mut peer = python(&["numpy"])?;
    let printed =
        output(peer.arg(script("csv_peer.py")).arg(path).arg(dtype).arg(runs.to_string()))?;
    let (seconds, sum) = printed.trim().split_once(' ').ok_or("the peer printed no time")?;
    let add = |(sum, size): (f64, f64), value: f64| (sum + value, size + value.abs());
    let (expected_sum, size) = match expected.entries() {
        Entries::I64(values) => values.iter().map(|&value| value as f64).fold((0.0, 0.0), add),
        Entries::F64(values) => values.iter().copied().fold((0.0, 0.0), add),
        _ => return Err("the benchmark has no case of this type".into()),
    };
    if (sum.parse::<f64>()? - expected_sum).abs() > 1e-12 * size {
        return Err("NumPy read other numbers".into());
    }
    Ok(seconds.parse()?)
}
