//! A whole job: numbers in, a checked product out.

mod options;
mod pending;
mod prepare;
mod report;
mod setup;
#[cfg(feature = "folders")]
mod stored;

use std::time::Instant;

use gf::{AesRng, Field};
use rand_core::CryptoRng;

pub use options::Options;
use pending::Pending;
use prepare::Request;
pub use report::{Phases, Product, Report};
pub use setup::Setup;
#[cfg(feature = "folders")]
pub(crate) use stored::StoredJob;

use crate::Error;
use crate::carrier::{Carrier, Controls, Crew, Round, Threads};
use crate::numbers::{NumberMatrix, Recovery};
use crate::protocol::{Decoder, Shape, Shares};
use crate::scheme::Scheme;

/// AB, computed privately on [`Threads`].
///
/// # Errors
/// As [`Job::new`] and [`Job::run`].
pub fn multiply(a: &NumberMatrix, b: &NumberMatrix, options: &Options) -> Result<Product, Error> {
    Job::new(a, b, options)?.run(&mut Threads::new())
}

/// Masked inputs, ready for workers. It borrows nothing, so the inputs can be dropped.
///
/// A job runs once, because its masks must never serve twice.
#[derive(Debug)]
pub struct Job {
    setup: Setup,
    shares: Shares,
    pending: Box<dyn Pending>,
    #[cfg_attr(not(feature = "folders"), expect(dead_code))]
    shape: Shape,
    recovery: Recovery,
    controls: Controls,
    phases: Phases,
}

impl Job {
    /// Picks the fastest scheme and the primes, establishes privacy, and draws fresh masks from
    /// AES-256 under a key from the operating system.
    ///
    /// # Errors
    /// If the shapes do not match, the numbers are refused, no scheme fits, or memory is short.
    pub fn new(a: &NumberMatrix, b: &NumberMatrix, options: &Options) -> Result<Self, Error> {
        Self::from_rng(a, b, options, &mut AesRng::from_os()?)
    }

    /// As [`new`](Self::new), with masks from `rng`. Whoever can predict it can read the inputs.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn from_rng(
        a: &NumberMatrix,
        b: &NumberMatrix,
        options: &Options,
        rng: &mut dyn CryptoRng,
    ) -> Result<Self, Error> {
        Request { a, b, options, rng, started: Instant::now() }.planned()
    }

    /// A job under a scheme of the caller's own, for the product of integers modulo its prime.
    /// The options' plan is not used.
    ///
    /// # Errors
    /// As [`new`](Self::new), or if the options name another modulus.
    pub fn from_scheme<F: Field>(
        a: &NumberMatrix,
        b: &NumberMatrix,
        options: &Options,
        scheme: Scheme<F>,
        rng: &mut dyn CryptoRng,
    ) -> Result<Self, Error> {
        Request { a, b, options, rng, started: Instant::now() }.given(scheme)
    }

    fn assemble<F: Field>(
        shares: Shares,
        decoder: Decoder<F>,
        shape: Shape,
        recovery: Recovery,
    ) -> Self {
        let setup = Setup::new(&decoder.schemes().collect::<Vec<_>>(), &recovery);
        let (controls, phases) = Default::default();
        Self { setup, shares, pending: Box::new(decoder), shape, recovery, controls, phases }
    }

    /// The scheme, the primes and the promises.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// Sends the shares, checks the replies, and decodes as soon as enough are good.
    ///
    /// # Errors
    /// If too few good replies come in time, the carrier fails, the job is cancelled, or a float
    /// result overflows.
    pub fn run(self, carrier: &mut dyn Carrier) -> Result<Product, Error> {
        let Self { setup, shares, mut pending, recovery, mut controls, mut phases, .. } = self;
        let crew =
            Crew { workers: setup.workers(), needed: setup.needed(), colluding: setup.colluding() };
        if let Some(available) = carrier.workers().filter(|&available| available < crew.workers) {
            return Err(Error::TooFewWorkers { workers: crew.workers, available });
        }
        controls.timeout = controls.timeout.or(carrier.default_timeout());

        let started = Instant::now();
        let mut round = Round::new(shares, &mut *pending, crew, &controls);
        carrier.carry(&mut round).map_err(Error::Carrier)?;
        if controls.cancel.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let tally = round.finish()?;
        phases.work = started.elapsed();
        phases.encode += tally.encoding;
        phases.check = tally.checking;

        let matrix = pending.finish(&recovery)?;
        phases.decode = started.elapsed() - phases.work;
        Ok(Product { matrix, report: Report::new(setup, tally, phases) })
    }
}
