//! Privacy by enumeration, and the evidence that stands in for it.

use funcfield::FunctionField;
use gf::{Field, MatRef, Matrix, WordField};
use rand::RngExt;
use sdmm::Operand;
use sdmm::scheme::{
    BuildOptions, Encoding, Family, MINOR_BUDGET, Privacy, Scheme, SchemeError, Table,
};

use crate::support::*;

/// How often the coalition sees each tuple of shares of these 1x1 blocks, over all masks. A tuple is
/// counted at the number whose digits in base p it is.
fn views(
    field: &WordField,
    encoding: MatRef<'_, Residue>,
    coalition: &[usize],
    blocks: &[u64],
) -> Vec<u32> {
    let p = field.prime();
    let masks = encoding.cols() - blocks.len();
    let mut tuples = vec![0; p.pow(masks as u32) as usize];
    for &worker in coalition {
        let weight = |col| field.to_u64(encoding[(worker, col)]);
        let mut shares = vec![blocks.iter().enumerate().map(|(col, x)| x * weight(col)).sum()];
        for col in blocks.len()..encoding.cols() {
            // Each share so far, with each value of one more mask.
            let (weight, known) = (weight(col), shares.len());
            (0..known * (p as usize - 1)).for_each(|at| shares.push(shares[at] + weight));
        }
        tuples
            .iter_mut()
            .zip(shares)
            .for_each(|(tuple, share): (_, u64)| *tuple = *tuple * p + share % p);
    }
    let mut counts = vec![0; p.pow(coalition.len() as u32) as usize];
    tuples.into_iter().for_each(|tuple| counts[tuple as usize] += 1);
    counts
}

/// Whether the coalition's view differs between inputs, for A and for B.
///
/// The masks of the two sides are independent, so the joint view is the product of these two.
fn learns(encoding: &Encoding<WordField>, coalition: &[usize]) -> [bool; 2] {
    let split = encoding.split();
    [(encoding.a(), split.rows()), (encoding.b(), split.cols())].map(|(matrix, outer)| {
        let blocks = outer * split.inner();
        let see = |input: Vec<u64>| views(encoding.field(), matrix, coalition, &input);
        let of_zero = see(vec![0; blocks]);
        let units = (0..blocks).map(|i| (0..blocks).map(|j| u64::from(i == j)).collect());
        units.chain([(2..).take(blocks).collect()]).any(|input| see(input) != of_zero)
    })
}

fn leak(result: Result<impl std::fmt::Debug, SchemeError>) -> (Operand, Vec<usize>) {
    match result {
        Err(SchemeError::Leak { operand, coalition, .. }) => (operand, coalition),
        other => panic!("expected a leak, not {other:?}"),
    }
}

#[test]
fn x_workers_see_the_same_distribution_and_one_more_do_not() {
    let cases = [
        (best(Family::PoleGap, "2x1", 1), 11),
        (best(Family::PoleGap, "2x2", 2), 19),
        (variant(Family::Kummer, "Kummer_3", "3x1", 2), 17),
        (best(Family::GaspSmall, "3x2", 2), 23),
        (best(Family::GaspBig, "2x1", 3), 13),
        (best(Family::A3s, "2x2", 2), 13),
        (best(Family::Dog, "2x2", 2), 17),
        (best(Family::Cat, "2x2", 2), 11),
        (best(Family::MatDot, "1x2x1", 2), 11),
        (best(Family::Dft, "1x2x1", 2), 7),
        (best(Family::PoleGap, "2x2x1", 2), 23),
        (variant(Family::Kummer, "Kummer_3", "3x2x1", 2), 29),
        (best(Family::GaspBig, "2x2x2", 2), 23),
        (best(Family::A3s, "1x2x2", 2), 13),
        (best(Family::Dual, "1x3x1", 2), 7),
        (best(Family::Dual, "1x2x1", 3), 11),
        (variant(Family::Dual, "Dual_long", "1x2x1", 2), 11),
    ];
    for (table, modulus) in cases {
        let spare = table.spare_points().unwrap_or(1);
        let scheme = build(&table, &field(modulus), spare, 0).unwrap();
        let (encoding, workers) = (scheme.encoding(), scheme.workers());
        for coalition in subsets(workers, table.colluding()) {
            assert_eq!(learns(encoding, &coalition), [false; 2], "{scheme:?} {coalition:?}");
        }
        let larger = subsets(workers, table.colluding() + 1);
        assert!(larger.iter().any(|set| learns(encoding, set) == [true; 2]), "{scheme:?}");
    }
}

