//! The two input files, and everything that shapes the job made of them.

use std::path::{Path, PathBuf};

use sdmm::files::{Layout, read_operands};
use sdmm::{Job, Options};

use super::{files::ReadFlags, numbers::NumberFlags, plan::PlanFlags};
use crate::failure::Failure;
use crate::{console, progress, summary};

#[derive(Debug, clap::Args)]
pub(crate) struct InputFlags {
    /// The left matrix: .npy, .csv, .tsv, .txt or .mtx
    a: PathBuf,
    /// The right matrix
    b: PathBuf,
    #[command(flatten)]
    plan: PlanFlags,
    #[command(flatten)]
    numbers: NumberFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl InputFlags {
    pub(crate) fn paths(&self) -> [&Path; 2] {
        [&self.a, &self.b]
    }

    /// Reads and masks the inputs, which are then dropped.
    pub(crate) fn job(
        &self,
        options: Options,
        workers: Option<usize>,
    ) -> Result<(Job, Layout), Failure> {
        let options =
            options.with_plan(self.plan.request(workers)?).with_numbers(self.numbers.options()?);
        progress::stage("reading the inputs");
        let operands = read_operands(&self.a, &self.b, &self.read.options()?)?;
        for note in operands.notes() {
            console::note(format_args!("note: {note}"));
        }
        progress::stage("masking the inputs");
        let job = Job::new(operands.a(), operands.b(), &options)?;
        summary::warnings(job.setup());
        Ok((job, operands.layout().clone()))
    }
}
