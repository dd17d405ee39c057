//! A sweep as CSV, and its summary.

use sdmm::plan::{Admission, Comparison, PoleGapStatistic};
use sdmm::scheme::Family;

const ADMISSIONS: [Admission; 2] = [Admission::Any, Admission::Private];

/// One row for each point. A cell is empty where there is no such scheme.
pub(super) fn csv(points: &[Comparison], families: &[Family]) -> String {
    let names: Vec<String> = families.iter().map(Family::to_string).collect();
    let mut text = format!("m,n,colluding,{},", names.join(","));
    text += "winner,winner-needed,private-winner,private-winner-needed\n";
    for point in points {
        text += &format!("{},{},{}", point.split().rows(), point.split().cols(), point.colluding());
        for &family in families {
            text.push(',');
            text.extend(point.needed(family, Admission::Any).map(|needed| needed.to_string()));
        }
        for winner in ADMISSIONS.map(|admission| point.winner(admission)) {
            text += &winner.map_or(",,".into(), |(family, needed)| format!(",{family},{needed}"));
        }
        text.push('\n');
    }
    text
}

/// How often each scheme wins, and the paper's statistic if its three schemes were compared.
pub(super) fn summary(
    points: &[Comparison],
    families: &[Family],
    statistic: &PoleGapStatistic,
) -> String {
    let heading = format!("Wins out of {}", points.len());
    let mut text = format!("{heading:20}  any privacy  proved or checkable\n");
    let winners = ADMISSIONS.map(|admission| {
        let winners = points.iter().filter_map(|point| point.winner(admission));
        winners.map(|(family, _)| family).collect::<Vec<_>>()
    });
    for family in families {
        let [any, private] =
            winners.each_ref().map(|all| all.iter().filter(|&won| won == family).count());
        text += &format!("  {:18}  {any:11}  {private:19}\n", family.title());
    }

    let triples = statistic.triples();
    if triples > 0 && PoleGapStatistic::FAMILIES.iter().all(|family| families.contains(family)) {
        text += &format!("\nPoleGap against the better of A3S and GASP, out of {triples}\n");
        for (reading, count) in [
            ("fewer workers", statistic.strict()),
            ("fewer or as many", statistic.with_ties()),
            ("fewer or as many, by the unswapped bound", statistic.bound_with_ties()),
        ] {
            let share = 100.0 * count as f64 / triples as f64;
            text += &format!("  {reading:40} {count:6} {share:5.1}%\n");
        }
    }
    text
}
