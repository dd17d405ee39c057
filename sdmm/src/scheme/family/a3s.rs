//! A3S, by Kakar, Ebadifar and Sezgin.

use super::{Parameters, Recipe, Shape};
use crate::scheme::table::{Domain, Layout, Poles, Side};

pub(super) struct A3s;

impl Recipe for A3s {
    fn layout(&self, Shape { m, n, x, .. }: Shape, _: Parameters) -> Layout {
        let last = (m + x) * (n - 1);
        Layout {
            a: Side { data: Poles::steps(0, 1, m), masks: Poles::steps(m, 1, x) },
            b: Side { data: Poles::steps(0, m + x, n), masks: Poles::steps(last + m, 1, x) },
            domain: Domain::Line,
        }
    }

    fn needed(&self, Shape { m, n, x, .. }: Shape, _: Parameters) -> u64 {
        (m + x) * (n + 1) - 1
    }
}
