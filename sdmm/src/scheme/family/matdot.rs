//! Secure MatDot: the product is the middle coefficient.

use super::{Parameters, Recipe, Shape};
use crate::scheme::table::{Domain, Layout, Poles, Side};

pub(super) struct MatDot;

impl Recipe for MatDot {
    fn is_inner(&self) -> bool {
        true
    }

    fn layout(&self, Shape { p, x, .. }: Shape, _: Parameters) -> Layout {
        Layout {
            a: Side { data: Poles::steps(0, 1, p), masks: Poles::steps(p, 1, x) },
            b: Side { data: Poles::falling(p - 1, p), masks: Poles::steps(p, 1, x) },
            domain: Domain::Line,
        }
    }

    fn needed(&self, Shape { p, x, .. }: Shape, _: Parameters) -> u64 {
        2 * p + 2 * x - 1
    }
}
