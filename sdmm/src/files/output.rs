//! Writing one matrix, whatever its format.

use std::io::{self, Write};
use std::path::Path;

use super::error::Problem;
use super::format::Format;
use super::{FileError, Layout, Separator, Target, market, npy, text};
use crate::numbers::{NumberMatrix, ResultKind};

/// Where a product will go, checked before the work begins.
#[derive(Clone, Debug)]
pub struct Output {
    target: Target,
    format: Format,
}

impl Output {
    /// Takes the format from the extension and tests the path, leaving nothing there.
    ///
    /// # Errors
    /// If the extension is unknown or the path cannot be written.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let target = Target::new(path)?;
        Ok(Self { target, format: Format::of(path).map_err(|problem| problem.in_file(path))? })
    }

    /// The path, as it was given.
    pub fn path(&self) -> &Path {
        self.target.path()
    }

    /// Refuses a product that is already known not to fit the format.
    ///
    /// # Errors
    /// If it has integers too wide for `.npy`, or names and the format is not delimited text.
    pub fn check(&self, kind: ResultKind, layout: &Layout) -> Result<(), FileError> {
        if kind == ResultKind::BigIntegers && self.format == Format::Npy {
            return Err(Problem::TooWideForNpy.in_file(self.path()));
        }
        self.check_names(layout)
    }

    fn check_names(&self, layout: &Layout) -> Result<(), FileError> {
        match self.format {
            Format::Npy | Format::Market if layout.has_names() => {
                Err(Problem::LabelsNeedText.in_file(self.path()))
            }
            _ => Ok(()),
        }
    }

    /// Replaces the file with the matrix, in one step.
    ///
    /// # Errors
    /// If the matrix does not fit the format or the layout, or writing fails. An existing file is
    /// then left as it was.
    pub fn write(&self, matrix: &NumberMatrix, layout: &Layout) -> Result<(), FileError> {
        let refuse = |problem: Problem| problem.in_file(self.path());
        self.check_names(layout)?;
        let shape = layout.shape_of(matrix).map_err(refuse)?;
        match self.format {
            Format::Npy => {
                let array = npy::Array::new(matrix.entries()).map_err(refuse)?;
                self.target.write(|out| array.write(out, &shape))
            }
            Format::Market => self.target.write(|out| market::write(out, matrix)),
            Format::Text(separator) => {
                self.target.write(|out| text::write(out, matrix, layout, separator))
            }
        }
    }
}

/// Replaces a file with a matrix, in the format that its extension names.
///
/// # Errors
/// As [`Output::new`] and [`Output::write`].
pub fn write(path: impl AsRef<Path>, matrix: &NumberMatrix) -> Result<(), FileError> {
    Output::new(path)?.write(matrix, &Layout::default())
}

/// Writes a matrix as CSV, with floats that read back identically.
///
/// # Errors
/// If `out` fails, or the layout belongs to a matrix of another shape.
pub fn write_csv(out: impl Write, matrix: &NumberMatrix, layout: &Layout) -> io::Result<()> {
    layout.shape_of(matrix).map_err(io::Error::other)?;
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    text::write(&mut out, matrix, layout, Separator::Comma)?;
    out.flush()
}
