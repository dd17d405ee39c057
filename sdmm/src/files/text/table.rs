//! Reading the numbers, once it is known where they are.

use super::dialect::{self, MarkClue};
use super::frame::Frame;
use super::record::Record;
use super::records::Records;
use super::signs;
use super::totals::{self, Suspect};
use crate::files::error::{Flaw, Position, Problem};
use crate::files::excerpt::Excerpt;
use crate::files::input::Outline;
use crate::files::memory::{self, Allowance, check_memory};
use crate::files::numeral::{self, Number, Reading};
use crate::files::values::Values;
use crate::files::{DecimalMark, FileOptions, Input, Remark, Separator, Setting, selection};

pub(super) struct Table<'a> {
    pub(super) frame: Frame,
    pub(super) options: &'a FileOptions,
    /// The most entries allowed.
    pub(super) most: usize,
    /// The number of entries, if it is known.
    pub(super) size: usize,
}

/// What the rows held, beside their numbers.
#[derive(Default)]
struct Seen {
    rows: usize,
    last_line: usize,
    names: Vec<String>,
    allowance: Allowance,
    totals: Vec<Suspect>,
    empty: usize,
    booleans: bool,
    /// One number with digit groups, and how it was read.
    grouped: Option<(Excerpt, Excerpt)>,
}

