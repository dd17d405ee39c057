//! The Matrix Market exchange format.

use std::io::{self, Write};

use super::error::{Excerpt, Fault, Position, Problem};
use super::numeral::{self, Number};
use super::values::Values;
use super::{DecimalMark, FileOptions, text};
use crate::numbers::{NumberMatrix, entry_count};

const BANNER: &str = "MatrixMarket";

#[derive(Clone, Copy, PartialEq)]
enum ValueType {
    Integer,
    Real,
    Pattern,
}

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    coordinate: bool,
    value_type: ValueType,
    symmetry: Symmetry,
}

/// A line that holds something.
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    fn position(&self, column: usize) -> Position {
        Position { line: self.number, column }
    }

    fn fault(&self, column: usize, cause: impl Into<String>) -> Fault {
        Problem::Market(cause.into()).at(self.position(column))
    }

    /// Exactly `count` words, which is at most three.
    fn words(&self, count: usize) -> Result<[&'a str; 3], Fault> {
        let (mut words, mut found) = ([""; 3], 0);
        for word in self.text.split_whitespace().take_while(|word| !word.starts_with('%')) {
            words[found.min(2)] = word;
            found += 1;
        }
        if found != count {
            let cause = format!("the line has {found} fields where the banner calls for {count}");
            return Err(self.fault(found.min(count) + 1, cause));
        }
        Ok(words)
    }

    fn size(&self, word: &str, column: usize) -> Result<usize, Fault> {
        word.parse().map_err(|cause: std::num::ParseIntError| match cause.kind() {
            std::num::IntErrorKind::PosOverflow => {
                Problem::TooManyEntries.at(self.position(column))
            }
            _ => self.fault(column, format!("{} is not a size", Excerpt::from(word))),
        })
    }

    /// An index, counting from 0.
    fn index(&self, word: &str, column: usize, size: usize) -> Result<usize, Fault> {
        let index = word.parse().ok().filter(|index| (1..=size).contains(index));
        index.map(|index: usize| index - 1).ok_or_else(|| {
            self.fault(column, format!("{} is not an index from 1 to {size}", Excerpt::from(word)))
        })
    }
}

pub(super) fn has_banner(text: &str) -> bool {
    let word = text.trim_start().strip_prefix('%').map(|rest| rest.trim_start_matches(['%', ' ']));
    word.and_then(|word| word.get(..BANNER.len())).is_some_and(|w| w.eq_ignore_ascii_case(BANNER))
}

impl Banner {
    fn parse(line: &Line<'_>) -> Result<Self, Fault> {
        if !has_banner(line.text) {
            return Err(line.fault(1, "the file does not begin with %%MatrixMarket"));
        }
        let lower = line.text.trim_start_matches(['%', ' ']).to_ascii_lowercase();
        let mut words = lower.split_whitespace().skip(1);
        let [object, storage, value_type, symmetry] = [(); 4].map(|()| words.next().unwrap_or(""));
        let unknown = |column, word: &str, known| {
            line.fault(
                column,
                format!("the banner has {} in place of {known}", Excerpt::from(word)),
            )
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
            "real" | "double" => ValueType::Real,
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
        Ok(Self { coordinate, value_type, symmetry })
    }

    /// The first row of a column that the array form stores.
    fn first_row(&self, col: usize) -> usize {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => col,
            Symmetry::Skew => col + 1,
        }
    }

    /// The rows, the columns, and the lines of entries to come.
    fn sizes(&self, line: &Line<'_>) -> Result<[usize; 3], Fault> {
        let words = line.words(2 + usize::from(self.coordinate))?;
        let (rows, cols) = (line.size(words[0], 1)?, line.size(words[1], 2)?);
        let count = entry_count(rows, cols).ok_or(Problem::TooManyEntries.at(line.position(1)))?;
        if self.symmetry != Symmetry::General && rows != cols {
            return Err(line.fault(2, "a symmetric or skew-symmetric matrix must be square"));
        }
        let stored = match self.symmetry {
            _ if self.coordinate => line.size(words[2], 3)?,
            Symmetry::General => count,
            Symmetry::Symmetric => (count + rows) / 2,
            Symmetry::Skew => (count - rows) / 2,
        };
        Ok([rows, cols, stored])
    }

