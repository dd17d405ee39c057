//! Why a file was refused.

use std::fmt;
use std::path::{Path, PathBuf};

use super::Printable;
pub(super) use super::problem::Problem;
use super::remedy::{self, Remedy, Setting};
use crate::Operand;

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
///
/// The line names the methods that set the options. A program with options of its own can word it
/// from [`describe`](Self::describe) and [`remedies`](Self::remedies).
#[derive(Debug)]
pub struct FileError {
    path: PathBuf,
    flaw: Flaw,
}

impl FileError {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line at fault in a text file, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.flaw.position.map(|position| position.line)
    }

    /// The field at fault in that line, counting from 1.
    pub fn column(&self) -> Option<usize> {
        self.flaw.position.map(|position| position.column)
    }

    /// The broad cause.
    pub fn kind(&self) -> FileErrorKind {
        self.flaw.problem.kind()
    }

    /// Whether the user's arguments or files are at fault, rather than the system.
    pub fn is_bad_input(&self) -> bool {
        self.kind() != FileErrorKind::System
    }

    /// The place, the cause and what to do about the file itself, in words that name no option.
    pub fn describe(&self) -> String {
        let place =
            self.flaw.position.map(|at| format!(", line {}, column {}", at.line, at.column));
        let (path, place) = (self.path.to_string_lossy(), place.unwrap_or_default());
        format!("{}{place}: {}", Printable::new(&path), self.flaw.problem)
    }

    /// The ways in which other options would read the file.
    pub fn remedies(&self) -> &[Remedy] {
        &self.flaw.remedies
    }

    /// Points the remedies at one operand's options.
    pub(super) fn aimed(mut self, operand: Option<Operand>) -> Self {
        self.flaw.remedies.iter_mut().for_each(|remedy| remedy.operand = operand);
        self
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe())?;
        remedy::write_all(f, self.remedies())
    }
}

impl std::error::Error for FileError {}

/// A line and a field in it, both counting from 1.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) column: usize,
}

/// An error that does not know its file yet.
#[derive(Debug)]
pub(super) struct Flaw {
    pub(super) position: Option<Position>,
    pub(super) problem: Box<Problem>,
    pub(super) remedies: Vec<Remedy>,
}

impl Flaw {
    /// Adds a remedy. `case` says when it is the right one, and follows "if".
    pub(super) fn or(mut self, settings: impl Into<Vec<Setting>>, case: impl Into<String>) -> Self {
        self.remedies.push(Remedy::new(settings, case));
        self
    }

    pub(super) fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), flaw: self }
    }
}

impl From<Problem> for Flaw {
    fn from(problem: Problem) -> Self {
        Self { position: None, remedies: problem.remedies(), problem: Box::new(problem) }
    }
}

impl Problem {
    pub(super) fn at(self, position: Position) -> Flaw {
        Flaw { position: Some(position), ..self.into() }
    }

    pub(super) fn in_file(self, path: &Path) -> FileError {
        Flaw::from(self).in_file(path)
    }
}
