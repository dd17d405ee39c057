//! `sdmm plan` and `sdmm compare`, run as a user runs them.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::tempdir;

/// The exit status, standard output and standard error.
fn run_in(folder: &Path, line: &str) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sdmm"));
    let output = command.args(line.split(' ')).current_dir(folder).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (output.status.code(), out, err)
}

#[track_caller]
fn printed(line: &str) -> String {
    let (status, out, err) = run_in(tempdir().unwrap().path(), line);
    assert_eq!(status, Some(0), "{err}");
    out
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

fn object(flags: &str) -> Value {
    serde_json::from_str(&printed(&format!("plan --json {flags}"))).unwrap()
}

#[test]
fn json_has_the_keys_that_scripts_rely_on() {
    let plan = object("--scheme PoleGap --split 8x3 --spare 2 --table --shape 80x7x30");
    let keys = ["scheme", "split", "colluding", "needed", "workers", "privacy", "bound", "genus"];
    let found: Value = keys.iter().map(|&key| plan[key].clone()).collect();
    assert_eq!(found, json!(["polegap", [8, 1, 3], 1, 35, 37, "proved", 41, 8]));
    assert_eq!(plan["table"]["b_data"], json!([8, 16, 24]));
    assert_eq!(plan["estimate"]["upload_bytes"], 37 * 2 * 70 * 8);
    assert_eq!(plan["estimate"]["payoff"], "nothing");

    assert_eq!(object("--scheme gasp --split 4x4 --colluding 4")["privacy"], "checkable");
    let risky = object("--scheme dog --split 14x14 --colluding 20 --allow-unproved-privacy");
    assert_eq!((&risky["needed"], &risky["privacy"]), (&json!(343), &json!("unproved")));
    assert_eq!(object("--split 4x4 --colluding 4")["runners_up"][0]["scheme"], "polegap");
    assert_eq!(object("--split 4x4 --colluding 4 --prime 2^16-15")["scheme"], "polegap");
}

#[test]
fn the_verdict_is_plain() {
    assert_has(&printed("plan --shape 10x10x10"), &["split 1x1", "Outsourcing won't pay:"]);
    assert_has(&printed("plan --shape 9000x9000x9000"), &["Outsourcing pays", "locally"]);
    let slow = printed("plan --shape 9000x9000x9000 --link-speed 0.1");
    assert_has(&slow, &["won't pay in time"]);
    assert_has(&printed("plan --workers 3"), &["won't pay with this plan"]);
    assert_has(&printed("plan --scheme a3s --split 70x70"), &["5040 workers", "4096"]);
}

#[test]
fn a_public_operand_is_named_and_saves_workers() {
    assert_has(&printed("plan --workers 2 --public A"), &["2 workers", "the workers can read A"]);
    let plan = object("--split 5x1 --colluding 3 --public b --table");
    assert_eq!(
        [&plan["public"], &plan["workers"], &plan["table"]["b_masks"]],
        [&json!("b"), &json!(8), &json!([])]
    );
    assert_eq!(object("--split 5x1")["public"], Value::Null);
}

#[test]
fn grids_and_the_dual_scheme_are_planned() {
    let grid = object("--split 5x3x4 --colluding 16");
    assert_eq!([&grid["scheme"], &grid["needed"]], [&json!("polegap"), &json!(142)]);
    let dual = object("--scheme dual --split 1x5x1 --colluding 2");
    assert_eq!([&dual["workers"], &dual["root_order"]], [9, 1]);
}

#[test]
fn a_thin_product_is_pointed_to_a_stored_matrix() {
    let flags = "--shape 1000000x384x1 --entries int8";
    assert_has(
        &printed(&format!("plan {flags}")),
        &["won't pay", "in float32", "`sdmm store`", "--stored a"],
    );
    assert_eq!(object(flags)["storing_would_pay"], "a");
    assert_has(
        &printed(&format!("plan {flags} --stored a")),
        &["a query to a stored A", "on each worker"],
    );
    let query = object(&format!("{flags} --stored a --split 4x1"));
    assert_eq!(
        [&query["stored"], &query["estimate"]["storage_bytes"]],
        [&json!("a"), &json!(384_000_000)]
    );
    assert!(!printed("plan --shape 10x10x10").contains("store"));
}

#[test]
fn a_refusal_gives_the_flags_of_the_nearest_plan() {
    for (kept, asked) in [
        ("--workers 16", "--colluding 8 --spare 1"),
        ("--workers 20 --colluding 2", "--scheme polegap --split 4x4"),
        ("--spare 1", "--scheme dft --split 1x4x1"),
        ("--prime 101", "--scheme dft --split 1x5x1"),
    ] {
        let (status, _, err) = run_in(tempdir().unwrap().path(), &format!("plan {kept} {asked}"));
        assert_eq!((status, err.lines().count()), (Some(2), 1), "{err}");
        let offered = err.split_once("; give ").unwrap().1.split_once(", or").unwrap().0;
        printed(&format!("plan {kept} {offered}"));
    }
}

#[test]
fn spares_are_certain_or_likely() {
    let spare = |spare| {
        printed(&format!("plan --scheme polegap --split 4x4 --colluding 4 --spare {spare}"))
    };
    assert_has(&spare(2), &["for certain", "any 36 replies"]);
    assert_has(&spare(7), &["with high probability", "all 43 replies", "any 45"]);
    assert_has(&spare(12), &["with high probability", "any 45 replies", "3 faults for certain"]);
}

#[test]
fn the_table_marks_the_sums_that_carry_the_product() {
    let marked = |flags: &str| -> Vec<String> {
        let text = printed(&format!("plan --table {flags}"));
        let cells = text.split_whitespace().filter_map(|cell| cell.strip_suffix('*'));
        cells.filter(|cell| !cell.is_empty()).map(String::from).collect()
    };
    assert_eq!(marked("--scheme polegap --split 2x2 --colluding 2"), ["9", "11", "10", "12"]);
    assert_eq!(marked("--scheme matdot --split 1x3x1"), ["2", "2", "2"]);
    assert_eq!(marked("--scheme dft --split 1x3x1"), ["0", "0", "0"]);
    assert_eq!(marked("--scheme dual --split 1x3x1"), ["4", "4", "4"]);
    assert_eq!(marked("--scheme a3s --split 2x2x1 --public b"), ["1", "1", "3", "3"]);
}

#[test]
fn a_sweep_is_csv_on_standard_output() {
    let csv = printed("compare --m 3..4 --n m --colluding 4,8");
    let expected = "\
m,n,colluding,polegap,kummer,gasp,gasp-small,gasp-big,a3s,dog,cat,\
winner,winner-needed,private-winner,private-winner-needed
3,3,4,,25,25,29,25,27,26,,gasp-big,25,gasp-big,25
3,3,8,,33,33,47,33,43,38,,gasp-big,33,gasp-big,33
4,4,4,36,36,36,41,39,39,36,34,cat,34,cat,34
4,4,8,48,47,47,64,47,59,51,,gasp-big,47,gasp-big,47
";
    assert_eq!(csv, expected);
    for range in ["2..6:2", "2..=7:2", "2:6:2", "2-6:2", "6,2,4,2"] {
        let csv = printed(&format!("compare --m {range} --n 3..m --colluding 1 --schemes a3s"));
        let splits: Vec<_> = csv.lines().skip(1).map(|line| &line[..3]).collect();
        assert_eq!(splits, ["4,3", "4,4", "6,3", "6,4", "6,5", "6,6"], "{range}");
    }
}

#[test]
fn the_plot_suits_what_varies() {
    let folder = tempdir().unwrap();
    for (ranges, title, panels) in [
        ("--m 4 --n 4 --colluding 4", "Rate: m = n = 4, X = 4", 1),
        ("--m 14 --n 14 --colluding 1..50", "Rate: m = n = 14", 1),
        ("--m 2..20:2 --n m --colluding 50", "Rate: X = 50", 1),
        ("--m 2..9 --n 1..m --colluding 3", "Fewest workers: X = 3", 2),
        ("--m 2..4 --n 1..4 --colluding 1..9", "Fewest workers", 8),
    ] {
        let (status, _, err) = run_in(folder.path(), &format!("compare {ranges} --plot p.svg"));
        assert_eq!(status, Some(0), "{err}");
        let svg = fs::read_to_string(folder.path().join("p.svg")).unwrap();
        assert_eq!(svg.matches(title).count(), panels, "{ranges}");
    }
}

#[test]
fn the_manuals_plots_are_what_its_commands_draw() {
    let (folder, plots) =
        (tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/plots"));
    for (flags, name) in
        [("--paper", "rate.svg"), ("--m 2..50 --n m --colluding 1..50", "winners.svg")]
    {
        run_in(folder.path(), &format!("compare {flags} --plot {name}"));
        let [drawn, kept] = [folder.path(), &plots].map(|at| fs::read(at.join(name)).unwrap());
        assert!(drawn == kept, "draw docs/plots/{name} again");
    }
}

#[test]
fn bad_arguments_exit_with_2_and_touch_no_file() {
    let sweep = "compare --csv old.csv --m 3 --n 3 --colluding 1";
    for (line, cause) in [
        ("plan --colluding 8".to_owned(), "17 are needed"),
        ("plan --scheme polegap --split 3x3".into(), "both odd"),
        ("plan --scheme dog --split 2x2x2".into(), "mixed"),
        ("plan --scheme gasp --split 14x14 --colluding 20".into(), "--scheme kummer"),
        ("plan --scheme gasp --split 14x14 --colluding 20".into(), "--allow-unproved-privacy"),
        ("plan --workers 2".into(), "--public"),
        ("plan --public c".into(), "possible values: a, b"),
        ("plan --public a --scheme cat".into(), "masks both"),
        ("plan --stored a".into(), "--shape"),
        ("plan --entries int0".into(), "float32"),
        ("plan --workers 1000000000".into(), "limit of 10000"),
        ("plan --scheme best".into(), "possible values: auto, polegap"),
        ("plan --shape 10x10".into(), "inner dimension"),
        ("plan --shape 0x1x1".into(), "inner dimension"),
        ("plan --prime 91".into(), "prime"),
        ("plan --link-speed nan".into(), "Gbit/s"),
        ("plan --split 600x1 --table".into(), "add --json"),
        ("compare --m 2".into(), "--colluding"),
        ("compare --paper --m 2".into(), "cannot be used"),
        ("compare --m 0..4 --n 1 --colluding 1".into(), "from 1 to 500"),
        ("compare --m 1..4:0 --n 1 --colluding 1".into(), "from 1 to 500"),
        ("compare --m 5..2 --n 1 --colluding 1".into(), "is empty"),
        ("compare --m m --n 1 --colluding 1".into(), "only --n"),
        ("compare --m 2 --n 3..m --colluding 1".into(), "no points"),
        ("compare --m 1..500 --n 1..500 --colluding 1..500".into(), "limit of 250000"),
        (format!("{sweep} --schemes dft"), "only outer"),
        (format!("{sweep} --plot p.png"), ".svg"),
        (format!("{sweep} --plot missing/p.svg"), "missing"),
        (format!("{sweep} --plot p.svg --schemes polegap"), "nothing to plot"),
        ("compare --paper --csv p.svg --plot ./p.svg".into(), "one file"),
    ] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("old.csv"), "kept").unwrap();
        let (status, out, err) = run_in(folder.path(), &line);
        assert_eq!((status, out.as_str()), (Some(2), ""), "{line}");
        assert_has(&err, &[cause]);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{line}");
        assert_eq!(fs::read_to_string(folder.path().join("old.csv")).unwrap(), "kept");
    }
}
