//! A whole job: numbers in, a checked product out.

mod awaited;
mod options;
mod prepare;
mod report;
mod schemes;
mod setup;

use std::sync::Arc;

pub(crate) use awaited::Awaited;
use gf::Field;
pub use options::Options;
use prepare::Inputs;
use rand_core::CryptoRng;
pub use report::{Phases, Product, Report};
pub(crate) use schemes::{Schemes, Unsettled};
pub(crate) use setup::Design;
pub use setup::Setup;

use crate::Error;
use crate::carrier::{Carrier, Controls, Errand, Threads};
use crate::numbers::NumberMatrix;
use crate::protocol::{ClientError, Dice, Shares};
use crate::scheme::Scheme;
use crate::source::{Source, lend};

/// AB, computed privately on [`Threads`].
///
/// # Errors
/// As [`Job::new`] and [`Job::run`].
pub fn multiply(a: &NumberMatrix, b: &NumberMatrix, options: &Options) -> Result<Product, Error> {
    multiply_on(&mut Threads::new(), a, b, options)
}

/// AB, computed privately on the carrier's workers. The operands are read where they lie.
///
/// Unless the options give a number of workers, the plan is made for those that the carrier has.
///
/// # Errors
/// As [`Job::from_sources`] and [`Job::run`].
pub fn multiply_on(
    carrier: &mut dyn Carrier,
    a: &dyn Source,
    b: &dyn Source,
    options: &Options,
) -> Result<Product, Error> {
    let options = options.for_workers(carrier.workers());
    lend(a, |a| lend(b, |b| Inputs::new([a, b], &options)?.planned(Dice::from_os()?)?.run(carrier)))
}

/// Inputs that are ready to be masked and sent. It borrows nothing.
///
/// A job runs once, because its masks must never serve twice.
#[derive(Debug)]
pub struct Job {
    shares: Shares,
    awaited: Awaited,
    controls: Controls,
}

impl Job {
    /// Picks the fastest scheme and the primes, and establishes privacy. The masks come from
    /// AES-256 under fresh keys from the operating system.
    ///
    /// The job keeps a copy of the inputs, which [`from_sources`](Self::from_sources) and
    /// [`multiply_on`] do without.
    ///
    /// # Errors
    /// If the shapes do not match, the numbers are refused, no scheme fits, or memory is short.
    pub fn new(a: &NumberMatrix, b: &NumberMatrix, options: &Options) -> Result<Self, Error> {
        Inputs::new(copies(a, b)?, options)?.planned(Dice::from_os()?)
    }

    /// As [`new`](Self::new), for operands that the job takes over. It reads them now to choose
    /// the primes, and again as their shares leave.
    ///
    /// # Errors
    /// As [`new`](Self::new), or if a source fails.
    pub fn from_sources(
        a: impl Source + 'static,
        b: impl Source + 'static,
        options: &Options,
    ) -> Result<Self, Error> {
        Inputs::new([Arc::new(a), Arc::new(b)], options)?.planned(Dice::from_os()?)
    }

    /// As [`new`](Self::new), with masks from `rng`. Whoever can predict it can read the inputs.
    /// They are all drawn now, and held until the job ends.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn from_rng(
        a: &NumberMatrix,
        b: &NumberMatrix,
        options: &Options,
        rng: &mut dyn CryptoRng,
    ) -> Result<Self, Error> {
        Inputs::new(copies(a, b)?, options)?.planned(Dice::Given(rng))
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
        Inputs::new(copies(a, b)?, options)?.given(scheme, Dice::Given(rng))
    }

    /// The scheme, the primes and the promises.
    pub fn setup(&self) -> &Setup {
        &self.awaited.setup
    }

    /// Sends the shares, checks the replies, and decodes as soon as enough are good.
    ///
    /// # Errors
    /// If too few good replies come in time, the carrier or a source fails, the job is cancelled,
    /// memory is short, or a float result overflows.
    pub fn run(self, carrier: &mut dyn Carrier) -> Result<Product, Error> {
        let workers = self.setup().workers();
        if let Some(available) = carrier.workers().filter(|&available| available < workers) {
            return Err(Error::TooFewWorkers { workers, available });
        }
        let (shares, awaited, controls) = self.into_parts();
        let controls = controls.or_timeout(carrier.default_timeout());
        awaited.collect(Errand::Multiply, shares, &controls, &mut |round| carrier.carry(round))
    }

    /// The shares going out, the product awaited, and the caller's hold on both.
    pub(crate) fn into_parts(self) -> (Shares, Awaited, Controls) {
        (self.shares, self.awaited, self.controls)
    }
}

fn copies(a: &NumberMatrix, b: &NumberMatrix) -> Result<[Arc<dyn Source>; 2], ClientError> {
    Ok([Arc::new(a.try_clone()?), Arc::new(b.try_clone()?)])
}
