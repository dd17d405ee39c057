//! Finding the numbers among titles, a header and a label column.

use super::cell::{Cell, Look};
use super::records::Record;
use crate::files::error::{Fault, Problem};
use crate::files::{FileOptions, Separator};

/// Names that head a column of labels rather than being one.
const CORNER_WORDS: [&str; 8] = ["id", "index", "key", "label", "name", "names", "row", "year"];

/// Where the numbers are.
pub(super) struct Frame {
    /// The rows before the header, or before the numbers if there is none.
    pub(super) titles: usize,
    /// The header's cells, one for each column of the table.
    pub(super) header: Option<Vec<String>>,
    pub(super) row_labels: bool,
    /// Whether the labels were told from numbers by their looks alone, so none may be a number.
    pub(super) labels_by_look: bool,
    /// The table's columns, with the labels.
    pub(super) width: usize,
}

/// The first rows of a file, and the usual width of those that hold numbers.
struct Survey<'s, 'a> {
    rows: &'s [Record<'a>],
    width: usize,
    spaced: bool,
    options: &'s FileOptions,
}

fn count(row: &Record<'_>, wanted: impl Fn(Look) -> bool) -> usize {
    row.cells.iter().filter(|cell| wanted(cell.look())).count()
}

fn values(row: &Record<'_>) -> usize {
    count(row, |look| look == Look::Value)
}

fn starts_with(row: &Record<'_>, wanted: impl Fn(Look) -> bool) -> bool {
    row.cells.first().is_some_and(|cell| wanted(cell.look()))
}

/// Where a run of consecutive whole numbers starts, if the cells are one.
fn run_start<'c>(mut cells: impl Iterator<Item = &'c Cell<'c>>) -> Option<u32> {
    let start: u32 = cells.next()?.text.parse().ok()?;
    let mut following = cells.zip(u64::from(start) + 1..);
    following.all(|(cell, expected)| cell.text.parse() == Ok(expected)).then_some(start)
}

