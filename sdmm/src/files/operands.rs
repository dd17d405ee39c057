//! The two inputs of a product, and what they say about its output.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::error::Problem;
use super::input::Outline;
use super::memory::check_memory;
use super::{FileError, ReadOptions, Remark, Remedy, read};
use crate::Operand;
use crate::numbers::NumberMatrix;
use crate::printable::shown;

/// How a product is to be written: its names, and the axes that 1-D inputs take away.
///
/// The default is a bare matrix.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Layout {
    version: Version,
    a_is_vector: bool,
    b_is_vector: bool,
    pub(super) row_names: Option<Vec<String>>,
    pub(super) col_names: Option<Vec<String>>,
}

/// The one version there is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version;

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        1
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(found: u32) -> Result<Self, String> {
        let known = u32::from(Self);
        (found == known)
            .then_some(Self)
            .ok_or(format!("the layout has version {found}, not {known}"))
    }
}

impl Layout {
    pub(super) fn new(
        (a_is_vector, b_is_vector): (bool, bool),
        [row_names, col_names]: [Option<Vec<String>>; 2],
    ) -> Self {
        Self { version: Version, a_is_vector, b_is_vector, row_names, col_names }
    }

    pub(super) fn has_names(&self) -> bool {
        self.row_names.is_some() || self.col_names.is_some()
    }

    /// The shape that NumPy's `@` would give, unless the layout belongs to another matrix.
    pub(super) fn shape_of(&self, matrix: &NumberMatrix) -> Result<Vec<usize>, Problem> {
        let axes = [
            (matrix.rows(), self.a_is_vector, &self.row_names),
            (matrix.cols(), self.b_is_vector, &self.col_names),
        ];
        let mut shape = Vec::new();
        for (size, dropped, names) in axes {
            if (dropped && size != 1) || names.as_ref().is_some_and(|names| names.len() != size) {
                return Err(Problem::LayoutShape);
            }
            shape.extend((!dropped).then_some(size));
        }
        Ok(shape)
    }
}

/// A and B, ready to multiply.
#[derive(Clone, Debug, PartialEq)]
pub struct Operands {
    a: NumberMatrix,
    b: NumberMatrix,
    layout: Layout,
    notes: Vec<String>,
}

impl Operands {
    /// The left factor.
    pub fn a(&self) -> &NumberMatrix {
        &self.a
    }

    /// The right factor.
    pub fn b(&self) -> &NumberMatrix {
        &self.b
    }

    /// How to write their product.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Lines to show the user, on what was skipped or inferred. Empty for clean files.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Gives up A, B and the layout.
    pub fn into_parts(self) -> (NumberMatrix, NumberMatrix, Layout) {
        (self.a, self.b, self.layout)
    }
}

/// Reads both factors. As with NumPy's `@`, a 1-D A is a row and a 1-D B is a column.
///
/// # Errors
/// As [`read`]. Shapes that do not match are left for the job to refuse.
pub fn read_operands(
    path_a: impl AsRef<Path>,
    path_b: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Operands, FileError> {
    let paths = [path_a.as_ref(), path_b.as_ref()];
    let aimed = |operand| move |error: FileError| error.aimed(options.aim(paths, operand));
    let a = read(paths[0], &options.a).map_err(aimed(Operand::A))?;
    let mut b = read(paths[1], &options.b).map_err(aimed(Operand::B))?;
    if b.outline.is_vector {
        let column = NumberMatrix::new(b.matrix.cols(), 1, b.matrix.into_entries());
        b.matrix = column.expect("a vector is one row");
    }
    let (layout, remarks) = pair(paths, [&a.outline, &b.outline], options);
    let notes = remarks.iter().map(Remark::to_string).collect();
    Ok(Operands { a: a.matrix, b: b.matrix, layout, notes })
}

/// What two files say of their product, and the lines to show the user.
pub(super) fn pair(
    paths: [&Path; 2],
    [a, b]: [&Outline; 2],
    options: &ReadOptions,
) -> (Layout, Vec<Remark>) {
    let line = |path, outline, operand| file_remark(path, outline, options.aim(paths, operand));
    let lines = [line(paths[0], a, Operand::A), line(paths[1], b, Operand::B)];
    let mut remarks: Vec<_> = lines.into_iter().flatten().collect();
    remarks.dedup();
    if inner_names_are_shuffled(a, b) {
        remarks.push(Remark::new(
            "A's columns and B's rows have the same names in another order; they were matched by \
             position, not by name",
        ));
    }
    let names = [&a.row_names, &b.col_names]
        .map(|names| names.as_ref().filter(|_| options.labels).cloned());
    let layout = Layout::new((a.is_vector, b.is_vector), names);
    if options.labels && !layout.has_names() {
        remarks
            .push(Remark::new("found no names for A's rows or B's columns to label the product"));
    }
    (layout, remarks)
}

/// One line on all that a file's reader noted, with its remedies aimed at an operand.
pub(super) fn file_remark(path: &Path, outline: &Outline, aim: Option<Operand>) -> Option<Remark> {
    let texts: Vec<_> = outline.remarks.iter().map(Remark::text).collect();
    let mut remedies: Vec<Remedy> =
        outline.remarks.iter().flat_map(Remark::remedies).cloned().collect();
    remedies.iter_mut().for_each(|remedy| remedy.operand = aim);
    let text = format!("{}: {}", shown(path), texts.join("; "));
    (!texts.is_empty()).then_some(Remark { text, remedies })
}

fn inner_names_are_shuffled(a: &Outline, b: &Outline) -> bool {
    let (Some(left), Some(right)) = (&a.col_names, &b.row_names) else { return false };
    if left == right || check_memory::<&String>(left.len() + right.len()).is_err() {
        return false;
    }
    let [sorted_left, sorted_right] = [left, right].map(|names| {
        let mut sorted: Vec<_> = names.iter().collect();
        sorted.sort_unstable();
        sorted
    });
    sorted_left == sorted_right
}
