//! Reading one matrix, whatever its format.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::error::{Fault, Problem};
use super::format::Format;
use super::{FileError, FileOptions, Separator, decode, market, npy, text};
use crate::numbers::NumberMatrix;

/// A matrix from a file, with its names and with notes on how it was read.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub(super) matrix: NumberMatrix,
    pub(super) is_vector: bool,
    pub(super) row_names: Option<Vec<String>>,
    pub(super) col_names: Option<Vec<String>>,
    pub(super) notes: Vec<String>,
}

impl Input {
    pub(super) fn new(matrix: NumberMatrix) -> Self {
        Self { matrix, is_vector: false, row_names: None, col_names: None, notes: Vec::new() }
    }

    /// The numbers. A 1-D array is one row.
    pub fn matrix(&self) -> &NumberMatrix {
        &self.matrix
    }

    /// Gives up the numbers.
    pub fn into_matrix(self) -> NumberMatrix {
        self.matrix
    }

    /// Whether the file held a 1-D array.
    pub fn is_vector(&self) -> bool {
        self.is_vector
    }

    /// The rows' names, if the file gave them.
    pub fn row_names(&self) -> Option<&[String]> {
        self.row_names.as_deref()
    }

    /// The columns' names, if the file gave them.
    pub fn col_names(&self) -> Option<&[String]> {
        self.col_names.as_deref()
    }

    /// What was skipped or inferred, as phrases to show the user. Empty for a clean file.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Reads one matrix.
///
/// The extension gives the format. A file with none, such as a pipe, is known by its first bytes.
///
/// # Errors
/// If the file is unreadable, malformed, ambiguous or past a limit.
pub fn read(path: impl AsRef<Path>, options: &FileOptions) -> Result<Input, FileError> {
    let path = path.as_ref();
    let mut input = read_as_stored(path, options).map_err(|fault| fault.in_file(path))?;
    if options.transpose && !input.is_vector {
        // Once transposed, the entry could no longer be reported where the file has it.
        if let Some((row, col, value)) = input.matrix.find_non_finite() {
            return Err(Problem::NotFiniteEntry { row, col, value }.in_file(path));
        }
        input.matrix = input.matrix.transpose();
        std::mem::swap(&mut input.row_names, &mut input.col_names);
    }
    Ok(input)
}

fn read_as_stored(path: &Path, options: &FileOptions) -> Result<Input, Fault> {
    let (mut file, length) = open(path)?;
    let format = path.extension().map(|_| Format::of(path)).transpose()?;
    if let (Some(Format::Npy), Some(length)) = (format, length) {
        return npy::read(&mut file, length, options);
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(|cause| match cause.kind() {
        io::ErrorKind::OutOfMemory => Problem::OutOfMemory,
        _ => Problem::Unreadable(cause),
    })?;
    if format == Some(Format::Npy) || bytes.starts_with(npy::MAGIC) {
        return npy::read(&mut bytes.as_slice(), bytes.len() as u64, options);
    }
    let mut notes = Vec::new();
    let contents = decode::to_text(bytes, options.encoding.as_deref(), &mut notes)?;
    // A banner under another extension would pass for a title above three columns.
    let mut input = if format == Some(Format::Market) || market::has_banner(&contents) {
        Input::new(market::read(&contents, options)?)
    } else {
        text::read(&contents, options, format == Some(Format::Text(Separator::Tab)))?
    };
    input.notes.append(&mut notes);
    Ok(input)
}

/// The file, and its length unless it is a pipe. Devices are refused, as some never end.
fn open(path: &Path) -> Result<(File, Option<u64>), Problem> {
    let file = File::open(path).map_err(Problem::Unreadable)?;
    let metadata = file.metadata().map_err(Problem::Unreadable)?;
    #[cfg(unix)]
    let is_device = std::os::unix::fs::FileTypeExt::is_char_device(&metadata.file_type());
    #[cfg(not(unix))]
    let is_device = false;
    if is_device || metadata.is_dir() {
        return Err(Problem::Unreadable(io::Error::other("it is a folder or a device")));
    }
    Ok((file, metadata.is_file().then_some(metadata.len())))
}
