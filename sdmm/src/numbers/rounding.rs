//! Rounding a wide integer times a power of two to a float, once.

use serde::{Deserialize, Serialize};

/// An IEEE 754 binary format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FloatFormat {
    Float32,
    Float64,
}

/// A float in range.
pub(crate) struct Rounded {
    /// Its encoding, in the low bits.
    pub(crate) bits: u64,
    /// Whether it differs from the true value.
    pub(crate) inexact: bool,
    /// Whether the true value is below the least normal number.
    pub(crate) tiny: bool,
}

impl FloatFormat {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Float32 => "float32",
            Self::Float64 => "float64",
        }
    }

    /// The significant bits.
    pub(super) fn digits(self) -> u32 {
        match self {
            Self::Float32 => f32::MANTISSA_DIGITS,
            Self::Float64 => f64::MANTISSA_DIGITS,
        }
    }

    /// `±magnitude * 2^exponent`, to nearest with ties to even. None if that overflows.
    #[inline(always)]
    pub(crate) fn round(self, negative: bool, magnitude: &[u64], exponent: i64) -> Option<Rounded> {
        let (max_exponent, sign_bit) = match self {
            Self::Float32 => (127, 31),
            Self::Float64 => (1023, 63),
        };
        let Some(last) = magnitude.iter().rposition(|&limb| limb != 0) else {
            return Some(Rounded { bits: 0, inexact: false, tiny: false });
        };
        let zeros = magnitude[last].leading_zeros();
        let next = last.checked_sub(1).map_or(0, |i| magnitude[i]);
        let head = (u128::from(magnitude[last]) << 64 | u128::from(next)) << zeros;
        // The last of the leading 64 bits stands for all that follow, which settles ties.
        let rest = magnitude[..last.saturating_sub(1)].iter().fold(head as u64, |or, x| or | x);
        let leading = (head >> 64) as u64 | u64::from(rest != 0);

        let top = exponent + 64 * last as i64 + 63 - i64::from(zeros);
        let above_normal = top.min(max_exponent + 1) - (1 - max_exponent);
        let dropped = (i64::from(64 - self.digits()) - above_normal.min(0)).min(65) as u32;
        let split = u128::from(leading) << 63 >> (dropped - 1);
        let (kept, lost) = ((split >> 64) as u64, split as u64 | (leading & 1));
        let kept = kept + u64::from(lost | (kept & 1) > 1 << 63);
        // The hidden bit, and any carry out of the digits, add themselves to the exponent.
        let bits = ((above_normal.max(0) as u64) << (self.digits() - 1)) + kept;
        let infinity = (2 * max_exponent as u64 + 1) << (self.digits() - 1);
        (bits < infinity).then_some(Rounded {
            bits: bits | u64::from(negative) << sign_bit,
            inexact: lost != 0,
            tiny: above_normal < 0,
        })
    }
}
