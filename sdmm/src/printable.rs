//! Text from outside, made safe for a terminal.
#![cfg_attr(not(feature = "files"), allow(unreachable_pub))]

use std::fmt::{self, Write as _};
use std::path::Path;

/// Displays text with escapes for the characters that a terminal would obey or hide.
///
/// ```
/// # #[cfg(feature = "files")]
/// assert_eq!(sdmm::files::Printable::new("é\x1b[2J\n").to_string(), r"é\u{1b}[2J\n");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Printable<'a>(&'a str);

impl<'a> Printable<'a> {
    /// Wraps a name, or anything else that came from outside.
    pub fn new(text: &'a str) -> Self {
        Self(text)
    }
}

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            // These break the line, have no width, or change the direction of what follows.
            let hidden = matches!(
                character,
                '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}'
                    | '\u{2060}'..='\u{2069}' | '\u{feff}'
            );
            match character.is_control() || hidden {
                true => character.escape_default().fmt(f),
                false => f.write_char(character),
            }
        })
    }
}

/// A path for a message.
pub(crate) fn shown(path: &Path) -> String {
    Printable::new(&path.to_string_lossy()).to_string()
}
