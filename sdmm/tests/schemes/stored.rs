//! Stored schemes: version 1 keeps loading, and nothing in a file is trusted.

use std::collections::BTreeMap;

use gf::WordField;
use sdmm::Operand;
use sdmm::scheme::{Family, Privacy, Scheme, SpareGuarantee, Table};
use serde_json::{Value, json};

use crate::custom::entangled;
use crate::support::*;

fn fixtures() -> Value {
    let files = [include_str!("../data/schemes-v1.json"), include_str!("../data/schemes-v2.json")];
    let entries = files.map(|text| serde_json::from_str::<serde_json::Map<_, _>>(text).unwrap());
    entries.into_iter().flatten().collect()
}

fn load(value: &Value) -> Result<Scheme<WordField>, serde_json::Error> {
    serde_json::from_str(&value.to_string())
}

#[test]
fn tables_and_schemes_round_trip() {
    let built_in =
        |&family: &Family| best(family, if family.is_inner() { "1x3x1" } else { "3x4" }, 3);
    for table in Family::ALL.iter().map(built_in).chain([entangled(2, 2, 2, 2)]) {
        let text = serde_json::to_string(&table).unwrap();
        assert_eq!(serde_json::from_str::<Table>(&text).unwrap(), table);
        let scheme = build(&table, &field_for(&table, 1 << 60), 0, 0).unwrap();
        let loaded = load(&serde_json::to_value(&scheme).unwrap()).unwrap();
        assert_eq!((loaded.privacy(), loaded.name()), (scheme.privacy(), scheme.name()));
        assert_eq!(loaded, scheme);
    }
}

#[test]
fn version_1_loads_multiplies_and_is_written_back_unchanged() {
    for (key, name, needed, privacy, guarantee) in [
        ("polegap", "PoleGap", 11, Privacy::Proved, SpareGuarantee::Checked),
        ("gasp", "GASP_2", 22, Privacy::Checked, SpareGuarantee::Proved),
        ("dft", "DFT", 4, Privacy::Proved, SpareGuarantee::Proved),
        ("table", "custom", 9, Privacy::Proved, SpareGuarantee::Proved),
        ("matrices", "custom", 3, Privacy::Proved, SpareGuarantee::Proved),
    ] {
        let scheme = load(&fixtures()[key]).unwrap();
        assert_eq!((scheme.name().as_str(), scheme.needed()), (name, needed));
        assert_eq!((scheme.privacy(), scheme.spare_guarantee()), (privacy, guarantee));
        assert_multiplies(&scheme);
        assert_eq!(serde_json::to_value(&scheme).unwrap(), fixtures()[key]);
    }
}

#[test]
fn version_2_loads_multiplies_and_is_written_back_unchanged() {
    for (key, name, needed, public) in [
        ("grid", "PoleGap", 9, None),
        ("dual", "Dual", 5, None),
        ("public", "A3S", 4, Some(Operand::A)),
        ("public table", "custom", 3, Some(Operand::B)),
        ("public matrices", "custom", 2, Some(Operand::A)),
    ] {
        let scheme = load(&fixtures()[key]).unwrap();
        assert_eq!(
            (scheme.name().as_str(), scheme.needed(), scheme.public()),
            (name, needed, public)
        );
        assert_multiplies(&scheme);
        assert_eq!(serde_json::to_value(&scheme).unwrap(), fixtures()[key]);
    }
}

/// postcard knows a field or a variant only by its place, so none may be added before another.
#[test]
fn a_format_without_names_loads_version_1_and_round_trips_both() {
    for (key, stored) in fixtures().as_object().unwrap() {
        let scheme = load(stored).unwrap();
        let bytes = postcard::to_allocvec(&scheme).unwrap();
        assert_eq!(postcard::from_bytes::<Scheme<WordField>>(&bytes).unwrap(), scheme, "{key}");
    }
    let released = include_str!("../data/schemes-v1-postcard.json");
    let released: BTreeMap<String, Vec<u8>> = serde_json::from_str(released).unwrap();
    assert_eq!(released.len(), 5);
    for (key, bytes) in released {
        let scheme = load(&fixtures()[&key]).unwrap();
        assert_eq!(postcard::to_allocvec(&scheme).unwrap(), bytes, "{key}");
    }
}

