//! Worker processes on loopback, and clients that use them.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use crate::Result;
use serde_json::Value;
use tempfile::TempDir;

use crate::inputs::{Inputs, PRIME};
use crate::system::{self, Usage};

pub fn workers_needed(sdmm: &Path, plan: &str) -> Result<usize> {
    let json = crate::output(Command::new(sdmm).args(["plan", "--json"]).args(plan.split(' ')))?;
    Ok(serde_json::from_value(serde_json::from_str::<Value>(&json)?["needed"].take())?)
}

/// Running workers, which are killed when it is dropped.
pub struct Rig {
    sdmm: PathBuf,
    folder: TempDir,
    workers: Vec<Child>,
    /// The log of worker 0.
    log: Receiver<String>,
}

impl Rig {
    pub fn start(sdmm: &Path, workers: usize) -> Result<Self> {
        // Each worker takes a free port, which then replaces its placeholder in the client's file.
        let placeholders = Vec::from_iter((1..=workers).map(|port| format!("127.0.0.1:{port}")));
        let (sender, log) = channel();
        let mut rig =
            Self { sdmm: sdmm.into(), folder: tempfile::tempdir()?, workers: vec![], log };
        let init = ["cluster", "init", ".", "--worker", &placeholders.join(",")];
        let made = Command::new(sdmm).args(init).current_dir(&rig.folder).output()?;
        if !made.status.success() {
            return Err(String::from_utf8_lossy(&made.stderr).into());
        }

        let mut client = fs::read_to_string(rig.client_file())?;
        for (number, placeholder) in placeholders.iter().enumerate() {
            let mut worker = Command::new(sdmm)
                .args(["worker", &format!("worker-{number}.toml"), "--listen", "127.0.0.1:0"])
                .current_dir(&rig.folder)
                .stdout(Stdio::piped())
                .stderr(if number == 0 { Stdio::piped() } else { Stdio::null() })
                .spawn()?;
            let (ready, log) = (worker.stdout.take(), worker.stderr.take());
            rig.workers.push(worker);
            if let Some(log) = log {
                let (mut lines, sender) = (BufReader::new(log).lines(), sender.clone());
                std::thread::spawn(move || lines.try_for_each(|line| sender.send(line.ok()?).ok()));
            }
            let line = ready.and_then(|ready| BufReader::new(ready).lines().next()?.ok());
            let address = line.as_deref().and_then(|line| line.strip_prefix("listening on "));
            let address = address.ok_or("a worker did not start")?;
            client = client.replace(&format!("\"{placeholder}\""), &format!("\"{address}\""));
        }
        fs::write(rig.client_file(), client)?;
        Ok(rig)
    }

    fn client_file(&self) -> PathBuf {
        self.folder.path().join("client.toml")
    }

    pub fn signal(&self, worker: usize, signal: i32) -> Result<()> {
        system::signal(&self.workers[worker], signal)
    }

    /// Gives cancelled products the time to stop, and forgets the log so far.
    pub fn settle(&self) {
        while self.log.recv_timeout(Duration::from_secs(1)).is_ok() {}
    }

    /// Waits until worker 0 logs this text.
    pub fn wait_for(&self, text: &str, patience: Duration) -> Result<()> {
        while !self.log.recv_timeout(patience)?.contains(text) {}
        Ok(())
    }

    pub fn multiply<'a>(&self, inputs: &'a Inputs, plan: &str) -> Result<Client<'a>> {
        let job =
            format!("multiply a.npy b.npy -o c.npy --report report.json --prime {PRIME} {plan}");
        let start = Instant::now();
        let process = Command::new(&self.sdmm)
            .args(job.split(' '))
            .arg("--cluster")
            .arg(self.client_file())
            .current_dir(inputs.path("."))
            .stderr(File::create(inputs.path("log"))?)
            .spawn()?;
        Ok(Client { process, inputs, start })
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        for worker in &mut self.workers {
            let _ = worker.kill();
            let _ = worker.wait();
        }
    }
}

pub struct Client<'a> {
    process: Child,
    inputs: &'a Inputs,
    start: Instant,
}

/// A job that gave the right product.
pub struct Run {
    pub wall: f64,
    pub usage: Usage,
    pub report: Value,
}

impl Client<'_> {
    pub fn finish(self) -> Result<Run> {
        let Some(usage) = system::wait(self.process)? else {
            return Err(fs::read_to_string(self.inputs.path("log"))?.into());
        };
        let wall = self.start.elapsed().as_secs_f64();
        self.inputs.check_output("c.npy")?;
        let report = serde_json::from_slice(&fs::read(self.inputs.path("report.json"))?)?;
        Ok(Run { wall, usage, report })
    }
}
