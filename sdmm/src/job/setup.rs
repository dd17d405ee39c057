//! What a job settled on.

use gf::Field;
use num_bigint::BigUint;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::Operand;
use crate::numbers::{Accuracy, Recovery, ResultKind};
use crate::scheme::{Family, Privacy, Scheme, SpareGuarantee, Split};

/// What a job's schemes have in common, whatever their field.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Design {
    #[serde(rename = "scheme", serialize_with = "family_or_custom")]
    family: Option<Family>,
    name: String,
    split: Split,
    pub(crate) colluding: usize,
    public: Option<Operand>,
    needed: usize,
    workers: usize,
    privacy: Privacy,
    pub(super) spare_guarantee: SpareGuarantee,
}

impl Design {
    pub(super) fn of<F: Field>(scheme: &Scheme<F>) -> Self {
        Self {
            family: scheme.family(),
            name: scheme.name(),
            split: scheme.split(),
            colluding: scheme.colluding(),
            public: scheme.public(),
            needed: scheme.needed(),
            workers: scheme.workers(),
            privacy: scheme.privacy(),
            spare_guarantee: scheme.spare_guarantee(),
        }
    }

    /// With the weaker evidence of the two, unless they differ in more than their points.
    pub(super) fn weakest(self, other: &Self) -> Option<Self> {
        let counts = |d: &Self| (d.split, d.colluding, d.public, d.needed, d.workers);
        (counts(&self) == counts(other)).then(|| Self {
            privacy: self.privacy.max(other.privacy),
            spare_guarantee: self.spare_guarantee.max(other.spare_guarantee),
            ..self
        })
    }
}

/// The scheme, the primes and the promises of one job. All are known before any worker starts.
#[derive(Clone, Debug, Serialize)]
pub struct Setup {
    #[serde(flatten)]
    design: Design,
    #[serde(serialize_with = "crate::decimal::serialize")]
    primes: Vec<BigUint>,
    #[serde(flatten, serialize_with = "sentence_and_factor")]
    accuracy: Accuracy,
    #[serde(skip)]
    result_kind: ResultKind,
}

impl Setup {
    pub(crate) fn new(design: Design, recovery: &Recovery) -> Self {
        let (primes, accuracy) = (recovery.primes().to_vec(), recovery.accuracy());
        Self { design, primes, accuracy, result_kind: recovery.kind() }
    }

    /// The scheme's family, or none for the caller's own scheme.
    pub fn family(&self) -> Option<Family> {
        self.design.family
    }

    /// The scheme's name, with its parameters.
    pub fn name(&self) -> &str {
        &self.design.name
    }

    /// How the inputs are cut.
    pub fn split(&self) -> Split {
        self.design.split
    }

    /// How many workers may pool their shares and learn nothing.
    pub fn colluding(&self) -> usize {
        self.design.colluding
    }

    /// The operand that has no masks, so that the workers can read it.
    pub fn public(&self) -> Option<Operand> {
        self.design.public
    }

    /// The good replies that decoding needs.
    pub fn needed(&self) -> usize {
        self.design.needed
    }

    /// The workers used, spares included.
    pub fn workers(&self) -> usize {
        self.design.workers
    }

    /// The evidence of privacy.
    pub fn privacy(&self) -> Privacy {
        self.design.privacy
    }

    /// How sure it is that the spares cover any faults.
    pub fn spare_guarantee(&self) -> SpareGuarantee {
        self.design.spare_guarantee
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

fn sentence_and_factor<S: Serializer>(accuracy: &Accuracy, to: S) -> Result<S::Ok, S::Error> {
    let mut keys = to.serialize_map(Some(2))?;
    keys.serialize_entry("accuracy", &accuracy.to_string())?;
    keys.serialize_entry("norm_factor", &accuracy.norm_factor())?;
    keys.end()
}
