//! A Python buffer as a source, read where it lies.

use std::ops::{Neg, Range};

use bytemuck::Pod;
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use sdmm::source::{Number, NumberKind, Sink, Source, SourceError, View};

/// How to read the items of a buffer. It is `_operands.Layout`.
#[derive(FromPyObject)]
pub(crate) struct Layout {
    /// NumPy's letter for the kind of number: `b`, `i`, `u` or `f`.
    kind: char,
    /// The bytes in one real number.
    size: usize,
    is_swapped: bool,
    /// For floats of one or two bytes, the `f32` that each pattern of bits stands for.
    table: PyBackedBytes,
    /// The rows and columns that one item becomes. A complex x + iy is `[x y]`, its transpose, or
    /// `[x y; -y x]`.
    spread: (usize, usize),
}

pub(crate) struct Array {
    buffer: PyUntypedBuffer,
    layout: Layout,
    /// In items.
    shape: (usize, usize),
    /// In bytes.
    strides: (isize, isize),
    /// The bytes from the lowest item to the first, and to the end of the highest.
    first: usize,
    len: usize,
}

impl Array {
    pub(crate) fn new(array: &Bound<'_, PyAny>, layout: Layout) -> PyResult<Self> {
        let unfit = || PyValueError::new_err("the array's memory is not laid out as it says");
        let buffer = PyUntypedBuffer::get(array)?;
        let (&[rows, cols], &[down, across], None) =
            (buffer.shape(), buffer.strides(), buffer.suboffsets())
        else {
            return Err(unfit());
        };
        let parts = match layout.spread {
            (1, 1) => 1,
            (1 | 2, 1 | 2) => 2,
            _ => return Err(unfit()),
        };
        let spans = [(rows, down), (cols, across)]
            .map(|(count, stride)| count.saturating_sub(1) as i128 * stride as i128);
        let first = -(spans[0].min(0) + spans[1].min(0));
        let len = spans[0].abs() + spans[1].abs() + buffer.item_size() as i128;
        if buffer.item_size() != parts * layout.size || len > isize::MAX as i128 {
            return Err(unfit());
        }
        let (first, len) = (first as usize, len as usize);
        Ok(Self { buffer, layout, shape: (rows, cols), strides: (down, across), first, len })
    }

    #[allow(unsafe_code)]
    fn bytes(&self) -> &[u8] {
        if self.shape.0 == 0 || self.shape.1 == 0 {
            return &[];
        }
        // SAFETY: a buffer without suboffsets lies in one block of memory, which holds its lowest
        // and highest items and stays until the buffer is released. As with NumPy's own routines,
        // it is for the caller not to write to an array that a call is reading.
        unsafe {
            std::slice::from_raw_parts(self.buffer.buf_ptr().cast::<u8>().sub(self.first), self.len)
        }
    }

    /// The items as a plain view, if they are real, aligned and in this machine's byte order.
    fn view<T: Number + Pod>(&self) -> Option<View<'_, T>> {
        let (size, (down, across)) = (size_of::<T>() as isize, self.strides);
        let is_plain = !self.layout.is_swapped && self.layout.spread == (1, 1);
        if !is_plain || down % size != 0 || across % size != 0 {
            return None;
        }
        let values = bytemuck::try_cast_slice(self.bytes()).ok()?;
        let first = self.first / size_of::<T>();
        View::strided(values, first, self.shape, (down / size, across / size)).ok()
    }

    fn read_plain<T: Number + Pod>(&self, part: Part<'_, '_>) -> Result<(), SourceError> {
        match self.view::<T>() {
            Some(view) => view.read(part.rows, part.cols, part.sink),
            None => self.gather(part, |value: T, _| value),
        }
    }

    fn read_floats<T>(&self, part: Part<'_, '_>) -> Result<(), SourceError>
    where
        T: Number + Pod + Neg<Output = T>,
    {
        match self.layout.spread {
            (2, 2) => self.gather(part, |x: T, is_lower_left| if is_lower_left { -x } else { x }),
            _ => self.read_plain::<T>(part),
        }
    }

    fn look_up(&self, bits: usize) -> f32 {
        bytemuck::pod_read_unaligned(&self.layout.table[4 * bits..][..4])
    }

    /// `decode` is told whether the entry is the lower left one of its item.
    fn gather<Raw: Pod, T: Number>(
        &self,
        Part { rows, cols, sink }: Part<'_, '_>,
        decode: impl Fn(Raw, bool) -> T,
    ) -> Result<(), SourceError> {
        let (bytes, size) = (self.bytes(), size_of::<Raw>());
        // Each is 0 or 1, and serves as a shift and as a mask.
        let (tall, wide) = (self.layout.spread.0 - 1, self.layout.spread.1 - 1);
        let entry = |row: usize, col: usize| {
            let offset =
                (row >> tall) as isize * self.strides.0 + (col >> wide) as isize * self.strides.1;
            let (lower, right) = (row & tall, col & wide);
            let start = self.first.wrapping_add_signed(offset) + (lower ^ right) * size;
            let mut raw: Raw = bytemuck::pod_read_unaligned(&bytes[start..start + size]);
            if self.layout.is_swapped {
                bytemuck::bytes_of_mut(&mut raw).reverse();
            }
            decode(raw, lower > right)
        };
        sink.push_with(rows, cols, entry);
        Ok(())
    }
}

/// What a reader asked for.
struct Part<'a, 'b> {
    rows: Range<usize>,
    cols: Range<usize>,
    sink: &'a mut Sink<'b>,
}

impl Source for Array {
    fn shape(&self) -> (usize, usize) {
        (self.shape.0 * self.layout.spread.0, self.shape.1 * self.layout.spread.1)
    }

    fn kind(&self) -> NumberKind {
        match (self.layout.kind, self.layout.size) {
            ('f', 8) => NumberKind::Float64,
            ('f', _) => NumberKind::Float32,
            _ => NumberKind::Integer,
        }
    }

    fn read(
        &self,
        rows: Range<usize>,
        cols: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> Result<(), SourceError> {
        let part = Part { rows, cols, sink };
        match (self.layout.kind, self.layout.size) {
            // NumPy takes any other byte than 0 as true.
            ('b', 1) => self.gather(part, |byte: u8, _| byte != 0),
            ('i', 1) => self.read_plain::<i8>(part),
            ('i', 2) => self.read_plain::<i16>(part),
            ('i', 4) => self.read_plain::<i32>(part),
            ('i', 8) => self.read_plain::<i64>(part),
            ('u', 1) => self.read_plain::<u8>(part),
            ('u', 2) => self.read_plain::<u16>(part),
            ('u', 4) => self.read_plain::<u32>(part),
            ('u', 8) => self.read_plain::<u64>(part),
            ('f', 1) => self.gather(part, |bits: u8, _| self.look_up(bits.into())),
            ('f', 2) => self.gather(part, |bits: u16, _| self.look_up(bits.into())),
            ('f', 4) => self.read_floats::<f32>(part),
            ('f', 8) => self.read_floats::<f64>(part),
            (kind, size) => Err(format!("no number has the type {kind}{size}").into()),
        }
    }
}
