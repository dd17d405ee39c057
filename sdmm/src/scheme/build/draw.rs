//! Random curves, and roots of unity.

use funcfield::{FunctionField, Place};
use gf::{Field, Polynomial};
use rand_core::Rng;

use crate::scheme::SchemeError;

/// How to choose f in y^s = f(x).
#[derive(Clone, Copy)]
pub(super) enum Style {
    /// A product of distinct linear factors, as in the paper.
    Factored,
    /// Fitted so that as many x as its degree allows have a place above them.
    Fitted,
}

/// A curve with f monic of this degree, or none if this draw gave no curve.
pub(super) fn curve<F: Field>(
    field: &F,
    (exponent, degree): (u64, u64),
    style: Style,
    rng: &mut dyn Rng,
) -> Result<Option<FunctionField<F>>, SchemeError> {
    let (line, degree) = (FunctionField::rational(field), degree as usize);
    let xs: Vec<_> = line.random_places(rng).take(degree).filter_map(|place| place.x()).collect();
    let vanishing = Polynomial::from_roots(field, &xs);
    let polynomial = match style {
        Style::Factored if xs.len() == degree => vanishing,
        _ => {
            let mut cofactor = vec![field.one(); degree - xs.len() + 1];
            field.fill_random(&mut cofactor[..degree - xs.len()], rng);
            let with_power = |&x| (x, field.pow_vartime(field.random(rng), &[exponent]));
            let points: Vec<_> = xs.iter().map(with_power).collect();
            let fit = Polynomial::interpolate_vartime(field, &points);
            let Some(fit) = fit else { return Ok(None) };
            vanishing.mul(field, &Polynomial::new(cofactor)).add(field, &fit)
        }
    };
    match FunctionField::kummer(field, exponent as usize, polynomial) {
        Err(funcfield::Error::NotSquareFree | funcfield::Error::WildExtension(_)) => Ok(None),
        curve => Ok(Some(curve?)),
    }
}

/// All roots of unity of an `order` that divides the modulus less 1, in random order.
pub(super) fn roots_of_unity<F: Field>(
    line: &FunctionField<F>,
    order: u64,
    rng: &mut dyn Rng,
) -> Result<Vec<Place<F::Element>>, SchemeError> {
    let field = line.field();
    let cofactor = ((field.modulus() - 1u32) / order).to_u64_digits();
    let mut roots = Vec::new();
    // Among these are the generators of the field's units, whose powers give every root.
    for base in 2.. {
        let root = field.pow_vartime(field.reduce_u64(base), &cofactor);
        let next = |&power: &F::Element| Some(field.mul(power, root)).filter(|&x| x != field.one());
        roots = std::iter::successors(Some(field.one()), next).collect();
        if roots.len() as u64 == order {
            break;
        }
    }
    for last in (1..roots.len()).rev() {
        roots.swap(last, (rng.next_u64() % (last as u64 + 1)) as usize);
    }
    Ok(roots.into_iter().map(|x| line.place(x, x)).collect::<Result<_, _>>()?)
}
