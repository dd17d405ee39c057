//! Storing and appending: one more segment, which every worker must take.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use num_bigint::BigUint;
use zeroize::Zeroizing;

use super::state::{Fixed, Segment, State, orient, reader};
use super::{StoreError, StoreId, StoredMatrix, vectors};
use crate::carrier::{Crew, Errand, Host, Placement, Round, SegmentId};
use crate::job::{Schemes, Unsettled};
use crate::numbers::{Calibration, Class, MAX_ENTRIES, NumberError, Survey};
use crate::protocol::{ClientError, Code, Dice, Encoder, Folds, Inbox, Rejection, Shares, Trouble};
use crate::residues::Residues;
use crate::source::{Reader, Source};
use crate::{Error, Operand, Options, Setup, lock};

/// A query names every segment, in one message.
pub(super) const MAX_SEGMENTS: usize = 1 << 16;

/// How long workers get to delete what a failed upload left with them.
const TIDY_TIME: Duration = Duration::from_secs(2);

/// Lines to be stored, with their names.
pub(super) type Lines<'a> = (Arc<dyn Source>, Option<&'a [String]>);

impl StoredMatrix {
    pub(super) fn create(
        host: &dyn Host,
        (matrix, labels): Lines<'_>,
        side: Operand,
        options: &Options,
        mut dice: Dice<'_>,
        review: &mut dyn FnMut(&Setup) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let options = options.for_workers(host.available());
        let cancel = &options.controls.cancel;
        let reader = reader(matrix, side, side, cancel);
        let survey = Survey::new(&reader, &options.numbers)?;

        let (rows, cols) = side.lines_first(reader.rows, options.query_width.unwrap_or(1));
        let request = options.plan.clone().with_stored(side).with_shape(rows, reader.cols, cols);
        let (Schemes { codes, design }, numbers) =
            Schemes::plan(request, options.numbers.modulus(), &survey, (dice.rng(), cancel))?;
        let workers = codes[0].workers;
        if let Some(available) = host.available().filter(|&available| available < workers) {
            return Err(Error::TooFewWorkers { workers, available });
        }

        let (id, mut seed) = (StoreId::random(dice.rng()), Zeroizing::new([0; 32]));
        dice.rng().fill_bytes(&mut *seed);
        let (segments, folds, vectors) = Default::default();
        let state = State { segments, numbers, folds, labels: labels.map(|_| [].into()), vectors };
        let stored = Self {
            fixed: Fixed { id, side, codes: orient(codes, side), design, seed },
            keepers: host.keepers(workers),
            state: Mutex::new(Arc::new(state)),
            appending: Mutex::default(),
            exposure: None,
        };
        review(&stored.setup())?;
        stored.add(reader, labels, &options, dice)?;
        Ok(stored)
    }

    pub(super) fn extend(
        &self,
        (more, labels): Lines<'_>,
        options: &Options,
        dice: Dice<'_>,
    ) -> Result<(), Error> {
        self.honours(options)?;
        let (found, side) = (more.shape(), self.side());
        let reader = reader(more, side, side, &options.controls.cancel);
        if reader.cols != self.state().numbers.inner() {
            return Err(StoreError::Shape { side, stored: self.shape(), found }.into());
        }
        if reader.rows == 0 { Ok(()) } else { self.add(reader, labels, options, dice) }
    }

    fn add(
        &self,
        reader: Reader,
        labels: Option<&[String]>,
        options: &Options,
        mut dice: Dice<'_>,
    ) -> Result<(), Error> {
        let _one_at_a_time = lock(&self.appending);
        let (old, shape @ [lines, inner, _]) = (self.state(), [reader.rows, reader.cols, 1]);
        if old.segments.len() >= MAX_SEGMENTS {
            return Err(StoreError::TooManyAppends.into());
        }
        if old.lines().saturating_add(lines) > MAX_ENTRIES {
            return Err(NumberError::TooLarge {
                rows: old.lines().saturating_add(lines),
                cols: inner,
            }
            .into());
        }
        let labels = match (&old.labels, labels) {
            (Some(old), Some(new)) if new.len() == lines => Some([old, new].concat().into()),
            (None, None) => None,
            _ => return Err(StoreError::Labels { stored: old.labels.is_some() }.into()),
        };
        let mut numbers = old.numbers.clone();
        let input = numbers.extend(reader, old.segments.is_empty())?;

        let Fixed { id, codes, design, .. } = &self.fixed;
        let segment = Segment { id: StoreId::random(dice.rng()), lines };
        let vectors = vectors::expand(&self.fixed, old.segments.len(), &[segment])?;
        let encoder =
            Arc::new(Encoder::new(codes, (Operand::A, shape), input, vectors, &mut dice)?);
        let task =
            Code::task(codes, codes[0].split.block_shape(shape)).map_err(ClientError::from)?;

        let workers = codes[0].workers;
        let crew =
            Crew { workers, needed: workers, colluding: design.colluding, errand: Errand::Store };
        let after = old.segments.last().map(|last| last.id);
        let placement = Placement { store: *id, segment: segment.id, after };
        let controls = options.controls.clone().or_timeout(self.keepers.default_timeout());
        let shares = Shares::new(task, std::slice::from_ref(&encoder), workers);
        let folds = Round::new(shares, &mut Receipts(workers), crew, &controls)
            .run(&mut |round| self.keepers.put(placement, round))
            .and_then(|_| encoder.finish_folds().map_err(Error::from_trouble))
            .and_then(|new| Ok(add_folds(codes, &old.folds, new)?))
            .inspect_err(|_| self.tidy(segment.id))?;

        let segments = [&old.segments[..], &[segment]].concat();
        *lock(&self.state) =
            Arc::new(State { segments, numbers, folds, labels, vectors: OnceLock::new() });
        Ok(())
    }

    /// Takes back an upload. Whatever a worker misses of this goes with the whole matrix.
    pub(super) fn tidy(&self, segment: SegmentId) {
        let _ = self.keepers.discard(self.id(), Some(segment), TIDY_TIME);
    }
}

fn add_folds(codes: &[Code], old: &Folds, new: Folds) -> Result<Folds, ClientError> {
    if old.is_empty() {
        return Ok(new);
    }
    let add = |(code, (old, new)): (&Code, (&Residues, &Residues))| {
        let mut sum = Residues::zeros(old.len(), 1)?;
        code.arithmetic.sum(&mut sum, &[old, new])?;
        Ok(sum)
    };
    codes.iter().zip(old.iter().zip(new.iter())).map(add).collect()
}

/// The number of workers that have yet to say that they keep their share.
struct Receipts(usize);

impl Inbox for Receipts {
    fn prepare(&mut self) -> Result<(), Trouble> {
        Ok(())
    }

    fn accept(&mut self, _: usize, _: Residues, _: usize) -> Result<(), Rejection> {
        self.0 -= 1;
        Ok(())
    }

    fn is_ready(&self) -> bool {
        self.0 == 0
    }
}

impl Unsettled for Survey {
    type Settled = Calibration;

    fn settle(&self, class: Class, root_order: u64) -> Option<Calibration> {
        self.calibrate(class, root_order)
    }

    fn primes(numbers: &Calibration) -> &[BigUint] {
        numbers.primes()
    }
}
