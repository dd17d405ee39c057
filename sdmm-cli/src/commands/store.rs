//! `sdmm store`.

use std::path::{Path, PathBuf};

use sdmm::carrier::Carrier;
use sdmm::carrier::grpc::Cluster;
use sdmm::files::OperandFile;
use sdmm::source::Source;
use sdmm::stored::{StoredMatrix, check_new_handle};
use sdmm::{Operand, Options};

use crate::failure::Failure;
use crate::flags::carrier::{self, WaitFlags};
use crate::flags::inputs::JobFlags;
use crate::interrupt::Interrupt;
use crate::{progress, summary};

/// Keep a matrix on the workers, to multiply by it many times
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  sdmm store embeddings.npy -o embeddings.sdmm --cluster lab/client.toml --spare 1
  sdmm multiply embeddings.sdmm query.npy --cluster lab/client.toml
  sdmm store more.npy --append embeddings.sdmm --cluster lab/client.toml

The workers need --data. A store is not a backup: it is gone if the handle or too many shares are lost.")]
#[command(group = clap::ArgGroup::new("handle").required(true))]
pub(crate) struct Args {
    /// The matrix, in any format that `sdmm multiply` reads
    matrix: PathBuf,
    /// Write the handle here. It stands for the matrix in `sdmm multiply`, and is secret
    #[arg(short, long, value_name = "NAME.sdmm", group = "handle")]
    output: Option<PathBuf>,
    /// Add rows to this handle's A, or columns to its B
    #[arg(long, value_name = "NAME.sdmm", group = "handle")]
    append: Option<PathBuf>,
    /// The workers' client.toml, from `sdmm cluster init`
    #[arg(long, value_name = "FILE")]
    cluster: PathBuf,
    /// The side of each product that the matrix will stand on [default: a]
    #[arg(long = "as", value_name = "a|b", ignore_case = true, hide_possible_values = true)]
    #[arg(value_parser = crate::flags::plan::operand(), conflicts_with = "append")]
    side: Option<Operand>,
    /// Plan for queries of this many columns, or rows if stored as b [default: 1]
    #[arg(long, value_name = "COUNT", conflicts_with = "append")]
    query_width: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    wait: WaitFlags,
    #[command(flatten)]
    job: JobFlags,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let (interrupt, cluster) = (Interrupt::install()?, Cluster::open(&args.cluster)?);
    let options = args.wait.options(&interrupt);
    let (stored, handle, file) = match (&args.output, &args.append) {
        (Some(handle), _) => {
            check_new_handle(handle)?;
            let (stored, file) = args.store(handle, &cluster, options, &interrupt)?;
            (stored, handle, file)
        }
        (None, Some(handle)) => {
            args.job.refuse_what_a_store_fixed()?;
            let before = StoredMatrix::load(handle, &cluster)?;
            summary::exposure(before.warnings());
            let file = args.job.open(&args.matrix, before.side(), Some(&before))?;
            interrupt.shield()?;
            (StoredMatrix::append_saved(handle, &cluster, &file, &options)?, handle, file)
        }
        (None, None) => return Err(Failure::input("give -o or --append")),
    };
    summary::stored(&stored, file.shape(), &carrier::place(&args.cluster), handle);
    Ok(())
}

impl Args {
    fn store(
        &self,
        handle: &Path,
        cluster: &Cluster,
        options: Options,
        interrupt: &Interrupt,
    ) -> Result<(StoredMatrix, OperandFile), Failure> {
        let (side, width) =
            (self.side.unwrap_or(Operand::A), self.query_width.map_or(1, usize::from));
        let (plan, numbers) = self.job.choices(cluster.workers())?;
        let options = options.with_plan(plan).with_numbers(numbers).with_query_width(width);
        let file = self.job.open(&self.matrix, side, None)?;
        progress::stage("masking the matrix");
        // Workers must get the chance to delete a share that no handle will come of.
        interrupt.shield()?;
        let stored = StoredMatrix::store_reviewed(cluster, &file, side, &options, &mut |setup| {
            summary::warnings(setup);
            summary::exposure(cluster.warnings(setup.workers(), setup.colluding()));
            Ok(())
        })?;
        stored.save(handle).inspect_err(|_| drop(stored.discard(&options)))?;
        Ok((stored, file))
    }
}
