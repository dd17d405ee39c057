//! Every table of every family, written out from its definition and counted sum by sum.

use sdmm::scheme::Family;

/// One choice of family, split, parameters and orientation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub(crate) family: Family,
    pub(crate) split: [usize; 3],
    pub(crate) colluding: usize,
    pub(crate) needed: usize,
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

fn tables(family: Family, [m, p, n]: [usize; 3], x: usize) -> Vec<Lists> {
    let gap = |width: usize, r: usize, t: usize| t / r * width + t % r;
    let kummer = |s: usize| {
        let width = s * m.div_ceil(s);
        let d = width * (n - 1) + s * (x - 1) + 1;
        let b = list(n, |k| width * (k + 1) + s * (x - 1));
        ([list(m, |j| d + j), list(x, |t| s * t), b, list(x, |t| s * t)], None)
    };
    let gasp = |r| {
        let masks = list(x, |t| m * n + gap(m, r, t));
        ([list(m, |j| j), masks, list(n, |k| m * k), list(x, |t| m * n + t)], None)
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
    let order = p + 2 * x;
    match family {
        Family::MatDot if m * n == 1 => inner(list(p, |i| p - 1 - i), list(x, |t| p + t), None),
        Family::Dft if m * n == 1 => {
            inner(list(p, |i| order - i), list(x, |t| order - (p + x + t)), Some(order))
        }
        _ if p > 1 => vec![],
        Family::PoleGap if m % 2 == 0 => vec![kummer(2)],
        Family::Kummer => (1..=m).map(kummer).collect(),
        Family::Gasp => (1..=m.min(x)).map(gasp).collect(),
        Family::GaspSmall => vec![gasp(1)],
        Family::GaspBig => vec![gasp(m.min(x))],
        Family::A3s => vec![dog(x, x)],
        Family::Dog => (1..=x).flat_map(|r| (1..=x.min(m + r)).map(move |s| dog(r, s))).collect(),
        Family::Cat if m >= n && n >= x && x >= 2 => vec![cat()],
        _ => vec![],
    }
}

/// Every candidate at one split.
pub(crate) fn candidates(split: [usize; 3], colluding: usize) -> Vec<Candidate> {
    let [m, p, n] = split;
    let mut found = Vec::new();
    for &family in Family::ALL {
        let both = [[m, p, n], [n, p, m]].map(|blocks| tables(family, blocks, colluding));
        for ([a, a_masks, b, b_masks], root_order) in both.concat() {
            let is_even = |masks: &[usize]| masks.windows(3).all(|w| w[0] + w[2] == 2 * w[1]);
            let proved = is_even(&a_masks) && is_even(&b_masks);
            let (a, b) = ([a, a_masks].concat(), [b, b_masks].concat());
            let sums = a.iter().flat_map(|i| b.iter().map(move |j| i + j));
            let mut sums: Vec<_> = sums.map(|sum| root_order.map_or(sum, |q| sum % q)).collect();
            sums.sort_unstable();
            sums.dedup();
            let (needed, degree_threshold) = (sums.len(), sums[sums.len() - 1] + 1);
            found.push(Candidate {
                family,
                split,
                colluding,
                needed,
                proved,
                root_order,
                degree_threshold,
            });
        }
    }
    found
}

/// Every candidate at every split of at most `blocks` block products.
pub(crate) fn all_candidates(blocks: usize, colluding: usize) -> Vec<Candidate> {
    let outer = (1..=blocks).flat_map(|m| (1..=blocks / m).map(move |n| [m, 1, n]));
    let inner = (2..=blocks).map(|p| [1, p, 1]);
    outer.chain(inner).flat_map(|split| candidates(split, colluding)).collect()
}

/// The manual's cost model at its default speeds, for a word-size prime.
pub(crate) fn seconds(candidate: &Candidate, spare: usize, shape: [usize; 3]) -> f64 {
    let Candidate { split, colluding, needed, .. } = *candidate;
    let [t, s, r] = [0, 1, 2].map(|i| (shape[i] as f64 / split[i] as f64).ceil());
    let [m, p, n] = split.map(|blocks| blocks as f64);
    let [x, big_n, w] = [colluding, needed, needed + spare].map(|count| count as f64);
    let minors = |size: usize| binomial(needed + spare, size) as f64 * (size * size) as f64;
    let mut client = big_n.powi(3);
    if !candidate.proved && is_checkable(needed + spare, colluding) {
        client += minors(colluding);
    }
    if needed < candidate.degree_threshold && is_checkable(needed + spare, spare) {
        client += minors(spare);
    }
    client += x * (t * s + s * r);
    client += (w + 2.0) * ((m * p + x) * t * s + (p * n + x) * s * r);
    client += (m * n + 2.0) * big_n * t * r;
    let bits = 64.0 * (w * (t * s + s * r) + big_n * t * r);
    client / 2e9 + w * 1e-4 + bits / 1e10 + t * s * r / 1e10
}
