//! One worker's folder: `task.json`, `a.npy` and `b.npy`, and then its `c.npy`.

use std::io::{self, Write};
use std::path::Path;

use gf::Parallelism;
use serde::{Deserialize, Serialize};

use super::{FolderError, VERSION, read_record, share_dir};
use crate::files::{FileError, Target, read_words, write_words, write_words_header};
use crate::numbers::parse_modulus;
use crate::protocol::{self, Cancel, Reply, Share, ShareStream, Task, TaskError};
use crate::residues::{Residues, WORD};
use crate::{Operand, record};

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

/// Each operand with the name and the shape of its array.
fn arrays(task: &Task) -> [(Operand, &'static str, Vec<usize>); 2] {
    [
        (Operand::A, "a.npy", array_shape(task, task.rows(), task.inner())),
        (Operand::B, "b.npy", array_shape(task, task.inner(), task.cols())),
    ]
}

/// Writes these workers' folders into `job`, owner-only, as far as their streams go.
pub(super) fn write_shares(
    job: &Path,
    mut streams: Vec<ShareStream>,
    cancel: &Cancel,
) -> io::Result<()> {
    let Some(task) = streams.first().map(|stream| stream.task().clone()) else { return Ok(()) };
    let primes = task.primes().iter().map(ToString::to_string).collect();
    let (rows, inner, cols) = (task.rows(), task.inner(), task.cols());
    let task_record = TaskRecord { version: VERSION, primes, rows, inner, cols };
    let dirs = Vec::from_iter(streams.iter().map(|stream| share_dir(job, stream.worker())));
    for dir in &dirs {
        record::create_folder(dir)?;
        record::write(&record::create_file(&dir.join("task.json"))?, &task_record)?;
    }
    for (operand, name, shape) in arrays(&task) {
        let files = dirs.iter().map(|dir| record::create_file(&dir.join(name)));
        let mut files = files.collect::<io::Result<Vec<_>>>()?;
        files.iter_mut().try_for_each(|file| write_words_header(file, &shape))?;
        let mut is_flowing = true;
        while std::mem::take(&mut is_flowing) && !cancel.is_cancelled() {
            for (stream, file) in streams.iter_mut().zip(&mut files) {
                if let Some(chunk) = stream.next_of(operand, task.limbs() * WORD) {
                    file.write_all(&chunk)?;
                    is_flowing = true;
                }
            }
        }
        files.iter().try_for_each(std::fs::File::sync_data)?;
    }
    Ok(())
}

fn read_share(dir: &Path) -> Result<Share, FolderError> {
    let path = dir.join("task.json");
    let TaskRecord { primes, rows, inner, cols, .. } =
        read_record(&path, "one share-K folder of a job")?;
    let primes = primes.iter().map(|prime| parse_modulus(prime)).collect::<Result<_, _>>();
    let primes = primes.map_err(|cause| FolderError::damaged(&path, cause))?;
    let task = Task::new(primes, rows, inner, cols)?;
    let [a, b] = arrays(&task)
        .map(|(_, name, shape)| read_words(&dir.join(name), &shape).map(Residues::from));
    let (a, b) = (a?, b?);
    let mut words = Residues::zeros(task.share_words(), WORD).map_err(TaskError::from)?;
    let (first, second) = words.split_at_mut(a.len());
    first.copy_from_slice(&a);
    second.copy_from_slice(&b);
    Ok(Share::from_residues(task, words)?)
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
    let target = Target::new(dir.join(REPLY))?.private();
    let reply = protocol::work(&share, parallelism, cancel)?;
    let shape = array_shape(share.task(), share.task().rows(), share.task().cols());
    Ok(target.write(|file| {
        write_words_header(file, &shape).and_then(|()| write_words(file, reply.words()))
    })?)
}
