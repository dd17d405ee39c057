//! From a table to a scheme: a curve, places, evaluation codes and an information set.

mod draw;
mod hera;
mod pool;
mod refusal;
mod tries;

pub(crate) use refusal::check_memory;

use std::collections::VecDeque;

use agcode::{LinearCode, OnePointCode};
use funcfield::{FunctionField, Place};
use gf::Field;
use rand_core::Rng;

use super::{BuildOptions, Encoding, Scheme, SchemeError, Table};
use pool::Pool;
use tries::Try;

/// Times that places which add nothing to the rank are swapped for new ones, on one curve.
const ROUNDS: usize = 16;

impl<F: Field> Scheme<F> {
    /// Builds a table's scheme on a random curve and places, and validates it as
    /// [`new`](Self::new) does.
    ///
    /// The first [`needed`](Self::needed) places are an information set of the star product, and
    /// no two places share an x. Places at which a minor vanishes are drawn again; in a small
    /// field so is the curve, a bounded number of times. All that `rng` decides is public.
    ///
    /// # Errors
    /// If the field is too small, lacks the roots of unity, or has a characteristic that divides
    /// the curve's exponent, as 2 does for PoleGap; there are too many workers or
    /// spares; privacy is unproved and `options` does not allow that; or a table of one's own
    /// cannot be decoded. Also if the memory for it cannot be allocated.
    pub fn build<R: Rng + ?Sized>(
        table: &Table,
        field: &F,
        options: &BuildOptions,
        mut rng: &mut R,
    ) -> Result<Self, SchemeError> {
        build(table, field, options, &mut rng)
    }
}

fn build<F: Field>(
    table: &Table,
    field: &F,
    options: &BuildOptions,
    rng: &mut dyn Rng,
) -> Result<Scheme<F>, SchemeError> {
    refusal::check_request(table, field.order(), options)?;
    refusal::check_characteristic(table, field)?;
    refusal::check_memory(table, options.spare, size_of::<F::Element>(), 1)?;
    let mut scheme = None;
    tries::repeat(table, field.order(), options, rng, &mut |how, rng| {
        scheme = Selection { table, field, options, how }.attempt(rng)?;
        Ok(scheme.is_some())
    })?;
    scheme.ok_or_else(|| refusal::no_places(table, field.order(), options.spare))
}

/// One try at choosing places.
struct Selection<'a, F> {
    table: &'a Table,
    field: &'a F,
    options: &'a BuildOptions,
    how: Try,
}

type Candidates<'a, E> = &'a mut dyn Iterator<Item = Place<E>>;

impl<F: Field> Selection<'_, F> {
    /// One curve and one order of its places. None if they ran out.
    fn attempt(&self, rng: &mut dyn Rng) -> Result<Option<Scheme<F>>, SchemeError> {
        let curve = match self.table.curve() {
            Some(degrees) => draw::curve(self.field, degrees, self.how.style, rng)?,
            None => Some(FunctionField::rational(self.field)),
        };
        let Some(curve) = curve else { return Ok(None) };
        match self.table.root_order() {
            1 => self.select(&curve, &mut curve.random_places(rng)),
            order => {
                self.select(&curve, &mut draw::roots_of_unity(&curve, order, rng)?.into_iter())
            }
        }
    }

    /// Chooses an information set among the candidates, then the spares.
    fn select(
        &self,
        curve: &FunctionField<F>,
        candidates: Candidates<'_, F::Element>,
    ) -> Result<Option<Scheme<F>>, SchemeError> {
        let (mut pool, mut reserve) =
            (Pool::new(self.table, curve, self.how.is_exhaustive), VecDeque::new());
        if self.table.is_dual() {
            // Its places need not be an information set of anything.
            return self.add_spares(curve, pool, reserve, candidates);
        }
        let most = self.table.needed();
        for round in 0..ROUNDS {
            // Surplus places save eliminations, but multiply the minors of an exhaustive pool.
            let surplus = if self.how.is_exhaustive { 0 } else { (4 << round).min(most) };
            let is_full = pool.fill(most + surplus, candidates)?;
            if pool.places().len() < if self.how.spills { 1 } else { most } {
                break;
            }
            let star = self.star_product(curve, pool.places())?;
            for index in (0..pool.places().len()).rev() {
                if star.information_set().binary_search(&index).is_err() {
                    reserve.push_back(pool.remove(index));
                }
            }
            if self.how.spills || star.dimension() == most {
                return self.add_spares(curve, pool, reserve, candidates);
            }
            if !is_full {
                break;
            }
        }
        Ok(None)
    }

    fn star_product(
        &self,
        curve: &FunctionField<F>,
        places: &[Place<F::Element>],
    ) -> Result<LinearCode<F>, SchemeError> {
        // The codes cannot know that degrees wrap around, and would eliminate twice as many.
        if self.table.root_order() > 1
            && let Some(sums) = self.table.sums()?
        {
            return Ok(OnePointCode::subcode(curve, places, &sums)?.linear().clone());
        }
        let [a, b] = self.table.sides().map(|poles| OnePointCode::subcode(curve, places, &poles));
        Ok(a?.star_product(&b?)?)
    }

    /// Adds the spares, and swaps places while some set of losses is found to be fatal.
    fn add_spares(
        &self,
        curve: &FunctionField<F>,
        mut pool: Pool<'_, F>,
        mut reserve: VecDeque<Place<F::Element>>,
        candidates: Candidates<'_, F::Element>,
    ) -> Result<Option<Scheme<F>>, SchemeError> {
        let needed = if self.how.spills { pool.places().len() } else { self.table.needed() };
        let workers = needed + self.options.spare;
        let mut first = None;
        for swap in 0..self.how.swaps {
            let mut unused = (&mut *candidates).chain(std::iter::from_fn(|| reserve.pop_front()));
            if !pool.fill(workers, &mut unused)? {
                break;
            }
            let encoding = Encoding::at_places(self.table, curve, pool.places())?;
            let scheme = match Scheme::new(encoding, self.options) {
                Ok(scheme) if scheme.needed() == needed => scheme,
                Err(error @ SchemeError::Leak { .. }) => return Err(error),
                Err(error) if first.is_none() => return Err(error),
                _ => break,
            };
            let Some(fatal) = scheme.fatal_losses() else { return Ok(Some(scheme)) };
            // The dependence is among the workers that survive, so one of those must go.
            let survivors: Vec<_> = (0..workers).filter(|w| !fatal.contains(w)).collect();
            reserve.push_back(pool.remove(survivors[swap % survivors.len()]));
            first.get_or_insert(scheme);
        }
        Ok(first)
    }
}
