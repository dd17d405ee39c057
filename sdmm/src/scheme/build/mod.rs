//! From a table to a scheme: a curve, places, evaluation codes and an information set.

mod draw;
mod pool;
mod refusal;

use std::collections::VecDeque;

use agcode::{LinearCode, OnePointCode};
use funcfield::{FunctionField, Place};
use gf::{Field, WordField};
use rand_core::Rng;

use super::evidence::subsets;
use super::{BuildOptions, Encoding, MINOR_BUDGET, Privacy, Scheme, SchemeError, Table};
use draw::Style;
use pool::Pool;

/// Roughly the products to spend on trying again, shared out among the tries.
const RETRY_WORK: u64 = 1 << 28;

/// Tries at the paper's form of f, before any square-free one will do.
const FACTORED_TRIES: u64 = 4;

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
    /// If the field is too small or lacks the roots of unity; there are too many workers or
    /// spares; privacy is unproved and `options` does not allow that; or a table of one's own
    /// cannot be decoded.
    pub fn build<R: Rng + ?Sized>(
        table: &Table,
        field: &F,
        options: &BuildOptions,
        mut rng: &mut R,
    ) -> Result<Self, SchemeError> {
        refusal::check_request(table, field, options)?;
        let spills = table.sums()?.is_none();
        Builder { table, field, options, spills, is_exhaustive: false }.run(&mut rng)
    }
}

struct Builder<'a, F> {
    table: &'a Table,
    field: &'a F,
    options: &'a BuildOptions,
    /// Whether the star product's dimension depends on the curve.
    spills: bool,
    /// Whether every minor is tried as places are drawn. Large fields do without.
    is_exhaustive: bool,
}

type Candidates<'a, E> = &'a mut dyn Iterator<Item = Place<E>>;

impl<F: Field> Builder<'_, F> {
    fn run(mut self, rng: &mut dyn Rng) -> Result<Scheme<F>, SchemeError> {
        let (table, spare, modulus) = (self.table, self.options.spare, self.field.modulus());
        let is_large = *modulus >= refusal::enough_elements(table, spare).into();
        let is_hopeless = !self.spills && *modulus < (table.needed() + spare).into();
        let tries = if is_hopeless { 0 } else { self.tries() };
        let mut undecodable = None;
        for attempt in 0..tries {
            let is_early = attempt < FACTORED_TRIES.min(tries / 2);
            match self.attempt(if is_early { Style::Factored } else { Style::Fitted }, rng) {
                Ok(Some(scheme)) => return Ok(scheme),
                Ok(None) => {}
                Err(SchemeError::Leak { .. }) => self.is_exhaustive = true,
                Err(error @ (SchemeError::Spill { .. } | SchemeError::Undecodable { .. })) => {
                    undecodable = Some(self.diagnose(error)?).filter(|_| is_large);
                }
                Err(error) => return Err(error),
            }
        }
        if self.spills && !is_large {
            // Blame the field only if a large one does better.
            Scheme::build(table, &WordField::new((1 << 61) - 1)?, self.options, rng)?;
        }
        Err(undecodable.unwrap_or_else(|| refusal::no_places(table, self.field, spare)))
    }

    /// On an information set there are workers enough, so a spill is what hides a block.
    fn diagnose(&self, error: SchemeError) -> Result<SchemeError, SchemeError> {
        let SchemeError::Undecodable { block: (row, col), .. } = error else { return Ok(error) };
        let block = row * self.table.split().cols() + col;
        Ok(self.table.spill(&self.table.products()?, block).unwrap_or(error))
    }

    /// How often to try, so that failing takes about as long for any table.
    fn tries(&self) -> u64 {
        let (table, spare) = (self.table, self.options.spare);
        let workers = table.needed() + spare;
        let minors = |size| subsets(workers, size, MINOR_BUDGET).unwrap_or(0);
        let coalitions =
            if table.privacy(spare) == Privacy::Checked { minors(table.colluding()) } else { 0 };
        let size = workers as u64 + table.genus();
        let cost = size * size * (64 + workers as u64 / 8) + 64 * coalitions + 8 * minors(spare);
        (RETRY_WORK / cost).clamp(4, 256)
    }

    /// One curve and one order of its places. None if they ran out.
    fn attempt(&self, style: Style, rng: &mut dyn Rng) -> Result<Option<Scheme<F>>, SchemeError> {
        let curve = match self.table.curve() {
            Some(degrees) => draw::curve(self.field, degrees, style, rng)?,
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
            (Pool::new(self.table, curve, self.is_exhaustive), VecDeque::new());
        let most = self.table.needed();
        for round in 0..ROUNDS {
            // Surplus places save eliminations, but multiply the minors of an exhaustive pool.
            let surplus = if self.is_exhaustive { 0 } else { (4 << round).min(most) };
            let is_full = pool.fill(most + surplus, candidates)?;
            if pool.places().len() < if self.spills { 1 } else { most } {
                break;
            }
            let star = self.star_product(curve, pool.places())?;
            for index in (0..pool.places().len()).rev() {
                if star.information_set().binary_search(&index).is_err() {
                    reserve.push_back(pool.remove(index));
                }
            }
            if self.spills || star.dimension() == most {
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
        let needed = pool.places().len();
        let workers = needed + self.options.spare;
        // A swap redraws nearly every minor, and a draw has none that vanishes with probability
        // about exp(-minors / modulus). Where that is hopeless, the first draw stands.
        let minors = subsets(workers, self.options.spare, MINOR_BUDGET).unwrap_or(0);
        let has_hope = self.field.modulus() * (self.tries().ilog2() + 2) > minors.into();
        let mut first = None;
        for swap in 0..if has_hope { self.tries() as usize } else { 1 } {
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
