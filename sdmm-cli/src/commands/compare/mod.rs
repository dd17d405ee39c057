//! `sdmm compare`.

mod figure;
mod panel;
mod range;
mod tabulate;

use std::path::{Path, PathBuf};

use sdmm::files::Target;
use sdmm::plan::{PoleGapStatistic, Sweep};
use sdmm::scheme::Family;

use crate::console;
use crate::failure::Failure;
use figure::Figure;
use range::Range;

/// Count each scheme's workers over ranges of splits and collusion, as CSV or a plot.
///
/// A RANGE is 14, 1..50 (both ends included), 2..50:2 (with a step), or several of these with
/// commas between. If one quantity varies, the plot shows rates; if more do, which scheme wins.
/// Without --csv, --plot or --paper, the CSV goes to standard output.
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sdmm compare --m 14 --n 14 --colluding 1..50 --csv counts.csv --plot rate.svg
  sdmm compare --m 2..50 --n m --colluding 1..50 --plot winners.svg
  sdmm compare --paper --plot paper.svg")]
pub(crate) struct Args {
    /// Row blocks of A
    #[arg(long, value_name = "RANGE", required_unless_present = "paper", value_parser = Range::parse)]
    m: Option<Range>,

    /// Column blocks of B. The letter m stands for the row blocks, as in `m` or `1..m`
    #[arg(long, value_name = "RANGE", required_unless_present = "paper", value_parser = Range::parse_with_m)]
    n: Option<Range>,

    /// Workers who may pool their shares
    #[arg(long, value_name = "RANGE", required_unless_present = "paper", value_parser = Range::parse)]
    colluding: Option<Range>,

    /// Sweep the PoleGap paper's 32,500 triples, and plot both panels of its rate figure
    #[arg(long, conflicts_with_all = ["m", "n", "colluding"])]
    paper: bool,

    /// Schemes to compare, with commas between [default: every outer scheme; with --paper,
    /// polegap,gasp,a3s]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = outer_family)]
    schemes: Vec<Family>,

    /// Write the counts here
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Draw a plot here
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

fn outer_family(name: &str) -> Result<Family, String> {
    match name.parse::<Family>() {
        Ok(family) if family.is_inner() => {
            Err("it splits the inner dimension, and only outer schemes are compared".to_owned())
        }
        family => family.map_err(|unknown| unknown.to_string()),
    }
}

impl Args {
    fn sweep(&self) -> Result<Sweep, Failure> {
        let (Some(rows), Some(cols), Some(colluding)) = (&self.m, &self.n, &self.colluding) else {
            return Ok(Sweep::paper());
        };
        let colluding = &colluding.values(0);
        let points = rows.values(0).into_iter().flat_map(|m| {
            cols.values(m).into_iter().flat_map(move |n| colluding.iter().map(move |&x| (m, n, x)))
        });
        Sweep::new(points).map_err(Failure::input)
    }

    fn families(&self) -> Vec<Family> {
        let is_chosen = |family: &Family| match (self.schemes.is_empty(), self.paper) {
            (false, _) => self.schemes.contains(family),
            (true, true) => PoleGapStatistic::FAMILIES.contains(family),
            (true, false) => !family.is_inner(),
        };
        Family::ALL.iter().copied().filter(is_chosen).collect()
    }

    /// The targets for the CSV and the plot, found writable before any work.
    fn targets(&self) -> Result<[Option<Target>; 2], Failure> {
        if let Some(plot) = &self.plot {
            if !plot.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
                let plot = plot.display();
                return Err(Failure::input(format!(
                    "plots are SVG; give {plot} the extension .svg"
                )));
            }
            let absolute = |path: &Path| std::path::absolute(path).ok();
            if self.csv.as_deref().is_some_and(|csv| absolute(csv) == absolute(plot)) {
                return Err(Failure::input("--csv and --plot name one file; give each its own"));
            }
        }
        let open = |path: &Option<PathBuf>| {
            path.as_ref().map(Target::new).transpose().map_err(Failure::input)
        };
        Ok([open(&self.csv)?, open(&self.plot)?])
    }
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let (sweep, families) = (args.sweep()?, args.families());
    let [csv, plot] = args.targets()?;
    let points = sweep.compare(&families);
    let summary = tabulate::summary(&points, &families, &sweep.statistic());
    if csv.is_none() && plot.is_none() && !args.paper {
        console::print(tabulate::csv(&points, &families))?;
        console::note(summary.trim_end());
        return Ok(());
    }

    // Everything is made before anything is written, so a plot that fails leaves no CSV behind.
    let mut files = Vec::new();
    files.extend(csv.map(|target| (target, tabulate::csv(&points, &families))));
    if let Some(target) = plot {
        let figure = if args.paper { Figure::paper(&points) } else { Figure::of(&points) };
        files.push((target, figure.svg(&families)?));
    }
    for (target, text) in files {
        target.write(|out| out.write_all(text.as_bytes())).map_err(Failure::other)?;
    }
    console::print(summary)
}
