//! The version that every stored table and scheme begins with.

use serde::{Deserialize, Serialize};

/// Version 1. Any other is refused as soon as it is read, before fields that may have changed.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "u64", into = "u64")]
pub(super) struct Version;

impl TryFrom<u64> for Version {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        if version == u64::from(Self) {
            Ok(Self)
        } else {
            Err(format!("the scheme has version {version}, and this release reads version 1"))
        }
    }
}

impl From<Version> for u64 {
    fn from(_: Version) -> Self {
        1
    }
}
