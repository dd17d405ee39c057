//! Handles, each queried on three workers that this process runs on loopback.
#![no_main]

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use sdmm::carrier::grpc::{Cluster, Worker, WorkerConfig};
use sdmm::source::View;
use sdmm::stored::StoredMatrix;
use sdmm::{Operand, Options};
use sdmm_fuzz::{check_message, scratch, sealed};
use toml::Table;

/// The workers of the fixtures, on copies of their data folders and on free ports.
static CLUSTER: LazyLock<(Cluster, Vec<Worker>)> = LazyLock::new(|| {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../sdmm-cli/tests/fixtures");
    let client = std::fs::read_to_string(fixtures.join("cluster-v1/client.toml")).unwrap();
    let mut client: Table = client.parse().unwrap();
    let start = |index: usize| {
        let config = WorkerConfig::open(fixtures.join(format!("cluster-v1/worker-{index}.toml")));
        let data = copy(&fixtures.join("stored-v1"), &format!("data-{index}"));
        let config = config.unwrap().with_listen("127.0.0.1:0".parse().unwrap()).with_data(data);
        let worker = config.serve(drop).unwrap();
        client["worker"][index]["address"] = worker.address().to_string().into();
        worker
    };
    let workers = (0..3).map(start).collect();
    (Cluster::open(scratch("client.toml", client.to_string().as_bytes())).unwrap(), workers)
});

fn copy(parent: &Path, folder: &str) -> PathBuf {
    let copies = parent.join(folder).read_dir().unwrap().map(Result::unwrap).map(|file| {
        scratch(Path::new(folder).join(file.file_name()), &std::fs::read(file.path()).unwrap())
    });
    Vec::from_iter(copies)[0].parent().unwrap().to_owned()
}

fn query(path: &Path) -> Result<(), sdmm::Error> {
    let stored = StoredMatrix::load(path, &CLUSTER.0)?;
    let _ = (stored.setup(), stored.share_bytes());
    let (rows, cols) = stored.shape();
    let options = Options::default().with_timeout(Duration::from_secs(5));
    // The fixtures' inner dimension is 3.
    let (query, expected) = match stored.side() {
        Operand::A => (View::new(&[1i8, 0, -2], 3, 1)?, (rows, 1)),
        _ => (View::new(&[1i8, 0, -2], 1, 3)?, (1, cols)),
    };
    let product = stored.multiply(&query, &options)?;
    assert_eq!((product.matrix().rows(), product.matrix().cols()), expected);
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sealed = sealed(bytes, |handle| handle.get("matrix").cloned());
    if let Err(error) = query(&scratch("m.sdmm", sealed.as_deref().unwrap_or(bytes))) {
        check_message(error);
    }
});
