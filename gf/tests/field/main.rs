//! Fields, polynomials, sampling, combinations and elimination, against `num-bigint`.

mod combine;
mod construction;
mod conveniences;
mod extension;
mod laws;
mod linalg;
mod outside;
mod poly;
mod sampling;

use gf::{AesRng, Field};
use num_bigint::BigUint;
use rand::SeedableRng;

/// `2^bits + offset`.
fn near(bits: u32, offset: i64) -> BigUint {
    ((num_bigint::BigInt::from(1) << bits) + offset).try_into().unwrap()
}

/// Primes on both sides of every width where the arithmetic changes, and some with many factors of
/// two in `p - 1`.
fn primes() -> Vec<BigUint> {
    let narrow = [(1, 1), (2, 1), (8, 1), (16, -15), (16, 1), (31, -1), (32, -5), (32, 15)];
    let word = [(50, -27), (50, 55), (52, -47), (52, 21), (61, -1), (63, -25), (63, 29), (64, -59)];
    let wide = [(64, 13), (127, -1), (128, -159), (128, 51), (192, -237), (255, -19), (256, -189)];
    let widest = [(256, 297), (512, -569), (512, 75), (521, -1)];
    let two_adic = [near(64, 1 - (1 << 32)), near(224, 1) - near(96, 0), near(66, 0) * 3u32 + 1u32];
    let listed = narrow.into_iter().chain(word).chain(wide).chain(widest);
    listed.map(|(bits, offset)| near(bits, offset)).chain(two_adic).collect()
}

/// Calls a generic function on the field of each prime, and on wide types with narrow primes.
macro_rules! on_every_field {
    ($check:ident) => {{
        struct Check;
        impl gf::FieldVisitor for Check {
            type Output = ();
            fn visit<F: gf::Field>(self, field: F) {
                println!("{field:?}");
                $check(&field);
            }
        }
        for prime in crate::primes() {
            gf::with_field(&prime, Check).unwrap();
        }
        $check(&gf::WideField::<2>::from_modulus(&crate::near(1, 1)).unwrap());
        $check(&gf::WideField::<9>::from_modulus(&crate::near(64, -59)).unwrap());
    }};
}
use on_every_field;

fn rng() -> AesRng {
    AesRng::seed_from_u64(1)
}

/// Made without the field's own arithmetic.
fn element<F: Field>(field: &F, n: &BigUint) -> F::Element {
    let mut limbs = (n % field.modulus()).to_u64_digits();
    limbs.resize(F::LIMBS, 0);
    field.as_elements(&limbs).unwrap()[0]
}

/// The values that make products largest, whether residues are centred or not.
fn extremes<F: Field>(field: &F) -> [F::Element; 3] {
    let p = field.modulus();
    [p - 1u32, p >> 1, (p >> 1) + 1u32].map(|n| element(field, &n))
}

fn oracle_dot<F: Field>(
    field: &F,
    pairs: impl Iterator<Item = (F::Element, F::Element)>,
) -> F::Element {
    let product = |(a, b)| field.to_biguint_vartime(a) * field.to_biguint_vartime(b);
    element(field, &pairs.map(product).sum())
}
