//! The bounds on products of floats, and what they cost in primes.

use num_bigint::BigInt;
use num_traits::Signed;
use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use sdmm::numbers::{Entries, NumberMatrix, NumberOptions, Precision};
use sdmm::scheme::Family;
use sdmm::{Options, PlanRequest, Product};

use crate::oracle::{self, UNIT_BITS, units};
use crate::{column, entries, job, matrix, multiply, refusal, row, seeded};

fn auto() -> NumberOptions {
    NumberOptions::default()
}

fn build(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> f64) -> NumberMatrix {
    matrix(rows, cols, (0..rows * cols).map(|k| entry(k / cols, k % cols)).collect::<Vec<_>>())
}

fn single(double: &NumberMatrix) -> NumberMatrix {
    let Entries::F64(values) = double.entries() else { panic!("expected float64") };
    matrix(double.rows(), double.cols(), values.iter().map(|&v| v as f32).collect::<Vec<_>>())
}

fn gaussian(rng: &mut Xoshiro256PlusPlus) -> f64 {
    let radius = (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
    radius * (std::f64::consts::TAU * rng.random::<f64>()).cos()
}

fn spread(rng: &mut Xoshiro256PlusPlus, bits: i32) -> f64 {
    gaussian(rng) * f64::from(rng.random_range(-bits..=bits)).exp2()
}

fn primes(product: &Product) -> usize {
    product.report().setup().primes().len()
}

/// Checks `error <= allowed(|A||B|, position) + 2^-1074`, on every entry or on a spread of them.
fn assert_within(
    (a, b): (&NumberMatrix, &NumberMatrix),
    product: &Product,
    allowed: impl Fn(BigInt, (usize, usize)) -> BigInt,
) {
    let count = a.rows() * b.cols();
    for index in (0..count).step_by((count * a.cols() / 30_000) | 1) {
        let at = (index / b.cols(), index % b.cols());
        let (exact, absolute) = oracle::product(a, b, at);
        let error = ((units(product.matrix(), at.0, at.1) << UNIT_BITS) - exact).abs();
        let bound = allowed(absolute, at) + (BigInt::from(1) << UNIT_BITS);
        assert!(error <= bound, "entry {at:?} is {} bits over", error.bits() - bound.bits());
    }
}

/// Multiplies with no options, checks the usual bound, and gives the number of primes.
fn usual(a: &NumberMatrix, b: &NumberMatrix) -> usize {
    let both_single = [a, b].iter().all(|m| matches!(m.entries(), Entries::F32(_)));
    let digits = if both_single { 24u32 } else { 53 };
    let product = multiply(a, b, &auto());
    let accuracy = product.report().setup().accuracy();
    assert_eq!(accuracy.warning(), None);
    assert!(accuracy.to_string().contains(&format!(" {} * 2^-{digits} * ", a.cols())));
    assert_within((a, b), &product, |absolute, _| (absolute * a.cols()) >> digits);
    primes(&product)
}

#[test]
fn ordinary_data_takes_three_primes_and_float32_two() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let draws: [fn(&mut Xoshiro256PlusPlus) -> f64; 4] =
        [gaussian, |r| r.random(), |r| 1e9 * (r.random::<f64>() - 0.5), |r| gaussian(r).max(0.0)];
    let shapes = [
        (1, 1, 1),
        (2, 2, 2),
        (5, 3, 4),
        (200, 1, 200),
        (300, 2, 300),
        (64, 64, 64),
        (1, 20_000, 2),
    ];
    for (draw, (rows, inner, cols)) in draws.into_iter().flat_map(|d| shapes.map(|s| (d, s))) {
        let (a, b) = (build(rows, inner, |_, _| draw(rng)), build(inner, cols, |_, _| draw(rng)));
        assert!(usual(&a, &b) <= 3, "{rows}x{inner}x{cols}");
        assert!(usual(&single(&a), &single(&b)) <= 2, "{rows}x{inner}x{cols}");
    }
}

#[test]
fn a_few_tiny_entries_among_ordinary_ones_cost_nothing() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(2);
    let a = build(300, 300, |i, j| gaussian(rng) * if (i + j) % 97 == 0 { 1e-200 } else { 1.0 });
    assert_eq!(usual(&a, &a), 3);
}

#[test]
fn large_gaussian_matrices_take_three_primes() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(3);
    let a = build(256, 8192, |_, _| gaussian(rng));
    assert_eq!(job(&a, &a.transpose(), &auto()).setup().primes().len(), 3);
}

#[test]
fn rows_columns_and_inner_indices_may_each_have_their_own_scale() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(4);
    let scales: Vec<f64> = (0..120).map(|_| spread(rng, 200)).collect();
    let a = build(40, 40, |i, l| gaussian(rng) * scales[i] * scales[40 + l]);
    let b = build(40, 40, |l, j| gaussian(rng) / scales[40 + l] * scales[80 + j]);
    assert_eq!(usual(&a, &b), 3);
}

