//! Whole jobs on workers that are sound, dead, frozen or shared.

use serde_json::json;

use crate::job::{Job, NO_SPARE, ONE_SPARE};
use crate::process::signal;
use crate::relay::Relay;
use crate::rig::Rig;

#[test]
fn polegap_runs_on_eleven_workers_and_leaves_a_twelfth_alone() {
    let (rig, job) = (Rig::new(12), Job::new(31, 20, 45));
    let mut workers = rig.start_all(0..12);
    let outcome = rig.multiply(&job, "--scheme polegap --split 2x2 --colluding 2").finish();
    let report = job.assert_product(&outcome);
    assert_eq!((&report["workers"], &report["missing"]), (&json!(11), &json!([])));
    assert!(
        outcome.stderr.contains("warning: 11 workers share the host 127.0.0.1"),
        "{outcome:#?}"
    );

    for number in (0..12).rev() {
        let worker = workers.remove(number).process;
        signal("TERM", worker.id());
        let log = worker.finish().stderr;
        assert_eq!(log.matches("receiving a share").count(), usize::from(number < 11), "{log}");
    }
}

#[test]
fn the_plan_fits_the_cluster_and_primes_may_be_wide_or_many() {
    let (rig, job) = (Rig::new(8), Job::new(9, 10, 11));
    let _workers = rig.start_all(0..8);
    for flags in ["", "--prime 2^127-1", "--prime 2^521-1", "--value-bits 64"] {
        let report = job.assert_product(&rig.multiply(&job, flags).finish());
        assert!(report["workers"].as_u64().unwrap() <= 8);
    }
    job.assert_failed(&rig.multiply(&job, "--split 4x4").finish(), 2, &["workers"]);
    job.assert_failed(&rig.multiply(&job, "--split 4x4 --workers 40").finish(), 2, &["workers"]);
}

#[test]
fn a_reply_larger_than_any_message_arrives_whole() {
    let (rig, job) = (Rig::new(3), Job::new(800, 2, 700));
    let _workers = rig.start_all(0..3);
    job.assert_product(&rig.multiply(&job, NO_SPARE).finish());
}

#[test]
fn an_unreachable_worker() {
    let (rig, job) = (Rig::new(4), Job::small());
    let _workers = rig.start_all([0, 1, 3]);
    job.assert_failed(&rig.multiply(&job, NO_SPARE).finish(), 1, &["worker 2: unreachable"]);
    let report = job.assert_product(&rig.multiply(&job, ONE_SPARE).finish());
    assert_eq!((&report["missing"], &report["rejected"]), (&json!([2]), &json!([])));
}

#[test]
fn a_worker_killed_in_the_middle_of_its_share_or_its_reply() {
    let rig = Rig::new(4);
    let others = rig.start_all(1..4);
    for (job, download) in [(Job::large(), false), (Job::new(300, 2, 300), true)] {
        for flags in [NO_SPARE, ONE_SPARE] {
            let victim = rig.start(0);
            let pausing = if download { Relay::pausing_download } else { Relay::pausing_upload };
            let relay = pausing(victim.address, 300_000);
            rig.point(0, relay.address);
            let spare = Relay::pausing_upload(others[2].address, 0);
            rig.point(3, spare.address);

            let client = rig.multiply(&job, flags);
            relay.wait_until_paused();
            drop(victim);
            // The relay goes too, as the rest of a reply may already be in its socket.
            drop(relay);
            spare.resume();
            let outcome = client.finish();
            if flags == NO_SPARE {
                job.assert_failed(&outcome, 1, &["worker 0: lost its connection"]);
            } else {
                assert_eq!(job.assert_product(&outcome)["missing"], json!([0]));
            }
        }
    }
}

#[test]
fn a_frozen_worker() {
    let (rig, job) = (Rig::new(4), Job::small());
    let workers = rig.start_all(0..4);
    signal("STOP", workers[1].process.id());
    assert_eq!(job.assert_product(&rig.multiply(&job, ONE_SPARE).finish())["missing"], json!([1]));

    let outcome = rig.multiply(&job, &format!("{NO_SPARE} --timeout 1")).finish();
    job.assert_failed(&outcome, 1, &["timed out", "1", "while connecting"]);

    signal("CONT", workers[1].process.id());
    job.assert_product(&rig.multiply(&job, NO_SPARE).finish());
}

#[test]
fn a_worker_frozen_in_the_middle_of_its_share_holds_up_no_other() {
    let (rig, job) = (Rig::new(4), Job::large());
    let workers = rig.start_all(0..4);
    let relay = Relay::pausing_upload(workers[0].address, 300_000);
    rig.point(0, relay.address);
    let spare = Relay::pausing_upload(workers[3].address, 0);
    rig.point(3, spare.address);

    let client = rig.multiply(&job, ONE_SPARE);
    relay.wait_until_paused();
    signal("STOP", workers[0].process.id());
    relay.resume();
    spare.resume();
    assert_eq!(job.assert_product(&client.finish())["missing"], json!([0]));

    signal("CONT", workers[0].process.id());
    workers[0].process.wait_for("job 0: dropped");
}

#[test]
fn ctrl_c_leaves_no_output_and_cancels_the_work() {
    let (rig, job) = (Rig::new(3), Job::large());
    let workers = rig.start_all(0..3);
    let relay = Relay::pausing_upload(workers[0].address, 300_000);
    rig.point(0, relay.address);
    let client = rig.multiply(&job, NO_SPARE);
    relay.wait_until_paused();
    signal("INT", client.id());
    job.assert_failed(&client.finish(), 1, &[]);
    relay.resume();
    workers[0].process.wait_for("job 0: dropped");
}

#[test]
fn two_clients_at_once_share_workers_or_take_turns() {
    let (rig, first, second) = (Rig::new(3), Job::new(40, 1000, 30), Job::small());
    rig.limit(0, "jobs", 1);
    let workers = rig.start_all(0..3);
    let relays = [0, 1].map(|worker| {
        let relay = Relay::pausing_upload(workers[worker].address, 100_000);
        rig.point(worker, relay.address);
        relay
    });
    let slow = rig.multiply(&first, NO_SPARE);
    relays.iter().for_each(Relay::wait_until_paused);

    (0..2).for_each(|worker| rig.point(worker, workers[worker].address));
    let quick = rig.multiply(&second, NO_SPARE);
    workers[0].process.wait_for("job 1: waiting for a free slot");
    workers[1].process.wait_for("job 1: replied");

    relays.iter().for_each(Relay::resume);
    first.assert_product(&slow.finish());
    second.assert_product(&quick.finish());
}

#[cfg(not(feature = "mpi"))]
#[test]
fn without_the_feature_mpi_says_how_to_get_it() {
    Rig::empty().run("multiply a.csv b.csv --mpi").assert_error(2, &["--features mpi"]);
}
