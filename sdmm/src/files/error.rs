//! Why a file was refused.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use super::numeral::MAX_DIGITS;
use crate::numbers::MAX_ENTRIES;

/// The broad cause of a [`FileError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileErrorKind {
    /// The file is missing or cannot be read.
    Unreadable,
    /// The target was found to be unwritable before any work.
    Unwritable,
    /// The system failed on the way, as when the disk or the memory is full.
    System,
    /// The format or the type of entry is not supported.
    Unsupported,
    /// The contents break the format's rules, or are not finite numbers.
    Malformed,
    /// The contents can be read in more than one way, and an option must say which.
    Ambiguous,
    /// A stated limit was passed.
    Limit,
}

/// A file that could not be read or written. It displays as one line: place, cause and remedy.
#[derive(Debug)]
pub struct FileError {
    path: PathBuf,
    fault: Fault,
}

impl FileError {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line at fault in a text file, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.fault.position.map(|position| position.line)
    }

    /// The field at fault in that line, counting from 1.
    pub fn column(&self) -> Option<usize> {
        self.fault.position.map(|position| position.column)
    }

    /// The broad cause.
    pub fn kind(&self) -> FileErrorKind {
        self.fault.problem.kind()
    }

    /// Whether the user's arguments or files are at fault, rather than the system.
    pub fn is_bad_input(&self) -> bool {
        self.kind() != FileErrorKind::System
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(f)?;
        if let Some(Position { line, column }) = self.fault.position {
            write!(f, ", line {line}, column {column}")?;
        }
        write!(f, ": {}", self.fault.problem)
    }
}

impl std::error::Error for FileError {}

/// A line and a field in it, both counting from 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) column: usize,
}

/// An error that does not know its file yet.
#[derive(Debug)]
pub(super) struct Fault {
    position: Option<Position>,
    problem: Box<Problem>,
}

impl Fault {
    pub(super) fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), fault: self }
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self { position: None, problem: Box::new(problem) }
    }
}

/// Text from a file, cut short and stripped of control characters so that it is safe to print.
#[derive(Debug)]
pub(super) struct Excerpt(String);

