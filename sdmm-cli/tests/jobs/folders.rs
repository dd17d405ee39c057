//! `sdmm encode`, `work` and `decode`.

use std::path::Path;

use serde_json::json;

use crate::{Desk, PRODUCT};

/// Eleven replies decode, and there are thirteen workers.
const ENCODE: &str =
    "encode samples/a.csv samples/b.csv --scheme polegap --split 2x2 --colluding 2 --spare 2";

fn worked(flags: &str) -> Desk {
    let desk = Desk::new();
    desk.succeeds(&format!("{ENCODE} --job job {flags}"));
    for worker in 0..13 {
        desk.succeeds(&format!("work job/share-{worker}"));
    }
    desk
}

/// The shape and the words of a little-endian uint64 `.npy` file, read without the library.
fn load(path: &Path) -> (Vec<usize>, Vec<u64>) {
    let bytes = std::fs::read(path).unwrap();
    let (header, body) = bytes[10..].split_at(u16::from_le_bytes([bytes[8], bytes[9]]).into());
    let header = std::str::from_utf8(header).unwrap();
    assert!(header.contains("'<u8'") && header.contains("False"), "{header}");
    let shape =
        header.split(['(', ')']).nth(1).unwrap().split(',').filter_map(|n| n.trim().parse().ok());
    (shape.collect(), body.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect())
}

fn save(path: &Path, shape: &[usize], words: &[u64]) {
    let shape: String = shape.iter().map(|len| format!("{len}, ")).collect();
    let header = format!(
        "{:<117}\n",
        format!("{{'descr': '<u8', 'fortran_order': False, 'shape': ({shape}), }}")
    );
    let body: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    std::fs::write(path, [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), &body].concat())
        .unwrap();
}

fn spoil(desk: &Desk, worker: usize, change: impl Fn(&mut Vec<usize>, &mut Vec<u64>)) {
    let path = desk.path(format!("job/share-{worker}/c.npy"));
    let (mut shape, mut words) = load(&path);
    change(&mut shape, &mut words);
    save(&path, &shape, &words);
}

#[test]
fn other_software_can_be_the_worker_and_decoding_needs_only_its_replies() {
    let desk = Desk::new();
    desk.succeeds(&format!("{ENCODE} --job job --value-bits 40"));
    for worker in 0..11 {
        let dir = format!("job/share-{worker}");
        assert_eq!(desk.list(&dir), ["a.npy", "b.npy", "task.json"]);
        let task = desk.json(&format!("{dir}/task.json"));
        let [(a_shape, a), (b_shape, b)] =
            ["a.npy", "b.npy"].map(|name| load(&desk.path(&dir).join(name)));
        assert_eq!((&task["version"], a_shape, b_shape), (&json!(1), vec![2, 2, 3], vec![2, 3, 2]));
        let entry = |at: usize| {
            let (prime, i, k) = (at / 4, at / 2 % 2, at % 2);
            let term =
                |l| u128::from(a[prime * 6 + i * 3 + l]) * u128::from(b[prime * 6 + l * 2 + k]);
            let modulus: u128 = task["primes"][prime].as_str().unwrap().parse().unwrap();
            ((0..3usize).map(term).sum::<u128>() % modulus) as u64
        };
        std::fs::remove_dir_all(desk.path(&dir)).unwrap();
        std::fs::create_dir(desk.path(&dir)).unwrap();
        save(&desk.path(&dir).join("c.npy"), &[2, 2, 2], &(0..8).map(entry).collect::<Vec<_>>());
    }
    std::fs::remove_dir_all(desk.path("samples")).unwrap();
    assert_eq!(desk.succeeds("decode job --report report.json").stdout, PRODUCT);
    assert_eq!(desk.json("report.json")["missing"], json!([11, 12]));
}

#[test]
fn spares_cover_bad_replies_until_there_are_too_many() {
    let desk = worked("");
    spoil(&desk, 12, |_, words| words[3] ^= 1);
    // A header that promises terabytes.
    spoil(&desk, 4, |shape, _| shape[1] = 1 << 40);
    assert_eq!(desk.succeeds("decode job --report report.json").stdout, PRODUCT);
    assert_eq!(desk.json("report.json")["rejected"], json!([4, 12]));

    std::fs::remove_file(desk.path("job/share-7/c.npy")).unwrap();
    desk.fails(
        "decode job -o c.csv",
        1,
        &["10 good replies of the 11", "worker 4:", "worker 7: no c.npy", "worker 12:"],
    );
    desk.succeeds("work job/share-4");
    assert_eq!(desk.succeeds("decode job").stdout, PRODUCT);
}

#[test]
fn replies_of_another_job_or_worker_are_rejected() {
    let (desk, earlier) = (worked(""), worked(""));
    desk.copy(&earlier.path("job/share-0/c.npy"), "job/share-0/c.npy");
    desk.copy(&desk.path("job/share-1/c.npy"), "job/share-2/c.npy");
    assert_eq!(desk.succeeds("decode job --report report.json").stdout, PRODUCT);
    assert_eq!(desk.json("report.json")["rejected"], json!([0, 2]));
}

