//! Making and reading a cluster's files. Nothing here connects to the addresses it makes up.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use sdmm::carrier::grpc::{Address, Cluster, WorkerConfig};
use toml::Table;

use crate::job::{Job, NO_SPARE};
use crate::process::{Process, SDMM};
use crate::rig::Rig;

fn key_lines(file: &Table) -> Vec<&str> {
    file["key"].as_str().unwrap().lines().filter(|line| !line.starts_with("-----")).collect()
}

#[test]
fn init_writes_owner_only_files_that_each_hold_one_key() {
    let rig = Rig::empty();
    let outcome = rig.run("cluster init a/b --worker 127.0.0.1:1,[::1]:2 --worker localhost:3");
    assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    let mode = |name: &str| rig.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("a"), mode("a/b")), (0o700, 0o700));

    let names =
        ["client", "worker-0", "worker-1", "worker-2"].map(|name| format!("a/b/{name}.toml"));
    let all: String =
        names.iter().map(|name| fs::read_to_string(rig.path(name)).unwrap()).collect();
    for name in &names {
        assert_eq!(mode(name), 0o600);
        assert_eq!(all.matches(key_lines(&rig.read(name))[0]).count(), 1);
    }
    assert_eq!(rig.read(&names[2])["listen"].as_str(), Some("[::1]:2"));
}

