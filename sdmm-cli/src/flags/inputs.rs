//! The input files, and everything that shapes the job made of them.

use std::path::{Path, PathBuf};

use sdmm::files::{Layout, OperandFile, ReadOptions, open_operands, split_array_name};
use sdmm::numbers::NumberOptions;
use sdmm::source::Source;
use sdmm::stored::{StoredMatrix, is_handle};
use sdmm::{Job, Operand, Options, PlanRequest};

use super::{files::ReadFlags, numbers::NumberFlags, plan::PlanFlags};
use crate::failure::Failure;
use crate::{progress, summary};

#[derive(Debug, clap::Args)]
pub(crate) struct JobFlags {
    #[command(flatten)]
    plan: PlanFlags,
    #[command(flatten)]
    numbers: NumberFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl JobFlags {
    /// The plan, for a carrier with this many workers, and the numbers.
    pub(crate) fn choices(
        &self,
        workers: Option<usize>,
    ) -> Result<(PlanRequest, NumberOptions), Failure> {
        Ok((self.plan.request(workers)?, self.numbers.options()?))
    }

    /// A flag that is ignored could pass for more privacy than the matrix has.
    pub(crate) fn refuse_what_a_store_fixed(&self) -> Result<(), Failure> {
        if self.choices(None)? == Default::default() {
            return Ok(());
        }
        Err(Failure::input(
            "the plan and the numbers were fixed when the matrix was stored; leave out the flags \
             that set them, or store it again",
        ))
    }

    /// Opens the one input of a run that stores a matrix, or has a `stored` one.
    pub(crate) fn open(
        &self,
        path: &Path,
        operand: Operand,
        stored: Option<&StoredMatrix>,
    ) -> Result<OperandFile, Failure> {
        self.read.refuse_all_but(operand)?;
        let options = self.read_options(stored.is_some_and(StoredMatrix::needs_integers))?;
        let file = OperandFile::open(path, operand, &options)?;
        summary::remarks(file.remarks());
        Ok(file)
    }

    fn read_options(&self, needs_integers: bool) -> Result<ReadOptions, Failure> {
        progress::stage("reading the inputs");
        self.read.options(needs_integers || self.numbers.need_integers())
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct InputFlags {
    /// The left matrix: CSV or other text, .npy, .mtx, or FILE:NAME in .npz or .safetensors
    a: PathBuf,
    /// The right matrix
    b: PathBuf,
    #[command(flatten)]
    job: JobFlags,
}

impl InputFlags {
    /// The files, without the names of arrays in them.
    pub(crate) fn paths(&self) -> [&Path; 2] {
        [&self.a, &self.b].map(|path| split_array_name(path).0)
    }

    /// The input that is the handle of a stored matrix, if one is.
    pub(crate) fn handle(&self) -> Result<Option<(Operand, &Path)>, Failure> {
        match [&self.a, &self.b].map(is_handle) {
            [true, true] => {
                Err(Failure::input("both inputs are handles; give one of the matrices itself"))
            }
            [true, false] => Ok(Some((Operand::A, &self.a))),
            [false, true] => Ok(Some((Operand::B, &self.b))),
            [false, false] => Ok(None),
        }
    }

    /// Opens the other input, beside a stored matrix.
    pub(crate) fn query(&self, stored: &StoredMatrix) -> Result<OperandFile, Failure> {
        self.job.refuse_what_a_store_fixed()?;
        if self.job.read.transposes(stored.side()) {
            return Err(Failure::input(
                "a stored matrix cannot be transposed; store its transpose",
            ));
        }
        match stored.side() {
            Operand::A => self.job.open(&self.b, Operand::B, Some(stored)),
            Operand::B => self.job.open(&self.a, Operand::A, Some(stored)),
        }
    }

    /// Opens the inputs and plans their job.
    pub(crate) fn job(
        &self,
        options: Options,
        workers: Option<usize>,
    ) -> Result<(Job, Layout), Failure> {
        if self.handle()?.is_some() {
            return Err(Failure::input(
                "a stored matrix is on its cluster; use `sdmm multiply` with --cluster",
            ));
        }
        let (plan, numbers) = self.job.choices(workers)?;
        let files = open_operands(&self.a, &self.b, &self.job.read_options(false)?)?;
        summary::remarks(files.remarks());
        let (a, b, layout) = files.into_parts();
        summary::shapes([a.shape(), b.shape()]);
        let job = Job::from_sources(a, b, &options.with_plan(plan).with_numbers(numbers))?;
        summary::warnings(job.setup());
        Ok((job, layout))
    }
}
