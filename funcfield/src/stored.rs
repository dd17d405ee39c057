//! The version mark of stored values.

use serde::{Deserialize, Serialize};

use crate::Error;

/// Stored as 1, and refuses to load from anything else.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub(crate) struct Version;

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        1
    }
}

impl TryFrom<u32> for Version {
    type Error = Error;

    fn try_from(version: u32) -> Result<Self, Error> {
        if version == 1 { Ok(Self) } else { Err(Error::Version(version)) }
    }
}
