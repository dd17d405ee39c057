//! Worker counts, without a field.

use std::collections::BTreeSet;

use sdmm::scheme::{Family, Split, Table};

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

fn distinct_sums(table: &Table) -> usize {
    let wrap = if table.root_order() > 1 { table.root_order() } else { u64::MAX };
    let a = [table.a_data(), table.a_masks()].concat();
    let b = [table.b_data(), table.b_masks()].concat();
    a.iter().flat_map(|a| b.iter().map(move |b| (a + b) % wrap)).collect::<BTreeSet<_>>().len()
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
    for split in outer.chain((2..=7).map(|p| Split::new(1, p, 1))).map(Result::unwrap) {
        for (&family, colluding) in Family::ALL.iter().flat_map(|f| (1..=11).map(move |x| (f, x))) {
            for table in Table::variants(family, split, colluding).into_iter().flatten() {
                assert_eq!(table.needed(), distinct_sums(&table), "{table:?}");
                assert!(table.needed() <= table.bound() && table.bound() <= table.threshold());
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
            let all = || Table::variants(family, split, colluding).into_iter().flatten();
            let best = Table::best(family, split, colluding).ok();
            let proved = Table::best_proved(family, split, colluding).ok();
            assert_eq!(best.is_some(), proved.is_some());
            assert_eq!(best.map(|t| t.needed()), all().map(|t| t.needed()).min());
            let fewest_proved = all().filter(Table::is_proved).map(|t| t.needed()).min();
            assert_eq!(proved.map(|t| t.needed()), fewest_proved);
        }
    }
}
