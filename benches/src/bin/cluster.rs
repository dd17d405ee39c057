//! Jobs on real `sdmm worker` processes over loopback: many workers, a frozen one, and what the
//! client costs beside a local product. Every product is compared with `gf`'s.

use std::path::{Path, PathBuf};
use std::time::Duration;

use benches::inputs::Inputs;
use benches::rig::{self, Rig};
use benches::{Result, median, system, verdict};
use clap::{Parser, ValueEnum};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// 150 workers complete a job.
    Many,
    /// A frozen worker with a spare, against the same job without the fault.
    Frozen,
    /// The client's memory and processor time, against a local product.
    Client,
}

#[derive(Parser)]
struct Args {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// The matrices' size in the client part. The other parts use half of it.
    #[arg(long, default_value_t = 4096)]
    size: usize,
    /// Runs of each timed job. Medians are reported.
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// The command to measure [default: a fresh release build]
    #[arg(long)]
    sdmm: Option<PathBuf>,
}

fn main() -> Result<()> {
    let Args { parts, size, runs, sdmm } = Args::parse();
    let sdmm = sdmm.map_or_else(benches::sdmm_binary, Ok)?.canonicalize()?;
    let wanted = |part| parts.is_empty() || parts.contains(&part);
    if wanted(Part::Many) {
        many(&sdmm, size / 2)?;
    }
    if wanted(Part::Frozen) {
        frozen(&sdmm, size / 2, runs)?;
    }
    if wanted(Part::Client) {
        client(&sdmm, size, runs)?;
    }
    Ok(())
}

fn many(sdmm: &Path, size: usize) -> Result<()> {
    const WORKERS: usize = 150;
    let plan = "--scheme polegap --split 10x10 --colluding 3";
    let needed = rig::workers_needed(sdmm, plan)?;
    let spare = WORKERS.checked_sub(needed).ok_or("the plan needs over 150 workers")?;
    let (inputs, rig) = (Inputs::new(size)?, Rig::start(sdmm, WORKERS)?);
    let run = rig.multiply(&inputs, &format!("{plan} --spare {spare}"))?.finish()?;
    println!("Many workers: n = {size}, {plan} --spare {spare}");
    println!(
        "  {} workers, {needed} replies needed: the right product in {:.2} s, client peak {:.0} MiB",
        run.report["workers"], run.wall, run.usage.peak_mebibytes
    );
    Ok(())
}

fn frozen(sdmm: &Path, size: usize, runs: u16) -> Result<()> {
    let plan = "--scheme polegap --split 2x2 --colluding 2";
    let with_spare = format!("{plan} --spare 1");
    let (inputs, rig) =
        (Inputs::new(size)?, Rig::start(sdmm, rig::workers_needed(sdmm, plan)? + 1)?);
    let mut times = [const { Vec::new() }; 4];
    for _ in 0..runs {
        times[0].push(rig.multiply(&inputs, plan)?.finish()?.wall);
        times[1].push(rig.multiply(&inputs, &with_spare)?.finish()?.wall);
        for (times, mid_share) in times[2..].iter_mut().zip([false, true]) {
            rig.settle();
            if !mid_share {
                rig.signal(0, libc::SIGSTOP)?;
            }
            let client = rig.multiply(&inputs, &with_spare)?;
            if mid_share {
                rig.wait_for("receiving a share", Duration::from_secs(600))?;
                rig.signal(0, libc::SIGSTOP)?;
            }
            let run = client.finish()?;
            rig.signal(0, libc::SIGCONT)?;
            if run.report["missing"] != serde_json::json!([0]) {
                return Err("worker 0 replied before it was frozen; use a larger size".into());
            }
            times.push(run.wall);
        }
        rig.settle();
    }

    let [plain, sound, before, during] = times.map(median);
    println!("A frozen worker: n = {size}, {plan}, median of {runs}");
    println!("  no spare, no fault           {plain:6.3} s");
    println!("  one spare, no fault          {sound:6.3} s");
    for (when, time) in [("before the job", before), ("mid-share", during)] {
        println!(
            "  frozen {when:21} {time:6.3} s  {:+.1}% (target under +10%: {}); {:+.1}% on no spare",
            100.0 * (time / sound - 1.0),
            verdict(time < 1.1 * sound),
            100.0 * (time / plain - 1.0),
        );
    }
    Ok(())
}

/// The report's phases are wall-clock times. They stand for processor time here because the client
/// has one core to itself. Its threads still interrupt each other, so they err on the high side.
fn client(sdmm: &Path, size: usize, runs: u16) -> Result<()> {
    let plan = "--scheme polegap --split 4x4 --colluding 4";
    let cores = system::cores()?;
    let (own, others) = cores.split_at(1);
    system::confine(if others.is_empty() { own } else { others })?;
    let rig = Rig::start(sdmm, rig::workers_needed(sdmm, plan)?)?;
    system::confine(own)?;

    let (mut locals, mut jobs) = (Vec::new(), Vec::new());
    for _ in 0..runs {
        let inputs = Inputs::new(size)?;
        locals.push(inputs.local_seconds);
        jobs.push(rig.multiply(&inputs, plan)?.finish()?);
    }
    system::confine(&cores)?;

    let local = median(locals);
    let phases = |names: &[&str]| -> Result<f64> {
        let sum = |job: &rig::Run| -> Option<f64> {
            names.iter().map(|name| job.report["seconds"][name].as_f64()).sum()
        };
        Ok(median(jobs.iter().map(sum).collect::<Option<Vec<_>>>().ok_or("a phase is missing")?))
    };
    let own_work = phases(&["encode", "check", "decode"])?;
    let whole = median(jobs.iter().map(|job| job.usage.cpu_seconds));
    let peak = jobs.iter().map(|job| job.usage.peak_mebibytes).fold(0.0, f64::max);
    let data = (3 * 8 * size * size) as f64 / f64::from(1 << 20);

    println!("The client: n = {size}, {plan}, one 50-bit prime, median of {runs}");
    println!("  gf's local product, one thread  {local:6.3} s");
    for name in ["encode", "check", "decode"] {
        println!("  {name:31} {:6.3} s", phases(&[name])?);
    }
    println!(
        "  these three together            {own_work:6.3} s  {:.3} of local (target under 0.25: {})",
        own_work / local,
        verdict(own_work < local / 4.0)
    );
    println!("  whole process, with TLS, files  {whole:6.3} s  {:.3} of local", whole / local);
    println!(
        "  highest peak memory             {peak:6.0} MiB  {:.2} x A, B and AB (target 3: {})",
        peak / data,
        verdict(peak <= 3.0 * data)
    );
    if own_work > whole {
        println!("  The phases exceed the whole process, so the client's core was not its own.");
    }
    Ok(())
}
