//! Choosing a method by its estimated cost. The choice affects only the speed.

use super::Backend;
use super::blocks::{Blocking, Engine};
use super::direct;
use super::grid::{Shape, Tile};
#[cfg(target_arch = "x86_64")]
use super::lanes::{Avx2, Avx512, Pairs};
use super::modulus::{Modulus, Update, with_limbs};
use super::operand::View;
use super::output::Output;
#[cfg(target_arch = "x86_64")]
use super::residue::{self, ResidueEngine};
use super::scalar::{self, ScalarEngine};
#[cfg(target_arch = "x86_64")]
use super::word::{self, Fma, Ifma, WordEngine};

pub(super) enum Method {
    Direct,
    Packed(Box<dyn Engine>),
}

/// An engine that could do the product, not yet set up.
pub(super) struct Candidate {
    tile: Tile,
    costs: Costs,
    pub(super) build: fn(&Modulus, Shape) -> Box<dyn Engine>,
}

/// Rough cycles.
pub(super) struct Costs {
    pub(super) multiply_add: f64,
    /// For each entry of A and B.
    pub(super) pack: f64,
    /// For each entry of C.
    pub(super) unpack: f64,
}

impl Candidate {
    /// The engines that a supported backend has for this prime.
    pub(super) fn all(backend: Backend, modulus: &Modulus) -> impl Iterator<Item = Self> {
        let (general, words): (Self, Option<Self>) = match backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => (Self::residues::<Avx2>(modulus), Self::words::<Fma>(modulus)),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 => {
                (Self::residues::<Avx512>(modulus), Self::words::<Ifma<Avx512>>(modulus))
            }
            _ => (Self::scalar(modulus), None),
        };
        [general].into_iter().chain(words)
    }

    fn scalar(modulus: &Modulus) -> Self {
        Self {
            tile: scalar::TILE,
            costs: scalar::costs(modulus),
            build: |modulus, _| with_limbs!(modulus.limbs, L => Box::new(ScalarEngine::<L>::new(modulus))),
        }
    }

    #[cfg(target_arch = "x86_64")]
    pub(super) fn residues<P: Pairs>(modulus: &Modulus) -> Self {
        Self {
            tile: residue::tile::<P>(),
            costs: residue::costs::<P>(modulus),
            build: |modulus, shape| Box::new(ResidueEngine::new(P::new(), modulus, shape.inner)),
        }
    }

    #[cfg(target_arch = "x86_64")]
    pub(super) fn words<W: word::Words>(modulus: &Modulus) -> Option<Self> {
        (modulus.limbs == 1 && word::BITS.contains(&modulus.bits)).then_some(Self {
            tile: W::TILE,
            costs: Costs { multiply_add: W::CYCLES, pack: 2.5, unpack: 5.0 },
            build: |modulus, _| Box::new(WordEngine(W::new(modulus.prime::<1>()[0]))),
        })
    }

    fn cycles(&self, shape: Shape) -> f64 {
        const SET_UP: f64 = 1500.0;
        let Self { tile, costs, .. } = self;
        let rows = shape.rows.next_multiple_of(tile.rows) as f64;
        let cols = shape.cols.next_multiple_of(tile.width) as f64;
        let [inner, row_of_a] = [2, 2 * tile.width].map(|n| shape.inner.next_multiple_of(n) as f64);
        let packed = rows * row_of_a + inner * cols;
        SET_UP + packed * costs.pack + rows * cols * (inner * costs.multiply_add + costs.unpack)
    }
}

impl Method {
    /// The cheapest method for a shape that is not empty, and its estimated cycles.
    pub(super) fn best(backend: Backend, modulus: &Modulus, shape: Shape) -> (Self, f64) {
        let limb_products = modulus.limbs.pow(2) as f64;
        let entry = limb_products * (1.8 * shape.inner as f64 + 6.0) + 14.0;
        let direct = shape.rows as f64 * shape.cols as f64 * entry;
        Candidate::all(backend, modulus)
            .map(|candidate| (candidate.cycles(shape), candidate.build))
            .filter(|&(cycles, _)| cycles < direct)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or((Self::Direct, direct), |(cycles, build)| {
                (Self::Packed(build(modulus, shape)), cycles)
            })
    }

    /// Runs on the calling thread, with at most `budget` words of workspace.
    pub(super) fn multiply(
        &self,
        modulus: &Modulus,
        update: Update,
        out: Output<'_>,
        [a, b]: [View<'_>; 2],
        budget: usize,
    ) {
        match self {
            Self::Direct => direct::multiply(modulus, update, out, a, b),
            Self::Packed(engine) => {
                let blocking = Blocking::new(&**engine, Shape::of(&a, &b), budget);
                blocking.multiply(&**engine, modulus, update, out, [a, b]);
            }
        }
    }
}
