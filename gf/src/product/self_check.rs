//! The check that a vector backend passes before its first use.

use num_bigint::BigUint;

use super::Backend;
use super::blocks::{Blocking, Engine};
use super::direct;
use super::grid::Shape;
use super::method::Candidate;
use super::modulus::{Modulus, Update};
use super::operand::View;
use super::output::Output;

/// Odd in every dimension, and deep enough that the 16-bit kernel folds its sums.
const SHAPE: Shape = Shape { rows: 5, inner: 67, cols: 19 };

/// Whether each of the backend's engines agrees with the portable scalar code.
pub(super) fn passes(backend: Backend) -> bool {
    let primes = [65521, (1 << 50) - 27, (1u128 << 127) - 1];
    primes.into_iter().all(|prime| {
        let modulus = Modulus::new(&BigUint::from(prime), if prime >> 64 == 0 { 1 } else { 2 });
        Candidate::all(backend, &modulus)
            .all(|candidate| agrees(&*(candidate.build)(&modulus, SHAPE), &modulus, prime))
    })
}

pub(super) fn agrees(engine: &dyn Engine, modulus: &Modulus, prime: u128) -> bool {
    let (Shape { rows, inner, cols }, limbs) = (SHAPE, modulus.limbs);
    let entry = |i: usize| {
        let scattered = (i as u128).wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
        let value = [prime - 1, prime / 2].get(i % 7).copied().unwrap_or(scattered % prime);
        [value as u64, (value >> 64) as u64].into_iter().take(limbs)
    };
    let words: Vec<u64> = (0..(rows + cols) * inner).flat_map(entry).collect();
    let (a, b) = words.split_at(rows * inner * limbs);
    let (a, b) = (View::row_major(a, limbs, rows, inner), View::row_major(b, limbs, inner, cols));
    let [mut expected, mut found] = [(); 2].map(|()| vec![0; rows * cols * limbs]);
    direct::multiply(
        modulus,
        Update::Set,
        Output::new(&mut expected, limbs, rows, cols, cols),
        a,
        b,
    );
    let out = Output::new(&mut found, limbs, rows, cols, cols);
    let blocking = Blocking { has_outer_level: false, block: SHAPE, levels: Some(1) };
    blocking.multiply(engine, modulus, Update::Set, out, [a, b]);
    found == expected
}
