//! The messages of `worker.proto`, and their conversion to and from the protocol's types.

use bytes::Bytes;
use prost::Message;

use super::status::{Code, Status};
use crate::carrier::{Placement, StoreId};
use crate::decimal;
use crate::protocol::Task;
use crate::residues::{NARROW, WORD};

pub(super) const SERVICE: &str = "sdmm.worker.v1.Worker";

/// The paths of the calls.
pub(super) mod method {
    pub(in super::super) const MULTIPLY: &str = "/sdmm.worker.v1.Worker/Multiply";
    pub(in super::super) const STORE: &str = "/sdmm.worker.v1.Storage/Store";
    pub(in super::super) const QUERY: &str = "/sdmm.worker.v1.Storage/Query";
    pub(in super::super) const DROP: &str = "/sdmm.worker.v1.Storage/Drop";
    pub(in super::super) const LIST: &str = "/sdmm.worker.v1.Storage/List";
    pub(in super::super) const CHECK: &str = "/grpc.health.v1.Health/Check";
    pub(in super::super) const WATCH: &str = "/grpc.health.v1.Health/Watch";
}

/// The schema's limit, which leaves room for a task with the most primes.
pub(super) const MOST_MESSAGE_BYTES: usize = 2 << 20;

/// Calls on one connection, whether running or waiting for a slot.
pub(super) const MOST_CALLS: u32 = 16;

/// Large HTTP/2 frames save system calls and wake-ups.
pub(super) const FRAME_BYTES: u32 = 512 << 10;

/// How much of a call may be in flight: enough for 1 Gbit/s over a 60 ms round trip. It takes
/// memory only while the receiver is behind. A connection has room for all its calls, so that one
/// that waits cannot starve the others.
pub(super) const WINDOW_BYTES: u32 = 8 << 20;

/// Any message of a call that carries a share or a reply. An embedded message has the encoding of
/// a string of bytes, so one type serves them all.
#[derive(Clone, PartialEq, Message)]
pub(super) struct Envelope {
    #[prost(oneof = "Content", tags = "1, 2")]
    pub(super) content: Option<Content>,
}

#[derive(Clone, PartialEq, prost::Oneof)]
pub(super) enum Content {
    #[prost(bytes = "bytes", tag = "1")]
    Head(Bytes),
    #[prost(bytes = "bytes", tag = "2")]
    Chunk(Bytes),
}

/// The first message of a call, or of its answer.
pub(super) fn head(message: &impl Message) -> Envelope {
    Envelope { content: Some(Content::Head(message.encode_to_vec().into())) }
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct TaskMessage {
    #[prost(string, repeated, tag = "1")]
    primes: Vec<String>,
    #[prost(uint64, tag = "2")]
    rows: u64,
    #[prost(uint64, tag = "3")]
    inner: u64,
    #[prost(uint64, tag = "4")]
    cols: u64,
    #[prost(bool, tag = "5")]
    narrow: bool,
}

impl TaskMessage {
    pub(super) fn new(task: &Task) -> Self {
        Self {
            primes: task.primes().iter().map(ToString::to_string).collect(),
            rows: task.rows() as u64,
            inner: task.inner() as u64,
            cols: task.cols() as u64,
            narrow: task.least_width() == NARROW,
        }
    }

    /// The task, and the bytes in a residue.
    pub(super) fn open(&self) -> Result<(Task, usize), Status> {
        let prime = |text: &String| {
            decimal::parse(text)
                .or(Err(Status::invalid("a prime is not a supported decimal number")))
        };
        let size =
            |size: u64| usize::try_from(size).or(Err(Status::invalid("a dimension is too large")));
        let primes = self.primes.iter().map(prime).collect::<Result<_, _>>()?;
        let task = Task::new(primes, size(self.rows)?, size(self.inner)?, size(self.cols)?)?;
        let width = if self.narrow { task.least_width() } else { task.limbs() * WORD };
        Ok((task, width))
    }
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Accepted {
    #[prost(bool, tag = "1")]
    pub(super) narrow: bool,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct SegmentMessage {
    #[prost(bytes = "vec", tag = "1")]
    matrix: Vec<u8>,
    #[prost(bytes = "vec", tag = "2")]
    id: Vec<u8>,
    #[prost(bytes = "vec", tag = "3")]
    after: Vec<u8>,
    #[prost(message, optional, tag = "4")]
    task: Option<TaskMessage>,
}

impl SegmentMessage {
    pub(super) fn new(Placement { store, segment, after }: Placement, task: &Task) -> Self {
        let (matrix, id) = (store.0.into(), segment.0.into());
        Self { matrix, id, after: name_or_empty(after), task: Some(TaskMessage::new(task)) }
    }

    pub(super) fn open(&self) -> Result<(Placement, Task, usize), Status> {
        let (store, segment, after) =
            (name(&self.matrix)?, name(&self.id)?, any_name(&self.after)?);
        let (task, width) = self.task.clone().unwrap_or_default().open()?;
        Ok((Placement { store, segment, after }, task, width))
    }
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct QueryMessage {
    #[prost(bytes = "vec", tag = "1")]
    pub(super) matrix: Vec<u8>,
    #[prost(bytes = "vec", repeated, tag = "2")]
    pub(super) segments: Vec<Vec<u8>>,
    #[prost(message, optional, tag = "3")]
    pub(super) task: Option<TaskMessage>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct DropRequest {
    #[prost(bytes = "vec", tag = "1")]
    pub(super) matrix: Vec<u8>,
    #[prost(bytes = "vec", tag = "2")]
    pub(super) segment: Vec<u8>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ListResponse {
    #[prost(message, optional, tag = "1")]
    pub(super) holding: Option<HoldingMessage>,
    #[prost(uint64, tag = "2")]
    pub(super) damaged: u64,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct HoldingMessage {
    #[prost(bytes = "vec", tag = "1")]
    pub(super) matrix: Vec<u8>,
    #[prost(uint64, tag = "2")]
    pub(super) segments: u64,
    #[prost(uint64, tag = "3")]
    pub(super) rows: u64,
    #[prost(uint64, tag = "4")]
    pub(super) inner: u64,
    #[prost(uint64, tag = "5")]
    pub(super) bytes: u64,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct HealthRequest {
    #[prost(string, tag = "1")]
    pub(super) service: String,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct HealthResponse {
    #[prost(int32, tag = "1")]
    pub(super) status: i32,
}

impl HealthResponse {
    pub(super) const SERVING: Self = Self { status: 1 };
    pub(super) const NOT_SERVING: Self = Self { status: 2 };
}

pub(super) fn name(bytes: &[u8]) -> Result<StoreId, Status> {
    bytes
        .try_into()
        .map(StoreId)
        .or(Err(Status::new(Code::INVALID_ARGUMENT, "a name must have 16 bytes")))
}

/// A name that may be left empty.
pub(super) fn any_name(bytes: &[u8]) -> Result<Option<StoreId>, Status> {
    (!bytes.is_empty()).then(|| name(bytes)).transpose()
}

pub(super) fn name_or_empty(name: Option<StoreId>) -> Vec<u8> {
    name.map_or(Vec::new(), |name| name.0.into())
}
