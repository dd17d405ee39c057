//! From inputs and schemes to shares and the decoder that awaits their replies.

use gf::Field;
use rand_core::CryptoRng;

use super::blocks::{Blocks, Operands, Shape};
use super::check::Check;
use super::decoder::{Decoder, Key, task_for};
use super::encoder::{Encoder, Section};
use super::secret::can_allocate;
use super::stream::Source;
use super::{ClientError, Shares};
use crate::scheme::Scheme;

/// Masks the operands afresh under each scheme. The schemes differ only in their field and points.
pub(crate) fn encode<F: Field>(
    schemes: Vec<Scheme<F>>,
    shape: Shape,
    operands: &dyn Operands<F>,
    rng: &mut dyn CryptoRng,
) -> Result<(Shares, Decoder<F>), ClientError> {
    let task = task_for(schemes.iter(), shape)?;
    let (split, masks, workers) =
        (schemes[0].split(), schemes[0].colluding(), schemes[0].workers());
    let block = shape.block(split);
    check_memory(&schemes, block)?;

    let cut_a =
        [(shape.rows, shape.inner), (split.rows(), split.inner()), (block.rows, block.inner)];
    let cut_b =
        [(shape.inner, shape.cols), (split.inner(), split.cols()), (block.inner, block.cols)];
    let (mut a_sections, mut b_sections, mut keys) = (Vec::new(), Vec::new(), Vec::new());
    for scheme in schemes {
        let field = scheme.field();
        let a = Blocks::new(
            field,
            cut_a,
            masks,
            |top, left, out| operands.fill_a(field, top, left, out),
            rng,
        )?;
        let b = Blocks::new(
            field,
            cut_b,
            masks,
            |top, left, out| operands.fill_b(field, top, left, out),
            rng,
        )?;
        let check = Check::new(&scheme, block, &a, &b, rng)?;
        a_sections.push(Section {
            field: field.clone(),
            blocks: a,
            encoding: scheme.encoding_a().to_matrix(),
        });
        b_sections.push(Section {
            field: field.clone(),
            blocks: b,
            encoding: scheme.encoding_b().to_matrix(),
        });
        keys.push(Key { scheme, check });
    }
    let encoder = Encoder::new(a_sections.into_iter().chain(b_sections), task.limbs());
    // Streams have no way to report an error, so a backend that cannot run must show itself here.
    encoder.encode(0, &[0])?;
    Ok((Shares::new(&task, workers, Box::new(encoder)), Decoder::new(keys, shape)?))
}

/// Refuses a job whose blocks, masks, replies and product the allocator would not grant.
fn check_memory<F: Field>(schemes: &[Scheme<F>], block: Shape) -> Result<(), ClientError> {
    let scheme = &schemes[0];
    let outputs = scheme.split().rows() * scheme.split().cols();
    // Floats, because the counts of an absurd job overflow.
    let entries = [
        [scheme.encoding_a().cols(), block.rows, block.inner],
        [scheme.encoding_b().cols(), block.inner, block.cols],
        [scheme.needed() + outputs, block.rows, block.cols],
    ]
    .map(|factors| factors.map(|factor| factor as f64).iter().product::<f64>());
    let words = entries.iter().sum::<f64>() * (schemes.len() * F::LIMBS) as f64;
    if can_allocate(words as usize) {
        return Ok(());
    }
    Err(ClientError::Memory { gib: (words / f64::from(1 << 27)).ceil() as u64 })
}
