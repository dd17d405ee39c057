//! The same private product here and in MPyC: three processes on loopback, any one of them curious.

use std::io::Read;
use std::net::TcpListener;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use benches::inputs::{Inputs, PRIME};
use benches::rig::Rig;
use benches::{Result, median, verdict};

const SIZE: usize = 256;

/// MPyC's parties wait for each other for ever, so they get this long for each run.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) fn run(runs: u16) -> Result<()> {
    let (sdmm, inputs) = (benches::sdmm_binary()?, Inputs::new(SIZE)?);
    let printed = run_parties(&inputs, runs)?;
    inputs.check_output("c.npy")?;
    let mut lines = printed.lines();
    let version = lines.next().ok_or("MPyC printed nothing")?;
    let theirs = median(lines.map(str::parse).collect::<Result<Vec<f64>, _>>()?);

    let rig = Rig::start(&sdmm, 3)?;
    let job = |_| Ok(rig.multiply(&inputs, "--split 1x1 --colluding 1")?.finish()?.wall);
    let ours = median((0..runs).map(job).collect::<Result<Vec<_>>>()?);

    let ratio = theirs / ours;
    println!("Three processes on loopback: n = {SIZE}, one 50-bit prime, median of {runs}");
    println!("  {version}, once connected, without TLS     {theirs:7.3} s");
    println!(
        "  sdmm multiply, with start-up, TLS and files {ours:7.3} s  {ratio:.0} x (target 200: {})",
        verdict(ratio >= 200.0)
    );
    Ok(())
}

/// Running parties, which are killed when it is dropped.
struct Parties(Vec<Child>);

impl Drop for Parties {
    fn drop(&mut self) {
        for party in &mut self.0 {
            let _ = party.kill();
            let _ = party.wait();
        }
    }
}

/// What party 0 printed.
fn run_parties(inputs: &Inputs, runs: u16) -> Result<String> {
    benches::python(&["mpyc", "numpy", "gmpy2"])?;
    let free: Vec<_> =
        (0..3).map(|_| TcpListener::bind("127.0.0.1:0")).collect::<Result<_, _>>()?;
    let flags = free.into_iter().map(|port| Ok(format!("-P {} ", port.local_addr()?)));
    let addresses = flags.collect::<Result<String>>()?;

    let mut parties = Parties(Vec::new());
    for party in 0..3 {
        let mut python = benches::python(&[])?;
        python.arg(benches::script("mpyc_peer.py")).arg(inputs.path("."));
        // The script confines asyncio's own loop to loopback, so no other loop may replace it.
        python.args(
            format!("{PRIME} {SIZE} {runs} {addresses}-I {party} --no-log --no-uvloop").split(' '),
        );
        parties.0.push(python.stdout(Stdio::piped()).spawn()?);
    }
    let (start, owner) = (Instant::now(), &mut parties.0[0]);
    while owner.try_wait()?.is_none() && start.elapsed() < PATIENCE * runs.into() {
        std::thread::sleep(Duration::from_millis(200));
    }
    if !owner.try_wait()?.is_some_and(|status| status.success()) {
        return Err("MPyC failed or did not finish".into());
    }
    let mut printed = String::new();
    owner.stdout.take().ok_or("no output")?.read_to_string(&mut printed)?;
    Ok(printed)
}
