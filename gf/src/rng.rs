//! A cryptographic generator fast enough for masks.

use std::convert::Infallible;

use ctr::cipher::{KeyIvInit, StreamCipher};
use rand_core::{SeedableRng, TryCryptoRng, TryRng};
use zeroize::Zeroizing;

use crate::Error;

/// The AES-256-CTR key stream. The key is wiped on drop and never printed.
pub struct AesRng(ctr::Ctr128LE<aes::Aes256>);

impl AesRng {
    /// A generator keyed by the operating system.
    ///
    /// # Errors
    /// If the operating system gives no randomness.
    pub fn from_os() -> Result<Self, Error> {
        let mut key = Zeroizing::new([0; 32]);
        getrandom::fill(&mut *key).map_err(|cause| Error::Entropy(cause.to_string()))?;
        Ok(Self::from_seed(*key))
    }
}

impl SeedableRng for AesRng {
    type Seed = [u8; 32];

    fn from_seed(key: [u8; 32]) -> Self {
        let key = Zeroizing::new(key);
        Self(KeyIvInit::new((&*key).into(), &[0; 16].into()))
    }
}

impl TryRng for AesRng {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.try_next_u64().map(|word| word as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let mut bytes = [0; 8];
        self.try_fill_bytes(&mut bytes)?;
        Ok(u64::from_le_bytes(bytes))
    }

    fn try_fill_bytes(&mut self, out: &mut [u8]) -> Result<(), Infallible> {
        self.0.write_keystream(out);
        Ok(())
    }
}

impl TryCryptoRng for AesRng {}

impl std::fmt::Debug for AesRng {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("AesRng").finish_non_exhaustive()
    }
}
