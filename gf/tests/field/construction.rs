//! Which moduli make a field, and of which type.

use crypto_bigint::U64;
use crypto_primes::{Flavor, is_prime};
use gf::{Error, Field, FieldVisitor, WideField, WordField, with_field};

use crate::near;

struct Limbs;

impl FieldVisitor for Limbs {
    type Output = usize;
    fn visit<F: Field>(self, _field: F) -> usize {
        F::LIMBS
    }
}

#[test]
fn the_narrowest_type_is_chosen() {
    let primes = [(64, -59), (64, 13), (128, -159), (128, 51), (256, -189), (256, 297), (521, -1)];
    let limbs = primes.map(|(bits, offset)| with_field(&near(bits, offset), Limbs).unwrap());
    assert_eq!(limbs, [1, 2, 2, 4, 4, 9, 9]);
}

#[test]
fn word_primality_matches_an_independent_test() {
    // 407521 and 299210837 divide one of the bases, as 73 and 193 do.
    let starts = [0, 407_000, 299_210_000, (1 << 32) - 2500, (1 << 50) - 2500, u64::MAX - 5000];
    for n in starts.into_iter().flat_map(|start| start..=start + 5000).chain([73 * 193]) {
        let expected = n != 2 && is_prime(Flavor::Any, &U64::from_u64(n));
        assert_eq!(WordField::new(n).is_ok(), expected, "{n}");
    }
}

#[test]
fn strong_pseudoprimes_are_refused() {
    let factored: [&[u64]; 5] = [
        &[829, 1657],
        &[151, 751, 28351],
        &[10_670_053, 32_010_157],
        &[149_491, 747_451, 34_233_211],
        &[4_294_967_291, 4_294_967_291],
    ];
    for n in factored.map(|factors| factors.iter().product::<u64>()) {
        assert_eq!(WordField::new(n), Err(Error::NotOddPrime(n.into())));
    }
}

#[test]
fn wide_fields_refuse_composites_and_excess_width() {
    let square = near(127, -1).pow(2);
    for n in [near(0, -1), near(0, 0), near(1, 0), near(67, -1), near(128, 1), near(200, 0), square]
    {
        assert_eq!(with_field(&n, Limbs), Err(Error::NotOddPrime(n.clone())));
        assert_eq!(WideField::<9>::from_modulus(&n), Err(Error::NotOddPrime(n)));
    }
    let refusal = with_field(&near(607, -1), Limbs).unwrap_err().to_string();
    assert_eq!(refusal, "the modulus has 607 bits; choose a prime of at most 521 bits");
    let narrow = WideField::<2>::from_modulus(&near(128, 51));
    assert!(matches!(narrow, Err(Error::ModulusTooWide { bits: 129, limit: 128, .. })));
    let word = WordField::from_modulus(&near(64, 13));
    assert!(matches!(word, Err(Error::ModulusTooWide { bits: 65, limit: 64, .. })));
}
