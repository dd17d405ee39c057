use agcode::{Decoded, Error, LinearCode};
use gf::{Field, Matrix, WordField};
use rand::SeedableRng;
use rand::rngs::StdRng;
use serde_json::{Value, from_value, json, to_value};

use crate::{Code, Curve, large_code};

fn tiny() -> (WordField, Code) {
    let field = WordField::new(7).unwrap();
    let code = Code::reed_solomon(&field, &[1, 2, 3].map(|x| field.reduce_u64(x)), 1).unwrap();
    (field, code)
}

#[test]
fn bad_input_is_named() {
    let ((field, code), foreign) = (tiny(), WordField::new(11).unwrap().reduce_u64(9));
    let (one, word) = (field.one(), [field.one(); 3]);
    assert_eq!(Code::reed_solomon(&field, &[one, one], 1), Err(Error::RepeatedPlace(1)));
    assert!(matches!(Code::reed_solomon(&field, &[one], usize::MAX), Err(Error::Dimension { .. })));
    assert!(matches!(code.encode(&word), Err(Error::Length { expected: 1, found: 3, .. })));
    assert!(matches!(
        code.decode(&word[1..], &[]),
        Err(Error::Length { expected: 3, found: 2, .. })
    ));
    assert!(matches!(code.list_decode(&word, &[3], 1), Err(Error::Position { position: 3, .. })));
    assert!(matches!(
        code.list_decode(&word, &[], usize::MAX),
        Err(Error::Radius { reach: 2, .. })
    ));
    assert!(matches!(code.linear().shorten(&[9]), Err(Error::Position { position: 9, .. })));
    assert_eq!(code.decode(&[one, foreign, one], &[]), Err(Error::NotInField));
    assert_eq!(code.decode(&[one, foreign, one], &[1, 1]).unwrap().codeword(), word);
    assert_eq!(code.decode(&word, &[0, 1, 2]), Err(Error::TooManyErasures));
    assert_eq!(code.star_product(&code.puncture(&[0]).unwrap()), Err(Error::DifferentCodes));
    assert!(!code.linear().contains(&word[1..]) && !code.linear().is_information_set(&[3]));
    let elliptic = Curve::elliptic(&field, one, one).unwrap();
    assert_eq!(Code::subcode(&elliptic, &[], &[1]), Err(funcfield::Error::Gap(1).into()));
    assert_eq!(Code::new(&elliptic, code.places(), 2), Err(funcfield::Error::NotOnCurve.into()));
}

#[test]
fn exponential_and_huge_work_is_refused() {
    let mut rng = StdRng::seed_from_u64(1);
    let (medium, long) =
        (large_code((2, 3), 80, 40, &mut rng), large_code((1, 1), 100_000, 1, &mut rng));
    let (field, word) = (long.curve().field(), vec![Default::default(); 100_000]);
    for refusal in [
        medium.minimum_distance().err(),
        medium.mds_witness().err(),
        long.order_bound().err(),
        long.decode(&word, &[]).err(),
        long.linear().dual().err(),
        Code::new(long.curve(), long.places(), 50_000).err(),
        Code::subcode(medium.curve(), medium.places(), &[u64::MAX]).err(),
        LinearCode::new(field, Matrix::zeros(0, usize::MAX)).err(),
    ] {
        assert!(matches!(refusal, Some(Error::TooLarge { .. })), "{refusal:?}");
    }
}

fn with(stored: &Value, key: &str, replacement: Value) -> Value {
    let mut changed = stored.clone();
    changed[key] = replacement;
    changed
}

#[test]
fn stored_codes_load_and_damaged_ones_do_not() {
    let code = tiny().1;
    let curve = json!({"version": 1, "modulus": "7", "degree": 1, "polynomial": ["0", "1"]});
    let places = json!([["1", "1"], ["2", "2"], ["3", "3"]]);
    let stored =
        json!({"version": 1, "curve": curve, "places": places, "degree": 0, "pole_numbers": [0]});
    assert_eq!(
        (to_value(&code).unwrap(), &from_value::<Code>(stored.clone()).unwrap()),
        (stored.clone(), &code)
    );
    for (key, replacement, words) in [
        ("version", json!(2), "version 2"),
        ("places", json!([["1", "2"]]), "not on the curve"),
        ("places", json!([["1", "1"], ["1", "1"]]), "twice"),
        ("places", json!([null]), "infinity"),
        ("pole_numbers", json!([0, 1]), "within the degree"),
        ("pole_numbers", json!([0, 0]), "ascend"),
    ] {
        let message = from_value::<Code>(with(&stored, key, replacement)).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }

    let generator = |last| json!({"rows": 1, "cols": 3, "entries": ["1", "1", last]});
    let stored = json!({"version": 1, "modulus": "7", "generator": generator("1")});
    assert_eq!(to_value(code.linear()).unwrap(), stored);
    let load = from_value::<LinearCode<WordField>>;
    assert_eq!(&load(stored.clone()).unwrap(), code.linear());
    assert!(
        load(with(&stored, "generator", generator("7")))
            .unwrap_err()
            .to_string()
            .contains("modulus")
    );
}

#[test]
fn stored_results_load_and_damaged_ones_do_not() {
    let (field, code) = tiny();
    let decoded = code.decode(&[4, 5, 4].map(|n| field.reduce_u64(n)), &[]).unwrap();
    let (stored, load) =
        (to_value(&decoded).unwrap(), from_value::<Decoded<<WordField as Field>::Element>>);
    assert_eq!((&stored["error_positions"], load(stored.clone()).unwrap()), (&json!([1]), decoded));
    assert!(load(with(&stored, "error_positions", json!([3]))).is_err());
    assert!(load(with(&stored, "messages", json!({"rows": 0, "cols": 1, "entries": []}))).is_err());
}
