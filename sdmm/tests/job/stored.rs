//! Stored matrices on threads, against big-integer arithmetic.

use gf::AesRng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive};
use rand::RngExt;
use sdmm::carrier::Threads;
use sdmm::numbers::{NumberError, NumberOptions, Precision, parse_modulus};
use sdmm::scheme::Family;
use sdmm::stored::{StoreError, StoredMatrix};
use sdmm::{Entries, Error, NumberMatrix, Operand, Options, PlanRequest};

use crate::products::request;
use crate::{integers, oracle, random_matrix, rng};

fn few() -> Options {
    Options::default().with_plan(PlanRequest::default().with_workers(3))
}

fn store(matrix: &NumberMatrix, options: &Options) -> StoredMatrix {
    StoredMatrix::store(&Threads::new(), matrix, Operand::A, options).unwrap()
}

fn times(stored: &StoredMatrix, query: &NumberMatrix) -> Vec<BigInt> {
    integers(stored.multiply(query, &Options::default()).unwrap().matrix())
}

fn matrix(rows: usize, cols: usize, entries: impl Into<Entries>) -> NumberMatrix {
    NumberMatrix::new(rows, cols, entries).unwrap()
}

fn stacked(parts: &[NumberMatrix]) -> NumberMatrix {
    let rows = parts.iter().map(NumberMatrix::rows).sum();
    matrix(rows, parts[0].cols(), Vec::from_iter(parts.iter().flat_map(integers)))
}

/// Stores three parts on one side, and compares the product after each with the oracle's.
fn check_history(side: Operand, options: &Options, bits: u32, rng: &mut AesRng) {
    let (inner, width) = (rng.random_range(1..9), rng.random_range(1..5));
    let parts = [0, 1, 1].map(|least| random_matrix(rng.random_range(least..8), inner, bits, rng));
    let oriented =
        |lines: &NumberMatrix| if side == Operand::A { lines.clone() } else { lines.transpose() };
    let stored = StoredMatrix::store(&Threads::new(), &oriented(&parts[0]), side, options).unwrap();
    for count in 1..=parts.len() {
        if count > 1 {
            stored.append(&oriented(&parts[count - 1]), options).unwrap();
        }
        let (whole, query) = (
            oriented(&stacked(&parts[..count])),
            oriented(&random_matrix(inner, width, bits, rng)),
        );
        assert_eq!(stored.shape(), (whole.rows(), whole.cols()));
        let mut expected =
            if side == Operand::A { oracle(&whole, &query) } else { oracle(&query, &whole) };
        if let ([prime], 63) = (stored.setup().primes(), bits) {
            expected.iter_mut().for_each(|entry| *entry = entry.mod_floor(&prime.clone().into()));
        }
        assert_eq!(times(&stored, &query), expected, "{} as {side}", stored.setup().name());
    }
}

#[test]
fn every_scheme_stores_either_side_and_takes_appends() {
    let mut rng = rng(1);
    for &family in Family::ALL {
        for (side, m, n) in [(Operand::A, 3, 2), (Operand::B, 2, 3), (Operand::B, 4, 1)] {
            let plan = request(family, m, n, rng.random_range(1..3));
            let bits = [7, 20, 40][rng.random_range(0..3)];
            let numbers = NumberOptions::default().with_value_bits(bits + 1);
            check_history(
                side,
                &Options::default().with_plan(plan).with_numbers(numbers),
                bits,
                &mut rng,
            );
        }
    }
}

#[test]
fn grids_spares_and_public_operands_serve_on_either_side() {
    let mut rng = rng(2);
    for side in [Operand::A, Operand::B] {
        let plan = PlanRequest::default().with_spare(1);
        let grid = plan.clone().with_split("2x3x4".parse().unwrap());
        for plan in [
            grid.clone(),
            grid.with_public(Operand::A),
            plan.with_public(Operand::B).with_workers(5),
        ] {
            let numbers = NumberOptions::default().with_value_bits(8);
            check_history(
                side,
                &Options::default().with_plan(plan).with_numbers(numbers),
                7,
                &mut rng,
            );
        }
    }
}

#[test]
fn residues_come_back_for_every_width_of_prime() {
    let mut rng = rng(3);
    for prime in ["101", "2^31-1", "2^32-5", "2^64-59", "2^127-1", "2^130-5", "2^521-1"] {
        let numbers = NumberOptions::default().with_modulus(parse_modulus(prime).unwrap());
        let options =
            Options::default().with_plan(request(Family::PoleGap, 2, 2, 1)).with_numbers(numbers);
        [Operand::A, Operand::B]
            .into_iter()
            .for_each(|side| check_history(side, &options, 63, &mut rng));
    }
}