#[test]
fn beside_a_public_operand_x_workers_learn_nothing_of_the_other_and_one_more_do() {
    let cases = [
        (Family::A3s, "1x1", 1, 5),
        (Family::A3s, "2x2x2", 2, 17),
        (Family::Gasp, "2x2", 3, 11),
        (Family::Kummer, "1x2x2", 2, 13),
        (Family::PoleGap, "2x1", 2, 17),
        (Family::MatDot, "1x2x1", 2, 7),
        (Family::Dft, "1x3x1", 2, 11),
        (Family::Dual, "1x3x1", 2, 5),
    ];
    for (family, split, colluding, modulus) in cases {
        for (public, open, hidden) in [(Operand::A, 0, 1), (Operand::B, 1, 0)] {
            let table = with_public(family, split, colluding, public);
            let scheme =
                build(&table, &field(modulus), table.spare_points().unwrap_or(1), 0).unwrap();
            let (encoding, workers) = (scheme.encoding(), scheme.workers());
            let seen = |size| {
                Vec::from_iter(subsets(workers, size).iter().map(|set| learns(encoding, set)))
            };
            assert!(seen(colluding).iter().all(|learnt| !learnt[hidden]), "{scheme:?}");
            assert!(seen(colluding + 1).iter().any(|learnt| learnt[hidden]), "{scheme:?}");
            assert!(seen(1).iter().any(|learnt| learnt[open]), "{scheme:?}");
        }
    }
}

#[test]
fn the_audit_of_a_public_scheme_finds_a_leak_of_the_private_side() {
    let field = field(101);
    for (public, private) in [(Operand::A, Operand::B), (Operand::B, Operand::A)] {
        let table = with_public(Family::A3s, "1x1", 1, public);
        let encoding = Encoding::at_points(&table, &field, &residues(&field, [1, 0])).unwrap();
        assert_eq!(leak(encoding.audit(MINOR_BUDGET)), (private, vec![1]));
    }
}

#[test]
fn both_places_above_one_x_leak_to_two_workers() {
    let (table, field) = (best(Family::PoleGap, "2x2", 2), field(31));
    let scheme = build(&table, &field, 0, 0).unwrap();
    let curve = scheme.encoding().curve().unwrap();
    let mut places = scheme.encoding().places().unwrap().to_vec();
    let worker = places.iter().position(|place| place.y() != Some(field.zero())).unwrap();
    let (x, y) = places[worker].coordinates().unwrap();
    places.push(curve.place(x, field.neg(y)).unwrap());

    let encoding = Encoding::at_places(&table, curve, &places).unwrap();
    assert_eq!(learns(&encoding, &[worker, 11]), [true, false]);
    assert_eq!(leak(encoding.audit(MINOR_BUDGET)), (Operand::A, vec![worker, 11]));
    let reckless = BuildOptions::default().with_unproved_privacy(true);
    assert_eq!(leak(Scheme::new(encoding, &reckless)), (Operand::A, vec![worker, 11]));
}

#[test]
fn with_one_colluding_both_places_above_an_x_are_harmless() {
    let (table, field) = (best(Family::PoleGap, "2x2", 1), field(13));
    let curve = FunctionField::elliptic(&field, field.one(), field.one()).unwrap();
    let encoding = Encoding::at_places(&table, &curve, &curve.affine_places().unwrap()).unwrap();
    assert!((0..encoding.workers()).all(|worker| learns(&encoding, &[worker]) == [false; 2]));
    assert_multiplies(&Scheme::new(encoding, &BuildOptions::default()).unwrap());
}

#[test]
fn the_singular_gasp_coalition_is_caught() {
    let (table, field) = (best(Family::Gasp, "4x4", 4), field(65521));
    let singular = residues(&field, [46418, 61640, 14407, 4058]);
    let alone = Encoding::at_points(&table, &field, &singular).unwrap();
    assert_eq!(leak(alone.audit(MINOR_BUDGET)), (Operand::A, vec![0, 1, 2, 3]));

    // Among the places of a sound scheme, as workers and as spares.
    let sound = build(&table, &field, 0, 0).unwrap();
    let others = sound.encoding().places().unwrap().iter().map(|place| place.x().unwrap());
    let points = Vec::from_iter(singular.into_iter().chain(others));
    let encoding = Encoding::at_points(&table, &field, &points).unwrap();
    assert_eq!(leak(encoding.audit(100)), (Operand::A, vec![0, 1, 2, 3]));
    let error = Scheme::new(encoding, &BuildOptions::default()).unwrap_err();
    assert!(error.to_string().contains("workers 0, 1, 2, 3 could learn something about A"));
}

#[test]
fn a_spare_worker_counts_in_the_evidence() {
    let (table, field) = (best(Family::A3s, "2x2", 1), field(101));
    let with_zero = residues(&field, (1..=8).chain([0]));
    let encoding = Encoding::at_points(&table, &field, &with_zero).unwrap();
    assert_eq!(learns(&encoding, &[8]), [true; 2]);
    assert_eq!(leak(Scheme::new(encoding, &BuildOptions::default())), (Operand::A, vec![8]));

    let table = best(Family::Gasp, "4x4", 4);
    assert_eq!((table.privacy(35), table.privacy(36)), (Privacy::Checked, Privacy::Unproved));
}

