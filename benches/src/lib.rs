//! What the benchmark programs share: peers, clocks and the release binary.

// The crate is not published, and every error ends the program.
#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

pub mod inputs;
pub mod rig;
pub mod system;
pub mod thin;

pub use system::cpu_seconds;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Any failure ends a benchmark with its message.
pub type Result<T, E = Box<dyn std::error::Error + Send + Sync>> = std::result::Result<T, E>;

fn workspace() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// The folder for installed peers and other large scratch files.
pub fn scratch() -> PathBuf {
    workspace().join("target/peers")
}

/// A file in `benches/peers`.
pub fn script(name: &str) -> PathBuf {
    workspace().join("benches/peers").join(name)
}

/// Runs a command to its end and returns its standard output.
pub fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let done = command
        .stderr(Stdio::inherit())
        .output()
        .map_err(|cause| format!("cannot run {program}: {cause}"))?;
    if !done.status.success() {
        return Err(format!("{program} failed: {}", done.status).into());
    }
    Ok(String::from_utf8(done.stdout)?)
}

/// A Python interpreter that has these packages, with BLAS on one thread and free to pick its
/// best kernel.
pub fn python(packages: &[&str]) -> Result<Command> {
    python_in("venv", packages)
}

/// As [`python`], in an environment of this name, for packages that pin their dependencies.
pub fn python_in(name: &str, packages: &[&str]) -> Result<Command> {
    let venv = scratch().join(name);
    let interpreter = venv.join("bin/python");
    if !interpreter.exists() {
        output(Command::new("python3").args(["-m", "venv"]).arg(&venv))?;
    }
    if !packages.is_empty() {
        let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
        output(Command::new(&interpreter).args(install).args(packages))?;
    }
    let mut command = Command::new(interpreter);
    command.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
    command.env("OPENBLAS_NUM_THREADS", "1").env("OMP_NUM_THREADS", "1");
    Ok(command)
}

/// Builds the `sdmm` command for release and returns its path.
pub fn sdmm_binary() -> Result<PathBuf> {
    let build = [
        "build",
        "--release",
        "--workspace",
        "--bin=sdmm",
        "--message-format=json-render-diagnostics",
    ];
    output(Command::new(env!("CARGO")).args(build).current_dir(workspace()))?
        .lines()
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok())
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .ok_or_else(|| "cargo built no executable".into())
}

/// Builds the `sdmm` command of the last release and returns its path.
pub fn released_binary() -> Result<PathBuf> {
    Ok(output(Command::new(workspace().join(".ci/release")).arg("build"))?.trim().into())
}

/// The middle value.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// How a target fared.
pub fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}
