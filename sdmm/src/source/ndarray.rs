//! The arrays and views of the `ndarray` crate.

use std::ops::Range;

use ndarray::{ArrayBase, Data, Ix2, Slice};

use super::{Number, NumberKind, Sink, Source, SourceError};

impl<T: Number, S: Data<Elem = T> + Send + Sync> Source for ArrayBase<S, Ix2> {
    fn shape(&self) -> (usize, usize) {
        self.dim()
    }

    fn kind(&self) -> NumberKind {
        T::KIND
    }

    fn read(
        &self,
        rows: Range<usize>,
        cols: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> Result<(), SourceError> {
        let ranges = [rows, cols];
        let part = self.slice_each_axis(|axis| Slice::from(ranges[axis.axis.index()].clone()));
        match part.as_slice() {
            Some(run) => sink.push(run),
            None => sink.push_with(0..part.nrows(), 0..part.ncols(), |i, j| part[(i, j)].clone()),
        }
        Ok(())
    }
}