impl Table<'_> {
    /// Reads the rows, working out the decimal mark only where it matters.
    pub(super) fn read(&self, body: Records<'_>) -> Result<Input, Flaw> {
        let stated = self.options.decimal_mark;
        // Where a comma marks decimals, spreadsheets separate with these and group with points.
        let points_may_group = stated.is_none()
            && matches!(body.separator, Separator::Semicolon | Separator::Tab)
            && body.rest().contains('.');
        if !points_may_group && let Some(input) = self.read_with(body.clone(), stated)? {
            return Ok(input);
        }
        let mut remark = None;
        let mark = match dialect::decimal_mark(body.clone(), &self.frame.picks()) {
            MarkClue::Settled(mark) => mark,
            MarkClue::Absent => DecimalMark::Point,
            MarkClue::Doubtful(text, position) => {
                // As an integer, 6.000 would give no sign of having been read as 6.
                let asks = body.separator == Separator::Semicolon || self.options.integers;
                if asks || text.contains(',') {
                    return Err(Problem::DoubtfulMark(text.into()).at(position));
                }
                let comma = Setting::DecimalMark(DecimalMark::Comma);
                let decimal = Remark::new(format!("read {} as a decimal", Excerpt::from(text)));
                remark = Some(decimal.or(comma, "points group thousands"));
                DecimalMark::Point
            }
        };
        let mut input = self.read_with(body, Some(mark))?.expect("the mark is known");
        input.outline.remarks.extend(remark);
        Ok(input)
    }

    /// Without a mark, gives up at the first number that is not plain.
    fn read_with(
        &self,
        start: Records<'_>,
        mark: Option<DecimalMark>,
    ) -> Result<Option<Input>, Flaw> {
        let (Frame { width, labels, .. }, picks) = (&self.frame, self.frame.picks());
        let picked = self.frame.selection.is_some();
        let mut values = Values::new(self.options, self.most);
        values.reserve(self.size)?;
        let (mut body, mut row, mut seen) = (start.clone(), Record::default(), Seen::default());
        let mut integers = Vec::new();
        loop {
            if *labels == 0
                && !picked
                && let Some(line) = body.bare_integers(*width, &mut integers)
            {
                values.push_row(&integers, line)?;
                (seen.rows, seen.last_line) = (seen.rows + 1, line);
                continue;
            }
            if !body.advance(&mut row) {
                break;
            }
            // The empty cells at a row's end may lie in columns that are not read.
            let may_be_short = self.options.empty_as_zero || (picked && row.span >= *width);
            if row.cells.len() > *width || (row.cells.len() < *width && !may_be_short) {
                return Err(self.frame.ragged(&row, &start, seen.rows == 0));
            }
            if *labels > 0 {
                self.label(&row, &mut seen)?;
            }
            for &index in &picks {
                match self.number(row.cell(index).text, mark, &mut seen) {
                    Ok(Some(number)) => values.push(number, row.position(index))?,
                    Ok(None) => return Ok(None),
                    Err(problem) => return Err(self.frame.refusal(problem, &row, index, &start)),
                }
            }
            (seen.rows, seen.last_line) = (seen.rows + 1, row.line);
        }
        let input = Input::new(values.into_matrix(seen.rows, picks.len()), Outline::default());
        self.finish(input, &picks, seen, body, mark).map(Some)
    }

    /// Adds the names, takes out the totals, and gives an account.
    fn finish(
        &self,
        mut input: Input,
        picks: &[usize],
        mut seen: Seen,
        mut body: Records<'_>,
        mark: Option<DecimalMark>,
    ) -> Result<Input, Flaw> {
        let frame = &self.frame;
        check_memory::<u8>(picks.iter().map(|&index| frame.name(index).len() + 64).sum())?;
        let names = || picks.iter().map(|&index| frame.name(index).to_owned()).collect();
        input.outline.col_names = frame.header.is_some().then(names);
        if !frame.is_bare() || self.options.skip_totals == Some(true) {
            if let Some(index) = seen.rows.checked_sub(1)
                && seen.totals.last().is_none_or(|total| total.index != index)
            {
                let named = seen.names.last().is_some_and(|name| signs::is_statistic(name));
                let position = Position { line: seen.last_line, column: body.margin + 1 };
                memory::push(&mut seen.totals, Suspect { index, position, named })?;
            }
            let line = body.skipped.header.as_ref().map_or(seen.last_line, |lines| *lines.end());
            let columns = self.total_columns(picks, line, body.margin);
            input.outline.row_names = (frame.labels > 0).then_some(seen.names);
            let skip = self.options.skip_totals;
            body.skipped.totals = totals::remove(&mut input, [&seen.totals, &columns], skip)?;
        }
        body.skipped.labels = frame.labels;
        body.skipped.columns =
            selection::left_out(picks, frame.labels..frame.width, frame.header.as_deref());
        let notes = [
            body.skipped.describe(),
            (mark == Some(DecimalMark::Comma)).then(|| "read commas as decimal marks".into()),
            seen.grouped
                .map(|(text, plain)| format!("read grouped digits, such as {text} as {plain}")),
            (seen.empty > 0).then(|| format!("read empty cells as 0 ({} in all)", seen.empty)),
            seen.booleans.then(|| "read true as 1 and false as 0".into()),
        ];
        input.outline.remarks.extend(notes.into_iter().flatten().map(Remark::new));
        Ok(input)
    }

    /// The columns that may be totals. One that the user singled out is wanted, whatever it is.
    fn total_columns(&self, picks: &[usize], line: usize, margin: usize) -> Vec<Suspect> {
        let selection = self.frame.selection.iter();
        let wanted = |column: &usize| selection.clone().any(|s| s.singled_out.contains(column));
        let suspect = |(index, column): (usize, &usize)| {
            let named = signs::is_total(self.frame.name(*column));
            let position = Position { line, column: margin + column + 1 };
            ((named || index + 1 == picks.len()) && !wanted(column)).then_some(Suspect {
                index,
                position,
                named,
            })
        };
        picks.iter().enumerate().filter_map(suspect).collect()
    }

    fn label(&self, row: &Record<'_>, seen: &mut Seen) -> Result<(), Flaw> {
        let first = row.cell(0);
        if self.frame.labels_by_look && first.is_numeric() {
            return Err(Problem::NumberAmongLabels(first.text.into()).at(row.position(0)));
        }
        let levels = || (0..self.frame.labels).map(|index| row.cell(index));
        seen.allowance.spend(levels().map(|cell| 4 * cell.text.len() + 1).sum())?;
        if levels().any(|cell| signs::mentions_total(cell.text)) {
            let total = Suspect { index: seen.rows, position: row.position(0), named: true };
            memory::push(&mut seen.totals, total)?;
        }
        let mut name = first.name();
        for level in levels().skip(1).filter(|cell| !cell.text.is_empty()) {
            name.extend([" ", &level.name()]);
        }
        Ok(memory::push(&mut seen.names, name)?)
    }

    #[inline]
    fn number(
        &self,
        text: &str,
        mark: Option<DecimalMark>,
        seen: &mut Seen,
    ) -> Result<Option<Number>, Problem> {
        let reading = Reading::of(self.options);
        if (mark != Some(DecimalMark::Comma) || !text.contains('.'))
            && let Some(number) = numeral::parse_plain(text, reading)?
        {
            return Ok(Some(number));
        }
        if let Some(bit) = numeral::boolean(text) {
            seen.booleans = true;
            return Ok(Some(Number::Small(bit)));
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
                let number = numeral::parse_plain(&plain, reading)?;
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
