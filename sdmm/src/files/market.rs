//! The Matrix Market exchange format.

use std::io::{self, Write};

use super::error::{Flaw, Problem};
use super::excerpt::Excerpt;
use super::listing::{Form, Line, Symmetry, ValueType, lines};
use super::{FileOptions, Input, text};
use crate::numbers::{NumberMatrix, entry_count};

const BANNER: &str = "MatrixMarket";

pub(super) fn has_banner(text: &str) -> bool {
    let word = text.trim_start().strip_prefix('%').map(|rest| rest.trim_start_matches(['%', ' ']));
    word.and_then(|word| word.get(..BANNER.len())).is_some_and(|w| w.eq_ignore_ascii_case(BANNER))
}

fn banner(line: &Line<'_>) -> Result<Form, Flaw> {
    if !has_banner(line.text) {
        return Err(line.flaw(1, "the file does not begin with %%MatrixMarket"));
    }
    let start = line.text.trim_start_matches(['%', ' ']).chars().take(1000);
    let lower = start.collect::<String>().to_ascii_lowercase();
    let mut words = lower.split_whitespace().skip(1);
    let [object, storage, value_type, symmetry] = [(); 4].map(|()| words.next().unwrap_or(""));
    let unknown = |column, word: &str, known| {
        line.flaw(column, format!("the banner has {} in place of {known}", Excerpt::from(word)))
    };
    if object != "matrix" {
        return Err(unknown(2, object, "matrix"));
    }
    let coordinate = match storage {
        "coordinate" => true,
        "array" => false,
        _ => return Err(unknown(3, storage, "array or coordinate")),
    };
    let value_type = match value_type {
        "integer" | "unsigned-integer" => ValueType::Integer,
        "real" | "double" | "float" => ValueType::Real,
        "pattern" if coordinate => ValueType::Pattern,
        "complex" => return Err(Problem::EntryType("complex numbers".into()).into()),
        _ => return Err(unknown(4, value_type, "integer, real or, with coordinates, pattern")),
    };
    let symmetry = match symmetry {
        "general" => Symmetry::General,
        "symmetric" | "hermitian" => Symmetry::Symmetric,
        "skew-symmetric" => Symmetry::Skew,
        _ => return Err(unknown(5, symmetry, "general, symmetric or skew-symmetric")),
    };
    Ok(Form { coordinate, value_type, symmetry })
}

/// The rows, the columns, and the lines of entries to come.
fn sizes(form: &Form, line: &Line<'_>) -> Result<[usize; 3], Flaw> {
    let words = line.words(2 + usize::from(form.coordinate))?;
    let (rows, cols) = (line.size(words[0], 1)?, line.size(words[1], 2)?);
    let count = entry_count(rows, cols).ok_or(Problem::TooManyEntries.at(line.position(1)))?;
    if form.symmetry != Symmetry::General && rows != cols {
        return Err(line.flaw(2, "a symmetric or skew-symmetric matrix must be square"));
    }
    let stored = match form.symmetry {
        _ if form.coordinate => line.size(words[2], 3)?,
        Symmetry::General => count,
        Symmetry::Symmetric => (count + rows) / 2,
        Symmetry::Skew => (count - rows) / 2,
    };
    Ok([rows, cols, stored])
}

/// Reads a matrix of at most `most` entries.
pub(super) fn read(text: &str, options: &FileOptions, most: usize) -> Result<Input, Flaw> {
    let mut lines = lines(text);
    let first = lines.next().ok_or(Problem::NoNumbers)?;
    let form = banner(&first)?;
    let is_comment = |text: &str| text.starts_with('%') || text.starts_with("# ");
    let mut lines = lines.filter(|line| !is_comment(line.text));
    let size_line = lines.next().ok_or_else(|| first.flaw(1, "no sizes follow the banner"))?;
    form.read(&size_line, sizes(&form, &size_line)?, &mut lines, options, most)
}

/// Writes the dense array form, which runs down the columns.
pub(super) fn write(out: &mut dyn Write, matrix: &NumberMatrix) -> io::Result<()> {
    let (rows, cols) = (matrix.rows(), matrix.cols());
    let value_type = if matrix.holds_floats() { "real" } else { "integer" };
    writeln!(out, "%%{BANNER} matrix array {value_type} general\n{rows} {cols}")?;
    let mut pending = String::new();
    for col in 0..cols {
        for row in 0..rows {
            text::push_entry(&mut pending, matrix.entries(), row * cols + col);
            pending.push('\n');
            text::spill(&mut pending, out)?;
        }
    }
    out.write_all(pending.as_bytes())
}
