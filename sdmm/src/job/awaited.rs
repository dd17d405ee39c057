//! The half of a job that stays: the product, as it waits for replies.

use std::time::Instant;

use super::{Phases, Product, Report, Setup};
use crate::Error;
use crate::carrier::{CarrierError, Controls, Crew, Errand, Round};
use crate::numbers::Recovery;
use crate::protocol::{Decoder, Shares};

/// All that turns replies into numbers. It holds no mask, but its check vectors are secret.
#[derive(Debug)]
pub(crate) struct Awaited {
    pub(crate) setup: Setup,
    pub(crate) decoder: Decoder,
    pub(crate) recovery: Recovery,
    /// The time spent so far.
    pub(crate) phases: Phases,
}

impl Awaited {
    /// Lets `carry` move the shares and the replies, and decodes.
    pub(crate) fn collect(
        self,
        errand: Errand,
        shares: Shares,
        controls: &Controls,
        carry: &mut dyn FnMut(&mut Round<'_>) -> Result<(), CarrierError>,
    ) -> Result<Product, Error> {
        let Self { setup, mut decoder, recovery, mut phases } = self;
        let (workers, needed, colluding) = (setup.workers(), setup.needed(), setup.colluding());
        let crew = Crew { workers, needed, colluding, errand };

        let started = Instant::now();
        let tally = Round::new(shares, &mut decoder, crew, controls).run(carry)?;
        phases.work = started.elapsed();
        phases.encode += tally.encoding;
        phases.check = tally.checking;

        let (residues, width) = (decoder.decode()?, decoder.width());
        // The replies go before the numbers are made, to keep the peak low.
        drop(decoder);
        let matrix = recovery.finish(residues, width)?;
        phases.decode = started.elapsed() - phases.work;
        Ok(Product { matrix, report: Report::new(setup, tally, phases) })
    }
}
