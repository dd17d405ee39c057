//! What the fuzz targets share.

#[path = "../../sdmm/tests/files/changes.rs"]
mod changes;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use rustix::process::{Resource, Rlimit, setrlimit};
use sdmm::files::{self, FileOptions, Input};
use serde_json::Value;
use sha2::{Digest, Sha256};

use changes::CHANGES;

/// A small file may well ask for gigabytes. Under this limit it must get an error.
const MEMORY: u64 = 512 << 20;

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    setrlimit(Resource::Data, Rlimit { current: Some(MEMORY), maximum: Some(MEMORY) }).unwrap();
    tempfile::tempdir().unwrap()
});

/// Writes a file in this process's scratch folder.
pub fn scratch(name: impl AsRef<Path>, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, bytes).unwrap();
    path
}

/// A JSON record with the checksum of its `content` made right, as no change would get past that.
pub fn sealed(bytes: &[u8], content: fn(&Value) -> Option<Value>) -> Option<Vec<u8>> {
    let mut record: Value = serde_json::from_slice(bytes).ok()?;
    let mut content = content(&record)?;
    content.sort_all_objects();
    let digest = Sha256::digest(content.to_string());
    record["sha256"] = digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>().into();
    serde_json::to_vec(&record).ok()
}

/// Whatever a file holds, a message about it is one line that is safe to print.
pub fn check_message(message: impl Display) {
    let message = message.to_string();
    assert!(!message.contains(char::is_control), "{message:?}");
}

/// Reads the bytes as a file of this name, with no options and then with some that the bytes
/// decide, so that any real file is a seed. Each remedy that is offered is followed.
pub fn read(name: &str, array: &str, bytes: &[u8]) {
    let mut path = scratch(name, bytes).into_os_string();
    path.push(array);
    let hash =
        bytes.iter().fold(0u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619));
    let chosen = (0..CHANGES.len()).filter(|bit| (hash & hash.rotate_left(15)) >> bit & 1 == 1);
    let mixed = chosen.fold(FileOptions::default(), |options, bit| CHANGES[bit](options));
    for options in [FileOptions::default(), mixed] {
        match files::read(&path, &options) {
            Ok(input) => check_input(&input),
            Err(error) => {
                check_message(&error);
                for remedy in error.remedies() {
                    match files::read(&path, &remedy.apply(options.clone())) {
                        Ok(input) => check_input(&input),
                        Err(next) => assert!(!next.remedies().contains(remedy), "{error}\n{next}"),
                    }
                }
            }
        }
    }
}

fn check_input(input: &Input) {
    let matrix = input.matrix();
    assert!(input.row_names().is_none_or(|names| names.len() == matrix.rows()));
    assert!(input.col_names().is_none_or(|names| names.len() == matrix.cols()));
    input.notes().iter().for_each(check_message);
}
