//! `sdmm plan`.

mod grid;
mod text;
mod units;

use sdmm::numbers::parse_modulus;
use sdmm::plan::Plan;
use serde_json::{Value, json};

use crate::console;
use crate::failure::Failure;
use crate::flags::plan::PlanFlags;

/// The best plan and its runners-up.
const SHORTLIST: usize = 6;

/// Choose the best scheme and split, and show what they cost.
///
/// With --split, the best plan has the fewest workers. Otherwise it has the least estimated time
/// at --shape or, without one, the most blocks of the product (M times N).
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sdmm plan --workers 40 --colluding 4 --spare 2
  sdmm plan --workers 40 --shape 100x1000000x100
  sdmm plan --scheme polegap --split 4x4 --colluding 4 --table")]
pub(crate) struct Args {
    /// A is T x S and B is S x R
    #[arg(long, value_name = "TxSxR", value_parser = shape)]
    shape: Option<[usize; 3]>,

    /// Plan for the product modulo P: decimal, hex, or a form such as 2^61-1
    #[arg(long, value_name = "P")]
    prime: Option<String>,

    /// Show the pole-number table too
    #[arg(long)]
    table: bool,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    plan: PlanFlags,
}

fn shape(text: &str) -> Result<[usize; 3], &'static str> {
    let size = |part: &str| part.trim().parse().ok().filter(|&size: &usize| size > 0);
    let sizes: Option<Vec<usize>> = text.split(['x', 'X', '×']).map(size).collect();
    sizes.and_then(|sizes| sizes.try_into().ok()).ok_or(
        "write the rows of A, the inner dimension and the columns of B, such as 1000x500x2000",
    )
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let mut request = args.plan.request(None)?;
    if let Some([rows, inner, cols]) = args.shape {
        request = request.with_shape(rows, inner, cols);
    }
    if let Some(prime) = &args.prime {
        request = request.with_modulus(parse_modulus(prime).map_err(Failure::input)?);
    }
    let plans = request.shortlist(SHORTLIST).map_err(Failure::input)?;
    let (best, runners_up) = (&plans[0], &plans[1..]);
    if args.json {
        return console::print(format_args!("{:#}\n", object(best, runners_up, args.table)));
    }
    let mut sections = text::sections(best, runners_up);
    if args.table {
        sections.push(grid::pole_numbers(best.table())?);
    }
    console::print(sections.join("\n"))
}

fn object(best: &Plan, runners_up: &[Plan], with_table: bool) -> Value {
    let mut object = json!(best);
    object["runners_up"] = json!(runners_up);
    if with_table {
        let table = best.table();
        object["table"] = json!({
            "a_data": table.a_data(),
            "a_masks": table.a_masks(),
            "b_data": table.b_data(),
            "b_masks": table.b_masks(),
        });
    }
    object
}
