//! Child processes that are watched with a deadline and never outlive their test.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

pub(crate) const SDMM: &str = env!("CARGO_BIN_EXE_sdmm");

/// Far longer than anything takes, so that only a hang reaches it.
pub(crate) const DEADLINE: Duration = Duration::from_secs(120);

/// Polls until there is a value.
#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut poll: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = poll() {
            return value;
        }
        assert!(start.elapsed() < DEADLINE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub(crate) fn signal(name: &str, id: u32) {
    let sent = Command::new("sh").args(["-c", &format!("kill -{name} {id}")]).status().unwrap();
    assert!(sent.success());
    // A stop begins only once one thread is scheduled to take it, and until then the others work on.
    if name == "STOP" {
        eventually("the process to stop", || (!is_running(id)).then_some(()));
    }
}

/// Whether Linux shows a thread of the process that has neither stopped nor ended.
fn is_running(id: u32) -> bool {
    let threads = std::fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
    threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("stat")).ok()).any(
        |stat| stat.rsplit_once(") ").is_some_and(|(_, state)| !state.starts_with(['T', 'Z', 'X'])),
    )
}

pub(crate) struct Process {
    child: Child,
    stdout: Arc<Mutex<String>>,
    stderr: Arc<Mutex<String>>,
    readers: Vec<JoinHandle<()>>,
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Process {
    pub(crate) fn spawn(command: &mut Command) -> Self {
        let command = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (stdout, out) = collect(child.stdout.take().unwrap());
        let (stderr, err) = collect(child.stderr.take().unwrap());
        Self { child, stdout, stderr, readers: vec![out, err] }
    }

    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    /// Waits for a line with this text on either stream, and gives the rest of that line.
    #[track_caller]
    pub(crate) fn wait_for(&self, text: &str) -> String {
        eventually(text, || {
            let ended = self.readers.iter().all(JoinHandle::is_finished);
            let all = self.stdout.lock().unwrap().clone() + &self.stderr.lock().unwrap();
            let rest = all.lines().find_map(|line| Some(line.split_once(text)?.1.to_owned()));
            assert!(rest.is_some() || !ended, "ended without {text:?}:\n{all}");
            rest
        })
    }

    #[track_caller]
    pub(crate) fn finish(mut self) -> Outcome {
        let status = eventually("the process to end", || self.child.try_wait().unwrap()).code();
        eventually("its output to end", || {
            self.readers.iter().all(JoinHandle::is_finished).then_some(())
        });
        let [stdout, stderr] =
            [&self.stdout, &self.stderr].map(|text| text.lock().unwrap().clone());
        Outcome { status, stdout, stderr }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn collect(stream: impl Read + Send + 'static) -> (Arc<Mutex<String>>, JoinHandle<()>) {
    let text = Arc::new(Mutex::new(String::new()));
    let sink = text.clone();
    let reader = std::thread::spawn(move || {
        for line in BufReader::new(stream).lines().map_while(Result::ok) {
            sink.lock().unwrap().push_str(&(line + "\n"));
        }
    });
    (text, reader)
}

impl Outcome {
    /// Checks the status, and that there is exactly one error line and it holds all these texts.
    #[track_caller]
    pub(crate) fn assert_error(&self, status: i32, texts: &[&str]) {
        assert_eq!(self.status, Some(status), "{self:#?}");
        let errors: Vec<_> =
            self.stderr.lines().filter(|line| line.starts_with("error: ")).collect();
        assert_eq!(errors.len(), 1, "{self:#?}");
        for text in texts {
            assert!(errors[0].contains(text), "no {text:?} in {self:#?}");
        }
    }
}
