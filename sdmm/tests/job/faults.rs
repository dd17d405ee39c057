//! Stragglers and liars, through the round that every carrier drives.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use gf::AesRng;
use num_integer::Integer;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use sdmm::carrier::{Carrier, CarrierError, FaultKind, Round};
use sdmm::numbers::NumberOptions;
use sdmm::protocol::{Cancel, Reply};
use sdmm::scheme::Family;
use sdmm::{Error, Job, Options, PlanRequest};

use crate::{honest, integers, oracle, random_matrix, rng};

/// A carrier made of a closure.
struct Script<F>(F);

impl<F: FnMut(&mut Round<'_>)> Carrier for Script<F> {
    fn workers(&self) -> Option<usize> {
        Some(64)
    }

    fn carry(&mut self, round: &mut Round<'_>) -> Result<(), CarrierError> {
        self.0(round);
        Ok(())
    }
}

fn run(job: Job, script: impl FnMut(&mut Round<'_>)) -> Result<sdmm::Product, Error> {
    job.run(&mut Script(script))
}

/// Spoils a reply in one of the ways a liar might. `other` is some earlier reply.
fn spoil(words: &mut Vec<u64>, other: &[u64], round: &Round<'_>, rng: &mut AesRng) {
    let (at, primes) = (rng.random_range(0..words.len()), round.task().primes());
    let prime = u64::try_from(&primes[at * primes.len() / words.len()]).unwrap();
    match rng.random_range(0..9) {
        0 => words[at] ^= 1 << rng.random_range(0..64),
        1 => words[at] = (words[at] + 1) % prime,
        2 => words[at] += prime,
        3 => words[at] += 1 << 52,
        4 => words.push(0),
        5 => words.truncate(at),
        6 => words.fill(0),
        7 => words.rotate_left(1),
        _ => *words = other.to_vec(),
    }
}

#[test]
fn a_thousand_fault_patterns_give_no_wrong_product() {
    let families =
        [Family::PoleGap, Family::Kummer, Family::Gasp, Family::A3s, Family::Dog, Family::MatDot];
    let (mut rng, mut earlier) = (rng(7), Vec::new());
    let (mut survived, mut failed) = (0, 0);
    for _ in 0..1000 {
        let (family, spare) = (*families.choose(&mut rng).unwrap(), rng.random_range(0..4));
        let split = if family.is_inner() {
            "1x2x1"
        } else {
            ["2x1", "2x2", "2x3"].choose(&mut rng).unwrap()
        };
        let request = PlanRequest::default().with_family(family).with_split(split.parse().unwrap());
        let mut options = Options::default()
            .with_plan(request.with_colluding(rng.random_range(1..3)).with_spare(spare));
        let bits = *[8, 40].choose(&mut rng).unwrap();
        let (a, b) = (random_matrix(4, 3, bits, &mut rng), random_matrix(3, 5, bits, &mut rng));
        let mut expected = oracle(&a, &b);
        // In a small field some sets of replies really are singular.
        if let Some(&prime) = [None, Some(101u32), Some(65521)].choose(&mut rng).unwrap().as_ref() {
            options = options.with_numbers(NumberOptions::default().with_modulus(prime.into()));
            expected.iter_mut().for_each(|entry| *entry = entry.mod_floor(&prime.into()));
        }
        let job = Job::from_rng(&a, &b, &options, &mut rng).unwrap();
        let certain = job.setup().spare_guarantee().is_certain();

        let mut order: Vec<_> = (0..job.setup().workers()).collect();
        order.shuffle(&mut rng);
        let faulty = order[..rng.random_range(0..spare + 3)].to_vec();
        order.shuffle(&mut rng);
        let (mut liars, mut good) = (Vec::new(), Vec::new());
        let outcome = run(job, |round| {
            for &worker in &order {
                if round.is_over() {
                    break;
                }
                let right = honest(round.take_share(worker).unwrap());
                let mut words = right.clone();
                match faulty.contains(&worker).then(|| rng.random_range(0..4)) {
                    Some(0) => continue,
                    Some(1) => {
                        round.lose(worker, "died");
                        continue;
                    }
                    Some(_) => spoil(&mut words, &earlier, round, &mut rng),
                    None => {}
                }
                if words == right { &mut good } else { &mut liars }.push(worker);
                round.accept(worker, Reply::new(words));
                earlier = right;
            }
        });

        let faults = match &outcome {
            Ok(product) => {
                assert_eq!(integers(product.matrix()), expected);
                survived += usize::from(!faulty.is_empty());
                product.report().faults()
            }
            Err(Error::Shortfall(shortfall)) => {
                assert!(faulty.len() > spare || !certain, "{shortfall}");
                failed += 1;
                shortfall.faults()
            }
            Err(other) => panic!("{other}"),
        };
        liars.sort_unstable();
        let rejected = faults.iter().filter(|fault| fault.kind() == FaultKind::Rejected);
        assert_eq!(rejected.map(|fault| fault.worker()).collect::<Vec<_>>(), liars);
        assert_eq!(faults.len() + good.len(), order.len());
    }
    assert!(survived > 200 && failed > 200, "{survived} survived faults and {failed} failed");
}

/// Under DFT the product is the mean of the replies, so +1 and -1 would cancel there.
#[test]
fn liars_whose_errors_cancel_are_both_named() {
    let a = random_matrix(4, 4, 8, &mut rng(1));
    let request =
        PlanRequest::default().with_family(Family::Dft).with_split("1x2x1".parse().unwrap());
    let job = Job::from_rng(&a, &a, &Options::default().with_plan(request), &mut rng(2)).unwrap();
    let error = run(job, |round| {
        for worker in 0..round.workers() {
            let mut words = honest(round.take_share(worker).unwrap());
            words[0] = words[0].wrapping_add_signed([1, 0, -1, 0][worker]);
            round.accept(worker, Reply::new(words));
        }
    })
    .unwrap_err();
    assert!(!error.is_bad_input());
    assert!(error.to_string().contains("workers 0, 2: its reply is not the product"), "{error}");
}

fn small_job(options: Options) -> Job {
    let a = random_matrix(2, 2, 8, &mut rng(1));
    Job::new(&a, &a, &options).unwrap()
}

fn wait_out(round: &Round<'_>) {
    for _ in 0..5000 {
        if round.is_over() {
            return;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    panic!("the round never ended");
}

#[test]
fn a_timeout_names_who_was_doing_what_and_progress_is_reported() {
    let seen = Arc::new(Mutex::new(None));
    let sink = seen.clone();
    let options = Options::default()
        .with_timeout(Duration::from_millis(20))
        .with_progress(move |progress| *sink.lock().unwrap() = Some(progress));
    let error = run(small_job(options), |round| {
        let reply = Reply::new(honest(round.take_share(0).unwrap()));
        round.accept(0, reply);
        round.observe(1, "multiplying");
        wait_out(round);
    })
    .unwrap_err();
    assert!(matches!(&error, Error::Shortfall(shortfall) if shortfall.timed_out()));
    assert!(error.to_string().contains("worker 1: no reply in time, while multiplying"), "{error}");
    let progress = seen.lock().unwrap().unwrap();
    assert_eq!(
        (progress.accepted(), progress.bytes_sent() * progress.needed() as u64),
        (1, progress.bytes_to_send())
    );
}

#[test]
fn a_hopeless_round_ends_by_itself_and_quotes_workers_safely() {
    let error = run(small_job(Options::default()), |round| {
        round.lose(1, format_args!("gone\n\u{1b}[2J\u{202e}{}", "!".repeat(10_000)));
        round.lose(1000, "there is no such worker");
        wait_out(round);
    })
    .unwrap_err();
    assert!(matches!(&error, Error::Shortfall(shortfall) if !shortfall.timed_out()));
    let text = error.to_string();
    assert!(
        text.contains("worker 1: gone")
            && text.len() < 600
            && !text.contains(['\n', '\u{1b}', '\u{202e}'])
    );
}

#[test]
fn cancelling_ends_the_round() {
    let cancel = Cancel::new();
    let outcome = run(small_job(Options::default().with_cancel(cancel.clone())), |round| {
        cancel.cancel();
        wait_out(round);
    });
    assert!(matches!(outcome, Err(Error::Cancelled)));
}

#[test]
fn a_carrier_with_too_few_workers_gets_no_share() {
    let request = PlanRequest::default().with_workers(100).with_colluding(40);
    let outcome =
        run(small_job(Options::default().with_plan(request)), |_| panic!("the carrier ran"));
    assert!(matches!(outcome, Err(Error::TooFewWorkers { available: 64, .. })));
}
