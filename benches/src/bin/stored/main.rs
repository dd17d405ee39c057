//! Queries of stored matrices on three worker processes, beside NumPy at home and SecretFlow's SPU.

mod spu;

use std::path::{Path, PathBuf};
use std::time::Instant;

use benches::rig::{Rig, Running};
use benches::thin::Thin;
use benches::{Result, cpu_seconds, median};
use clap::Parser;
use sdmm::carrier::grpc::Cluster;
use sdmm::source::{Source, View};
use sdmm::stored::StoredMatrix;
use sdmm::{Entries, Options, files};

const CASES: [(&str, [usize; 3]); 6] = [
    ("int8", [8192, 8192, 1]),
    ("int8", [8192, 8192, 16]),
    ("int8", [1_000_000, 384, 1]),
    ("float32", [8192, 8192, 1]),
    ("float32", [8192, 8192, 16]),
    ("float32", [1_000_000, 384, 1]),
];

#[derive(Parser)]
struct Args {
    /// The rows of the table to run, from 1 [default: all]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=CASES.len() as i64))]
    cases: Vec<u8>,
    /// Rounds of each case. Each times NumPy once and then four queries. Medians are reported.
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Run SPU on the int8 cases too, which takes minutes and several GiB.
    #[arg(long)]
    spu: bool,
    /// The command to measure [default: a fresh release build]
    #[arg(long)]
    sdmm: Option<PathBuf>,
}

/// Seconds for one query.
struct Times {
    numpy: f64,
    client: f64,
    /// The mean of the three.
    worker: f64,
    wall: f64,
}

fn main() -> Result<()> {
    let Args { cases, rounds, spu, sdmm } = Args::parse();
    let sdmm = sdmm.map_or_else(benches::sdmm_binary, Ok)?.canonicalize()?;
    println!("{}, backend {}", benches::system::processor(), gf::Backend::current()?);
    for (number, (dtype, shape)) in (1..).zip(CASES) {
        if !cases.is_empty() && !cases.contains(&number) {
            continue;
        }
        let mut thin = Thin::new(shape, dtype)?;
        println!(
            "\n{dtype}, {}x{} times {} columns, beside {}",
            shape[0], shape[1], shape[2], thin.about
        );
        let Times { numpy, client, worker, wall } = measure(&sdmm, &mut thin, rounds)?;
        let line = |name, time: f64| {
            println!("  {name:12} {:9.3} ms  {:6.3} of NumPy", time * 1e3, time / numpy)
        };
        println!("  NumPy        {:9.3} ms", numpy * 1e3);
        line("client", client);
        line("each worker", worker);
        line("by the clock", wall);
        if spu && dtype == "int8" {
            let theirs = spu::seconds(&mut thin)?;
            println!(
                "  SPU          {:9.1} ms  {:6.1} times all four of ours",
                theirs * 1e3,
                theirs / (client + 3.0 * worker)
            );
        }
    }
    Ok(())
}

fn measure(sdmm: &Path, thin: &mut Thin, rounds: u16) -> Result<Times> {
    const QUERIES: u32 = 4;
    let rig = Rig::start(sdmm, 3)?;
    let store =
        Running::start(sdmm, &thin.path("."), "store a.npy -o a.sdmm", Some(&rig))?.finish()?;
    println!(
        "  storing      {:9.2} s of the client's, {:.0} MiB at its peak, a handle of {} bytes",
        store.usage.cpu_seconds,
        store.usage.peak_mebibytes,
        thin.path("a.sdmm").metadata()?.len()
    );

    let stored = StoredMatrix::load(thin.path("a.sdmm"), &Cluster::open(rig.client_file())?)?;
    let file = files::read(thin.path("b.npy"), &Default::default())?.into_matrix();
    // The reader widens integers, and the query is to come in its own type.
    let bytes = match file.entries() {
        Entries::I64(values) => Some(Vec::from_iter(values.iter().map(|&value| value as i8))),
        _ => None,
    };
    let bytes =
        bytes.as_deref().map(|bytes| View::new(bytes, file.rows(), file.cols())).transpose()?;
    let query = bytes.as_ref().map_or(&file as &dyn Source, |bytes| bytes);
    // The first opens the connections, and has the workers load their shares.
    let product = stored.multiply(query, &Options::default())?;
    files::write(thin.path("c.npy"), product.matrix())?;
    let (error, bound) = (thin.error()?, product.report().setup().accuracy().norm_factor());
    if error > bound.unwrap_or(0.0) {
        return Err(format!("the product is off by {error:e} of the norms").into());
    }
    bound.inspect(|bound| {
        println!("  worst error  {error:9.1e} of the norms, where the bound is {bound:.1e}")
    });

    let mut samples = Vec::new();
    for _ in 0..rounds {
        let numpy = thin.numpy_seconds()?;
        let (workers, mut client, mut wall) = (rig.worker_seconds()?, 0.0, 0.0);
        for _ in 0..QUERIES {
            let (cpu, clock) = (cpu_seconds(), Instant::now());
            let again = stored.multiply(query, &Options::default())?;
            (client, wall) = (client + cpu_seconds() - cpu, wall + clock.elapsed().as_secs_f64());
            (again.matrix() == product.matrix()).then_some(()).ok_or("two products differ")?;
        }
        let worker =
            (rig.worker_seconds()?.iter().sum::<f64>() - workers.iter().sum::<f64>()) / 3.0;
        let [client, worker, wall] = [client, worker, wall].map(|time| time / f64::from(QUERIES));
        samples.push(Times { numpy, client, worker, wall });
    }
    let middle = |pick: fn(&Times) -> f64| median(samples.iter().map(pick));
    Ok(Times {
        numpy: middle(|times| times.numpy),
        client: middle(|times| times.client),
        worker: middle(|times| times.worker),
        wall: middle(|times| times.wall),
    })
}
