//! Everything that can be wrong with a file, in words that name no option.

use std::io;

use super::excerpt::Excerpt;
use super::numeral::MAX_DIGITS;
use super::packed::MAX_UNPACKED;
use super::{DecimalMark, FileErrorKind, Remedy, Separator, Setting};
use crate::numbers::MAX_ENTRIES;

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

    #[error(
        "the extension names no format that can be written; use .npy, .csv, .tsv, .txt or .mtx"
    )]
    Extension,
    #[error("this is {0}, not text; save the matrix as .npy, .csv or .mtx")]
    NotText(&'static str),
    #[error("{0} is not a known encoding; use a name such as utf-8 or windows-1250")]
    UnknownEncoding(Excerpt),
    #[error("the text is not valid {0}; save it again as UTF-8, and name no other encoding")]
    Encoding(&'static str),
    #[error("it holds {0}, which cannot be multiplied; save a dense array of integers or floats")]
    EntryType(String),
    #[error("the array has {0} dimensions; save a matrix or a vector")]
    Rank(usize),
    #[error(
        "the product has integers too wide for .npy; write to a .csv file, which holds any size"
    )]
    TooWideForNpy,
    #[error("this format has no place for names; write to a .csv file to keep them")]
    LabelsNeedText,
    #[error("the names do not fit the shape of the matrix; use the layout of its own operands")]
    LayoutShape,

    #[error("the matrix is past the limit of {MAX_ENTRIES} entries; multiply it in parts")]
    TooManyEntries,
    #[error("the number is past the limit of {MAX_DIGITS} digits; check for a missing separator")]
    TooManyDigits,
    #[error("it unpacks to more than the limit of {MAX_UNPACKED} bytes; unpack it to a file first")]
    UnpacksTooFar,

    #[error("this is not a valid {0} file: {1}; copy or save it again")]
    Damaged(&'static str, String),
    #[error("it holds several arrays ({0}); add :NAME to the file's name to pick one")]
    WhichArray(String),
    #[error("it holds no array named {0}; choose from {1}")]
    NoSuchArray(Excerpt, String),
    #[error("its format has no named arrays; leave the colon and {0} out of its name")]
    NoArrays(Excerpt),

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
    #[error("row {}, column {} holds {value:?}, which is not a whole number", row + 1, col + 1)]
    NotWholeEntry { row: usize, col: usize, value: f64 },
    #[error("the long double at index {0} does not fit float64 exactly")]
    LongDouble(usize),
    #[error("the long double at index {0} overflows float64; scale the data")]
    LongDoubleOverflow(usize),

    #[error("{0}; correct the file, or save it again")]
    Listing(String),
    #[error("entry ({}, {}) is given twice; keep one", row + 1, col + 1)]
    Duplicate { row: usize, col: usize },

    #[error("the columns cannot be chosen, as {0}")]
    Columns(String),

    #[error("it holds no numbers; check that it is the right file")]
    NoNumbers,
    #[error("{0} is not a number; correct it")]
    NotANumber(Excerpt),
    #[error("{0} is not a finite number; replace it with one")]
    NotFinite(Excerpt),
    #[error("{0} is not a whole number")]
    NotWhole(Excerpt),
    #[error("{0} has a unit or a sign of its own; save the cells as plain numbers")]
    Amount(Excerpt),
    #[error("{0} overflows float64; scale the data, or write every entry as a whole number")]
    Overflow(Excerpt),
    #[error("{0} is too small for float64; scale the data")]
    Underflow(Excerpt),
    #[error(
        "this integer would lose digits as a float64, and the file also holds floats; write every entry as a whole number"
    )]
    IntegerAmongFloats,
    #[error("the cell is empty; fill it in")]
    EmptyCell,
    #[error("the row's length is {found}, not {expected}; correct or delete it")]
    Ragged { found: usize, expected: usize },
    #[error("{0} is not a number, yet the line does not look like a header; correct it")]
    TypoOrHeader(Excerpt),
    #[error("{0} is not a number, yet the column does not look like names; correct it")]
    TypoOrLabel(Excerpt),
    #[error("{0} is a number, but the column began with names; correct the one that is wrong")]
    NumberAmongLabels(Excerpt),
    #[error("the cell is empty, as a missing value or as the corner of a header; fill it in")]
    EmptyOrCorner,
    #[error(
        "the line may be a comment or a row whose name starts with #; put a space after the #, or quotes around the name"
    )]
    CommentOrRow,
    #[error("the line may be a header or a row of numbers")]
    HeaderOrRow,
    #[error("the line may be a second header or a row of numbers")]
    SecondHeader,
    #[error("the line is one cell short of the rows, so it may be a title or their header")]
    ShortHeader,
    #[error("the column {0} may name the rows or hold data")]
    LabelsOrColumn(Excerpt),
    #[error("the column holds text, such as {0}, which cannot be multiplied")]
    TextColumn(Excerpt),
    #[error("{0} may be a total or hold data")]
    TotalOrData(String),
    #[error("the commas in {0} may separate cells or lie inside numbers")]
    CommaRole(Excerpt),
    #[error("the mark in {0} may stand before decimals or between thousands")]
    DoubtfulMark(Excerpt),
    #[error("{0} does not use the decimal mark that the rest does; correct it")]
    MixedMarks(Excerpt),
}

