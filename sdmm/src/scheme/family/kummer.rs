//! Kummer_s: PoleGap on the curve y^s = f(x).

use num_integer::Integer;

use super::{Choices, Parameters, Recipe, Shape};
use crate::scheme::table::{Domain, Layout, Poles, Side};

pub(super) struct Kummer;

impl Recipe for Kummer {
    fn choices(&self, shape: Shape) -> Choices {
        Box::new((1..=shape.m).map(|s| [s, 0]))
    }

    fn layout(&self, Shape { m, n, x, .. }: Shape, [s, _]: Parameters) -> Layout {
        let width = m.next_multiple_of(s);
        let d = width * (n - 1) + s * (x - 1) + 1;
        let domain = if s == 1 {
            Domain::Line
        } else {
            // Every number from (s - 1)(e - 1) on is a pole number, so all of A's data are.
            let degree = (1..=d / (s - 1) + 1).rev().find(|e| e.gcd(&s) == 1).unwrap_or(1);
            Domain::Curve { exponent: s, degree }
        };
        let masks = Poles::steps(0, s, x);
        Layout {
            a: Side { data: Poles::steps(d, 1, m), masks: masks.clone() },
            b: Side { data: Poles::steps(width + s * (x - 1), width, n), masks },
            domain,
        }
    }

    fn needed(&self, Shape { m, n, x, .. }: Shape, [s, _]: Parameters) -> u64 {
        let u = m.div_ceil(s);
        // The sums that involve a mask, by whether s divides them.
        let multiples = 2 * x - 1 + (n - 1) * u.min(x) + u;
        let others = m - m / s + (s - 1) * (x - 1);
        m * n + multiples + others
    }

    fn suffix(&self, [s, _]: Parameters) -> String {
        format!("_{s}")
    }
}
