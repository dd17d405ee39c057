//! Stored matrices when workers, disks and clients fail.

use std::fs;

use crate::liar::Liar;
use crate::process::{eventually, signal};
use crate::relay::Relay;
use crate::rig::Rig;
use crate::stored::{Desk, LONGER, PRODUCT};

#[test]
fn a_worker_that_cannot_store_says_why_and_nothing_is_left() {
    let desk = Desk::on(Rig::new(4), 3);
    let refused = |words: &[&str]| {
        desk.run("store m.csv -o m.sdmm --spare 1").assert_error(1, words);
        assert!(!desk.rig.path("m.sdmm").exists());
        eventually("the shares to go", || {
            (0..3).all(|worker| desk.files(worker).is_empty()).then_some(())
        });
    };
    refused(&["nothing was stored", "worker 3: unreachable"]);
    let warned = desk.run("store m.csv -o m.sdmm --spare 1").stderr;
    assert!(warned.starts_with("warning: 4 workers share the host"), "{warned}");
    let _plain = desk.rig.start(3);
    refused(&["worker 3: ", "--data"]);
    let _released = Liar::start(&desk.rig, 3, |_| Vec::new());
    refused(&["worker 3: is too old"]);
    desk.rig.limit(3, "data_bytes", 100);
    let small = desk.rig.start_keeping(3);
    small.process.wait_for("data_bytes = 100");
    refused(&["worker 3: ", "quota of 100", "data_bytes"]);
}

#[test]
fn a_data_folder_serves_one_worker_and_holds_nothing_else() {
    let desk = Desk::on(Rig::new(2), 1);
    let start = |folder: &str| {
        desk.rig.run(&format!("worker worker-1.toml --listen 127.0.0.1:0 --data {folder}"))
    };
    start("data-0").assert_error(2, &["another worker"]);
    start(".").assert_error(2, &["holds other files"]);
    start("m.csv").assert_error(2, &["m.csv"]);
    fs::create_dir(desk.rig.path("later")).unwrap();
    fs::write(desk.rig.path("later/format"), "sdmm worker data, version 2\n").unwrap();
    start("later").assert_error(2, &["version 2"]);
}

#[test]
fn a_folder_with_shares_is_refused_to_another_worker() {
    let mut desk = Desk::new(3);
    desk.ok("store m.csv -o m.sdmm");
    let swapped = "worker worker-1.toml --listen 127.0.0.1:0 --data data-0";
    desk.restart(0, |desk| desk.rig.run(swapped).assert_error(2, &["another key"]));
    assert_eq!(desk.product(), PRODUCT);
    desk.ok("drop m.sdmm");
    desk.restart(0, |desk| drop(desk.rig.spawn(swapped).wait_for("listening on ")));
}

#[test]
fn an_append_whose_handle_cannot_be_written_takes_its_shares_back() {
    let desk = Desk::new(3);
    desk.ok("store m.csv -o m.sdmm");
    let append = "store more.csv --append m.sdmm --cluster client.toml";
    let full = desk.rig.spawn_under("trap '' XFSZ; ulimit -f 1", append).finish();
    full.assert_error(1, &["cannot write", "m.sdmm"]);
    assert!((0..3).all(|worker| desk.files(worker).len() == 1));
    assert_eq!(desk.product(), PRODUCT);
}

#[test]
fn the_wait_for_a_handle_ends_at_the_timeout() {
    let desk = Desk::new(3);
    desk.ok("store m.csv -o m.sdmm");
    let other = fs::File::open(desk.rig.path("m.sdmm")).unwrap();
    other.lock().unwrap();
    for command in ["store more.csv --append m.sdmm", "drop m.sdmm"] {
        desk.run(&format!("{command} --timeout 0.1")).assert_error(1, &["another process"]);
    }
    assert_eq!(desk.product(), PRODUCT);
}

#[test]
fn a_kill_in_the_middle_of_an_append_leaves_the_handle_right() {
    let mut desk = Desk::new(3);
    desk.ok("store m.csv -o m.sdmm");
    fs::write(desk.rig.path("many.csv"), "7,3,2\n".repeat(40_000)).unwrap();
    for victim in ["client", "interrupted client", "worker"] {
        let relay = Relay::pausing_upload(desk.workers[1].address, 200_000);
        desk.rig.point(1, relay.address);
        let client = desk.rig.spawn("store many.csv --append m.sdmm --cluster client.toml");
        relay.wait_until_paused();
        eventually("the upload to begin", || (desk.files(1).len() == 2).then_some(()));
        match victim {
            "client" => signal("KILL", client.id()),
            "worker" => desk.restart(1, |_| {}),
            _ => signal("INT", client.id()),
        }
        drop(relay);
        assert_ne!(client.finish().status, Some(0));
        desk.rig.point(1, desk.workers[1].address);
        assert_eq!(desk.product(), PRODUCT, "{victim}");
        eventually("the partial share to go", || (desk.files(1).len() == 1).then_some(()));
    }
    desk.ok("store many.csv --append m.sdmm");
    assert!(desk.product() == PRODUCT.to_owned() + &"5\n".repeat(40_000));
    desk.ok("drop m.sdmm");
    assert!((0..3).all(|worker| desk.files(worker).is_empty()));
}

