//! Delimited text: CSV, TSV and columns set apart by spaces.

mod cell;
mod dialect;
mod frame;
mod notes;
mod records;
mod writer;

pub(super) use writer::{push_entry, write};

use super::error::{Fault, Problem};
use super::numeral::{self, Number};
use super::values::Values;
use super::{DecimalMark, FileOptions, Input, Separator};
use crate::numbers::entry_count;
use cell::Look;
use frame::Frame;
use records::{Record, Records};

pub(super) fn read(text: &str, options: &FileOptions, named_tsv: bool) -> Result<Input, Fault> {
    let (mut records, separator_stated) = start(text, options)?;
    let sample = records.sample();
    let mut frame = frame::find(&sample, records.separator, options)?;
    for (index, row) in
        sample.iter().enumerate().take(frame.titles + usize::from(frame.header.is_some()))
    {
        records.next();
        if index < frame.titles {
            records.skipped.titles.add(row.line);
        } else {
            records.skipped.header = Some(row.line);
        }
    }
    let bare = frame.header.is_none() && !frame.row_labels;
    let comma_in_doubt = records.separator == Separator::Comma && !separator_stated;
    if bare && comma_in_doubt && options.decimal_mark.is_none() {
        dialect::check_commas_separate(records.clone(), named_tsv)?;
    }
    if frame.row_labels {
        check_comments(&records, frame.width)?;
    }
    let pandas_like = bare
        && options.header.is_none()
        && frame.width > 1
        && frame::counts_from_zero(&sample[frame.titles].cells);
    let first_line = sample[frame.titles].line;
    drop(sample);
    if options.empty_as_zero {
        widen_to_longest(&mut frame, records.clone())?;
    }

    let table = Table { frame, options };
    let mut input = match table.read(records.clone(), options.decimal_mark)? {
        Some(input) => input,
        None => {
            let mark = dialect::decimal_mark(records.clone(), table.frame.row_labels.into())?;
            table.read(records, Some(mark))?.expect("the mark is known")
        }
    };
    if pandas_like && input.matrix.holds_floats() {
        input.notes.push(format!("read line {first_line} as numbers (give --header if it is one)"));
    }
    Ok(input)
}

/// A cursor at the first line of interest, and whether its separator was stated.
fn start<'a>(text: &'a str, options: &FileOptions) -> Result<(Records<'a>, bool), Fault> {
    let after = |lines: usize| {
        let skipped: usize = text.split_inclusive('\n').take(lines).map(str::len).sum();
        &text[skipped..]
    };
    let declared = dialect::declared_separator(after(options.skip_lines));
    let skipped = options.skip_lines.min(text.len()) + usize::from(declared.is_some());
    let mut records = Records::new(after(skipped), skipped + 1, options.empty_as_zero);
    (1..=skipped).for_each(|line| records.skipped.titles.add(line));
    let stated = options.separator.or(declared);
    records.separator = stated.map_or_else(|| dialect::separator(&records, options), Ok)?;
    if !options.empty_as_zero {
        records.margin = margin(records.clone());
        records.skipped.margin = records.margin > 0;
    }
    Ok((records, stated.is_some()))
}

/// The columns left of a table that does not start in a sheet's first column.
///
/// One row alone shows nothing: its first cell may be a missing value.
fn margin(records: Records<'_>) -> usize {
    let (mut margin, mut rows) = (usize::MAX, 0);
    for row in records {
        margin = margin.min(row.cells.iter().position(|cell| !cell.text.is_empty()).unwrap_or(0));
        rows += 1;
        if margin == 0 {
            break;
        }
    }
    if rows > 1 { margin } else { 0 }
}

/// Among labelled rows, `#1,5,6` is as likely a row as a comment.
fn check_comments(body: &Records<'_>, width: usize) -> Result<(), Fault> {
    for (line, text) in body.lines() {
        let Some(rest) =
            text.strip_prefix('#').filter(|rest| rest.starts_with(char::is_alphanumeric))
        else {
            continue;
        };
        let row = Records::new(rest, line, false).with_separator(body.separator).next();
        let is_row = |row: &Record<'_>| {
            row.cells.len() == width && row.cells[1..].iter().all(|cell| cell.look() == Look::Value)
        };
        if let Some(row) = row.filter(is_row) {
            return Err(Problem::CommentOrRow.at(row.position(0)));
        }
    }
    Ok(())
}

