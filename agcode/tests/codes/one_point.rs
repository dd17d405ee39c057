use agcode::LinearCode;
use gf::{Field, Polynomial, WordField, linalg};
use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::{
    Code, Curve, LARGE, SHAPES, config, curve, large_code, least_weight, rngs, small_code,
};

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_bounds_are_below_the_true_distance(mut rng in rngs()) {
        let code = small_code(&mut rng);
        let (distance, bound) = (least_weight(code.linear()), code.order_bound()?);
        prop_assert_eq!(code.designed_distance() as i64, (code.length() as i64 - code.degree() as i64).max(0));
        prop_assert!(code.designed_distance().max(1) <= bound && bound <= distance);
        prop_assert_eq!(code.minimum_distance()?, distance);
        prop_assert_eq!(code.mds_witness()?.is_none(), distance + code.dimension() > code.length());
    }

    #[test]
    fn the_dimension_is_the_rank_at_any_degree(degree in 0..60u64, mut rng in rngs()) {
        let on = small_code(&mut rng);
        let (curve, code) = (on.curve(), Code::new(on.curve(), on.places(), degree)?);
        let values = curve.evaluate_monomials(&curve.semigroup().members_up_to(degree)?, on.places())?;
        prop_assert_eq!(code.dimension(), linalg::rank_vartime(curve.field(), values.view()));
        prop_assert_eq!(code.generator_matrix().to_matrix(), curve.evaluate_monomials(code.basis(), on.places())?);
        prop_assert_eq!(code.linear(), &LinearCode::new(curve.field(), values)?);
        let everything = Code::new(curve, on.places(), u64::MAX)?;
        prop_assert_eq!(everything.dimension(), on.length());
        let multiples = |n: &u64| everything.basis().iter().filter(|&m| m >= n && curve.semigroup().contains(m - n)).count();
        prop_assert_eq!(code.order_bound()?, code.basis().iter().map(multiples).min().unwrap_or(1));
    }

    #[test]
    fn star_products_of_full_codes_add_degrees(shape in 0..5usize, extra in (0..5u64, 1..5u64), mut rng in rngs()) {
        let on = large_code(SHAPES[shape], 24, 0, &mut rng);
        let full = |degree| Code::new(on.curve(), on.places(), degree).unwrap();
        let (g, h) = (2 * on.curve().genus() + extra.0, 2 * on.curve().genus() + extra.1);
        prop_assert_eq!(&full(g).linear().star_product(full(h).linear())?, &full(g + h).linear().clone());
        prop_assert_eq!(full(g).star_subcode(&full(h))?, Some(full(g + h)).filter(|code| code.degree() < 24 + 2 * on.curve().genus()));
    }

    #[test]
    fn star_products_of_subcodes_are_right_when_y_spills(shape in 0..5usize, sparse in any::<bool>(), density in 0.1..0.9f64, mut rng in rngs()) {
        let (field, (s, degree)) = (WordField::new(LARGE).unwrap(), SHAPES[shape]);
        let binomial = Polynomial::from_integers(&field, &[&[5], &vec![0; degree - 1][..], &[3]].concat());
        let curve = if sparse { Curve::kummer(&field, s, binomial)? } else { curve(&field, (s, degree), &mut rng) };
        let places = curve.sample_places(34, &mut rng)?;
        let [a, b] = [(); 2].map(|()| {
            let mut pole_numbers = curve.semigroup().members_up_to(16).unwrap();
            pole_numbers.retain(|_| rng.random_bool(density));
            Code::subcode(&curve, &places, &pole_numbers).unwrap()
        });
        let expected = a.linear().star_product(b.linear())?;
        prop_assert_eq!(&a.star_product(&b)?, &expected);
        // There are more places than poles, so a function is in the product just if its word is.
        let mut inside = curve.semigroup().members_up_to(32)?;
        inside.retain(|&n| expected.contains(curve.evaluate_monomials(&[n], &places).unwrap().as_slice()));
        let spanning = a.star_subcode(&b)?.map(|code| code.pole_numbers().to_vec());
        prop_assert_eq!(spanning, (inside.len() == expected.dimension()).then_some(inside));
    }
}

#[test]
fn y_squared_is_no_monomial() {
    let on = large_code((2, 3), 12, 3, &mut StdRng::seed_from_u64(1));
    let y = Code::subcode(on.curve(), on.places(), &[3]).unwrap();
    assert_eq!((y.star_subcode(&y), y.star_product(&y).unwrap().dimension()), (Ok(None), 1));
    // Below the theorem's degrees the product can be smaller: x * x misses the pole number 3.
    let x = Code::new(on.curve(), on.places(), 2).unwrap();
    assert_eq!(x.star_subcode(&x).unwrap().unwrap().pole_numbers(), [0, 2, 4]);
}

#[test]
fn reed_solomon_codes_are_mds() {
    let field = WordField::new(1009).unwrap();
    let points = Vec::from_iter((0..1000).map(|x| field.reduce_u64(x)));
    let [small, large] =
        [12, 1000].map(|length| Code::reed_solomon(&field, &points[..length], length / 2).unwrap());
    let message = [3, 1, 4, 1, 5, 9].map(|n| field.reduce_u64(n));
    let values = Vec::from_iter(
        points[..12].iter().map(|&x| Polynomial::new(message.into()).evaluate(&field, x)),
    );
    assert_eq!(small.encode(&message), Ok(values));
    assert_eq!(
        (small.linear().minimum_distance(), small.linear().mds_witness()),
        (Ok(7), Ok(None))
    );
    assert_eq!(
        (large.designed_distance(), large.minimum_distance(), large.mds_witness()),
        (501, Ok(501), Ok(None))
    );
}

#[test]
fn conjugate_places_witness_that_the_mask_code_is_not_mds() {
    let field = WordField::new(101).unwrap();
    let curve = Curve::elliptic(&field, field.one(), field.one()).unwrap();
    let all = curve.affine_places().unwrap();
    let masks =
        |places: [usize; 4]| Code::subcode(&curve, &places.map(|i| all[i]), &[0, 2]).unwrap();
    assert_eq!(masks([0, 2, 4, 6]).mds_witness(), Ok(None));
    assert_eq!(masks([0, 2, 4, 3]).mds_witness(), Ok(Some(vec![1, 3])));
}

#[test]
fn the_order_bound_outlasts_the_designed_distance() {
    let code = large_code((2, 21), 40, 41, &mut StdRng::seed_from_u64(1));
    // The footprint ends at 49, which leaves 41 + {0, 2, 4, 6, 8}.
    assert_eq!((code.dimension(), code.designed_distance(), code.order_bound()), (32, 0, Ok(5)));
}
