//! Who may talk to whom.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::job::{Job, NO_SPARE};
use crate::liar::Liar;
use crate::peer::{Call, frame};
use crate::process::DEADLINE;
use crate::rig::Rig;

#[test]
fn a_worker_accepts_its_client_and_nobody_else() {
    let (rig, foreign) = (Rig::new(2), Rig::new(1));
    let (worker, file) = (rig.start(0), rig.read("worker-0.toml"));
    let ask = |own| Call::open(worker.address, &file, own, Call::HEALTH, frame(&[]));

    let (client, stranger) = (rig.read("client.toml"), foreign.read("client.toml"));
    let other_worker = rig.read("worker-1.toml");
    let mut borrowed = stranger.clone();
    borrowed["certificate"] = client["certificate"].clone();
    for own in [None, Some(&stranger), Some(&other_worker), Some(&file), Some(&borrowed)] {
        assert!(ask(own).is_err());
    }
    worker.process.wait_for("which showed no certificate");
    worker.process.wait_for("which does not hold the pinned key");

    // Field 1 of the standard answer is the status, and 1 is SERVING.
    assert_eq!(ask(Some(&client)).unwrap().next().unwrap(), [8, 1]);
}

#[test]
fn no_share_goes_to_a_server_without_the_pinned_key() {
    let (rig, foreign, job) = (Rig::new(3), Rig::new(1), Job::small());
    let _others = rig.start_all(1..3);
    let stranger = foreign.read("worker-0.toml");
    let mut borrowed = stranger.clone();
    borrowed["certificate"] = rig.read("worker-0.toml")["certificate"].clone();
    for file in [stranger, rig.read("worker-1.toml"), borrowed] {
        let impostor = Liar::posing(&rig, 0, &file);
        let outcome = rig.multiply(&job, NO_SPARE).finish();
        job.assert_failed(&outcome, 1, &["worker 0: does not hold the pinned key"]);
        assert!(impostor.seen().is_empty());
    }
}

#[test]
fn a_client_with_a_foreign_key_is_told_so() {
    let (rig, foreign, job) = (Rig::new(3), Rig::new(1), Job::small());
    let _workers = rig.start_all(0..3);
    let stranger = foreign.read("client.toml");
    rig.edit("client.toml", |file| {
        file.extend(["key", "certificate"].map(|name| (name.into(), stranger[name].clone())));
    });
    let outcome = rig.multiply(&job, NO_SPARE).finish();
    job.assert_failed(&outcome, 1, &["workers 0, 1, 2: does not accept our key"]);
}

#[test]
fn plain_text_and_silence_are_cut_off() {
    let rig = Rig::new(1);
    rig.limit(0, "handshake_seconds", 1);
    let worker = rig.start(0);
    for (greeting, logged) in [("", "did not finish"), ("PRI * HTTP/2.0\r\n\r\n", "failed the TLS")]
    {
        let mut tcp = TcpStream::connect(worker.address).unwrap();
        tcp.set_read_timeout(Some(DEADLINE)).unwrap();
        tcp.write_all(greeting.as_bytes()).unwrap();
        worker.process.wait_for(logged);
        // At most a TLS alert comes back.
        assert!(tcp.read_to_end(&mut Vec::new()).unwrap() <= 7);
    }
}

#[test]
fn silent_connections_do_not_lock_the_client_out() {
    let rig = Rig::new(1);
    rig.limit(0, "handshake_seconds", 1000);
    let worker = rig.start(0);
    let mut silent: Vec<_> =
        (0..260).map(|_| TcpStream::connect(worker.address).unwrap()).collect();
    assert_eq!(rig.run("cluster status client.toml --timeout 100").status, Some(0));
    silent[0].set_read_timeout(Some(DEADLINE)).unwrap();
    assert_eq!(silent[0].read(&mut [0]).unwrap(), 0, "the oldest was closed");
}

#[test]
fn status_names_each_worker_that_is_down() {
    let rig = Rig::new(2);
    let worker = rig.start(1);
    rig.point(1, format!("localhost:{}", worker.address.port()));
    let outcome = rig.run("cluster status client.toml --timeout 100");
    outcome.assert_error(1, &["1 of 2 workers"]);
    let lines: Vec<_> = outcome.stdout.lines().collect();
    assert!(lines[0].starts_with("worker 0 at 127.0.0.1:") && lines[0].contains("unreachable"));
    assert_eq!(lines[1], format!("worker 1 at localhost:{}: serving", worker.address.port()));
}
