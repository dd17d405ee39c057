//! A product with a stored matrix: the other operand goes out alone.

use std::sync::Arc;
use std::time::Instant;

use super::StoredMatrix;
use super::state::{Fixed, reader};
use crate::carrier::Errand;
use crate::job::Awaited;
use crate::numbers::NumberError;
use crate::protocol::{Decoder, Dice, Encoder, Shares, Witness, draw_vectors, product_shape};
use crate::source::Source;
use crate::{Error, Operand, Options, Phases, Product, Setup};

impl StoredMatrix {
    pub(super) fn query(
        &self,
        query: Arc<dyn Source>,
        options: &Options,
        mut dice: Dice<'_>,
    ) -> Result<Product, Error> {
        self.honours(options)?;
        let (started, state) = (Instant::now(), self.state());
        let Fixed { id, side, codes, design, .. } = &self.fixed;
        let (lines, inner) = (state.lines(), state.numbers.inner());
        let (a, b) = side.lines_first(side.lines_first(lines, inner), query.shape());
        product_shape(a, b)?;

        let reader = reader(query, side.other(), *side, &options.controls.cancel);
        let (input, cols, recovery) = state.numbers.query(lines, reader)?;
        let extent = state.extent(cols);
        Decoder::check_memory(codes, &extent)?;

        let v = draw_vectors(codes, extent.block_shape(&codes[0])[2], dice.rng())?;
        let place = (Operand::B, [lines, inner, cols]);
        let encoder = Arc::new(Encoder::new(codes, place, input, v.clone(), &mut dice)?);
        let witnesses = [Witness::Known(state.folds.clone()), Witness::Sending(encoder.clone())];
        let decoder =
            Decoder::new(codes.clone(), extent, [state.vectors(&self.fixed)?, v], witnesses)?;
        let shares = Shares::new(decoder.task().clone(), &[encoder], codes[0].needed);

        let phases = Phases { encode: started.elapsed(), ..Phases::default() };
        let awaited =
            Awaited { setup: Setup::new(design.clone(), &recovery), decoder, recovery, phases };
        let controls = options.controls.clone().or_timeout(self.keepers.default_timeout());
        let segments = Vec::from_iter(state.segments.iter().map(|segment| segment.id));
        let product = awaited.collect(Errand::Query, shares, &controls, &mut |round| {
            self.keepers.query(*id, &segments, round)
        });
        match product {
            _ if *side == Operand::A => product,
            Err(Error::Number(NumberError::Overflow { row, col, format })) => {
                Err(NumberError::Overflow { row: col, col: row, format }.into())
            }
            product => product?.transposed(),
        }
    }
}
