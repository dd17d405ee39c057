//! The version that every stored table and scheme begins with.

use serde::{Deserialize, Serialize};

use super::SchemeError;
use crate::Operand;

/// The earliest version that can hold a scheme, so that it opens in as many releases as can run it.
///
/// An unknown one is refused as soon as it is read, before fields that may have changed.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u64", into = "u64")]
pub(super) enum Version {
    One = 1,
    /// Adds public operands, the dual scheme, HerA, and the outer families on grids.
    Two = 2,
}

impl Version {
    /// The public operand of a record with so many masks. No field names it, since formats such as
    /// postcard know fields only by their places.
    pub(super) fn public(self, masks: [usize; 2]) -> Option<Operand> {
        Operand::unmasked(masks).filter(|_| self != Self::One)
    }

    /// Refuses a record that has this version although what it holds is written as `written`.
    pub(super) fn confirm(self, written: Self) -> Result<(), SchemeError> {
        if self == written {
            return Ok(());
        }
        let [given, written] = [self, written].map(u64::from);
        Err(SchemeError::malformed(format!(
            "it has version {given}, but what it holds is written as version {written}"
        )))
    }
}

impl TryFrom<u64> for Version {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        match version {
            1 => Ok(Self::One),
            2 => Ok(Self::Two),
            _ => Err(format!(
                "the scheme has version {version}, and this release reads versions 1 and 2"
            )),
        }
    }
}

impl From<Version> for u64 {
    fn from(version: Version) -> Self {
        version as Self
    }
}