    fn value(&self, word: &str, options: &FileOptions) -> Result<Number, Problem> {
        if self.value_type == ValueType::Pattern {
            return Ok(Number::Small(1));
        }
        let mark = options.decimal_mark.unwrap_or(DecimalMark::Point);
        let parse = |text: &str| numeral::parse_plain(text, options.round_to_float);
        let mut number = parse(word)?;
        // The format has no digit groups, so a comma is never taken for one.
        if number.is_none() && (mark == DecimalMark::Comma || !word.contains(',')) {
            number = numeral::respell(word, mark).map_or(Ok(None), |plain| parse(&plain))?;
        }
        match number.ok_or_else(|| numeral::refusal(word))? {
            Number::Float(_) if self.value_type == ValueType::Integer => Err(Problem::Market(
                format!("{} is not an integer, as the banner promises", Excerpt::from(word)),
            )),
            number => Ok(number),
        }
    }
}

pub(super) fn read(text: &str, options: &FileOptions) -> Result<NumberMatrix, Fault> {
    let lines = (1..).zip(text.lines()).map(|(number, text)| Line { number, text: text.trim() });
    let mut lines = lines.filter(|line| !line.text.is_empty());
    let first = lines.next().ok_or(Problem::NoNumbers)?;
    let banner = Banner::parse(&first)?;
    let is_comment = |text: &str| text.starts_with('%') || text.starts_with("# ");
    let mut lines = lines.filter(|line| !is_comment(line.text));
    let size_line = lines.next().ok_or_else(|| first.fault(1, "no sizes follow the banner"))?;
    let [rows, cols, stored] = banner.sizes(&size_line)?;

    let mut values = Values::new(options.round_to_float);
    if banner.value_type == ValueType::Real {
        values.switch_to_floats()?;
    }
    let mut indices = Vec::new();
    let mut seen = vec![0u64; if banner.coordinate { (rows * cols).div_ceil(64) } else { 0 }];
    let mut array_order = (0..cols).flat_map(|j| (banner.first_row(j)..rows).map(move |i| (i, j)));
    let fields = usize::from(banner.value_type != ValueType::Pattern)
        + if banner.coordinate { 2 } else { 0 };
    for found in 0..stored {
        let line = lines.next().ok_or_else(|| {
            size_line.fault(1, format!("{stored} entries are promised but the file holds {found}"))
        })?;
        let words = line.words(fields)?;
        let (row, col) = if banner.coordinate {
            (line.index(words[0], 1, rows)?, line.index(words[1], 2, cols)?)
        } else {
            array_order.next().expect("the order has one place for each stored entry")
        };
        let position = line.position(fields);
        let value = banner.value(words[fields - 1], options).map_err(|cause| cause.at(position))?;
        let mirrored = match banner.symmetry {
            Symmetry::Skew if row != col => Some(value.clone().negated()),
            Symmetry::Skew if !matches!(value, Number::Small(0) | Number::Float(0.0)) => {
                return Err(line.fault(1, "a skew-symmetric matrix has only zeros on its diagonal"));
            }
            Symmetry::Symmetric if row != col => Some(value.clone()),
            _ => None,
        };
        let mirror = mirrored.map(|value| (col * cols + row, value));
        for (index, value) in [(row * cols + col, value)].into_iter().chain(mirror) {
            // Programs disagree on whether a repeated entry adds to the first or replaces it.
            if let Some(word) = seen.get_mut(index / 64) {
                if *word >> (index % 64) & 1 == 1 {
                    let cause = format!("entry ({}, {}) is given twice", row + 1, col + 1);
                    return Err(line.fault(1, cause));
                }
                *word |= 1 << (index % 64);
            }
            indices.push(index as u32);
            values.push(value, position)?;
        }
    }
    match lines.next() {
        Some(line) => {
            Err(line.fault(1, format!("there are more than the {stored} entries promised")))
        }
        None => Ok(values.scatter(rows, cols, &indices)?),
    }
}

/// Writes the dense array form, which runs down the columns.
pub(super) fn write(out: &mut dyn Write, matrix: &NumberMatrix) -> io::Result<()> {
    let (rows, cols) = (matrix.rows(), matrix.cols());
    let value_type = if matrix.holds_floats() { "real" } else { "integer" };
    writeln!(out, "%%{BANNER} matrix array {value_type} general\n{rows} {cols}")?;
    let mut column = String::new();
    for col in 0..cols {
        column.clear();
        for row in 0..rows {
            text::push_entry(&mut column, matrix.entries(), row * cols + col);
            column.push('\n');
        }
        out.write_all(column.as_bytes())?;
    }
    Ok(())
}
