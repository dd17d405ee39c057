//! Encodings with serde. No evidence is stored, so none can be forged.

use funcfield::{FunctionField, Place};
use gf::{Field, Matrix};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Encoding, Geometry};
use crate::scheme::version::Version;
use crate::scheme::{Split, Table};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct Stored<F: Field> {
    version: Version,
    encoding: Source<F>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "lowercase", bound = "")]
enum Source<F: Field> {
    Places { table: Table, curve: FunctionField<F>, places: Vec<Place<F::Element>> },
    Matrices { modulus: F, split: Split, a: Matrix<F::Element>, b: Matrix<F::Element> },
}

impl<F: Field> Serialize for Encoding<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let encoding = match self.geometry.clone() {
            Some(Geometry { table, curve, places }) => Source::Places { table, curve, places },
            None => {
                let Self { field, split, a, b, .. } = self.clone();
                Source::Matrices { modulus: field, split, a, b }
            }
        };
        Stored { version: Version, encoding }.serialize(serializer)
    }
}

impl<'de, F: Field> Deserialize<'de> for Encoding<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Stored::deserialize(deserializer)?.encoding {
            Source::Places { table, curve, places } => Self::at_places(&table, &curve, &places),
            Source::Matrices { modulus, split, a, b } => Self::from_matrices(&modulus, split, a, b),
        }
        .map_err(D::Error::custom)
    }
}