#[test]
fn structured_matrices_meet_the_bound_cheaply() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(5);
    let dense = build(48, 48, |_, _| gaussian(rng));
    let upper = build(48, 48, |i, j| if i <= j { gaussian(rng) } else { 0.0 });
    let sparse = build(48, 48, |_, _| if rng.random_bool(0.05) { gaussian(rng) } else { 0.0 });
    let diagonal = build(48, 48, |i, j| if i == j { spread(rng, 400) } else { 0.0 });
    let zero = build(48, 48, |_, _| 0.0);
    for other in [&dense, &upper, &sparse, &diagonal, &zero] {
        for structured in [&upper, &sparse, &diagonal] {
            assert!(usual(structured, other).max(usual(other, structured)) <= 3);
        }
    }
}

#[test]
fn opposite_scales_along_the_inner_dimension_cancel() {
    let (a, b) = (row(vec![1e-12, 1e12]), column(vec![3e12, 2e-12]));
    assert_eq!(entries(&a, &b, &auto()), vec![5.0].into());
    assert_eq!(usual(&a, &b), 3);
}

#[test]
fn zero_rows_and_subnormals_come_back_exactly() {
    let a = matrix(3, 2, vec![0.0, -0.0, 5e-324, 1e-320, -5e-324, 0.0]);
    let product = entries(&a, &column(vec![3.0, 1.0]), &auto());
    assert_eq!(product, vec![0.0, 1.5e-323 + 1e-320, -1.5e-323].into());
    let product = entries(&row(vec![5e-324]), &row(vec![f64::MAX]), &auto());
    assert_eq!(product, vec![5e-324 * f64::MAX].into());
}

#[test]
fn integers_beside_floats_keep_their_low_bits() {
    let signs = column(vec![0.5, -0.5]);
    let huge = BigInt::from(10).pow(400);
    let pairs = [
        row(vec![(1i64 << 62) + 3, 1 << 62]),
        row(vec![u64::MAX, u64::MAX - 3]),
        row(vec![&huge + 3, huge]),
    ];
    for a in pairs {
        let exact = auto().with_precision(Precision::Exact);
        assert_eq!(entries(&a, &signs, &exact), vec![1.5].into());
        assert_eq!(entries(&signs.transpose(), &a.transpose(), &exact), vec![1.5].into());
    }
    // Rounding 2^53 + 1 to a float first would give 3 * 2^53.
    let product = entries(&row(vec![(1i64 << 53) + 1]), &row(vec![3.0f32]), &auto());
    assert_eq!(product, vec![3.0 * 2f64.powi(53) + 4.0].into());
}

#[test]
fn float32_stays_float32_unless_that_would_underflow() {
    assert_eq!(entries(&row(vec![1.5f32]), &row(vec![2f32]), &auto()), vec![3f32].into());
    let tiny = row(vec![1e-30f32]);
    assert_eq!(entries(&tiny, &tiny, &auto()), vec![f64::from(1e-30f32).powi(2)].into());
}

#[test]
fn fewer_bits_take_fewer_primes_and_more_never_hurt() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(6);
    let (a, b) = (build(30, 50, |_, _| gaussian(rng)), build(50, 30, |_, _| gaussian(rng)));
    let counts = [1, 8, 30, 53, 200, 4096].map(|bits| {
        let product = multiply(&a, &b, &auto().with_precision(Precision::Bits(bits)));
        assert_within((&a, &b), &product, |absolute, _| (&absolute >> bits) + (absolute >> 53u32));
        primes(&product)
    });
    assert_eq!(counts, [1, 1, 2, 3, 3, 3]);
}

/// Every term is `2^-depth` of the largest in its row or its column, under any inner scales.
fn lopsided(depth: i32) -> (NumberMatrix, NumberMatrix) {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(7);
    let mut entry =
        |large: bool| rng.random_range(1.0..2.0) * f64::from(if large { 0 } else { -depth }).exp2();
    (build(256, 2, |i, l| entry(i % 2 == l)), build(2, 256, |l, j| entry(j % 2 == l)))
}

