//! Worker counts, without a field.

use sdmm::scheme::{Family, Split, Table, TableBuilder};

use crate::support::{best, variant};

/// Each cell of the file of worker counts. An empty one means that the family has no scheme.
pub(crate) fn cells() -> Vec<(Family, Split, usize, Option<usize>)> {
    let mut lines = include_str!("../data/worker-counts.csv").lines();
    let families: Vec<Family> =
        lines.next().unwrap().split(',').skip(3).map(|name| name.parse().unwrap()).collect();
    let mut cells = Vec::new();
    for line in lines {
        let row: Vec<Option<usize>> = line.split(',').map(|cell| cell.parse().ok()).collect();
        let split = Split::new(row[0].unwrap(), 1, row[1].unwrap()).unwrap();
        cells.extend(families.iter().zip(&row[3..]).map(|(&f, &n)| (f, split, row[2].unwrap(), n)));
    }
    cells
}

pub(crate) fn distinct_sums(table: &Table) -> usize {
    let wrap = if table.root_order() > 1 { table.root_order() } else { u64::MAX };
    let a = [table.a_data(), table.a_masks()].concat();
    let b = [table.b_data(), table.b_masks()].concat();
    let mut occurs = vec![false; (a.iter().max().unwrap() + b.iter().max().unwrap()) as usize + 1];
    a.iter().for_each(|a| b.iter().for_each(|b| occurs[((a + b) % wrap) as usize] = true));
    occurs.iter().filter(|&&occurs| occurs).count()
}

/// The sums above the product's, which the dual code cancels.
fn cancelled(table: &Table) -> usize {
    if table.name() == "Dual" { table.split().inner() - 1 } else { 0 }
}

#[test]
fn every_cell_of_the_file_is_matched() {
    let cells = cells();
    assert_eq!(cells.len(), 119 * 8);
    for (family, split, colluding, expected) in cells {
        let mirrored = Split::new(split.cols(), 1, split.rows()).unwrap();
        for split in [split, mirrored] {
            let table = Table::best(family, split, colluding).ok();
            assert_eq!(table.as_ref().map(Table::needed), expected, "{family} {split} {colluding}");
            assert_eq!(table.as_ref().map(distinct_sums), expected, "{family} {split} {colluding}");
        }
    }
}

#[test]
fn closed_forms_equal_direct_counts_for_every_variant() {
    let outer = (1..=9).flat_map(|m| (1..=m.min(5)).map(move |n| Split::new(m, 1, n)));
    let inner = (2..=7).map(|p| Split::new(1, p, 1));
    let mixed = [(2, 2, 1), (3, 2, 2), (2, 5, 2), (7, 2, 3), (5, 4, 4)]
        .map(|(m, p, n)| Split::new(m, p, n));
    for split in outer.chain(inner).chain(mixed).map(Result::unwrap) {
        for (&family, colluding) in Family::ALL.iter().flat_map(|f| (1..=11).map(move |x| (f, x))) {
            for table in Table::variants(family, split, colluding).into_iter().flatten() {
                assert_eq!(table.needed() + cancelled(&table), distinct_sums(&table), "{table:?}");
                assert!(
                    table.needed() <= table.bound() && table.bound() <= table.recovery_threshold()
                );
            }
        }
    }
}

#[test]
fn the_pruned_search_finds_the_best_of_all_variants() {
    let sizes = [1, 2, 3, 5, 8, 13, 30];
    for (m, n) in sizes.into_iter().flat_map(|m| sizes.map(|n| (m, n))) {
        let split = Split::new(m, 1, n).unwrap();
        for (&family, colluding) in Family::ALL.iter().flat_map(|f| (1..=40).map(move |x| (f, x))) {
            let all = Table::variants(family, split, colluding).map_or(Vec::new(), Vec::from_iter);
            let best = Table::best(family, split, colluding).ok();
            let proved = Table::best_proved(family, split, colluding).ok();
            assert_eq!(best.is_some(), proved.is_some());
            assert_eq!(best.map(|t| t.needed()), all.iter().map(Table::needed).min());
            let fewest_proved = all.iter().filter(|t| t.is_proved()).map(Table::needed).min();
            assert_eq!(proved.map(|t| t.needed()), fewest_proved);
        }
    }
}

