//! Winograd's form of Strassen's recursion, on packed matrices whose quadrants are flat slices.

use bytemuck::Pod;

use super::workspace::{take, words_for};

/// Modular arithmetic on vectors of packed entries. Results may be operands again.
pub(super) trait Ring: Copy {
    type Vector: Pod;

    /// Runs `work` with the ring's instructions enabled. It must be `#[inline(always)]`.
    fn run(self, work: impl FnOnce());
    fn add(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn sub(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
}

pub(super) type Vector<R> = <R as Ring>::Vector;

/// Sets its first argument to the product of two leaves.
pub(super) type Leaf<'a, V> = dyn FnMut(&mut [V], &[V], &[V]) + 'a;

/// The vectors of scratch that [`multiply`] needs for A, B and C of these lengths.
pub(super) fn scratch_len(levels: u32, [a, b, c]: [usize; 3]) -> usize {
    (1..=levels).map(|level| (a.max(c) + b) >> (2 * level)).sum()
}

/// The words that [`buffers`] takes.
pub(super) fn workspace<V>(levels: u32, lens: [usize; 3]) -> usize {
    lens.into_iter().chain([scratch_len(levels, lens)]).map(words_for::<V>).sum()
}

/// Room for A, B and C of these lengths, and for scratch.
pub(super) fn buffers<'a, V: Pod>(
    words: &mut &'a mut [u64],
    levels: u32,
    [a, b, c]: [usize; 3],
) -> [&'a mut [V]; 4] {
    [a, b, c, scratch_len(levels, [a, b, c])].map(|len| take(words, len))
}

/// Sets `c` to `a * b` with 7 products and 15 sums a level, and two temporaries.
pub(super) fn multiply<R: Ring>(
    ring: R,
    levels: u32,
    c: &mut [Vector<R>],
    [a, b]: [&[Vector<R>]; 2],
    scratch: &mut [Vector<R>],
    leaf: &mut Leaf<'_, Vector<R>>,
) {
    if levels == 0 {
        return leaf(c, a, b);
    }
    let [[a11, a12, a21, a22], [b11, b12, b21, b22]] =
        [a, b].map(|m| std::array::from_fn(|i| &m[i * m.len() / 4..][..m.len() / 4]));
    let (a_len, c_len) = (a11.len(), c.len() / 4);
    let (upper, lower) = c.split_at_mut(2 * c_len);
    let ((c11, c12), (c21, c22)) = (upper.split_at_mut(c_len), lower.split_at_mut(c_len));
    let (x, scratch) = scratch.split_at_mut(a_len.max(c_len));
    let (t, scratch) = scratch.split_at_mut(b11.len());
    let mut product = |c: &mut [Vector<R>], a: &[Vector<R>], b: &[Vector<R>]| {
        multiply(ring, levels - 1, c, [a, b], scratch, leaf);
    };

    let s = &mut x[..a_len];
    set(ring, s, a11, a21, Step::Sub);
    set(ring, t, b22, b12, Step::Sub);
    product(c21, s, t);
    set(ring, s, a21, a22, Step::Add);
    set(ring, t, b12, b11, Step::Sub);
    product(c22, s, t);
    assign(ring, s, a11, Step::Sub);
    assign(ring, t, b22, Step::SubFrom);
    product(c12, s, t);
    assign(ring, s, a12, Step::SubFrom);
    product(c11, s, b22);
    let corner = &mut x[..c_len];
    product(corner, a11, b11);
    gather(ring, corner, c11, c12, c21, c22);
    assign(ring, t, b21, Step::Sub);
    product(c11, a22, t);
    assign(ring, c21, c11, Step::Sub);
    product(c11, a12, b21);
    assign(ring, c11, corner, Step::Add);
}

#[derive(Clone, Copy)]
enum Step {
    Add,
    Sub,
    SubFrom,
}

impl Step {
    #[inline(always)]
    fn apply<R: Ring>(self, ring: R, a: Vector<R>, b: Vector<R>) -> Vector<R> {
        match self {
            Self::Add => ring.add(a, b),
            Self::Sub => ring.sub(a, b),
            Self::SubFrom => ring.sub(b, a),
        }
    }
}

fn set<R: Ring>(ring: R, out: &mut [Vector<R>], a: &[Vector<R>], b: &[Vector<R>], step: Step) {
    ring.run(
        #[inline(always)]
        move || {
            for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
                *out = step.apply(ring, a, b);
            }
        },
    );
}

fn assign<R: Ring>(ring: R, a: &mut [Vector<R>], b: &[Vector<R>], step: Step) {
    ring.run(
        #[inline(always)]
        move || {
            for (a, &b) in a.iter_mut().zip(b) {
                *a = step.apply(ring, *a, b);
            }
        },
    );
}

/// Five sums in one pass over memory. They finish `c12` and `c22`, and free `c11`.
fn gather<R: Ring>(
    ring: R,
    corner: &[Vector<R>],
    c11: &[Vector<R>],
    c12: &mut [Vector<R>],
    c21: &mut [Vector<R>],
    c22: &mut [Vector<R>],
) {
    ring.run(
        #[inline(always)]
        move || {
            let rows = corner.iter().zip(c11).zip(c12).zip(c21).zip(c22);
            for ((((&corner, &c11), c12), c21), c22) in rows {
                let shared = ring.add(corner, *c12);
                *c21 = ring.add(shared, *c21);
                *c12 = ring.add(ring.add(shared, *c22), c11);
                *c22 = ring.add(*c21, *c22);
            }
        },
    );
}
