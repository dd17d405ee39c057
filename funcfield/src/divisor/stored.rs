//! Divisors with serde: in version 1, or in version 2 if they have places of higher degree.

use std::marker::PhantomData;

use gf::Field;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Divisor, HigherTerms, Terms};
use crate::{Error, FunctionField};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct Stored<F: Field> {
    version: Version,
    curve: FunctionField<F>,
    terms: Terms<F>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    higher: HigherTerms<F>,
}

/// An unknown one is refused as soon as it is read, before fields that may have changed.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version {
    has_higher: bool,
}

impl From<Version> for u32 {
    fn from(version: Version) -> Self {
        1 + Self::from(version.has_higher)
    }
}

impl TryFrom<u32> for Version {
    type Error = Error;

    fn try_from(version: u32) -> Result<Self, Error> {
        let is_known = matches!(version, 1 | 2);
        is_known.then_some(Self { has_higher: version == 2 }).ok_or(Error::Version(version))
    }
}

impl<F: Field> Serialize for Divisor<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { curve, terms, higher, .. } = self.clone();
        let version = Version { has_higher: !higher.is_empty() };
        Stored { version, curve, terms, higher }.serialize(serializer)
    }
}

impl<'de, F: Field> Deserialize<'de> for Divisor<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = &["version", "curve", "terms", "higher"];
        let Stored { version, curve, terms, higher } =
            deserializer.deserialize_struct("Stored", fields, ByVersion(PhantomData))?;
        if version.has_higher == higher.is_empty() {
            let problem = "a divisor has version 2 just when it has places of higher degree";
            return Err(de::Error::custom(problem));
        }
        Self::with_higher_places(&curve, terms, higher).map_err(de::Error::custom)
    }
}

/// Formats such as postcard do not mark where a record ends, so its version must say.
struct ByVersion<F>(PhantomData<F>);

impl<'de, F: Field> Visitor<'de> for ByVersion<F> {
    type Value = Stored<F>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a divisor")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Stored<F>, A::Error> {
        Stored::deserialize(MapAccessDeserializer::new(map))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Stored<F>, A::Error> {
        let version: Version = next(&mut seq)?;
        let (curve, terms) = (next(&mut seq)?, next(&mut seq)?);
        let higher = if version.has_higher { next(&mut seq)? } else { Vec::new() };
        Ok(Stored { version, curve, terms, higher })
    }
}

fn next<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(seq: &mut A) -> Result<T, A::Error> {
    seq.next_element()?.ok_or_else(|| de::Error::custom("the divisor is cut short"))
}