#[test]
fn gasp_at_four_by_four_has_the_published_counts() {
    let tables = Table::variants(Family::Gasp, "4x4".parse().unwrap(), 4).unwrap();
    let counts = Vec::from_iter(tables.map(|table| (table.needed(), table.is_proved())));
    assert_eq!(counts, [(41, true), (36, false), (37, false), (39, true)]);
    assert_eq!(best(Family::Gasp, "4x4", 4).a_masks(), [16, 17, 20, 21]);
}

#[test]
fn inner_schemes_have_their_counts() {
    let (matdot, dft) = (best(Family::MatDot, "1x5x1", 3), best(Family::Dft, "1x5x1", 3));
    assert_eq!((matdot.needed(), matdot.root_order(), matdot.spare_points()), (15, 1, None));
    assert_eq!((dft.needed(), dft.root_order(), dft.spare_points()), (11, 11, Some(0)));
    assert_eq!((dft.b_data(), dft.b_masks()), (vec![0, 10, 9, 8, 7], vec![3, 2, 1]));
}

#[test]
fn the_theorems_bound_is_not_always_attained() {
    let table = variant(Family::PoleGap, "PoleGap", "8x3", 1);
    assert_eq!((table.needed(), table.bound()), (35, 41));
}

#[test]
fn kummer_2_is_polegap() {
    for (split, colluding) in [("2x1", 1), ("4x3", 2), ("6x6", 5), ("8x2", 9)] {
        let describe =
            |t: Table| (t.a_data(), t.a_masks(), t.b_data(), t.b_masks(), t.curve(), t.needed());
        let kummer = variant(Family::Kummer, "Kummer_2", split, colluding);
        assert_eq!(
            describe(kummer),
            describe(variant(Family::PoleGap, "PoleGap", split, colluding))
        );
    }
}

#[test]
fn the_statistics_of_the_papers_range_are_matched() {
    let (mut triples, mut strict, mut by_bound, mut below_bound) = (0, 0, 0, 0);
    let (mut kummer_beats_polegap, mut kummer_beats_gasp) = (0, 0);
    for (m, n) in (2..=50).step_by(2).flat_map(|m| (1..=m).map(move |n| (m, n))) {
        let split = Split::new(m, 1, n).unwrap();
        for x in 1..=50 {
            let needed = |family| Table::best(family, split, x).unwrap().needed();
            let [polegap, kummer, gasp, a3s] =
                [Family::PoleGap, Family::Kummer, Family::Gasp, Family::A3s].map(needed);
            let unswapped = Table::variants(Family::PoleGap, split, x).unwrap().next().unwrap();
            let bound = (3 * m * n + m) / 2 + 3 * x - 2;
            assert_eq!(unswapped.bound(), bound);
            triples += 1;
            strict += usize::from(polegap < gasp.min(a3s));
            by_bound += usize::from(bound <= gasp.min(a3s));
            let theorem = if n % 2 == 0 { bound - (m - n) / 2 } else { bound };
            assert!(polegap <= theorem);
            below_bound += usize::from(polegap < theorem);
            kummer_beats_polegap += usize::from(kummer < polegap);
            kummer_beats_gasp += usize::from(kummer < gasp);
        }
    }
    assert_eq!((triples, strict, by_bound), (32_500, 3_682, 2_969));
    assert_eq!((kummer_beats_polegap, kummer_beats_gasp), (27_750, 11_070));
    assert_eq!(below_bound, 9_617);
}

#[test]
fn every_built_in_table_passes_as_a_table_of_ones_own() {
    let outer = (1..=6).flat_map(|m| (1..=4).map(move |n| Split::new(m, 1, n)));
    let inner = (2..=5).map(|p| Split::new(1, p, 1));
    let mixed = [(2, 2, 2), (1, 3, 2), (5, 3, 2), (4, 2, 3)].map(|(m, p, n)| Split::new(m, p, n));
    for split in outer.chain(inner).chain(mixed).map(Result::unwrap) {
        for (&family, colluding) in Family::ALL.iter().flat_map(|f| (1..=6).map(move |x| (f, x))) {
            for table in Table::variants(family, split, colluding).into_iter().flatten() {
                let builder = TableBuilder::new(split)
                    .with_a(table.a_data(), table.a_masks())
                    .with_b(table.b_data(), table.b_masks())
                    .with_root_order(table.root_order());
                let own = match table.curve() {
                    Some((exponent, degree)) => builder.with_curve(exponent, degree),
                    None => builder,
                };
                let summary =
                    |t: &Table| (t.needed() + cancelled(t), t.is_proved(), t.recovery_threshold());
                assert_eq!(summary(&own.build().unwrap()), summary(&table), "{table:?}");
            }
        }
    }
}
