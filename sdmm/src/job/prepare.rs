//! From two sources and options to a job: embed, plan, build the schemes, mask.

use std::any::Any;
use std::sync::Arc;
use std::time::Instant;

use gf::{ExtensionField, Field};
use num_bigint::BigUint;

use super::{Awaited, Job, Options, Phases, Schemes, Setup, Unsettled};
use crate::numbers::{Class, Embedding, NumberOptions, Recovery};
use crate::plan::Plan;
use crate::protocol::{Decoder, Dice, encode, product_shape};
use crate::scheme::Scheme;
use crate::source::{Reader, Source};
use crate::{Error, Operand};

/// Two operands whose shapes match.
pub(super) struct Inputs<'a> {
    readers: [Reader; 2],
    shape: [usize; 3],
    options: &'a Options,
    started: Instant,
}

impl<'a> Inputs<'a> {
    pub(super) fn new([a, b]: [Arc<dyn Source>; 2], options: &'a Options) -> Result<Self, Error> {
        let (shape, cancel) = (product_shape(a.shape(), b.shape())?, &options.controls.cancel);
        let readers = [Reader::new(a, Operand::A, cancel), Reader::new(b, Operand::B, cancel)];
        Ok(Self { readers, shape, options, started: Instant::now() })
    }

    /// The job under the best plan that can be built.
    pub(super) fn planned(self, mut dice: Dice<'_>) -> Result<Job, Error> {
        let Options { plan, numbers, controls, .. } = self.options;
        let [rows, inner, cols] = self.shape;
        let embedding = self.embed(numbers)?;
        let request = plan
            .clone()
            .with_shape(rows, inner, cols)
            .with_local_product(embedding.local_product());
        let (schemes, recovery) =
            Schemes::plan(request, numbers.modulus(), &embedding, (dice.rng(), &controls.cancel))?;
        self.mask(schemes, &embedding, recovery, dice)
    }

    /// The job under the caller's scheme, modulo its prime.
    pub(super) fn given<F: Field>(self, scheme: Scheme<F>, dice: Dice<'_>) -> Result<Job, Error> {
        if (scheme.field() as &dyn Any).is::<ExtensionField>() {
            return Err(Error::ExtensionField);
        }
        let modulus = scheme.field().modulus();
        if self.options.numbers.modulus().is_some_and(|asked| asked != modulus) {
            return Err(Error::OtherModulus);
        }
        let embedding = self.embed(&self.options.numbers.clone().with_modulus(modulus.clone()))?;
        let recovery = embedding.recovery(Class::Wide, 1).ok_or(Error::OtherModulus)?;
        self.mask(Schemes::one(scheme)?, &embedding, recovery, dice)
    }

    fn embed(&self, numbers: &NumberOptions) -> Result<Embedding, Error> {
        let [a, b] = self.readers.clone();
        Embedding::choose(a, b, numbers)
    }

    fn mask(
        self,
        Schemes { codes, design }: Schemes,
        embedding: &Embedding,
        recovery: Recovery,
        mut dice: Dice<'_>,
    ) -> Result<Job, Error> {
        let plan = self.started.elapsed();
        // An empty product needs nothing of its operands, however long they are.
        let [rows, inner, cols] = self.shape;
        let shape = [rows, if rows.min(cols) == 0 { 0 } else { inner }, cols];
        let (shares, decoder) = encode(codes.into(), shape, embedding.operands(), &mut dice)?;
        let phases = Phases { plan, encode: self.started.elapsed() - plan, ..Phases::default() };
        let awaited = Awaited { setup: Setup::new(design, &recovery), decoder, recovery, phases };
        Ok(Job { shares, awaited, controls: self.options.controls.clone() })
    }
}

impl Unsettled for Embedding {
    type Settled = Recovery;

    fn settle(&self, class: Class, root_order: u64) -> Option<Recovery> {
        self.recovery(class, root_order)
    }

    fn primes(recovery: &Recovery) -> &[BigUint] {
        recovery.primes()
    }

    fn check_room(recovery: &Recovery, plan: &Plan) -> Result<(), Error> {
        let [rows, _, cols] = plan.split().block_shape([recovery.rows, 0, recovery.cols]);
        let bytes = recovery.primes().iter().map(|prime| prime.bits().div_ceil(8) as usize);
        Ok(Decoder::check_room((plan.split(), plan.needed()), [rows, cols], bytes.sum())?)
    }
}
