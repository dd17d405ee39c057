//! The flags that mend what the library refused. The library itself knows no flags.
//!
//! Each area has a file here, which implements [`Advise`] for that area's errors.

mod files;
mod job;
mod plan;

use std::fmt::Display;

pub(crate) use job::{accuracy_warning, query_failure};

/// An error of the library, as a user of the command should read it.
pub(crate) trait Advise: Display {
    /// The error's own words, less any that only a programmer could act on.
    fn cause(&self) -> String {
        self.to_string()
    }

    /// What to do with flags, such as "give --header".
    fn advice(&self) -> Option<String> {
        None
    }

    /// The cause and then the advice.
    fn line(&self) -> String {
        match self.advice() {
            Some(advice) => format!("{}; {advice}", self.cause()),
            None => self.cause(),
        }
    }
}
