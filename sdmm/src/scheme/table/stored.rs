//! Tables with serde. Counts are never stored, and a family's name must fit the numbers.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Origin, Table, TableBuilder};
use crate::scheme::family::Parameters;
use crate::scheme::version::Version;
use crate::scheme::{Family, SchemeError, Split};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: Version,
    built_in: Option<BuiltIn>,
    split: Split,
    numbers: Numbers,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct BuiltIn {
    family: Family,
    parameters: Parameters,
    swapped: bool,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Numbers {
    a_data: Vec<u64>,
    a_masks: Vec<u64>,
    b_data: Vec<u64>,
    b_masks: Vec<u64>,
    curve: Option<(u64, u64)>,
    root_order: u64,
}

impl Numbers {
    fn of(table: &Table) -> Self {
        Self {
            a_data: table.a_data(),
            a_masks: table.a_masks(),
            b_data: table.b_data(),
            b_masks: table.b_masks(),
            curve: table.curve(),
            root_order: table.root_order(),
        }
    }
}

impl Stored {
    fn validate(self) -> Result<Table, SchemeError> {
        let Self { built_in, split, numbers, .. } = self;
        if let Some(BuiltIn { family, parameters, swapped }) = built_in {
            let table = Table::variant(family, split, numbers.a_masks.len(), (swapped, parameters));
            return table.filter(|table| Numbers::of(table) == numbers).ok_or_else(|| {
                SchemeError::malformed(format!("its pole numbers are not {}'s", family.title()))
            });
        }
        let builder = TableBuilder::new(split)
            .with_a(numbers.a_data, numbers.a_masks)
            .with_b(numbers.b_data, numbers.b_masks)
            .with_root_order(numbers.root_order);
        match numbers.curve {
            Some((exponent, degree)) => builder.with_curve(exponent, degree).build(),
            None => builder.build(),
        }
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let built_in = match self.origin {
            Origin::BuiltIn { family, parameters, swapped } => {
                Some(BuiltIn { family, parameters, swapped })
            }
            Origin::Custom => None,
        };
        Stored { version: Version, built_in, split: self.split, numbers: Numbers::of(self) }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Table {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?.validate().map_err(D::Error::custom)
    }
}
