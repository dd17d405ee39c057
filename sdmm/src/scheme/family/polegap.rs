//! PoleGap, by Makkonen, Saçıkara and Hollanti.

use super::kummer::Kummer;
use super::{Choices, Parameters, Recipe, Shape, sole_choice};
use crate::scheme::table::{Domain, Layout, Poles, Side};

pub(super) struct PoleGap;

impl Recipe for PoleGap {
    fn rule(&self) -> &'static str {
        "m and n are both odd; make one of them even, or use kummer"
    }

    fn choices(&self, shape: Shape) -> Choices {
        sole_choice(shape.m.is_multiple_of(2))
    }

    fn layout(&self, Shape { m, n, x, .. }: Shape, _: Parameters) -> Layout {
        let d = m * (n - 1) + 2 * x - 1;
        Layout {
            a: Side { data: Poles::steps(d, 1, m), masks: Poles::steps(0, 2, x) },
            b: Side { data: Poles::steps(m + 2 * x - 2, m, n), masks: Poles::steps(0, 2, x) },
            domain: Domain::Curve { exponent: 2, degree: d },
        }
    }

    fn needed(&self, shape: Shape, _: Parameters) -> u64 {
        Kummer.needed(shape, [2, 0])
    }
}