impl Problem {
    /// What went wrong in reading from a file.
    pub(super) fn reading(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::OutOfMemory => Self::OutOfMemory,
            _ => Self::Unreadable(cause),
        }
    }

    /// The remedies that do not depend on the place.
    pub(super) fn remedies(&self) -> Vec<Remedy> {
        let comma = || Setting::DecimalMark(DecimalMark::Comma);
        let point = || Setting::DecimalMark(DecimalMark::Point);
        let one = |setting: Setting, case: &str| Remedy::new([setting], case);
        match self {
            Self::LabelsNeedText => vec![one(Setting::Labels(false), "the names can go")],
            Self::NotWhole(_) | Self::NotWholeEntry { .. } => {
                vec![one(Setting::Integers(false), "a product of floats will do")]
            }
            Self::LongDouble(_) | Self::IntegerAmongFloats => {
                vec![one(Setting::RoundToFloat(true), "it may be rounded")]
            }
            Self::Underflow(_) => vec![one(Setting::RoundToFloat(true), "it may be read as 0")],
            Self::Duplicate { .. } => {
                vec![one(Setting::SumDuplicates(true), "such entries add up")]
            }
            Self::EmptyCell => vec![one(Setting::EmptyAsZero(true), "empty cells mean 0")],
            Self::EmptyOrCorner => vec![
                one(Setting::EmptyAsZero(true), "empty cells mean 0"),
                one(Setting::Header(true), "the line is a header"),
            ],
            Self::NumberAmongLabels(_) => {
                vec![one(Setting::RowLabels(true), "the first column holds names")]
            }
            Self::HeaderOrRow => vec![
                one(Setting::Header(true), "the line is a header"),
                one(Setting::Header(false), "the line holds data"),
            ],
            Self::TotalOrData(_) => vec![
                one(Setting::SkipTotals(true), "what looks like a total is one"),
                one(Setting::SkipTotals(false), "it is to be multiplied"),
            ],
            Self::CommaRole(_) => vec![
                one(Setting::Separator(Separator::Comma), "commas separate cells"),
                one(comma(), "commas mark decimals"),
                Remedy::new([Setting::Separator(Separator::Space), point()], "commas group digits"),
            ],
            Self::DoubtfulMark(_) => {
                vec![one(comma(), "commas mark decimals"), one(point(), "points mark decimals")]
            }
            _ => Vec::new(),
        }
    }

    /// Whether nothing need be wrong with the file, and an option only has to say what it means.
    pub(super) fn is_question(&self) -> bool {
        matches!(
            self,
            Self::HeaderOrRow
                | Self::SecondHeader
                | Self::ShortHeader
                | Self::LabelsOrColumn(_)
                | Self::TextColumn(_)
                | Self::TotalOrData(_)
                | Self::CommaRole(_)
                | Self::DoubtfulMark(_)
        )
    }

    pub(super) fn kind(&self) -> FileErrorKind {
        match self {
            Self::Unreadable(_) => FileErrorKind::Unreadable,
            Self::Unwritable(_) => FileErrorKind::Unwritable,
            Self::WriteFailed(_) | Self::OutOfMemory => FileErrorKind::System,
            Self::TooManyEntries | Self::TooManyDigits | Self::UnpacksTooFar => {
                FileErrorKind::Limit
            }
            Self::Extension
            | Self::NotText(_)
            | Self::UnknownEncoding(_)
            | Self::EntryType(_)
            | Self::Rank(_)
            | Self::NoArrays(_)
            | Self::TooWideForNpy
            | Self::LabelsNeedText => FileErrorKind::Unsupported,
            Self::LongDouble(_)
            | Self::WhichArray(_)
            | Self::Underflow(_)
            | Self::IntegerAmongFloats
            | Self::EmptyCell
            | Self::Ragged { .. }
            | Self::TypoOrHeader(_)
            | Self::TypoOrLabel(_)
            | Self::NumberAmongLabels(_)
            | Self::EmptyOrCorner
            | Self::CommentOrRow => FileErrorKind::Ambiguous,
            _ if self.is_question() => FileErrorKind::Ambiguous,
            _ => FileErrorKind::Malformed,
        }
    }
}
