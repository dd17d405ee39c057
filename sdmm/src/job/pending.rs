//! The decoder behind a job, with its field type hidden.

use gf::Field;

use crate::Error;
use crate::numbers::{NumberMatrix, Recovery};
use crate::protocol::{Decoder, Inbox};

/// A product that awaits its replies.
pub(crate) trait Pending: Inbox + std::fmt::Debug + Send {
    /// Decodes the replies kept, and turns the residues into numbers.
    fn finish(self: Box<Self>, recovery: &Recovery) -> Result<NumberMatrix, Error>;

    /// What a later process needs to check and decode the replies.
    #[cfg(feature = "folders")]
    fn keys(&self) -> serde_json::Result<serde_json::Value>;
}

impl<F: Field> Pending for Decoder<F> {
    fn finish(self: Box<Self>, recovery: &Recovery) -> Result<NumberMatrix, Error> {
        let fields: Vec<F> = self.schemes().map(|scheme| scheme.field().clone()).collect();
        let residues = self.decode()?;
        // The replies go before the numbers are made, to keep the peak low.
        drop(self);
        Ok(recovery.finish(&fields, residues)?)
    }

    #[cfg(feature = "folders")]
    fn keys(&self) -> serde_json::Result<serde_json::Value> {
        serde_json::to_value(Decoder::keys(self))
    }
}
