//! Numbers from text, gathered in the narrowest type that holds them all without loss.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::error::{Fault, Position, Problem};
use super::numeral::Number;
use crate::numbers::{Entries, MAX_ENTRIES, NumberMatrix, entry_count};

enum Store {
    Small(Vec<i64>),
    Big(Vec<BigInt>),
    Floats(Vec<f64>),
}

pub(super) struct Values {
    store: Store,
    count: usize,
    round_to_float: bool,
    /// The first integer that a float would spoil, should one turn up.
    first_fragile: Option<Position>,
}

impl Values {
    pub(super) fn new(round_to_float: bool) -> Self {
        Self { store: Store::Small(Vec::new()), count: 0, round_to_float, first_fragile: None }
    }

    #[inline]
    pub(super) fn push(&mut self, number: Number, position: Position) -> Result<(), Fault> {
        if self.count == MAX_ENTRIES {
            return Err(Problem::TooManyEntries.at(position));
        }
        self.count += 1;
        if self.first_fragile.is_none() && self.is_fragile(&number) {
            self.first_fragile = Some(position);
            if matches!(self.store, Store::Floats(_)) {
                return Err(Problem::IntegerAmongFloats.at(position));
            }
        }
        match (&mut self.store, number) {
            (Store::Small(values), Number::Small(value)) => values.push(value),
            (Store::Floats(values), Number::Float(value)) => values.push(value),
            (Store::Floats(values), Number::Small(value)) => values.push(value as f64),
            (Store::Floats(values), Number::Big(value)) => values.push(to_float(&value)),
            (Store::Big(values), Number::Small(value)) => values.push(value.into()),
            (Store::Big(values), Number::Big(value)) => values.push(value),
            (Store::Small(values), Number::Big(value)) => {
                self.store = Store::Big(values.iter().map(|&v| v.into()).chain([value]).collect());
            }
            (_, Number::Float(value)) => self.switch_to_floats()?.push(value),
        }
        Ok(())
    }

    /// Adds the integers that make up one line.
    pub(super) fn push_row(&mut self, row: &[i64], line: usize) -> Result<(), Fault> {
        let narrow = || row.iter().all(|value| value.unsigned_abs() >> f64::MANTISSA_DIGITS == 0);
        if let Store::Small(values) = &mut self.store
            && self.count + row.len() <= MAX_ENTRIES
            && (self.first_fragile.is_some() || narrow())
        {
            self.count += row.len();
            values.extend_from_slice(row);
            return Ok(());
        }
        (1..).zip(row).try_for_each(|(column, &value)| {
            self.push(Number::Small(value), Position { line, column })
        })
    }

    /// Whether the number is an integer that must not become a float.
    #[inline]
    fn is_fragile(&self, number: &Number) -> bool {
        const DIGITS: u32 = f64::MANTISSA_DIGITS;
        match number {
            Number::Float(_) => false,
            Number::Small(value) => {
                let odd_part = value.unsigned_abs().unbounded_shr(value.trailing_zeros());
                odd_part >> DIGITS != 0 && !self.round_to_float
            }
            Number::Big(value) => {
                let span = value.bits() - value.trailing_zeros().unwrap_or(0);
                to_float(value).is_infinite() || (span > DIGITS.into() && !self.round_to_float)
            }
        }
    }

    /// Makes floats of all the numbers, past and to come.
    pub(super) fn switch_to_floats(&mut self) -> Result<&mut Vec<f64>, Fault> {
        if let Some(position) = self.first_fragile {
            return Err(Problem::IntegerAmongFloats.at(position));
        }
        let floats = match std::mem::replace(&mut self.store, Store::Small(Vec::new())) {
            Store::Small(values) => values.into_iter().map(|value| value as f64).collect(),
            Store::Big(values) => values.iter().map(to_float).collect(),
            Store::Floats(values) => values,
        };
        self.store = Store::Floats(floats);
        let Store::Floats(floats) = &mut self.store else { unreachable!("just stored") };
        Ok(floats)
    }

    /// The matrix that the numbers fill, row by row.
    pub(super) fn into_matrix(self, rows: usize, cols: usize) -> NumberMatrix {
        let entries: Entries = match self.store {
            Store::Small(values) => values.into(),
            Store::Big(values) => values.into(),
            Store::Floats(values) => values.into(),
        };
        NumberMatrix::new(rows, cols, entries).expect("the reader counted the entries")
    }

    /// The matrix with each number at its index, row by row, and zero elsewhere.
    pub(super) fn scatter(
        mut self,
        rows: usize,
        cols: usize,
        indices: &[u32],
    ) -> Result<NumberMatrix, Problem> {
        fn place<T: Clone + Default>(
            values: Vec<T>,
            count: usize,
            indices: &[u32],
        ) -> Result<Vec<T>, Problem> {
            check_memory::<T>(count)?;
            let mut dense = vec![T::default(); count];
            indices.iter().zip(values).for_each(|(&index, value)| dense[index as usize] = value);
            Ok(dense)
        }
        let count = entry_count(rows, cols).ok_or(Problem::TooManyEntries)?;
        self.store = match self.store {
            Store::Small(values) => Store::Small(place(values, count, indices)?),
            Store::Big(values) => Store::Big(place(values, count, indices)?),
            Store::Floats(values) => Store::Floats(place(values, count, indices)?),
        };
        Ok(self.into_matrix(rows, cols))
    }
}

fn to_float(value: &BigInt) -> f64 {
    value.to_f64().unwrap_or(f64::INFINITY)
}

/// An error where allocating `count` values would abort.
pub(super) fn check_memory<T>(count: usize) -> Result<(), Problem> {
    let mut trial = Vec::<T>::new();
    trial.try_reserve_exact(count).map_err(|_| Problem::OutOfMemory)?;
    drop(std::hint::black_box(trial));
    Ok(())
}
