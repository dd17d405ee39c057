//! `Precision::Exact`, against the standard library's rounding of the exact decimal.

use proptest::prelude::*;
use sdmm::numbers::{Entries, NumberError, NumberOptions, Precision};

use crate::floats::pairs;
use crate::{column, entries, oracle, refusal, row, seeded};

fn exact() -> NumberOptions {
    NumberOptions::default().with_precision(Precision::Exact)
}

fn sum(terms: &[f64]) -> Entries {
    entries(&row(terms.to_vec()), &column(vec![1.0; terms.len()]), &exact())
}

#[test]
fn cancellation_loses_nothing() {
    assert_eq!(sum(&[1e16, 1.0, -1e16]), vec![1.0].into());
    assert_eq!(sum(&[f64::MAX, 5e-324, -f64::MAX]), vec![5e-324].into());
}

#[test]
fn ties_go_to_even_and_the_least_bit_breaks_them() {
    let half = f64::EPSILON / 2.0;
    assert_eq!(sum(&[1.0, half]), vec![1.0].into());
    assert_eq!(sum(&[1.0, 3.0 * half]), vec![1.0 + 4.0 * half].into());
    for nudge in [1e-19, 1e-20, 1e-38, 1e-39, 1e-300] {
        assert_eq!(sum(&[1.0, half, nudge]), vec![1.0 + 2.0 * half].into());
        assert_eq!(sum(&[1.0, 3.0 * half, -nudge]), vec![1.0 + 2.0 * half].into());
    }
}

#[test]
fn float32_is_not_rounded_through_float64() {
    let a = row(vec![1.0, f32::EPSILON / 2.0, 1e-30]);
    assert_eq!(entries(&a, &column(vec![1f32; 3]), &exact()), vec![1.0 + f32::EPSILON].into());
}

#[test]
fn underflow_is_gradual() {
    let factors = [0.25, 0.5, 0.5f64.next_up(), 0.75, 1.5, 2.5, 1e-300];
    let expected = vec![0.0, 0.0, 5e-324, 5e-324, 1e-323, 1e-323, 0.0];
    assert_eq!(entries(&row(vec![5e-324]), &row(factors.to_vec()), &exact()), expected.into());
    let nearly = entries(&row(vec![f64::MIN_POSITIVE]), &row(vec![1f64.next_down()]), &exact());
    assert_eq!(nearly, vec![f64::MIN_POSITIVE].into());
}

#[test]
fn overflow_begins_half_a_unit_above_the_largest_float() {
    let half_unit = 2f64.powi(970);
    assert_eq!(sum(&[f64::MAX, half_unit, -1.0]), vec![f64::MAX].into());
    let error = refusal(&row(vec![f64::MAX, half_unit]), &column(vec![1.0; 2]), &exact());
    assert!(matches!(error, NumberError::Overflow { row: 0, col: 0, .. }));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_entry_is_correctly_rounded((a, b) in pairs()) {
        let positions = (0..a.rows()).flat_map(|i| (0..b.cols()).map(move |j| (i, j)));
        let decimals = positions.map(|at| oracle::decimal(&oracle::product(&a, &b, at).0));
        let expected = match a.entries() {
            Entries::F32(_) => Entries::F32(decimals.map(|text| text.parse().unwrap()).collect()),
            _ => Entries::F64(decimals.map(|text| text.parse().unwrap()).collect()),
        };
        prop_assert_eq!(entries(&a, &b, &exact()), expected);
    }
}
