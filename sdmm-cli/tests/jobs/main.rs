//! The `sdmm` command as a user runs it: on threads, through job folders, and as the manual shows.

mod folders;
mod manual;
mod multiply;

use std::path::{Path, PathBuf};
use std::process::Command;

/// samples/a.csv times samples/b.csv, worked out by hand.
const PRODUCT: &str = "4,-6,16,6\n13,-9,34,12\n-6,-12,38,32\n20,48,-50,-22\n";

fn repository() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// A scratch folder that starts with a copy of `samples/`.
struct Desk(tempfile::TempDir);

struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.copy(&repository().join("samples"), "samples");
        desk
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn copy(&self, from: &Path, to: impl AsRef<Path>) {
        if from.is_file() {
            std::fs::copy(from, self.path(to)).unwrap();
            return;
        }
        std::fs::create_dir(self.path(&to)).unwrap();
        for entry in from.read_dir().unwrap().map(Result::unwrap) {
            self.copy(&entry.path(), to.as_ref().join(entry.file_name()));
        }
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The names in a folder, hidden ones too.
    fn list(&self, folder: &str) -> Vec<String> {
        let name = |entry: std::io::Result<std::fs::DirEntry>| {
            entry.unwrap().file_name().into_string().unwrap()
        };
        let mut names: Vec<_> = self.path(folder).read_dir().unwrap().map(name).collect();
        names.sort();
        names
    }

    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sdmm"));
        command.args(args.split_whitespace()).current_dir(self.path(""));
        command
    }

    fn run(&self, args: &str) -> Run {
        let done = self.command(args).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: done.status.code(), stdout: text(done.stdout), stderr: text(done.stderr) }
    }

    #[track_caller]
    fn succeeds(&self, args: &str) -> Run {
        let run = self.run(args);
        assert_eq!(run.status, Some(0), "sdmm {args}: {}", run.stderr);
        run
    }

    /// The run must end with this status and one line that holds each phrase, and leave no file.
    #[track_caller]
    fn fails(&self, args: &str, status: i32, phrases: &[&str]) {
        let before = self.list("");
        let Run { status: found, stdout, stderr } = self.run(args);
        assert_eq!(
            (found, stdout.as_str(), stderr.lines().count()),
            (Some(status), "", 1),
            "sdmm {args}: {stderr}"
        );
        assert!(phrases.iter().all(|phrase| stderr.contains(phrase)), "sdmm {args}: {stderr}");
        assert_eq!(self.list(""), before, "sdmm {args}");
    }
}
