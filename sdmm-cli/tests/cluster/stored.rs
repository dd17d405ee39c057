//! Stored matrices from the command line: the usual way of things, and handles that are misused.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::process::Outcome;
use crate::rig::{Rig, Worker};

/// A cluster whose workers keep shares, with a few small matrices beside it.
pub(crate) struct Desk {
    pub(crate) rig: Rig,
    pub(crate) workers: Vec<Worker>,
}

/// `m.csv` times `q.csv`, and the same once `more.csv` is appended.
pub(crate) const PRODUCT: &str = "-2\n-2\n";
pub(crate) const LONGER: &str = "-2\n-2\n-17\n";

impl Desk {
    pub(crate) fn on(rig: Rig, workers: usize) -> Self {
        for (name, text) in
            [("m.csv", "1,2,3\n4,5,6\n"), ("more.csv", "-8,0,9\n"), ("q.csv", "1\n0\n-1\n")]
        {
            fs::write(rig.path(name), text).unwrap();
        }
        Self { workers: (0..workers).map(|worker| rig.start_keeping(worker)).collect(), rig }
    }

    pub(crate) fn new(workers: usize) -> Self {
        Self::on(Rig::new(workers), workers)
    }

    pub(crate) fn run(&self, arguments: &str) -> Outcome {
        self.rig.run(&format!("{arguments} --cluster client.toml"))
    }

    #[track_caller]
    pub(crate) fn ok(&self, arguments: &str) -> Outcome {
        let outcome = self.run(arguments);
        assert_eq!(outcome.status, Some(0), "{outcome:#?}");
        outcome
    }

    #[track_caller]
    pub(crate) fn product(&self) -> String {
        self.ok("multiply m.sdmm q.csv").stdout
    }

    /// Kills a worker without warning, lets `meanwhile` happen, and starts it again.
    pub(crate) fn restart(&mut self, worker: usize, meanwhile: impl FnOnce(&Self)) {
        drop(self.workers.remove(worker));
        meanwhile(self);
        self.workers.insert(worker, self.rig.start_keeping(worker));
    }

    /// The files in a worker's folder, but for the one that marks it.
    pub(crate) fn files(&self, worker: usize) -> Vec<std::path::PathBuf> {
        let entries = self.rig.path(&format!("data-{worker}")).read_dir().unwrap();
        entries
            .map(|entry| entry.unwrap().path())
            .filter(|path| !path.ends_with("format"))
            .collect()
    }

    pub(crate) fn status(&self) -> String {
        self.rig.run("cluster status client.toml --timeout 100").stdout
    }
}

fn mode(path: impl AsRef<Path>) -> u32 {
    path.as_ref().metadata().unwrap().permissions().mode() & 0o777
}

#[test]
fn a_matrix_is_stored_queried_appended_to_and_dropped() {
    let mut desk = Desk::new(3);
    let summary = desk.ok("store m.csv -o m.sdmm").stderr;
    let id = summary.split_once(", id ").unwrap().1[..32].to_owned();
    assert_eq!(
        [mode(desk.rig.path("m.sdmm")), mode(desk.rig.path("data-0")), mode(&desk.files(0)[0])],
        [0o600, 0o700, 0o600]
    );
    assert!(!desk.files(0)[0].to_string_lossy().contains(&id), "a client's name is never a path");
    fs::remove_file(desk.rig.path("m.csv")).unwrap();
    assert_eq!(desk.product(), PRODUCT);

    fs::copy(desk.rig.path("m.sdmm"), desk.rig.path("earlier")).unwrap();
    desk.ok("store more.csv --append m.sdmm");
    (0..3).for_each(|worker| desk.restart(worker, |_| {}));
    assert_eq!(desk.product(), LONGER);
    assert_eq!(desk.ok("multiply earlier q.csv").stdout, PRODUCT);
    assert_eq!(desk.status().matches(&format!("  holds {id}: a share of 3x3, ")).count(), 3);

    desk.ok("drop m.sdmm");
    assert!(!desk.rig.path("m.sdmm").exists() && desk.files(0).is_empty());
    assert_eq!(desk.status().matches("  holds nothing").count(), 3);
    desk.run("multiply earlier q.csv").assert_error(1, &["holds no share of this matrix"]);
    desk.run("store more.csv --append earlier").assert_error(1, &["holds no share of this matrix"]);
}

