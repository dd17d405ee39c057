//! Polynomials, against evaluation and exhaustive search.

use gf::{Field, Polynomial, WideField, WordField};
use num_bigint::BigUint;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Poly = Polynomial<<WordField as Field>::Element>;

fn fields() -> impl Strategy<Value = WordField> {
    prop::sample::select(vec![3, 5, 17, 101, u64::MAX - 58])
        .prop_map(|p| WordField::new(p).unwrap())
}

fn integers() -> impl Strategy<Value = Vec<i64>> {
    vec(-9i64..10, 0..9)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn arithmetic_is_that_of_the_integers(field in fields(), a in integers(), b in integers(), x in -9i64..10) {
        let lift = |c: &[i64]| Poly::from_integers(&field, c);
        let (mut product, mut sum) = ([0; 18], [0; 9]);
        for (i, u) in a.iter().enumerate() {
            b.iter().enumerate().for_each(|(j, v)| product[i + j] += u * v);
        }
        a.iter().enumerate().chain(b.iter().enumerate()).for_each(|(i, c)| sum[i] += c);
        let slopes: Vec<_> = (0..).zip(&a).map(|(i, c)| i * c).skip(1).collect();
        let value = (0..).zip(&a).map(|(i, c)| c * x.pow(i)).sum();
        prop_assert_eq!(lift(&a).mul(&field, &lift(&b)), lift(&product));
        prop_assert_eq!(lift(&a).add(&field, &lift(&b)), lift(&sum));
        prop_assert_eq!(lift(&sum).sub(&field, &lift(&b)), lift(&a));
        prop_assert_eq!(lift(&a).derivative(&field), lift(&slopes));
        prop_assert_eq!(lift(&a).evaluate(&field, field.reduce_i64(x)), field.reduce_i64(value));
    }

    #[test]
    fn division_leaves_a_smaller_remainder(field in fields(), a in integers(), b in integers(), x in -9i64..10) {
        let [a, b, linear] = [&a[..], &b, &[-x, 1]].map(|c| Poly::from_integers(&field, c));
        match a.div_rem(&field, &b) {
            None => prop_assert!(b.is_zero()),
            Some((quotient, remainder)) => {
                prop_assert!(remainder.degree() < b.degree());
                prop_assert_eq!(&quotient.mul(&field, &b).add(&field, &remainder), &a);
            }
        }
        let (quotient, value) = a.div_linear(&field, field.reduce_i64(x));
        prop_assert_eq!(a.div_rem(&field, &linear), Some((quotient, Poly::constant(value))));
    }

    #[test]
    fn the_gcd_has_the_common_roots(field in fields(), a in integers(), b in integers()) {
        let [a, mut b] = [a, b].map(|c| Vec::from_iter(c.into_iter().map(|n| field.reduce_i64(n))));
        let (f, g) = (Poly::from_roots(&field, &a), Poly::from_roots(&field, &b));
        let mut common = a.clone();
        common.retain(|root| b.iter().position(|other| other == root).map(|i| b.remove(i)).is_some());
        let doubled = g.add(&field, &g);
        prop_assert_eq!(f.gcd_vartime(&field, &doubled), Poly::from_roots(&field, &common));
        let mut distinct = a.clone();
        distinct.sort_by_key(|&root| field.to_u64(root));
        distinct.dedup();
        prop_assert_eq!(f.is_square_free_vartime(&field), distinct.len() == a.len());
        prop_assert_eq!(f.roots_vartime(&field), distinct);
    }

    #[test]
    fn roots_are_those_of_a_search(p in prop::sample::select(vec![3, 5, 7, 17, 101]), a in integers()) {
        let field = WordField::new(p).unwrap();
        let a = Poly::from_integers(&field, &a);
        let vanishes = |&x: &_| !a.is_zero() && a.evaluate(&field, x) == field.zero();
        prop_assert_eq!(a.roots_vartime(&field), Vec::from_iter((0..p).map(|x| field.reduce_u64(x)).filter(vanishes)));
    }

    #[test]
    fn interpolation_undoes_evaluation(a in integers()) {
        let field = WordField::new(17).unwrap();
        let a = Poly::from_integers(&field, &a);
        let mut points = Vec::from_iter((0..9).map(|x| field.reduce_u64(x)).map(|x| (x, a.evaluate(&field, x))));
        prop_assert_eq!(Poly::interpolate_vartime(&field, &points), Some(a));
        points.push(points[3]);
        prop_assert_eq!(Poly::interpolate_vartime(&field, &points), None);
    }
}

