//! Shares made a chunk at a time, since together they far outweigh the inputs.
//!
//! Encoding is bound by memory: every share reads every block and mask. So when one stream needs a
//! chunk, the same chunk is made for every open stream that is not too far behind to queue it. A
//! stalled stream falls out of reach and holds up nobody, and rejoins if it catches up.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::secret::{Secret, can_allocate};
use super::{Share, Task, TaskError};

/// The words in a full chunk.
pub(super) const CHUNK_WORDS: usize = 8192;

/// The bounds on the chunks that may wait in all queues together: 16 MiB and 1 GiB. Between them
/// it is half the size of the blocks and masks. Socket buffers let streams drift megabytes apart.
const QUEUED_CHUNKS: (usize, usize) = (1 << 8, 1 << 14);

/// Whatever can make any chunk of any share.
pub(super) trait Source: Send + Sync {
    /// The chunks in one share.
    fn chunks(&self) -> usize;

    /// The chunks' worth of blocks and masks that it holds.
    fn held_chunks(&self) -> usize;

    /// Chunk `index` of each of these workers' shares.
    fn encode(&self, index: usize, workers: &[usize]) -> Result<Vec<Chunk>, gf::Error>;
}

/// The next words of a share. Wiped with the job's masks at the latest, and redacted in `Debug`.
pub struct Chunk(pub(super) Box<dyn AsRef<[u64]> + Send + Sync>);

impl std::ops::Deref for Chunk {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        (*self.0).as_ref()
    }
}

impl std::fmt::Debug for Chunk {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Chunk([{} redacted])", self.len())
    }
}

/// An open stream's chunks that are made, or being made, but not yet taken.
#[derive(Default)]
struct Queue {
    /// The chunk that the stream takes next.
    next: usize,
    waiting: BTreeMap<usize, Receiver<Chunk>>,
}

struct Pump {
    source: Box<dyn Source>,
    /// How far ahead of a stream a chunk may be queued for it.
    reach: usize,
    /// None for a stream that is not open.
    queues: Mutex<Vec<Option<Queue>>>,
}

/// Nothing under these locks is left half-changed by a panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What the streams of one job have done so far.
#[derive(Debug, Default)]
pub(crate) struct Meter {
    words: AtomicU64,
    nanos: AtomicU64,
}

impl Meter {
    /// The bytes handed to the carrier.
    pub(crate) fn bytes(&self) -> u64 {
        self.words.load(Ordering::Relaxed) * size_of::<u64>() as u64
    }

    /// The time spent encoding, summed over threads.
    pub(crate) fn time(&self) -> Duration {
        Duration::from_nanos(self.nanos.load(Ordering::Relaxed))
    }
}

/// The shares not yet given out. The masks are wiped once these and every stream are dropped.
#[derive(Debug, Default)]
pub(crate) struct Shares {
    streams: Vec<Option<ShareStream>>,
    meter: Arc<Meter>,
    batch: usize,
}

impl Shares {
    pub(super) fn new(task: &Task, workers: usize, source: Box<dyn Source>) -> Self {
        let queues = Mutex::new((0..workers).map(|_| None).collect());
        let queued = (source.held_chunks() / 2).clamp(QUEUED_CHUNKS.0, QUEUED_CHUNKS.1);
        let batch = source.held_chunks() / source.chunks();
        let reach = (queued / workers).max(1);
        let (pump, meter) = (Arc::new(Pump { source, reach, queues }), Arc::<Meter>::default());
        let task = Arc::new(task.clone());
        let stream = |worker| {
            let (task, pump, meter) = (task.clone(), pump.clone(), meter.clone());
            Some(ShareStream { worker, task, pump, meter })
        };
        Self { streams: (0..workers).map(stream).collect(), meter: meter.clone(), batch }
    }

    /// A worker's share, the first time it is asked for.
    pub(crate) fn take(&mut self, worker: usize) -> Option<ShareStream> {
        let stream = self.streams.get_mut(worker)?.take()?;
        lock(&stream.pump.queues)[worker] = Some(Queue::default());
        Some(stream)
    }

