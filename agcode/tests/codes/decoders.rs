use std::collections::HashSet;

use agcode::{Error, OnePointCode};
use gf::{Field, WideField, WordField};
use num_bigint::BigUint;
use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::{
    Code, SHAPES, codewords, config, corrupt, curve, distance, large_code, mixture, positions,
    random, rngs, small_code,
};

pub(crate) fn assert_corrects<F: Field>(
    code: &OnePointCode<F>,
    errors: usize,
    erasures: usize,
    rng: &mut StdRng,
) {
    let (field, [wrong, erased]) =
        (code.curve().field(), positions(code.length(), [errors, erasures], rng));
    let message = random(field, code.dimension(), rng);
    let sent = code.encode(&message).unwrap();
    let mut word = sent.clone();
    corrupt(field, &mut word, &[&wrong[..], &erased].concat(), rng);
    let decoded = code
        .decode(&word, &erased)
        .unwrap_or_else(|error| panic!("{code}, {errors} + {erasures}: {error}"));
    assert_eq!(
        (decoded.message(), decoded.codeword(), decoded.error_positions()),
        (&message[..], &sent[..], &wrong[..])
    );
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn errors_and_erasures_fill_the_designed_distance(shape in 0..6usize, length in 1..70usize, mut rng in rngs()) {
        let code = large_code(SHAPES[shape], length, rng.random_range(0..length as u64), &mut rng);
        let budget = code.designed_distance() - 1;
        for errors in [budget / 2, rng.random_range(0..=budget / 2), 0] {
            assert_corrects(&code, errors, budget - 2 * errors, &mut rng);
        }
    }

    #[test]
    fn errors_and_erasures_fill_the_order_bound(shape in 0..6usize, degree in 0..50u64, mut rng in rngs()) {
        for code in [small_code(&mut rng), large_code(SHAPES[shape], 36, degree, &mut rng)] {
            let (budget, radius) = (code.order_bound()? - 1, code.unique_radius()?);
            prop_assert_eq!(radius, budget / 2);
            for errors in [radius, rng.random_range(0..=radius)] {
                assert_corrects(&code, errors, budget - 2 * errors, &mut rng);
            }
        }
    }

    #[test]
    fn unique_decoding_finds_just_the_codeword_within_the_radius(mut rng in rngs()) {
        let code = small_code(&mut rng);
        let (words, radius) = (codewords(code.linear()), code.unique_radius()?);
        for word in [mixture(&words, &mut rng), random(code.curve().field(), code.length(), &mut rng)] {
            let near = words.iter().find(|codeword| distance(codeword, &word, &[]) <= radius);
            let found = code.decode(&word, &[]).map(|decoded| decoded.codeword().to_vec());
            prop_assert_eq!(found, near.cloned().ok_or(Error::TooManyErrors));
        }
    }
}

#[test]
fn the_list_is_that_of_a_search() {
    let (mut rng, mut long_lists) = (StdRng::seed_from_u64(3), HashSet::new());
    for round in 0..10_000 {
        if round >= 300 && long_lists.len() == 5 {
            break;
        }
        let code = small_code(&mut rng);
        // Lists with a choice in them are rare in higher genus, so later rounds look only for those.
        if round >= 300 && (code.dimension() < 2 || long_lists.contains(&code.curve().genus())) {
            continue;
        }
        let [erased, _] = positions(code.length(), [round % 3, 0], &mut rng);
        let (left, words) = (code.puncture(&erased).unwrap(), codewords(code.linear()));
        let (radius, word) = (left.list_radius(1 + round % 4).unwrap(), mixture(&words, &mut rng));
        let list = match code.list_decode(&word, &erased, radius) {
            Err(Error::TooManyErasures) if left.dimension() < code.dimension() => continue,
            list => list.unwrap(),
        };
        let near: HashSet<_> = words
            .iter()
            .filter(|other| distance(other, &word, &erased) <= radius)
            .map(Vec::as_slice)
            .collect();
        assert_eq!(
            list.iter().map(|decoded| decoded.codeword()).collect::<HashSet<_>>(),
            near,
            "{code} at {radius}"
        );
        assert!(
            list.len() == near.len()
                && list.is_sorted_by_key(|decoded| distance(decoded.codeword(), &word, &erased))
        );
        if list.len() > 1 && code.dimension() > 1 {
            long_lists.insert(code.curve().genus());
        }
    }
    assert_eq!(long_lists.len(), 5, "every genus must meet a list with a choice in it");
}

