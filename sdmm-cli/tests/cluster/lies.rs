//! Workers that send wrong or malformed replies.

use std::sync::OnceLock;

use prost::bytes::Bytes;
use serde_json::json;

use crate::job::{Job, NO_SPARE, ONE_SPARE};
use crate::liar::{Liar, Work};
use crate::peer::{Task, chunk, frame, head, raw_chunk};
use crate::relay::Relay;
use crate::rig::Rig;

const WRONG: &str = "not the product of its share";
const UNREDUCED: &str = "not below the prime";

/// With worker 1 lying, a job without a spare fails and says why, and one with a spare succeeds.
fn assert_caught(reason: &str, lie: impl Fn(Work) -> Vec<Bytes> + Send + Sync + 'static) {
    let rig = Rig::new(4);
    let liar = Liar::start(&rig, 1, lie);
    assert_caught_in(&rig, &liar, &Job::small(), reason);
}

fn assert_caught_in(rig: &Rig, liar: &Liar, job: &Job, reason: &str) {
    let (workers, earlier) = (rig.start_all([0, 2, 3]), liar.seen().len());
    job.assert_failed(&rig.multiply(job, NO_SPARE).finish(), 1, &["worker 1: ", reason]);
    liar.wait_for_hang_up();

    // The spare is held back, or the job could end before the lie is even heard.
    let spare = Relay::pausing_upload(workers[2].address, 0);
    rig.point(3, spare.address);
    let client = rig.multiply(job, ONE_SPARE);
    liar.wait_for_hang_up();
    spare.resume();
    let outcome = client.finish();
    let report = job.assert_product(&outcome);
    assert_eq!((&report["rejected"], &report["missing"]), (&json!([1]), &json!([])));
    assert!(outcome.stderr.contains("worker 1") && outcome.stderr.contains(reason), "{outcome:#?}");
    assert_eq!(liar.seen().len(), earlier + 2, "one share for each job");
}

fn changed(mut work: Work, change: impl Fn(&mut Vec<u64>, u64)) -> Vec<Bytes> {
    change(&mut work.reply, work.prime);
    vec![chunk(&work.reply)]
}

#[test]
fn another_implementation_can_be_a_worker_and_cut_chunks_as_it_likes() {
    let (rig, job) = (Rig::new(3), Job::small());
    let _others = rig.start_all([0, 2]);
    let _honest = Liar::start(&rig, 1, |work| work.reply.chunks(3).map(chunk).collect());
    job.assert_product(&rig.multiply(&job, NO_SPARE).finish());
}

#[test]
fn one_flipped_entry() {
    assert_caught(WRONG, |work| changed(work, |reply, _| reply[17] ^= 1));
}

#[test]
fn an_entry_raised_by_the_prime() {
    assert_caught(UNREDUCED, |work| changed(work, |reply, prime| reply[34] += prime));
}

#[test]
fn an_entry_raised_by_two_to_the_52() {
    assert_caught(UNREDUCED, |work| changed(work, |reply, _| reply[0] += 1 << 52));
}

#[test]
fn errors_that_keep_every_row_and_column_sum() {
    assert_caught(WRONG, |work| {
        changed(work, |reply, prime| {
            for (at, error) in [(0, 1), (1, prime - 1), (7, prime - 1), (8, 1)] {
                reply[at] = (reply[at] + error) % prime;
            }
        })
    });
}

#[test]
fn an_oversized_reply() {
    assert_caught("longer than", |work| changed(work, |reply, _| reply.push(0)));
    // Four gigabytes in all, of which the client must read next to nothing.
    assert_caught("longer than", |_| vec![chunk(&vec![0; 1 << 17]); 4096]);
    // A message that claims to be that long by itself.
    assert_caught("too large", |_| vec![Bytes::from_static(&[0, 255, 255, 255, 255, 0])]);
}

#[test]
fn a_short_reply() {
    assert_caught("shorter than", |work| changed(work, |reply, _| reply.truncate(34)));
    assert_caught("shorter than", |_| Vec::new());
}

