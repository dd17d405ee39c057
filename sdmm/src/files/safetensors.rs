//! The safetensors format: the length of a JSON header, the header, and the tensors' bytes.

use std::io::SeekFrom;

use ::safetensors::Dtype as Stored;
use ::safetensors::tensor::Metadata;

use super::Input;
use super::Printable;
use super::error::Problem;
use super::memory::check_memory;
use super::npy::body::Body;
use super::npy::header::{Class, Dtype};
use super::npy::{matrix_shape, shaped};
use super::stream::{Stream, choose};

/// The format's own limit.
const MAX_HEADER: u64 = 100_000_000;
/// What a parsed header can take in memory, for each of its bytes.
const SWELLING: usize = 48;

fn damaged(cause: impl ToString) -> Problem {
    let cause: String = cause.to_string().chars().take(120).collect();
    Problem::Damaged("safetensors", Printable::new(&cause).to_string())
}

fn header_length(start: &[u8], length: u64) -> Option<u64> {
    let (size, rest) = start.split_first_chunk()?;
    let size = u64::from_le_bytes(*size);
    (rest.starts_with(b"{") && size <= MAX_HEADER && 8 + size <= length).then_some(size)
}

/// Whether a file of `length` bytes that has this start is in the format.
pub(super) fn begins(start: &[u8], length: u64) -> bool {
    header_length(start, length).is_some()
}

/// Reads one tensor, and of the others only their names.
pub(super) fn read(source: &mut Stream, wanted: Option<&str>) -> Result<Input, Problem> {
    let length = source.length();
    let size = header_length(&source.start()?, length)
        .ok_or_else(|| damaged("it does not begin with a whole header"))?;
    check_memory::<[u8; SWELLING]>(size as usize)?;
    let mut header = vec![0; 8 + size as usize];
    source.reader().read_exact(&mut header).map_err(Problem::Unreadable)?;
    // Parsing checks that the tensors lie end to end, and that each fills its bytes.
    let metadata: Metadata = serde_json::from_slice(&header[8..]).map_err(damaged)?;
    let (promised, found) = (metadata.data_len() as u64, length - 8 - size);
    if promised != found {
        return Err(Problem::NpyLength { promised, found });
    }

    let mut names = metadata.offset_keys();
    names.sort_unstable();
    let tensor = metadata.info(&names[choose(&names, wanted)?]).expect("the name is its own");
    let class = match tensor.dtype {
        Stored::BOOL => Class::Bool,
        Stored::I8 | Stored::I16 | Stored::I32 | Stored::I64 => Class::Signed,
        Stored::U8 | Stored::U16 | Stored::U32 | Stored::U64 => Class::Unsigned,
        Stored::BF16 | Stored::F16 | Stored::F32 | Stored::F64 => Class::Float,
        other => return Err(Problem::EntryType(format!("entries of type {other}"))),
    };
    let (rows, cols) = matrix_shape(&tensor.shape)?;
    let start = SeekFrom::Start(8 + size + tensor.data_offsets.0 as u64);
    source.reader().seek(start).map_err(Problem::Unreadable)?;
    let swapped = cfg!(target_endian = "big");
    let dtype = Dtype { class, size: tensor.dtype.bitsize() / 8, swapped };
    let mut body = Body { from: source.reader(), dtype, count: rows * cols };
    let entries = match tensor.dtype {
        // A bfloat16 is the upper half of a float32.
        Stored::BF16 => body.widened(|bits: u16| f32::from_bits(u32::from(bits) << 16))?.into(),
        _ => body.into_entries(false)?,
    };
    shaped(&tensor.shape, false, entries)
}
