//! Whole jobs through the public interface, against big-integer arithmetic.

mod client;
mod faults;
mod products;
mod sources;
mod stored;

use gf::AesRng;
use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use sdmm::gf::Parallelism;
use sdmm::protocol::{Cancel, ShareStream, work};
use sdmm::{Entries, NumberMatrix};

fn rng(seed: u64) -> AesRng {
    AesRng::seed_from_u64(seed)
}

/// Entries of either sign and up to `bits` bits.
fn random_matrix(rows: usize, cols: usize, bits: u32, rng: &mut AesRng) -> NumberMatrix {
    let entries: Vec<i64> = (0..rows * cols).map(|_| rng.random::<i64>() >> (63 - bits)).collect();
    NumberMatrix::new(rows, cols, entries).unwrap()
}

fn integers(matrix: &NumberMatrix) -> Vec<BigInt> {
    match matrix.entries() {
        Entries::I64(values) => values.iter().map(|&value| value.into()).collect(),
        Entries::U64(values) => values.iter().map(|&value| value.into()).collect(),
        Entries::BigInt(values) => values.clone(),
        other => panic!("not integers: {other:?}"),
    }
}

/// The schoolbook product.
fn oracle(a: &NumberMatrix, b: &NumberMatrix) -> Vec<BigInt> {
    let (x, y, inner, cols) = (integers(a), integers(b), a.cols(), b.cols());
    let entry =
        |at: usize| (0..inner).map(|l| &x[at / cols * inner + l] * &y[l * cols + at % cols]).sum();
    (0..a.rows() * cols).map(entry).collect()
}

/// An honest worker's reply.
fn honest(stream: ShareStream) -> Vec<u64> {
    let share = stream.into_share().unwrap();
    work(&share, Parallelism::Serial, &Cancel::new()).unwrap().words().to_vec()
}
