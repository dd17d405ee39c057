//! What a job settled on.

use gf::Field;
use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use crate::numbers::{Accuracy, Recovery, ResultKind};
use crate::scheme::{Family, Privacy, Scheme, SpareGuarantee, Split};

/// The scheme, the primes and the promises of one job. All are known before any worker starts.
#[derive(Clone, Debug, Serialize)]
pub struct Setup {
    #[serde(rename = "scheme", serialize_with = "family_or_custom")]
    family: Option<Family>,
    name: String,
    split: Split,
    colluding: usize,
    needed: usize,
    workers: usize,
    privacy: Privacy,
    spare_guarantee: SpareGuarantee,
    #[serde(serialize_with = "decimal")]
    primes: Vec<BigUint>,
    #[serde(serialize_with = "sentence")]
    accuracy: Accuracy,
    #[serde(skip)]
    result_kind: ResultKind,
}

impl Setup {
    /// The schemes, one for each prime, differ only in their points. The weakest evidence counts.
    pub(super) fn new<F: Field>(schemes: &[&Scheme<F>], recovery: &Recovery) -> Self {
        let first = schemes[0];
        Self {
            family: first.family(),
            name: first.name().to_string(),
            split: first.split(),
            colluding: first.colluding(),
            needed: first.needed(),
            workers: first.workers(),
            privacy: schemes.iter().map(|scheme| scheme.privacy()).fold(first.privacy(), Ord::max),
            spare_guarantee: schemes
                .iter()
                .map(|scheme| scheme.spare_guarantee())
                .fold(first.spare_guarantee(), Ord::max),
            primes: recovery.primes().to_vec(),
            accuracy: recovery.accuracy(),
            result_kind: recovery.kind(),
        }
    }

    /// The scheme's family, or none for the caller's own scheme.
    pub fn family(&self) -> Option<Family> {
        self.family
    }

    /// The scheme's name, with its parameters.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How the inputs are cut.
    pub fn split(&self) -> Split {
        self.split
    }

    /// How many workers may pool their shares and learn nothing.
    pub fn colluding(&self) -> usize {
        self.colluding
    }

    /// The good replies that decoding needs.
    pub fn needed(&self) -> usize {
        self.needed
    }

    /// The workers used, spares included.
    pub fn workers(&self) -> usize {
        self.workers
    }

    /// The evidence of privacy.
    pub fn privacy(&self) -> Privacy {
        self.privacy
    }

    /// How sure it is that the spares cover any faults.
    pub fn spare_guarantee(&self) -> SpareGuarantee {
        self.spare_guarantee
    }

    /// The moduli that workers see.
    pub fn primes(&self) -> &[BigUint] {
        &self.primes
    }

    /// The bound that the product meets.
    pub fn accuracy(&self) -> Accuracy {
        self.accuracy
    }

    /// What is known of the product's entries.
    pub fn result_kind(&self) -> ResultKind {
        self.result_kind
    }
}

fn family_or_custom<S: Serializer>(family: &Option<Family>, to: S) -> Result<S::Ok, S::Error> {
    match family {
        Some(family) => family.serialize(to),
        None => to.serialize_str("custom"),
    }
}

fn decimal<S: Serializer>(primes: &[BigUint], to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(primes.iter().map(BigUint::to_string))
}

fn sentence<S: Serializer>(accuracy: &Accuracy, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(accuracy)
}
