//! All that X workers see of a store, an append and two queries, over every choice of the masks.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use gf::{AesRng, NarrowField, Parallelism};
use rand_core::{Rng, SeedableRng, TryCryptoRng, TryRng};

use super::{StoreId, StoredMatrix};
use crate::carrier::{CarrierError, Fault, Host, Hosting, Keepers, Placement, Round, SegmentId};
use crate::numbers::{Entries, NumberMatrix, NumberOptions};
use crate::protocol::{Cancel, Dice, Reply, Share, work};
use crate::scheme::Family;
use crate::{Operand, Options, PlanRequest, lock};

const PRIME: u32 = 5;
const WORKERS: usize = 3;

/// Honest workers that write down every residue they get.
#[derive(Clone, Debug, Default)]
struct Spies(Arc<Mutex<Notes>>);

#[derive(Debug, Default)]
struct Notes {
    views: [Vec<u64>; WORKERS],
    kept: [Vec<u64>; WORKERS],
}

impl Spies {
    fn receive(&self, round: &mut Round<'_>, worker: usize) -> Vec<u64> {
        let mut stream = round.take_share(worker).unwrap();
        let words = Vec::from_iter(
            std::iter::from_fn(|| stream.next_chunk()).flat_map(|chunk| chunk.to_vec()),
        );
        lock(&self.0).views[worker].extend(&words);
        words
    }
}

impl Host for Spies {}

impl Hosting for Spies {
    fn available(&self) -> Option<usize> {
        Some(WORKERS)
    }

    fn keepers(&self, _: usize) -> Arc<dyn Keepers> {
        Arc::new(self.clone())
    }
}

impl Keepers for Spies {
    fn default_timeout(&self) -> Option<Duration> {
        None
    }

    fn put(&self, _: Placement, round: &mut Round<'_>) -> Result<(), CarrierError> {
        for worker in 0..WORKERS {
            let words = self.receive(round, worker);
            lock(&self.0).kept[worker].extend(words);
            round.accept(worker, Reply::new(Vec::new()));
        }
        Ok(())
    }

    fn query(
        &self,
        _: StoreId,
        _: &[SegmentId],
        round: &mut Round<'_>,
    ) -> Result<(), CarrierError> {
        for worker in 0..WORKERS {
            let query = self.receive(round, worker);
            let share = Share::new(
                round.task().clone(),
                [lock(&self.0).kept[worker].clone(), query].concat(),
            )?;
            round.accept(worker, work(&share, Parallelism::Serial, &Cancel::new())?);
        }
        Ok(())
    }

    fn discard(
        &self,
        _: StoreId,
        _: Option<SegmentId>,
        _: Duration,
    ) -> Result<Vec<Fault>, CarrierError> {
        Ok(Vec::new())
    }

    #[cfg(feature = "grpc")]
    fn identities(&self) -> Option<Vec<String>> {
        None
    }
}

/// A generator that gives a chosen word to each draw of a single residue, which only a mask of
/// these 1x1 blocks is. All other draws are the same in every run.
struct Loaded {
    masks: Vec<u32>,
    rest: AesRng,
}

impl TryRng for Loaded {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.rest.next_u32())
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.rest.next_u64())
    }

    fn try_fill_bytes(&mut self, out: &mut [u8]) -> Result<(), Infallible> {
        match self.masks.pop_if(|_| out.len() == 4) {
            Some(word) => out.copy_from_slice(&word.to_le_bytes()),
            None => {
                self.rest.fill_bytes(out);
                // No word is then rejected, so the check's vectors never end in a single draw.
                out.iter_mut().for_each(|byte| *byte &= 0x7f);
            }
        }
        Ok(())
    }
}

impl TryCryptoRng for Loaded {}

fn loaded(masks: Vec<u32>) -> Loaded {
    Loaded { masks, rest: AesRng::from_seed([7; 32]) }
}

/// For each residue, a word that the field's sampling turns into it.
fn words_for_residues() -> Vec<u32> {
    let (field, mut rng) = (NarrowField::new(PRIME).unwrap(), AesRng::from_seed([1; 32]));
    let sample = |word| {
        let (mut dice, mut out) = (loaded(vec![word; 2]), [0]);
        field.fill_random(&mut out, &mut dice);
        (dice.masks.len() == 1).then_some(out[0])
    };
    (0..PRIME)
        .map(|residue| {
            (0..1000).map(|_| rng.next_u32()).find(|&word| sample(word) == Some(residue)).unwrap()
        })
        .collect()
}

