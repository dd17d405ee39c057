//! One job on one thread, in a process of its own so that its peak memory is its own.

use std::process::Command;
use std::time::Instant;

use benches::inputs::PRIME;
use benches::{Result, system};
use gf::{Field, Matrix, Parallelism, WordField};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use sdmm::carrier::Threads;
use sdmm::numbers::NumberOptions;
use sdmm::{Entries, Job, NumberMatrix, Options, PlanRequest};
use serde::{Deserialize, Serialize};

/// A product of two square matrices of uniform residues.
#[derive(Serialize, Deserialize)]
pub(crate) struct Case {
    pub(crate) size: usize,
    pub(crate) scheme: String,
    pub(crate) split: String,
    pub(crate) colluding: usize,
}

/// Times are in seconds.
#[derive(Serialize, Deserialize)]
pub(crate) struct Figures {
    pub(crate) name: String,
    pub(crate) workers: usize,
    pub(crate) plan: f64,
    pub(crate) encode: f64,
    /// The mean over the workers.
    pub(crate) worker: f64,
    pub(crate) check: f64,
    pub(crate) decode: f64,
    /// `gf`'s product of the whole matrices.
    pub(crate) local: f64,
    pub(crate) bytes_sent: u64,
    pub(crate) bytes_received: u64,
    /// The client, a batch of whole shares, and one worker.
    pub(crate) peak_mebibytes: f64,
}

impl Figures {
    /// All that the client does.
    pub(crate) fn client(&self) -> f64 {
        self.plan + self.encode + self.check + self.decode
    }
}

impl Case {
    /// The run with the median client time: of five, or of one where a run takes long.
    pub(crate) fn measure(&self) -> Result<Figures> {
        let count = if self.size <= 2048 { 5 } else { 1 };
        let mut runs = (0..count).map(|_| self.run()).collect::<Result<Vec<_>>>()?;
        runs.sort_by(|a, b| a.client().total_cmp(&b.client()));
        Ok(runs.swap_remove(count / 2))
    }

    fn run(&self) -> Result<Figures> {
        let mut child = Command::new(std::env::current_exe()?);
        child.arg("--case").arg(serde_json::to_string(self)?).env("RAYON_NUM_THREADS", "1");
        Ok(serde_json::from_str(&benches::output(&mut child)?)?)
    }

    fn operand(&self, seed: u64) -> impl Iterator<Item = u64> {
        let mut rng = StdRng::seed_from_u64(seed);
        (0..self.size * self.size).map(move |_| rng.random_range(0..PRIME))
    }
}

/// The child's side of [`Case::measure`].
pub(crate) fn serve(case: &str) -> Result<()> {
    let case: Case = serde_json::from_str(case)?;
    let size = case.size;
    let request =
        PlanRequest::default().with_family(case.scheme.parse()?).with_split(case.split.parse()?);
    let options = Options::default()
        .with_plan(request.with_colluding(case.colluding))
        .with_numbers(NumberOptions::default().with_modulus(PRIME.into()));
    let numbers = |seed| NumberMatrix::new(size, size, case.operand(seed).collect::<Vec<_>>());
    let (a, b) = (numbers(1)?, numbers(2)?);
    let start = Instant::now();
    let job = Job::new(&a, &b, &options)?;
    let preparing = start.elapsed();
    drop((a, b));
    let product = job.run(&mut Threads::new())?;
    let peak_mebibytes = system::own_usage()?.peak_mebibytes;

    let field = WordField::new(PRIME)?;
    let residues = |seed| {
        Matrix::from_vec(size, size, case.operand(seed).map(|x| field.reduce_u64(x)).collect())
    };
    let (a, b) = (residues(1)?, residues(2)?);
    let start = Instant::now();
    let expected = gf::multiply(&field, a.view(), b.view(), Parallelism::Serial)?;
    let local = start.elapsed().as_secs_f64();
    let expected = expected.as_slice().iter().map(|&x| field.to_u64(x) as i64);
    if !matches!(product.matrix().entries(), Entries::I64(found) if expected.eq(found.iter().copied()))
    {
        return Err("the private product differs from the local one".into());
    }

    let report = product.report();
    let (phases, workers) = (report.phases(), report.setup().workers());
    // The one thread spends the round on encoding shares and on playing the workers.
    let streaming = (phases.plan + phases.encode).saturating_sub(preparing);
    let figures = Figures {
        name: report.setup().name().into(),
        workers,
        plan: phases.plan.as_secs_f64(),
        encode: phases.encode.as_secs_f64(),
        worker: phases.work.saturating_sub(streaming).as_secs_f64() / workers as f64,
        check: phases.check.as_secs_f64(),
        decode: phases.decode.as_secs_f64(),
        local,
        bytes_sent: report.bytes_sent(),
        bytes_received: report.bytes_received(),
        peak_mebibytes,
    };
    println!("{}", serde_json::to_string(&figures)?);
    Ok(())
}
