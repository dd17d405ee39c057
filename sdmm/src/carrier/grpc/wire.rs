//! The messages of `worker.proto`, and their conversion to and from the protocol's types.

use std::ops::Deref;

use prost::bytes::Bytes;

use crate::carrier::remote::Arriving;
use crate::protocol::Task;

#[allow(unreachable_pub, clippy::all, clippy::missing_errors_doc)]
mod generated {
    tonic::include_proto!("sdmm.worker.v1");
}

pub(super) use generated::multiply_request::Part as RequestPart;
pub(super) use generated::multiply_response::Part as ResponsePart;
pub(super) use generated::{
    Accepted, MultiplyRequest, MultiplyResponse, worker_client, worker_server,
};

/// The schema's limit, which leaves room for a task with the most primes.
pub(super) const MOST_MESSAGE_BYTES: usize = 2 << 20;

/// Large HTTP/2 frames save system calls and wake-ups.
pub(super) const FRAME_BYTES: u32 = 512 << 10;

/// How much may be in flight on a connection: enough for 1 Gbit/s over a 60 ms round trip. It
/// takes memory only while the receiver is behind.
pub(super) const WINDOW_BYTES: u32 = 8 << 20;

pub(super) fn encode_task(task: &Task) -> generated::Task {
    generated::Task {
        primes: task.primes().iter().map(ToString::to_string).collect(),
        rows: task.rows() as u64,
        inner: task.inner() as u64,
        cols: task.cols() as u64,
    }
}

pub(super) fn decode_task(task: &generated::Task) -> Result<Task, String> {
    // Longer than any supported prime. Parsing takes quadratic time, so the length comes first.
    const MOST_DIGITS: usize = 200;
    let prime = |text: &String| {
        let plain = text.len() <= MOST_DIGITS && text.bytes().all(|b| b.is_ascii_digit());
        plain
            .then(|| text.parse().ok())
            .flatten()
            .ok_or("a prime is not a supported decimal number")
    };
    let size = |size: u64| usize::try_from(size).or(Err("a dimension is too large"));
    let primes = task.primes.iter().map(prime).collect::<Result<_, _>>()?;
    Task::new(primes, size(task.rows)?, size(task.inner)?, size(task.cols)?)
        .map_err(|error| error.to_string())
}

/// The words as little-endian bytes, in place where the machine allows.
pub(super) fn encode_words(words: impl Deref<Target = [u64]> + Send + 'static) -> Bytes {
    struct Owner<W>(W);
    impl<W: Deref<Target = [u64]>> AsRef<[u8]> for Owner<W> {
        fn as_ref(&self) -> &[u8] {
            bytemuck::cast_slice(&self.0)
        }
    }
    if cfg!(target_endian = "little") {
        Bytes::from_owner(Owner(words))
    } else {
        words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }
}

/// Appends a chunk. Empty ones are refused, or a peer could stay busy for ever without progress.
pub(super) fn decode_words(chunk: &[u8], into: &mut Arriving) -> Result<(), &'static str> {
    match chunk.as_chunks::<8>() {
        (words @ [_, ..], []) => {
            let fits = into.append(words.iter().map(|&word| u64::from_le_bytes(word)));
            fits.then_some(()).ok_or("is longer than the task allows")
        }
        _ => Err("has a chunk that is not a positive number of whole words"),
    }
}
