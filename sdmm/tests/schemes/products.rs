//! Built schemes multiply correctly.

use std::collections::HashSet;

use gf::{Field, WideField};
use num_bigint::BigUint;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::SliceRandom;
use sdmm::scheme::{BuildOptions, Encoding, Family, Privacy, Scheme, Split, Table};

use crate::counts::cells;
use crate::support::*;

#[test]
fn small_rows_of_the_file_build_with_that_many_workers_and_multiply() {
    let mut built = 0;
    for (family, split, colluding, workers) in cells() {
        let Some(workers) = workers.filter(|&workers| workers <= 50) else { continue };
        let table = Table::best(family, split, colluding).unwrap();
        let options = BuildOptions::default().with_unproved_privacy(true);
        let field = field_for(&table, 1 << 49);
        let scheme = Scheme::build(&table, &field, &options, &mut rng(built)).unwrap();
        assert_eq!((scheme.needed(), scheme.workers()), (workers, workers), "{scheme:?}");
        assert_eq!((scheme.privacy(), scheme.family()), (table.privacy(0), Some(family)));
        assert_multiplies(&scheme);
        built += 1;
    }
    assert!(built > 500);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_global_rejects: 10_000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_variant_multiplies_from_any_replies_that_it_accepts(
        family in prop::sample::select(Family::ALL),
        (m, n, colluding, spare) in (1..6usize, 1..5usize, 1..4usize, 0..3usize),
        choice in any::<prop::sample::Index>(),
        block in [1..4usize, 1..4, 1..4],
        bits in 14..64u32,
        seed in any::<u64>(),
    ) {
        let split = if family.is_inner() { Split::new(1, m, 1) } else { Split::new(m, 1, n) };
        let tables = Table::variants(family, split.unwrap(), colluding).map(Vec::from_iter);
        prop_assume!(tables.is_ok());
        let table = choice.get(&tables.unwrap()).clone();
        let spare = spare.min(table.spare_points().unwrap_or(spare));
        let scheme = build(&table, &field_for(&table, 1 << bits), spare, seed).unwrap();
        prop_assert_eq!((scheme.needed(), scheme.spare()), (table.needed(), spare));
        prop_assert!(scheme.privacy() <= table.privacy(spare));

        let (mut replied, mut rng) = (Vec::from_iter(0..scheme.workers()), rng(seed));
        replied.shuffle(&mut rng);
        for count in scheme.needed() - 1..=scheme.workers() {
            let decoded = multiplies(&scheme, block, &replied[..count], &mut rng);
            prop_assert!(decoded || count < scheme.recovery_threshold());
        }
    }
}

#[test]
fn wide_fields_work() {
    let field = WideField::<2>::from_modulus(&((BigUint::from(1u8) << 127u8) - 1u8)).unwrap();
    let tables = [
        best(Family::PoleGap, "3x2", 2),
        variant(Family::Kummer, "Kummer_3", "3x3", 2),
        best(Family::Dft, "1x3x1", 2),
    ];
    for table in tables {
        assert_multiplies(
            &Scheme::build(&table, &field, &Default::default(), &mut rng(0)).unwrap(),
        );
    }
}

