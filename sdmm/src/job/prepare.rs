//! From numbers and options to a job: plan, embed, build the schemes, mask.

use std::time::Instant;

use gf::{Field, FieldVisitor, MatMut};
use rand_core::CryptoRng;

use super::{Job, Options};
use crate::Error;
use crate::numbers::{Embedding, NumberMatrix};
use crate::plan::Plan;
use crate::protocol::{Operands, Shape, encode};
use crate::scheme::Scheme;

/// How many plans to try when the best cannot be built over a small prime of the user's.
const PLANS_TRIED: usize = 8;

pub(super) struct Request<'a> {
    pub(super) a: &'a NumberMatrix,
    pub(super) b: &'a NumberMatrix,
    pub(super) options: &'a Options,
    pub(super) rng: &'a mut dyn CryptoRng,
    pub(super) started: Instant,
}

impl Request<'_> {
    fn shape(&self) -> Result<Shape, Error> {
        Ok(Shape::of((self.a.rows(), self.a.cols()), (self.b.rows(), self.b.cols()))?)
    }

    /// The job under the best plan that can be built.
    pub(super) fn planned(mut self) -> Result<Job, Error> {
        let (Shape { rows, inner, cols }, numbers) = (self.shape()?, &self.options.numbers);
        numbers.check()?;
        let mut request = self.options.plan.clone().with_shape(rows, inner, cols);
        if let Some(modulus) = numbers.modulus() {
            request = request.with_modulus(modulus.clone());
        }
        let refusal = match self.attempt(&request.best()?) {
            Err(Error::Scheme(refusal)) => refusal,
            settled => return settled,
        };
        for plan in request.shortlist(PLANS_TRIED)?.iter().skip(1) {
            match self.attempt(plan) {
                Err(Error::Scheme(_)) => {}
                settled => return settled,
            }
        }
        Err(refusal.into())
    }

    fn attempt(&mut self, plan: &Plan) -> Result<Job, Error> {
        let embedding =
            Embedding::new(self.a, self.b, &self.options.numbers, plan.table().root_order())?;
        gf::with_field(
            &embedding.primes()[0],
            Attempt { request: self, plan, embedding: &embedding },
        )?
    }

    /// The job under the caller's scheme, modulo its prime.
    pub(super) fn given<F: Field>(mut self, scheme: Scheme<F>) -> Result<Job, Error> {
        self.shape()?;
        let modulus = scheme.field().modulus();
        if self.options.numbers.modulus().is_some_and(|asked| asked != modulus) {
            return Err(Error::OtherModulus);
        }
        let numbers = self.options.numbers.clone().with_modulus(modulus.clone());
        let embedding = Embedding::new(self.a, self.b, &numbers, 1)?;
        self.mask(vec![scheme], &embedding)
    }

    fn mask<F: Field>(
        &mut self,
        schemes: Vec<Scheme<F>>,
        embedding: &Embedding<'_>,
    ) -> Result<Job, Error> {
        let (planning, shape) = (self.started.elapsed(), self.shape()?);
        let (shares, decoder) = encode(schemes, shape, embedding, self.rng)?;
        let mut job = Job::assemble(shares, decoder, shape, embedding.recovery());
        job.controls = self.options.controls.clone();
        (job.phases.plan, job.phases.encode) = (planning, self.started.elapsed() - planning);
        Ok(job)
    }
}

struct Attempt<'a, 'b> {
    request: &'a mut Request<'b>,
    plan: &'a Plan,
    embedding: &'a Embedding<'b>,
}

impl FieldVisitor for Attempt<'_, '_> {
    type Output = Result<Job, Error>;

    fn visit<F: Field>(self, first: F) -> Self::Output {
        let Self { request, plan, embedding } = self;
        let others = embedding.primes()[1..].iter().map(F::from_modulus);
        let mut schemes = Vec::new();
        for field in std::iter::once(Ok(first)).chain(others) {
            if request.options.controls.cancel.is_cancelled() {
                return Err(Error::Cancelled);
            }
            schemes.push(plan.build(&field?, request.rng)?);
        }
        request.mask(schemes, embedding)
    }
}

impl<F: Field> Operands<F> for Embedding<'_> {
    fn fill_a(&self, field: &F, top: usize, left: usize, out: MatMut<'_, F::Element>) {
        Embedding::fill_a(self, field, top, left, out);
    }

    fn fill_b(&self, field: &F, top: usize, left: usize, out: MatMut<'_, F::Element>) {
        Embedding::fill_b(self, field, top, left, out);
    }
}
