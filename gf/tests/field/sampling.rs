//! The generator, and uniform elements drawn from it.

use std::collections::HashSet;

use gf::{AesRng, Field};
use rand::{Rng, SeedableRng};

use crate::{on_every_field, rng};

fn stream(mut rng: AesRng) -> Vec<u8> {
    let mut bytes = vec![0; 20_000];
    rng.fill_bytes(&mut bytes);
    bytes
}

#[test]
fn the_stream_is_aes_256_of_a_counter() {
    let stream = stream(AesRng::from_seed(std::array::from_fn(|i| i as u8)));
    // From OpenSSL's AES-256-ECB, on the little-endian counters 0, 1 and 1000.
    let block = |i: usize| u128::from_be_bytes(stream.as_chunks().0[i]);
    assert_eq!(block(0), 0xf29000b62a499fd0a9f39a6add2e7780);
    assert_eq!(block(1), 0xc7b519846a11411cd6ac07cb03f801a8);
    assert_eq!(block(1000), 0xfbf6505c3d87c391758aba296be4a6ac);
}

#[test]
fn the_stream_does_not_depend_on_the_sizes_of_the_draws() {
    let (mut pieces, mut cut) = (Vec::new(), rng());
    for len in [0, 1, 455, 3, 480, 479, 481, 5000, 17, 960] {
        let mut bytes = vec![0; len];
        cut.fill_bytes(&mut bytes);
        pieces.extend(bytes);
        for _ in 0..len % 70 {
            pieces.extend(cut.next_u64().to_le_bytes());
            pieces.extend(cut.next_u32().to_le_bytes());
        }
    }
    assert_eq!(pieces, stream(rng())[..pieces.len()]);
}

#[test]
fn system_keys_are_fresh_and_never_printed() {
    let [first, second] = [(); 2].map(|()| AesRng::from_os().unwrap());
    assert_eq!(format!("{first:?}"), "AesRng { .. }");
    assert_ne!(stream(first), stream(second));
}

#[test]
fn draws_are_uniform_in_their_high_and_low_digits() {
    const DRAWS: usize = 12_000;
    fn check<F: Field>(field: &F) {
        let (p, mut rng) = (field.modulus(), rng());
        let mut draws = vec![field.zero(); DRAWS - 100];
        field.fill_random(&mut draws, &mut rng);
        draws.extend((0..100).map(|_| field.random(&mut rng)));
        assert!(field.as_elements(field.as_limbs(&draws)).is_some());
        if p.bits() >= 50 {
            assert_eq!(draws.iter().collect::<HashSet<_>>().len(), DRAWS, "a draw was repeated");
        }
        let bins = usize::try_from(p).ok().filter(|&p| p < 300).unwrap_or(16);
        let mut counts = [vec![0.0; bins], vec![0.0; bins]];
        for x in draws.iter().map(|&a| field.to_biguint_vartime(a)) {
            counts[0][usize::try_from(&x * bins / p).unwrap()] += 1.0;
            counts[1][usize::try_from(x % bins).unwrap()] += 1.0;
        }
        let (expected, freedom) = (DRAWS as f64 / bins as f64, bins as f64 - 1.0);
        for counts in counts {
            let chi_squared: f64 = counts.iter().map(|n| (n - expected).powi(2) / expected).sum();
            assert!(chi_squared < freedom + 6.0 * (2.0 * freedom).sqrt(), "{counts:?}");
        }
    }
    on_every_field!(check);
}

#[test]
fn a_rejected_draw_is_dropped_and_every_other_is_used_once() {
    let (field, mut words) = (gf::WordField::new(5).unwrap(), rng());
    let mut draws = vec![field.zero(); 5000];
    field.fill_random(&mut draws, &mut rng());
    let kept = std::iter::repeat_with(|| words.next_u64() >> 61).filter(|&n| n < 5);
    assert_eq!(field.as_limbs(&draws), kept.take(5000).collect::<Vec<_>>());
}
