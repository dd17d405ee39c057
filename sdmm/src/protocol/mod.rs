//! The protocol, without any I/O: a client yields shares and accepts replies, and a worker maps a
//! share to a reply.
//!
//! ```
//! use sdmm::gf::{self, AesRng, Field, Matrix, Parallelism, WordField};
//! use sdmm::protocol::{Cancel, Client, work};
//! use sdmm::scheme::{BuildOptions, Family, Scheme, Table};
//!
//! let (field, mut rng) = (WordField::new(65521)?, AesRng::from_os()?);
//! let table = Table::best(Family::PoleGap, "2x2".parse()?, 2)?;
//! let scheme = Scheme::build(&table, &field, &BuildOptions::default(), &mut rng)?;
//! let a = Matrix::from_fn(4, 4, |_, _| field.random(&mut rng));
//!
//! let mut client = Client::new(scheme, a.view(), a.view(), &mut rng)?;
//! for worker in 0..table.needed() {
//!     let share = client.take_share(worker).unwrap().into_share()?;
//!     client.accept(worker, work(&share, Parallelism::Serial, &Cancel::new())?)?;
//! }
//! assert_eq!(client.decode()?, gf::multiply(&field, a.view(), a.view(), Parallelism::Serial)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blocks;
mod cancel;
mod check;
mod client;
mod decoder;
mod encoder;
mod error;
mod masking;
mod message;
mod secret;
mod stream;
mod task;
mod work;

pub(crate) use blocks::{Operands, Shape};
pub use cancel::Cancel;
pub use client::Client;
pub(crate) use decoder::{Decoder, Inbox};
pub use error::{ClientError, Rejection};
pub(crate) use masking::encode;
pub use message::{Reply, Share};
pub use stream::{Chunk, ShareStream};
pub(crate) use stream::{Meter, Shares};
pub use task::{Task, TaskError};
pub use work::work;
