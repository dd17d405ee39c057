//! The tables of a built-in family, and the best among them.

use super::{Origin, Poles, Table};
use crate::Operand;
use crate::scheme::family::{Choices, Letters, Parameters};
use crate::scheme::{Family, MAX_COLLUDING, SchemeError, Split};

/// Whether A and B are swapped, and the recipe's parameters.
type Variant = (bool, Parameters);

/// What is asked of a family.
#[derive(Clone, Copy)]
pub(crate) struct TableQuery {
    pub(crate) family: Family,
    pub(crate) split: Split,
    /// From 1 to [`MAX_COLLUDING`].
    pub(crate) colluding: usize,
    pub(crate) public: Option<Operand>,
}

impl TableQuery {
    fn new(
        family: Family,
        split: Split,
        colluding: usize,
        public: Option<Operand>,
    ) -> Result<Self, SchemeError> {
        SchemeError::check_colluding(colluding)?;
        Ok(Self { family, split, colluding, public })
    }

    /// Why the family has no table here.
    pub(crate) fn refusal(self) -> SchemeError {
        let Self { family, split, colluding, public } = self;
        let alternative = Table::proved_alternative(split, colluding, public);
        let rule = if family.takes(split) {
            family.recipe().rule(self.letters(false))
        } else if !split.is_inner() && !split.is_outer() {
            return SchemeError::MixedSplit { family, split, alternative };
        } else if family.is_inner() {
            "it needs an inner split, such as 1x4x1"
        } else {
            "it needs an outer split, such as 4x4"
        };
        SchemeError::Unsupported { family, split, colluding, rule, alternative }
    }

    fn letters(self, swapped: bool) -> Letters {
        let split = self.split;
        let (m, p, n) = (split.rows() as u64, split.inner() as u64, split.cols() as u64);
        let (m, n) = if swapped { (n, m) } else { (m, n) };
        let public = self.public.map(|operand| if swapped { operand.other() } else { operand });
        Letters { m, p, n, x: self.colluding as u64, public }
    }

    /// Each of `choices` in each orientation that differs.
    fn orient(self, choices: impl Fn(Letters) -> Choices) -> impl Iterator<Item = Variant> {
        let is_symmetric = self.split.rows() == self.split.cols() && self.public.is_none();
        let orientations: &[bool] = match is_symmetric {
            _ if !self.family.takes(self.split) => &[],
            true => &[false],
            false => &[false, true],
        };
        orientations.iter().flat_map(move |&swapped| {
            choices(self.letters(swapped)).map(move |parameters| (swapped, parameters))
        })
    }

    fn all(self) -> impl Iterator<Item = Variant> {
        self.orient(move |letters| self.family.recipe().choices(letters))
    }

    fn needed(self, (swapped, parameters): Variant) -> usize {
        let needed = self.family.recipe().needed(self.letters(swapped), parameters);
        needed.try_into().unwrap_or(usize::MAX)
    }

    fn table(self, variant @ (swapped, parameters): Variant) -> Table {
        let Self { family, split, colluding, public } = self;
        let mut layout = family.recipe().layout(self.letters(swapped), parameters);
        if swapped {
            std::mem::swap(&mut layout.a, &mut layout.b);
        }
        match public {
            Some(Operand::A) => layout.a.masks = Poles::steps(0, 1, 0),
            Some(Operand::B) => layout.b.masks = Poles::steps(0, 1, 0),
            None => {}
        }
        let origin = Origin::BuiltIn { family, parameters, swapped };
        Table { origin, split, colluding, layout, needed: self.needed(variant) }
    }

    /// Every table of the family.
    pub(crate) fn variants(self) -> impl Iterator<Item = Table> {
        self.all().map(move |variant| self.table(variant))
    }

    /// The table with this origin, if the family has one.
    pub(super) fn variant(self, variant: Variant) -> Option<Table> {
        let is_valid = (1..=MAX_COLLUDING).contains(&self.colluding)
            && self.all().any(|valid| valid == variant);
        is_valid.then(|| self.table(variant))
    }

