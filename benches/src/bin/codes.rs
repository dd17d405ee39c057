//! Builds and decodes codes of length 1,000, beside the `galois` package's Reed–Solomon decoder.
//!
//! Prints the median processor time of each, on one thread.

use agcode::OnePointCode;
use benches::Result;
use funcfield::FunctionField;
use gf::{AesRng, Field, Polynomial, WordField};
use rand::SeedableRng;

const LENGTH: usize = 1000;
const RUNS: usize = 5;

/// The least prime with roots of unity of order `LENGTH`, which `galois` needs.
const SMALL: u64 = 3001;
const LARGE: u64 = (1 << 61) - 1;

/// The median processor time of the work, and its last result.
fn median<T>(mut work: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    let (mut seconds, mut result) = (Vec::new(), work()?);
    for _ in 0..RUNS {
        let start = benches::cpu_seconds();
        result = work()?;
        seconds.push(benches::cpu_seconds() - start);
    }
    Ok((benches::median(seconds), result))
}

/// Draws a curve with a dense `f`, samples its places and evaluates the generator matrix.
fn build(
    field: &WordField,
    genus: usize,
    degree: u64,
    rng: &mut AesRng,
) -> Result<OnePointCode<WordField>> {
    let roots = Vec::from_iter((1..=2 * genus as u64 + 1).map(|n| field.reduce_u64(n)));
    let curve = match genus {
        0 => FunctionField::rational(field),
        _ => FunctionField::kummer(field, 2, Polynomial::from_roots(field, &roots))?,
    };
    Ok(OnePointCode::new(&curve, &curve.sample_places(LENGTH, rng)?, degree)?)
}

/// Prints one row, and returns the seconds that decoding took.
fn measure(prime: u64, genus: usize, degree: u64) -> Result<f64> {
    let (field, mut rng) = (WordField::new(prime)?, AesRng::seed_from_u64(1));
    let (building, code) = median(|| build(&field, genus, degree, &mut rng))?;
    let message = Vec::from_iter((0..code.dimension()).map(|_| field.random(&mut rng)));
    let (mut word, errors) = (code.encode(&message)?, code.unique_radius()?);
    for position in rand::seq::index::sample(&mut rng, LENGTH, errors) {
        let offset = rand::RngExt::random_range(&mut rng, 1..prime);
        word[position] = field.add(word[position], field.reduce_u64(offset));
    }
    let (decoding, decoded) = median(|| Ok(code.decode(&word, &[])?))?;
    if decoded.message() != message || decoded.error_positions().len() != errors {
        return Err("the decoder returned another message".into());
    }
    row("agcode", prime, genus, (code.dimension(), errors), [building, decoding]);
    Ok(decoding)
}

fn row(
    name: &str,
    prime: u64,
    genus: usize,
    (dimension, errors): (usize, usize),
    seconds: [f64; 2],
) {
    let (bits, [building, decoding]) = (prime.ilog2() + 1, seconds.map(|s| s * 1e3));
    println!(
        "{name:8}{bits:>6}{genus:>7}{dimension:>11}{errors:>8}{building:>11.1}{decoding:>11.1}"
    );
}

fn main() -> Result<()> {
    println!("Length {LENGTH}, decoded at the full unique radius.");
    println!("decoder   bits  genus  dimension  errors   build ms  decode ms");
    for degree in [99, 499, 899] {
        measure(LARGE, 10, degree)?;
    }
    let (curved, flat) = (measure(SMALL, 10, 499)?, measure(SMALL, 0, 499)?);
    let mut peer = benches::python(&["galois"])?;
    peer.arg(benches::script("codes_peer.py")).env("NUMBA_NUM_THREADS", "1");
    peer.args([SMALL as usize, LENGTH, 500, RUNS].map(|n| n.to_string()));
    let (version, building, decoding): (String, f64, f64) =
        serde_json::from_str(&benches::output(&mut peer)?)?;
    row("galois", SMALL, 0, (500, 250), [building, decoding]);
    println!(
        "galois {version} takes {:.2} times as long to decode as genus 0 here, and {:.2} times as long as genus 10.",
        decoding / flat,
        decoding / curved
    );
    Ok(())
}
