//! The whole job: its phases, traffic and memory, how they grow, and a peer. Every product is
//! checked against one computed locally.

mod flint;
mod phases;
mod tables;

use benches::Result;
use clap::{Parser, ValueEnum};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// PoleGap, Kummer, GASP and A3S at equal splits.
    Schemes,
    /// Growth from n = 512 to --largest.
    Sizes,
    /// Growth from 10 to 1,000 workers.
    Workers,
    /// A whole `sdmm multiply` on one core, against python-flint's plain product.
    Flint,
}

#[derive(Parser)]
struct Args {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// The largest n. At 8192 the client needs about 6 GiB.
    #[arg(long, default_value_t = 8192)]
    largest: usize,
    /// Runs of each job beside the peer. Medians are reported.
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Measure one job, given as JSON, in this process.
    #[arg(long, hide = true)]
    case: Option<String>,
}

fn main() -> Result<()> {
    let Args { parts, largest, runs, case } = Args::parse();
    if let Some(case) = case {
        return phases::serve(&case);
    }
    println!("{}, backend {}", benches::system::processor(), gf::Backend::current()?);
    for &part in if parts.is_empty() { Part::value_variants() } else { &parts } {
        println!();
        match part {
            Part::Schemes => tables::schemes(largest.min(2048))?,
            Part::Sizes => tables::sizes(largest)?,
            Part::Workers => tables::workers(largest.min(4096))?,
            Part::Flint => flint::run(runs)?,
        }
    }
    Ok(())
}