#[test]
fn points_with_equal_powers_are_not_taken_for_a_vandermonde_matrix() {
    // GASP_small's masks are 3 apart here, and 5 is a cube root of 1 modulo 31.
    let (table, field) = (best(Family::GaspSmall, "3x3", 2), field(31));
    let encoding = Encoding::at_points(&table, &field, &residues(&field, 1..=18)).unwrap();
    assert_eq!(leak(encoding.audit(MINOR_BUDGET)), (Operand::A, vec![0, 4]));
    assert!(learns(&encoding, &[0, 4])[0]);
}

fn is_singular(field: &WordField, masks: MatRef<'_, Residue>, rows: &[usize]) -> bool {
    let minor = Matrix::from_fn(rows.len(), masks.cols(), |i, j| masks[(rows[i], j)]);
    gf::linalg::rank_vartime(field, minor.view()) < rows.len()
}

#[test]
fn points_are_drawn_again_until_no_minor_vanishes() {
    // There are 58,905 minors, so a first draw over this field nearly always fails.
    let (table, field) = (best(Family::Gasp, "4x4", 4), field(10007));
    let coalitions = subsets(36, 4);
    for seed in 0..3 {
        let scheme = build(&table, &field, 0, seed).unwrap();
        assert_eq!(scheme.privacy(), Privacy::Checked);
        let masks = scheme.encoding_a().block(0..36, 4..8);
        assert!(!coalitions.iter().any(|rows| is_singular(&field, masks, rows)));
    }
}

#[test]
fn the_audit_agrees_with_the_rank_of_every_coalition() {
    let (mut rng, mut verdicts) = (rng(0), [0; 2]);
    for _ in 0..3000 {
        let field = field([3, 7, 31, 101][rng.random_range(0..4)]);
        let (workers, colluding) = (rng.random_range(1..9), rng.random_range(1..6));
        let a = Matrix::from_fn(workers, colluding + 1, |_, _| field.random(&mut rng));
        let split = "1x1".parse().unwrap();
        let encoding = Encoding::from_matrices(&field, split, a.clone(), a.clone()).unwrap();
        let masks = a.view().block(0..workers, 1..colluding + 1);
        let all = subsets(workers, workers.min(colluding));
        let is_private = !all.iter().any(|rows| is_singular(&field, masks, rows));
        verdicts[usize::from(is_private)] += 1;
        if is_private {
            assert!(encoding.audit(100).unwrap() <= Privacy::Checked);
        } else {
            let (_, coalition) = leak(encoding.audit(100));
            assert!(coalition.len() <= colluding && is_singular(&field, masks, &coalition));
        }
    }
    assert!(verdicts.iter().all(|&count| count > 500));
}

#[test]
fn unproved_privacy_needs_the_opt_in() {
    let (table, field) = (best(Family::Gasp, "6x6", 5), field((1 << 61) - 1));
    assert_eq!(table.privacy(0), Privacy::Unproved);
    let refusal = build(&table, &field, 0, 0).unwrap_err();
    let kummer = Table::best(Family::Kummer, table.split(), 5).unwrap();
    let remedy = format!("use {}, which is proved and needs {}", kummer.name(), kummer.needed());
    assert!(refusal.to_string().contains(&remedy), "{refusal}");

    let allowed = BuildOptions::default().with_unproved_privacy(true);
    let scheme = Scheme::build(&table, &field, &allowed, &mut rng(0)).unwrap();
    assert_eq!(scheme.privacy(), Privacy::Unproved);
    assert_multiplies(&scheme);

    // Nor by way of its places, its bare matrices, or a file.
    let (a, b) = (scheme.encoding_a().to_matrix(), scheme.encoding_b().to_matrix());
    let bare = Encoding::from_matrices(&field, table.split(), a, b).unwrap();
    for encoding in [scheme.encoding().clone(), bare] {
        let text = serde_json::to_string(&encoding).unwrap();
        let error = serde_json::from_str::<Scheme<WordField>>(&text).unwrap_err();
        assert!(error.to_string().contains("is unproved"), "{error}");
        let refused = Scheme::new(encoding, &BuildOptions::default());
        assert!(matches!(refused, Err(SchemeError::Unproved { .. })));
        let loaded = Scheme::<WordField>::new(serde_json::from_str(&text).unwrap(), &allowed);
        assert_eq!(loaded.unwrap().privacy(), Privacy::Unproved);
    }
}

#[test]
fn the_audit_keeps_to_its_budget() {
    let scheme = build(&best(Family::Gasp, "4x4", 4), &field((1 << 61) - 1), 0, 0).unwrap();
    assert_eq!(scheme.encoding().audit(58_904), Ok(Privacy::Unproved));
    assert_eq!(scheme.encoding().audit(58_905), Ok(Privacy::Checked));
}
