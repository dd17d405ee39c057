//! Tables with serde. Counts are never stored, and a family's name must fit the numbers.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Origin, Table, TableBuilder, TableQuery};
use crate::scheme::family::Parameters;
use crate::scheme::version::Version;
use crate::scheme::{Family, SchemeError, Split};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct TableRecord {
    version: Version,
    built_in: Option<Provenance>,
    split: Split,
    numbers: PoleLists,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Provenance {
    family: Family,
    parameters: Parameters,
    swapped: bool,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PoleLists {
    a_data: Vec<u64>,
    a_masks: Vec<u64>,
    b_data: Vec<u64>,
    b_masks: Vec<u64>,
    curve: Option<(u64, u64)>,
    root_order: u64,
}

impl PoleLists {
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

impl Table {
    /// The earliest version that can hold this table.
    pub(in crate::scheme) fn version(&self) -> Version {
        let is_first = self.family().is_none_or(|family| match family {
            Family::MatDot | Family::Dft => true,
            _ => !family.is_inner() && self.split.is_outer(),
        });
        if is_first && self.public().is_none() { Version::One } else { Version::Two }
    }
}

impl TableRecord {
    fn load(self) -> Result<Table, SchemeError> {
        let (version, table) = (self.version, self.validate()?);
        version.confirm(table.version())?;
        Ok(table)
    }

    fn validate(self) -> Result<Table, SchemeError> {
        let Self { version, built_in, split, numbers } = self;
        let public = version.public([numbers.a_masks.len(), numbers.b_masks.len()]);
        if let Some(Provenance { family, parameters, swapped }) = built_in {
            let colluding = numbers.a_masks.len().max(numbers.b_masks.len());
            let query = TableQuery { family, split, colluding, public };
            let table = query.variant((swapped, parameters));
            return table.filter(|table| PoleLists::of(table) == numbers).ok_or_else(|| {
                SchemeError::malformed(format!("its pole numbers are not {}'s", family.title()))
            });
        }
        let builder = TableBuilder::new(split)
            .with_a(numbers.a_data, numbers.a_masks)
            .with_b(numbers.b_data, numbers.b_masks)
            .with_root_order(numbers.root_order);
        let builder = public.into_iter().fold(builder, TableBuilder::with_public);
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
                Some(Provenance { family, parameters, swapped })
            }
            Origin::Custom => None,
        };
        let (version, split) = (self.version(), self.split);
        TableRecord { version, built_in, split, numbers: PoleLists::of(self) }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Table {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        TableRecord::deserialize(deserializer)?.load().map_err(D::Error::custom)
    }
}
