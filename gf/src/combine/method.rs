//! Picks a kernel, and turns elements into the plain words that kernels take.

use zeroize::Zeroizing;

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::portable;
use super::tiles::Job;
use crate::field::sealed::Limbs;
use crate::{Backend, Field, MatRef};

/// A kernel that this processor can run.
#[derive(Clone, Copy)]
pub(super) struct Method {
    /// The kernel divides its sums by two to this power, so the weights are multiplied by it first.
    radix_bits: u64,
    kernel: unsafe fn(Job<'_>),
}

impl Method {
    /// A method whose kernel needs no special instructions.
    pub(super) fn new(radix_bits: u64, kernel: fn(Job<'_>)) -> Self {
        Self { radix_bits, kernel }
    }

    /// The fastest method for this field on a backend that the processor supports.
    pub(super) fn choose<F: Field>(backend: Backend, field: &F) -> Self {
        Self::for_width(backend, F::LIMBS, field.modulus().bits())
    }

    /// Not generic, or every crate that calls it would compile the portable kernel again.
    #[inline(never)]
    fn for_width(backend: Backend, limbs: usize, bits: u64) -> Self {
        let scalar = Self::new(portable::radix_bits(limbs), portable::combine);
        match (backend, limbs, bits) {
            (Backend::Portable, ..) => scalar,
            #[cfg(target_arch = "x86_64")]
            (_, 1, ..=avx2::MAX_BITS) => Self { radix_bits: 0, kernel: avx2::combine },
            #[cfg(target_arch = "x86_64")]
            _ => Self { kernel: avx2::combine_wide, ..scalar },
            #[cfg(not(target_arch = "x86_64"))]
            _ => scalar,
        }
    }

    /// Combines vectors whose shapes have been checked.
    #[allow(unsafe_code)]
    pub(super) fn combine<F: Field>(
        self,
        field: &F,
        outputs: &mut [&mut [F::Element]],
        weights: MatRef<'_, F::Element>,
        inputs: &[&[F::Element]],
    ) {
        let radix = field.pow_vartime(field.reduce_u64(2), &[self.radix_bits]);
        let mut weights = Zeroizing::new(weights.to_matrix());
        if self.radix_bits != 0 {
            weights.as_mut_slice().iter_mut().for_each(|w| *w = field.mul(*w, radix));
        }
        let mut prime = field.modulus().to_u64_digits();
        prime.resize(F::LIMBS, 0);
        let job = Job {
            prime: &prime,
            outputs: outputs.iter_mut().map(|output| Limbs::limbs_mut(output)).collect(),
            weights: field.as_limbs(weights.as_slice()),
            inputs: inputs.iter().map(|input| field.as_limbs(input)).collect(),
        };
        // SAFETY: the kernel is a safe function, or was chosen for a supported backend.
        unsafe { (self.kernel)(job) }
    }
}
