//! Encodings with serde. No evidence is stored, so none can be forged.

use funcfield::{FunctionField, Place};
use gf::{Field, Matrix};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Encoding, Geometry, HeraPlaces, Source};
use crate::scheme::version::Version;
use crate::scheme::{Split, Table};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct EncodingRecord<F: Field> {
    version: Version,
    encoding: Definition<F>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "lowercase", bound = "")]
enum Definition<F: Field> {
    Places { table: Box<Table>, curve: FunctionField<F>, places: Vec<Place<F::Element>> },
    Matrices { modulus: F, split: Split, a: Matrix<F::Element>, b: Matrix<F::Element> },
    Hera { split: Split, curve: FunctionField<F>, places: Vec<Place<F::Element>> },
}

impl<F: Field> Encoding<F> {
    fn version(&self) -> Version {
        match self.table() {
            Some(table) => table.version(),
            None if self.public().is_some() || self.hera_places().is_some() => Version::Two,
            None => Version::One,
        }
    }
}

impl<F: Field> Serialize for Encoding<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let encoding = match self.source.clone() {
            Source::Table(geometry) => {
                let Geometry { table, curve, places } = *geometry;
                Definition::Places { table: Box::new(table), curve, places }
            }
            Source::Hera(HeraPlaces { curve, places }) => {
                Definition::Hera { split: self.split, curve, places }
            }
            Source::Given => {
                let Self { field, split, a, b, .. } = self.clone();
                Definition::Matrices { modulus: field, split, a, b }
            }
        };
        EncodingRecord { version: self.version(), encoding }.serialize(serializer)
    }
}

impl<'de, F: Field> Deserialize<'de> for Encoding<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let EncodingRecord { version, encoding } = EncodingRecord::deserialize(deserializer)?;
        let encoding = match encoding {
            Definition::Places { table, curve, places } => Self::at_places(&table, &curve, &places),
            Definition::Hera { split, curve, places } => Self::hera(split, &curve, &places),
            Definition::Matrices { modulus, split, a, b } => {
                let public = version.public([
                    a.cols().saturating_sub(split.rows() * split.inner()),
                    b.cols().saturating_sub(split.inner() * split.cols()),
                ]);
                Self::given(&modulus, split, public, a, b)
            }
        };
        let encoding = encoding.map_err(D::Error::custom)?;
        version.confirm(encoding.version()).map_err(D::Error::custom)?;
        Ok(encoding)
    }
}
