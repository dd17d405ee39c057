//! One worker's folder: `task.json`, `a.npy` and `b.npy`, and then its `c.npy`.

use std::path::Path;

use gf::Parallelism;
use serde::{Deserialize, Serialize};

use super::{FolderError, VERSION, record};
use crate::files::{FileError, Target, read_words, write_words, write_words_header};
use crate::numbers::parse_modulus;
use crate::protocol::{self, Cancel, Reply, Share, Task};

pub(super) const REPLY: &str = "c.npy";

/// `task.json`. Unknown keys are let through, so that a batch system may add its own.
#[derive(Serialize, Deserialize)]
struct TaskRecord {
    version: u64,
    primes: Vec<String>,
    rows: usize,
    inner: usize,
    cols: usize,
}

/// (primes, rows, cols), with the limbs as a last axis if there are several.
fn array_shape(task: &Task, rows: usize, cols: usize) -> Vec<usize> {
    let limbs = Some(task.limbs()).filter(|&limbs| limbs > 1);
    [task.primes().len(), rows, cols].into_iter().chain(limbs).collect()
}

fn write_array(target: &Target, shape: &[usize], words: &[u64]) -> Result<(), FileError> {
    target.write(|file| write_words_header(file, shape).and_then(|()| write_words(file, words)))
}

pub(super) fn write_share(dir: &Path, share: &Share) -> Result<(), FolderError> {
    let task = share.task();
    let (rows, inner, cols) = (task.rows(), task.inner(), task.cols());
    let primes = task.primes().iter().map(ToString::to_string).collect();
    let record = TaskRecord { version: VERSION, primes, rows, inner, cols };
    std::fs::create_dir(dir)
        .and_then(|()| record::write(&dir.join("task.json"), &record))
        .map_err(|cause| FolderError::Write { path: dir.to_owned(), cause })?;
    let (a, b) = share.operands();
    write_array(&Target::new(dir.join("a.npy"))?, &array_shape(task, rows, inner), a)?;
    write_array(&Target::new(dir.join("b.npy"))?, &array_shape(task, inner, cols), b)?;
    Ok(())
}

fn read_share(dir: &Path) -> Result<Share, FolderError> {
    let path = dir.join("task.json");
    let TaskRecord { primes, rows, inner, cols, .. } =
        record::read(&path, "one share-K folder of a job")?;
    let primes = primes.iter().map(|prime| parse_modulus(prime)).collect::<Result<_, _>>();
    let primes = primes.map_err(|cause| FolderError::damaged(&path, cause))?;
    let task = Task::new(primes, rows, inner, cols)?;
    let a =
        zeroize::Zeroizing::new(read_words(&dir.join("a.npy"), &array_shape(&task, rows, inner))?);
    let b =
        zeroize::Zeroizing::new(read_words(&dir.join("b.npy"), &array_shape(&task, inner, cols))?);
    Ok(Share::new(task, [&a[..], &b[..]].concat())?)
}

pub(super) fn read_reply(dir: &Path, task: &Task) -> Result<Reply, FileError> {
    read_words(&dir.join(REPLY), &array_shape(task, task.rows(), task.cols())).map(Reply::new)
}

/// Plays one worker: multiplies the share in `dir` and adds `c.npy` to it, atomically.
///
/// # Errors
/// If the share is unreadable or damaged, the reply cannot be written, or `cancel` is set.
pub fn work(
    dir: impl AsRef<Path>,
    parallelism: Parallelism,
    cancel: &Cancel,
) -> Result<(), FolderError> {
    let dir = dir.as_ref();
    let share = read_share(dir)?;
    // An unwritable folder shows before the work.
    let target = Target::new(dir.join(REPLY))?;
    let reply = protocol::work(&share, parallelism, cancel)?;
    let task = share.task();
    Ok(write_array(&target, &array_shape(task, task.rows(), task.cols()), reply.words())?)
}