#[test]
fn init_never_overwrites_or_mixes_clusters() {
    for name in ["client.toml", "worker-0.toml", "worker-7.toml"] {
        let rig = Rig::empty();
        fs::write(rig.path(name), "precious").unwrap();
        rig.run("cluster init . --worker 127.0.0.1:1")
            .assert_error(2, &[name, "never overwritten"]);
        rig.run(&format!("cluster init {name} --worker 127.0.0.1:1")).assert_error(2, &[name]);
        assert_eq!(fs::read_to_string(rig.path(name)).unwrap(), "precious");
        assert_eq!(rig.path(".").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn an_init_that_fails_at_its_last_file_leaves_nothing() {
    let rig = Rig::empty();
    let workers = Vec::from_iter((1..=100).map(|port| format!("127.0.0.1:{port}"))).join(",");
    // The limit on file size lets the workers' files through, but not the client's.
    let script =
        format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" cluster init a/b --worker {workers}");
    let init =
        Process::spawn(Command::new("sh").current_dir(rig.path(".")).args(["-c", &script, SDMM]));
    init.finish().assert_error(1, &["client.toml"]);
    assert!(!rig.path("a").exists());
}

#[test]
fn one_address_under_two_spellings_is_refused() {
    let rig = Rig::new(2);
    rig.point(0, "127.0.0.1:7");
    for twin in ["127.0.0.1:7", "127.0.0.1:007", "[::ffff:127.0.0.1]:7", "LocalHost:7", "127.1:7"] {
        let init = rig.run(&format!("cluster init new --worker 127.0.0.1:7 --worker {twin}"));
        init.assert_error(2, &["workers 0 and 1 have one address"]);
        assert!(!rig.path("new").exists());
        rig.point(1, twin);
        let error = Cluster::open(rig.path("client.toml")).unwrap_err().to_string();
        assert!(error.contains("workers 0 and 1 have one address"), "{error}");
    }
}

#[test]
fn addresses_are_a_host_and_a_port_that_can_be_reached() {
    for text in
        ["", "host", "host:", ":7", "host:65536", "::1:7", "a..b:7", "a\"b:7", "https://a:7"]
    {
        assert!(text.parse::<Address>().is_err(), "{text}");
    }
    assert_eq!("Node-1.Example:07".parse::<Address>().unwrap().to_string(), "node-1.example:7");
    for text in ["0.0.0.0:7", "[::]:7", "127.0.0.1:0"] {
        let init = Rig::empty().run(&format!("cluster init new --worker {text}"));
        init.assert_error(2, &["cannot be reached"]);
    }
}

/// An identity is the hash of a key, so a second certificate for that key has the same one.
#[test]
fn two_entries_with_one_identity_are_refused() {
    let (rig, job) = (Rig::new(3), Job::small());
    rig.edit("client.toml", |file| {
        let digits = file["worker"][0]["identity"].as_str().unwrap()[7..].to_uppercase();
        file["worker"][2]["identity"] = format!("sha256:{digits}").into();
    });
    let outcome = rig.multiply(&job, NO_SPARE).finish();
    job.assert_failed(&outcome, 2, &["workers 0 and 2 have one identity"]);

    let client = rig.read("worker-0.toml")["client"].clone();
    rig.edit("client.toml", |file| file["worker"][2]["identity"] = client);
    job.assert_failed(&rig.multiply(&job, NO_SPARE).finish(), 2, &["worker 2: ", "own key"]);
}

#[test]
fn warnings_count_only_the_workers_used_on_each_host() {
    let rig = Rig::empty();
    let addresses = "192.0.2.1:1,192.0.2.2:1,127.0.0.2:1,[::ffff:192.0.2.1]:2,localhost:2,[::1]:3";
    assert_eq!(rig.run(&format!("cluster init . --worker {addresses}")).status, Some(0));
    let warnings = |workers, colluding| {
        let all = Cluster::open(rig.path("client.toml")).unwrap().warnings(workers, colluding);
        Vec::from_iter(all.iter().map(|text| text.split([',', ';']).next().unwrap().to_owned()))
    };
    assert_eq!(warnings(3, 1), [""; 0]);
    assert_eq!(warnings(4, 1), ["2 workers share the host 192.0.2.1"]);
    assert_eq!(warnings(6, 2), ["3 workers share the host 127.0.0.2"]);
    assert_eq!(warnings(6, 3), [""; 0]);

    fs::set_permissions(rig.path("client.toml"), fs::Permissions::from_mode(0o640)).unwrap();
    assert!(warnings(6, 3)[0].ends_with("is open to other accounts"));
}

#[test]
fn a_bad_file_gets_a_line_that_names_the_problem() {
    let rig = Rig::new(2);
    let good = fs::read_to_string(rig.path("worker-0.toml")).unwrap();
    let certificate = |name| rig.read(name)["certificate"].as_str().unwrap().to_owned();
    let (own, other) = (certificate("worker-0.toml"), certificate("worker-1.toml"));
    for (from, to, problem) in [
        ("version = 1", "version = 2", "has version 2"),
        ("version = 1", "", "not a cluster file"),
        ("role = ", "role ", "line 4 is not valid TOML"),
        ("listen = ", "# ", "`listen` is missing"),
        ("client = \"sha256:", "client = \"sha256:0", "64 hex digits"),
        ("jobs = 2", "jobs = 0", "[limits]: `jobs` must be a positive integer"),
        ("jobs = 2", "job = 2", "unknown field `job`"),
        ("idle_seconds = 120", "idle_seconds = 9223372036854775807", "at most"),
        ("BEGIN PRIVATE KEY-----\n", "BEGIN PRIVATE KEY-----\nAAAA", "`key` is not"),
        (&own, &other, "does not belong"),
    ] {
        fs::write(rig.path("bad.toml"), good.replace(from, to)).unwrap();
        rig.run("worker bad.toml").assert_error(2, &["bad.toml: ", problem]);
    }
    fs::write(rig.path("bad.toml"), [b"# caf\xe9\n", good.as_bytes()].concat()).unwrap();
    rig.run("worker bad.toml").assert_error(2, &["UTF-8"]);
    rig.run("worker client.toml").assert_error(2, &["the client's file"]);
    rig.run("cluster status worker-0.toml").assert_error(2, &["a worker's file"]);
    rig.run("worker absent.toml").assert_error(2, &["cannot read absent.toml"]);
    rig.run("worker /dev/zero").assert_error(2, &["not a cluster file"]);
}

#[test]
fn no_damage_to_a_file_brings_its_key_into_a_message() {
    let rig = Rig::new(1);
    let describe = |name: &str, path: &Path| match name {
        "client.toml" => Cluster::open(path).map(|cluster| format!("{cluster:#?}")),
        _ => WorkerConfig::open(path).map(|config| format!("{config:#?}")),
    };
    for name in ["client.toml", "worker-0.toml"] {
        let (good, file) = (fs::read_to_string(rig.path(name)).unwrap(), rig.read(name));
        let (secrets, lines) = (key_lines(&file), Vec::from_iter(good.lines()));
        let mut damaged =
            Vec::from_iter((0..=good.len()).rev().step_by(7).map(|end| good[..end].to_owned()));
        for (at, line) in lines.iter().enumerate() {
            let field = line.split(' ').next().unwrap();
            let secret = secrets[0];
            for new in
                [String::new(), format!("{field} = '{secret}'"), format!("'{secret}' = 1\n{line}")]
            {
                damaged.push([&lines[..at], &[new.as_str()], &lines[at + 1..]].concat().join("\n"));
            }
        }
        for text in damaged {
            fs::write(rig.path("bad.toml"), text).unwrap();
            let shown =
                describe(name, &rig.path("bad.toml")).unwrap_or_else(|e| format!("{e} {e:?}"));
            let leaked = secrets.iter().find(|secret| shown.contains(&secret[..12]));
            assert!(leaked.is_none() && shown.len() < 1500, "{shown}");
        }
    }
}

/// The fixture's keys are public, and guard nothing but this test.
#[test]
fn version_1_files_still_run_a_job() {
    let (rig, job) = (Rig::empty(), Job::small());
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cluster-v1");
    for name in ["client.toml", "worker-0.toml", "worker-1.toml", "worker-2.toml"] {
        fs::write(rig.path(name), fs::read(fixture.join(name)).unwrap()).unwrap();
    }
    Cluster::open(rig.path("client.toml")).unwrap();
    let _workers = rig.start_all(0..3);
    job.assert_product(&rig.multiply(&job, NO_SPARE).finish());
}