#[test]
fn the_worst_int8_case_of_length_8192_takes_one_narrow_prime_and_one_column() {
    let a = matrix(2, 8192, [vec![-128i64; 8192], vec![127; 8192]].concat());
    let product =
        store(&a, &few()).multiply(&matrix(8192, 1, vec![-128i64; 8192]), &few()).unwrap();
    assert_eq!(product.matrix().entries(), &Entries::I64(vec![1 << 27, -127 << 20]));
    assert_eq!(
        (product.report().bytes_sent(), product.report().bytes_received()),
        (3 * 8192 * 4, 3 * 2 * 4)
    );
}

#[test]
fn a_query_of_any_width_is_exact() {
    let mut rng = rng(4);
    for stored_bits in [0, 7, 18, 40] {
        let top = (1i64 << stored_bits) - 1;
        let a = stacked(&[
            matrix(2, 5, [[top; 5], [-top - 1; 5]].concat()),
            random_matrix(3, 5, stored_bits, &mut rng),
        ]);
        let stored = store(&a, &few());
        for bits in (1..70).step_by(3).chain([127, 128, 500]) {
            let top: BigInt = (BigInt::from(1) << bits) - 1;
            let mixed = |_| &top * rng.random_range(-1000..1000) / 1000;
            let columns = [vec![top.clone(); 5], vec![-&top - 1; 5], (0..5).map(mixed).collect()];
            let query = matrix(3, 5, columns.concat()).transpose();
            assert_eq!(times(&stored, &query), oracle(&a, &query), "{stored_bits} and {bits} bits");
        }
    }
}

#[test]
fn wider_rows_can_be_appended_while_the_primes_have_room() {
    let (first, wider, query) = (
        matrix(1, 2, vec![1i64, -1]),
        matrix(1, 2, vec![1i64 << 26, 3]),
        matrix(2, 1, vec![-999i64, 5]),
    );
    let stored = store(&first, &few());
    stored.append(&wider, &few()).unwrap();
    let error = stored.append(&matrix(1, 2, vec![0, 1i64 << 40]), &few()).unwrap_err();
    assert!(matches!(error, Error::Number(NumberError::BeyondStored { bits: 41, .. })), "{error}");
    assert_eq!(times(&stored, &query), oracle(&stacked(&[first, wider]), &query));
}

#[test]
fn what_does_not_fit_is_refused_and_changes_nothing() {
    let (a, floats) = (matrix(1, 2, vec![3i64, 4]), matrix(1, 2, vec![0.5, 1.5]));
    let stored = store(&a, &few().with_numbers(NumberOptions::default().with_value_bits(3)));
    let refusal = |outcome: Result<(), Error>| {
        outcome.inspect_err(|error| assert!(error.is_bad_input())).unwrap_err().to_string()
    };
    let multiply = |query: &NumberMatrix| refusal(stored.multiply(query, &few()).map(drop));
    assert!(multiply(&a).contains("A is 1x2 and B is 1x2"));
    assert!(
        multiply(&matrix(2, 1, vec![7i64, 8]))
            .contains("B holds a value of 4 bits at row 2, column 1")
    );
    assert!(multiply(&floats.transpose()).contains("needs integers"));
    assert!(refusal(stored.append(&a.transpose(), &few())).contains("give it as many columns"));
    assert!(refusal(stored.append(&floats, &few())).contains("holds integers"));
    assert!(refusal(stored.append(&matrix(1, 2, vec![8i64, 0]), &few())).contains("4 bits"));
    assert_eq!(times(&stored, &a.transpose()), [25.into()]);

    let exact = few().with_numbers(NumberOptions::default().with_precision(Precision::Exact));
    assert!(
        refusal(StoredMatrix::store(&Threads::new(), &floats, Operand::A, &exact).map(drop))
            .contains("cannot be exact")
    );
    let nan = matrix(2, 3, vec![1.0f32, 2.0, 3.0, f32::NAN, 5.0, 6.0]);
    assert!(
        refusal(StoredMatrix::store(&Threads::new(), &nan, Operand::B, &few()).map(drop))
            .contains("B holds NaN at row 2, column 1")
    );

    stored.discard(&few()).unwrap();
    assert!(stored.multiply(&a.transpose(), &few()).is_err());
    #[cfg(feature = "grpc")]
    assert!(matches!(stored.save("unwritten.sdmm"), Err(Error::Store(StoreError::OnThreads))));
    assert!(matches!(
        stored.append(&a.transpose(), &few()),
        Err(Error::Store(StoreError::Shape { .. }))
    ));
}