    /// The table with the fewest workers, if it needs at most `most`.
    pub(crate) fn best(self, only_proved: bool, mut most: usize) -> Option<Table> {
        let recipe = self.family.recipe();
        let rank = |table: &Table| (table.needed, !table.is_proved(), table.genus());
        let mut best: Option<Table> = None;
        let cap = most as u64;
        let contenders = |letters| {
            if only_proved {
                recipe.proved_contenders(letters)
            } else {
                recipe.contenders(letters, cap)
            }
        };
        for variant in self.orient(contenders) {
            if self.needed(variant) <= most {
                let table = self.table(variant);
                let admitted = !only_proved || table.is_proved();
                if admitted && best.as_ref().is_none_or(|best| rank(&table) < rank(best)) {
                    most = table.needed;
                    best = Some(table);
                }
            }
        }
        best
    }

    /// The tables that can be the family's best for a job with `spare` workers, among those that
    /// need at most `most`: the one with the fewest workers, and the best with what that lacks.
    ///
    /// No other can win: the more workers a table has, the further its check is out of reach.
    pub(crate) fn contenders(self, spare: usize, only_proved: bool, most: usize) -> Vec<Table> {
        let Some(best) = self.best(only_proved, most) else { return Vec::new() };
        let second = if !best.is_proved() {
            self.best(true, most)
        } else if !best.has_points_for(spare) {
            let parameters = self.family.recipe().for_spares();
            parameters.map(|parameters| self.table((best.is_swapped(), parameters)))
        } else {
            None
        };
        [best].into_iter().chain(second.filter(|table| table.needed <= most)).collect()
    }

    fn best_or_refusal(self, only_proved: bool) -> Result<Table, SchemeError> {
        self.best(only_proved, usize::MAX).ok_or_else(|| self.refusal())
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
        TableQuery::new(family, split, colluding, None)?.best_or_refusal(false)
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
        TableQuery::new(family, split, colluding, None)?.best_or_refusal(true)
    }

    /// Like [`best`](Self::best), with no masks for `public`, which the workers can then read.
    /// The other operand's privacy is proved.
    ///
    /// # Errors
    /// When [`best`](Self::best) fails, and for DOG and CAT, which mask both operands.
    pub fn best_with_public(
        family: Family,
        split: Split,
        colluding: usize,
        public: Operand,
    ) -> Result<Self, SchemeError> {
        TableQuery::new(family, split, colluding, Some(public))?.best_or_refusal(true)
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
        let query = TableQuery::new(family, split, colluding, None)?;
        query.all().next().ok_or_else(|| query.refusal())?;
        Ok(query.variants())
    }

    /// The name and count of the proved table with the fewest workers that works over any large
    /// field, of any family.
    pub(in crate::scheme) fn proved_alternative(
        split: Split,
        colluding: usize,
        public: Option<Operand>,
    ) -> Option<(String, usize)> {
        let proved =
            |&family| TableQuery { family, split, colluding, public }.best(true, usize::MAX);
        let tables = Family::ALL.iter().filter_map(proved);
        let best = tables.filter(|table| table.root_order() == 1).min_by_key(Self::needed)?;
        Some((best.name(), best.needed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_a_public_operand_every_variant_is_valid_and_has_its_closed_form() {
        let splits =
            (1..=7).flat_map(|m| (1..=3).flat_map(move |p| (1..=3).map(move |n| [m, p, n])));
        let mut tried = 0;
        for split in splits.map(|blocks| Split::try_from(blocks).unwrap()) {
            for (&family, colluding) in Family::ALL.iter().flat_map(|f| [1, 2, 5].map(|x| (f, x))) {
                for public in [Operand::A, Operand::B].map(Some) {
                    for table in (TableQuery { family, split, colluding, public }).variants() {
                        let sums = table.products().unwrap().len();
                        assert!(table.is_dual() || table.needed() == sums, "{table:?}");
                        assert!(table.is_proved() && table.public() == public, "{table:?}");
                        assert!(table.needed() >= split.fewest_workers(colluding, public));
                        tried += 1;
                    }
                }
            }
        }
        assert!(tried > 3000);
    }
}