    /// How many whole shares take as much memory as the blocks and masks, and 1 at least.
    pub(crate) fn batch(&self) -> usize {
        self.batch.max(1)
    }

    pub(crate) fn meter(&self) -> Arc<Meter> {
        self.meter.clone()
    }
}

/// One worker's share, encoded as it is read. It can be read once, and must go to that worker
/// alone: whoever holds two shares counts as two colluders.
pub struct ShareStream {
    worker: usize,
    task: Arc<Task>,
    pump: Arc<Pump>,
    meter: Arc<Meter>,
}

impl ShareStream {
    /// The primes and the shape.
    pub fn task(&self) -> &Task {
        &self.task
    }

    /// The next words, at most 256 KiB, or none at the end.
    ///
    /// This takes processor time, but never waits for another stream to be read.
    pub fn next_chunk(&mut self) -> Option<Chunk> {
        let mut queues = lock(&self.pump.queues);
        let own = queues[self.worker].as_ref()?;
        let (mut group, mut senders, index) = (Vec::new(), Vec::new(), own.next);
        if !own.waiting.contains_key(&index) && index < self.pump.source.chunks() {
            for (worker, queue) in queues.iter_mut().enumerate() {
                let joins = |queue: &&mut Queue| {
                    (queue.next..queue.next + self.pump.reach).contains(&index)
                        && !queue.waiting.contains_key(&index)
                };
                if let Some(queue) = queue.as_mut().filter(joins) {
                    let (sender, receiver) = sync_channel(1);
                    queue.waiting.insert(index, receiver);
                    group.push(worker);
                    senders.push(sender);
                }
            }
        }
        let own = queues[self.worker].as_mut()?;
        let receiver = own.waiting.remove(&index)?;
        own.next += 1;
        drop(queues);

        if !group.is_empty() {
            let start = Instant::now();
            // The source made a chunk when it was built, so this does not fail. If it did, the
            // streams would end early, and a short share is refused.
            let chunks = self.pump.source.encode(index, &group).unwrap_or_default();
            for (sender, chunk) in senders.into_iter().zip(chunks) {
                // A stream that was dropped meanwhile wants nothing.
                let _ = sender.send(chunk);
            }
            self.meter.nanos.fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        }
        let Ok(chunk) = receiver.recv() else {
            lock(&self.pump.queues)[self.worker] = None;
            return None;
        };
        self.meter.words.fetch_add(chunk.len() as u64, Ordering::Relaxed);
        Some(chunk)
    }

    /// The whole share at once.
    ///
    /// # Errors
    /// If some of it was read already, or it does not fit in memory.
    pub fn into_share(self) -> Result<Share, TaskError> {
        Ok(Self::gather(vec![self])?.swap_remove(0))
    }

    /// Several whole shares. They are read in step, so the blocks are read once for all of them.
    pub(crate) fn gather(mut streams: Vec<Self>) -> Result<Vec<Share>, TaskError> {
        let Some(task) = streams.first().map(|stream| stream.task.clone()) else {
            return Ok(Vec::new());
        };
        let expected = task.share_words();
        if !can_allocate(expected.saturating_mul(streams.len())) {
            return Err(task.too_large());
        }
        let mut filling: Vec<_> = streams.iter().map(|_| (Secret::zeros(expected), 0)).collect();
        let mut is_flowing = true;
        while std::mem::take(&mut is_flowing) {
            for (stream, (words, found)) in streams.iter_mut().zip(&mut filling) {
                if let Some(chunk) = stream.next_chunk() {
                    words[*found..][..chunk.len()].copy_from_slice(&chunk);
                    *found += chunk.len();
                    is_flowing = true;
                }
            }
        }
        let finish = |(words, found)| match found == expected {
            true => Share::from_secret(Task::clone(&task), words),
            false => Err(TaskError::Length { expected, found }),
        };
        filling.into_iter().map(finish).collect()
    }
}

impl Drop for ShareStream {
    fn drop(&mut self) {
        lock(&self.pump.queues)[self.worker] = None;
    }
}

impl std::fmt::Debug for ShareStream {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ShareStream").field("worker", &self.worker).finish_non_exhaustive()
    }
}
