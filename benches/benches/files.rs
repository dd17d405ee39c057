//! Reading and writing each file format, in entries a second.

use criterion::{Criterion, Throughput};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use sdmm::files::{self, FileOptions};
use sdmm::numbers::{Entries, NumberMatrix};

const SIZE: usize = 1024;

fn formats(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let rng = &mut StdRng::seed_from_u64(0);
    let integers = Entries::I64((0..SIZE * SIZE).map(|_| rng.random_range(0..1 << 50)).collect());
    let floats = Entries::F64((0..SIZE * SIZE).map(|_| rng.random()).collect());

    let mut group = criterion.benchmark_group("files");
    group.sample_size(10).throughput(Throughput::Elements((SIZE * SIZE) as u64));
    for (name, entries) in [("integers", integers), ("floats", floats)] {
        let matrix = NumberMatrix::new(SIZE, SIZE, entries).unwrap();
        for extension in ["npy", "csv", "mtx"] {
            let path = folder.path().join(format!("{name}.{extension}"));
            files::write(&path, &matrix).unwrap();
            group.bench_function(format!("read/{name}.{extension}"), |bencher| {
                bencher.iter(|| files::read(&path, &FileOptions::default()).unwrap());
            });
            group.bench_function(format!("write/{name}.{extension}"), |bencher| {
                bencher.iter(|| files::write(&path, &matrix).unwrap());
            });
        }
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    formats(&mut criterion);
    criterion.final_summary();
}
