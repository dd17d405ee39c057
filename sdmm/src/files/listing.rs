//! Matrices listed one entry to a line, as Matrix Market and Octave store them.

use super::error::{Flaw, Position, Problem};
use super::excerpt::Excerpt;
use super::input::Outline;
use super::memory::{self, check_memory};
use super::numeral::{self, Number, Reading};
use super::values::Values;
use super::{DecimalMark, FileOptions, Input, Remark, Setting, convert};
use crate::numbers::entry_count;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ValueType {
    Integer,
    Real,
    /// Integers, unless one has a point or an exponent.
    AsSpelt,
    Pattern,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symmetry {
    General,
    Symmetric,
    Skew,
}

/// How the entries are listed.
pub(super) struct Form {
    /// Whether each comes with its row and column. If not, they run down the columns.
    pub(super) coordinate: bool,
    pub(super) value_type: ValueType,
    pub(super) symmetry: Symmetry,
}

/// A line that holds something.
pub(super) struct Line<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
}

impl<'a> Line<'a> {
    pub(super) fn position(&self, column: usize) -> Position {
        Position { line: self.number, column }
    }

    pub(super) fn flaw(&self, column: usize, cause: impl Into<String>) -> Flaw {
        Problem::Listing(cause.into()).at(self.position(column))
    }

    /// Exactly `count` words, which is at most three.
    pub(super) fn words(&self, count: usize) -> Result<[&'a str; 3], Flaw> {
        let (mut words, mut found) = ([""; 3], 0);
        for word in self.text.split_whitespace().take_while(|word| !word.starts_with('%')) {
            words[found.min(2)] = word;
            found += 1;
        }
        if found != count {
            let cause = format!("the line has {found} fields where the header calls for {count}");
            return Err(self.flaw(found.min(count) + 1, cause));
        }
        Ok(words)
    }

    pub(super) fn size(&self, word: &str, column: usize) -> Result<usize, Flaw> {
        word.parse().map_err(|cause: std::num::ParseIntError| match cause.kind() {
            std::num::IntErrorKind::PosOverflow => {
                Problem::TooManyEntries.at(self.position(column))
            }
            _ => self.flaw(column, format!("{} is not a size", Excerpt::from(word))),
        })
    }

    /// An index, counting from 0.
    fn index(&self, word: &str, column: usize, size: usize) -> Result<usize, Flaw> {
        let index = word.parse().ok().filter(|index| (1..=size).contains(index));
        index.map(|index: usize| index - 1).ok_or_else(|| {
            self.flaw(column, format!("{} is not an index from 1 to {size}", Excerpt::from(word)))
        })
    }
}

pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let lines = (1..).zip(text.lines()).map(|(number, text)| Line { number, text: text.trim() });
    lines.filter(|line| !line.text.is_empty())
}

