use agcode::Error;
use gf::{Field, Matrix, WordField};
use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::{
    Code, SHAPES, config, corrupt, distance, large_code, positions, random, rngs, small_code,
};

type Words = Matrix<<WordField as Field>::Element>;

/// Random codewords, and the same with random errors at these positions.
fn transmit(code: &Code, count: usize, wrong: &[usize], rng: &mut StdRng) -> (Words, Words) {
    let field = code.curve().field();
    let encoded =
        (0..count).flat_map(|_| code.encode(&random(field, code.dimension(), rng)).unwrap());
    let sent = Matrix::from_vec(count, code.length(), encoded.collect()).unwrap();
    let mut received = sent.clone();
    (0..count).for_each(|row| corrupt(field, received.row_mut(row), wrong, rng));
    (sent, received)
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn random_errors_are_corrected_at_the_radius(shape in 0..6usize, count in prop::sample::select(vec![1, 2, 3, 7, 60]), erasures in 0..4usize, mut rng in rngs()) {
        let code = large_code(SHAPES[shape], 50, rng.random_range(0..46), &mut rng);
        let [erased, others] = positions(50, [erasures, 50], &mut rng);
        let radius = code.puncture(&erased)?.interleaved_radius(count)?;
        let [picked, _] = positions(others.len(), [radius, 0], &mut rng);
        let wrong = Vec::from_iter(picked.into_iter().map(|i| others[i]));
        let (sent, received) = transmit(&code, count, &[&wrong[..], &erased].concat(), &mut rng);
        let decoded = code.decode_interleaved(received.view(), &erased)?;
        prop_assert_eq!((decoded.codewords(), decoded.error_positions()), (&sent, &wrong[..]));
        prop_assert_eq!(code.encode(decoded.messages().row(0))?, sent.row(0));
    }

    #[test]
    fn any_errors_within_the_unique_radius_are_corrected(count in 1..4usize, mut rng in rngs()) {
        let code = small_code(&mut rng);
        let (field, [wrong, _]) = (code.curve().field(), positions(code.length(), [code.unique_radius()?, 0], &mut rng));
        let (sent, mut received) = transmit(&code, count, &[], &mut rng);
        for &position in &wrong {
            corrupt(field, received.row_mut(rng.random_range(0..count)), &[position], &mut rng);
        }
        let decoded = code.decode_interleaved(received.view(), &[])?;
        prop_assert_eq!((decoded.codewords(), decoded.error_positions()), (&sent, &wrong[..]));
    }

    #[test]
    fn beyond_the_radius_a_result_is_still_made_of_codewords(count in 0..4usize, errors in 0..20usize, mut rng in rngs()) {
        let code = small_code(&mut rng);
        let [wrong, _] = positions(code.length(), [errors, 0], &mut rng);
        let (_, received) = transmit(&code, count, &wrong, &mut rng);
        for result in [code.decode_interleaved(received.view(), &[]), code.linear().decode_interleaved(received.view(), &[])] {
            match result {
                Err(error) => prop_assert_eq!(error, Error::TooManyErrors),
                Ok(decoded) => for row in 0..count {
                    prop_assert!(code.linear().contains(decoded.codewords().row(row)));
                    prop_assert_eq!(distance(decoded.codewords().row(row), received.row(row), decoded.error_positions()), 0);
                },
            }
        }
    }
}

#[test]
fn the_radius_grows_from_half_the_distance_to_nearly_all_of_it() {
    let mut rng = StdRng::seed_from_u64(1);
    let code = large_code((2, 5), 100, 39, &mut rng);
    assert_eq!(
        [0, 1, 2, 9, 59, usize::MAX].map(|words| code.interleaved_radius(words).unwrap()),
        [30, 30, 38, 52, 59, 59]
    );
    // Without the curve, one error fewer than there are checks is still found.
    for (errors, succeeds) in [(61, true), (62, false)] {
        let (sent, received) = transmit(&code, 70, &Vec::from_iter(0..errors), &mut rng);
        let found = code
            .linear()
            .decode_interleaved(received.view(), &[])
            .map(|decoded| decoded.codewords().clone());
        assert_eq!(found, if succeeds { Ok(sent) } else { Err(Error::TooManyErrors) });
    }
}
