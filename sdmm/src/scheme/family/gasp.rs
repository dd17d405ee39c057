//! GASP_r, by D'Oliveira, El Rouayheb, Heinlein and Karpuk.

use super::{Choices, Parameters, Recipe, Shape};
use crate::scheme::table::{Domain, Layout, Poles, Side};

/// Which chain lengths r are allowed.
pub(super) enum Gasp {
    Any,
    Small,
    Big,
}

impl Recipe for Gasp {
    fn choices(&self, shape: Shape) -> Choices {
        let longest = shape.m.min(shape.x);
        let lengths = match self {
            Self::Any => 1..=longest,
            Self::Small => 1..=1,
            Self::Big => longest..=longest,
        };
        Box::new(lengths.map(|r| [r, 0]))
    }

    fn layout(&self, Shape { m, n, x, .. }: Shape, [r, _]: Parameters) -> Layout {
        Layout {
            a: Side { data: Poles::steps(0, 1, m), masks: Poles::chains(m * n, m, r, x) },
            b: Side { data: Poles::steps(0, m, n), masks: Poles::steps(m * n, 1, x) },
            domain: Domain::Line,
        }
    }

    fn needed(&self, Shape { m, n, x, .. }: Shape, [r, _]: Parameters) -> u64 {
        // Counted from mn on. A's data and B's masks fill everything below `solid`.
        let solid = m + x - 1;
        // The sums from `solid` on, in `count` runs of `len` that start at `start`, m apart.
        let beyond = |start: u64, count: u64, len: u64| {
            let hidden = solid.saturating_sub(start);
            (count * len).saturating_sub(hidden / m * len + (hidden % m).min(len))
        };
        let (chains, rest) = (x / r, x % r);
        let masks_with_data = beyond(0, n, r);
        let masks_with_masks = beyond(m * n, chains, m.min(r + x - 1));
        let tail_start = m * (n + chains);
        let tail = if rest > 0 { rest + x - 1 } else { (r + x - 1).saturating_sub(m) };
        let tail = (tail_start + tail).saturating_sub(tail_start.max(solid));
        m * n + solid + masks_with_data + masks_with_masks + tail
    }

    fn suffix(&self, [r, _]: Parameters) -> String {
        if matches!(self, Self::Any) { format!("_{r}") } else { String::new() }
    }
}