#[test]
fn a_pth_power_is_not_square_free() {
    let field = WordField::new(3).unwrap();
    assert!(!Poly::from_integers(&field, &[1, 0, 0, 1]).is_square_free_vartime(&field));
    assert!(!Poly::zero().is_square_free_vartime(&field));
}

#[test]
fn roots_in_a_wide_field() {
    let field = WideField::<2>::from_modulus(&((BigUint::from(1u32) << 127) - 1u32)).unwrap();
    let roots = [0, 5, -1].map(|n| field.reduce_i64(n));
    // The modulus is 3 modulo 4, so x^2 + 1 has no root.
    let f = Polynomial::from_roots(&field, &roots)
        .mul(&field, &Polynomial::from_integers(&field, &[1, 0, 1]));
    assert_eq!(f.roots_vartime(&field), roots);
}

#[test]
fn text_and_stored_forms() {
    let f = Poly::from_integers(&WordField::new(101).unwrap(), &[7, 2, 0, 1, 0]);
    assert_eq!((f.to_string(), Poly::zero().to_string()), ("x^3 + 2*x + 7".into(), "0".into()));
    assert_eq!(serde_json::to_string(&f).unwrap(), r#"["7","2","0","1"]"#);
    assert_eq!(serde_json::from_str::<Poly>(r#"["7","2","0","1","0"]"#).unwrap(), f);
}

#[test]
fn irreducible_polynomials_are_as_many_as_gauss_counted() {
    for (order, degree, count) in [(2, 8, 30), (3, 5, 48), (4, 4, 60), (9, 2, 36), (17, 1, 17)] {
        let field = gf::ExtensionField::with_order(order).unwrap();
        let monic = |rank: u64| {
            let digits = (0..=degree).map(|i| (rank + order.pow(degree)) / order.pow(i) % order);
            Polynomial::new(digits.map(|digit| field.element(digit).unwrap()).collect())
        };
        let all = Vec::from_iter((0..order.pow(degree)).map(monic));
        assert_eq!(all.iter().filter(|f| f.is_irreducible_vartime(&field)).count(), count);
        for f in all {
            let mut product = Polynomial::constant(field.one());
            for (g, times) in f.factor_vartime(&field) {
                assert!(g.is_irreducible_vartime(&field));
                assert_eq!(f.invert_modulo_vartime(&field, &g), None);
                let inverse = g.derivative(&field).invert_modulo_vartime(&field, &g).unwrap();
                let unit =
                    inverse.mul(&field, &g.derivative(&field)).div_rem(&field, &g).unwrap().1;
                assert_eq!(unit.coefficients(), [field.one()]);
                (0..times).for_each(|_| product = product.mul(&field, &g));
            }
            assert_eq!(product, f);
        }
    }
}

#[test]
fn wide_fields_factor_and_constants_do_not() {
    // 2^127 - 1 is 3 modulo 4 and 1 modulo 3, so x^2 + 1 stays whole and x^3 - 1 splits.
    let field = gf::WideField::<2>::from_modulus(&(u128::MAX >> 1).into()).unwrap();
    let f = Polynomial::from_integers(&field, &[-3, 0, -3, 3, 0, 3]);
    let degrees = Vec::from_iter(f.factor_vartime(&field).iter().map(|(g, n)| (g.degree(), *n)));
    assert_eq!(degrees, [1, 1, 1, 2].map(|degree| (Some(degree), 1)));
    for constant in [0, 5].map(|n| Polynomial::from_integers(&field, &[n])) {
        assert!(constant.factor_vartime(&field).is_empty());
        assert!(!constant.is_irreducible_vartime(&field));
    }
}
