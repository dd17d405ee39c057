//! The options that would settle what a file leaves open.

use std::fmt;

use super::{DecimalMark, FileOptions, Separator};
use crate::Operand;

/// One option with its value. Each is named after the method of [`FileOptions`] that sets it, and
/// displays as a call of that method.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// [`FileOptions::with_encoding`].
    Encoding(String),
    /// [`FileOptions::with_separator`].
    Separator(Separator),
    /// [`FileOptions::with_decimal_mark`].
    DecimalMark(DecimalMark),
    /// [`FileOptions::with_header`].
    Header(bool),
    /// [`FileOptions::with_row_labels`].
    RowLabels(bool),
    /// [`FileOptions::with_skip_lines`].
    SkipLines(usize),
    /// [`FileOptions::with_skip_totals`].
    SkipTotals(bool),
    /// [`FileOptions::with_columns`].
    Columns(String),
    /// [`FileOptions::with_empty_as_zero`].
    EmptyAsZero(bool),
    /// [`FileOptions::with_round_to_float`].
    RoundToFloat(bool),
    /// [`FileOptions::with_sum_duplicates`].
    SumDuplicates(bool),
    /// [`FileOptions::with_integers`].
    Integers(bool),
    /// [`ReadOptions::with_labels`](super::ReadOptions::with_labels). Only writing asks for it, and
    /// as it is no option of one file, [`Remedy::apply`] passes it over.
    Labels(bool),
}

impl Setting {
    fn apply(&self, options: FileOptions) -> FileOptions {
        match self {
            Self::Encoding(name) => options.with_encoding(name),
            Self::Separator(separator) => options.with_separator(*separator),
            Self::DecimalMark(mark) => options.with_decimal_mark(*mark),
            Self::Header(header) => options.with_header(*header),
            Self::RowLabels(labels) => options.with_row_labels(*labels),
            Self::SkipLines(count) => options.with_skip_lines(*count),
            Self::SkipTotals(skip) => options.with_skip_totals(*skip),
            Self::Columns(list) => options.with_columns(list),
            Self::EmptyAsZero(on) => options.with_empty_as_zero(*on),
            Self::RoundToFloat(on) => options.with_round_to_float(*on),
            Self::SumDuplicates(on) => options.with_sum_duplicates(*on),
            Self::Integers(on) => options.with_integers(*on),
            Self::Labels(_) => options,
        }
    }

    /// Whether it would overrule what the user has said.
    fn contradicts(&self, options: &FileOptions) -> bool {
        match self {
            Self::Separator(new) => options.separator.is_some_and(|old| old != *new),
            Self::DecimalMark(new) => options.decimal_mark.is_some_and(|old| old != *new),
            Self::Header(new) => options.header == Some(!new),
            Self::RowLabels(new) => options.row_labels == Some(!new),
            Self::SkipTotals(new) => options.skip_totals == Some(!new),
            Self::Columns(_) => options.columns.is_some(),
            _ => false,
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Encoding(name) => write!(f, "with_encoding({name:?})"),
            Self::Separator(separator) => write!(f, "with_separator({separator:?})"),
            Self::DecimalMark(mark) => write!(f, "with_decimal_mark({mark:?})"),
            Self::Header(header) => write!(f, "with_header({header})"),
            Self::RowLabels(labels) => write!(f, "with_row_labels({labels})"),
            Self::SkipLines(count) => write!(f, "with_skip_lines({count})"),
            Self::SkipTotals(skip) => write!(f, "with_skip_totals({skip})"),
            Self::Columns(list) => write!(f, "with_columns({list:?})"),
            Self::EmptyAsZero(on) => write!(f, "with_empty_as_zero({on})"),
            Self::RoundToFloat(on) => write!(f, "with_round_to_float({on})"),
            Self::SumDuplicates(on) => write!(f, "with_sum_duplicates({on})"),
            Self::Integers(on) => write!(f, "with_integers({on})"),
            Self::Labels(on) => write!(f, "with_labels({on})"),
        }
    }
}

/// One way to read a file: the options to set, and the case in which they are right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remedy {
    settings: Vec<Setting>,
    case: String,
    pub(super) operand: Option<Operand>,
}

impl Remedy {
    pub(super) fn new(settings: impl Into<Vec<Setting>>, case: impl Into<String>) -> Self {
        Self { settings: settings.into(), case: case.into(), operand: None }
    }

    /// The options to set, all together.
    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    /// When this is the right reading, as a clause to follow "if".
    pub fn case(&self) -> &str {
        &self.case
    }

    /// The one operand whose options should change. None if a single file was read, or if both
    /// operands come from the same file, read in the same way.
    pub fn operand(&self) -> Option<Operand> {
        self.operand
    }

    /// The options with this remedy's settings.
    #[must_use]
    pub fn apply(&self, options: FileOptions) -> FileOptions {
        self.settings.iter().fold(options, |options, setting| setting.apply(options))
    }

    /// Whether it says something new, and overrules nothing.
    pub(super) fn adds_to(&self, options: &FileOptions) -> bool {
        !self.settings.iter().any(|setting| setting.contradicts(options))
            && self.apply(options.clone()) != *options
    }

    /// This remedy and then another, which answers the question that this one leads to.
    pub(super) fn then(&self, next: &Self) -> Self {
        let kind = std::mem::discriminant;
        let stands = |old: &&Setting| next.settings.iter().all(|new| kind(new) != kind(old));
        let settings = self.settings.iter().filter(stands).chain(&next.settings).cloned();
        Self::new(settings.collect::<Vec<_>>(), format!("{} and {}", self.case, next.case))
    }
}

/// Writes the remedies as the end of a line.
pub(super) fn write_all(f: &mut fmt::Formatter<'_>, remedies: &[Remedy]) -> fmt::Result {
    for (index, remedy) in remedies.iter().enumerate() {
        let calls: Vec<_> = remedy.settings.iter().map(Setting::to_string).collect();
        let lead = if index == 0 { "; use" } else { ", or" };
        write!(f, "{lead} {} if {}", calls.join("."), remedy.case)?;
    }
    Ok(())
}

/// What a reader skipped or inferred, with the options that would have it do otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub(super) text: String,
    pub(super) remedies: Vec<Remedy>,
}

impl Remark {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), remedies: Vec::new() }
    }

    pub(super) fn or(mut self, setting: Setting, case: impl Into<String>) -> Self {
        self.remedies.push(Remedy::new([setting], case));
        self
    }

    /// The remark, in words that name no option.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The other ways to read the file. Most remarks have none.
    pub fn remedies(&self) -> &[Remedy] {
        &self.remedies
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        write_all(f, &self.remedies)
    }
}
