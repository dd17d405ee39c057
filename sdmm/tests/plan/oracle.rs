//! Every table of every family, written out from its definition and counted sum by sum.

use num_bigint::BigUint;
use sdmm::Operand;
use sdmm::scheme::Family;

/// One choice of family, split, parameters and orientation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub(crate) family: Family,
    pub(crate) split: [usize; 3],
    pub(crate) colluding: usize,
    pub(crate) public: Option<Operand>,
    pub(crate) needed: usize,
    /// The most workers that there are points for, if not as many as one likes.
    pub(crate) points: Option<usize>,
    pub(crate) proved: bool,
    pub(crate) root_order: Option<usize>,
    /// The largest sum plus one.
    pub(crate) degree_threshold: usize,
}

impl Candidate {
    pub(crate) fn is_private(&self, spare: usize) -> bool {
        self.proved || is_checkable(self.needed + spare, self.colluding)
    }
}

pub(crate) fn binomial(n: usize, k: usize) -> u128 {
    (1..=k as u128).fold(1, |count: u128, i| count.saturating_mul(n as u128 + 1 - i) / i)
}

pub(crate) fn is_checkable(workers: usize, size: usize) -> bool {
    binomial(workers, size) <= 1_000_000
}

fn list(len: usize, entry: impl Fn(usize) -> usize) -> Vec<usize> {
    (0..len).map(entry).collect()
}

/// A's blocks and masks, then B's, and the order of the roots of unity if there are any.
type Lists = ([Vec<usize>; 4], Option<usize>);

/// The numbers of `outer` times `inner` blocks. Their order does not matter to a count.
fn grid(outer: usize, inner: usize, entry: impl Fn(usize, usize) -> usize) -> Vec<usize> {
    list(outer * inner, |at| entry(at / inner, at % inner))
}

/// The family's tables, still with the masks of the side that is `public`.
fn tables(family: Family, [m, p, n]: [usize; 3], x: usize, public: Option<Operand>) -> Vec<Lists> {
    let gap = |width: usize, r: usize, t: usize| t / r * width + t % r;
    let kummer = |s: usize| {
        let width = s * p * m.div_ceil(s);
        let is_lowered = s == 1 && public == Some(Operand::A);
        let d = if is_lowered { 0 } else { width * (n - 1) + s * (x - 1) + 1 };
        let a = grid(m, p, |j, i| d + j % s + s * (i + p * (j / s)));
        let b = grid(n, p, |k, i| width * (k + 1) + s * (x - 1) - s * i);
        ([a, list(x, |t| s * t), b, list(x, |t| s * t)], None)
    };
    let spaced = |width: usize| grid(n, p, move |k, i| p - 1 - i + width * k);
    let gasp = |r| {
        let masks = list(x, |t| m * p * n + gap(m * p, r, t));
        ([list(m * p, |j| j), masks, spaced(m * p), list(x, |t| m * p * n + t)], None)
    };
    let a3s = || {
        let masks = list(x, |t| (m * p + x) * (n - 1) + m * p + t);
        ([list(m * p, |j| j), list(x, |t| m * p + t), spaced(m * p + x), masks], None)
    };
    let dog = |r, s| {
        let a_masks = list(x, |t| m + gap(m + r, r, t));
        let b_masks = list(x, |t| (m + r) * (n - 1) + m + gap(m + r, s, t));
        ([list(m, |j| j), a_masks, list(n, |k| (m + r) * k), b_masks], None)
    };
    let cat = || {
        let coprime =
            |k: &usize| (2..x).all(|d| !k.is_multiple_of(d) || !(x - 1).is_multiple_of(d));
        let [m_star, n_star] = [m, n].map(|blocks| (blocks + 1..).find(coprime).unwrap());
        let q = m_star * n_star + (x - 1) * (x - 1);
        let y = (0..q).find(|y| (x - 1 + y * m_star).is_multiple_of(q)).unwrap();
        let b_masks = list(x, |t| y * t + q - 1);
        ([list(m, |j| y * j), list(x, |t| m * y + t), list(n, |k| k), b_masks], Some(q))
    };
    let inner = |b, b_masks, order| vec![([list(p, |i| i), list(x, |t| p + t), b, b_masks], order)];
    let b_masks = if public.is_some() { 0 } else { x };
    let order = p + x + b_masks;
    let takes_b = public != Some(Operand::A);
    match family {
        Family::MatDot if m * n == 1 && takes_b => {
            inner(list(p, |i| p - 1 - i), list(x, |t| p + t), None)
        }
        Family::Dft if m * n == 1 && takes_b => {
            inner(list(p, |i| order - i), list(b_masks, |t| order - (p + x + t)), Some(order))
        }
        Family::Dual if m * n == 1 && takes_b => {
            let b = list(p, |i| b_masks + p - 1 - i);
            vec![([list(p, |i| x + i), list(x, |t| t), b, list(x, |t| t)], None)]
        }
        Family::PoleGap if m % 2 == 0 => vec![kummer(2)],
        Family::Kummer => (1..=m).map(kummer).collect(),
        Family::Gasp | Family::GaspSmall | Family::GaspBig if public == Some(Operand::B) => vec![],
        Family::Gasp => (1..=x.min(m * p)).map(gasp).collect(),
        Family::GaspSmall => vec![gasp(1)],
        Family::GaspBig => vec![gasp(x.min(m * p))],
        Family::A3s if takes_b => vec![a3s()],
        _ if p > 1 || public.is_some() => vec![],
        Family::Dog => (1..=x).flat_map(|r| (1..=x.min(m + r)).map(move |s| dog(r, s))).collect(),
        Family::Cat if m >= n && n >= x && x >= 2 => vec![cat()],
        _ => vec![],
    }
}

