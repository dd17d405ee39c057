use std::collections::HashSet;

use agcode::{Error, LinearCode};
use gf::{Field, Matrix, WordField, linalg};
use proptest::prelude::*;
use rand::rngs::StdRng;

use crate::{Word, codewords, config, corrupt, distance, least_weight, positions, random, rngs};

fn spanned(p: u64, rows: usize, cols: usize, rng: &mut StdRng) -> LinearCode<WordField> {
    let field = WordField::new(p).unwrap();
    LinearCode::new(&field, Matrix::from_fn(rows, cols, |_, _| field.random(rng))).unwrap()
}

/// Small fields take the search by messages, and larger ones the search by zeros.
fn codes() -> impl Strategy<Value = LinearCode<WordField>> {
    let sizes = prop::sample::select(vec![(3, 7), (5, 5), (11, 4), (23, 3), (101, 2)]);
    (sizes, 0..8usize, 0..13usize, rngs())
        .prop_map(|((p, most), rows, cols, mut rng)| spanned(p, rows.min(most), cols, &mut rng))
}

/// The words without the ascending positions `removed`, as numbers, which hash faster.
fn word_set(words: impl IntoIterator<Item = Word>, removed: &[usize]) -> HashSet<Vec<u64>> {
    let any_field = WordField::new(3).unwrap();
    let cut = |mut word: Word| {
        for &position in removed.iter().rev() {
            word.remove(position);
        }
        any_field.as_limbs(&word).to_vec()
    };
    words.into_iter().map(cut).collect()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_dual_is_orthogonal_and_complementary(code in codes(), mut rng in rngs()) {
        let (field, dual) = (code.field(), code.dual()?);
        prop_assert_eq!(linalg::rank_vartime(field, dual.generator_matrix()) + code.dimension(), code.length());
        let checks = code.parity_check_matrix()?;
        let passes = |word: &Word| (0..checks.rows()).all(|i| field.dot(checks.row(i), word) == field.zero());
        let (words, other) = (codewords(&code), random(field, code.length(), &mut rng));
        prop_assert!(words.iter().all(passes) && code.contains(&words[words.len() - 1]));
        prop_assert_eq!([code.contains(&other), passes(&other)], [words.contains(&other); 2]);
        prop_assert_eq!(dual.dual()?, code);
    }

    #[test]
    fn puncturing_and_shortening_match_their_definitions(code in codes(), count in 0..4usize, mut rng in rngs()) {
        let ([removed, _], words) = (positions(code.length(), [count, 0], &mut rng), codewords(&code));
        let (punctured, shortened) = (codewords(&code.puncture(&removed)?), codewords(&code.shorten(&removed)?));
        let vanishing = words.iter().filter(|word| removed.iter().all(|&i| word[i] == code.field().zero()));
        for (listed, expected) in [(shortened, word_set(vanishing.cloned(), &removed)), (punctured, word_set(words.clone(), &removed))] {
            prop_assert_eq!(listed.len(), expected.len());
            prop_assert!(word_set(listed, &[]) == expected);
        }
    }

    #[test]
    fn information_sets_determine_the_word(code in codes(), mut rng in rngs()) {
        let (field, words, systematic) = (code.field(), codewords(&code), code.systematic_form());
        for (i, j) in (0..code.dimension()).flat_map(|i| (0..code.dimension()).map(move |j| (i, j))) {
            prop_assert_eq!(systematic[(i, code.information_set()[j])], field.reduce_u64((i == j).into()));
        }
        prop_assert!((0..code.dimension()).all(|i| words.contains(&systematic.row(i).to_vec())));
        let [set, erased] = positions(code.length(), [code.dimension(), code.length()], &mut rng);
        let determines = word_set(words.clone(), &erased).len() == words.len();
        prop_assert_eq!(code.is_information_set(&set), determines);
        let message = random(field, code.dimension(), &mut rng);
        let mut word = code.encode(&message)?;
        corrupt(field, &mut word, &erased, &mut rng);
        let decoded = code.decode_erasures(&word, &erased).map(|decoded| decoded.message().to_vec());
        prop_assert_eq!(decoded, if determines { Ok(message) } else { Err(Error::TooManyErasures) });
        let is_codeword = words.iter().any(|codeword| distance(codeword, &word, &[]) == 0);
        prop_assert_eq!(code.decode_erasures(&word, &[]).err(), (!is_codeword).then_some(Error::TooManyErrors));
    }

    #[test]
    fn distance_and_mds_match_a_search(code in codes()) {
        let distance = least_weight(&code);
        prop_assert_eq!(code.minimum_distance()?, distance);
        let witness = code.mds_witness()?;
        prop_assert_eq!(witness.is_none(), distance + code.dimension() == code.length() + 1);
        if let Some(set) = witness {
            prop_assert!(set.len() == code.dimension() && set.is_sorted_by(|a, b| a < b) && set[set.len() - 1] < code.length());
            prop_assert!(!code.is_information_set(&set));
        }
    }

    #[test]
    fn the_star_product_is_the_span_of_all_products(rows in (0..5usize, 0..5usize), length in 0..14usize, mut rng in rngs()) {
        let (a, b) = (spanned(3, rows.0, length, &mut rng), spanned(3, rows.1, length, &mut rng));
        let (field, u, v) = (a.field(), a.generator_matrix(), b.generator_matrix());
        let all = Matrix::from_fn(u.rows() * v.rows(), length, |i, j| field.mul(u[(i % u.rows(), j)], v[(i / u.rows(), j)]));
        prop_assert_eq!(a.star_product(&b)?, LinearCode::new(field, all)?);
    }
}

#[test]
fn the_ternary_golay_code() {
    let (field, generator) = (WordField::new(3).unwrap(), [2, 0, 1, 2, 1, 1, 0, 0, 0, 0, 0]);
    let rows = Matrix::from_fn(11, 11, |i, j| field.reduce_u64(generator[(11 + j - i) % 11]));
    let code = LinearCode::new(&field, rows).unwrap();
    assert_eq!(
        (code.to_string(), code.minimum_distance()),
        ("[11, 6] code over GF(3)".into(), Ok(5))
    );
    assert_eq!(code.dual().unwrap().minimum_distance(), Ok(6));
}
