//! The flags for numbers and files, through the real command.

use std::fs;
use std::process::Command;

struct Run {
    status: i32,
    out: String,
    err: String,
    /// The files in the folder afterwards, beside the two inputs.
    new_files: usize,
}

/// Runs `sdmm multiply a.csv b.csv FLAGS` on files with these contents.
fn multiply(a: &str, b: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.csv"), a).unwrap();
    fs::write(folder.path().join("b.csv"), b).unwrap();
    let done = Command::new(env!("CARGO_BIN_EXE_sdmm"))
        .args(["multiply", "a.csv", "b.csv"])
        .args(flags.split_whitespace())
        .current_dir(&folder)
        .output()
        .unwrap();
    let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let new_files = fs::read_dir(&folder).unwrap().count() - 2;
    Run { status: done.status.code().unwrap(), out, err, new_files }
}

#[test]
fn each_flag_gives_the_product_it_promises() {
    for (a, b, flags, product) in [
        ("3037000500", "3037000500", "", "9223372037000250000\n"),
        ("-1", "1", "--prime 2^64-2^32+1", "18446744069414584320\n"),
        ("-1", "2", "--prime 2^89-1", "618970019642690137449562109\n"),
        ("255", "-255", "--value-bits 8", "-65025\n"),
        ("1e16,1,-1e16", "1\n1\n1", "--precision exact", "1.0\n"),
        ("1.5", "2", "--precision 8", "3.0\n"),
        ("1\n2", "3,4", "--transpose-a --transpose-b", "11\n"),
        (",k\nr,2", "=x,y\n3,4", "--labels", ",'=x,y\nr,6,8\n"),
        ("7,8\n1,2", "3\n4", "--header=a", "11\n"),
        ("1,2", "7,3\n8,4", "--row-labels=b", "11\n"),
        ("id,1\nr,2", "3", "--no-header", "3\n6\n"),
        (",k\n1,2", "3\n4", "--no-row-labels", "11\n"),
        ("1,500", "2,000", "--decimal-comma", "3.0\n"),
        ("1,500", "2,000", "--decimal-comma=a --decimal-point=b --separator b:space", "3000.0\n"),
        ("1,,2", "3\n4\n5", "--empty-as-zero", "13\n"),
        ("9007199254740993,1e-999", "1\n1", "--round-to-float", "9007199254740992.0\n"),
        ("2", "9\n3", "--skip-lines b:1 --encoding utf-8", "6\n"),
    ] {
        let run = multiply(a, b, flags);
        assert_eq!((run.status, run.out.as_str()), (0, product), "{flags}: {}", run.err);
    }
}

#[test]
fn the_summary_states_the_bound_and_what_was_skipped() {
    let run = multiply("x,y\n0.5,2\n", "# note\n1\n2\n", "");
    for words in ["2 * 2^-53 * (|A||B|)", "a.csv: skipped the header", "b.csv: skipped 1 comment"] {
        assert!(run.err.contains(words), "{}", run.err);
    }
    let shuffled = multiply("x,y\n1,2\n", "y,3\nx,4\n", "");
    assert!(shuffled.err.contains("matched by position"), "{}", shuffled.err);
}

#[test]
fn bad_input_gets_one_line_and_leaves_no_file() {
    for (a, flags, words) in [
        ("1", "--prime 91", "not an odd prime"),
        ("1", "--prime 2^2^2^2", "2^61-1"),
        ("1", "--prime -7", "2^61-1"),
        ("1.5", "--prime 65521", "A holds floats"),
        ("1", "--prime 65521 --precision exact", "do not go together"),
        ("1", "--header --no-header=b", "do not go together"),
        ("1", "--encoding klingon", "not a known encoding"),
        ("256", "--value-bits 8", "row 1, column 1"),
        ("1\nnan", "", "a.csv, line 2, column 1"),
        ("1e308", "", "overflows"),
        ("1,2", "", "as many columns as B has rows"),
        ("9223372036854775807", "", ".csv"),
        ("r,1\ns,2", "--labels", ".csv"),
    ] {
        let run = multiply(a, "2", &format!("-o c.npy {flags}"));
        let errors: Vec<_> = run.err.lines().filter(|line| !line.starts_with("note:")).collect();
        assert!(matches!(errors[..], [line] if line.contains(words)), "{a} {flags}: {}", run.err);
        assert_eq!((run.status, run.out.as_str(), run.new_files), (2, "", 0), "{a} {flags}");
    }
}
