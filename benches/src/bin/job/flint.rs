//! A whole private product on one core, against python-flint's plain one.

use std::process::{Command, Stdio};
use std::time::Instant;

use benches::inputs::{Inputs, PRIME};
use benches::{Result, median, system, verdict};

const SIZE: usize = 2048;
const PLAN: &str = "--scheme polegap --split 2x2 --colluding 2";

pub(crate) fn run(runs: u16) -> Result<()> {
    let (sdmm, inputs) = (benches::sdmm_binary()?, Inputs::new(SIZE)?);
    inputs.write_bare()?;
    let mut flint = benches::python(&["python-flint", "numpy", "threadpoolctl"])?;
    flint.arg(benches::script("product_peer.py")).arg("flint").arg(inputs.path("."));
    flint.args(format!("{PRIME} 1 {SIZE} {SIZE} {SIZE} 1 0").split(' '));
    let mut ours = Command::new(sdmm);
    ours.args(format!("multiply a.npy b.npy -o c.npy --prime {PRIME} {PLAN}").split(' '));
    ours.current_dir(inputs.path(".")).stderr(Stdio::null());

    let cores = system::cores()?;
    system::confine(&cores[..1])?;
    let (mut private, mut plain) = (Vec::new(), Vec::new());
    for _ in 0..runs {
        let start = Instant::now();
        if !ours.status()?.success() {
            return Err("sdmm multiply failed".into());
        }
        private.push(start.elapsed().as_secs_f64());
        inputs.check_output("c.npy")?;
        plain.push(benches::output(&mut flint)?.trim().parse()?);
        inputs.check_output("product")?;
    }
    system::confine(&cores)?;

    let (private, plain) = (median(private), median(plain));
    println!("One core: n = {SIZE}, one 50-bit prime, median of {runs}");
    println!("  python-flint, the plain product alone  {plain:6.3} s");
    println!("  sdmm multiply {PLAN}, all 11 workers and the files");
    let ratio = plain / private;
    println!("{:41}{private:6.3} s  {ratio:.2} x (target 3: {})", "", verdict(ratio >= 3.0));
    Ok(())
}