/// Each worker's view of one history: the matrix, the row appended, and the two queries.
fn history(inputs: [i64; 4], masks: [u32; 4]) -> [Vec<u64>; WORKERS] {
    let plan = PlanRequest::default().with_family(Family::Gasp).with_split("1x1".parse().unwrap());
    let numbers = NumberOptions::default().with_modulus(PRIME.into());
    let options = Options::default().with_plan(plan).with_numbers(numbers);
    let [matrix, more, queries @ ..] =
        inputs.map(|value| Arc::new(NumberMatrix::new(1, 1, vec![value]).unwrap()));
    let (spies, mut rng) = (Spies::default(), loaded(masks.into_iter().rev().collect()));

    let stored = StoredMatrix::create(
        &spies,
        (matrix, None),
        Operand::A,
        &options,
        Dice::Given(&mut rng),
        &mut |_| Ok(()),
    )
    .unwrap();
    stored.extend((more, None), &options, Dice::Given(&mut rng)).unwrap();
    for (query, value) in queries.into_iter().zip(&inputs[2..]) {
        let product = stored.query(query, &options, Dice::Given(&mut rng)).unwrap();
        let expected = inputs[..2].iter().map(|entry| entry * value % i64::from(PRIME));
        assert_eq!(product.matrix().entries(), &Entries::I64(expected.collect()));
    }
    assert!(rng.masks.is_empty(), "each of the four steps draws a mask of its own");
    std::mem::take(&mut lock(&spies.0).views)
}

type Tally = BTreeMap<Vec<u64>, usize>;

/// How often each coalition has each view, among these histories.
fn tally<'a>(
    histories: impl Iterator<Item = &'a [Vec<u64>; WORKERS]>,
    coalition: &[usize],
) -> Tally {
    let mut tally = Tally::new();
    for views in histories {
        *tally
            .entry(coalition.iter().flat_map(|&worker| views[worker].clone()).collect())
            .or_default() += 1;
    }
    tally
}

#[test]
fn one_worker_sees_the_same_whatever_the_inputs_unless_masks_are_reused() {
    let words = words_for_residues();
    let choices = Vec::from_iter(
        (0..PRIME.pow(4))
            .map(|n| [0, 1, 2, 3].map(|at| words[(n / PRIME.pow(at) % PRIME) as usize])),
    );
    let [first, second] = [[0, 0, 0, 0], [1, 4, 2, 3]]
        .map(|inputs| Vec::from_iter(choices.iter().map(|&masks| history(inputs, masks))));

    for worker in 0..WORKERS {
        // Every possible view comes exactly once, which no input could change: an input only
        // shifts the view, as the second set of histories bears out.
        let seen = tally(first.iter(), &[worker]);
        assert_eq!((seen.len(), seen.keys().next().unwrap().len()), (choices.len(), 4));
        assert_eq!(seen, tally(second.iter(), &[worker]));

        let reusing = |histories: &[_]| {
            let reused = histories.iter().zip(&choices).filter(|(_, masks)| masks[2] == masks[3]);
            tally(reused.map(|(views, _)| views), &[worker])
        };
        assert_ne!(
            reusing(&first),
            reusing(&second),
            "two queries under one mask show their difference"
        );
    }
    assert_ne!(
        tally(first.iter(), &[0, 1]),
        tally(second.iter(), &[0, 1]),
        "two workers are one too many"
    );
}

#[test]
fn masks_from_the_system_never_repeat_across_bands_appends_or_queries() {
    let numbers = NumberOptions::default().with_modulus(((1u64 << 61) - 1).into());
    let (spies, options) = (Spies::default(), Options::default().with_numbers(numbers));
    // With zero inputs a share is pure mask. Each of these has several bands.
    let zeros = NumberMatrix::new(1, 40_000, vec![0i64; 40_000]).unwrap();
    let stored = StoredMatrix::store(&spies, &zeros, Operand::A, &options).unwrap();
    stored.append(&zeros, &options).unwrap();
    (0..2).for_each(|_| drop(stored.multiply(&zeros.transpose(), &options).unwrap()));
    let mut seen = lock(&spies.0).views[1].clone();
    seen.sort_unstable();
    seen.dedup();
    assert_eq!(seen.len(), 4 * 40_000);
}
