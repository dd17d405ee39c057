//! Reading one matrix, whatever its format.

use std::path::Path;

use super::error::{Flaw, Problem};
use super::format::Format;
use super::stream::{Stream, split_array_name};
use super::{FileError, FileOptions, Remark, Separator};
use super::{convert, decode, market, npy, octave, packed, safetensors, text, trial};
use crate::numbers::{MAX_ENTRIES, NumberMatrix};

/// A matrix from a file, with its names and with notes on how it was read.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub(super) matrix: NumberMatrix,
    pub(super) outline: Outline,
    /// The remarks as text, once reading is over.
    notes: Vec<String>,
}

/// All that a file says beside its numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Outline {
    pub(super) is_vector: bool,
    pub(super) row_names: Option<Vec<String>>,
    pub(super) col_names: Option<Vec<String>>,
    pub(super) remarks: Vec<Remark>,
}

impl Input {
    pub(super) fn new(matrix: NumberMatrix, outline: Outline) -> Self {
        Self { matrix, outline, notes: Vec::new() }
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
        self.outline.is_vector
    }

    /// The rows' names, if the file gave them.
    pub fn row_names(&self) -> Option<&[String]> {
        self.outline.row_names.as_deref()
    }

    /// The columns' names, if the file gave them.
    pub fn col_names(&self) -> Option<&[String]> {
        self.outline.col_names.as_deref()
    }

    /// What was skipped or inferred, as phrases to show the user. Empty for a clean file.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Reads one matrix.
///
/// The format is known by the contents. `FILE:NAME` picks one array from a file that holds
/// several.
///
/// # Errors
/// If the file is unreadable, malformed, ambiguous, past a limit, or too large for the memory.
pub fn read(path: impl AsRef<Path>, options: &FileOptions) -> Result<Input, FileError> {
    let path = path.as_ref();
    read_oriented(path, options).map_err(|flaw| flaw.in_file(path))
}

fn read_oriented(path: &Path, options: &FileOptions) -> Result<Input, Flaw> {
    let (file, array) = split_array_name(path);
    let mut input = read_as_stored(Stream::open(file)?, file, array, options)?;
    let outline = &mut input.outline;
    if options.transpose && !outline.is_vector {
        // Once transposed, the entry could no longer be reported where the file has it.
        if let Some((row, col, value)) = input.matrix.find_non_finite() {
            return Err(Problem::NotFiniteEntry { row, col, value }.into());
        }
        input.matrix = convert::transposed(&input.matrix)?;
        std::mem::swap(&mut outline.row_names, &mut outline.col_names);
    }
    input.notes = outline.remarks.iter().map(Remark::to_string).collect();
    Ok(input)
}

/// The extension of `name` counts only where the contents show no format.
fn read_as_stored(
    mut source: Stream,
    mut name: &Path,
    array: Option<&str>,
    options: &FileOptions,
) -> Result<Input, Flaw> {
    let unnamed = || array.map_or(Ok(()), |array| Err(Problem::NoArrays(array.into())));
    let named = |name: &Path, extension: &str| {
        name.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
    };
    if source.start()?.starts_with(packed::GZIP) {
        if packed::gzip_holds_npy(&mut source)? {
            unnamed()?;
            return convert::fit(packed::read_gzipped_npy(&mut source, options)?, options);
        }
        source = packed::gunzip(source, packed::MAX_UNPACKED)?;
    }
    if named(name, "gz") {
        name = Path::new(name.file_stem().unwrap_or_default());
    }
    let (start, length) = (source.start()?, source.length());
    let input = if start.starts_with(packed::ZIP) || start.starts_with(packed::EMPTY_ZIP) {
        packed::read_npz(&mut source, array, named(name, "npz"), options)?
    } else if start.starts_with(npy::MAGIC) || named(name, "npy") {
        unnamed()?;
        npy::read(source.reader(), length, options)?
    } else if safetensors::begins(&start, length) || named(name, "safetensors") {
        safetensors::read(&mut source, array)?
    } else {
        return read_text(source.into_bytes()?, Format::of(name).ok(), array, options);
    };
    convert::fit(input, options)
}

fn read_text(
    bytes: Vec<u8>,
    format: Option<Format>,
    array: Option<&str>,
    options: &FileOptions,
) -> Result<Input, Flaw> {
    let (contents, guess) = decode::to_text(bytes, options.encoding.as_deref())?;
    let read = |options: &FileOptions, most: usize| match array {
        _ if octave::has_preamble(&contents) => octave::read(&contents, array, options, most),
        Some(array) => Err(Problem::NoArrays(array.into()).into()),
        // A banner under another extension would pass for a title above three columns.
        None if format == Some(Format::Market) || market::has_banner(&contents) => {
            market::read(&contents, options, most)
        }
        None => text::read(&contents, options, format == Some(Format::Text(Separator::Tab)), most),
    };
    let mut input = read(options, MAX_ENTRIES)
        .map_err(|flaw| trial::sift(flaw, contents.len(), options, &read))?;
    input.outline.remarks.extend(guess);
    Ok(input)
}