#[test]
fn malformed_messages() {
    assert_caught("whole words", |_| vec![raw_chunk(vec![1; 279])]);
    assert_caught("whole words", |_| vec![raw_chunk(Vec::new()); 1000]);
    assert_caught("other than chunks", |work| vec![head(Task::default()), chunk(&work.reply)]);
    assert_caught("malformed message", |_| vec![frame(&[0xff; 40])]);
}

#[test]
fn a_hostile_status_neither_panics_the_client_nor_drives_its_terminal() {
    let (rig, job) = (Rig::new(3), Job::small());
    let _others = rig.start_all([0, 2]);
    let ending = &[
        ("grpc-status", "9"),
        ("grpc-message", "one%1B[2J%0Aerror: two"),
        ("grpc-status-details-bin", "not base64!"),
    ];
    let _liar = Liar::ending(&rig, 1, ending);
    let outcome = rig.multiply(&job, NO_SPARE).finish();
    job.assert_failed(&outcome, 1, &[r"worker 1: gave up: one\u{1b}[2J\nerror: two"]);
    assert!(!outcome.stderr.contains("panicked"), "{outcome:#?}");
}

#[test]
fn a_workers_own_internal_error_is_not_taken_for_a_malformed_message() {
    let (rig, job) = (Rig::new(3), Job::small());
    let _others = rig.start_all([0, 2]);
    let _liar = Liar::ending(&rig, 1, &[("grpc-status", "13"), ("grpc-message", "disk on fire")]);
    job.assert_failed(
        &rig.multiply(&job, NO_SPARE).finish(),
        1,
        &["worker 1: gave up: disk on fire"],
    );
}

#[test]
fn residues_take_four_bytes_only_for_workers_that_agree_to_it() {
    let (rig, job) = (Rig::new(3), Job::small());
    let _others = rig.start_all([0, 2]);
    let _plain = Liar::start(&rig, 1, |work| vec![chunk(&work.reply)]);
    let report = job.assert_product(&rig.multiply(&job, NO_SPARE).finish());
    assert_eq!(report["bytes_sent"], json!((5 * 6 + 6 * 7) * (4 + 8 + 4)));
    assert_eq!(report["bytes_received"], json!(5 * 7 * (4 + 8 + 4)));
}

#[test]
fn a_reply_from_an_earlier_job_on_the_same_inputs() {
    let (rig, job, first) = (Rig::new(4), Job::small(), OnceLock::new());
    let liar = Liar::start(&rig, 1, move |work| vec![chunk(first.get_or_init(|| work.reply))]);
    let others = rig.start_all([0, 2]);
    job.assert_product(&rig.multiply(&job, NO_SPARE).finish());
    liar.wait_for_hang_up();
    drop(others);

    assert_caught_in(&rig, &liar, &job, WRONG);
    let seen = liar.seen();
    assert!(seen[0].share.iter().zip(&seen[1].share).all(|(a, b)| a != b), "masks are fresh");
}

/// The DFT scheme decodes by averaging the replies, so two liars know how to cancel each other.
#[test]
fn liars_whose_errors_would_cancel_in_the_product() {
    let (rig, job) = (Rig::new(4), Job::small());
    let liars = [(0, 0), (1, 5), (2, 0), (3, -5)].map(|(worker, error)| {
        Liar::start(&rig, worker, move |work| {
            changed(work, |reply, prime| {
                reply[0] = (reply[0] as i64 + error).rem_euclid(prime as i64) as u64;
            })
        })
    });
    let outcome = rig.multiply(&job, "--scheme dft --split 1x2x1").finish();
    job.assert_failed(&outcome, 1, &["workers 1, 3: ", WRONG]);

    let seen = liars.map(|liar| liar.seen().remove(0));
    let (sum, prime) = (seen.iter().map(|work| work.reply[0]).sum::<u64>(), seen[0].prime);
    assert_eq!(
        sum % prime,
        4 * job.product[0][0] as u64 % prime,
        "the errors would have cancelled"
    );
}
