//! The client without a carrier: what it gives out, and what it refuses.

use std::collections::HashSet;

use rand::RngExt;
use sdmm::gf::{AesRng, Field, Matrix, Parallelism, WordField};
use sdmm::protocol::{Cancel, Client, ClientError, Rejection, Reply, Share, Task, TaskError, work};
use sdmm::scheme::{BuildOptions, Family, Scheme, Table};

use crate::{honest, rng};

type Residues = Matrix<<WordField as Field>::Element>;

fn pole_gap(prime: u64, split: &str, colluding: usize) -> Scheme<WordField> {
    let table = Table::best(Family::PoleGap, split.parse().unwrap(), colluding).unwrap();
    Scheme::build(&table, &WordField::new(prime).unwrap(), &BuildOptions::default(), &mut rng(0))
        .unwrap()
}

fn filled(scheme: &Scheme<WordField>, rows: usize, cols: usize, value: u64) -> Residues {
    Matrix::from_fn(rows, cols, |_, _| scheme.field().reduce_u64(value))
}

fn client(scheme: &Scheme<WordField>, a: &Residues, b: &Residues, seed: u64) -> Client<WordField> {
    Client::new(scheme.clone(), a.view(), b.view(), &mut rng(seed)).unwrap()
}

#[test]
fn each_share_is_given_out_once() {
    let scheme = pole_gap(65521, "2x2", 1);
    let a = filled(&scheme, 2, 2, 1);
    let mut client = client(&scheme, &a, &a, 1);
    assert!(client.take_share(3).is_some());
    assert!(client.take_share(3).is_none());
    assert!(client.take_share(scheme.workers()).is_none());
    assert_eq!(client.decode(), Err(ClientError::NotReady));
}

#[test]
fn masks_never_repeat_across_entries_workers_operands_or_jobs() {
    let scheme = pole_gap((1 << 61) - 1, "2x2", 2);
    // With zero inputs a share is pure mask, padding included.
    let a = filled(&scheme, 3, 3, 0);
    let mut seen = HashSet::new();
    for _ in 0..3 {
        let mut rng = AesRng::from_os().unwrap();
        let mut client = Client::new(scheme.clone(), a.view(), a.view(), &mut rng).unwrap();
        for worker in 0..scheme.workers() {
            let share = client.take_share(worker).unwrap().into_share().unwrap();
            assert!(share.words().iter().all(|&word| word != 0 && seen.insert(word)));
        }
    }
}

/// The schemes' own tests enumerate masks through the encoding matrices. This one samples what
/// the real encoder hands out, where each column of A is one more independent trial.
#[test]
fn two_colluders_see_uniform_shares_and_three_do_not() {
    const PRIME: usize = 23;
    let scheme = pole_gap(PRIME as u64, "2x1", 2);
    let trials = 40 * PRIME * PRIME;
    for value in [0, 7] {
        let (a, b) = (filled(&scheme, 2, trials, value), filled(&scheme, trials, 1, value));
        let mut client = client(&scheme, &a, &b, value);
        let shares: Vec<_> =
            (0..3).map(|w| client.take_share(w).unwrap().into_share().unwrap()).collect();
        for operand in [0..trials, trials..2 * trials] {
            let word = |worker: usize, at: usize| shares[worker].words()[at] as usize;
            let mut counts = [0.0; PRIME * PRIME];
            operand.clone().for_each(|at| counts[word(0, at) * PRIME + word(1, at)] += 1.0);
            // 528 degrees of freedom: the mean is 528 and the deviation 32.5.
            let chi_square: f64 =
                counts.iter().map(|count| (count - 40.0) * (count - 40.0) / 40.0).sum();
            assert!((360.0..700.0).contains(&chi_square), "{chi_square}");
            let triples: HashSet<_> =
                operand.map(|at| [0, 1, 2].map(|worker| word(worker, at))).collect();
            assert_eq!(
                triples.len(),
                PRIME * PRIME,
                "three shares lie in a plane that the input fixes"
            );
        }
    }
}

#[test]
fn streams_give_the_same_share_in_any_order_of_reading() {
    let scheme = pole_gap(65521, "2x2", 2);
    // 110 chunks to a share, which is more than a queue holds.
    let a = filled(&scheme, 2, 450_000, 5);
    let b = filled(&scheme, 450_000, 2, 6);
    let (mut one_by_one, mut mixed) = (client(&scheme, &a, &b, 9), client(&scheme, &a, &b, 9));
    let mut streams: Vec<_> =
        (0..5).map(|w| (w, mixed.take_share(w).unwrap(), Vec::new())).collect();
    // One stream stalls until all others are done, and one is abandoned.
    let (mut stalled, mut abandoned) = (vec![streams.remove(0)], streams.remove(0));
    abandoned.1.next_chunk().unwrap();
    assert!(matches!(abandoned.1.into_share(), Err(TaskError::Length { .. })));

    let mut rng = rng(5);
    for streams in [&mut streams, &mut stalled] {
        while !streams.is_empty() {
            let turn = rng.random_range(0..streams.len());
            if let Some(chunk) = streams[turn].1.next_chunk() {
                streams[turn].2.extend_from_slice(&chunk);
            } else {
                let (worker, _, words) = streams.swap_remove(turn);
                assert!(
                    words == one_by_one.take_share(worker).unwrap().into_share().unwrap().words()
                );
            }
        }
    }
}