#[test]
fn appends_at_once_take_turns() {
    let desk = Desk::new(3);
    desk.ok("store m.csv -o m.sdmm");
    let clients =
        [(); 4].map(|()| desk.rig.spawn("store more.csv --append m.sdmm --cluster client.toml"));
    assert_eq!(clients.map(|client| client.finish().status), [Some(0); 4]);
    assert_eq!(desk.product(), LONGER.to_owned() + &"-17\n".repeat(3));
}

#[test]
fn a_spare_covers_a_dead_frozen_or_lying_worker_and_a_damaged_share() {
    let mut desk = Desk::new(4);
    desk.ok("store m.csv -o m.sdmm --spare 1");
    let (file, good) = (desk.files(1).remove(0), fs::read(&desk.files(1)[0]).unwrap());
    // The spare is held back, or the query could end before the fault is even heard.
    let named = |desk: &Desk, logged: &str, words: &str| {
        let spare = Relay::pausing_upload(desk.workers[3].address, 0);
        desk.rig.point(3, spare.address);
        let client = desk.rig.spawn("multiply m.sdmm q.csv --cluster client.toml");
        desk.workers[1].process.wait_for(logged);
        spare.resume();
        let outcome = client.finish();
        assert!(outcome.stdout == PRODUCT && outcome.stderr.contains(words), "{outcome:#?}");
        desk.rig.point(3, desk.workers[3].address);
    };
    let flipped = |at: usize| [&good[..at], &[good[at] ^ 4], &good[at + 1..]].concat();
    for damage in
        [flipped(good.len() - 6), flipped(30), good[..good.len() - 1].to_vec(), Vec::new()]
    {
        desk.restart(1, |_| fs::write(&file, damage).unwrap());
        named(&desk, "job 0: dropped", "missing: worker 1: gave up: its stored share is damaged");
        assert_eq!(desk.status().matches("  damaged: 1 upload").count(), 1);
        desk.run("store more.csv --append m.sdmm").assert_error(1, &["worker 1: ", "damaged"]);
    }
    desk.restart(1, |_| {
        fs::remove_file(&file).unwrap();
        std::os::unix::fs::symlink("nowhere", &file).unwrap();
    });
    assert!(desk.status().contains("  damaged: 1 upload"));
    fs::remove_file(&file).unwrap();
    // Another worker's share has a good checksum, and gives wrong replies.
    desk.restart(1, |desk| fs::write(&file, fs::read(&desk.files(0)[0]).unwrap()).unwrap());
    named(&desk, "job 0: replied", "rejected: worker 1: its reply is not the product");

    signal("STOP", desk.workers[1].process.id());
    assert!(desk.ok("multiply m.sdmm q.csv").stderr.contains("missing: worker 1"));
    desk.restart(1, |desk| assert_eq!(desk.product(), PRODUCT));
    desk.restart(0, |desk| {
        desk.run("multiply m.sdmm q.csv")
            .assert_error(1, &["worker 0: ", "worker 1: ", "store the matrix again with more"])
    });

    desk.restart(1, |_| fs::write(&file, "").unwrap());
    desk.ok("drop m.sdmm");
    assert!(desk.files(1).is_empty(), "a damaged share goes with its matrix");
}

#[cfg(target_os = "linux")]
#[test]
fn a_share_may_be_larger_than_a_workers_memory() {
    const MIB: usize = 128;
    let desk = Desk::on(Rig::new(2), 1);
    let limit = format!("export MALLOC_ARENA_MAX=1 RAYON_NUM_THREADS=2; ulimit -v {}", MIB << 10);
    let _small = desk.rig.start_under(1, &limit, "--listen 127.0.0.1:0 --data data-1");
    // Each entry becomes a residue of 32 bytes.
    let (rows, cols) = (1100, 4096);
    fs::write(
        desk.rig.path("m.npy"),
        crate::memory::npy("|u1", (rows, cols), &[1, 2, 3], rows * cols),
    )
    .unwrap();
    fs::write(desk.rig.path("q.csv"), "1\n".repeat(cols)).unwrap();
    desk.ok("store m.npy -o m.sdmm --public b --prime 2^255-19");
    assert!(desk.files(1)[0].metadata().unwrap().len() > (MIB << 20) as u64);
    // A row has 1,365 of each value, and one more of the value that it begins with.
    let expected = String::from_iter((0..rows).map(|row| format!("{}\n", 1365 * 6 + 1 + row % 3)));
    assert!(desk.product() == expected && desk.product() == expected);
}
