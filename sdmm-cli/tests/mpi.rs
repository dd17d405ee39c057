//! `sdmm multiply --mpi` under Open MPI's `mpirun`, on this host only.
#![cfg(all(feature = "mpi", target_os = "linux"))]

#[path = "cluster/job.rs"]
mod job;
#[path = "cluster/process.rs"]
mod process;

use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;
use std::sync::mpsc::channel;

use serde_json::json;
use tempfile::TempDir;

use job::{Job, NO_SPARE, ONE_SPARE};
use process::{DEADLINE, Outcome, Process, SDMM, eventually, signal};

/// Each rank records its process id. All but rank 0 then leave the folder, so a worker that opened
/// an input would fail. A library beside the inputs is loaded first.
const RANK_SCRIPT: &str = r#"echo $$ > "$0/rank-$OMPI_COMM_WORLD_RANK"
[ -e shim.so ] && export LD_PRELOAD="$PWD/shim.so"
[ "$OMPI_COMM_WORLD_RANK" = 0 ] || cd "$0"
exec "$@""#;

struct Run {
    mpirun: Option<Process>,
    ranks: usize,
    scratch: TempDir,
}

impl Run {
    fn start(ranks: usize, job: &Job, flags: &str) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let mut mpirun = Command::new("mpirun");
        // Shared memory between ranks, loopback to the launcher, and no remote shell.
        for (name, value) in [
            ("pml", "ob1"),
            ("btl", "self,vader"),
            ("btl_vader_single_copy_mechanism", "none"),
            ("oob_tcp_if_include", "lo"),
            ("plm", "isolated"),
            ("mpi_yield_when_idle", "1"),
        ] {
            mpirun.env(format!("OMPI_MCA_{name}"), value);
        }
        if scratch.path().metadata().unwrap().uid() == 0 {
            mpirun.arg("--allow-run-as-root");
        }
        mpirun.env("TMPDIR", scratch.path());
        mpirun.args(["--host", "localhost", "--oversubscribe", "--bind-to", "none", "-n"]);
        mpirun.arg(ranks.to_string()).args(["sh", "-c", RANK_SCRIPT]).arg(scratch.path()).arg(SDMM);
        let mpirun = Some(Process::spawn(job.arguments(&mut mpirun, flags).arg("--mpi")));
        Self { mpirun, ranks, scratch }
    }

    /// Starts a run whose rank 0 waits for its first input until `meanwhile` has run. MPI has
    /// started on all ranks by then.
    fn held(ranks: usize, job: &Job, flags: &str, meanwhile: impl FnOnce(&Self)) -> Self {
        let path = job.path("a.csv");
        let input = fs::read(&path).unwrap();
        fs::remove_file(&path).unwrap();
        assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
        let run = Self::start(ranks, job, flags);
        let (sender, opened) = channel();
        std::thread::spawn(move || sender.send(fs::File::options().write(true).open(path)));
        let mut pipe = opened.recv_timeout(DEADLINE).unwrap().unwrap();
        meanwhile(&run);
        // Rank 0 may be gone by now.
        let _ = pipe.write_all(&input);
        run
    }

    fn id(&self, rank: usize) -> Option<u32> {
        fs::read_to_string(self.scratch.path().join(format!("rank-{rank}")))
            .ok()?
            .trim()
            .parse()
            .ok()
    }

    /// The ranks that are still running. A zombie has no executable.
    fn survivors(&self) -> Vec<u32> {
        let sdmm = Path::new(SDMM).canonicalize().unwrap();
        let runs = |id: &u32| fs::read_link(format!("/proc/{id}/exe")).is_ok_and(|exe| exe == sdmm);
        (0..self.ranks).filter_map(|rank| self.id(rank)).filter(runs).collect()
    }

    fn mpirun(&self) -> &Process {
        self.mpirun.as_ref().unwrap()
    }

    fn finish(mut self) -> Outcome {
        let outcome = self.mpirun.take().unwrap().finish();
        eventually("every rank to exit", || self.survivors().is_empty().then_some(()));
        outcome
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.survivors().into_iter().for_each(|id| signal("KILL", id));
    }
}

