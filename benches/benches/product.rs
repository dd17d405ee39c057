//! The matrix product: `cargo bench -p benches --bench product [-- FILTER]`.
//!
//! An element of throughput is one multiply-add. `SDMM_BACKEND` picks the backend. Each case also
//! prints its peak workspace, and fails if that is more than the operands plus 64 MiB.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use gf::{Field, FieldVisitor, Matrix, Parallelism};
use num_bigint::BigUint;
use rand::SeedableRng;
use rand::rngs::StdRng;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(layout: Layout) {
    PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
}

#[allow(unsafe_code)]
// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout);
        // SAFETY: likewise.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: likewise.
        unsafe { System.dealloc(memory, layout) }
    }
}

/// Each prime's name, its exponent and what is taken off that power of two, and its largest size.
const PRIMES: [(&str, u32, u32, usize); 8] = [
    ("65521", 16, 15, 2048),
    ("2^31-1", 31, 1, 2048),
    ("2^50-27", 50, 27, 2048),
    ("2^61-1", 61, 1, 2048),
    ("2^64-2^32+1", 64, u32::MAX, 2048),
    ("2^127-1", 127, 1, 1024),
    ("2^255-19", 255, 19, 1024),
    ("2^521-1", 521, 1, 512),
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Serial,
    Transposed,
    Threads,
}

struct Case<'a> {
    criterion: &'a mut Criterion,
    group: &'a str,
    prime: &'a str,
    shape: [usize; 3],
    kind: Kind,
}

impl FieldVisitor for Case<'_> {
    type Output = ();

    fn visit<F: Field>(self, field: F) {
        let Self { criterion, group, prime, shape: [rows, inner, cols], kind } = self;
        let random = |rows, cols| {
            let mut matrix = Matrix::zeros(rows, cols);
            field.fill_random(matrix.as_mut_slice(), &mut StdRng::seed_from_u64(1));
            matrix
        };
        let name = format!("{prime}/{rows}x{inner}x{cols}");
        let mut group = criterion.benchmark_group(group);
        group.sampling_mode(SamplingMode::Flat);
        group.throughput(Throughput::Elements((rows * inner * cols) as u64));
        // The matrices are made on first use, so that a filter skips their cost too.
        let mut matrices = None;
        group.bench_function(name, |bencher| {
            let is_first = matrices.is_none();
            let (a, b, out) = matrices.get_or_insert_with(|| {
                (random(rows, inner), random(inner, cols), Matrix::zeros(rows, cols))
            });
            let operands = size_of_val(a.as_slice()) + size_of_val(b.as_slice());
            let (a, b) = match kind {
                Kind::Transposed => (a.view().transpose(), b.view().transpose()),
                _ => (a.view(), b.view()),
            };
            let parallelism =
                if kind == Kind::Threads { Parallelism::Rayon } else { Parallelism::Serial };
            let mut multiply = || {
                gf::multiply_into(&field, out.view_mut(), a, b, parallelism).expect("shapes match");
            };
            if is_first {
                report_workspace(operands, &mut multiply);
            }
            bencher.iter(multiply);
        });
    }
}

fn report_workspace(operands: usize, multiply: impl FnOnce()) {
    let (limit, before) = (operands + (64 << 20), LIVE.load(Relaxed));
    PEAK.store(before, Relaxed);
    multiply();
    let used = PEAK.load(Relaxed) - before;
    println!("\nworkspace: {} KiB of {} allowed", used >> 10, limit >> 10);
    assert!(used <= limit, "the workspace is over its limit");
}

fn product(criterion: &mut Criterion) {
    for (prime, exponent, less, n) in PRIMES {
        let modulus = (BigUint::from(1u32) << exponent) - less;
        let long = 2 * n;
        let groups: [(&str, Kind, &[[usize; 3]]); 4] = [
            ("square", Kind::Serial, &[[4; 3], [64; 3], [256; 3], [n / 2 + 1; 3], [n; 3]]),
            (
                "thin",
                Kind::Serial,
                &[[64, 32 * n, 64], [long, 64, long], [2, long, long], [long, long, 2]],
            ),
            ("transposed", Kind::Transposed, &[[n; 3]]),
            ("threads", Kind::Threads, &[[n; 3]]),
        ];
        for (group, kind, shapes) in groups {
            for &shape in shapes {
                let case = Case { criterion, group, prime, shape, kind };
                gf::with_field(&modulus, case).expect("the modulus is prime");
            }
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = product
}
criterion_main!(benches);
