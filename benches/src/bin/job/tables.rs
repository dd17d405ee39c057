//! The tables of phases, as Markdown.

use benches::Result;
use sdmm::PlanRequest;
use sdmm::scheme::Family;

use crate::phases::{Case, Figures};

fn case(size: usize, scheme: &str, split: &str, colluding: usize) -> Case {
    Case { size, scheme: scheme.into(), split: split.into(), colluding }
}

pub(crate) fn schemes(size: usize) -> Result<()> {
    let at = |split, colluding| {
        ["polegap", "kummer", "gasp", "a3s"].map(|name| case(size, name, split, colluding))
    };
    table("Schemes", at("4x4", 4).into_iter().chain(at("6x6", 3)))
}

pub(crate) fn sizes(largest: usize) -> Result<()> {
    let sizes = (9..).map(|power| 1 << power).take_while(|&size| size <= largest);
    table("Sizes", sizes.map(|size| case(size, "polegap", "4x4", 4)))
}

/// PoleGap's finest split for each number of workers on hand.
pub(crate) fn workers(size: usize) -> Result<()> {
    let finest = |workers| {
        let request = PlanRequest::default().with_family(Family::PoleGap).with_workers(workers);
        Ok(case(size, "polegap", &request.with_colluding(2).best()?.split().to_string(), 2))
    };
    table("Workers", [10, 30, 100, 300, 1000].map(finest).into_iter().collect::<Result<Vec<_>>>()?)
}

fn table(title: &str, cases: impl IntoIterator<Item = Case>) -> Result<()> {
    println!(
        "{title}: one thread, one 50-bit prime; seconds and MiB; the last column is modelled\n"
    );
    println!(
        "| n | Scheme | Split | X | Workers | Plan | Encode | Check | Decode | One worker | Local \
         | Client ÷ local | Sent | Received | Peak | Pays above |"
    );
    println!("{}|", "|---".repeat(16));
    for case in cases {
        let figures = case.measure()?;
        let Figures { name, workers, plan, encode, worker, check, decode, local, .. } = &figures;
        let Case { size, split, colluding, .. } = case;
        let client = figures.client();
        let [sent, received] =
            [figures.bytes_sent, figures.bytes_received].map(|bytes| bytes as f64);
        // Workers run side by side, and nothing else overlaps: the link must carry every byte in
        // the time that the client and one worker leave over.
        let link = match local - client - worker {
            slack if slack > 0.0 => format!("{:.1} Gbit/s", (sent + received) * 8e-9 / slack),
            _ => "never".into(),
        };
        let mebibyte = f64::from(1 << 20);
        println!(
            "| {size} | {name} | {split} | {colluding} | {workers} | {plan:.3} | {encode:.3} \
             | {check:.3} | {decode:.3} | {worker:.3} | {local:.3} | {:.2} | {:.0} | {:.0} | {:.0} \
             | {link} |",
            client / local,
            sent / mebibyte,
            received / mebibyte,
            figures.peak_mebibytes,
        );
    }
    Ok(())
}
