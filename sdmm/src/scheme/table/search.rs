//! The tables of a built-in family, and the best among them.

use super::{Origin, Table};
use crate::scheme::family::{Choices, Parameters, Recipe, Shape};
use crate::scheme::{Family, MAX_COLLUDING, SchemeError, Split};

/// A family at a split that is of its kind.
#[derive(Clone, Copy)]
struct Request {
    family: Family,
    split: Split,
    colluding: usize,
}

impl Request {
    fn new(family: Family, split: Split, colluding: usize) -> Result<Self, SchemeError> {
        let request = Self { family, split, colluding };
        if !(1..=MAX_COLLUDING).contains(&colluding) {
            Err(SchemeError::Colluding { colluding })
        } else if !split.is_inner() && !split.is_outer() {
            Err(SchemeError::MixedSplit { split })
        } else if family.is_inner() && !split.is_inner() {
            Err(request.refusal("it needs an inner split, such as 1x4x1"))
        } else if !family.is_inner() && !split.is_outer() {
            Err(request.refusal("it needs an outer split, such as 4x4; or use matdot or dft"))
        } else {
            Ok(request)
        }
    }

    fn refusal(self, rule: &'static str) -> SchemeError {
        let Self { family, split, colluding } = self;
        SchemeError::Unsupported { family, split, colluding, rule }
    }

    fn shape(self, swapped: bool) -> Shape {
        let [m, p, n] = <[usize; 3]>::from(self.split).map(|blocks| blocks as u64);
        let (m, n) = if swapped { (n, m) } else { (m, n) };
        Shape { m, p, n, x: self.colluding as u64 }
    }

    /// Each of `choices` in each orientation that differs.
    fn orient(
        self,
        choices: impl Fn(Shape) -> Choices,
    ) -> impl Iterator<Item = (bool, Parameters)> {
        let orientations = if self.split.rows() == self.split.cols() { 1 } else { 2 };
        [false, true].into_iter().take(orientations).flat_map(move |swapped| {
            choices(self.shape(swapped)).map(move |parameters| (swapped, parameters))
        })
    }

    fn needed(self, (swapped, parameters): (bool, Parameters)) -> usize {
        let needed = self.family.recipe().needed(self.shape(swapped), parameters);
        needed.try_into().unwrap_or(usize::MAX)
    }

    fn table(self, choice @ (swapped, parameters): (bool, Parameters)) -> Table {
        let Self { family, split, colluding } = self;
        let mut layout = family.recipe().layout(self.shape(swapped), parameters);
        if swapped {
            std::mem::swap(&mut layout.a, &mut layout.b);
        }
        let origin = Origin::BuiltIn { family, parameters, swapped };
        Table { origin, split, colluding, layout, needed: self.needed(choice) }
    }

    fn best(self, only_proved: bool) -> Result<Table, SchemeError> {
        let recipe = self.family.recipe();
        let rank = |table: &Table| (table.needed, !table.is_proved(), table.genus());
        let mut best: Option<Table> = None;
        let contenders = if only_proved { Recipe::proved_contenders } else { Recipe::contenders };
        for choice in self.orient(|shape| contenders(recipe, shape)) {
            if best.as_ref().is_none_or(|best| self.needed(choice) <= best.needed) {
                let table = self.table(choice);
                let admitted = !only_proved || table.is_proved();
                if admitted && best.as_ref().is_none_or(|best| rank(&table) < rank(best)) {
                    best = Some(table);
                }
            }
        }
        best.ok_or_else(|| self.refusal(recipe.rule()))
    }
}

impl Table {
    /// The family's table with the fewest workers, over all parameters and both orientations.
    ///
    /// Ties go to proved privacy, then to the lower genus.
    ///
    /// # Errors
    /// If the family has no scheme for this split and number of colluding workers.
    pub fn best(family: Family, split: Split, colluding: usize) -> Result<Self, SchemeError> {
        Request::new(family, split, colluding)?.best(false)
    }

    /// Like [`best`](Self::best), among the tables that are [proved](Self::is_proved) private.
    ///
    /// # Errors
    /// Exactly when [`best`](Self::best) fails: every family has a proved table.
    pub fn best_proved(
        family: Family,
        split: Split,
        colluding: usize,
    ) -> Result<Self, SchemeError> {
        Request::new(family, split, colluding)?.best(true)
    }

    /// Every table of the family: first as its formulas stand, by rising parameters, then
    /// with A and B swapped, unless m = n. DOG has about `colluding`² of them.
    ///
    /// # Errors
    /// Exactly when [`best`](Self::best) fails.
    pub fn variants(
        family: Family,
        split: Split,
        colluding: usize,
    ) -> Result<impl Iterator<Item = Self>, SchemeError> {
        let request = Request::new(family, split, colluding)?;
        let mut choices = request.orient(move |shape| family.recipe().choices(shape)).peekable();
        choices.peek().ok_or_else(|| request.refusal(family.recipe().rule()))?;
        Ok(choices.map(move |choice| request.table(choice)))
    }

    /// The variant with this origin, if the family has one.
    pub(super) fn variant(
        family: Family,
        split: Split,
        colluding: usize,
        choice: (bool, Parameters),
    ) -> Option<Self> {
        let request = Request::new(family, split, colluding).ok()?;
        let mut choices = request.orient(|shape| family.recipe().choices(shape));
        choices.any(|valid| valid == choice).then(|| request.table(choice))
    }

    /// The proved table with the fewest workers that works over any large field, of any family.
    pub(in crate::scheme) fn proved_alternative(split: Split, colluding: usize) -> Option<Self> {
        let proved = |&family| Self::best_proved(family, split, colluding).ok();
        let tables = Family::ALL.iter().filter_map(proved);
        tables.filter(|table| table.root_order() == 1).min_by_key(Self::needed)
    }
}