#[test]
fn each_kind_of_bad_reply_is_named_and_a_worker_has_one_try() {
    let prime = (1 << 50) - 27;
    let scheme = pole_gap(prime, "2x2", 2);
    let a = filled(&scheme, 6, 6, 3);
    let mut client = client(&scheme, &a, &a, 2);
    let mut verdict = |worker, spoil: &dyn Fn(&mut Vec<u64>)| {
        let right = honest(client.take_share(worker).unwrap());
        let mut words = right.clone();
        spoil(&mut words);
        let verdict = client.accept(worker, Reply::new(words));
        assert_eq!(client.accept(worker, Reply::new(right)), Err(Rejection::Unexpected));
        verdict
    };
    assert_eq!(verdict(0, &|_| ()), Ok(()));
    assert_eq!(verdict(1, &|words| words[8] ^= 1), Err(Rejection::Wrong));
    assert_eq!(verdict(2, &|words| words[4] += prime), Err(Rejection::Unreduced));
    assert_eq!(verdict(3, &|words| words[0] += 1 << 52), Err(Rejection::Unreduced));
    assert_eq!(verdict(4, &|words| words.swap(1, 3)), Err(Rejection::Wrong));
    assert!(matches!(verdict(5, &|words| words.push(0)), Err(Rejection::Length { found: 10, .. })));
    assert!(matches!(verdict(6, &|words| words.clear()), Err(Rejection::Length { found: 0, .. })));
}

/// One test would let about one lie in six through.
#[test]
fn a_tiny_field_catches_every_lie() {
    let scheme = pole_gap(11, "2x1", 1);
    let a = filled(&scheme, 2, 2, 3);
    for seed in 0..200 {
        let mut client = client(&scheme, &a, &a, seed);
        let mut words = honest(client.take_share(0).unwrap());
        words[0] = (words[0] + 1) % 11;
        assert_eq!(client.accept(0, Reply::new(words)), Err(Rejection::Wrong));
    }
}

#[test]
fn inputs_from_another_field_or_of_the_wrong_shape_are_refused() {
    let (small, large) = (pole_gap(101, "2x1", 1), pole_gap(65521, "2x1", 1));
    let refusal = |a: &Residues, b: &Residues| {
        Client::new(small.clone(), a.view(), b.view(), &mut rng(0)).unwrap_err()
    };
    assert_eq!(
        refusal(&filled(&small, 2, 2, 1), &filled(&large, 2, 2, 101)),
        ClientError::Unreduced
    );
    assert!(matches!(
        refusal(&filled(&small, 2, 3, 1), &filled(&small, 2, 3, 1)),
        ClientError::Shapes { .. }
    ));
}

#[test]
fn a_worker_refuses_bad_tasks() {
    let task = |prime: u64, size| Task::new(vec![prime.into()], size, size, size);
    let reply = |prime, words, cancel: &Cancel| {
        let share = Share::new(task(prime, 1)?, words)?;
        work(&share, Parallelism::Serial, cancel).map(|reply| reply.words().to_vec())
    };
    let cancel = Cancel::new();
    assert_eq!(reply(7, vec![3, 4], &cancel), Ok(vec![5]));
    assert_eq!(reply(7, vec![3, 7], &cancel), Err(TaskError::Unreduced));
    assert!(matches!(reply(7, vec![3], &cancel), Err(TaskError::Length { .. })));
    assert!(matches!(reply(9, vec![3, 4], &cancel), Err(TaskError::Field(_))));
    for size in [0, 1 << 31, usize::MAX] {
        assert!(matches!(task(7, size), Err(TaskError::Shape { .. })));
    }
    assert_eq!(task(0, 1), Err(TaskError::Primes));
    assert_eq!(
        Task::new(vec![7u32.into(), (u128::MAX >> 1).into()], 1, 1, 1),
        Err(TaskError::Primes)
    );
    cancel.cancel();
    assert_eq!(reply(7, vec![3, 4], &cancel), Err(TaskError::Cancelled));
}

#[test]
fn debug_output_shows_no_secret() {
    let scheme = pole_gap((1 << 61) - 1, "2x1", 1);
    let a = filled(&scheme, 2, 2, 123_456_789_012);
    let mut client = client(&scheme, &a, &a, 4);
    let share = client.take_share(0).unwrap().into_share().unwrap();
    let reply = work(&share, Parallelism::Serial, &Cancel::new()).unwrap();
    client.accept(0, reply.clone()).unwrap();
    let text = format!("{client:?} {share:?} {reply:?}");
    for word in share.words().iter().chain(reply.words()).chain(&[123_456_789_012]) {
        assert!(!text.contains(&word.to_string()));
    }
}
