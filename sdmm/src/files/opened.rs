//! Files as operands, read in bands where their format allows.

use std::ops::Range;
use std::path::Path;

use super::input::Outline;
use super::operands::{file_remark, pair};
use super::{FileError, Layout, ReadOptions, Remark, banded, read};
use crate::Operand;
use crate::source::{NumberKind, Sink, Source, SourceError, Transposed};

/// One operand in a file, as a [`Source`].
///
/// An `.npy` file stays on disk, and may be larger than memory. It is read whole, like any other
/// format, only if it is a pipe, holds long doubles, or the options pick columns from it or turn
/// its floats into integers.
pub struct OperandFile {
    numbers: Box<dyn Source>,
    operand: Operand,
    outline: Outline,
    has_labels: bool,
    remarks: Vec<Remark>,
}

impl OperandFile {
    /// Opens a file with the options for this operand. As with NumPy's `@`, a 1-D A is a row and a
    /// 1-D B is a column.
    ///
    /// # Errors
    /// As [`read`].
    pub fn open(
        path: impl AsRef<Path>,
        operand: Operand,
        options: &ReadOptions,
    ) -> Result<Self, FileError> {
        Self::open_aimed(path.as_ref(), operand, options, Some(operand))
    }

    fn open_aimed(
        path: &Path,
        operand: Operand,
        options: &ReadOptions,
        aim: Option<Operand>,
    ) -> Result<Self, FileError> {
        let own = operand.lines_first(&options.a, &options.b).0;
        let (mut numbers, outline) = match banded::open(path, own) {
            Some((numbers, is_vector)) => (numbers, Outline { is_vector, ..Outline::default() }),
            None => {
                let input = read(path, own).map_err(|error| error.aimed(aim))?;
                (Box::new(input.matrix) as _, input.outline)
            }
        };
        if outline.is_vector && operand == Operand::B {
            numbers = Box::new(Transposed::new(numbers));
        }
        let remarks = Vec::from_iter(file_remark(path, &outline, aim));
        Ok(Self { numbers, operand, outline, has_labels: options.labels, remarks })
    }

    /// What was skipped or inferred. Empty for a clean file.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// How to write its product with a stored matrix that has these labels.
    pub fn layout_beside(&self, stored_labels: Option<&[String]>) -> Layout {
        let own = self.labels()[self.operand as usize];
        let (rows, cols) = self.operand.lines_first(own, stored_labels.filter(|_| self.has_labels));
        let vectors = self.operand.lines_first(self.outline.is_vector, false);
        Layout::new(vectors, [rows, cols].map(|names| names.map(<[String]>::to_vec)))
    }
}

impl Source for OperandFile {
    fn shape(&self) -> (usize, usize) {
        self.numbers.shape()
    }

    fn kind(&self) -> NumberKind {
        self.numbers.kind()
    }

    fn read(
        &self,
        rows: Range<usize>,
        cols: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> Result<(), SourceError> {
        self.numbers.read(rows, cols, sink)
    }

    fn confirm(&self) -> Result<(), SourceError> {
        self.numbers.confirm()
    }

    /// The file's names, if the options ask for labels.
    fn labels(&self) -> [Option<&[String]>; 2] {
        let Outline { row_names, col_names, .. } = &self.outline;
        [row_names, col_names].map(|names| names.as_deref().filter(|_| self.has_labels))
    }
}

impl std::fmt::Debug for OperandFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("OperandFile").field("shape", &self.shape()).finish_non_exhaustive()
    }
}

/// A and B as sources, from [`open_operands`].
#[derive(Debug)]
pub struct OperandFiles {
    files: [OperandFile; 2],
    layout: Layout,
    remarks: Vec<Remark>,
}

impl OperandFiles {
    /// What was skipped or inferred in either. Empty for clean files.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// Gives up A, B and the layout of their product.
    pub fn into_parts(self) -> (OperandFile, OperandFile, Layout) {
        let [a, b] = self.files;
        (a, b, self.layout)
    }
}

/// As [`read_operands`](super::read_operands), but leaves on disk what can be read in bands.
///
/// # Errors
/// As [`read`]. Shapes that do not match are left for the job to refuse.
pub fn open_operands(
    path_a: impl AsRef<Path>,
    path_b: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<OperandFiles, FileError> {
    let paths = [path_a.as_ref(), path_b.as_ref()];
    let open = |operand| {
        let (path, aim) = (paths[operand as usize], options.aim(paths, operand));
        OperandFile::open_aimed(path, operand, options, aim)
    };
    let files = [open(Operand::A)?, open(Operand::B)?];
    let (layout, remarks) = pair(paths, files.each_ref().map(|file| &file.outline), options);
    Ok(OperandFiles { files, layout, remarks })
}
