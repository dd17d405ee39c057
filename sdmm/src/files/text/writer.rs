//! Writing delimited text.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::cell::Look;
use crate::files::{Layout, Separator};
use crate::numbers::{Entries, NumberMatrix};

/// A spreadsheet runs a cell that starts with one of these.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Appends one entry. A float gets the fewest digits that read back as the same float64, and
/// always a point or an exponent.
pub(in crate::files) fn push_entry(text: &mut String, entries: &Entries, index: usize) {
    let written = match entries {
        Entries::I64(values) => write!(text, "{}", values[index]),
        Entries::U64(values) => write!(text, "{}", values[index]),
        Entries::BigInt(values) => write!(text, "{}", values[index]),
        Entries::F32(values) => write!(text, "{:?}", f64::from(values[index])),
        Entries::F64(values) => write!(text, "{:?}", values[index]),
    };
    written.expect("a string takes any text");
}

fn push_name(text: &mut String, name: &str) {
    let guard = if name.trim_start().starts_with(FORMULA_STARTS) { "'" } else { "" };
    // Any separator counts, since the program that opens the file may assume another.
    let plain = |character: char| !character.is_control() && !",;|\"# ".contains(character);
    let quote = if name.chars().all(plain) && !name.is_empty() { "" } else { "\"" };
    let name = name.replace('"', "\"\"").replace(|c: char| c.is_control() && c != '\n', " ");
    text.extend([quote, guard, &name, quote]);
}

pub(in crate::files) fn write(
    out: &mut dyn Write,
    matrix: &NumberMatrix,
    layout: &Layout,
    separator: Separator,
) -> io::Result<()> {
    let (rows, cols) = (matrix.rows(), matrix.cols());
    let separator = char::from(separator.byte());
    // Names that look like numbers are known as names only beside an empty corner, which takes
    // both a header and labels. The missing ones are then counted from 0.
    let all_names = [&layout.row_names, &layout.col_names].into_iter().flatten().flatten();
    let needs_corner = all_names.into_iter().any(|name| Look::of(name) != Look::Word);
    let or_counted = |names: &Option<Vec<String>>, count: usize| {
        names.clone().or_else(|| needs_corner.then(|| (0..count).map(|i| i.to_string()).collect()))
    };
    let row_names = or_counted(&layout.row_names, rows);

    let mut line = String::new();
    if let Some(names) = or_counted(&layout.col_names, cols) {
        if row_names.is_some() && separator == ' ' {
            push_name(&mut line, "");
        }
        for (col, name) in names.iter().enumerate() {
            line.extend((col > 0 || row_names.is_some()).then_some(separator));
            push_name(&mut line, name);
        }
        writeln!(out, "{line}")?;
    }
    for row in 0..rows {
        line.clear();
        if let Some(names) = &row_names {
            push_name(&mut line, &names[row]);
        }
        for col in 0..cols {
            line.extend((col > 0 || row_names.is_some()).then_some(separator));
            push_entry(&mut line, matrix.entries(), row * cols + col);
        }
        line.push('\n');
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}
