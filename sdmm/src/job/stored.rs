//! A job whose shares have left, as it waits on disk for their replies.

use gf::{Field, FieldVisitor};
use serde::{Deserialize, Serialize};

use super::Job;
use crate::numbers::Recovery;
use crate::protocol::{Cancel, Decoder, Shape, Shares};

/// All that decoding needs. It holds no input, mask or share, but its check vectors are secret.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StoredJob {
    shape: Shape,
    numbers: Recovery,
    /// A scheme and its check vectors for each prime. Their type depends on the primes.
    keys: serde_json::Value,
}

impl Job {
    /// Parts the job into what stays with the client and what leaves.
    pub(crate) fn store(self) -> serde_json::Result<(StoredJob, Shares, Cancel)> {
        let stored =
            StoredJob { shape: self.shape, numbers: self.recovery, keys: self.pending.keys()? };
        Ok((stored, self.shares, self.controls.cancel))
    }
}

impl StoredJob {
    /// The job again, with no share left to give. The error says what does not fit.
    pub(crate) fn restore(self) -> Result<Job, String> {
        let prime = self.numbers.primes().first().ok_or("it lists no prime")?.clone();
        gf::with_field(&prime, self).map_err(|cause| cause.to_string())?
    }
}

impl FieldVisitor for StoredJob {
    type Output = Result<Job, String>;

    fn visit<F: Field>(self, _: F) -> Self::Output {
        let keys = serde_json::from_value(self.keys).map_err(|cause| cause.to_string())?;
        let decoder =
            Decoder::<F>::restore(keys, self.shape).map_err(|_| "its parts do not fit together")?;
        if !decoder.schemes().map(|scheme| scheme.field().modulus()).eq(self.numbers.primes()) {
            return Err("its schemes are over other primes than its numbers".into());
        }
        Ok(Job::assemble(Shares::default(), decoder, self.shape, self.numbers))
    }
}
