//! Linear combinations of long vectors: the shape of encoding and decoding.

use crate::{Error, Field, MatRef};

/// Sets `outputs[i]` to the sum of `weights[(i, k)] * inputs[k]`.
///
/// # Errors
/// If `weights` is not `outputs.len()` by `inputs.len()`, or the vectors differ in length.
pub fn combine<F: Field>(
    field: &F,
    outputs: &mut [&mut [F::Element]],
    weights: MatRef<'_, F::Element>,
    inputs: &[&[F::Element]],
) -> Result<(), Error> {
    let len = outputs.first().map_or(0, |output| output.len());
    let ragged = outputs.iter().any(|output| output.len() != len)
        || (!outputs.is_empty() && inputs.iter().any(|input| input.len() != len));
    if ragged || (weights.rows, weights.cols) != (outputs.len(), inputs.len()) {
        let (left, right) = ((weights.rows, weights.cols), (inputs.len(), len));
        return Err(Error::Shape { operation: "the combination", left, right });
    }
    for (i, output) in outputs.iter_mut().enumerate() {
        output.fill(field.zero());
        for (k, input) in inputs.iter().enumerate() {
            let weight = weights[(i, k)];
            for (sum, &x) in output.iter_mut().zip(*input) {
                *sum = field.add(*sum, field.mul(weight, x));
            }
        }
    }
    Ok(())
}
