//! Elimination, on matrices built around a known answer.

use gf::linalg::*;
use gf::{AesRng, Error, Field, Matrix, WideField, WordField};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::near;

fn times<F: Field>(
    field: &F,
    a: &Matrix<F::Element>,
    b: &Matrix<F::Element>,
) -> Matrix<F::Element> {
    let b = b.view().transpose().to_matrix();
    Matrix::from_fn(a.rows(), b.rows(), |i, j| field.dot(a.row(i), b.row(j)))
}

/// An invertible matrix and its determinant: a product of triangles, with its rows swapped about.
/// The triangles are partly zero, so that elimination has to swap rows over large fields too.
fn invertible<F: Field>(field: &F, n: usize, rng: &mut AesRng) -> (Matrix<F::Element>, F::Element) {
    let density = [0.05, 1.0][rng.random_range(0..2)];
    let mut triangle = || {
        Matrix::from_fn(n, n, |i, j| match field.random(rng) {
            x if i == j && x == field.zero() => field.one(),
            x if i == j || (j < i && rng.random_bool(density)) => x,
            _ => field.zero(),
        })
    };
    let (lower, upper) = (triangle(), triangle().view().transpose().to_matrix());
    let diagonal = (0..n).flat_map(|i| [lower[(i, i)], upper[(i, i)]]);
    let size = diagonal.fold(field.one(), |product, x| field.mul(product, x));
    let mut order: Vec<_> = (0..n).collect();
    order.shuffle(rng);
    let inversions: usize =
        (0..n).map(|i| order[..i].iter().filter(|&&k| k > order[i]).count()).sum();
    let product = times(field, &lower, &upper);
    let shuffled = Matrix::from_fn(n, n, |i, j| product[(order[i], j)]);
    (shuffled, if inversions % 2 == 1 { field.neg(size) } else { size })
}

fn check_square<F: Field>(field: &F, n: usize, rng: &mut AesRng) {
    let (mut m, determinant) = invertible(field, n, rng);
    assert_eq!(determinant_vartime(field, m.view()), Ok(determinant));
    assert_eq!(determinant_vartime(field, m.view().transpose()), Ok(determinant));
    let identity = Matrix::from_fn(n, n, |i, j| field.reduce_u64((i == j).into()));
    assert_eq!(times(field, &m, &inverse_vartime(field, m.view()).unwrap()), identity);
    if n > 1 {
        (0..n).for_each(|i| m[(i, n / 2)] = m[(i, 0)]);
        assert_eq!(determinant_vartime(field, m.view()), Ok(field.zero()));
        assert_eq!(inverse_vartime(field, m.view()), Err(Error::Singular));
    }
}

/// Hides a chosen reduced echelon form behind row operations. The form is unique.
fn check_rectangle<F: Field>(field: &F, rows: usize, cols: usize, rng: &mut AesRng) {
    let density = [0.2, 0.7, 1.0][rng.random_range(0..3)];
    let pivots: Vec<_> = (0..cols).filter(|_| rng.random_bool(density)).take(rows).collect();
    let form = Matrix::from_fn(rows, cols, |i, j| match pivots.get(i) {
        Some(&pivot) if j == pivot => field.one(),
        Some(&pivot) if j > pivot && !pivots.contains(&j) => field.random(rng),
        _ => field.zero(),
    });
    let (mixer, rank) = (invertible(field, rows, rng).0, pivots.len());
    let m = times(field, &mixer, &form);
    assert_eq!(rank_vartime(field, m.view().transpose()), rank);
    assert_eq!(pivot_columns_vartime(field, m.view()), pivots);
    let mut reduced = m.clone();
    assert_eq!(row_reduce_vartime(field, &mut reduced), pivots);
    assert_eq!(reduced, form);

    let kernel = null_space_vartime(field, m.view()).view().transpose().to_matrix();
    assert_eq!(rank_vartime(field, kernel.view()), cols - rank);
    assert_eq!(times(field, &m, &kernel), Matrix::zeros(rows, cols - rank));

    let on_pivots = |i, _| if pivots.contains(&i) { field.random(rng) } else { field.zero() };
    let x = Matrix::from_fn(cols, rows / 3, on_pivots);
    assert_eq!(solve_vartime(field, m.view(), times(field, &m, &x).view()), Ok(x));
    if rank < rows {
        let outside = mixer.view().block(0..rows, 0..rank + 1);
        assert_eq!(solve_vartime(field, m.view(), outside), Err(Error::Singular));
    }
}

fn check<F: Field>(field: &F, rows: usize, cols: usize, seed: u64) {
    let mut rng = AesRng::seed_from_u64(seed);
    check_square(field, rows, &mut rng);
    check_rectangle(field, rows, cols, &mut rng);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn elimination_recovers_what_was_hidden(
        (rows, cols) in prop_oneof![(0..7usize, 0..7usize), (0..16usize, 0..16usize), (0..70usize, 0..70usize)],
        seed: u64,
    ) {
        for prime in [3, (1 << 50) - 27, u64::MAX - 58] {
            check(&WordField::new(prime).unwrap(), rows, cols, seed);
        }
        check(&WideField::<2>::from_modulus(&near(127, -1)).unwrap(), rows / 2, cols / 2, seed);
    }
}

#[test]
fn elimination_holds_at_sizes_where_products_do_the_work() {
    for (seed, (rows, cols)) in (0..).zip([(230, 301), (260, 150), (40, 900)]) {
        check(&WordField::new((1 << 50) - 27).unwrap(), rows, cols, seed);
    }
    check(&WideField::<4>::from_modulus(&near(255, -19)).unwrap(), 60, 75, 0);
}

#[test]
fn mismatched_shapes_are_refused() {
    let (field, m) = (WordField::new(7).unwrap(), Matrix::zeros(2, 3));
    let m = m.view();
    assert!(matches!(determinant_vartime(&field, m), Err(Error::Shape { .. })));
    assert!(matches!(inverse_vartime(&field, m), Err(Error::Shape { .. })));
    assert!(matches!(solve_vartime(&field, m, m.transpose()), Err(Error::Shape { .. })));
}
