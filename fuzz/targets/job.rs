//! `job.json` and `task.json`, among the arrays of a real job folder.
#![no_main]

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use sdmm::folder::{JobFolder, work};
use sdmm::gf::Parallelism;
use sdmm::protocol::Cancel;
use sdmm_fuzz::{check_message, scratch, sealed};

static JOB: LazyLock<PathBuf> = LazyLock::new(|| {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("../sdmm-cli/tests/fixtures/job-v1");
    let copy = |name: &str| scratch(name, &std::fs::read(fixture.join(name)).unwrap());
    for name in ["share-0/c.npy", "share-1/c.npy"] {
        copy(name);
    }
    let folder = copy("job.json").parent().unwrap().to_owned();
    for share in ["share-3", "share-4", "share-5"] {
        for name in ["a.npy", "b.npy", "task.json"] {
            copy(&format!("{share}/{name}"));
        }
        work(folder.join(share), Parallelism::Rayon, &Cancel::default()).unwrap();
    }
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = &*JOB;
    let sealed = sealed(bytes, |record| {
        Some(vec![record.get("job")?.clone(), record.get("layout")?.clone()].into())
    });
    scratch("job.json", sealed.as_deref().unwrap_or(bytes));
    match JobFolder::open(folder).map(JobFolder::decode) {
        Ok(Ok(_)) => {}
        Ok(Err(error)) => check_message(error),
        Err(error) => check_message(error),
    }
    // This share's reply is not one of the job's.
    let task = scratch("spare/task.json", bytes);
    for name in ["a.npy", "b.npy"] {
        std::fs::copy(folder.join("share-3").join(name), task.with_file_name(name)).unwrap();
    }
    if let Err(error) = work(folder.join("spare"), Parallelism::Rayon, &Cancel::default()) {
        check_message(error);
    }
});