#[test]
fn past_the_limit_the_warning_states_a_bound_that_holds() {
    let (a, b) = lopsided(340);
    assert_eq!(usual(&a, &b), 16);

    let (a, b) = lopsided(370);
    let product = multiply(&a, &b, &auto());
    let warning = product.report().setup().accuracy().warning().unwrap();
    assert!(warning.contains("(2^-26 + 2^-53) * (|A||B|)"), "{warning}");
    assert_within((&a, &b), &product, |absolute, _| (&absolute >> 26u32) + (absolute >> 53u32));

    let (a, b) = lopsided(900);
    let product = multiply(&a, &b, &auto());
    let warning = product.report().setup().accuracy().warning().unwrap();
    assert!(warning.contains("2^-394 * max|row of A| * max|column of B|"), "{warning}");
    assert_within((&a, &b), &product, |absolute, (i, j)| {
        (absolute >> 53u32) + ((units(&a, i, i % 2) * units(&b, j % 2, j)) >> 394u32)
    });
    assert_eq!(primes(&product), 16);
}

#[test]
fn the_result_does_not_depend_on_the_scheme() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(8);
    let (a, b) = (build(9, 12, |_, _| spread(rng, 30)), build(12, 7, |_, _| spread(rng, 30)));
    let numbers = auto().with_precision(Precision::Bits(12));
    for family in [Family::Gasp, Family::Cat, Family::MatDot, Family::Dft] {
        let split = if family.is_inner() { "1x3x1" } else { "2x2" };
        let plan = PlanRequest::default()
            .with_colluding(2)
            .with_family(family)
            .with_split(split.parse().unwrap());
        let options = Options::default().with_plan(plan).with_numbers(numbers.clone());
        let product = sdmm::multiply(&a, &b, &options).unwrap();
        assert_eq!(product.matrix().entries(), &entries(&a, &b, &numbers), "{family}");
    }
}

#[test]
fn nan_infinity_and_overflow_are_errors_with_a_position() {
    let message = |a, b| refusal(&a, &b, &auto()).to_string();
    let spoilt = matrix(2, 2, vec![1.0, 2.0, f64::NAN, 4.0]);
    assert!(message(spoilt, column(vec![1i64, 1])).starts_with("A holds NaN at row 2, column 1"));
    let infinite = row(vec![1.0, f32::NEG_INFINITY]);
    assert!(message(row(vec![1.0]), infinite).starts_with("B holds -inf at row 1, column 2"));
    let overflow = message(column(vec![1.0, 1e200]), row(vec![1e200, 1.0]));
    assert!(overflow.contains("overflows float64 at row 2, column 1"), "{overflow}");
    assert!(message(row(vec![1e30f32]), row(vec![1e30f32])).contains("overflows float32"));
}

/// Floats with exponents spread over a few bits or most of the range, zeros, and integers.
pub(crate) fn operand(
    rng: &mut Xoshiro256PlusPlus,
    rows: usize,
    cols: usize,
    single_only: bool,
) -> NumberMatrix {
    let range = [0, 3, 12, 30, 60, 240][rng.random_range(0..if single_only { 4 } else { 6 })];
    let centres = if single_only { [1.0, 1e-20, 1e-38] } else { [1.0, 1e-150, 1e-310] };
    let (centre, zeros) = (centres[rng.random_range(0..3)], [0.0, 0.5][rng.random_range(0..2)]);
    let floats =
        build(
            rows,
            cols,
            |_, _| if rng.random_bool(zeros) { 0.0 } else { centre * spread(rng, range) },
        );
    let kind = rng.random_range(0..8);
    let mut words = (0..rows * cols).map(|_| rng.random::<i64>() >> rng.random_range(0..64));
    match kind {
        _ if single_only => single(&floats),
        0 => matrix(rows, cols, words.collect::<Vec<_>>()),
        1 => matrix(rows, cols, words.by_ref().map(|w| BigInt::from(w).pow(3)).collect::<Vec<_>>()),
        _ => floats,
    }
}

/// A pair of operands, of which at least one holds floats.
pub(crate) fn pairs() -> impl Strategy<Value = (NumberMatrix, NumberMatrix)> {
    let inner = prop_oneof![1..4usize, 4..40usize];
    let pair = |(seed, rows, inner, cols, single_only)| {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        (operand(rng, rows, inner, single_only), operand(rng, inner, cols, single_only))
    };
    let floats = |m: &NumberMatrix| matches!(m.entries(), Entries::F32(_) | Entries::F64(_));
    (any::<u64>(), 1..5usize, inner, 1..5usize, prop::bool::weighted(0.25))
        .prop_map(pair)
        .prop_filter("both are integers", move |(a, b)| floats(a) || floats(b))
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_data_meets_the_usual_bound((a, b) in pairs()) {
        usual(&a, &b);
    }

    #[test]
    fn any_data_meets_a_chosen_precision((a, b) in pairs(), bits in 1..70u32) {
        let product = multiply(&a, &b, &auto().with_precision(Precision::Bits(bits)));
        let digits = if matches!(product.matrix().entries(), Entries::F32(_)) { 24u32 } else { 53 };
        assert_within((&a, &b), &product, |absolute, _| (&absolute >> bits) + (absolute >> digits));
    }
}
