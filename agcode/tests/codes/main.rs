//! Codes and decoders, against exhaustive search and the theorems.

mod decoders;
mod divisors;
mod hermitian;
mod interleaved;
mod linear;
mod one_point;
mod refusals;
mod syndromes;

use agcode::{LinearCode, OnePointCode};
use funcfield::FunctionField;
use gf::{Field, Polynomial, WordField};
use proptest::prelude::{ProptestConfig, Strategy, any, prop};
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

type Curve = FunctionField<WordField>;
type Code = OnePointCode<WordField>;
type Word = Vec<<WordField as Field>::Element>;

const LARGE: u64 = (1 << 61) - 1;

/// `(s, deg f)` for genus 0, 1, 2, 3, 4 and 10.
const SHAPES: [(usize, usize); 6] = [(1, 1), (2, 3), (2, 5), (3, 4), (5, 3), (2, 21)];

fn config(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig::with_cases(cases);
    (config.rng_seed, config.failure_persistence) = (prop::test_runner::RngSeed::Fixed(7), None);
    config
}

fn rngs() -> impl Strategy<Value = StdRng> {
    any::<u64>().prop_map(StdRng::seed_from_u64)
}

fn random<F: Field>(field: &F, len: usize, rng: &mut StdRng) -> Vec<F::Element> {
    (0..len).map(|_| field.random(rng)).collect()
}

/// A curve whose `f` is dense and not monic.
fn curve<F: Field>(field: &F, (s, degree): (usize, usize), rng: &mut StdRng) -> FunctionField<F> {
    let attempts = std::iter::repeat_with(|| Polynomial::new(random(field, degree + 1, rng)));
    let mut full = attempts.filter(|f| f.degree() == Some(degree));
    full.find_map(|f| FunctionField::kummer(field, s, f).ok()).unwrap()
}

/// A code on sampled places over a large field.
fn large_code(shape: (usize, usize), length: usize, degree: u64, rng: &mut StdRng) -> Code {
    let curve = curve(&WordField::new(LARGE).unwrap(), shape, rng);
    Code::new(&curve, &curve.sample_places(length, rng).unwrap(), degree).unwrap()
}

/// A code or subcode with few enough words to list. Its places include conjugate and ramified
/// ones, and its degree may pass its length.
fn small_code(rng: &mut StdRng) -> Code {
    loop {
        let field = WordField::new([7, 11, 13, 19][rng.random_range(0..4)]).unwrap();
        let curve = curve(&field, SHAPES[rng.random_range(0..5)], rng);
        let mut places = curve.affine_places().unwrap();
        places.shuffle(rng);
        places.truncate(rng.random_range(4..30));
        let degree = rng.random_range(0..14);
        let mut pole_numbers = curve.semigroup().members_up_to(degree).unwrap();
        pole_numbers.retain(|_| rng.random_bool(0.5));
        let code = if rng.random() {
            Code::new(&curve, &places, degree)
        } else {
            Code::subcode(&curve, &places, &pole_numbers)
        };
        if let Some(code) =
            code.ok().filter(|code| field.prime().pow(code.dimension() as u32) < 15_000)
        {
            return code;
        }
    }
}

/// Every codeword, the zero word first.
fn codewords<F: Field>(code: &LinearCode<F>) -> Vec<Vec<F::Element>> {
    let (field, generator) = (code.field(), code.generator_matrix());
    (0..code.dimension()).fold(vec![vec![field.zero(); code.length()]], |words, row| {
        let mut sums = Vec::new();
        for c in field.elements() {
            let multiple =
                Vec::from_iter((0..code.length()).map(|j| field.mul(c, generator[(row, j)])));
            for word in &words {
                let mut sum = word.clone();
                sum.iter_mut().zip(&multiple).for_each(|(x, &y)| *x = field.add(*x, y));
                sums.push(sum);
            }
        }
        sums
    })
}

fn distance<E: PartialEq>(a: &[E], b: &[E], erased: &[usize]) -> usize {
    let differs = |&i: &usize| a[i] != b[i];
    (0..a.len()).filter(differs).count() - erased.iter().copied().filter(differs).count()
}

fn least_weight<F: Field>(code: &LinearCode<F>) -> usize {
    let words = codewords(code);
    words[1..].iter().map(|word| distance(word, &words[0], &[])).min().unwrap_or(code.length() + 1)
}

/// A word that takes each symbol from one of a few codewords, so that several lie near it.
fn mixture(words: &[Word], rng: &mut StdRng) -> Word {
    let parents = Vec::from_iter(
        (0..rng.random_range(2..4)).map(|_| &words[rng.random_range(0..words.len())]),
    );
    (0..words[0].len()).map(|i| parents[rng.random_range(0..parents.len())][i]).collect()
}

/// Two disjoint random sets of positions, each ascending.
fn positions(length: usize, sizes: [usize; 2], rng: &mut StdRng) -> [Vec<usize>; 2] {
    let mut all = Vec::from_iter(0..length);
    all.shuffle(rng);
    sizes.map(|size| {
        let mut set = all.split_off(all.len().saturating_sub(size));
        set.sort_unstable();
        set
    })
}

/// Changes the symbol at each of these positions.
fn corrupt<F: Field>(field: &F, word: &mut [F::Element], positions: &[usize], rng: &mut StdRng) {
    for &position in positions {
        let old = word[position];
        while word[position] == old {
            word[position] = field.random(rng);
        }
    }
}
