//! Quoting a file in a message.

use std::fmt;

use crate::printable::Printable;

/// Text from a file, cut short and safe to print.
#[derive(Debug)]
pub(super) struct Excerpt(String);

impl From<&str> for Excerpt {
    fn from(text: &str) -> Self {
        const LONGEST: usize = 40;
        Self(match text.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("{}...", Printable::new(&text[..end])),
            None => Printable::new(text).to_string(),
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