#[test]
fn a_wide_prime_adds_an_axis_of_limbs() {
    let desk = worked("--prime 2^130-5");
    assert_eq!(load(&desk.path("job/share-0/c.npy")).0, [1, 2, 2, 3]);
    let direct = desk.succeeds("multiply samples/a.csv samples/b.csv --prime 2^130-5");
    assert_eq!(desk.succeeds("decode job").stdout, direct.stdout);
}

#[test]
fn encoding_never_overwrites_and_a_refusal_leaves_nothing() {
    let desk = Desk::new();
    desk.fails(&format!("{ENCODE} --job samples"), 2, &["already exists"]);
    desk.fails(&format!("{ENCODE} --job samples/a.csv"), 2, &["already exists"]);
    desk.fails(&format!("{ENCODE} --job nowhere/job"), 2, &["nowhere/job"]);
    desk.fails(&format!("{ENCODE} --job job --prime 15"), 2, &["15"]);
    std::fs::create_dir(desk.path("empty")).unwrap();
    desk.succeeds(&format!("{ENCODE} --job empty"));
    assert_eq!(desk.list("empty").len(), 14);
    #[cfg(unix)]
    for name in ["empty", "empty/job.json"] {
        use std::os::unix::fs::PermissionsExt;
        assert_eq!(desk.path(name).metadata().unwrap().permissions().mode() & 0o077, 0, "{name}");
    }
}

#[test]
fn damaged_records_are_refused() {
    let desk = worked("");
    let (job, task) = (desk.json("job/job.json"), desk.json("job/share-0/task.json"));
    let with = |record: &serde_json::Value, pointer: &str, value| {
        let mut record = record.clone();
        *record.pointer_mut(pointer).unwrap() = value;
        record.to_string()
    };
    for (text, phrase) in [
        (with(&job, "/version", json!(2)), "newer"),
        (with(&job, "/job/shape/rows", json!(3)), "checksum"),
        (job.to_string()[..100].to_owned(), "damaged"),
        ("[]".to_owned(), "damaged"),
    ] {
        desk.write("job/job.json", text);
        desk.fails("decode job -o c.csv", 2, &["job.json", phrase]);
    }
    desk.write("job/job.json", format!("\u{feff}{job:#}"));
    assert_eq!(desk.succeeds("decode job").stdout, PRODUCT);

    for (text, phrase) in [
        (with(&task, "/version", json!(2)), "newer"),
        (with(&task, "/primes/0", json!("1000")), "1000"),
        (with(&task, "/primes/0", json!("101")), "below"),
        (with(&task, "/rows", json!(1u64 << 40)), "a.npy"),
        (with(&task, "/inner", json!(0)), "empty"),
    ] {
        desk.write("job/share-0/task.json", text);
        desk.fails("work job/share-0", 2, &[phrase]);
    }
    desk.fails("work job", 2, &["share-K"]);
    desk.fails("decode job/share-1", 2, &["job.json"]);
}

/// Every later release must pass this with the fixture unchanged.
#[test]
fn a_version_1_folder_is_worked_and_decoded() {
    let desk = Desk::new();
    desk.copy(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/job-v1")), "job");
    for worker in 3..6 {
        desk.succeeds(&format!("work job/share-{worker}"));
    }
    // [[0.5, -2], [3, 0.25]], with names, times its transpose.
    assert_eq!(desk.succeeds("decode job").stdout, ",u,v\nu,4.25,1.0\nv,1.0,9.0625\n");
}

#[cfg(unix)]
#[test]
fn ctrl_c_while_encoding_leaves_nothing() {
    let desk = Desk::new();
    desk.write("wide.csv", format!("{}1\n", "1,".repeat(1000)).repeat(100));
    let before = desk.list("");
    let args = "encode wide.csv wide.csv --transpose-b --job job --split 1x1 --colluding 200";
    let mut child = desk.command(args).stderr(std::process::Stdio::null()).spawn().unwrap();
    let writing = || {
        let staged = |name: &String| desk.path(name).join("share-0").exists();
        desk.list("").iter().any(staged)
    };
    while !writing() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(desk.list(""), before);
}

#[cfg(unix)]
#[test]
fn shares_stay_owner_only_when_they_are_copied_out() {
    use std::os::unix::fs::PermissionsExt;
    let desk = Desk::new();
    desk.succeeds("encode samples/a.csv samples/b.csv --job job");
    desk.succeeds("work job/share-0");
    let modes = ["", "/a.npy", "/b.npy", "/task.json", "/c.npy"].map(|name| {
        desk.path(format!("job/share-0{name}")).metadata().unwrap().permissions().mode() & 0o777
    });
    assert_eq!(modes, [0o700, 0o600, 0o600, 0o600, 0o600]);
}
