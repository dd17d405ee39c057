//! Delimited text: CSV, TSV and columns set apart by spaces.

mod cell;
mod dialect;
mod frame;
mod notes;
mod records;
mod table;
mod writer;

pub(super) use writer::{push_entry, write};

use super::error::{Fault, Problem};
use super::{FileOptions, Input, Separator};
use crate::numbers::entry_count;
use cell::Look;
use frame::Frame;
use records::{Record, Records};
use table::Table;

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
        // What passed for a title may be the header of a single column.
        dialect::check_commas_separate(records.clone(), named_tsv || frame.titles > 0)?;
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

    let mut input = Table { frame, options }.read(records)?;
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
