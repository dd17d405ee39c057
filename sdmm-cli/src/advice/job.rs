//! The flags that mend a job: its numbers, its shapes, and its stored matrix.

use sdmm::folder::FolderError;
use sdmm::numbers::{Accuracy, NumberError};
use sdmm::protocol::ClientError;
use sdmm::stored::StoreError;
use sdmm::{Error, Operand};

use super::Advise;
use crate::failure::Failure;

const TRANSPOSE: &str = "or transpose one";

/// The library's words for an option, and the flag that sets it.
const FLAGS: [(&str, &str); 9] = [
    ("`with_modulus`", "--prime"),
    ("`with_precision`", "--precision"),
    ("`with_value_bits`", "--value-bits"),
    ("set a modulus or a precision", "use --prime or --precision"),
    ("the declared value bits", "--value-bits"),
    ("declaring the value bits", "with --value-bits"),
    ("give a number of bits", "give --precision a number of bits"),
    ("an exact precision", "--precision exact"),
    (TRANSPOSE, "or use --transpose-a or --transpose-b"),
];

fn with_flags(text: impl ToString) -> String {
    FLAGS.iter().fold(text.to_string(), |text, (words, flag)| text.replace(words, flag))
}

/// As [`Accuracy::warning`].
pub(crate) fn accuracy_warning(accuracy: Accuracy) -> Option<String> {
    accuracy.warning().map(with_flags)
}

/// Beside a matrix that is stored on this side, only the query can be transposed.
pub(crate) fn query_failure(error: Error, stored: Operand) -> Failure {
    let flag = if stored == Operand::A { "or use --transpose-b" } else { "or use --transpose-a" };
    match error {
        Error::Client(ClientError::Shapes { .. }) => {
            Failure::input(error.to_string().replace(TRANSPOSE, flag))
        }
        _ => error.into(),
    }
}

impl Advise for NumberError {
    fn cause(&self) -> String {
        match self {
            Self::BeyondValueBits { declared, .. } => {
                let words = format!("the {declared} value bits declared");
                self.to_string().replace(&words, &format!("--value-bits {declared}"))
            }
            // This one quotes a file's name.
            Self::Unreadable { .. } => self.to_string(),
            _ => with_flags(self),
        }
    }

    fn advice(&self) -> Option<String> {
        if let Self::Field(refusal) = self {
            return refusal.advice();
        }
        matches!(self, Self::FloatsOnIntegers)
            .then(|| "or give --integers if they are whole".into())
    }
}

impl Advise for Error {
    fn cause(&self) -> String {
        match self {
            Self::Number(refusal) => refusal.cause(),
            Self::Client(ClientError::Shapes { .. }) => with_flags(self),
            _ => self.to_string(),
        }
    }

    fn advice(&self) -> Option<String> {
        match self {
            Self::Number(refusal) => refusal.advice(),
            Self::Plan(refusal) => refusal.advice(),
            Self::Scheme(refusal) => refusal.advice(),
            Self::Store(StoreError::Labels { stored: true, .. }) => {
                Some("--labels reads them".into())
            }
            Self::Store(StoreError::Labels { .. }) => Some("do not give --labels".into()),
            _ => None,
        }
    }
}

impl Advise for FolderError {
    fn line(&self) -> String {
        match self {
            Self::File(cause) => Advise::line(cause),
            Self::Job(cause) => cause.line(),
            _ => self.to_string(),
        }
    }
}
