use std::collections::HashSet;

use funcfield::{Error, FunctionField, Place};
use gf::{Field, Polynomial, WideField, WordField};
use num_bigint::BigUint;
use proptest::prelude::*;
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::{Curve, config, curves, kummer, rngs};

/// The affine points, by trying every pair with plain integers.
fn search(curve: &Curve) -> Vec<(u64, u64)> {
    let (p, f) = (curve.field().prime(), curve.field().as_limbs(curve.polynomial().coefficients()));
    let on_curve = |&(x, y): &(u64, u64)| {
        (0..curve.degree()).fold(1, |power, _| power * y % p)
            == f.iter().rev().fold(0, |sum, c| (sum * x + c) % p)
    };
    (0..p * p).map(|n| (n / p, n % p)).filter(on_curve).collect()
}

fn listed(curve: &Curve) -> Vec<(u64, u64)> {
    let points = curve.affine_places().unwrap().into_iter().filter_map(|place| place.coordinates());
    points.map(|(x, y)| (curve.field().to_u64(x), curve.field().to_u64(y))).collect()
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn places_are_those_of_a_search_and_within_hasse_weil(curve in curves()) {
        let (points, p, genus) = (search(&curve), curve.field().prime(), curve.genus());
        prop_assert_eq!(&listed(&curve), &points);
        prop_assert_eq!(curve.count_places()?, points.len() as u64 + 1);
        let interval = curve.hasse_weil_interval();
        prop_assert!(interval.contains(&(points.len() + 1).into()));
        for n in 0..400u64 {
            prop_assert_eq!(interval.contains(&n.into()), n.abs_diff(p + 1).pow(2) <= 4 * genus * genus * p);
        }
    }

    #[test]
    fn sampling_reaches_each_x_once(curve in curves(), mut rng in rngs()) {
        let xs: HashSet<_> = curve.affine_places()?.iter().map(Place::x).collect();
        let places = curve.sample_places(xs.len(), &mut rng)?;
        prop_assert!(places.iter().all(|&place| curve.contains(place)));
        prop_assert_eq!(&places.iter().map(Place::x).collect::<HashSet<_>>(), &xs);
        let short = matches!(curve.sample_places(xs.len() + 1, &mut rng), Err(Error::TooFewPlaces { found, .. }) if found == xs.len());
        prop_assert!(short);
    }

    #[test]
    fn monomials_take_their_values(curve in curves(), wanted in prop::collection::vec(0..200u64, 0..12)) {
        let (field, places) = (curve.field(), curve.affine_places()?);
        let pole_numbers = Vec::from_iter(wanted.into_iter().filter(|&n| curve.semigroup().contains(n)));
        let values = curve.evaluate_monomials(&pole_numbers, &places)?;
        for (row, &n) in pole_numbers.iter().enumerate() {
            let (i, j) = curve.monomial(n).map(|m| (m.x_power(), m.y_power())).unwrap();
            prop_assert_eq!(i * curve.degree() as u64 + j * curve.polynomial().degree().unwrap() as u64, n);
            let value = |(x, y)| field.mul(field.pow_vartime(x, &[i]), field.pow_vartime(y, &[j]));
            prop_assert_eq!(values.row(row), Vec::from_iter(places.iter().filter_map(Place::coordinates).map(value)));
        }
    }
}

#[test]
fn known_counts() {
    for (p, degree, count) in
        [(37, 9, 40), (101, 9, 106), (127, 11, 127), (1031, 7, 1025), (49999, 21, 49804)]
    {
        let mut f = vec![0; degree + 1];
        (f[0], f[5], f[degree]) = (5, 3, 1);
        let field = WordField::new(p).unwrap();
        let curve = Curve::hyperelliptic(&field, Polynomial::from_integers(&field, &f)).unwrap();
        assert_eq!(
            (curve.count_places(), curve.affine_places().unwrap().len() as u64),
            (Ok(count), count - 1)
        );
    }
    assert_eq!(kummer(31, 3, &[1, 1, 0, 0, 1]).unwrap().count_places(), Ok(34));
    assert_eq!(kummer(101, 5, &[7, 2, 0, 1]).unwrap().count_places(), Ok(97));
    assert_eq!(Curve::rational(&WordField::new(101).unwrap()).count_places(), Ok(102));
}

