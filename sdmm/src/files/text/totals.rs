//! Rows and columns that add up the others.

use num_traits::ToPrimitive;

use super::signs;
use crate::files::error::{Flaw, Position, Problem};
use crate::files::excerpt::{Excerpt, listed};
use crate::files::memory::{self, check_memory};
use crate::files::{Input, convert};
use crate::numbers::{Entries, NumberMatrix};

/// A row or a column that may be a total.
pub(super) struct Suspect {
    pub(super) index: usize,
    pub(super) position: Position,
    /// Whether its name says so. The last is suspect under any name, if it adds up.
    pub(super) named: bool,
}

/// A matrix seen by rows or by columns.
struct Axis<'m> {
    matrix: &'m NumberMatrix,
    by_rows: bool,
    names: Option<&'m [String]>,
}

impl Axis<'_> {
    /// How many lines there are, and how long each is.
    fn shape(&self) -> (usize, usize) {
        let (rows, cols) = (self.matrix.rows(), self.matrix.cols());
        if self.by_rows { (rows, cols) } else { (cols, rows) }
    }

    fn entry(&self, line: usize, place: usize) -> f64 {
        let (row, col) = if self.by_rows { (line, place) } else { (place, line) };
        let index = row * self.matrix.cols() + col;
        let value = match self.matrix.entries() {
            Entries::I64(values) => values[index].to_f64(),
            Entries::BigInt(values) => values[index].to_f64(),
            Entries::F64(values) => Some(values[index]),
            _ => None,
        };
        value.unwrap_or(f64::NAN)
    }

    /// If this line is the sum of the others, the places at which that takes more than one term.
    fn proofs(&self, total: usize) -> Option<usize> {
        let (lines, places) = self.shape();
        (0..places).try_fold(0, |proofs, place| {
            let terms = (0..lines).filter(|&line| line != total).map(|l| self.entry(l, place));
            let (sum, size, count) = terms.fold((0.0, 0.0, 0), |(sum, size, count), term| {
                (sum + term, size + term.abs(), count + usize::from(term != 0.0))
            });
            // Spreadsheets keep fifteen digits.
            let equal = (sum - self.entry(total, place)).abs() <= 1e-13 * size;
            equal.then_some(proofs + usize::from(count > 1))
        })
    }

    fn describe(&self, index: usize) -> String {
        let noun = if self.by_rows { "row" } else { "column" };
        match self.names.map(|names| names[index].as_str()) {
            None | Some("") => format!("the last {noun}"),
            Some(name) => format!("the {noun} {}", Excerpt::from(name)),
        }
    }

    /// The lines to leave out. One that is named a total and adds up needs no option.
    fn totals(&self, suspects: &[Suspect], skip: Option<bool>) -> Result<Vec<usize>, Flaw> {
        let (lines, places) = self.shape();
        // Small numbers often add up by chance.
        let adds_up = |index| {
            self.proofs(index).is_some_and(|proofs| proofs > 0 && places * (lines - 1) >= 5)
        };
        let found: Vec<_> =
            suspects.iter().filter(|s| lines > 1 && (s.named || adds_up(s.index))).collect();
        let is_proved = |suspect: &Suspect| {
            let name = self.names.map_or("", |names| names[suspect.index].as_str());
            signs::is_total(name) && lines > 2 && self.proofs(suspect.index).is_some()
        };
        match (&found[..], skip) {
            ([first, rest @ ..], None) if !rest.is_empty() || !is_proved(first) => {
                Err(Problem::TotalOrData(self.describe(first.index)).at(first.position))
            }
            _ if found.len() == lines => Err(Problem::NoNumbers.into()),
            _ => Ok(found.iter().map(|suspect| suspect.index).collect()),
        }
    }
}

/// Takes the totals out of a table, and says which they were. The suspects are in order.
pub(super) fn remove(
    input: &mut Input,
    suspects: [&[Suspect]; 2],
    skip: Option<bool>,
) -> Result<Option<String>, Flaw> {
    if skip == Some(false) || input.matrix.rows() == 0 {
        return Ok(None);
    }
    let (matrix, outline) = (&input.matrix, &mut input.outline);
    check_memory::<[usize; 2]>(suspects[0].len())?;
    let rows = Axis { matrix, by_rows: true, names: outline.row_names.as_deref() };
    let cols = Axis { matrix, by_rows: false, names: outline.col_names.as_deref() };
    let totals = [rows.totals(suspects[0], skip)?, cols.totals(suspects[1], skip)?];
    if totals.iter().all(Vec::is_empty) {
        return Ok(None);
    }
    let row_names = totals[0].iter().map(|&index| rows.describe(index));
    let account = listed(row_names.chain(totals[1].iter().map(|&index| cols.describe(index))));

    let mut kept = [Vec::new(), Vec::new()];
    let axes = [(matrix.rows(), &mut outline.row_names), (matrix.cols(), &mut outline.col_names)];
    for (((count, names), totals), kept) in axes.into_iter().zip(&totals).zip(&mut kept) {
        let stays = |index: &usize| totals.binary_search(index).is_err();
        memory::reserve(kept, count)?;
        kept.extend((0..count).filter(stays));
        let mut indices = 0..;
        names
            .iter_mut()
            .for_each(|names| names.retain(|_| indices.next().is_some_and(|i| stays(&i))));
    }
    input.matrix = convert::submatrix(matrix, (kept[0].len(), &|row| kept[0][row]), &kept[1])?;
    Ok(Some(account))
}
