//! Compressed files: gzip, and NumPy's zip archives.

use std::io::{self, BufReader, Read};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use super::Printable;
use super::error::{Flaw, Problem};
use super::memory::check_memory;
use super::npy::header::Header;
use super::stream::{Stream, choose, read_all, read_start};
use super::{FileOptions, Input, npy};

pub(super) const GZIP: &[u8] = b"\x1f\x8b";
pub(super) const ZIP: &[u8] = b"PK\x03\x04";
pub(super) const EMPTY_ZIP: &[u8] = b"PK\x05\x06";

/// The most that is unpacked into memory. An `.npy` array goes straight into its matrix instead.
pub(super) const MAX_UNPACKED: u64 = 1 << 31;
/// Deflate spends at least two bits on 258 bytes.
const MAX_RATIO: u64 = 1032;

fn damaged(format: &'static str, cause: impl ToString) -> Problem {
    Problem::Damaged(format, Printable::new(&cause.to_string()).to_string())
}

/// An error with no code of the system's comes from the decoder.
fn unpacking(format: &'static str, cause: io::Error) -> Problem {
    match Problem::reading(cause) {
        Problem::Unreadable(cause) if cause.raw_os_error().is_none() => damaged(format, cause),
        problem => problem,
    }
}

pub(super) fn gzip_holds_npy(source: &mut Stream) -> Result<bool, Problem> {
    let start = read_start(&mut MultiGzDecoder::new(source.reader()), npy::MAGIC.len());
    source.rewind()?;
    Ok(start.map_err(|cause| unpacking("gzip", cause))? == npy::MAGIC)
}

pub(super) fn gunzip(mut source: Stream, limit: u64) -> Result<Stream, Problem> {
    // A first pass that keeps nothing finds a bomb before it takes any memory.
    let mut unpacked = MultiGzDecoder::new(source.reader()).take(limit + 1);
    let length = io::copy(&mut unpacked, &mut io::sink());
    let length = length.map_err(|cause| unpacking("gzip", cause))?;
    if length > limit {
        return Err(Problem::UnpacksTooFar);
    }
    source.rewind()?;
    check_memory::<u8>(length as usize)?;
    let mut bytes = vec![0; length as usize];
    let mut unpacked = MultiGzDecoder::new(source.reader());
    let filled = unpacked.read_exact(&mut bytes).and_then(|()| expect_end(&mut unpacked));
    filled.map(|()| bytes.into()).map_err(|cause| unpacking("gzip", cause))
}

/// A decoder checks its checksum only when it is read to the end.
fn expect_end(from: &mut dyn Read) -> io::Result<()> {
    match read_start(from, 1)?.is_empty() {
        true => Ok(()),
        false => Err(io::Error::other("it holds more than its header promises")),
    }
}

pub(super) fn read_gzipped_npy(source: &mut Stream, options: &FileOptions) -> Result<Input, Flaw> {
    let packed = source.length();
    read_npy("gzip", &mut MultiGzDecoder::new(source.reader()), packed, options)
}

/// Reads an array that was packed into at most `packed` bytes.
fn read_npy(
    format: &'static str,
    from: &mut dyn Read,
    packed: u64,
    options: &FileOptions,
) -> Result<Input, Flaw> {
    let most = packed.saturating_mul(MAX_RATIO);
    let mut read = || {
        let header = Header::read(from, most)?;
        if header.promised_bytes() > most {
            return Err(damaged(format, "it is too short for the array that it promises"));
        }
        let input = npy::read_entries(from, &header, options)?;
        expect_end(from).map(|()| input).map_err(Problem::Unreadable)
    };
    read().map_err(|problem| match problem {
        Problem::Unreadable(cause) => unpacking(format, cause).into(),
        problem => problem.into(),
    })
}

pub(super) fn read_npz(
    source: &mut Stream,
    wanted: Option<&str>,
    named_npz: bool,
    options: &FileOptions,
) -> Result<Input, Flaw> {
    const OTHER: Problem = Problem::NotText("a zip archive, such as a workbook or a PyTorch file");
    let refuse = |cause| match cause {
        ZipError::Io(cause) => unpacking(".npz", cause),
        cause => damaged(".npz", cause),
    };
    let length = source.length();
    check_directory(source)?;
    let mut archive = ZipArchive::new(BufReader::new(source.reader()))
        .map_err(|cause| if named_npz { refuse(cause) } else { OTHER })?;
    let (mut indices, mut names) = (Vec::new(), Vec::new());
    for (index, name) in archive.file_names().enumerate() {
        if let Some(name) = name.map_err(refuse)?.strip_suffix(".npy") {
            indices.push(index);
            names.push(name.to_owned());
        }
    }
    if names.is_empty() && !archive.is_empty() {
        return Err(OTHER.into());
    }
    // Its `data` would pass for a vector.
    if ["format", "shape", "data"].iter().all(|part| names.iter().any(|name| name == part))
        && names.iter().any(|name| ["indptr", "row", "coords", "offsets"].contains(&name.as_str()))
    {
        return Err(Problem::EntryType("the parts of a SciPy sparse matrix".into()).into());
    }
    let mut member = archive.by_index(indices[choose(&names, wanted)?]).map_err(refuse)?;
    let packed = member.compressed_size().min(length);
    read_npy(".npz", &mut member, packed, options)
}

/// The zip crate holds an archive's whole directory, and aborts if that does not fit.
fn check_directory(source: &mut Stream) -> Result<(), Problem> {
    const END: usize = 22;
    const LONGEST_COMMENT: u64 = 0xffff;
    /// What an entry takes in memory, for each of its bytes in the file.
    const SWELLING: usize = 16;
    let length = source.length();
    let from = io::SeekFrom::Start(length.saturating_sub(END as u64 + LONGEST_COMMENT));
    let tail = source.reader().seek(from).and_then(|_| read_all(source.reader()));
    let tail = tail.map_err(Problem::reading)?;
    let ends = tail.windows(END).filter(|record| record.starts_with(EMPTY_ZIP));
    let sizes = ends.map(|end| u32::from_le_bytes([end[12], end[13], end[14], end[15]]));
    let size = u64::from(sizes.max().unwrap_or(0)).min(length);
    check_memory::<[u8; SWELLING]>(size as usize)?;
    source.rewind()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_unpacks_past_the_limit() {
        let mut packer =
            flate2::read::GzEncoder::new(&[b'1'; 5000][..], flate2::Compression::best());
        let packed = read_all(&mut packer).unwrap();
        assert_eq!(gunzip(packed.clone().into(), 5000).unwrap().length(), 5000);
        assert!(matches!(gunzip(packed.into(), 4999), Err(Problem::UnpacksTooFar)));
    }
}
