//! `sdmm multiply`.

use std::path::Path;

use sdmm::carrier::grpc::Cluster;
use sdmm::carrier::{Carrier, Threads};
use sdmm::files::Layout;
use sdmm::source::Source;
use sdmm::stored::StoredMatrix;
use sdmm::{Operand, Options, Product};

use crate::advice::query_failure;
use crate::failure::Failure;
use crate::flags::carrier::{CarrierFlags, Remote, WaitFlags};
use crate::flags::inputs::InputFlags;
use crate::flags::outputs::{OutputFlags, Outputs};
use crate::interrupt::Interrupt;
use crate::summary;

/// Multiply two matrices on workers that learn nothing about them
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  sdmm multiply a.csv b.csv
  sdmm multiply a.npy b.npy -o c.npy --scheme polegap --split 2x2 --colluding 2
  sdmm multiply a.npy b.npy -o c.npy --cluster lab/client.toml --spare 1
  sdmm multiply a.sdmm b.npy -o c.npy --cluster lab/client.toml

Either input may be a handle from `sdmm store`.")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    carrier: CarrierFlags,
    #[command(flatten)]
    wait: WaitFlags,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    args.carrier.run(|remote| {
        let interrupt = Interrupt::install()?;
        let outputs = args.outputs.open(&args.inputs.paths())?;
        let place = remote
            .as_ref()
            .map_or("as threads of this process", |remote| remote.place())
            .to_owned();
        let run = Run {
            inputs: &args.inputs,
            options: args.wait.options(&interrupt),
            outputs: &outputs,
            interrupt: &interrupt,
        };
        let (product, layout) =
            match (args.inputs.handle()?, remote.as_deref().and_then(Remote::cluster)) {
                (Some(handle), Some(cluster)) => run.query(handle, cluster)?,
                _ => run.both(remote)?,
            };
        outputs.write(&product, &layout, &place, &interrupt)
    })
}

struct Run<'a> {
    inputs: &'a InputFlags,
    options: Options,
    outputs: &'a Outputs,
    interrupt: &'a Interrupt,
}

impl Run<'_> {
    /// Sends both operands.
    fn both(self, mut remote: Option<&mut Remote>) -> Result<(Product, Layout), Failure> {
        let workers = remote.as_mut().and_then(|remote| remote.carrier().workers());
        let (job, layout) = self.inputs.job(self.options.clone(), workers)?;
        self.outputs.check(job.setup(), &layout)?;
        let mut threads = Threads::new();
        let carrier: &mut dyn Carrier = match remote {
            None => super::start_cores().map(|()| &mut threads)?,
            Some(remote) => {
                summary::exposure(remote.warnings(job.setup().workers(), job.setup().colluding()));
                remote.carrier()
            }
        };
        Ok((self.shielded(|| job.run(carrier))??, layout))
    }

    /// Sends one operand to the workers that keep the other.
    fn query(
        self,
        (side, handle): (Operand, &Path),
        cluster: &Cluster,
    ) -> Result<(Product, Layout), Failure> {
        let stored = StoredMatrix::load(handle, cluster)?;
        if stored.side() != side {
            let (handle, own) = (handle.display(), stored.side());
            let flag = side.to_string().to_lowercase();
            return Err(Failure::input(format!(
                "{handle} was stored as {own}; swap the inputs, or store it again with --as {flag}"
            )));
        }
        let query = self.inputs.query(&stored)?;
        let (layout, mut shapes) =
            (query.layout_beside(stored.labels().as_deref()), [query.shape(); 2]);
        shapes[side as usize] = stored.shape();
        summary::shapes(shapes);
        summary::warnings(&stored.setup());
        summary::exposure(stored.warnings());
        self.outputs.check(&stored.setup(), &layout)?;
        let product = self.shielded(|| stored.multiply(&query, &self.options))?;
        Ok((product.map_err(|error| query_failure(error, side))?, layout))
    }

    /// The carrier must get the chance to cancel its workers.
    fn shielded<T>(&self, work: impl FnOnce() -> T) -> Result<T, Failure> {
        self.interrupt.shield()?;
        let product = work();
        self.interrupt.unshield()?;
        Ok(product)
    }
}
