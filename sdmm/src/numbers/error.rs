//! Why numbers were refused.

/// Why numbers could not be embedded or recovered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The entries do not fill the shape.
    #[error("{found} entries do not make a {rows}x{cols} matrix; give one for each position")]
    #[non_exhaustive]
    EntryCount {
        /// The rows asked for.
        rows: usize,
        /// The columns asked for.
        cols: usize,
        /// The entries given.
        found: usize,
    },
}
