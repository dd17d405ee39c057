//! Text from outside, made fit for a message.

use std::fmt::{self, Write as _};

/// Displays text with escapes for the characters that a terminal would obey or hide.
///
/// ```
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

/// Text from a file, cut short and safe to print.
#[derive(Debug)]
pub(super) struct Excerpt(String);

impl From<&str> for Excerpt {
    fn from(text: &str) -> Self {
        const LONGEST: usize = 40;
        Self(match text.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("{}...", Printable(&text[..end])),
            None => Printable(text).to_string(),
        })
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0)
    }
}

/// The first dozen items with commas between them, and how many follow.
pub(super) fn listed(mut items: impl Iterator<Item = impl fmt::Display>) -> String {
    let shown: Vec<_> = items.by_ref().take(12).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
