//! A matrix that stays on the workers, to be multiplied by many thin queries.
//!
//! It is masked and sent once. After that the client's work is the size of a query and its answer,
//! and it need not keep the matrix at all. Each query has fresh masks, and each reply is checked.
//!
//! ```
//! use sdmm::carrier::Threads;
//! use sdmm::source::View;
//! use sdmm::stored::StoredMatrix;
//! use sdmm::{Entries, Operand, Options};
//!
//! let (rows, options) = ([1i8, 2, 3, 4, 5, 6], Options::default());
//! let stored = StoredMatrix::store(&Threads::new(), &View::new(&rows, 2, 3)?, Operand::A, &options)?;
//! stored.append(&View::new(&[7i8, 8, 9], 1, 3)?, &options)?;
//! let product = stored.multiply(&View::new(&[1i8, 0, -2], 3, 1)?, &options)?;
//! assert_eq!(product.matrix().entries(), &Entries::I64(vec![-5, -8, -11]));
//! # Ok::<(), sdmm::Error>(())
//! ```
//!
//! With the feature `grpc`, the host may be a `Cluster`, and the matrix can be saved as a handle.

mod error;
#[cfg(feature = "grpc")]
mod file;
#[cfg(feature = "grpc")]
mod handle;
#[cfg(test)]
mod privacy;
mod query;
mod state;
mod upload;
mod vectors;

use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use error::StoreError;
#[cfg(feature = "grpc")]
pub use file::{check_new_handle, is_handle};
use state::{Fixed, State};

pub use crate::carrier::keepers::{ParseIdError, StoreId};
use crate::carrier::{CarrierError, Fault, Host, Keepers};
use crate::protocol::Dice;
use crate::source::{NumberKind, Source, lend};
use crate::{Error, Operand, Options, Product, Setup, lock};

/// How long a deletion or a handle is waited for, unless the options say otherwise.
const BRIEF_WAIT: Duration = Duration::from_secs(60);

/// The client's hold on a matrix whose shares the workers keep.
///
/// Several threads may multiply by it and append to it at once. A product is with the matrix as it
/// was when the product began. Dropping this value deletes nothing on a cluster.
#[derive(Debug)]
pub struct StoredMatrix {
    fixed: Fixed,
    keepers: Arc<dyn Keepers>,
    state: Mutex<Arc<State>>,
    /// Held through an append.
    appending: Mutex<()>,
    /// What to say of a handle that was open to other accounts.
    exposure: Option<String>,
}

impl StoredMatrix {
    /// Masks `matrix` and gives every worker, spares included, its share to keep. It will be that
    /// `side` of each product.
    ///
    /// The options' plan and numbers are fixed from here on. The plan is the best one for queries
    /// of their [width](Options::with_query_width).
    ///
    /// # Errors
    /// If the numbers are refused, no scheme fits, the source fails, or any worker does not take
    /// its share. The others are then told to delete theirs.
    pub fn store(
        host: &dyn Host,
        matrix: &dyn Source,
        side: Operand,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::store_reviewed(host, matrix, side, options, &mut |_| Ok(()))
    }

    /// As [`store`](Self::store), but first shows `review` the setup, while no share has left.
    ///
    /// # Errors
    /// As there, and any that `review` gives, such as [`Error::Cancelled`].
    pub fn store_reviewed(
        host: &dyn Host,
        matrix: &dyn Source,
        side: Operand,
        options: &Options,
        review: &mut dyn FnMut(&Setup) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let labels = labels_of(matrix, side);
        lend(matrix, |matrix| {
            Self::create(host, (matrix, labels), side, options, Dice::from_os()?, review)
        })
    }

    /// The product with `query`, which stands on the other side. Of the options, only the timeout,
    /// the cancel flag and the progress function count.
    ///
    /// # Errors
    /// If the shapes do not match, the numbers are refused, or too few good replies come in time.
    /// Also if the options ask for more colluders, or another modulus, than it was stored with.
    pub fn multiply(&self, query: &dyn Source, options: &Options) -> Result<Product, Error> {
        lend(query, |query| self.query(query, options, Dice::from_os()?))
    }

    /// Adds rows below a stored A, or columns to the right of a stored B. The options count as in
    /// [`multiply`](Self::multiply).
    ///
    /// # Errors
    /// If the shape or the numbers do not fit, or any worker does not take its share. The matrix
    /// is then as it was.
    pub fn append(&self, more: &dyn Source, options: &Options) -> Result<(), Error> {
        let labels = labels_of(more, self.side());
        lend(more, |more| self.extend((more, labels), options, Dice::from_os()?))
    }

    /// Has every worker delete its share. It can be called again if some could not be reached.
    ///
    /// # Errors
    /// If a worker did not confirm it within the options' timeout, or a minute.
    pub fn discard(&self, options: &Options) -> Result<(), Error> {
        let timeout = options.controls.timeout.unwrap_or(BRIEF_WAIT);
        confirm_discard(self.keepers.discard(self.id(), None, timeout))
    }

    /// The name that the workers know it by.
    pub fn id(&self) -> StoreId {
        self.fixed.id
    }

    /// The side that it stands on.
    pub fn side(&self) -> Operand {
        self.fixed.side
    }

    /// The number of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        let state = self.state();
        self.side().lines_first(state.lines(), state.numbers.inner())
    }

    /// The kind of its entries.
    pub fn kind(&self) -> NumberKind {
        self.state().numbers.kind()
    }

    /// Whether it takes only integers as queries, since it was stored with a modulus or a
    /// declared width.
    pub fn needs_integers(&self) -> bool {
        self.state().numbers.needs_integers()
    }

    /// The names of a stored A's rows or a stored B's columns, if its source had them.
    pub fn labels(&self) -> Option<Arc<[String]>> {
        self.state().labels.clone()
    }

    /// The scheme, the primes, and the promises for a query of its own kind.
    pub fn setup(&self) -> Setup {
        Setup::new(self.fixed.design.clone(), &self.state().numbers.recovery(0, 0))
    }

    /// The bytes of residues that each worker keeps.
    pub fn share_bytes(&self) -> u64 {
        let codes = &self.fixed.codes;
        let [rows, inner, _] = self.state().extent(0).block_shape(&codes[0]);
        rows as u64 * inner as u64 * (codes.len() * codes[0].arithmetic.width()) as u64
    }

    /// What endangers it: a host with more of its holders than may collude, or a key file or
    /// handle that other accounts could read when it was opened.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.keepers.warnings(self.fixed.design.colluding);
        warnings.extend(self.exposure.clone());
        warnings
    }

    /// Refuses options that, if ignored, would pass for more privacy or for another product.
    fn honours(&self, options: &Options) -> Result<(), StoreError> {
        let (stored, asked) = (self.fixed.design.colluding, options.plan.colluding());
        if asked > stored {
            return Err(StoreError::LessPrivate { stored, asked });
        }
        match options.numbers.modulus() {
            Some(asked) if self.state().numbers.modulus() != Some(asked) => {
                Err(StoreError::OtherModulus)
            }
            _ => Ok(()),
        }
    }

    fn state(&self) -> Arc<State> {
        lock(&self.state).clone()
    }
}

fn confirm_discard(outcome: Result<Vec<Fault>, CarrierError>) -> Result<(), Error> {
    let faults = outcome.map_err(Error::Carrier)?;
    if faults.is_empty() { Ok(()) } else { Err(StoreError::NotDiscarded { faults }.into()) }
}

fn labels_of(source: &dyn Source, side: Operand) -> Option<&[String]> {
    source.labels()[side as usize]
}
