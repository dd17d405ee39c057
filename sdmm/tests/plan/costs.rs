//! What the cost model makes of particular shapes.

use num_bigint::BigUint;
use sdmm::plan::{CostModel, Payoff, Plan, PlanRequest};
use sdmm::scheme::Family;
use serde_json::json;

use crate::named;

fn best(rows: usize, inner: usize, cols: usize) -> Plan {
    PlanRequest::default().with_shape(rows, inner, cols).best().unwrap()
}

#[test]
fn tiny_and_empty_matrices_get_the_smallest_split() {
    for plan in [best(1, 1, 1), best(3, 4, 5), best(40, 40, 40), best(0, usize::MAX, 0)] {
        assert_eq!((plan.split().to_string(), plan.workers()), ("1x1".into(), 3));
        assert_eq!(plan.estimate().unwrap().payoff(), Payoff::Nothing);
    }
}

#[test]
fn the_split_follows_the_long_dimension() {
    assert!(best(50, 1_000_000, 50).split().inner() > 1);
    assert_eq!(best(4000, 4000, 4000).split().to_string(), "3x3");
    let (tall, wide) = (best(100_000, 4000, 4000).split(), best(4000, 4000, 100_000).split());
    assert!(tall.rows() > tall.cols());
    assert_eq!((tall.rows(), tall.inner(), tall.cols()), (wide.cols(), wide.inner(), wide.rows()));
}

#[test]
fn padding_is_sent_and_multiplied() {
    // Blocks are 2x7 and 7x3. PoleGap needs 36 of its 38 workers.
    let request = named(Family::PoleGap, "4x4", 4).with_spare(2).with_shape(5, 7, 9);
    let estimate = request.best().unwrap().estimate().unwrap();
    assert_eq!(estimate.upload_bytes(), 38 * (14 + 21) * 8);
    assert_eq!(estimate.download_bytes(), 36 * 6 * 8);
    assert_eq!((estimate.worker_work(), estimate.local_work()), (2 * 7 * 3, 5 * 7 * 9));

    let wide = request.with_modulus((BigUint::from(1u8) << 127) - 1u8).best().unwrap();
    assert_eq!(wide.estimate().unwrap().upload_bytes(), 2 * estimate.upload_bytes());
}

#[test]
fn the_largest_shapes_do_not_overflow() {
    let request = named(Family::A3s, "1x1", 2000).with_spare(5000);
    let estimate = request.with_shape(1_000_000, 1_000_000, 1_000_000).best().unwrap().estimate();
    assert_eq!(estimate.unwrap().upload_bytes(), 9001 * 2 * 8 * 10u64.pow(12));
    assert_eq!(estimate.unwrap().local_work(), 10u64.pow(18));
}

#[test]
fn a_slow_link_takes_the_gain_away() {
    let payoff = |link_speed| {
        let model = CostModel::default().with_link_speed(link_speed);
        let request = named(Family::A3s, "3x3", 1).with_shape(6000, 6000, 6000);
        request.with_cost_model(model).best().unwrap().estimate().unwrap().payoff()
    };
    assert_eq!([1e10, 1e8].map(payoff), [Payoff::Faster, Payoff::LessClientWork]);
}

#[test]
fn break_even_is_the_first_size_that_pays() {
    let request = named(Family::PoleGap, "4x6", 2);
    let pays = |&size: &usize| {
        let plan = request.clone().with_shape(size, size, size).best().unwrap();
        plan.estimate().unwrap().payoff() == Payoff::Faster
    };
    let first = (12..100_000).step_by(12).find(pays).unwrap();
    assert_eq!(request.best().unwrap().break_even(), Some(first));
    assert_eq!(named(Family::A3s, "1x1", 1).best().unwrap().break_even(), None);
}

#[test]
fn a_plan_serialises_with_the_promised_keys() {
    let object = json!(named(Family::Gasp, "4x4", 4).with_spare(1).best().unwrap());
    let expected = json!({
        "version": 1, "scheme": "gasp", "name": "GASP_2", "split": [4, 1, 4], "colluding": 4,
        "needed": 36, "spare": 1, "workers": 37, "privacy": "checkable",
        "spare_guarantee": "checkable", "recovery_threshold": 36, "genus": 0, "estimate": null,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(object.get(key), Some(value), "{key}");
    }
}
