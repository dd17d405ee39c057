//! The protocol, without any I/O.

mod cancel;
mod error;
mod message;
mod secret;
mod stream;
mod task;
mod work;

pub use cancel::Cancel;
pub use error::{ClientError, Rejection};
pub use message::{Reply, Share};
pub use stream::{Chunk, ShareStream};
pub(crate) use stream::{Meter, Shares};
pub use task::{Task, TaskError};
pub use work::work;

/// The side of the client that takes replies, whatever its field.
pub(crate) trait Inbox {
    /// The task that every worker has.
    fn task(&self) -> &Task;

    /// Checks a reply and keeps it if it is right.
    fn accept(&mut self, worker: usize, reply: Reply) -> Result<(), Rejection>;

    /// Whether the replies kept determine the product.
    fn is_ready(&self) -> bool;
}
