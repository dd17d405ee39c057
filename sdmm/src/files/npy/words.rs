//! Arrays of 64-bit words, of any rank, as job folders hold them.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::body::Body;
use super::header::{self, Class, Header};
use crate::files::FileError;
use crate::files::error::Problem;

/// Reads uint64, or int64 without negatives, into row-major order.
///
/// The file may come from a hostile worker, so nothing is allocated until its shape is `shape`.
pub(crate) fn read_words(path: &Path, shape: &[usize]) -> Result<Vec<u64>, FileError> {
    read(path, shape).map_err(|problem| problem.in_file(path))
}

fn read(path: &Path, shape: &[usize]) -> Result<Vec<u64>, Problem> {
    // Opening a pipe would wait for its writer.
    let metadata = path.metadata().map_err(Problem::Unreadable)?;
    if !metadata.is_file() {
        return Err(Problem::Unreadable(io::Error::other("it is not a regular file")));
    }
    let mut file = File::open(path).map_err(Problem::Unreadable)?;
    let header = Header::read(&mut file, metadata.len())?;
    let dtype = header.dtype;
    if header.shape != shape || dtype.size != 8 || dtype.class == Class::Float {
        return Err(Problem::NpyWords(shape.to_vec()));
    }
    let words =
        Body { from: &mut file, dtype, count: header.checked_count()? }.verbatim::<u64>()?;
    if dtype.class == Class::Signed && words.iter().fold(0, |or, word| or | word) >> 63 == 1 {
        return Err(Problem::NpyWords(shape.to_vec()));
    }
    Ok(if header.fortran_order { to_row_major(&words, shape) } else { words })
}

fn to_row_major(words: &[u64], shape: &[usize]) -> Vec<u64> {
    // Peeling the last axis off first leaves it with the greatest stride, as in Fortran's order.
    let stored_at = |index: usize| {
        let peel =
            |(rest, at): (usize, usize), &size: &usize| (rest / size, at * size + rest % size);
        shape.iter().rfold((index, 0), peel).1
    };
    (0..words.len()).map(|index| words[stored_at(index)]).collect()
}

/// Starts a uint64 array, whose entries [`write_words`] must then supply.
pub(crate) fn write_words_header(out: &mut dyn Write, shape: &[usize]) -> io::Result<()> {
    header::write(out, "u8", shape)
}

/// Writes the next entries, in row-major order.
pub(crate) fn write_words(out: &mut dyn Write, words: &[u64]) -> io::Result<()> {
    out.write_all(bytemuck::cast_slice(words))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stored(
        dictionary: &str,
        body: impl IntoIterator<Item = [u8; 8]>,
    ) -> tempfile::NamedTempFile {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(b"\x93NUMPY\x01\x00").unwrap();
        file.write_all(&(dictionary.len() as u16).to_le_bytes()).unwrap();
        file.write_all(dictionary.as_bytes()).unwrap();
        body.into_iter().for_each(|word| file.write_all(&word).unwrap());
        file
    }

    #[test]
    fn streamed_words_read_back_only_in_their_own_shape() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        write_words_header(&mut file, &[1, 2, 2]).unwrap();
        write_words(&mut file, &[1, 2, 3]).unwrap();
        assert!(read_words(file.path(), &[1, 2, 2]).is_err());
        write_words(&mut file, &[u64::MAX]).unwrap();
        assert_eq!(read_words(file.path(), &[1, 2, 2]).unwrap(), [1, 2, 3, u64::MAX]);
        assert!(read_words(file.path(), &[2, 2]).is_err());
    }

    #[test]
    fn big_endian_fortran_int64_is_reordered() {
        // numpy.arange(12).reshape(2, 3, 2).ravel(order="F")
        let body = [0i64, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11].map(i64::to_be_bytes);
        let file = stored("{'descr': '>i8', 'fortran_order': True, 'shape': (2, 3, 2)}", body);
        assert_eq!(read_words(file.path(), &[2, 3, 2]).unwrap(), Vec::from_iter(0..12));
    }

    #[test]
    fn negatives_and_floats_are_refused() {
        for descr in ["<i8", "<f8"] {
            let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': (1,)}}");
            let file = stored(&header, [(-1i64).to_le_bytes()]);
            assert!(read_words(file.path(), &[1]).unwrap_err().to_string().contains("uint64"));
        }
    }
}
