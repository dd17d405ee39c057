//! Random square matrices in files, and their product computed locally.

use std::fs::File;
use std::io::{BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::{Result, cpu_seconds};
use gf::{Element, Field, Matrix, Parallelism, WordField};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use tempfile::TempDir;

/// The largest prime below 2^50.
pub const PRIME: u64 = (1 << 50) - 27;

pub struct Inputs {
    folder: TempDir,
    field: WordField,
    product: Matrix<Element<1>>,
    /// The processor time of `gf`'s product on one thread.
    pub local_seconds: f64,
}

impl Inputs {
    /// Writes `a.npy` and `b.npy`.
    pub fn new(size: usize) -> Result<Self> {
        let (folder, field) = (tempfile::tempdir()?, WordField::new(PRIME)?);
        let mut rng = StdRng::seed_from_u64(size as u64);
        let mut random = || Matrix::from_fn(size, size, |_, _| field.reduce_u64(rng.random()));
        let (a, b) = (random(), random());
        write_npy(&folder.path().join("a.npy"), size, field.as_limbs(a.as_slice()))?;
        write_npy(&folder.path().join("b.npy"), size, field.as_limbs(b.as_slice()))?;
        let start = cpu_seconds();
        let product = gf::multiply(&field, a.view(), b.view(), Parallelism::Serial)?;
        Ok(Self { local_seconds: cpu_seconds() - start, folder, field, product })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Copies the entries to `a` and `b`, without headers.
    pub fn write_bare(&self) -> Result<()> {
        for name in ["a", "b"] {
            let bytes = std::fs::read(self.path(&format!("{name}.npy")))?;
            std::fs::write(self.path(name), &bytes[128..])?;
        }
        Ok(())
    }

    /// Compares the entries that end a file with the local product, and removes the file.
    pub fn check_output(&self, name: &str) -> Result<()> {
        let expected = self.field.as_limbs(self.product.as_slice());
        let mut file = BufReader::new(File::open(self.path(name))?);
        file.seek(SeekFrom::End(-i64::try_from(size_of_val(expected))?))?;
        let mut word = [0; 8];
        for &entry in expected {
            file.read_exact(&mut word)?;
            if u64::from_le_bytes(word) != entry {
                return Err(format!("{name} differs from the local product").into());
            }
        }
        Ok(std::fs::remove_file(self.path(name))?)
    }
}

fn write_npy(path: &Path, size: usize, entries: &[u64]) -> Result<()> {
    let header = format!("{{'descr': '<u8', 'fortran_order': False, 'shape': ({size}, {size})}}");
    let mut file = BufWriter::new(File::create(path)?);
    // Format 1.0, with the header padded to 118 bytes so that the entries start at 128.
    file.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    writeln!(file, "{header:117}")?;
    entries.iter().try_for_each(|entry| file.write_all(&entry.to_le_bytes()))?;
    Ok(file.flush()?)
}