impl Form {
    /// The first row of a column that the array form stores.
    fn first_row(&self, col: usize) -> usize {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => col,
            Symmetry::Skew => col + 1,
        }
    }

    fn value(&self, word: &str, options: &FileOptions) -> Result<Number, Problem> {
        let reading = match self.value_type {
            ValueType::Pattern => return Ok(Number::Small(1)),
            ValueType::Integer => Reading::Whole,
            ValueType::Real | ValueType::AsSpelt => Reading::of(options),
        };
        let mark = options.decimal_mark.unwrap_or(DecimalMark::Point);
        let parse = |text: &str| match numeral::parse_plain(text, reading) {
            Err(Problem::NotWhole(text)) if self.value_type == ValueType::Integer => {
                Err(Problem::Listing(format!("{text} is not an integer, as the banner promises")))
            }
            parsed => parsed,
        };
        let mut number = parse(word)?;
        // The format has no digit groups, so a comma is never taken for one.
        if number.is_none() && (mark == DecimalMark::Comma || !word.contains(',')) {
            number = numeral::respell(word, mark).map_or(Ok(None), |plain| parse(&plain))?;
        }
        number.ok_or_else(|| match numeral::refusal(word) {
            Problem::MixedMarks(text) if mark == DecimalMark::Point => Problem::NotANumber(text),
            problem => problem,
        })
    }

    /// Reads the `stored` entries that `size_line` promises, into a matrix of at most `most`.
    pub(super) fn read(
        &self,
        size_line: &Line<'_>,
        [rows, cols, stored]: [usize; 3],
        lines: &mut dyn Iterator<Item = Line<'_>>,
        options: &FileOptions,
        most: usize,
    ) -> Result<Input, Flaw> {
        let count = entry_count(rows, cols).filter(|&count| count <= most);
        let count = count.ok_or(Problem::TooManyEntries.at(size_line.position(1)))?;
        let mut values = Values::new(options, most);
        if self.value_type == ValueType::Real && !options.integers {
            values.switch_to_floats()?;
        }
        let (mut indices, mut repeats) = (Vec::new(), 0);
        let mut seen = Places::new(if self.coordinate { count } else { 0 })?;
        let mut array_order =
            (0..cols).flat_map(|j| (self.first_row(j)..rows).map(move |i| (i, j)));
        let fields = usize::from(self.value_type != ValueType::Pattern)
            + if self.coordinate { 2 } else { 0 };
        for found in 0..stored {
            let line = lines.next().ok_or_else(|| {
                size_line
                    .flaw(1, format!("{stored} entries are promised but the file holds {found}"))
            })?;
            let words = line.words(fields)?;
            let (row, col) = if self.coordinate {
                (line.index(words[0], 1, rows)?, line.index(words[1], 2, cols)?)
            } else {
                array_order.next().expect("the order has one place for each stored entry")
            };
            let position = line.position(fields);
            let value = self.value(words[fields - 1], options).map_err(|cause| {
                let flaw = cause.at(position);
                match words[fields - 1].contains(',') {
                    true => {
                        flaw.or([Setting::DecimalMark(DecimalMark::Comma)], "commas mark decimals")
                    }
                    false => flaw,
                }
            })?;
            let mirrored = match self.symmetry {
                Symmetry::Skew if row != col => Some(value.clone().negated()),
                Symmetry::Skew if !matches!(value, Number::Small(0) | Number::Float(0.0)) => {
                    return Err(
                        line.flaw(1, "a skew-symmetric matrix has only zeros on its diagonal")
                    );
                }
                Symmetry::Symmetric if row != col => Some(value.clone()),
                _ => None,
            };
            // A file that lists both triangles does not mean them to be added.
            if mirrored.is_some() && seen.has(col * cols + row) {
                let (row, col) = (row + 1, col + 1);
                return Err(
                    line.flaw(1, format!("entry ({row}, {col}) is given twice, by symmetry"))
                );
            }
            // Programs disagree on whether a repeated entry adds to the first or replaces it.
            if seen.has(row * cols + col) {
                repeats += 1;
                if !options.sum_duplicates {
                    return Err(Problem::Duplicate { row, col }.at(line.position(1)));
                }
            }
            seen.add(row * cols + col);
            let mirror = mirrored.map(|value| (col * cols + row, value));
            for (index, value) in [(row * cols + col, value)].into_iter().chain(mirror) {
                memory::push(&mut indices, index as u32)?;
                values.push(value, position)?;
            }
        }
        if let Some(line) = lines.next() {
            return Err(line.flaw(1, format!("there are more than the {stored} entries promised")));
        }
        let added = (repeats > 0).then(|| format!("added repeated entries ({repeats} in all)"));
        let outline =
            Outline { remarks: Vec::from_iter(added.map(Remark::new)), ..Outline::default() };
        convert::fit(
            Input::new(values.scatter(rows, cols, &indices, repeats > 0)?, outline),
            options,
        )
    }
}

/// A set of places below some bound, which ignores any others.
struct Places(Vec<u64>);

impl Places {
    fn new(bound: usize) -> Result<Self, Problem> {
        check_memory::<u64>(bound.div_ceil(64)).map(|()| Self(vec![0; bound.div_ceil(64)]))
    }

    fn has(&self, place: usize) -> bool {
        self.0.get(place / 64).is_some_and(|word| word >> (place % 64) & 1 == 1)
    }

    fn add(&mut self, place: usize) {
        if let Some(word) = self.0.get_mut(place / 64) {
            *word |= 1 << (place % 64);
        }
    }
}