#[test]
fn list_decoding_reaches_its_radius_in_every_genus() {
    let mut rng = StdRng::seed_from_u64(4);
    for (shape, multiplicity) in SHAPES.into_iter().flat_map(|shape| [(shape, 2), (shape, 3)]) {
        let code = large_code(shape, 120, 22, &mut rng);
        let (field, radius) = (code.curve().field(), code.list_radius(multiplicity).unwrap());
        assert!(
            radius > code.unique_radius().unwrap() && (120 - radius).pow(2) > 120 * 22,
            "{code}"
        );
        let [first, second] =
            [(); 2].map(|()| code.encode(&random(field, code.dimension(), &mut rng)).unwrap());
        let [agreeing, others] = positions(120, [120 - radius; 2], &mut rng);
        let mut word = random(field, 120, &mut rng);
        agreeing.iter().for_each(|&i| word[i] = first[i]);
        others.iter().for_each(|&i| word[i] = second[i]);
        let list = code.list_decode(&word, &[], radius).unwrap();
        let expected = if 2 * radius >= 120 { vec![&first[..], &second] } else { vec![&first[..]] };
        assert_eq!(
            list.iter().map(|decoded| decoded.codeword()).collect::<HashSet<_>>(),
            HashSet::from_iter(expected)
        );
    }
}

#[test]
fn the_list_radius_reaches_the_johnson_radius() {
    // 16 - sqrt(16 * 3) is 9.07, against a unique radius of 6.
    let field = WordField::new(17).unwrap();
    let code = Code::reed_solomon(&field, &Vec::from_iter((0..16).map(|x| field.reduce_u64(x))), 4)
        .unwrap();
    assert_eq!([0, 1, 2].map(|multiplicity| code.list_radius(multiplicity).unwrap()), [6, 7, 8]);
    let refusal = code.list_decode(&[field.zero(); 16], &[], 10);
    assert!(matches!(refusal, Err(Error::Radius { radius: 10, reach: 9, .. })), "{refusal:?}");
}

#[test]
fn a_long_code_of_genus_ten_at_its_full_radius() {
    let mut rng = StdRng::seed_from_u64(5);
    assert_corrects(&large_code((2, 21), 1000, 499, &mut rng), 250, 0, &mut rng);
}

#[test]
fn long_codes_over_a_narrow_prime_take_the_vector_kernel() {
    let (field, mut rng) = (WordField::new(65521).unwrap(), StdRng::seed_from_u64(7));
    for shape in SHAPES {
        let curve = curve(&field, shape, &mut rng);
        let code = Code::new(&curve, &curve.sample_places(300, &mut rng).unwrap(), 30).unwrap();
        assert_corrects(&code, 130, 9, &mut rng);
        let (message, radius) =
            (random(&field, code.dimension(), &mut rng), code.list_radius(1).unwrap());
        let mut word = code.encode(&message).unwrap();
        corrupt(&field, &mut word, &Vec::from_iter(0..radius), &mut rng);
        assert!(
            radius > 135 && code.list_decode(&word, &[], radius).unwrap()[0].message() == message
        );
    }
}

#[test]
fn decoding_in_a_wide_field() {
    let (modulus, mut rng) = (BigUint::from(2u32).pow(127) - 1u32, StdRng::seed_from_u64(6));
    let curve = curve(&WideField::<2>::from_modulus(&modulus).unwrap(), (3, 4), &mut rng);
    let code = OnePointCode::new(&curve, &curve.sample_places(40, &mut rng).unwrap(), 7).unwrap();
    assert_corrects(&code, 15, 2, &mut rng);
    let (message, radius) = (random(curve.field(), 5, &mut rng), code.list_radius(2).unwrap());
    let mut word = code.encode(&message).unwrap();
    corrupt(curve.field(), &mut word, &Vec::from_iter(0..radius), &mut rng);
    assert!(radius > 16 && code.list_decode(&word, &[], radius).unwrap()[0].message() == message);
}
