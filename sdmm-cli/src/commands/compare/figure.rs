//! Which panels a sweep is drawn as, and the page that holds them.

use std::collections::BTreeSet;

use plotters::prelude::*;
use sdmm::plan::{Admission, Comparison};
use sdmm::scheme::Family;

use super::panel::{self, Area, Axis, Drawn, Kind, Panel};
use crate::failure::Failure;

const PANEL_SIZE: (u32, u32) = (460, 380);
const LEGEND_HEIGHT: u32 = 34;

/// The most values of X that get maps of their own when m, n and X all vary.
const MAX_SLICES: usize = 4;

/// Panels in rows of two, over one legend.
pub(super) struct Figure<'a> {
    panels: Vec<Panel<'a>>,
}

impl<'a> Figure<'a> {
    /// The paper's rate figure, from a sweep of its range.
    pub(super) fn paper(points: &'a [Comparison]) -> Self {
        let square = || points.iter().filter(|point| point.split().rows() == point.split().cols());
        let left = square().filter(|point| point.split().rows() == 14).collect();
        let right = square().filter(|point| point.colluding() == 50).collect();
        Self { panels: [left, right].into_iter().flat_map(panels).collect() }
    }

    /// Rates if one quantity varies, and maps of the winners if more do.
    pub(super) fn of(points: &'a [Comparison]) -> Self {
        Self { panels: panels(points.iter().collect()) }
    }

    pub(super) fn svg(&self, families: &[Family]) -> Result<String, Failure> {
        let shown = |family: &Family| self.panels.iter().any(|panel| panel.shows(*family));
        let families: Vec<Family> = families.iter().copied().filter(shown).collect();
        if families.is_empty() {
            return Err(Failure::input(
                "none of these schemes exists in these ranges, so there is nothing to plot; \
                 change --schemes or the ranges",
            ));
        }
        let mut svg = String::new();
        self.draw(&mut svg, &families)
            .map_err(|cause| Failure::other(format!("cannot draw the plot: {cause}")))?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String, families: &[Family]) -> Drawn {
        let (rows, cols) = (self.panels.len().div_ceil(2), self.panels.len().min(2));
        // A lone panel is wider, which also gives the legend its room.
        let width = if cols == 1 { 780 } else { 2 * PANEL_SIZE.0 };
        let height = rows as u32 * PANEL_SIZE.1;
        let page =
            SVGBackend::with_string(svg, (width, height + LEGEND_HEIGHT)).into_drawing_area();
        page.fill(&WHITE)?;
        let (body, footer) = page.split_vertically(height);
        for (panel, area) in self.panels.iter().zip(body.split_evenly((rows, cols))) {
            panel.draw(&area, families)?;
        }
        legend(&footer, families)?;
        page.present()
    }
}

fn legend(area: &Area<'_>, families: &[Family]) -> Drawn {
    let width = |family: &Family| 36 + 8 * family.title().len() as i32;
    let mut left = (area.dim_in_pixel().0 as i32 - families.iter().map(width).sum::<i32>()) / 2;
    for family in families {
        area.draw(&Rectangle::new([(left, 6), (left + 14, 20)], panel::colour(*family).filled()))?;
        area.draw(&Text::new(family.title(), (left + 19, 8), panel::font(16)))?;
        left += width(family);
    }
    Ok(())
}

fn panels(points: Vec<&Comparison>) -> Vec<Panel<'_>> {
    let values = |axis: Axis| points.iter().map(|point| axis.of(point)).collect::<BTreeSet<_>>();
    let is_square = points.iter().all(|point| point.split().rows() == point.split().cols());
    let axes: &[Axis] = if is_square {
        &[Axis::Square, Axis::Colluding]
    } else {
        &[Axis::Rows, Axis::Cols, Axis::Colluding]
    };
    let (varying, fixed): (Vec<Axis>, Vec<Axis>) = axes.iter().partition(|&&a| values(a).len() > 1);
    let setting = |axis: &Axis| format!("{} = {}", axis.symbol(), axis.of(points[0]));
    let fixed: Vec<String> = fixed.iter().map(setting).collect();
    let panel = |kind, words: &[&str]| {
        let words = fixed.iter().map(String::as_str).chain(words.iter().copied());
        Panel { kind, title: words.collect::<Vec<_>>().join(", "), points: points.clone() }
    };
    match varying[..] {
        [] => vec![panel(Kind::Rates(Axis::Colluding), &[])],
        [across] => vec![panel(Kind::Rates(across), &[])],
        [across, up] => vec![
            panel(Kind::Winners(across, up, Admission::Any), &["any privacy"]),
            panel(Kind::Winners(across, up, Admission::Private), &["proved or checkable privacy"]),
        ],
        _ => {
            let all: Vec<usize> = values(Axis::Colluding).into_iter().collect();
            let count = all.len().min(MAX_SLICES);
            let slice = |index: usize| {
                let colluding = all[index * (all.len() - 1) / (count - 1)];
                panels(points.iter().copied().filter(|p| p.colluding() == colluding).collect())
            };
            (0..count).flat_map(slice).collect()
        }
    }
}