/// Padding can make a matrix far larger than its file, so the limit is checked first.
fn widen_to_longest(frame: &mut Frame, body: Records<'_>) -> Result<(), Problem> {
    let (rows, longest) =
        body.fold((0, 0), |(rows, most), row| (rows + 1, row.cells.len().max(most)));
    if frame.header.is_none() {
        frame.width = frame.width.max(longest);
    }
    entry_count(rows, frame.width).map(drop).ok_or(Problem::TooManyEntries)
}

fn ragged(row: &Record<'_>, expected: usize) -> Fault {
    let found = row.cells.len();
    Problem::Ragged { found, expected }.at(row.position(found.min(expected)))
}

struct Table<'a> {
    frame: Frame,
    options: &'a FileOptions,
}

impl Table<'_> {
    /// Reads the rows. Without a mark, gives up at the first number that is not plain.
    fn read(
        &self,
        mut body: Records<'_>,
        mark: Option<DecimalMark>,
    ) -> Result<Option<Input>, Fault> {
        let Frame { width, row_labels, .. } = self.frame;
        let first_col = usize::from(row_labels);
        let mut values = Values::new(self.options.round_to_float);
        let (mut row, mut rows, mut names) = (Record::default(), 0, Vec::new());
        let mut seen = Seen::default();
        while body.advance(&mut row) {
            let padded = self.options.empty_as_zero && row.cells.len() < width;
            if row.cells.len() != width && !padded {
                return Err(ragged(&row, width));
            }
            if row_labels {
                names.push(self.label(&row)?);
            }
            for index in first_col..width {
                let text = row.cells.get(index).map_or("", |cell| cell.text);
                let position = row.position(index);
                let place = |problem| match problem {
                    Problem::NotANumber(text) if index == 0 && width > 1 => {
                        Problem::TypoOrLabel(text).at(position)
                    }
                    problem => problem.at(position),
                };
                match self.number(text, mark, &mut seen).map_err(place)? {
                    Some(number) => values.push(number, position)?,
                    None => return Ok(None),
                }
            }
            rows += 1;
        }
        if width == first_col {
            return Err(Problem::NoNumbers.into());
        }
        body.skipped.row_labels = row_labels;
        let notes = [
            body.skipped.describe(),
            (mark == Some(DecimalMark::Comma)).then(|| "read commas as decimal marks".into()),
            seen.grouped
                .map(|(text, plain)| format!("read grouped digits, such as {text} as {plain}")),
            (seen.empty > 0).then(|| format!("read empty cells as 0 ({} in all)", seen.empty)),
        ];
        Ok(Some(Input {
            row_names: row_labels.then_some(names),
            col_names: self.frame.header.as_ref().map(|header| header[first_col..].to_vec()),
            notes: notes.into_iter().flatten().collect(),
            ..Input::new(values.into_matrix(rows, width - first_col))
        }))
    }

    fn label(&self, row: &Record<'_>) -> Result<String, Fault> {
        let Some(cell) = row.cells.first() else { return Ok(String::new()) };
        if self.frame.labels_by_look && cell.is_numeric() {
            return Err(Problem::NumberAmongLabels(cell.text.into()).at(row.position(0)));
        }
        Ok(cell.name())
    }

    #[inline]
    fn number(
        &self,
        text: &str,
        mark: Option<DecimalMark>,
        seen: &mut Seen,
    ) -> Result<Option<Number>, Problem> {
        let round = self.options.round_to_float;
        if (mark != Some(DecimalMark::Comma) || !text.contains('.'))
            && let Some(number) = numeral::parse_plain(text, round)?
        {
            return Ok(Some(number));
        }
        match mark {
            _ if text.is_empty() && self.options.empty_as_zero => {
                seen.empty += 1;
                Ok(Some(Number::Small(0)))
            }
            _ if text.is_empty() => Err(Problem::EmptyCell),
            None if numeral::is_number(text) => Ok(None),
            None => Err(numeral::refusal(text)),
            Some(mark) => {
                let plain = numeral::respell(text, mark).ok_or_else(|| numeral::refusal(text))?;
                let number = numeral::parse_plain(&plain, round)?;
                let inner_length =
                    || text.trim_matches(['\'', '“', '”', '‘', '’', '+', ' ']).chars().count();
                if seen.grouped.is_none() && plain.len() < inner_length() && !plain.contains('e') {
                    seen.grouped = Some((text.into(), plain.as_str().into()));
                }
                number.map(Some).ok_or_else(|| numeral::refusal(text))
            }
        }
    }
}

/// What the cells held that the user should hear of.
#[derive(Default)]
struct Seen {
    empty: usize,
    /// One number with digit groups, and how it was read.
    grouped: Option<(super::error::Excerpt, super::error::Excerpt)>,
}
