use std::fmt::Debug;

use funcfield::{Divisor, Place, Semigroup};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::kummer;

/// Holds the stored form, and checks that each change to it is refused with these words.
fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    value: &T,
    stored: Value,
    changes: &[(&str, Value, &str)],
) {
    assert_eq!(serde_json::to_value(value).unwrap(), stored);
    assert_eq!(&serde_json::from_value::<T>(stored.clone()).unwrap(), value);
    // This format knows fields only by their places, and does not mark where a value ends.
    let bytes = postcard::to_allocvec(&(value, 7u8)).unwrap();
    let (loaded, next) = postcard::from_bytes::<(T, u8)>(&bytes).unwrap();
    assert_eq!((&loaded, next), (value, 7));
    let other = json!(3 - stored["version"].as_u64().unwrap());
    let always = [
        ("version", other, "version 2"),
        ("version", json!(3), "version 3"),
        ("extra", json!(0), "unknown"),
    ];
    for (key, replacement, words) in changes.iter().chain(&always) {
        let mut changed = stored.clone();
        changed[key] = replacement.clone();
        let message = serde_json::from_value::<T>(changed).unwrap_err().to_string();
        assert!(message.contains(words), "{key}: {message}");
    }
}

#[test]
fn stored_forms_load_and_damaged_ones_do_not() {
    let semigroup = Semigroup::new(&[3, 5]).unwrap();
    check(
        &semigroup,
        json!({"version": 1, "generators": [3, 5]}),
        &[("generators", json!([3, 6]), "divisor 3")],
    );

    let curve = kummer(7, 2, &[1, 0, 0, 1]).unwrap();
    let stored =
        json!({"version": 1, "modulus": "7", "degree": 2, "polynomial": ["1", "0", "0", "1"]});
    let changes = [
        ("modulus", json!("9"), "prime"),
        ("degree", json!(3), "common factor"),
        ("polynomial", json!(["0", "0", "0", "1"]), "repeated factor"),
        ("polynomial", json!(["8", "0", "0", "1"]), "below the modulus"),
    ];
    check(&curve, stored.clone(), &changes);

    let function = json!({"version": 1, "curve": stored, "numerators": [[], ["1"]], "denominator": ["0", "1"]});
    let changes = [
        ("denominator", json!(["0"]), "zero"),
        ("numerators", json!([["7"]]), "below the modulus"),
    ];
    check(&curve.y().div(&curve.x()).unwrap(), function, &changes);

    let divisor =
        Divisor::new(&curve, [(Place::INFINITY, -1), (curve.affine_places().unwrap()[0], 2)])
            .unwrap();
    let terms = json!({"version": 1, "curve": stored, "terms": [[["0", "1"], 2], [null, -1]]});
    check(&divisor, terms, &[("terms", json!([[["0", "2"], 1]]), "not on the curve")]);
}

#[test]
fn a_divisor_is_stored_with_its_places_of_higher_degree() {
    let curve = kummer(5, 2, &[1, 0, 0, 1]).unwrap();
    let higher = |x: Value, y: Value| json!([[{"x": x, "y": y}, 1]]);
    let stored = json!({
        "version": 2,
        "curve": curve,
        "terms": [[["4", "0"], 1], [null, -3]],
        "higher": higher(json!(["1", "4", "1"]), json!([[], ["1"]])),
    });
    let changes = [
        ("higher", higher(json!(["1", "0", "1"]), json!([[], ["1"]])), "not on the curve"),
        ("higher", higher(json!(["1", "4", "1"]), json!([["1"], ["1"]])), "not on the curve"),
        ("higher", higher(json!(["1", "1"]), json!([[], ["1"]])), "not on the curve"),
        ("higher", higher(json!([]), json!([])), "not on the curve"),
        ("higher", higher(json!(["1", "9", "1"]), json!([[], ["1"]])), "below the modulus"),
    ];
    check(&curve.y().divisor().unwrap(), stored, &changes);
}

#[test]
fn a_curve_is_stored_with_its_extension_field() {
    let field = gf::ExtensionField::with_order(4).unwrap();
    let modulus = json!({"version": 1, "characteristic": "2", "polynomial": ["1", "1", "1"]});
    let stored =
        json!({"version": 1, "modulus": modulus, "degree": 3, "polynomial": ["0", "1", "1"]});
    assert!(serde_json::from_value::<crate::Curve>(stored.clone()).is_err());
    let changes = [("polynomial", json!(["0", "4", "1"]), "size of an extension field")];
    check(&funcfield::FunctionField::hermitian(&field).unwrap(), stored, &changes);
}