#[test]
fn only_what_version_1_cannot_hold_is_written_as_version_2() {
    for (table, version) in [
        (best(Family::Kummer, "3x3", 2), 1),
        (best(Family::MatDot, "1x3x1", 2), 1),
        (entangled(2, 2, 2, 1), 1),
        (best(Family::Kummer, "3x2x1", 2), 2),
        (best(Family::A3s, "1x3x1", 2), 2),
        (best(Family::Dual, "1x1", 2), 2),
        (with_public(Family::Dual, "1x3x1", 2, Operand::A), 2),
        (with_public(Family::PoleGap, "2x2", 2, Operand::B), 2),
    ] {
        let scheme = build(&table, &field(65521), 0, 0).unwrap();
        let file = serde_json::to_value(&scheme).unwrap();
        assert_eq!(
            [&file["version"], &file["encoding"]["places"]["table"]["version"]],
            [version; 2]
        );
        assert_eq!(load(&file).unwrap(), scheme);
    }
}

#[test]
fn altered_files_are_refused() {
    let first_place = fixtures()["polegap"]["encoding"]["places"]["places"][0].clone();
    for (key, path, value, words) in [
        ("polegap", "/version", json!(2), "has version 2"),
        ("polegap", "/version", json!(3), "reads versions 1 and 2"),
        ("public", "/version", json!(1), "written as version 2"),
        ("grid", "/encoding/places/table/version", json!(1), "written as version 2"),
        ("public", "/encoding/places/table/version", json!(1), "not A3S's"),
        ("polegap", "/encoding/places/table/numbers/a_masks", json!([]), "not PoleGap's"),
        ("table", "/encoding/places/table/numbers/b_masks", json!([]), "declared public"),
        ("public matrices", "/version", json!(1), "1 + X and 1 + X columns"),
        ("polegap", "/encoding/places/table/version", json!(0), "has version 0"),
        ("polegap", "/encoding/places/table/numbers/a_masks/1", json!(4), "not PoleGap's"),
        ("gasp", "/encoding/places/table/built_in/parameters/0", json!(0), "not GASP's"),
        ("polegap", "/encoding/places/places/1", first_place, "an earlier worker's"),
        ("polegap", "/encoding/places/places/1/1", json!("65521"), "not on the curve"),
        ("polegap", "/encoding/places/curve/modulus", json!("65523"), "not an odd prime"),
        ("gasp", "/encoding/places/places/5", json!(["0", "0"]), "workers 5 could learn"),
        ("table", "/encoding/places/table/numbers/b_masks/0", json!(2), "collides"),
        ("matrices", "/encoding/matrices/b/entries/3", json!("0"), "workers 1 could learn"),
        ("matrices", "/encoding/matrices/a/entries/0", json!("5"), "do not determine"),
        ("matrices", "/encoding/matrices/a/entries/0", json!("101"), "not below the modulus"),
    ] {
        let mut file = fixtures()[key].clone();
        *file.pointer_mut(path).unwrap() = value;
        let error = load(&file).unwrap_err().to_string();
        assert!(error.contains(words), "{path}: {error}");
    }
    let mut file = fixtures()["gasp"].clone();
    file["privacy"] = json!("proved");
    assert!(load(&file).unwrap_err().to_string().contains("unknown field `privacy`"));
}

fn paths(value: &Value, path: String, found: &mut Vec<String>) {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => items.iter().enumerate().map(|(i, v)| (i.to_string(), v)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, v)| (key.clone(), v)).collect(),
        _ => Vec::new(),
    };
    for (key, child) in children {
        paths(child, format!("{path}/{key}"), found);
    }
    found.push(path);
}

#[test]
fn any_one_changed_value_is_refused_or_still_multiplies() {
    let numbers = [0, 1, 2, 3, 1 << 20, u64::MAX];
    let mut values = vec![json!(null), json!([]), json!(true), json!(-1), json!("cat")];
    values.extend(numbers.iter().flat_map(|n| [json!(n), json!(n.to_string())]));
    let (mut refused, mut loaded) = (0, 0);
    for original in fixtures().as_object().unwrap().values() {
        let mut found = Vec::new();
        paths(original, String::new(), &mut found);
        for (path, value) in found.iter().flat_map(|path| values.iter().map(move |v| (path, v))) {
            let mut file = original.clone();
            *file.pointer_mut(path).unwrap() = value.clone();
            match load(&file) {
                Ok(scheme) => {
                    assert_multiplies(&scheme);
                    loaded += 1;
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 1000 && loaded > 20, "{refused} {loaded}");
}