fn floats(matrix: &NumberMatrix) -> Vec<f64> {
    match matrix.entries() {
        Entries::F32(values) => values.iter().map(|&value| value.into()).collect(),
        Entries::F64(values) => values.clone(),
        _ => integers(matrix).iter().map(|value| value.to_f64().unwrap()).collect(),
    }
}

/// The worst error over the norms, with the true product worked out in big integers. It must be
/// within the factor that the report states, which is given too.
fn error_over_norms(stored: &StoredMatrix, a: &NumberMatrix, query: &NumberMatrix) -> (f64, f64) {
    // Every value here is a multiple of 2^-300, and below 2^300.
    let exact = |value: &f64| BigInt::from_f64(value * 2f64.powi(300)).unwrap();
    let product = stored.multiply(query, &few()).unwrap();
    let (x, y, found, inner) =
        (floats(a), floats(&query.transpose()), floats(product.matrix()), a.cols());
    let norm = |line: &[f64]| line.iter().map(|value| value * value).sum::<f64>().sqrt();
    let mut worst = 0f64;
    for (i, row) in x.chunks(inner).enumerate() {
        for (j, col) in y.chunks(inner).enumerate() {
            let truth: BigInt = row.iter().zip(col).map(|(x, y)| exact(x) * exact(y)).sum();
            let error: BigInt = truth - (exact(&found[i * query.cols() + j]) << 300);
            let error = error.abs().to_f64().unwrap() * 2f64.powi(-600);
            worst = if error == 0.0 { worst } else { worst.max(error / (norm(row) * norm(col))) };
        }
    }
    let factor = product.report().setup().accuracy().norm_factor().unwrap();
    assert!(worst <= factor, "{worst:e} is beyond {factor:e}");
    (worst, factor)
}

/// Rows of very different sizes, one of zeros and one that a single entry rules.
fn float_rows(rows: usize, cols: usize, rng: &mut AesRng) -> Vec<f64> {
    let mut entry = |at: usize| match (at / cols, at % cols) {
        (1, _) => 0.0,
        (2, 0) => 1e9,
        (row, _) => (rng.random::<f64>() - 0.5) * 2f64.powi((row as i32 % 7 - 3) * 9),
    };
    (0..rows * cols).map(&mut entry).collect()
}

#[test]
fn floats_meet_the_bound_that_is_reported() {
    let (mut rng, inner) = (rng(5), 384);
    let (a, query) = (float_rows(12, inner, &mut rng), float_rows(5, inner, &mut rng));
    let single = |values: &[f64]| Vec::from_iter(values.iter().map(|&value| value as f32));
    let (a32, query32) =
        (matrix(12, inner, single(&a)), matrix(5, inner, single(&query)).transpose());
    let (a64, query64) = (matrix(12, inner, a), matrix(5, inner, query).transpose());
    let primes = |stored: &StoredMatrix| {
        Vec::from_iter(stored.setup().primes().iter().map(|prime| prime.bits()))
    };

    // The factors are 2·√384 / 2^24.5 + 2^-24, then just 2^-53, and 2·√384 / 2^14.
    let stored = store(&a32, &few());
    let (worst, factor) = error_over_norms(&stored, &a32, &query32);
    assert!(
        primes(&stored) == [50] && worst < 3e-7 && (1.70e-6..1.72e-6).contains(&factor),
        "{worst} {factor}"
    );
    assert!(matches!(
        stored.multiply(&query32, &few()).unwrap().matrix().entries(),
        Entries::F32(_)
    ));
    error_over_norms(&stored, &a32, &query64);
    error_over_norms(&stored, &a32, &random_matrix(inner, 2, 30, &mut rng));

    let stored = store(&a64, &few());
    assert!(primes(&stored).len() == 3 && error_over_norms(&stored, &a64, &query64).1 < 1.2e-16);

    let stored = store(
        &a32,
        &few().with_numbers(NumberOptions::default().with_precision(Precision::Bits(13))),
    );
    assert!(primes(&stored)[0] < 32 && error_over_norms(&stored, &a32, &query32).1 < 2.5e-3);
    stored.append(&a64, &few()).unwrap();
    error_over_norms(&stored, &matrix(24, inner, [floats(&a32), floats(&a64)].concat()), &query32);

    let whole = random_matrix(6, inner, 7, &mut rng);
    assert!(error_over_norms(&store(&whole, &few()), &whole, &query32).1 < 1.2e-6);
    assert!(error_over_norms(&store(&whole, &few()), &whole, &query64).1 < 2.4e-15);
}

