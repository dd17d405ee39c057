//! What is compared, and the ratio that each comparison should reach.

use gf::Backend;
use num_bigint::BigUint;

/// A product to compute. Equal problems have equal inputs.
#[derive(Clone, PartialEq)]
pub(crate) struct Problem {
    pub(crate) modulus: BigUint,
    pub(crate) rows: usize,
    pub(crate) inner: usize,
    pub(crate) cols: usize,
}

/// What `gf` is measured against.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rival {
    /// The faster of python-flint and FFLAS.
    Fastest,
    Flint,
    /// A floating-point product of the same size.
    NumPy,
    /// `gf` itself on one thread, against two.
    OneThread,
    /// The memory allowed: the operands and 64 MiB.
    Allowance,
}

pub(crate) struct Target {
    pub(crate) name: String,
    pub(crate) problem: Problem,
    pub(crate) backend: Option<Backend>,
    pub(crate) rival: Rival,
    pub(crate) ratio: f64,
}

/// Targets on one problem are neighbours, so that they can share the peers' runs.
pub(crate) fn all() -> Vec<Target> {
    let below = |bits: u32, less: u64| (BigUint::from(1u32) << bits) - less;
    let table = [
        ("65521", below(16, 15), 2048, 1.5),
        ("2^31-1", below(31, 1), 2048, 3.0),
        ("2^50-27", below(50, 27), 2048, 12.0),
        ("2^61-1", below(61, 1), 2048, 7.0),
        ("2^64-2^32+1", below(64, (1 << 32) - 1), 2048, 7.0),
        ("2^127-1", below(127, 1), 1024, 5.0),
        ("2^255-19", below(255, 19), 1024, 5.0),
    ];
    let mut targets = Vec::new();
    for (prime, modulus, n, ratio) in table {
        let target = |kind, [rows, inner, cols]: [usize; 3], rival, ratio| Target {
            name: format!("{kind} {prime} {rows}x{inner}x{cols}"),
            problem: Problem { modulus: modulus.clone(), rows, inner, cols },
            backend: None,
            rival,
            ratio,
        };
        for shape in [[64; 3], [256; 3], [64, 65536, 64]] {
            targets.push(target("small", shape, Rival::Flint, 1.0));
        }
        targets.push(target("memory", [n; 3], Rival::Allowance, 1.0));
        targets.push(target("large", [n; 3], Rival::Fastest, ratio));
        if modulus.bits() == 50 {
            let backend = Some(Backend::Avx2);
            targets.push(Target { backend, ..target("avx2", [n; 3], Rival::Fastest, 2.0) });
            targets.push(target("threads", [n; 3], Rival::OneThread, 1.8));
            targets.push(target("numpy", [4096; 3], Rival::NumPy, 1.0));
        }
    }
    targets
}
