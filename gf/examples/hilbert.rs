//! Inverts a Hilbert matrix exactly, by working modulo a prime larger than any entry of the answer.
//!
//! The matrix has `1 / (i + j + 1)` in row `i` and column `j`. Its inverse is made of integers, but
//! it is so badly conditioned that double precision gets no digit right beyond a dozen rows or so.

use gf::num_bigint::{BigInt, BigUint};
use gf::{Field, Matrix, Parallelism, WideField, linalg};

const SIZE: usize = 30;

fn main() -> Result<(), gf::Error> {
    let prime = (BigUint::from(1u32) << 255u32) - 19u32;
    let field = WideField::<4>::from_modulus(&prime)?;

    let mut hilbert = Matrix::from_fn(SIZE, SIZE, |i, j| field.reduce_u64((i + j + 1) as u64));
    field.invert_all_vartime(hilbert.as_mut_slice());
    let inverse = linalg::inverse_vartime(&field, hilbert.view())?;

    // Residues in the upper half of the field stand for negative integers.
    let integer = |x| {
        let (up, down) = (field.to_biguint_vartime(x), field.to_biguint_vartime(field.neg(x)));
        if up <= down { BigInt::from(up) } else { -BigInt::from(down) }
    };
    println!("The last column of the inverse of the {SIZE}x{SIZE} Hilbert matrix:");
    for i in 0..SIZE {
        println!("{:>46}", integer(inverse[(i, SIZE - 1)]));
    }

    let sum: BigInt = inverse.as_slice().iter().map(|&x| integer(x)).sum();
    println!("All its entries sum to {sum}; theory says {SIZE}^2 = {}.", SIZE * SIZE);

    let product = gf::multiply(&field, hilbert.view(), inverse.view(), Parallelism::Serial)?;
    let identity = Matrix::from_fn(SIZE, SIZE, |i, j| field.reduce_u64((i == j).into()));
    println!("The matrix times its inverse is the identity: {}.", product == identity);
    Ok(())
}
