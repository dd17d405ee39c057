//! Primality of one word.

use super::reciprocal::Reciprocal;

const SMALL_PRIMES: [u64; 11] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// Sinclair's bases: no composite below 2^64 passes the strong test to all seven.
const BASES: [u64; 7] = [2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022];

/// Whether `n` is an odd prime. The answer is certain.
pub(super) fn is_odd_prime_vartime(n: u64) -> bool {
    if n < 3 || n.is_multiple_of(2) {
        return false;
    }
    if SMALL_PRIMES.iter().any(|&prime| n.is_multiple_of(prime)) {
        return SMALL_PRIMES.contains(&n);
    }
    let modulus = Reciprocal::new(n);
    BASES.iter().all(|&base| base.is_multiple_of(n) || is_strong_probable_prime(n, &modulus, base))
}

/// One round of Miller and Rabin's test.
fn is_strong_probable_prime(n: u64, modulus: &Reciprocal, base: u64) -> bool {
    let twos = (n - 1).trailing_zeros();
    let (mut exponent, mut square, mut power) = ((n - 1) >> twos, base % n, 1);
    while exponent != 0 {
        if exponent & 1 == 1 {
            power = modulus.mul(power, square);
        }
        square = modulus.mul(square, square);
        exponent >>= 1;
    }
    let squares = std::iter::successors(Some(power), |&x| Some(modulus.mul(x, x)));
    power == 1 || squares.take(twos as usize).any(|x| x == n - 1)
}