/// Every candidate at one split.
pub(crate) fn candidates(
    split: [usize; 3],
    colluding: usize,
    public: Option<Operand>,
) -> Vec<Candidate> {
    let [m, p, n] = split;
    let mirrored = public.map(|side| if side == Operand::A { Operand::B } else { Operand::A });
    let mut found = Vec::new();
    for &family in Family::ALL {
        for (blocks, open) in [([m, p, n], public), ([n, p, m], mirrored)] {
            for (mut lists, root_order) in tables(family, blocks, colluding, open) {
                if let Some(side) = open {
                    lists[if side == Operand::A { 1 } else { 3 }].clear();
                }
                let [a, a_masks, b, b_masks] = lists;
                let is_even = |masks: &[usize]| masks.windows(3).all(|w| w[0] + w[2] == 2 * w[1]);
                let proved = is_even(&a_masks) && is_even(&b_masks);
                let (needed, degree_threshold) =
                    sums(&[a, a_masks].concat(), &[b, b_masks].concat(), root_order);
                let points = root_order;
                let candidate = Candidate {
                    family,
                    split,
                    colluding,
                    public,
                    needed,
                    points,
                    proved,
                    root_order,
                    degree_threshold,
                };
                found.push(candidate);
                if family == Family::Dual {
                    // The dual code cancels the sums above the product's, and leaves no spares.
                    let needed = needed - (p - 1);
                    found.push(Candidate { needed, points: Some(needed), ..candidate });
                }
            }
        }
    }
    found
}

/// The number of distinct sums, and the largest plus one.
fn sums(a: &[usize], b: &[usize], root_order: Option<usize>) -> (usize, usize) {
    // Sets of numbers, as bits.
    let mut of_a = BigUint::ZERO;
    a.iter().for_each(|&i| of_a.set_bit(i as u64, true));
    let mut sums = b.iter().fold(BigUint::ZERO, |sums, &j| sums | (&of_a << j));
    while let Some(q) = root_order.filter(|&q| sums.bits() > q as u64) {
        sums = (&sums >> q) | (&sums % (BigUint::from(1u32) << q));
    }
    (sums.count_ones() as usize, sums.bits() as usize)
}

/// Every candidate at every split of at most `blocks` block products.
pub(crate) fn all_candidates(
    blocks: usize,
    colluding: usize,
    public: Option<Operand>,
) -> Vec<Candidate> {
    let outer = (1..=blocks).flat_map(|m| (1..=blocks / m).map(move |n| (m, n)));
    let splits = outer.flat_map(|(m, n)| (1..=blocks / m / n).map(move |p| [m, p, n]));
    splits.flat_map(|split| candidates(split, colluding, public)).collect()
}

/// The manual's cost model at its default speeds, for one word-size prime.
pub(crate) fn seconds(
    candidate: &Candidate,
    spare: usize,
    shape: [usize; 3],
    stored: Option<Operand>,
) -> f64 {
    let Candidate { split, colluding, needed, public, .. } = *candidate;
    let shape = if shape[0] * shape[2] == 0 { [0; 3] } else { shape };
    let [t, s, r] = [0, 1, 2].map(|i| (shape[i] as f64 / split[i] as f64).ceil().max(1.0));
    let [m, p, n] = split.map(|blocks| blocks as f64);
    let [big_n, w] = [needed, needed + spare].map(|count| count as f64);
    let minors = |size: usize| binomial(needed + spare, size) as f64 * (size * size) as f64;
    let mut building = big_n.powi(3);
    if !candidate.proved && is_checkable(needed + spare, colluding) {
        building += minors(colluding);
    }
    if spare > 0 && needed < candidate.degree_threshold && is_checkable(needed + spare, spare) {
        building += minors(spare);
    }
    let unless = |side, named, amount: f64| if named == Some(side) { 0.0 } else { amount };
    let k_a = m * p + unless(Operand::A, public, colluding as f64);
    let k_b = p * n + unless(Operand::B, public, colluding as f64);
    let (a, b) = (unless(Operand::A, stored, t * s), unless(Operand::B, stored, s * r));
    let (replies, building) = if stored.is_some() { (w, 0.0) } else { (big_n, building) };

    let sources = k_a * a + k_b * b;
    let checking = 2.0 * (sources + w * (k_a + k_b) * s + replies * t * r);
    let coding = building + w * sources + checking + m * n * big_n * t * r;
    let (up, down) = (8.0 * w * (a + b), 8.0 * replies * t * r);
    let client = up * 1.3e-9 + down * 1.8e-9 + coding / 8e9 + w * 1e-4;
    let worker = (t * s * r / 2e10).max(8.0 * (t * s + s * r + t * r) / 1.5e10);
    client + 8.0 * (up + down) / 1e10 + worker + 8.0 * (a + b + t * r) * 2.2e-9
}