#[test]
fn shares_whose_handle_is_lost_are_dropped_by_their_id() {
    let desk = Desk::new(3);
    desk.ok("store more.csv -o lost.sdmm");
    let id = desk.status().split_once("  holds ").unwrap().1[..32].to_owned();
    desk.ok("store m.csv -o m.sdmm");
    desk.ok(&format!("drop --id {id}"));
    assert!(!desk.status().contains(&id));
    assert_eq!(desk.product(), PRODUCT);
    desk.run("drop --id ../data-1").assert_error(2, &["32 hexadecimal digits"]);
}

#[test]
fn either_side_labels_floats_primes_and_public_operands() {
    let desk = Desk::new(3);
    for (name, text) in [
        ("named.csv", "x,y\n1,2\n3,4\n"),
        ("z.csv", "z\n5\n6\n"),
        ("row.csv", "10,1\n"),
        ("f.csv", "0.5,0.25,2.0\n"),
    ] {
        fs::write(desk.rig.path(name), text).unwrap();
    }
    desk.ok("store named.csv -o b.sdmm --as b --labels");
    desk.run("store z.csv --append b.sdmm").assert_error(2, &["has labels", "--labels"]);
    desk.ok("store z.csv --append b.sdmm --labels");
    assert_eq!(desk.ok("multiply row.csv b.sdmm --labels").stdout, "x,y,z\n13,24,56\n");
    assert_eq!(desk.ok("multiply row.csv b.sdmm").stdout, "13,24,56\n");

    desk.ok("store f.csv -o f.sdmm");
    let outcome = desk.ok("multiply f.sdmm q.csv");
    assert!(
        outcome.stdout == "-1.5\n"
            && outcome.stderr.contains("* norm(row of A) * norm(column of B)"),
        "{outcome:#?}"
    );

    desk.ok("store m.csv -o p.sdmm --prime 2^130-5");
    assert_eq!(
        desk.ok("multiply p.sdmm q.csv").stdout,
        "1361129467683753853853498429727072845817\n".repeat(2)
    );

    fs::write(desk.rig.path("r.csv"), "1e+05\n0\n2\n").unwrap();
    assert_eq!(desk.ok("multiply p.sdmm r.csv").stdout, "100006\n400012\n");
    desk.ok("store r.csv --append p.sdmm --transpose-a");

    desk.ok("store m.csv -o m.sdmm --public a --workers 2");
    let outcome = desk.ok("multiply m.sdmm q.csv --report r.json");
    assert!(
        outcome.stdout == PRODUCT
            && outcome.stderr.contains("A has no masks, so the workers can read it")
    );
    let report: serde_json::Value =
        serde_json::from_slice(&fs::read(desk.rig.path("r.json")).unwrap()).unwrap();
    assert_eq!((report["public"].as_str(), report["workers"].as_u64()), (Some("a"), Some(2)));
}

