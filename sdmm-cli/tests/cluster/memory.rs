//! Commands that are short of memory.
#![cfg(target_os = "linux")]

use std::fs;

use crate::process::Outcome;
use crate::rig::Rig;

/// An `.npy` file of this type and shape, whose body is these bytes over and over.
pub(crate) fn npy(descr: &str, shape: (usize, usize), bytes: &[u8], len: usize) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape:?}}}\n");
    let body = &bytes.repeat(len.div_ceil(bytes.len()))[..len];
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), body]
        .concat()
}

fn limited(rig: &Rig, mib: usize, arguments: &str) -> Outcome {
    rig.spawn_under(&format!("ulimit -v {}", mib << 10), arguments).finish()
}

#[track_caller]
fn assert_names_memory(outcome: &Outcome) {
    assert!(matches!(outcome.status, Some(1 | 2)), "{outcome:#?}");
    outcome.assert_error(outcome.status.unwrap(), &["memory"]);
    assert!(
        !outcome.stderr.contains("good replies") && !outcome.stderr.contains("panicked"),
        "{outcome:#?}"
    );
}

#[test]
fn under_any_limit_a_command_succeeds_or_names_memory_and_blames_no_worker() {
    let rig = Rig::new(3);
    let _workers = rig.start_all(0..3);
    fs::write(rig.path("a.npy"), npy("|i1", (1500, 1), &[1, 2, 3], 1500)).unwrap();
    let inputs = "a.npy a.npy --transpose-b --workers 3 --value-bits 20";
    assert_eq!(rig.run(&format!("encode {inputs} --job job")).status, Some(0));
    (0..3)
        .for_each(|share| assert_eq!(rig.run(&format!("work job/share-{share}")).status, Some(0)));
    // Below this the system cannot even load the program.
    let least = (4..)
        .map(|step| step * 4)
        .find(|&mib| limited(&rig, mib, "--version").status == Some(0))
        .unwrap();

    let on_threads = format!("multiply {inputs} -o c.npy");
    let on_cluster = format!("{on_threads} --cluster client.toml");
    for command in [&on_threads, &on_cluster, "work job/share-0", "decode job -o c.npy"] {
        let limits = std::iter::successors(Some(least), |mib| Some(mib + mib / 6)).take(30);
        let outcomes = limits.map(|mib| limited(&rig, mib, command));
        let failures = outcomes
            .take_while(|outcome| outcome.status != Some(0))
            .inspect(assert_names_memory)
            .count();
        assert!((1..30).contains(&failures), "{command}: {failures}");
    }
}

#[test]
fn small_inputs_that_ask_for_much_name_memory() {
    let rig = Rig::empty();
    fs::write(rig.path("empty.npy"), npy("<f8", (0, 1 << 30), &[0], 0)).unwrap();
    fs::write(rig.path("a.npy"), npy("|i1", (40, 1), &[1], 40)).unwrap();
    for inputs in
        ["empty.npy empty.npy", "a.npy a.npy --spare 4000 --workers 4096 --value-bits 1000"]
    {
        assert_names_memory(&limited(&rig, 150, &format!("multiply {inputs} --transpose-b")));
    }
    limited(&rig, 150, "multiply a.npy a.npy --transpose-b --split 1x1 --colluding 1000")
        .assert_error(2, &["not enough memory to build"]);
}
