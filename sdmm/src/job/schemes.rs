//! A job's schemes, one for each prime: choosing, building and loading them.

use gf::{Field, FieldVisitor};
use num_bigint::BigUint;
use rand_core::CryptoRng;

use super::setup::Design;
use crate::Error;
use crate::numbers::Class;
use crate::plan::{Plan, PlanRequest};
use crate::protocol::{Cancel, ClientError, Code};
use crate::residues::WORD;
use crate::scheme::{self, Scheme, SchemeError};

/// How many plans to try when the best cannot be built over a small prime of the user's.
const PLANS_TRIED: usize = 8;

/// Schemes that differ only in their field and their points.
pub(crate) struct Schemes {
    pub(crate) codes: Vec<Code>,
    pub(crate) design: Design,
}

/// Numbers whose primes are still to be chosen.
pub(crate) trait Unsettled {
    type Settled;

    /// With primes of this class that are 1 modulo `root_order`, if it has enough.
    fn settle(&self, class: Class, root_order: u64) -> Option<Self::Settled>;

    fn primes(settled: &Self::Settled) -> &[BigUint];

    /// Refuses a product that could not be held, since building its schemes first may take long.
    /// A matrix that is being stored has no product yet.
    fn check_room(_settled: &Self::Settled, _plan: &Plan) -> Result<(), Error> {
        Ok(())
    }
}

impl Schemes {
    pub(super) fn one<F: Field>(scheme: Scheme<F>) -> Result<Self, Error> {
        Ok(Self { design: Design::of(&scheme), codes: vec![Code::new(scheme)?] })
    }

    /// Gathers one scheme for each prime, of which there must be some.
    fn gather(mut each: impl Iterator<Item = Result<Self, Error>>) -> Result<Self, Error> {
        let first = each.next().ok_or(ClientError::Damaged)?;
        each.try_fold(first?, |mut all, next| {
            let next = next?;
            all.design = all.design.weakest(&next.design).ok_or(ClientError::Damaged)?;
            all.codes.extend(next.codes);
            Ok(all)
        })
    }

    /// The schemes of the best plan that can be built, and the numbers over their primes.
    pub(crate) fn plan<N: Unsettled>(
        request: PlanRequest,
        modulus: Option<&BigUint>,
        numbers: &N,
        (rng, cancel): (&mut dyn CryptoRng, &Cancel),
    ) -> Result<(Self, N::Settled), Error> {
        let request = match modulus {
            Some(modulus) => request.with_modulus(modulus.clone()),
            None => {
                match numbers.settle(Class::Narrow, 1).or_else(|| numbers.settle(Class::Wide, 1)) {
                    Some(likely) => {
                        let primes = N::primes(&likely);
                        request.with_primes(primes.len(), primes[0].bits() as u32)
                    }
                    None => request,
                }
            }
        };
        let mut attempt = |plan: &Plan| {
            let order = plan.table().root_order();
            let mut build = |settled: &N::Settled| {
                N::check_room(settled, plan)?;
                Self::build(plan, N::primes(settled), rng, cancel)
            };
            // A narrow prime is taken only where it costs nothing in guarantees.
            if modulus.is_none()
                && plan.spare_guarantee().is_certain()
                && let Some(settled) = numbers.settle(Class::Narrow, order)
                && let Ok(schemes) = build(&settled)
                && schemes.design.spare_guarantee.is_certain()
            {
                return Ok((schemes, settled));
            }
            let settled = numbers.settle(Class::Wide, order);
            let settled = settled.ok_or(crate::numbers::NumberError::RootOrder(order))?;
            Ok((build(&settled)?, settled))
        };
        let refusal = match attempt(&request.best()?) {
            Err(Error::Scheme(refusal)) if !matches!(refusal, SchemeError::OutOfMemory { .. }) => {
                refusal
            }
            settled => return settled,
        };
        for plan in request.shortlist(PLANS_TRIED)?.iter().skip(1) {
            match attempt(plan) {
                Err(Error::Scheme(_)) => {}
                settled => return settled,
            }
        }
        Err(refusal.into())
    }

    fn build(
        plan: &Plan,
        primes: &[BigUint],
        rng: &mut dyn CryptoRng,
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        struct Build<'a>(&'a Plan, &'a mut dyn CryptoRng);
        impl FieldVisitor for Build<'_> {
            type Output = Result<Schemes, Error>;
            fn visit<F: Field>(self, field: F) -> Self::Output {
                Schemes::one(self.0.build(&field, self.1)?)
            }
        }
        // Only word primes come several at a time. This spares building some and failing later.
        if primes.len() > 1 {
            scheme::check_memory(plan.table(), plan.spare(), WORD, primes.len())?;
        }
        Self::gather(primes.iter().map(|prime| {
            if cancel.is_cancelled() {
                return Err(Error::Cancelled);
            }
            gf::with_field(prime, Build(plan, rng))?
        }))
    }

    /// Loads what [`to_json`](crate::protocol::Code::to_json) gave, and derives the evidence afresh.
    /// Unproved privacy is let through, since it was allowed when the schemes were built.
    #[cfg(any(feature = "folders", feature = "grpc"))]
    pub(crate) fn from_json(
        stored: Vec<serde_json::Value>,
        primes: &[BigUint],
    ) -> Result<Self, String> {
        use crate::scheme::{BuildOptions, Encoding};
        struct Load(serde_json::Value);
        impl FieldVisitor for Load {
            type Output = Result<Schemes, String>;
            fn visit<F: Field>(self, field: F) -> Self::Output {
                let encoding: Encoding<F> =
                    serde_json::from_value(self.0).map_err(|e| e.to_string())?;
                if *encoding.field() != field {
                    return Err("its schemes are over other primes than its numbers".into());
                }
                let options = BuildOptions::default().with_unproved_privacy(true);
                let scheme = Scheme::new(encoding, &options).map_err(Error::from);
                scheme.and_then(Schemes::one).map_err(|cause| cause.to_string())
            }
        }
        if stored.len() != primes.len() {
            return Err("it does not have a scheme for each prime".into());
        }
        let load =
            |(stored, prime)| gf::with_field(prime, Load(stored)).map_err(|e| e.to_string())?;
        let each: Vec<_> =
            stored.into_iter().zip(primes).map(load).collect::<Result<_, String>>()?;
        Self::gather(each.into_iter().map(Ok)).or(Err("its parts do not fit together".into()))
    }
}
