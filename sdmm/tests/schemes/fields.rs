//! Small fields: success where possible, and else a prime that will do.

use gf::Field;
use sdmm::scheme::{Family, SchemeError};

use crate::support::*;

#[test]
fn every_prime_from_the_one_that_the_refusal_names_will_do() {
    let mut tables = vec![
        variant(Family::Kummer, "Kummer_3", "5x3", 2),
        variant(Family::Kummer, "Kummer_4", "4x2", 3),
        variant(Family::Gasp, "GASP_2", "3x3", 3),
        variant(Family::Dog, "DOG_2,2", "3x2", 3),
        best(Family::MatDot, "1x4x1", 2),
    ];
    for family in [Family::PoleGap, Family::GaspSmall, Family::GaspBig, Family::A3s, Family::Dog] {
        tables.extend([best(family, "2x1", 1), best(family, "2x2", 2), best(family, "6x3", 2)]);
    }
    for (table, spare) in tables.iter().flat_map(|table| [(table, 0), (table, 2)]) {
        let refusal = build(table, &field(3), spare, 0).unwrap_err();
        let SchemeError::FieldTooSmall { enough, workers, .. } = refusal else {
            panic!("{refusal}")
        };
        assert_eq!((workers, primes(enough).next()), (table.needed() + spare, Some(enough)));
        for modulus in primes(enough).take(12) {
            assert_multiplies(&build(table, &field(modulus), spare, modulus).unwrap());
        }
    }
}

#[test]
fn every_small_prime_gives_a_right_product_or_a_refusal() {
    for &family in Family::ALL {
        let table = best(family, if family.is_inner() { "1x2x1" } else { "3x2" }, 2);
        for modulus in primes(3).take(16) {
            match build(&table, &field(modulus), 0, 0) {
                Ok(scheme) => assert_multiplies(&scheme),
                Err(SchemeError::FieldTooSmall { enough, .. }) => assert!(enough > modulus),
                Err(SchemeError::NoRootsOfUnity { example, .. }) => {
                    assert_multiplies(&build(&table, &field(example), 0, 0).unwrap());
                }
                Err(error) => panic!("{family} over {modulus}: {error}"),
            }
        }
    }
}

#[test]
fn fields_barely_larger_than_the_number_of_workers_do() {
    let cases = [
        (best(Family::A3s, "2x2", 2), 13),
        (best(Family::GaspSmall, "3x3", 2), 29),
        (best(Family::PoleGap, "2x2", 2), 11),
        (best(Family::PoleGap, "4x4", 4), 47),
    ];
    for (table, modulus) in cases {
        for seed in 0..4 {
            let scheme = build(&table, &field(modulus), 0, seed).unwrap();
            assert!(*scheme.field().modulus() < (2 * scheme.workers()).into());
            assert_multiplies(&scheme);
        }
    }
}
