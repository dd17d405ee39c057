//! Reading the numbers, once it is known where they are.

use super::dialect::{self, Evidence};
use super::frame::Frame;
use super::records::{Record, Records};
use crate::files::error::{Excerpt, Fault, Problem};
use crate::files::numeral::{self, Number};
use crate::files::values::Values;
use crate::files::{DecimalMark, FileOptions, Input, Separator};

pub(super) struct Table<'a> {
    pub(super) frame: Frame,
    pub(super) options: &'a FileOptions,
}

impl Table<'_> {
    /// Reads the rows, working out the decimal mark only where it matters.
    pub(super) fn read(&self, body: Records<'_>) -> Result<Input, Fault> {
        let plain = self.read_with(body.clone(), self.options.decimal_mark)?;
        // Where a comma marks decimals, spreadsheets separate with these and group with points.
        let points_may_group = self.options.decimal_mark.is_none()
            && matches!(body.separator, Separator::Semicolon | Separator::Tab);
        let plain = match plain {
            Some(input) if !points_may_group || !input.matrix.holds_floats() => return Ok(input),
            plain => plain,
        };
        let mut note = None;
        let mark = match dialect::decimal_mark(body.clone(), self.frame.row_labels.into()) {
            Evidence::Settled(mark) => mark,
            Evidence::Absent => DecimalMark::Point,
            Evidence::Doubtful(text, position) => {
                if text.contains(',') || body.separator == Separator::Semicolon {
                    return Err(Problem::DoubtfulMark(text.into()).at(position));
                }
                note = Some(format!("read `{text}` as a decimal (--decimal-comma for thousands)"));
                DecimalMark::Point
            }
        };
        let mut input = match plain {
            Some(input) => input,
            None => self.read_with(body, Some(mark))?.expect("the mark is known"),
        };
        input.notes.extend(note);
        Ok(input)
    }

    /// Without a mark, gives up at the first number that is not plain.
    fn read_with(
        &self,
        mut body: Records<'_>,
        mark: Option<DecimalMark>,
    ) -> Result<Option<Input>, Fault> {
        let Frame { width, row_labels, .. } = self.frame;
        let first_col = usize::from(row_labels);
        let mut values = Values::new(self.options.round_to_float);
        let (mut row, mut rows, mut names) = (Record::default(), 0, Vec::new());
        let mut seen = Seen::default();
        let mut integers = Vec::new();
        loop {
            if !row_labels && let Some(line) = body.bare_integers(width, &mut integers) {
                values.push_row(&integers, line)?;
                rows += 1;
                continue;
            }
            if !body.advance(&mut row) {
                break;
            }
            let padded = self.options.empty_as_zero && row.cells.len() < width;
            if row.cells.len() != width && !padded {
                return Err(row.ragged(width));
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
    grouped: Option<(Excerpt, Excerpt)>,
}
