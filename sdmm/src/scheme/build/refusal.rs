//! What can be refused before any point is drawn, and which primes would do.

use gf::{Field, WordField};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::scheme::encoding::check_workers;
use crate::scheme::evidence::subsets;
use crate::scheme::validated::unproved;
use crate::scheme::{BuildOptions, MINOR_BUDGET, Privacy, SchemeError, Table};

pub(super) fn check_request(
    table: &Table,
    size: &BigUint,
    options: &BuildOptions,
) -> Result<(), SchemeError> {
    let (spare, order) = (options.spare, table.root_order());
    let workers = table.needed().saturating_add(spare);
    check_workers(workers)?;
    if let Some(available) = table.spare_points().filter(|&available| available < spare) {
        return Err(SchemeError::TooManySpares { name: table.name(), spare, available });
    }
    if table.privacy(spare) == Privacy::Unproved && !options.unproved_privacy {
        return Err(unproved(
            table.name(),
            table.split(),
            table.colluding(),
            table.public(),
            workers,
        ));
    }
    if !table.has_roots_in(size) {
        let near = size.to_u64().unwrap_or(u64::MAX).min(1 << 62);
        let example = prime_from(near.next_multiple_of(order) + 1, order);
        let (name, modulus) = (table.name(), size.clone());
        return Err(SchemeError::NoRootsOfUnity { name, order, modulus, example });
    }
    Ok(())
}

/// Refuses an extension field over which the table's curve is no Kummer extension. A prime field
/// like that is too small as well, and is refused as such.
pub(super) fn check_characteristic(table: &Table, field: &impl Field) -> Result<(), SchemeError> {
    let exponent = table.domain().exponent();
    if field.degree() > 1 && field.reduce_u64(exponent) == field.zero() {
        let (name, field) = (table.name(), field.to_string());
        return Err(SchemeError::Characteristic { name, exponent, field });
    }
    Ok(())
}

/// Refuses unless the memory for building so many schemes in turn can be had now, since an
/// allocation that fails later would abort the process. An element has `element` bytes.
pub(crate) fn check_memory(
    table: &Table,
    spare: usize,
    element: usize,
    schemes: usize,
) -> Result<(), SchemeError> {
    let (split, needed, workers) = (table.split(), table.needed(), table.needed() + spare);
    let columns = (split.rows() + split.cols()) * split.inner() + 2 * table.colluding();
    // Each matrix has about a row or a column for each worker, and exists in a few copies. The
    // last term is for the lists of places.
    let peak = workers * (8 * needed + 4 * columns + 64);
    // A finished scheme keeps its encodings and the weights of its spares.
    let kept = workers * columns + needed * spare;
    let bytes = (peak + kept * (schemes - 1)) * element;
    crate::memory::check(bytes, 1).map_err(|_| SchemeError::OutOfMemory {
        name: table.name(),
        workers,
        bytes,
    })
}

/// The refusal once every attempt has failed for want of places.
pub(super) fn no_places(table: &Table, size: &BigUint, spare: usize) -> SchemeError {
    let (name, workers, modulus) = (table.name(), table.needed() + spare, size.clone());
    match table.root_order() {
        1 => {
            let enough = prime_from(enough_elements(table, spare), 1);
            SchemeError::FieldTooSmall { name, workers, modulus, enough }
        }
        order => SchemeError::UnsuitableRoots { name, order, workers },
    }
}

/// A size from which on every field has the places, with room for bad luck.
pub(super) fn enough_elements(table: &Table, spare: usize) -> u64 {
    if table.is_dual() {
        return table.needed() as u64;
    }
    // Any deg G + 1 places hold an information set.
    let places = (table.recovery_threshold() + spare) as u64;
    // Above about one x in s there is a place.
    let thinning = table.curve().map_or(1, |(exponent, _)| 2 * exponent);
    // If masks are c apart, each place rules out the c - 1 others with the same c-th power.
    let excluded = [table.a_masks(), table.b_masks()].map(|masks| {
        let step = masks.iter().fold(0, |step, mask| mask.abs_diff(masks[0]).gcd(&step));
        (step / table.domain().exponent()).saturating_sub(1)
    });
    // A new place must keep the minor of each coalition with earlier ones from vanishing.
    let minors = match table.privacy(spare) {
        Privacy::Checked => {
            subsets(table.needed() + spare - 1, table.colluding() - 1, MINOR_BUDGET).unwrap_or(0)
        }
        _ => 0,
    };
    thinning * (places * (1 + excluded[0] + excluded[1]) + 2 * minors + 1)
}

/// The first odd prime in the progression from `start` by `step`.
fn prime_from(start: u64, step: u64) -> u64 {
    (start..).step_by(step as usize).find(|&n| WordField::new(n).is_ok()).unwrap_or(start)
}
