//! The DFT scheme, by Mital, Ling and Gündüz: the product is the mean of the replies.

use super::{Parameters, Recipe, Shape};
use crate::scheme::table::{Domain, Layout, Poles, Side};

pub(super) struct Dft;

impl Recipe for Dft {
    fn is_inner(&self) -> bool {
        true
    }

    fn layout(&self, shape @ Shape { p, x, .. }: Shape, parameters: Parameters) -> Layout {
        let order = self.needed(shape, parameters);
        Layout {
            a: Side { data: Poles::steps(0, 1, p), masks: Poles::steps(p, 1, x) },
            b: Side { data: Poles::falling(order, p), masks: Poles::falling(order - p - x, x) },
            domain: Domain::Roots { order },
        }
    }

    fn needed(&self, Shape { p, x, .. }: Shape, _: Parameters) -> u64 {
        p + 2 * x
    }
}