#[test]
fn a_misused_handle_gives_the_right_product_or_a_clear_error() {
    let desk = Desk::new(4);
    desk.ok("store m.csv -o m.sdmm --spare 1");
    let handle = fs::read_to_string(desk.rig.path("m.sdmm")).unwrap();
    fs::write(desk.rig.path("edited.sdmm"), handle.replace(r#""lines":2"#, r#""lines":1"#))
        .unwrap();
    fs::write(desk.rig.path("later.sdmm"), handle.replacen(r#""version":1"#, r#""version":2"#, 1))
        .unwrap();
    fs::write(desk.rig.path("short.sdmm"), &handle[..200]).unwrap();
    for (arguments, words) in [
        ("store m.csv -o m.sdmm", "already exists"),
        ("store m.csv -o q.csv", "already exists"),
        ("store m.csv -o absent/m.sdmm", "cannot write"),
        ("store q.csv --append m.sdmm", "as many columns"),
        ("store more.csv --append m.sdmm --colluding 2", "fixed when the matrix was stored"),
        ("multiply m.sdmm q.csv --prime 101", "fixed when the matrix was stored"),
        ("multiply m.sdmm m.csv", "A is 2x3 and B is 2x3"),
        ("multiply m.sdmm m.csv", "or use --transpose-b"),
        ("store m.csv -o new.sdmm --as b --transpose-a", "as in --transpose-b"),
        ("store m.csv -o new.sdmm --skip-lines b:1", "a flag is aimed at B"),
        ("store more.csv --append m.sdmm --transpose-b", "a flag is aimed at B"),
        ("multiply m.sdmm q.csv --header=a", "a flag is aimed at A"),
        ("multiply q.csv m.sdmm", "stored as A"),
        ("multiply m.sdmm m.sdmm", "both inputs are handles"),
        ("multiply m.sdmm q.csv --transpose-a", "cannot be transposed"),
        ("multiply m.csv q.csv --report m.sdmm", "handle of a stored matrix"),
        ("multiply edited.sdmm q.csv", "checksum"),
        ("multiply later.sdmm q.csv", "version 2"),
        ("multiply short.sdmm q.csv", "damaged"),
        ("multiply absent.sdmm q.csv", "cannot read"),
        ("drop m.csv", "not a handle"),
    ] {
        desk.run(arguments).assert_error(2, &[words]);
    }
    desk.rig.run("multiply m.sdmm q.csv").assert_error(2, &["--cluster"]);
    let other = Rig::new(4);
    let arguments =
        format!("multiply m.sdmm q.csv --cluster {}", other.path("client.toml").display());
    desk.rig.run(&arguments).assert_error(2, &["0 of the 4 workers"]);

    desk.rig.edit("client.toml", |file| file["worker"].as_array_mut().unwrap().reverse());
    assert_eq!(desk.product(), PRODUCT);
    desk.rig.edit("client.toml", |file| drop(file["worker"].as_array_mut().unwrap().pop()));
    let outcome = desk.ok("multiply m.sdmm q.csv");
    assert!(
        outcome.stdout == PRODUCT
            && outcome.stderr.contains("worker 0: is not in the cluster's file")
    );
    desk.run("store more.csv --append m.sdmm").assert_error(1, &["worker 0: is not in"]);
    assert_eq!(fs::read_to_string(desk.rig.path("m.sdmm")).unwrap(), handle);
    desk.run("drop m.sdmm").assert_error(1, &["may still hold"]);
    assert!(desk.rig.path("m.sdmm").exists());
}

#[test]
fn queries_and_appends_warn_of_the_holders_hosts_and_of_an_open_handle() {
    let desk = Desk::new(4);
    desk.ok("store m.csv -o m.sdmm --workers 3");
    let (handle, size) = (desk.rig.path("m.sdmm"), |path: &Path| path.metadata().unwrap().len());
    let before = size(&handle);
    for command in ["multiply m.sdmm q.csv", "store more.csv --append m.sdmm"] {
        fs::set_permissions(&handle, fs::Permissions::from_mode(0o644)).unwrap();
        let said = desk.ok(command).stderr;
        assert!(said.contains("3 workers share the host") && said.contains("chmod 600"), "{said}");
    }
    assert!(!desk.ok("multiply m.sdmm q.csv").stderr.contains("chmod"));
    assert!((50..60).contains(&(size(&handle) - before)), "an append adds about 55 bytes");
}

#[test]
fn a_store_outlives_the_clients_key_but_not_a_workers() {
    let (mut desk, scratch) = (Desk::new(3), Rig::new(1));
    desk.ok("store m.csv -o m.sdmm");
    let (client, worker) = (scratch.read("client.toml"), scratch.read("worker-0.toml"));
    desk.rig.edit("client.toml", |file| {
        ["key", "certificate"].into_iter().for_each(|field| file[field] = client[field].clone());
    });
    for index in 0..3 {
        desk.rig.edit(&format!("worker-{index}.toml"), |file| {
            file["client"] = worker["client"].clone()
        });
        desk.restart(index, |_| {});
    }
    assert_eq!(desk.product(), PRODUCT);
    desk.rig.edit("client.toml", |file| {
        file["worker"][0]["identity"] = client["worker"][0]["identity"].clone();
    });
    desk.run("multiply m.sdmm q.csv").assert_error(2, &["2 of the 3 workers"]);
}

/// The command escapes whatever it prints, but a program shows the library's own messages.
#[test]
fn no_control_character_of_a_record_or_its_name_reaches_a_message() {
    use sdmm::carrier::grpc::Cluster;

    let rig = Rig::new(1);
    let (folder, cluster) = (rig.path("\x1b"), Cluster::open(rig.path("client.toml")).unwrap());
    fs::create_dir(&folder).unwrap();
    let record = folder.join("job.json");
    fs::write(&record, r#"{"version": 1, "\u001b": 0}"#).unwrap();
    for message in [
        sdmm::stored::StoredMatrix::load(&record, &cluster).unwrap_err().to_string(),
        sdmm::folder::JobFolder::open(&folder).unwrap_err().to_string(),
        Cluster::open(&record).unwrap_err().to_string(),
    ] {
        assert!(message.contains(r"\u{1b}") && !message.contains('\x1b'), "{message:?}");
    }
}

#[test]
fn a_saved_handle_replaces_only_its_own_past() {
    use sdmm::carrier::grpc::Cluster;
    use sdmm::stored::{StoreError, StoredMatrix};

    let desk = Desk::new(3);
    desk.ok("store m.csv -o m.sdmm");
    desk.ok("store m.csv -o other.sdmm");
    let (cluster, path) =
        (Cluster::open(desk.rig.path("client.toml")).unwrap(), desk.rig.path("m.sdmm"));
    let [ahead, behind] = [(); 2].map(|()| StoredMatrix::load(&path, &cluster).unwrap());
    ahead
        .append(&sdmm::source::View::new(&[-8i8, 0, 9], 1, 3).unwrap(), &Default::default())
        .unwrap();
    ahead.save(&path).unwrap();
    for (stored, name) in [(&behind, "m.sdmm"), (&ahead, "other.sdmm"), (&ahead, "m.csv")] {
        assert!(
            matches!(
                stored.save(desk.rig.path(name)),
                Err(sdmm::Error::Store(StoreError::Exists { .. }))
            ),
            "{name}"
        );
    }
    assert_eq!(desk.product(), LONGER);
}

/// The fixture was stored on the workers of `cluster-v1`: `m.csv` and then `more.csv`, as integers
/// on the left with labels, and the transpose of both over 8 as floats on the right.
#[test]
fn version_1_handles_and_data_folders_still_serve() {
    let (rig, fixtures) =
        (Rig::empty(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"));
    for folder in ["cluster-v1", "stored-v1"] {
        let copy = std::process::Command::new("cp")
            .arg("-R")
            .arg(fixtures.join(folder).join("."))
            .arg(rig.path("."))
            .status();
        assert!(copy.unwrap().success());
    }
    let desk = Desk::on(rig, 3);
    assert_eq!(
        desk.ok("multiply m.sdmm q.csv --labels").stdout,
        "first,-2\nsecond,-2\nthird,-17\n"
    );
    assert_eq!(desk.ok("multiply q.csv floats.sdmm --transpose-a").stdout, "-0.25,-0.25,-2.125\n");
    desk.ok("store q.csv --append floats.sdmm");
    assert_eq!(
        desk.ok("multiply q.csv floats.sdmm --transpose-a").stdout,
        "-0.25,-0.25,-2.125,2.0\n"
    );
}
