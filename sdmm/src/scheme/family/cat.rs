//! CAT, by Hofmeister and others: degrees that wrap around, at roots of unity.

use num_integer::Integer;

use super::{Choices, Parameters, Recipe, Shape, sole_choice};
use crate::scheme::table::{Domain, Layout, Poles, Side};

pub(super) struct Cat;

/// The least number above `blocks` that is coprime to X - 1.
fn starred(blocks: u64, x: u64) -> u64 {
    (blocks + 1..).find(|k| k.gcd(&(x - 1)) == 1).unwrap_or(blocks + 1)
}

impl Recipe for Cat {
    fn rule(&self) -> &'static str {
        "it needs at least 2 colluding, and m and n no smaller than that; choose another split \
         or scheme"
    }

    fn choices(&self, Shape { m, n, x, .. }: Shape) -> Choices {
        sole_choice(m >= n && n >= x && x >= 2)
    }

    fn layout(&self, Shape { m, n, x, .. }: Shape, _: Parameters) -> Layout {
        let m_star = starred(m, x);
        let order = m_star * starred(n, x) + (x - 1) * (x - 1);
        // m* is coprime to the order, so y m* = 1 - X has one solution.
        let inverse = (m_star as i64).extended_gcd(&(order as i64)).x;
        let y = (inverse * (1 - x as i64)).rem_euclid(order as i64) as u64;
        Layout {
            a: Side { data: Poles::steps(0, y, m), masks: Poles::steps(m * y, 1, x) },
            b: Side { data: Poles::steps(0, 1, n), masks: Poles::steps(order - 1, y, x) },
            domain: Domain::Roots { order },
        }
    }

    fn needed(&self, Shape { m, n, x, .. }: Shape, _: Parameters) -> u64 {
        let (kappa, lambda) = (starred(m, x) - m - 1, starred(n, x) - n - 1);
        (m + 1) * (n + 1) + (x - 1) * (x - 1) + kappa + lambda
    }
}
