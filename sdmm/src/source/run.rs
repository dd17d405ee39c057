//! Entries on their way from a source to whoever reads it.

use std::ops::Range;

use num_bigint::BigInt;

use super::NumberKind;

/// A type of entry: any primitive integer, `bool`, `f32`, `f64` or [`BigInt`].
#[expect(private_bounds, reason = "the types are fixed here")]
pub trait Number: Sealed + Clone + Send + Sync + 'static {}

pub(super) trait Sealed: Sized {
    const KIND: NumberKind;

    fn hand_over(values: &[Self], to: &mut Sink<'_>);
}

/// Consecutive entries, in their own type.
#[derive(Clone, Copy)]
pub(crate) enum Run<'a> {
    I8(&'a [i8]),
    I16(&'a [i16]),
    I32(&'a [i32]),
    I64(&'a [i64]),
    U8(&'a [u8]),
    U16(&'a [u16]),
    U32(&'a [u32]),
    U64(&'a [u64]),
    F32(&'a [f32]),
    F64(&'a [f64]),
    Big(&'a [BigInt]),
}

/// Evaluates one expression on a run of machine integers of any type, or the last on any other.
macro_rules! each_word_run {
    ($run:expr, $values:ident => $body:expr, $($other:pat => $otherwise:expr),+ $(,)?) => {
        match $run {
            $crate::source::Run::I8($values) => $body,
            $crate::source::Run::I16($values) => $body,
            $crate::source::Run::I32($values) => $body,
            $crate::source::Run::I64($values) => $body,
            $crate::source::Run::U8($values) => $body,
            $crate::source::Run::U16($values) => $body,
            $crate::source::Run::U32($values) => $body,
            $crate::source::Run::U64($values) => $body,
            $($other => $otherwise),+
        }
    };
}
pub(crate) use each_word_run;

/// Evaluates one expression on a run of any type.
macro_rules! each_run {
    ($run:expr, $values:ident => $body:expr) => {
        $crate::source::each_word_run!(
            $run,
            $values => $body,
            $crate::source::Run::F32($values) => $body,
            $crate::source::Run::F64($values) => $body,
            $crate::source::Run::Big($values) => $body,
        )
    };
}
pub(crate) use each_run;

impl Run<'_> {
    pub(crate) fn len(self) -> usize {
        each_run!(self, values => values.len())
    }

    /// Calls `each` on the same values, with those of under 64 bits as `i64`. Code that is not
    /// worth compiling for every width takes them so.
    pub(crate) fn widened<R>(self, each: impl FnOnce(Run<'_>) -> R) -> R {
        each(self.widen().as_deref().map_or(self, Run::I64))
    }

    fn widen(self) -> Option<Vec<i64>> {
        match self {
            Self::I64(_) | Self::U64(_) => None,
            #[allow(clippy::unnecessary_cast)]
            _ => each_word_run!(
                self,
                values => Some(Vec::from_iter(values.iter().map(|&value| value as i64))),
                _ => None
            ),
        }
    }
}

macro_rules! numbers {
    ($($type:ty: $kind:ident, |$values:ident| $run:expr;)*) => {$(
        impl Number for $type {}

        impl Sealed for $type {
            const KIND: NumberKind = NumberKind::$kind;

            fn hand_over($values: &[Self], to: &mut Sink<'_>) {
                to.take(Self::KIND, $run);
            }
        }
    )*};
}
numbers! {
    i8: Integer, |values| Run::I8(values);
    i16: Integer, |values| Run::I16(values);
    i32: Integer, |values| Run::I32(values);
    i64: Integer, |values| Run::I64(values);
    u8: Integer, |values| Run::U8(values);
    u16: Integer, |values| Run::U16(values);
    u32: Integer, |values| Run::U32(values);
    u64: Integer, |values| Run::U64(values);
    f32: Float32, |values| Run::F32(values);
    f64: Float64, |values| Run::F64(values);
    BigInt: Integer, |values| Run::Big(values);
    bool: Integer, |values| Run::U8(bytemuck::cast_slice(values));
    isize: Integer, |values| Run::I64(&Vec::from_iter(values.iter().map(|&v| v as i64)));
    usize: Integer, |values| Run::U64(&Vec::from_iter(values.iter().map(|&v| v as u64)));
    i128: Integer, |values| Run::Big(&Vec::from_iter(values.iter().map(|&v| v.into())));
    u128: Integer, |values| Run::Big(&Vec::from_iter(values.iter().map(|&v| v.into())));
}

/// Takes the entries that a [`Source`](super::Source) was asked for.
pub struct Sink<'a> {
    each: &'a mut dyn FnMut(usize, Run<'_>),
    kind: NumberKind,
    taken: usize,
    expected: usize,
    is_misused: bool,
}

impl<'a> Sink<'a> {
    /// A sink for so many entries, which calls `each` with the number of those before each run.
    pub(super) fn new(
        kind: NumberKind,
        expected: usize,
        each: &'a mut dyn FnMut(usize, Run<'_>),
    ) -> Self {
        Self { each, kind, taken: 0, expected, is_misused: false }
    }

    /// Takes the next entries. Long runs are faster than short ones, and a run may span rows.
    pub fn push<T: Number>(&mut self, entries: &[T]) {
        T::hand_over(entries, self);
    }

    /// Takes `entry(row, col)` for these rows and columns, where they do not lie in runs.
    pub fn push_with<T: Number>(
        &mut self,
        rows: Range<usize>,
        cols: Range<usize>,
        entry: impl Fn(usize, usize) -> T,
    ) {
        const BATCH: usize = 4096;
        let mut batch = Vec::with_capacity((2 * BATCH).min(rows.len().saturating_mul(cols.len())));
        for row in rows {
            for left in cols.clone().step_by(BATCH) {
                batch.extend((left..cols.end.min(left + BATCH)).map(|col| entry(row, col)));
                if batch.len() >= BATCH {
                    self.push(&batch);
                    batch.clear();
                }
            }
        }
        self.push(&batch);
    }

    fn take(&mut self, kind: NumberKind, run: Run<'_>) {
        self.is_misused |= kind != self.kind || run.len() > self.expected - self.taken;
        if !self.is_misused && run.len() > 0 {
            (self.each)(self.taken, run);
            self.taken += run.len();
        }
    }

    /// Fails unless it was given just what it was made for.
    pub(super) fn finish(self) -> Result<(), super::SourceError> {
        if self.is_misused || self.taken != self.expected {
            return Err("its source gave other entries than were asked for".into());
        }
        Ok(())
    }
}

impl std::fmt::Debug for Sink<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sink").field("expected", &self.expected).finish_non_exhaustive()
    }
}
