//! One suite for every field.

use gf::Field;
use num_bigint::{BigInt, BigUint};
use rand::Rng;

use crate::{element, extremes, near, on_every_field, oracle_dot, rng};

/// Values at the edges of the field and of each limb, then random ones.
fn samples<F: Field>(field: &F, random: usize) -> Vec<(F::Element, BigUint)> {
    let (p, mut rng) = (field.modulus(), rng());
    let mut values = vec![0u32.into(), 1u32.into(), 2u32.into(), p - 2u32];
    values.extend(extremes(field).map(|a| field.to_biguint_vartime(a)));
    values.extend((1..=F::LIMBS as u32).flat_map(|i| [near(64 * i, -1), near(64 * i, 0)]));
    values.extend((0..random).map(|_| BigUint::new((0..20).map(|_| rng.next_u32()).collect())));
    values.into_iter().map(|n| (element(field, &n), n % p)).collect()
}

#[test]
fn ring_operations_match_big_integers() {
    fn check<F: Field>(field: &F) {
        let (p, samples) = (field.modulus(), samples(field, 60));
        assert_eq!(field.to_biguint_vartime(field.zero()), 0u32.into());
        assert_eq!(field.to_biguint_vartime(field.one()), 1u32.into());
        for (a, x) in &samples {
            assert_eq!(field.neg(*a), element(field, &(p - x)));
            for (b, y) in &samples {
                assert_eq!(field.add(*a, *b), element(field, &(x + y)), "{x} + {y}");
                assert_eq!(field.sub(*a, *b), element(field, &(p + x - y)), "{x} - {y}");
                assert_eq!(field.mul(*a, *b), element(field, &(x * y)), "{x} * {y}");
            }
        }
    }
    on_every_field!(check);
}

#[test]
fn powers_and_inverses_match_big_integers() {
    fn check<F: Field>(field: &F) {
        let (p, samples) = (field.modulus(), samples(field, 8));
        let mut batch: Vec<_> = samples.iter().map(|(a, _)| *a).collect();
        field.invert_all_vartime(&mut batch);
        field.invert_all_vartime(&mut []);
        for ((a, x), batched) in samples.iter().zip(batch) {
            let inverse = x.modinv(p).map(|n| element(field, &n));
            assert_eq!(field.invert(*a).into_option(), inverse);
            assert_eq!(field.invert_vartime(*a), inverse);
            assert_eq!(batched, inverse.unwrap_or_default());
            assert_eq!(field.pow_vartime(*a, &[]), field.one());
            assert_eq!(field.pow_vartime(*a, &[0, 0]), field.one());
            assert_eq!(field.pow_vartime(*a, &[1, 0]), *a);
            let power = x.modpow(&near(64, 5), p);
            assert_eq!(field.pow_vartime(*a, &[5, 1, 0]), element(field, &power));
        }
    }
    on_every_field!(check);
}

#[test]
fn square_roots_exist_exactly_for_squares() {
    fn check<F: Field>(field: &F) {
        let p = field.modulus();
        for (a, x) in samples(field, 12) {
            let is_square = x.modpow(&(p >> 1), p) != p - 1u32;
            let square =
                field.sqrt(a).into_option().map(|r| field.to_biguint_vartime(r).pow(2) % p);
            assert_eq!(square, is_square.then_some(x));
        }
    }
    on_every_field!(check);
}

#[test]
fn reductions_match_big_integers() {
    fn check<F: Field>(field: &F) {
        let (p, mut rng) = (BigInt::from(field.modulus().clone()), rng());
        let residue = |n: BigInt| element(field, (n % &p + &p).magnitude());
        let low = field.modulus().iter_u64_digits().next().unwrap();
        let edges = [0, 1, 1 << 63, u64::MAX / low * low, low, low.wrapping_neg()];
        let edges = edges.into_iter().flat_map(|n| [n.wrapping_sub(1), n, n.wrapping_add(1)]);
        let words: Vec<_> = edges.chain((0..300).map(|_| rng.next_u64())).collect();
        for &n in &words {
            assert_eq!(field.reduce_u64(n), residue(n.into()), "{n}");
            assert_eq!(field.reduce_i64(n as i64), residue((n as i64).into()), "{n}");
        }
        for limbs in (0..30).flat_map(|len| [&words[len..2 * len], &[u64::MAX; 30][..len]]) {
            let n = limbs.iter().rfold(BigInt::ZERO, |high, &low| (high << 64) + low);
            assert_eq!(field.reduce_limbs(limbs), residue(n.clone()));
            assert_eq!(field.reduce_bigint_vartime(&-&n), residue(-n));
        }
    }
    on_every_field!(check);
}

#[test]
fn inner_products_survive_overflowing_each_accumulator() {
    fn check<F: Field>(field: &F) {
        let mut random = vec![field.zero(); 40_000 / F::LIMBS];
        field.fill_random(&mut random, &mut rng());
        let largest = vec![extremes(field)[0]; random.len()];
        for (a, b) in [(&largest[..], &largest[..]), (&random[1..], &random[..])] {
            for len in [0, 1, 2, 3, 8, 9, 4096, 4097, 16384, 16385].map(|len| a.len().min(len)) {
                let pairs = a[..len].iter().copied().zip(b.iter().copied());
                assert_eq!(field.dot(&a[..len], b), oracle_dot(field, pairs), "{len} terms");
            }
        }
    }
    on_every_field!(check);
}

#[test]
fn the_range_check_finds_one_bad_value_anywhere() {
    fn check<F: Field>(field: &F) {
        let p = field.modulus();
        let good: Vec<_> = samples(field, 25).into_iter().map(|(a, _)| a).collect();
        let limbs = field.as_limbs(&good);
        assert_eq!(field.as_elements(limbs), Some(&good[..]));
        assert_eq!(field.as_elements(&limbs[1..]).is_some(), F::LIMBS == 1);
        let bits = 64 * F::LIMBS as u32;
        for bad in [p.clone(), p + 1u32, near(bits, -1), near(bits - 1, 0).max(p.clone())] {
            let mut digits = bad.to_u64_digits();
            digits.resize(F::LIMBS, 0);
            for at in 0..good.len() {
                let mut limbs = limbs.to_vec();
                limbs[at * F::LIMBS..][..F::LIMBS].copy_from_slice(&digits);
                assert_eq!(field.as_elements(&limbs), None, "{bad} at {at}");
            }
        }
    }
    on_every_field!(check);
}

#[test]
fn fields_and_elements_are_stored_as_decimal_strings() {
    fn check<F: Field>(field: &F) {
        let (p, top) = (field.modulus(), extremes(field)[0]);
        let text = serde_json::to_string(&(field, top)).unwrap();
        assert_eq!(text, format!(r#"["{p}","{}"]"#, p - 1u32));
        assert_eq!(serde_json::from_str::<(F, F::Element)>(&text).unwrap(), (field.clone(), top));
        let stray: F::Element = serde_json::from_str(&format!(r#""{p}""#)).unwrap();
        assert!(field.contains(top) && !field.contains(stray));
        let too_wide = format!(r#""{}""#, near(64 * F::LIMBS as u32, 0));
        for bad in [r#""""#, r#""-7""#, r#""+7""#, r#""1_1""#, "7", &too_wide] {
            assert!(serde_json::from_str::<F::Element>(bad).is_err(), "{bad}");
            assert!(serde_json::from_str::<F>(bad).is_err(), "{bad}");
        }
        assert!(serde_json::from_str::<F>(r#""15""#).is_err());
    }
    on_every_field!(check);
}