fn freeze_worker_1(run: &Run) {
    signal("STOP", run.id(2).unwrap());
}

#[test]
fn polegap_runs_on_eleven_ranks_and_two_more_are_released() {
    let job = Job::new(31, 20, 45);
    let outcome = Run::start(14, &job, "--scheme polegap --split 2x2 --colluding 2").finish();
    assert_eq!(job.assert_product(&outcome)["workers"], json!(11));
    assert_eq!(outcome.stderr.matches("warning: 11 workers share the host").count(), 1);
    assert!(!outcome.stderr.contains("ABORT"), "{outcome:#?}");
}

#[test]
fn shares_and_replies_span_many_messages() {
    for (job, flags) in [(Job::large(), ""), (Job::new(400, 3, 300), "--prime 2^127-1")] {
        job.assert_product(&Run::start(4, &job, flags).finish());
    }
}

#[test]
fn bad_input_ends_every_rank_with_one_error() {
    let job = Job::small();
    for (ranks, flags, text) in [
        (1, "", "mpirun -n"),
        (3, NO_SPARE, "workers"),
        (4, "--prime 91", "91"),
        (4, "--no-such-flag", "--no-such-flag"),
    ] {
        job.assert_failed(&Run::start(ranks, &job, flags).finish(), 2, &[text]);
    }
    fs::remove_file(job.path("b.csv")).unwrap();
    job.assert_failed(&Run::start(4, &job, "").finish(), 2, &["b.csv"]);
}

#[test]
fn a_library_without_threads_is_refused() {
    // The standard's profiling interface lets a wrapper stand in for any function.
    const SHIM: &str = "#include <mpi.h>
        int MPI_Init_thread(int *count, char ***words, int required, int *provided) {
            return PMPI_Init_thread(count, words, MPI_THREAD_SINGLE, provided);
        }";
    let job = Job::small();
    fs::write(job.path("shim.c"), SHIM).unwrap();
    let mut compiler = Command::new("mpicc");
    compiler.args(["-shared", "-fPIC", "-o"]).arg(job.path("shim.so")).arg(job.path("shim.c"));
    assert!(compiler.status().unwrap().success());
    let outcome = Run::start(2, &job, "").finish();
    assert!(outcome.status != Some(0) && !job.path("c.csv").exists(), "{outcome:#?}");
    assert!(outcome.stderr.contains("does not support MPI_THREAD_FUNNELED"), "{outcome:#?}");
}

#[test]
fn a_spare_covers_a_frozen_rank() {
    let job = Job::large();
    let outcome = Run::held(5, &job, ONE_SPARE, freeze_worker_1).finish();
    assert_eq!(job.assert_product(&outcome)["missing"], json!([1]));
}

#[test]
fn a_frozen_rank_without_a_spare_times_out() {
    let job = Job::small();
    let outcome = Run::held(4, &job, &format!("{NO_SPARE} --timeout 2"), freeze_worker_1).finish();
    job.assert_failed(&outcome, 1, &["timed out", "worker 1: "]);
}

#[test]
fn an_interrupted_client_releases_the_ranks() {
    let job = Job::small();
    let run = Run::held(4, &job, NO_SPARE, freeze_worker_1);
    run.mpirun().wait_for("warning: ");
    signal("INT", run.id(0).unwrap());
    run.mpirun().wait_for("error: ");
    signal("CONT", run.id(2).unwrap());
    job.assert_failed(&run.finish(), 1, &[]);
}

#[test]
fn ctrl_c_at_the_launcher_ends_every_rank() {
    let job = Job::small();
    let run = Run::held(4, &job, NO_SPARE, |run| {
        signal("INT", run.mpirun().id());
        eventually("every rank to exit", || run.survivors().is_empty().then_some(()));
    });
    let outcome = run.finish();
    assert_ne!(outcome.status, Some(0), "{outcome:#?}");
    assert!(!job.path("c.csv").exists(), "{outcome:#?}");
}