#[test]
fn roots_of_every_degree() {
    // p - 1 is 2^4 * 3^2 times 3 or 4, or 2^8, so degrees share primes with it to all depths.
    for (p, s) in
        [257, 433, 577].into_iter().flat_map(|p| [4, 6, 8, 9, 10, 12, 27, 32, 81].map(|s| (p, s)))
    {
        let curve = kummer(p, s, &[0, 1]).unwrap();
        let power = |y| {
            curve
                .field()
                .to_u64(curve.field().pow_vartime(curve.field().reduce_u64(y), &[s as u64]))
        };
        let mut points = Vec::from_iter((0..p).map(|y| (power(y), y)));
        points.sort_unstable();
        assert_eq!(listed(&curve), points, "y^{s} = x over GF({p})");
    }
}

fn sample_in<F: Field>(modulus: BigUint) {
    let (field, mut rng) = (F::from_modulus(&modulus).unwrap(), StdRng::seed_from_u64(1));
    for s in [1, 2, 3, 4, 5, 12] {
        let f = Polynomial::from_integers(&field, &[3, 1, 0, 0, 0, 0, 0, 2]);
        let curve = FunctionField::kummer(&field, s, f.clone()).unwrap();
        for (x, y) in
            curve.sample_places(8, &mut rng).unwrap().iter().filter_map(Place::coordinates)
        {
            assert_eq!(
                (0..s).fold(field.one(), |power, _| field.mul(power, y)),
                f.evaluate(&field, x)
            );
        }
        assert!(matches!(curve.affine_places(), Err(Error::TooLarge { .. })));
        assert!(matches!(curve.count_places(), Err(Error::TooLarge { .. })));
    }
}

#[test]
fn sampling_in_large_fields() {
    let two = BigUint::from(2u32);
    sample_in::<WordField>(two.pow(64) - two.pow(32) + 1u32);
    sample_in::<WordField>(two.pow(61) - 1u32);
    sample_in::<WideField<4>>(two.pow(255) - 19u32);
}

#[test]
fn sampling_reaches_every_place() {
    let (curve, mut rng) = (kummer(31, 3, &[1, 1, 0, 0, 1]).unwrap(), StdRng::seed_from_u64(2));
    let firsts: HashSet<_> =
        (0..1000).flat_map(|_| curve.sample_places(1, &mut rng).unwrap()).collect();
    assert_eq!(firsts.len(), 33);
}

#[test]
fn invalid_curves_are_named() {
    let (field, wider) = (WordField::new(7).unwrap(), WordField::new(101).unwrap());
    assert_eq!(kummer(7, 14, &[0, 1]), Err(Error::WildExtension(14)));
    assert_eq!(kummer(7, 0, &[0, 1]), Err(Error::WildExtension(0)));
    assert_eq!(kummer(7, 2, &[3, 7]), Err(Error::ConstantPolynomial));
    assert_eq!(kummer(7, 2, &[0, 0, 1, 1]), Err(Error::NotSquareFree));
    assert!(matches!(
        kummer(7, 4, &[1, 0, 1]),
        Err(Error::NotCoprime { extension: 4, polynomial: 2, .. })
    ));
    assert!(matches!(kummer(7, usize::MAX, &[0, 1]), Err(Error::TooLarge { .. })));
    assert!(matches!(kummer(7, 3, &[1; 20_000]), Err(Error::TooLarge { .. })));
    assert_eq!(
        Curve::elliptic(&field, field.reduce_i64(-3), field.reduce_i64(2)),
        Err(Error::NotSquareFree)
    );
    assert_eq!(Curve::elliptic(&field, wider.reduce_u64(9), field.one()), Err(Error::NotInField));
    assert_eq!(
        Curve::hyperelliptic(&field, Polynomial::from_integers(&field, &[1, 1, 0, 1])),
        Err(Error::NotHyperelliptic(3))
    );
}

#[test]
fn foreign_places_and_gaps_are_named() {
    let [curve, other] = [1, 2].map(|b| kummer(101, 2, &[b, 1, 0, 1]).unwrap());
    let (own, foreign) = (curve.affine_places().unwrap()[0], other.affine_places().unwrap()[0]);
    assert_eq!(curve.evaluate_monomials(&[0, 1], &[own]), Err(Error::Gap(1)));
    assert_eq!(curve.evaluate_monomials(&[0], &[foreign]), Err(Error::NotOnCurve));
    assert_eq!(curve.evaluate_monomials(&[0], &[Place::INFINITY]), Err(Error::InfinitePlace));
    assert_eq!(curve.x().valuation(foreign), Err(Error::NotOnCurve));
    assert!(matches!(curve.expand_monomials(&[0], own, usize::MAX), Err(Error::TooLarge { .. })));
}