impl From<&str> for Excerpt {
    fn from(text: &str) -> Self {
        const LONGEST: usize = 40;
        let mut excerpt = String::new();
        for (count, character) in text.chars().take(LONGEST + 1).enumerate() {
            match character {
                _ if count == LONGEST => excerpt.push_str("..."),
                '"' | '\'' | '\\' => excerpt.push(character),
                _ => excerpt.extend(character.escape_debug()),
            }
        }
        Self(excerpt)
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0)
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Problem {
    #[error("cannot read it: {0}; check the name and the permissions")]
    Unreadable(io::Error),
    #[error("cannot write there: {0}; choose a file in a folder that you can write to")]
    Unwritable(io::Error),
    #[error("writing failed: {0}; check the free space, and try again")]
    WriteFailed(io::Error),
    #[error("there is not enough memory to hold it; multiply it in parts")]
    OutOfMemory,

    #[error("the extension names no known format; use .npy, .csv, .tsv, .txt or .mtx")]
    Extension,
    #[error("this is {0}, not text; save the matrix as CSV or with numpy.save")]
    NotText(&'static str),
    #[error("{0} is not a known encoding; give --encoding a name such as utf-8 or windows-1250")]
    UnknownEncoding(Excerpt),
    #[error("the text is not valid {0}; name its encoding with --encoding, or save it as UTF-8")]
    Encoding(&'static str),
    #[error("it holds {0}, which cannot be multiplied; save real integers or floats")]
    EntryType(String),
    #[error("the array has {0} dimensions; save a matrix or a vector")]
    Rank(usize),
    #[error(
        "the product has integers too wide for .npy; write to a .csv file, which holds any size"
    )]
    TooWideForNpy,
    #[error("this format has no place for names; write to a .csv file, or leave out --labels")]
    LabelsNeedText,
    #[error("the names do not fit the shape of the matrix; use the layout of its own operands")]
    LayoutShape,

    #[error("the matrix is past the limit of {MAX_ENTRIES} entries; multiply it in parts")]
    TooManyEntries,
    #[error("the number is past the limit of {MAX_DIGITS} digits; check for a missing separator")]
    TooManyDigits,

    #[error("this is not a valid .npy file, as {0}; save it again with numpy.save")]
    NpyHeader(&'static str),
    #[error(
        "the header promises {promised} bytes of entries but the file holds {found}; copy or save it again"
    )]
    NpyLength { promised: u64, found: u64 },
    #[cfg(feature = "folders")]
    #[error("it must hold residues as uint64, in an array of shape {0:?}; write it again so")]
    NpyWords(Vec<usize>),
    #[error("row {}, column {} holds {value}; replace it with a finite number", row + 1, col + 1)]
    NotFiniteEntry { row: usize, col: usize, value: f64 },
    #[error(
        "the long double at index {0} does not fit float64 exactly; give --round-to-float to round it"
    )]
    LongDouble(usize),

    #[error("{0}; correct the file, or save it again with scipy.io.mmwrite")]
    Market(String),

    #[error("it holds no numbers; check that it is the right file")]
    NoNumbers,
    #[error("{0} is not a number; correct it, or check --separator and --decimal-comma")]
    NotANumber(Excerpt),
    #[error("{0} is not a finite number; replace it with one")]
    NotFinite(Excerpt),
    #[error("{0} has a unit or a sign of its own; save the cells as plain numbers")]
    Amount(Excerpt),
    #[error("{0} overflows float64; scale the data, or write every entry as a whole number")]
    Overflow(Excerpt),
    #[error(
        "{0} is too small for float64; scale the data, or give --round-to-float to read it as 0"
    )]
    Underflow(Excerpt),
    #[error(
        "this integer would lose digits as a float64, and the file also holds floats; write every entry as a whole number, or give --round-to-float"
    )]
    IntegerAmongFloats,
    #[error(
        "the cell is empty; fill it in, or give --empty-as-zero (or --separator space, if tabs only align the columns)"
    )]
    EmptyCell,
    #[error(
        "the row's length is {found}, not {expected}; correct it, or give --separator, --decimal-comma, --skip-lines or --empty-as-zero"
    )]
    Ragged { found: usize, expected: usize },
    #[error(
        "{0} is not a number, yet the line does not look like a header; correct it, or give --header or --skip-lines"
    )]
    TypoOrHeader(Excerpt),
    #[error(
        "{0} is not a number, yet the column does not look like names; correct it, or give --row-labels (or --header, if the line is one)"
    )]
    TypoOrLabel(Excerpt),
    #[error(
        "{0} is a number, but the column began with names; correct the one that is wrong, or give --row-labels"
    )]
    NumberAmongLabels(Excerpt),
    #[error(
        "the cell is empty, as a missing value or as the corner of a header; fill it in, or give --empty-as-zero or --header"
    )]
    EmptyOrCorner,
    #[error(
        "the line may be a comment or a row whose name starts with #; put a space after the #, or quotes around the name"
    )]
    CommentOrRow,
    #[error("the line may be a header or a row of numbers; give --header or --no-header")]
    HeaderOrRow,
    #[error(
        "the column {0} may number the rows or hold data; give --row-labels or --no-row-labels"
    )]
    LabelsOrColumn(Excerpt),
    #[error(
        "the commas in {0} may separate cells or lie inside numbers; give --separator comma, --decimal-comma, or for thousands --separator space --decimal-point"
    )]
    CommaRole(Excerpt),
    #[error(
        "the mark in {0} may stand before decimals or between thousands; give --decimal-comma or --decimal-point"
    )]
    DoubtfulMark(Excerpt),
    #[error(
        "{0} does not use the decimal mark that the rest does; correct it, or check --decimal-comma and --decimal-point"
    )]
    MixedMarks(Excerpt),
}

impl Problem {
    pub(super) fn at(self, position: Position) -> Fault {
        Fault { position: Some(position), problem: Box::new(self) }
    }

    pub(super) fn in_file(self, path: &Path) -> FileError {
        Fault::from(self).in_file(path)
    }

    fn kind(&self) -> FileErrorKind {
        match self {
            Self::Unreadable(_) => FileErrorKind::Unreadable,
            Self::Unwritable(_) => FileErrorKind::Unwritable,
            Self::WriteFailed(_) | Self::OutOfMemory => FileErrorKind::System,
            Self::TooManyEntries | Self::TooManyDigits => FileErrorKind::Limit,
            Self::Extension
            | Self::NotText(_)
            | Self::UnknownEncoding(_)
            | Self::EntryType(_)
            | Self::Rank(_)
            | Self::TooWideForNpy
            | Self::LabelsNeedText => FileErrorKind::Unsupported,
            Self::LongDouble(_)
            | Self::Underflow(_)
            | Self::IntegerAmongFloats
            | Self::EmptyCell
            | Self::Ragged { .. }
            | Self::TypoOrHeader(_)
            | Self::TypoOrLabel(_)
            | Self::NumberAmongLabels(_)
            | Self::EmptyOrCorner
            | Self::CommentOrRow
            | Self::HeaderOrRow
            | Self::LabelsOrColumn(_)
            | Self::CommaRole(_)
            | Self::DoubtfulMark(_) => FileErrorKind::Ambiguous,
            _ => FileErrorKind::Malformed,
        }
    }
}
