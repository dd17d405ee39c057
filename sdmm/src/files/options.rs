//! What a user may say about input files.

/// What separates the cells of a text file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// One tab.
    Tab,
    /// `|`
    Pipe,
    /// Any run of spaces and tabs.
    Space,
}

impl Separator {
    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Pipe => b'|',
            Self::Space => b' ',
        }
    }
}

/// What stands before a number's fraction. The other mark may then group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

/// How to read one file. Whatever is not set is worked out from the file itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileOptions {
    pub(super) transpose: bool,
    pub(super) encoding: Option<String>,
    pub(super) separator: Option<Separator>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) header: Option<bool>,
    pub(super) row_labels: Option<bool>,
    pub(super) skip_lines: usize,
    pub(super) empty_as_zero: bool,
    pub(super) round_to_float: bool,
}

impl FileOptions {
    /// Transposes the matrix and its names. As in NumPy, this does nothing to a 1-D array.
    #[must_use]
    pub fn with_transpose(self, transpose: bool) -> Self {
        Self { transpose, ..self }
    }

    /// Names the encoding of text that has no byte-order mark, such as `windows-1250`.
    #[must_use]
    pub fn with_encoding(self, name: impl Into<String>) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// Says what separates the cells.
    #[must_use]
    pub fn with_separator(self, separator: Separator) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Says which decimal mark the numbers use.
    #[must_use]
    pub fn with_decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// Says whether the table's first row holds the columns' names.
    #[must_use]
    pub fn with_header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// Says whether the table's first column holds the rows' names.
    #[must_use]
    pub fn with_row_labels(self, row_labels: bool) -> Self {
        Self { row_labels: Some(row_labels), ..self }
    }

    /// Ignores this many lines at the top of a delimited text file.
    #[must_use]
    pub fn with_skip_lines(self, skip_lines: usize) -> Self {
        Self { skip_lines, ..self }
    }

    /// Reads empty cells, and those missing from short rows, as 0.
    #[must_use]
    pub fn with_empty_as_zero(self, empty_as_zero: bool) -> Self {
        Self { empty_as_zero, ..self }
    }

    /// Rounds what float64 cannot hold, rather than refusing it: a long integer among floats, a
    /// decimal that underflows to zero, or a long double.
    #[must_use]
    pub fn with_round_to_float(self, round_to_float: bool) -> Self {
        Self { round_to_float, ..self }
    }
}

/// How to read the two operands of a product.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(super) a: FileOptions,
    pub(super) b: FileOptions,
    pub(super) labels: bool,
}

impl ReadOptions {
    /// Sets how A is read.
    #[must_use]
    pub fn with_a(self, a: FileOptions) -> Self {
        Self { a, ..self }
    }

    /// Sets how B is read.
    #[must_use]
    pub fn with_b(self, b: FileOptions) -> Self {
        Self { b, ..self }
    }

    /// Carries the names of A's rows and of B's columns into text output.
    #[must_use]
    pub fn with_labels(self, labels: bool) -> Self {
        Self { labels, ..self }
    }
}
