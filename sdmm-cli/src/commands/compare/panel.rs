//! One panel of a plot: rates along an axis, or a map of the winners.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use sdmm::plan::{Admission, Comparison};
use sdmm::scheme::Family;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// A line of at most this many points has each marked.
const MAX_MARKS: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Axis {
    Rows,
    Cols,
    /// Rows and columns, where they are equal throughout.
    Square,
    Colluding,
}

impl Axis {
    pub(super) fn of(self, point: &Comparison) -> usize {
        match self {
            Self::Rows | Self::Square => point.split().rows(),
            Self::Cols => point.split().cols(),
            Self::Colluding => point.colluding(),
        }
    }

    pub(super) fn symbol(self) -> &'static str {
        match self {
            Self::Rows => "m",
            Self::Cols => "n",
            Self::Square => "m = n",
            Self::Colluding => "X",
        }
    }

    fn label(self) -> String {
        let noun = if matches!(self, Self::Colluding) { "colluding workers" } else { "blocks" };
        format!("{noun}, {}", self.symbol())
    }
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Rates(Axis),
    Winners(Axis, Axis, Admission),
}

pub(super) struct Panel<'a> {
    pub(super) kind: Kind,
    pub(super) title: String,
    pub(super) points: Vec<&'a Comparison>,
}

/// The Okabe–Ito colours, which stay apart for colour-blind readers.
pub(super) fn colour(family: Family) -> RGBColor {
    match family {
        Family::PoleGap => RGBColor(213, 94, 0),
        Family::Kummer => RGBColor(230, 159, 0),
        Family::Gasp => RGBColor(0, 114, 178),
        Family::GaspSmall => RGBColor(240, 228, 66),
        Family::GaspBig => RGBColor(86, 180, 233),
        Family::A3s => RGBColor(0, 158, 115),
        Family::Dog => RGBColor(204, 121, 167),
        _ => RGBColor(60, 60, 60),
    }
}

pub(super) fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into()
}

impl Panel<'_> {
    /// Whether the family's colour appears.
    pub(super) fn shows(&self, family: Family) -> bool {
        self.points.iter().any(|point| match self.kind {
            Kind::Rates(_) => point.needed(family, Admission::Any).is_some(),
            Kind::Winners(.., admission) => point.winner(admission).is_some_and(|w| w.0 == family),
        })
    }

    pub(super) fn draw(&self, area: &Area<'_>, families: &[Family]) -> Drawn {
        match self.kind {
            Kind::Rates(across) => self.rates(area, across, families),
            Kind::Winners(across, up, admission) => self.winners(area, across, up, admission),
        }
    }

    fn rates(&self, area: &Area<'_>, across: Axis, families: &[Family]) -> Drawn {
        let line = |family| -> Vec<(f64, f64)> {
            let at = |p: &&Comparison| Some((across.of(p) as f64, p.rate(family, Admission::Any)?));
            self.points.iter().filter_map(at).collect()
        };
        let top = families.iter().flat_map(|&family| line(family)).fold(0.0, |top, p| p.1.max(top));
        let mut chart = self.chart(area, "Rate", self.cells(across).1, 0.0..top * 1.06)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .label_style(font(15))
            .x_label_formatter(&whole)
            .x_desc(across.label())
            .y_desc("rate, mn / N")
            .draw()?;
        // The first family is drawn last, so that it stays in sight where lines coincide.
        for &family in families.iter().rev() {
            let (line, colour) = (line(family), colour(family));
            if line.len() <= MAX_MARKS {
                chart.draw_series(line.iter().map(|&at| Circle::new(at, 3, colour.filled())))?;
            }
            chart.draw_series(LineSeries::new(line, colour.stroke_width(2)))?;
        }
        Ok(())
    }

    fn winners(&self, area: &Area<'_>, across: Axis, up: Axis, admission: Admission) -> Drawn {
        let ((cols, x_range), (rows, y_range)) = (self.cells(across), self.cells(up));
        let mut chart = self.chart(area, "Fewest workers", x_range, y_range)?;
        chart
            .configure_mesh()
            .disable_mesh()
            .label_style(font(15))
            .x_label_formatter(&whole)
            .y_label_formatter(&whole)
            .x_desc(across.label())
            .y_desc(up.label())
            .draw()?;
        // Points come column by column, and cells of one colour merge to keep the file small.
        let mut runs: Vec<(Family, &Range<f64>, Range<f64>)> = Vec::new();
        for point in &self.points {
            let Some((family, _)) = point.winner(admission) else { continue };
            let (x, y) = (&cols[&across.of(point)], &rows[&up.of(point)]);
            match runs.last_mut() {
                Some(run) if (run.0, run.1, run.2.end) == (family, x, y.start) => run.2.end = y.end,
                _ => runs.push((family, x, y.clone())),
            }
        }
        chart.draw_series(runs.into_iter().map(|(family, x, y)| {
            Rectangle::new([(x.start, y.start), (x.end, y.end)], colour(family).filled())
        }))?;
        Ok(())
    }

    /// The stretch of the axis that is nearest to each of its values, and that of them all.
    fn cells(&self, axis: Axis) -> (BTreeMap<usize, Range<f64>>, Range<f64>) {
        let values: BTreeSet<usize> = self.points.iter().map(|point| axis.of(point)).collect();
        let cell = |&value: &usize| {
            let edge = |other: Option<&usize>, or: f64| {
                other.map_or(value as f64 + or, |other| (value + other) as f64 / 2.0)
            };
            let (below, above) = (values.range(..value).last(), values.range(value + 1..).next());
            (value, edge(below, -0.5)..edge(above, 0.5))
        };
        let end = |value: Option<&usize>| value.map_or(0.0, |&value| value as f64);
        (values.iter().map(cell).collect(), end(values.first()) - 0.5..end(values.last()) + 0.5)
    }

    fn chart<'a, 'b>(
        &self,
        area: &'a Area<'b>,
        subject: &str,
        across: Range<f64>,
        up: Range<f64>,
    ) -> Drawn<Chart<'a, 'b>> {
        ChartBuilder::on(area)
            .caption(format!("{subject}: {}", self.title), font(18))
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(56)
            .build_cartesian_2d(across, up)
    }
}

/// Labels only the ticks at whole numbers.
fn whole(value: &f64) -> String {
    if (value - value.round()).abs() < 1e-6 { format!("{value:.0}") } else { String::new() }
}
