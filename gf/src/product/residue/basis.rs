//! Choosing the small primes for a field, and keeping the tables made for them.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use num_bigint::BigUint;

use super::channel::Channel;
use super::join::Joiner;
use super::split::Splitter;
use crate::product::blocks::MAX_INNER;
use crate::product::modulus::Modulus;

/// How many bases are kept. They hold only public numbers, and at most 32 KiB each.
const CACHED: usize = 32;

/// The small primes whose product `M` is at least 9/8 of any dot product, and their tables.
pub(super) struct Basis {
    pub(super) modulus: Modulus,
    pub(super) channels: Vec<Channel>,
    /// For A, whose residues come out divided by `M / m` as the joiner wants them, and for B.
    pub(super) splitters: [Splitter; 2],
    /// None if the field's prime is the only channel.
    pub(super) joiner: Option<Joiner>,
}

impl Basis {
    pub(super) fn cached(modulus: &Modulus, inner: usize, dot_cost: usize) -> Arc<Self> {
        type Key = (Modulus, usize, usize);
        static RECENT: Mutex<Vec<(Key, Arc<Basis>)>> = Mutex::new(Vec::new());

        let inner = inner.clamp(64, MAX_INNER).next_power_of_two();
        let key = (*modulus, inner, dot_cost);
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        let basis = match recent.iter().rposition(|(known, _)| *known == key) {
            Some(at) => recent.remove(at).1,
            None => Arc::new(Self::new(modulus, inner, dot_cost)),
        };
        if recent.len() == CACHED {
            recent.remove(0);
        }
        recent.push((key, Arc::clone(&basis)));
        basis
    }

    pub(super) fn new(modulus: &Modulus, inner: usize, dot_cost: usize) -> Self {
        let prime = modulus.to_biguint();
        let largest = &prime * &prime * inner * 9u32 / 8u32;
        let (channels, joiner) = match u16::try_from(&prime) {
            Ok(prime) => (vec![Channel::new(prime.into())], None),
            Err(_) => {
                let channels = cheapest_channels(&largest, dot_cost);
                let product: BigUint = channels.iter().map(|c| c.modulus.unsigned_abs()).product();
                assert!(product > largest);
                let joiner = Joiner::new(modulus, &channels, &product);
                (channels, Some(joiner))
            }
        };
        let scales: Vec<i32> = channels.iter().map(|c| inverse_of_others(c, &channels)).collect();
        let splitters = [scales, vec![1; channels.len()]]
            .map(|scales| Splitter::new(modulus.bits, &channels, &scales));
        Self { modulus: *modulus, channels, splitters, joiner }
    }
}

/// The inverse, modulo one channel, of the product of all the others.
fn inverse_of_others(channel: &Channel, all: &[Channel]) -> i32 {
    let times = |a: i32, b: i32| channel.balanced(i64::from(a) * i64::from(b));
    let others = all.iter().map(|c| c.modulus).filter(|&m| m != channel.modulus).fold(1, times);
    (0..16).rev().fold(1, |power, bit| {
        times(times(power, power), if (channel.modulus - 2) >> bit & 1 == 1 { others } else { 1 })
    })
}

/// The run of consecutive primes with a product above `largest` that needs the fewest instructions.
/// Larger primes are fewer, but their sums must be folded more often.
fn cheapest_channels(largest: &BigUint, dot_cost: usize) -> Vec<Channel> {
    /// The primes between 2^11 and 2^15. The joiner's bounds rest on both limits.
    static PRIMES: LazyLock<Vec<i32>> = LazyLock::new(|| {
        let mut is_composite = vec![false; 1 << 15];
        for n in (3..182).step_by(2) {
            is_composite.iter_mut().skip(n * n).step_by(2 * n).for_each(|mark| *mark = true);
        }
        (2049..1 << 15).step_by(2).filter(|&n| !is_composite[n as usize]).collect()
    });

    let dropped = largest.bits().saturating_sub(32);
    let leading = (largest >> dropped).iter_u32_digits().next().unwrap_or(0);
    let bits = (f64::from(leading) + 1.0).log2() + dropped as f64 + 1e-6;
    let lowest_run = |count: usize| {
        let starts = &PRIMES[..=PRIMES.len() - count];
        let run = |first: &i32| &PRIMES[PRIMES.partition_point(|prime| prime < first)..][..count];
        let is_short =
            |first: &i32| run(first).iter().map(|&m| f64::from(m).log2()).sum::<f64>() < bits;
        let first = starts.get(starts.partition_point(is_short))?;
        Some(run(first).iter().map(|&prime| Channel::new(prime)).collect::<Vec<_>>())
    };
    // A fold is two instructions. The 5% stands for a channel's conversions.
    let cost = |run: &Vec<Channel>| -> f64 {
        run.iter().map(|channel| 1.05 * dot_cost as f64 + 2.0 / channel.period as f64).sum()
    };
    let counts = (bits / 15.0).ceil() as usize..=(bits / 12.0).ceil() as usize;
    let cheapest = counts.filter_map(lowest_run).min_by(|a, b| cost(a).total_cmp(&cost(b)));
    cheapest.expect("primes of 12 bits or more reach the product within the last count")
}
