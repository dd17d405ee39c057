//! The planner and the comparisons, against an exhaustive search that shares no code with them.

mod building;
mod comparisons;
mod costs;
mod oracle;
mod refusals;
mod search;

use sdmm::plan::PlanRequest;
use sdmm::scheme::Family;

/// A request for one scheme at one split.
fn named(family: Family, split: &str, colluding: usize) -> PlanRequest {
    at_split(split, colluding).with_family(family)
}

fn at_split(split: &str, colluding: usize) -> PlanRequest {
    PlanRequest::default().with_split(split.parse().unwrap()).with_colluding(colluding)
}
