//! Finding and opening an input.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use super::error::Problem;
use super::excerpt::{Excerpt, listed};
use super::memory::check_memory;

/// Splits `FILE:NAME` into a file that exists and the name of an array in it. Any other path is
/// given back whole, and so is one that exists with its colon.
pub fn split_array_name(path: &Path) -> (&Path, Option<&str>) {
    let split = path.to_str().filter(|_| !path.exists()).and_then(|text| {
        let mut splits = text.match_indices(':').map(|(at, _)| (&text[..at], &text[at + 1..]));
        splits.find(|(file, _)| Path::new(file).metadata().is_ok_and(|found| !found.is_dir()))
    });
    split.map_or((path, None), |(file, name)| (Path::new(file), Some(name)))
}

/// Which of a file's arrays is meant.
pub(super) fn choose(names: &[impl AsRef<str>], wanted: Option<&str>) -> Result<usize, Problem> {
    let all = || listed(names.iter().map(|name| Excerpt::from(name.as_ref())));
    let Some(wanted) = wanted.filter(|_| !names.is_empty()) else {
        return match names {
            [] => Err(Problem::NoNumbers),
            [_] => Ok(0),
            _ => Err(Problem::WhichArray(all())),
        };
    };
    // An array that was saved again under its name replaces the first.
    let found = names.iter().rposition(|name| name.as_ref() == wanted);
    found.ok_or_else(|| Problem::NoSuchArray(wanted.into(), all()))
}

pub(super) trait Reader: Read + Seek {}
impl<T: Read + Seek> Reader for T {}

/// Bytes that can be read more than once.
pub(super) enum Stream {
    File(File, u64),
    Memory(Cursor<Vec<u8>>),
}

impl Stream {
    /// A pipe is read to its end. Devices are refused, as some never end.
    pub(super) fn open(path: &Path) -> Result<Self, Problem> {
        let mut file = File::open(path).map_err(Problem::Unreadable)?;
        let metadata = file.metadata().map_err(Problem::Unreadable)?;
        #[cfg(unix)]
        let is_device = {
            use std::os::unix::fs::FileTypeExt;
            metadata.file_type().is_char_device() || metadata.file_type().is_block_device()
        };
        #[cfg(not(unix))]
        let is_device = false;
        if is_device || metadata.is_dir() {
            return Err(Problem::Unreadable(io::Error::other("it is a folder or a device")));
        }
        match metadata.is_file() {
            true => Ok(Self::File(file, metadata.len())),
            false => Ok(read_all(&mut file).map_err(Problem::reading)?.into()),
        }
    }

    pub(super) fn length(&self) -> u64 {
        match self {
            Self::File(_, length) => *length,
            Self::Memory(bytes) => bytes.get_ref().len() as u64,
        }
    }

    pub(super) fn reader(&mut self) -> &mut dyn Reader {
        match self {
            Self::File(file, _) => file,
            Self::Memory(bytes) => bytes,
        }
    }

    /// The first bytes, which are enough to know a format by. Reading then starts over.
    pub(super) fn start(&mut self) -> Result<Vec<u8>, Problem> {
        let start = read_start(self.reader(), 16).map_err(Problem::reading)?;
        self.rewind().map(|()| start)
    }

    pub(super) fn rewind(&mut self) -> Result<(), Problem> {
        self.reader().rewind().map_err(Problem::Unreadable)
    }

    pub(super) fn into_bytes(self) -> Result<Vec<u8>, Problem> {
        match self {
            Self::File(mut file, length) => {
                check_memory::<u8>(usize::try_from(length).unwrap_or(usize::MAX))?;
                read_all(&mut file).map_err(Problem::reading)
            }
            Self::Memory(bytes) => Ok(bytes.into_inner()),
        }
    }
}

impl From<Vec<u8>> for Stream {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Memory(Cursor::new(bytes))
    }
}

/// The first `most` bytes, or all if there are fewer.
pub(super) fn read_start(from: &mut dyn Read, most: usize) -> io::Result<Vec<u8>> {
    read_all(&mut from.take(most as u64))
}

/// `read_to_end` reports a lack of memory as an error, but may leave half of its vector spare.
pub(super) fn read_all(from: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    from.read_to_end(&mut bytes)?;
    bytes.shrink_to_fit();
    Ok(bytes)
}
