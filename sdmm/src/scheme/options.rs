//! What a caller may ask of building.

/// Choices for [`Scheme::build`](super::Scheme::build) and [`Scheme::new`](super::Scheme::new).
///
/// The default has no spare workers and refuses unproved privacy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct BuildOptions {
    pub(super) spare: usize,
    pub(super) unproved_privacy: bool,
}

impl BuildOptions {
    /// Draws this many more places than decoding needs.
    pub fn with_spare(self, spare: usize) -> Self {
        Self { spare, ..self }
    }

    /// Accepts a scheme with [`Privacy::Unproved`](super::Privacy::Unproved), under which some
    /// coalitions may learn something. A leak that is found is refused all the same.
    pub fn with_unproved_privacy(self, unproved_privacy: bool) -> Self {
        Self { unproved_privacy, ..self }
    }
}