fn label_run(body: &[Record<'_>]) -> Option<u32> {
    run_start(body.iter().filter_map(|row| row.cells.first()))
}

fn is_corner_word(text: &str) -> bool {
    CORNER_WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

fn is_year(number: u32) -> bool {
    (1900..=2100).contains(&number)
}

/// Whether the row counts its columns from 0, as pandas does when they have no names.
pub(super) fn counts_from_zero(cells: &[Cell<'_>]) -> bool {
    run_start(cells.iter()) == Some(0)
}

/// `rows` are the first of the file.
pub(super) fn find(
    rows: &[Record<'_>],
    separator: Separator,
    options: &FileOptions,
) -> Result<Frame, Fault> {
    let widths: Vec<_> = rows.iter().filter(|row| values(row) > 0).map(|r| r.cells.len()).collect();
    let commonest =
        |&width: &usize| (widths.iter().filter(|&&other| other == width).count(), width);
    let Some(width) = widths.iter().copied().max_by_key(commonest) else {
        return Err(without_numbers(rows));
    };
    let width =
        if options.empty_as_zero { widths.into_iter().fold(width, usize::max) } else { width };
    Survey { rows, width, spaced: separator == Separator::Space, options }.frame()
}

fn without_numbers(rows: &[Record<'_>]) -> Fault {
    let doubtful = rows.iter().find_map(|row| {
        let index = row.cells.iter().position(|cell| cell.look() == Look::Doubtful)?;
        Some(Problem::NotANumber(row.cells[index].text.into()).at(row.position(index)))
    });
    doubtful.unwrap_or_else(|| match rows.get(99) {
        Some(_) => typo(&rows[0]),
        None => Problem::NoNumbers.into(),
    })
}

/// Blames the first cell that keeps the row from being numbers, looking past a label if it can.
fn typo(row: &Record<'_>) -> Fault {
    let index =
        row.cells.iter().skip(1).position(|cell| cell.look().is_text()).map_or(0, |i| i + 1);
    let text = row.cells.get(index).map_or("", |cell| cell.text);
    Problem::TypoOrHeader(text.into()).at(row.position(index))
}

impl Survey<'_, '_> {
    fn frame(&self) -> Result<Frame, Fault> {
        let rows = self.rows;
        let first_solid = rows.iter().position(|row| self.is_solid(row));
        let first =
            first_solid.or_else(|| rows.iter().position(|row| values(row) > 0)).unwrap_or(0);
        let header = self.header(first)?;
        let titles = header.unwrap_or(first);
        for title in &rows[..titles] {
            self.check_title(title, header.is_some())?;
        }
        let body = &rows[titles + usize::from(header.is_some())..];
        if body.is_empty() {
            return Err(Problem::NoNumbers.into());
        }

        let mut names: Option<Vec<_>> =
            header.map(|h| rows[h].cells.iter().map(Cell::name).collect());
        if let Some(names) = names.as_mut().filter(|names| names.len() + 1 == self.width) {
            names.insert(0, String::new());
        }
        let corner = names.as_ref().and_then(|names| names.first());
        let cornered = self.width > 1 && corner.is_some_and(|c| c.is_empty() || c == "Unnamed: 0");
        // NA is a name if a name follows it.
        let leader = body.iter().find(|row| !row.cells.first().is_some_and(Cell::is_missing_word));
        let named = self.width > 1 && leader.is_some_and(|row| starts_with(row, Look::is_text));
        let labels_by_look = self.options.row_labels.is_none() && !cornered && named;
        if labels_by_look {
            self.check_labels(body, header.is_some())?;
        }
        if let Some(name) = corner.filter(|name| is_corner_word(name))
            && self.options.row_labels.is_none()
            && self.width > 1
            && label_run(body).is_some()
        {
            return Err(Problem::LabelsOrColumn(name.as_str().into()).at(rows[titles].position(0)));
        }
        let row_labels = self.options.row_labels.unwrap_or(cornered || named);
        let width = self.width.max(names.as_ref().map_or(0, Vec::len));
        Ok(Frame { titles, header: names, row_labels, labels_by_look, width })
    }

    /// Whether the row is numbers, or a name and then enough numbers to fill the table's width.
    fn is_solid(&self, row: &Record<'_>) -> bool {
        let Some((first, rest)) = row.cells.split_first() else { return true };
        let fits = row.cells.len() == self.width || self.options.empty_as_zero;
        !rest.iter().any(|cell| cell.look().is_text())
            && (!first.look().is_text() || (fits && !rest.is_empty()))
    }

    /// Which row is the header, given the first that could be numbers.
    fn header(&self, first: usize) -> Result<Option<usize>, Fault> {
        let above = first.checked_sub(1).map(|index| (index, &self.rows[index]));
        let body = &self.rows[first..];
        match self.options.header {
            Some(false) => return Ok(None),
            Some(true) => {
                let fits = |row: &Record<'_>| {
                    row.cells.len() >= self.width || self.lacks_corner(row, body)
                };
                let index = above.filter(|(_, row)| fits(row)).map_or(first, |(index, _)| index);
                let row = &self.rows[index];
                let fits = row.cells.len() + 1 == self.width || self.is_as_wide(row);
                return if fits { Ok(Some(index)) } else { Err(row.ragged(self.width)) };
            }
            None => {}
        }
        if let Some((index, row)) = above
            && (self.is_as_wide(row) || self.lacks_corner(row, body))
            && !(row.cells.len() == 1 && self.is_numeric_header(body)?)
        {
            let cornered = starts_with(row, |look| look == Look::Empty);
            let labelled = starts_with(&body[0], Look::is_text) || label_run(body).is_some();
            // Sodium, or the answer "None", may head a column among other names.
            let has_numbers = row.cells.iter().any(Cell::is_numeric);
            let words = count(row, |look| look == Look::Word);
            return match (cornered, has_numbers) {
                (true, _) if labelled || !has_numbers => Ok(Some(index)),
                (false, false) if words > values(row) => Ok(Some(index)),
                _ if self.spaced && words > values(row) + 1 => Ok(None),
                _ => Err(typo(row)),
            };
        }
        Ok(self.is_numeric_header(body)?.then_some(first))
    }

    fn is_as_wide(&self, row: &Record<'_>) -> bool {
        let padded = self.options.empty_as_zero && !self.spaced;
        row.cells.len() == self.width || (padded && row.cells.len() > self.width)
    }

    /// Whether a header is one cell short because it has nothing above the labels, as R writes
    /// it, and as pandas prints it.
    fn lacks_corner(&self, row: &Record<'_>, body: &[Record<'_>]) -> bool {
        let label = body.first().and_then(|row| row.cells.first());
        let quoted_alone = label.is_some_and(|cell| cell.quoted)
            && body[0].cells.get(1).is_some_and(|cell| !cell.quoted);
        row.cells.len() + 1 == self.width
            && (label.is_some_and(|cell| cell.look().is_text())
                || (quoted_alone && row.cells.iter().all(|cell| cell.quoted))
                || (self.spaced && row.indented && label_run(body) == Some(0))
                || self.options.row_labels == Some(true))
    }

    /// Whether `rows[0]`, though all numbers, is a header beside an empty corner.
    fn is_numeric_header(&self, rows: &[Record<'_>]) -> Result<bool, Fault> {
        let [row, body @ ..] = rows else { return Ok(false) };
        let names = match row.cells.split_first() {
            _ if body.is_empty() => return Ok(false),
            Some((corner, names)) if corner.text.is_empty() && self.is_as_wide(row) => names,
            _ => return Ok(counts_from_zero(&row.cells) && self.lacks_corner(row, body)),
        };
        let numbered = match (run_start(names.iter()), label_run(body)) {
            (Some(0), _) | (Some(1), Some(1)) => true,
            (Some(start), _) => is_year(start) && names.len() > 1,
            _ => false,
        };
        let mut texts: Vec<_> = names.iter().map(|cell| cell.text).collect();
        texts.sort_unstable();
        let distinct = texts.windows(2).all(|pair| pair[0] != pair[1]);
        let indexed = distinct && body.len() > 2 && label_run(body) == Some(0);
        let named = body.iter().all(|row| starts_with(row, Look::is_text));
        match numbered || indexed || named {
            false if !self.options.empty_as_zero => Err(Problem::EmptyOrCorner.at(row.position(0))),
            is_header => Ok(is_header),
        }
    }

    /// Refuses to skip a line that may be a spoilt row of numbers, or a header that does not fit.
    fn check_title(&self, row: &Record<'_>, above_header: bool) -> Result<(), Fault> {
        let (words, numbers) = (count(row, |look| look == Look::Word), values(row));
        if above_header && (words >= numbers || row.cells.len() < self.width) {
            return Ok(());
        }
        let is_prose = words > numbers && (self.spaced || row.cells.len() == 1);
        match is_prose && (self.options.header != Some(false) || row.cells.len() != self.width) {
            true => Ok(()),
            false if row.cells.len() == self.width || words == 0 => Err(typo(row)),
            false => Err(row.ragged(self.width)),
        }
    }

    /// Refuses a first column that may be mistyped numbers, or a first row that may be a header.
    fn check_labels(&self, body: &[Record<'_>], has_header: bool) -> Result<(), Fault> {
        let (row, label) = (&body[0], body[0].cells[0]);
        let alone = body.len() == 1 && (!has_header || label.look() == Look::Doubtful);
        let numeric = |row: &&Record<'_>| row.cells.first().is_some_and(Cell::is_numeric);
        if alone || 2 * body.iter().filter(numeric).count() >= body.len() {
            return Err(Problem::TypoOrLabel(label.text.into()).at(row.position(0)));
        }
        let heads = is_corner_word(label.text);
        let years = self.width > 2 && run_start(row.cells[1..].iter()).is_some_and(is_year);
        if !has_header && self.options.header.is_none() && (heads || years) {
            return Err(Problem::HeaderOrRow.at(row.position(0)));
        }
        Ok(())
    }
}