#[test]
fn polegap_is_the_papers_construction() {
    let (m, n, x) = (4, 3, 2);
    let (table, field) = (variant(Family::PoleGap, "PoleGap", "4x3", x), field(65521));
    let scheme = build(&table, &field, 2, 0).unwrap();
    let (curve, places) = (scheme.encoding().curve().unwrap(), scheme.encoding().places().unwrap());
    let d = m * (n - 1) + 2 * x - 1;
    assert_eq!((curve.degree(), curve.polynomial().degree()), (2, Some(d)));
    assert_eq!(curve.polynomial().roots_vartime(&field).len(), d);
    assert_eq!(places.iter().map(|place| place.x()).collect::<HashSet<_>>().len(), 26);
    for (worker, place) in places.iter().enumerate() {
        let (x, y) = place.coordinates().unwrap();
        assert_eq!(field.mul(y, y), curve.polynomial().evaluate(&field, x));
        let power = |i| field.pow_vartime(x, &[i]);
        let a = [y, power(6), field.mul(x, y), power(7), field.one(), x];
        assert_eq!(scheme.encoding_a().to_matrix().row(worker), a);
        let b = [power(3), power(5), power(7), field.one(), x];
        assert_eq!(scheme.encoding_b().to_matrix().row(worker), b);
    }
    let code = scheme.reply_code().unwrap();
    assert_eq!(code.degree() as usize, 2 * m * n + 4 * x - 4);
    assert_eq!(code.information_set(), Vec::from_iter(0..24));
}

#[test]
fn kummer_runs_on_real_curves_whether_or_not_s_divides_the_order() {
    for (s, modulus) in [(3, 65521), (3, 65537), (4, 65521), (5, 65521), (7, 65537)] {
        let table = variant(Family::Kummer, &format!("Kummer_{s}"), "7x3", 3);
        let scheme = build(&table, &field(modulus), 0, 0).unwrap();
        let curve = scheme.encoding().curve().unwrap();
        assert_eq!((curve.degree(), curve.genus()), (s, table.genus()));
        assert!(curve.genus() > 1 && scheme.privacy() == Privacy::Proved);
        assert_multiplies(&scheme);
    }
}

#[test]
fn honest_replies_lie_in_the_reply_code() {
    for &family in Family::ALL {
        let table = best(family, if family.is_inner() { "1x3x1" } else { "4x3" }, 3);
        let field = field_for(&table, 1 << 20);
        let scheme = build(&table, &field, table.spare_points().unwrap_or(2), 0).unwrap();
        let (a, b, code) = (scheme.encoding_a(), scheme.encoding_b(), scheme.reply_code().unwrap());
        assert_eq!((code.length(), code.dimension()), (scheme.workers(), scheme.needed()));
        for (i, j) in (0..a.cols()).flat_map(|i| (0..b.cols()).map(move |j| (i, j))) {
            let word = Vec::from_iter((0..a.rows()).map(|w| field.mul(a[(w, i)], b[(w, j)])));
            assert!(code.linear().contains(&word), "{family}");
        }
    }
}

#[test]
fn dft_takes_the_mean_of_the_replies() {
    let field = field(29);
    let scheme = build(&best(Family::Dft, "1x3x1", 2), &field, 0, 0).unwrap();
    // 7 * 25 = 1 modulo 29.
    let weights = scheme.decoding_weights(&Vec::from_iter(0..7)).unwrap();
    assert_eq!(weights.as_slice(), residues(&field, [25; 7]));
}

#[test]
fn the_gasp_papers_example_has_determinant_20() {
    let (table, field) = (best(Family::GaspSmall, "3x3", 2), field(29));
    let encoding = Encoding::at_points(&table, &field, &residues(&field, 1..=18)).unwrap();
    let scheme = Scheme::new(encoding, &BuildOptions::default()).unwrap();
    let code = scheme.reply_code().unwrap();
    assert_eq!(code.pole_numbers(), Vec::from_iter((0..=12).chain([15, 18, 19, 21, 22])));
    let determinant = gf::linalg::determinant_vartime(&field, code.generator_matrix());
    assert_eq!(determinant, Ok(field.reduce_u64(20)));
    assert_eq!(scheme.privacy(), Privacy::Proved);
    assert_multiplies(&scheme);
}

#[test]
fn a_few_hundred_workers_multiply() {
    let scheme = build(&best(Family::Kummer, "14x14", 10), &field((1 << 61) - 1), 3, 0).unwrap();
    assert_eq!(scheme.workers(), 308);
    assert!(multiplies(&scheme, [1; 3], &Vec::from_iter(3..308), &mut rng(0)));
}
