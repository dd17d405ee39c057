//! The entries of an `.npy` file, read straight into their final memory.

use std::io::Read;

use bytemuck::Pod;

use super::header::{Class, Dtype};
use crate::files::error::Problem;
use crate::files::values::check_memory;
use crate::numbers::rounding::FloatFormat;
use crate::numbers::{Entries, zeroed};

/// Entries are read in pieces that stay in cache while they are swapped or widened.
const PIECE: usize = 1 << 14;

/// `count` entries of one type, which the source is known to hold.
pub(super) struct Body<'a> {
    pub(super) from: &'a mut dyn Read,
    pub(super) dtype: Dtype,
    pub(super) count: usize,
}

impl Body<'_> {
    pub(super) fn into_entries(mut self, round_to_float: bool) -> Result<Entries, Problem> {
        Ok(match (self.dtype.class, self.dtype.size) {
            (Class::Bool, _) => self.widened(|byte: u8| i64::from(byte != 0))?.into(),
            (Class::Signed, 1) => self.widened::<i8, _>(i64::from)?.into(),
            (Class::Signed, 2) => self.widened::<i16, _>(i64::from)?.into(),
            (Class::Signed, 4) => self.widened::<i32, _>(i64::from)?.into(),
            (Class::Signed, _) => self.verbatim::<i64>()?.into(),
            (Class::Unsigned, 1) => self.widened::<u8, _>(i64::from)?.into(),
            (Class::Unsigned, 2) => self.widened::<u16, _>(i64::from)?.into(),
            (Class::Unsigned, 4) => self.widened::<u32, _>(i64::from)?.into(),
            (Class::Unsigned, _) => self.verbatim::<u64>()?.into(),
            (Class::Float, 2) => self.widened(from_half)?.into(),
            (Class::Float, 4) => self.verbatim::<f32>()?.into(),
            (Class::Float, 8) => self.verbatim::<f64>()?.into(),
            (Class::Float, _) => self.long_doubles(round_to_float)?.into(),
        })
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result<(), Problem> {
        self.from.read_exact(bytes).map_err(Problem::Unreadable)?;
        if self.dtype.swapped {
            match self.dtype.size {
                8 => bytes.as_chunks_mut::<8>().0.iter_mut().for_each(|entry| entry.reverse()),
                size => bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse),
            }
        }
        Ok(())
    }

    pub(super) fn verbatim<T: Pod + Default>(&mut self) -> Result<Vec<T>, Problem> {
        let mut values = zeros::<T>(self.count)?;
        for piece in values.chunks_mut(PIECE) {
            self.fill(bytemuck::cast_slice_mut(piece))?;
        }
        Ok(values)
    }

    fn widened<S: Pod, T: Pod + Default>(
        &mut self,
        widen: impl Fn(S) -> T,
    ) -> Result<Vec<T>, Problem> {
        let mut values = zeros::<T>(self.count)?;
        let mut stored = vec![S::zeroed(); PIECE.min(self.count)];
        for piece in values.chunks_mut(PIECE) {
            self.fill(bytemuck::cast_slice_mut(&mut stored[..piece.len()]))?;
            piece.iter_mut().zip(&stored).for_each(|(value, &entry)| *value = widen(entry));
        }
        Ok(values)
    }

    /// x86's 80-bit floats, padded to 12 or 16 bytes.
    ///
    /// Other processors store other formats under the same name. Those are told apart by the
    /// integer bit, which x86 sets in every normal number, and by having their data where x86 has
    /// padding.
    fn long_doubles(&mut self, round_to_float: bool) -> Result<Vec<f64>, Problem> {
        let foreign = || Problem::EntryType("long doubles in another layout than x86's".into());
        let mut values = zeros::<f64>(self.count)?;
        let mut stored = vec![0; self.dtype.size * PIECE.min(self.count)];
        let (mut any_number, mut any_padding) = (false, false);
        for (start, piece) in (0..).step_by(PIECE).zip(values.chunks_mut(PIECE)) {
            let stored = &mut stored[..self.dtype.size * piece.len()];
            self.fill(stored)?;
            let entries = stored.chunks_exact(self.dtype.size);
            for (index, (value, entry)) in (start..).zip(piece.iter_mut().zip(entries)) {
                let bits = entry.iter().rfold(0u128, |bits, &byte| bits << 8 | u128::from(byte));
                let (mantissa, biased) = (bits as u64, (bits >> 64) as i64 & 0x7fff);
                if (mantissa >> 63 == 1) != (biased != 0) {
                    return Err(foreign());
                }
                any_number |= mantissa != 0;
                any_padding |= bits >> 80 != 0;
                let (negative, exponent) = (bits >> 79 & 1 == 1, biased.max(1) - 16383 - 63);
                *value = match FloatFormat::Float64.round(negative, &[mantissa], exponent) {
                    Some(near) if !near.inexact || round_to_float => f64::from_bits(near.bits),
                    None if biased == 0x7fff && mantissa << 1 != 0 => f64::NAN,
                    None if biased == 0x7fff || round_to_float => f64::INFINITY,
                    _ => return Err(Problem::LongDouble(index)),
                };
            }
        }
        if any_padding && !any_number { Err(foreign()) } else { Ok(values) }
    }
}

fn zeros<T: Copy + Default>(count: usize) -> Result<Vec<T>, Problem> {
    check_memory::<T>(count).map(|()| zeroed(count))
}

/// A half-precision float, exactly.
fn from_half(bits: u16) -> f32 {
    let (biased, fraction) = (u32::from(bits >> 10 & 0x1f), u32::from(bits & 0x3ff));
    let size = match biased {
        0 => fraction as f32 / (1 << 24) as f32,
        0x1f => f32::from_bits(0xff << 23 | fraction << 13),
        _ => f32::from_bits((biased + 127 - 15) << 23 | fraction << 13),
    };
    if bits >> 15 == 1 { -size } else { size }
}
