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
    for (key, replacement, words) in
        changes.iter().chain(&[("version", json!(2), "version 2"), ("extra", json!(0), "unknown")])
    {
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
