//! Linear combinations on every backend that this machine has.

use gf::{Backend, Error, Field, MatRef, Matrix, WordField, combine};

use crate::{extremes, on_every_field, oracle_dot, rng};

fn compare<F: Field>(field: &F, weights: MatRef<'_, F::Element>, inputs: &Matrix<F::Element>) {
    let (rows, inner, cols) = (weights.rows(), inputs.rows(), inputs.cols());
    let entry = |i, j| oracle_dot(field, (0..inner).map(|k| (weights[(i, k)], inputs[(k, j)])));
    let expected = Matrix::from_fn(rows, cols, entry);
    let inputs: Vec<_> = (0..inner).map(|k| inputs.row(k)).collect();
    for backend in Backend::supported() {
        let mut sums = vec![vec![field.one(); cols]; rows];
        let mut outputs: Vec<_> = sums.iter_mut().map(Vec::as_mut_slice).collect();
        backend.scope(|| combine(field, &mut outputs, weights, &inputs)).unwrap().unwrap();
        assert!(sums.concat() == expected.as_slice(), "{backend}: {rows}x{inner}x{cols}");
    }
}

#[test]
fn random_combinations_match_big_integers() {
    fn check<F: Field>(field: &F) {
        let mut rng = rng();
        let empty = [(0, 3, 5), (3, 0, 5), (3, 3, 0)];
        let full = [(1, 1, 1), (2, 1, 2700), (9, 8, 333), (3, 9, 40), (4, 36, 131), (2, 131, 67)];
        for (rows, inner, cols) in empty.into_iter().chain(full) {
            let weights = Matrix::from_fn(inner, rows, |_, _| field.random(&mut rng));
            let inputs = Matrix::from_fn(inner, cols, |_, _| field.random(&mut rng));
            compare(field, weights.view().transpose(), &inputs);
        }
    }
    on_every_field!(check);
}

#[test]
fn the_largest_sums_do_not_overflow() {
    fn check<F: Field>(field: &F) {
        let extremes = extremes(field);
        for inner in [7, 8, 16, 64, 65, 4200] {
            let weights = Matrix::from_fn(3, inner, |i, _| extremes[i]);
            compare(field, weights.view(), &weights.view().transpose().to_matrix());
        }
    }
    on_every_field!(check);
}

/// Equal terms make the rounding errors of the floating-point kernel all point one way.
#[test]
fn rounding_errors_that_add_up_stay_exact() {
    for prime in [(1 << 50) - 27, (1 << 49) + 69, (1 << 25) + 35] {
        let field = WordField::new(prime).unwrap();
        let near_half = |n: usize| field.reduce_u64(prime / 2 - 4000 + (n * n % 8001) as u64);
        let weights = Matrix::from_fn(40, 24, |i, _| near_half(97 * i));
        compare(&field, weights.view(), &Matrix::from_fn(24, 400, |_, j| near_half(j)));
    }
}

/// The floating-point kernel pairs its inputs, so its largest values depend on their signs.
#[test]
fn every_pattern_of_signs_stays_exact() {
    let field = WordField::new((1 << 50) - 27).unwrap();
    let halves = &extremes(&field)[1..];
    let signs = Matrix::from_fn(256, 16, |pattern, k| halves[pattern >> (k % 8) & 1]);
    compare(&field, signs.view(), &signs.view().transpose().to_matrix());
}

#[test]
fn mismatched_shapes_are_refused_before_any_write() {
    let field = WordField::new(7).unwrap();
    let ones = [field.one(); 4];
    for (rows, inner, lengths) in [(1, 2, [4, 3]), (1, 2, [3, 3]), (2, 2, [4, 4]), (1, 1, [4, 4])] {
        let (mut out, weights) = (ones, Matrix::zeros(rows, inner));
        let inputs = lengths.map(|len| &ones[..len]);
        let refusal = combine(&field, &mut [&mut out], weights.view(), &inputs);
        assert!(matches!(refusal, Err(Error::Shape { .. })));
        assert_eq!(out, ones);
    }
}
