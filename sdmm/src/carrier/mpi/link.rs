//! Messages to and from one rank, without ever blocking on it.

use std::collections::VecDeque;
use std::mem::ManuallyDrop;
use std::time::{Duration, Instant};

use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Equivalence, Source};
use mpi::{Rank, Tag};

use super::message::Words;

/// The longest message: room for a task with the most primes, and far below MPI's limit of 2^31.
const MOST_WORDS: usize = 1 << 20;

/// Messages in flight in each direction. Several hide the round trip that starts each one.
const DEPTH: usize = 8;

/// The peer sent something that cannot be received, and all it says later is stuck behind that.
pub(super) struct Jammed;

pub(super) struct Link {
    peer: Rank,
    sending: VecDeque<Transfer>,
    receiving: VecDeque<(Tag, Transfer)>,
}

impl Link {
    pub(super) fn new(peer: Rank) -> Self {
        Self { peer, sending: VecDeque::new(), receiving: VecDeque::new() }
    }

    pub(super) fn send(&mut self, tag: Tag, words: Vec<u64>) {
        self.sending.push_back(Transfer::start(words, |words| {
            let world = SimpleCommunicator::world();
            world.process_at_rank(self.peer).immediate_send_with_tag(StaticScope, &*words, tag)
        }));
    }

    /// Whether the peer keeps up, so that another chunk should be sent.
    pub(super) fn has_room(&mut self) -> bool {
        self.unsent() < DEPTH
    }

    /// How many messages are still on their way out.
    pub(super) fn unsent(&mut self) -> usize {
        while self.sending.pop_front_if(Transfer::is_done).is_some() {}
        self.sending.len()
    }

    /// The next message, if all of it has arrived.
    pub(super) fn receive(&mut self) -> Result<Option<(Tag, Words)>, Jammed> {
        let world = SimpleCommunicator::world();
        let peer = world.process_at_rank(self.peer);
        // Only one thread calls MPI, so the message probed is the one that is then received.
        while self.receiving.len() < DEPTH
            && let Some(status) = peer.immediate_probe()
        {
            let count = usize::try_from(status.count(u64::equivalent_datatype()));
            let count = count.ok().filter(|&count| count <= MOST_WORDS).ok_or(Jammed)?;
            let transfer = Transfer::start(vec![0; count], |words| {
                peer.immediate_receive_into_with_tag(StaticScope, words, status.tag())
            });
            self.receiving.push_back((status.tag(), transfer));
        }
        let arrived = self.receiving.pop_front_if(|(_, transfer)| transfer.is_done());
        Ok(arrived.and_then(|(tag, mut transfer)| Some((tag, transfer.take_words()?))))
    }
}

/// A request that owns its buffer, which the `mpi` crate's borrowing requests cannot express.
struct Transfer {
    /// While this is set, MPI may use `words`, so nothing else reads, writes or frees them.
    request: Option<Request<'static, [u64]>>,
    words: ManuallyDrop<Vec<u64>>,
}

impl Transfer {
    fn start(
        words: Vec<u64>,
        begin: impl FnOnce(&'static mut [u64]) -> Request<'static, [u64]>,
    ) -> Self {
        let mut words = ManuallyDrop::new(words);
        // SAFETY: the vector's heap block stays where it is when the vector moves. Both callers
        // give the slice to the request alone, and `take_words`, the only other way to the block,
        // waits until the request is gone. If it never completes, the block is never freed.
        #[allow(unsafe_code)]
        let slice = unsafe { std::slice::from_raw_parts_mut(words.as_mut_ptr(), words.len()) };
        Self { request: Some(begin(slice)), words }
    }

    fn is_done(&mut self) -> bool {
        self.request = self.request.take().and_then(|request| request.test().err());
        self.request.is_none()
    }

    fn take_words(&mut self) -> Option<Words> {
        self.request.is_none().then(|| std::mem::take(&mut *self.words).into())
    }
}

impl Drop for Transfer {
    fn drop(&mut self) {
        drop(self.take_words());
        // A request with a frozen peer can be neither completed nor cancelled.
        std::mem::forget(self.request.take());
    }
}

/// Waits between polls: not at all while messages flow, and longer the longer they do not. MPI's
/// own waiting spins, which would take a core from the ranks that have work.
pub(super) struct Pace(Instant);

impl Pace {
    pub(super) fn new() -> Self {
        Self(Instant::now())
    }

    pub(super) fn rest(&mut self, progressed: bool) {
        if progressed {
            self.0 = Instant::now();
        } else {
            std::thread::sleep((self.0.elapsed() / 16).min(Duration::from_millis(10)));
        }
    }
}