#[test]
fn parallel_rows_reach_the_capacity_of_the_primes_without_wrapping() {
    for (inner, precision) in
        [(1, Precision::Auto), (3, Precision::Auto), (900, Precision::Bits(4))]
    {
        let options = few().with_numbers(NumberOptions::default().with_precision(precision));
        // Some of these norms lie just below a power of two times any limit.
        let sizes = (0..64)
            .map(|step| (step as f32 / 64.0).exp2() * if step % 2 == 0 { 1.0 } else { -1.0 });
        let a = matrix(64, inner, Vec::from_iter(sizes.flat_map(|size| vec![size; inner])));
        let product = store(&a, &options).multiply(&a.transpose(), &few()).unwrap();
        let (factor, x) = (product.report().setup().accuracy().norm_factor().unwrap(), floats(&a));
        for (at, found) in floats(product.matrix()).into_iter().enumerate() {
            let truth = x[at / 64 * inner] * x[at % 64 * inner] * inner as f64;
            assert!((found - truth).abs() <= factor * truth.abs(), "{found} for {truth}");
        }
    }
}

#[test]
fn threads_query_while_another_appends() {
    let parts = Vec::from_iter((0..6).map(|seed| random_matrix(2, 4, 7, &mut rng(seed))));
    let (stored, query) = (store(&parts[0], &few()), random_matrix(4, 1, 7, &mut rng(9)));
    let expected = oracle(&stacked(&parts), &query);
    std::thread::scope(|scope| {
        scope.spawn(|| parts[1..].iter().for_each(|part| stored.append(part, &few()).unwrap()));
        for _ in 0..3 {
            scope.spawn(|| {
                (0..10).for_each(|_| assert!(expected.starts_with(&times(&stored, &query))))
            });
        }
    });
    assert_eq!(times(&stored, &query), expected);
}

#[test]
fn options_that_the_store_cannot_honour_are_refused() {
    let a = matrix(1, 1, vec![9i64]);
    let modulo =
        |prime: u32| few().with_numbers(NumberOptions::default().with_modulus(prime.into()));
    let (plain, residues) = (store(&a, &few()), store(&a, &modulo(11)));
    let private = few().with_plan(PlanRequest::default().with_colluding(2));
    for error in
        [plain.multiply(&a, &private).unwrap_err(), plain.append(&a, &private).unwrap_err()]
    {
        assert!(matches!(error, Error::Store(StoreError::LessPrivate { stored: 1, asked: 2, .. })));
    }
    for stored in [&plain, &residues] {
        let error = stored.multiply(&a, &modulo(13)).unwrap_err();
        assert!(matches!(error, Error::Store(StoreError::OtherModulus)));
    }
    assert_eq!(integers(residues.multiply(&a, &modulo(11)).unwrap().matrix()), [4.into()]);
    assert_eq!([plain.needs_integers(), residues.needs_integers()], [false, true]);
}

#[test]
fn a_review_sees_the_plan_for_the_query_width_and_can_stop_the_store() {
    let a = matrix(64, 64, vec![1i64; 64 * 64]);
    for (side, shape) in [(Operand::A, [64, 64, 5000]), (Operand::B, [5000, 64, 64])] {
        let plan = PlanRequest::default().with_family(Family::A3s).with_workers(16);
        let options = Options::default().with_plan(plan.clone()).with_query_width(5000);
        let mut seen = None;
        let outcome =
            StoredMatrix::store_reviewed(&Threads::new(), &a, side, &options, &mut |setup| {
                seen = Some(setup.split());
                Err(Error::Cancelled)
            });
        assert!(matches!(outcome, Err(Error::Cancelled)));
        let plan = plan.with_stored(side).with_primes(1, 29);
        assert_eq!(
            seen,
            Some(plan.with_shape(shape[0], shape[1], shape[2]).best().unwrap().split())
        );
    }
}
