//! Schemes of one's own.

use gf::{Field, Matrix};
use sdmm::scheme::{
    BuildOptions, Encoding, Privacy, Scheme, SchemeError, Split, Table, TableBuilder,
};

use crate::support::*;

/// An entangled polynomial code, with masks above all the products of data.
pub(crate) fn entangled(m: u64, p: u64, n: u64, colluding: u64) -> Table {
    let masks = Vec::from_iter((m * p * n..).take(colluding as usize));
    let b = (0..p).flat_map(|l| (0..n).map(move |k| p - 1 - l + k * m * p));
    TableBuilder::new(Split::new(m as usize, p as usize, n as usize).unwrap())
        .with_a(Vec::from_iter(0..m * p), masks.clone())
        .with_b(Vec::from_iter(b), masks)
        .build()
        .unwrap()
}

fn table(split: &str) -> TableBuilder {
    TableBuilder::new(split.parse().unwrap())
}

#[test]
fn mixed_splits_multiply_from_a_table_and_from_bare_matrices() {
    for (m, p, n, colluding) in [(2, 2, 2, 1), (2, 3, 4, 2), (3, 2, 1, 3), (1, 2, 3, 2)] {
        let (table, field) = (entangled(m, p, n, colluding), field(65521));
        let scheme = build(&table, &field, 1, 0).unwrap();
        assert_eq!((scheme.name().as_str(), scheme.family()), ("custom", None));

        let (a, b) = (scheme.encoding_a().to_matrix(), scheme.encoding_b().to_matrix());
        let bare = Encoding::from_matrices(&field, table.split(), a, b).unwrap();
        let bare = Scheme::new(bare, &BuildOptions::default()).unwrap();
        assert_eq!(bare.reply_code().unwrap_err(), SchemeError::NoCurve);
        for scheme in [scheme, bare] {
            assert_eq!((scheme.needed(), scheme.privacy()), (table.needed(), Privacy::Proved));
            assert!(multiplies(
                &scheme,
                [2, 3, 2],
                &Vec::from_iter(1..=table.needed()),
                &mut rng(0)
            ));
        }
    }
}

#[test]
fn the_terms_of_a_block_may_have_different_sums() {
    let table = table("1x2x1").with_a([0, 1], [7]).with_b([0, 2], [9]).build().unwrap();
    assert_multiplies(&build(&table, &field(101), 0, 0).unwrap());
}

#[test]
fn a_collision_shows_both_sums() {
    let error = table("2x2").with_a([0, 1], [2]).with_b([0, 2], [9]).build().unwrap_err();
    let SchemeError::Collision { block, sum, own, other, .. } = error else { panic!("{error}") };
    assert_eq!((block, sum, own, other), ((0, 1), 2, (0, 2), (2, 0)));
    assert!(error.to_string().contains("the sum 2, from 0 + 2, which collides with 2 + 0"));

    // Two blocks; a term with the wrong inner block; and a sum that wraps around.
    for builder in [
        table("2x2").with_a([0, 1], [7]).with_b([0, 1], [9]),
        table("1x3x1").with_a([0, 1, 2], [7]).with_b([0, 1, 2], [9]),
        table("1x1").with_a([0], [1]).with_b([0], [4]).with_root_order(5),
    ] {
        let result = builder.build();
        assert!(matches!(result, Err(SchemeError::Collision { .. })), "{result:?}");
    }
}

#[test]
fn the_elliptic_table_that_looks_valid_is_not() {
    let builder = table("2x2").with_a([0, 2], [5]).with_b([2, 3], [6]);
    assert_multiplies(&build(&builder.clone().build().unwrap(), &field(65521), 0, 0).unwrap());

    let table = builder.with_curve(2, 3).build().unwrap();
    let moduli = [5, 7, 101, 65521, (1 << 61) - 1];
    for (modulus, spare) in moduli.into_iter().flat_map(|modulus| [(modulus, 0), (modulus, 3)]) {
        match build(&table, &field(modulus), spare, 0).unwrap_err() {
            SchemeError::Spill { other, .. } => assert_eq!(other, (5, 3)),
            error => panic!("{error}"),
        }
    }
}

#[test]
fn both_sides_may_use_y_when_the_blocks_lie_above_the_spill() {
    let builder = table("2x1").with_a([7, 8], [0, 2]).with_b([9], [0, 2]).with_curve(2, 3);
    let table = builder.build().unwrap();
    let scheme = build(&table, &field(65521), 1, 0).unwrap();
    assert!(scheme.needed() <= table.needed() && scheme.spare() == 1);
    assert_eq!(scheme.reply_code().unwrap().degree(), 17);
    assert_multiplies(&scheme);
}

#[test]
fn masks_in_any_order_are_recognised_as_a_progression() {
    let table = table("1x1").with_a([0], [5, 1, 3]).with_b([0], [3, 2, 1]).build().unwrap();
    assert!(table.is_proved());
    assert_eq!(build(&table, &field(65521), 0, 0).unwrap().privacy(), Privacy::Proved);
}

#[test]
fn roots_of_unity_whose_masks_repeat_are_refused() {
    let builder = table("1x1").with_a([0], [1, 5]).with_b([0], [1, 2]).with_root_order(8);
    let error = build(&builder.build().unwrap(), &field(17), 0, 0).unwrap_err();
    assert!(matches!(error, SchemeError::UnsuitableRoots { .. }), "{error}");
}

#[test]
fn matrices_that_come_from_no_table_work() {
    // Four workers get A + R or R with B + S or S, except that the masks are scaled.
    let field = field(101);
    let matrix = |entries: [u64; 8]| Matrix::from_vec(4, 2, residues(&field, entries)).unwrap();
    let (a, b) = (matrix([1, 2, 1, 2, 0, 3, 0, 3]), matrix([1, 5, 0, 7, 1, 5, 0, 7]));
    let encoding = Encoding::from_matrices(&field, "1x1".parse().unwrap(), a, b).unwrap();
    let scheme = Scheme::new(encoding, &BuildOptions::default()).unwrap();
    assert_eq!((scheme.needed(), scheme.spare()), (4, 0));
    assert_multiplies(&scheme);
}

#[test]
fn too_few_workers_or_random_matrices_do_not_decode() {
    let (table, field, mut rng) = (entangled(2, 1, 2, 1), field(65521), rng(0));
    let short = Encoding::at_points(&table, &field, &residues(&field, 1..table.needed() as u64));
    let mut random = || Matrix::from_fn(8, 3, |_, _| field.random(&mut rng));
    let random = Encoding::from_matrices(&field, table.split(), random(), random());
    for encoding in [short, random] {
        let error = Scheme::new(encoding.unwrap(), &BuildOptions::default()).unwrap_err();
        assert!(matches!(error, SchemeError::Undecodable { .. }), "{error}");
    }
}
