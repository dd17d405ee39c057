//! The plan chosen is the best there is.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use sdmm::Operand;
use sdmm::plan::{Plan, PlanError, PlanRequest};
use sdmm::scheme::{Family, Privacy, SpareGuarantee, Split};

use crate::oracle::{self, Candidate};
use crate::{at_split, named};

/// Large enough for unproved tables to appear at 6 and 7 colluding.
const MOST_WORKERS: usize = 72;
const MOST_COLLUDING: usize = 7;

/// The candidates for each number of colluding workers and public operand, fewest workers first.
static GROUPS: LazyLock<Vec<Vec<Candidate>>> = LazyLock::new(|| {
    let private = (1..=MOST_COLLUDING).map(|x| (x, None));
    let public = [(1, Operand::A), (2, Operand::B), (3, Operand::A)].map(|(x, s)| (x, Some(s)));
    let group = |(colluding, public)| {
        let mut group = oracle::all_candidates(MOST_WORKERS, colluding, public);
        group.sort_unstable_by_key(|candidate| candidate.needed);
        group
    };
    private.chain(public).map(group).collect()
});

#[derive(Clone, Copy, Debug)]
struct Case {
    workers: usize,
    /// The index of its candidates in `GROUPS`.
    group: usize,
    spare: usize,
    family: Option<Family>,
    modulus: Option<u64>,
}

impl Case {
    fn request(self) -> PlanRequest {
        let request = PlanRequest::default().with_workers(self.workers).with_spare(self.spare);
        let request = self.family.into_iter().fold(request, PlanRequest::with_family);
        let moduli = self.modulus.into_iter().map(Into::into);
        let Candidate { colluding, public, .. } = GROUPS[self.group][0];
        let request = public.into_iter().fold(request, PlanRequest::with_public);
        moduli.fold(request, PlanRequest::with_modulus).with_colluding(colluding)
    }

    /// What the rules allow, however many workers it takes.
    fn is_allowed(self, candidate: &Candidate) -> bool {
        let has_roots = |order| self.modulus.is_none_or(|p| p % order as u64 == 1);
        self.family.is_none_or(|family| family == candidate.family)
            && candidate.root_order.is_none_or(has_roots)
            && candidate.points.is_none_or(|points| candidate.needed + self.spare <= points)
            && candidate.is_private(self.spare)
    }

    fn candidates(self) -> impl Iterator<Item = &'static Candidate> {
        GROUPS[self.group].iter()
    }

    fn fitting(self) -> impl Iterator<Item = &'static Candidate> {
        let fits = move |c: &&Candidate| c.needed + self.spare <= self.workers;
        self.candidates().take_while(fits).filter(move |c| self.is_allowed(c))
    }

    /// The fewest workers of any allowed candidate, at this split if one is given.
    fn fewest(self, split: Option<[usize; 3]>) -> Option<usize> {
        let is_at_split = |c: &Candidate| split.is_none_or(|split| c.split == split);
        let first = self.candidates().find(|c| is_at_split(c) && self.is_allowed(c));
        first.map(|c| c.needed + self.spare)
    }

    /// Whether the oracle knows the plan and allows it.
    fn allows(self, plan: &Plan) -> bool {
        let key = (plan.family(), plan.split().into(), plan.needed(), plan.public());
        self.fitting().any(|c| (c.family, c.split, c.needed, c.public) == key)
            && plan.privacy() != Privacy::Unproved
            && plan.workers() == plan.needed() + self.spare
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let spare = prop_oneof![Just(0), 1..=6usize];
    let family = proptest::option::weighted(0.4, select(Family::ALL));
    let modulus = proptest::option::weighted(0.3, select(&[(1 << 61) - 1, 2_147_483_659][..]));
    (1..=MOST_WORKERS, 0..GROUPS.len(), spare, family, modulus).prop_map(
        |(workers, group, spare, family, modulus)| Case { workers, group, spare, family, modulus },
    )
}

fn size() -> impl Strategy<Value = usize> {
    prop_oneof![0..=9usize, 10..=3_000usize, 3_000..=1_000_000usize]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn without_a_shape_the_most_blocks_win(case in cases()) {
        let inner = case.family.is_some_and(Family::is_inner);
        let merit = |[m, p, n]: [usize; 3], needed: usize| {
            (if inner { p } else { m * n }, std::cmp::Reverse(needed))
        };
        let expected = case.fitting().map(|c| merit(c.split, c.needed)).max();
        let best = case.request().best();
        prop_assert_eq!(best.as_ref().ok().map(|p| merit(p.split().into(), p.needed())), expected);
        let fewest = case.fewest(None);
        match best {
            Ok(plan) => prop_assert!(case.allows(&plan)),
            Err(refusal) if fewest.is_some_and(|fewest| fewest <= MOST_WORKERS) => {
                let told = match refusal {
                    PlanError::TooFewWorkers { smallest, .. } => Some(smallest.workers()),
                    _ => None,
                };
                prop_assert_eq!(told, fewest);
            }
            Err(_) => {}
        }
    }

    #[test]
    fn with_a_split_the_fewest_workers_win(case in cases(), m in 1..=8usize, n in 1..=8usize, kind in 0..3usize) {
        let (case, split) = (Case { family: None, ..case }, [[1, m, 1], [m, 1, n], [m.div_ceil(2), 3, n.div_ceil(2)]][kind]);
        let fewest = case.fewest(Some(split));
        // A shape must not outrank the count.
        let request = case.request().with_split(Split::try_from(split).unwrap()).with_shape(9, 9, 9);
        match request.best() {
            Ok(plan) => prop_assert!(case.allows(&plan) && Some(plan.workers()) == fewest),
            Err(PlanError::TooFewWorkers { smallest, .. }) => {
                prop_assert!(smallest.workers() > case.workers);
                prop_assert_eq!(Some(smallest.workers()), fewest);
            }
            Err(other) => prop_assert!(false, "{other}"),
        }
    }
}

// Each case ranks every grid, which is thousands of plans.
proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn with_a_shape_the_least_time_wins(
        case in cases(),
        shape in [size(), size(), size()],
        stored in select(&[None, None, Some(Operand::A), Some(Operand::B)][..]),
    ) {
        let times = case.fitting().map(|candidate| oracle::seconds(candidate, case.spare, shape, stored));
        let expected = times.min_by(f64::total_cmp);
        let request = case.request().with_shape(shape[0], shape[1], shape[2]).with_primes(1, 50);
        let request = stored.into_iter().fold(request, PlanRequest::with_stored);
        let ranked = request.ranked();
        prop_assert_eq!(ranked.is_ok(), expected.is_some());
        if let (Ok(ranked), Some(expected)) = (ranked, expected) {
            let times: Vec<f64> = ranked.iter().map(|p| p.estimate().unwrap().seconds()).collect();
            prop_assert!(times.is_sorted());
            prop_assert!((times[0] / expected - 1.0).abs() < 1e-9, "{} > {expected}", times[0]);
            prop_assert!(case.allows(&ranked[0]) && case.allows(&ranked[ranked.len() - 1]));

            // The pruned searches agree with the whole list.
            let key = |plan: &Plan| (plan.table().clone(), plan.family());
            prop_assert_eq!(key(&request.best().unwrap()), key(&ranked[0]));
            let list = request.shortlist(4).unwrap();
            let is_rival = |plan: &Plan, other: &Plan| match case.family {
                Some(_) => plan.split() == other.split(),
                None => plan.family() == other.family(),
            };
            for plan in &list {
                prop_assert_eq!(key(ranked.iter().find(|other| is_rival(plan, other)).unwrap()), key(plan));
            }
            if case.family.is_some() {
                let (last, is_listed) = (key(&list[list.len() - 1]), |p| list.iter().any(|l| is_rival(l, p)));
                prop_assert!(ranked.iter().take_while(|plan| key(plan) != last).all(is_listed));
            }
        }
    }
}

#[test]
fn no_table_is_below_the_bounds_that_prune_the_search() {
    for Candidate { split: [m, p, n], colluding, public, needed, .. } in GROUPS.concat() {
        let least = match public {
            Some(_) if m * n == 1 => p + colluding,
            Some(_) => m * p * n + p - 1 + colluding,
            None if p == 1 => m * n + m.max(n) + 2 * colluding - 1,
            None if m * n == 1 => p + 2 * colluding,
            None => m * p * n + p * m.min(n) + 2 * colluding - 1,
        };
        assert!(needed >= least, "{m}x{p}x{n} with {colluding} colluding");
    }
}

#[test]
fn workers_default_to_what_the_split_needs_or_sixteen() {
    let open = PlanRequest::default().ranked().unwrap();
    assert_eq!((open[0].split().to_string(), open[0].workers()), ("3x3".into(), 15));
    assert_eq!(open.iter().map(Plan::workers).max(), Some(16));
    assert_eq!(named(Family::PoleGap, "4x4", 4).with_spare(3).best().unwrap().workers(), 39);
}

#[test]
fn an_open_choice_is_never_unproved_even_where_that_is_allowed() {
    let ranked = at_split("14x14", 20).with_unproved_privacy(true).ranked().unwrap();
    assert_eq!((ranked[0].family(), ranked[0].needed()), (Family::Kummer, 353));
    assert!(ranked.iter().all(|plan| plan.privacy() == Privacy::Proved));
}

#[test]
fn a_thousand_workers_get_the_largest_square() {
    let plan = PlanRequest::default().with_workers(1000).best().unwrap();
    // With one colluding worker every outer scheme needs at least (m + 1)(n + 1) - 1.
    let splits = (1..1000).flat_map(|m| (1..1000).map(move |n| (m, n)));
    let most = splits.filter(|(m, n)| (m + 1) * (n + 1) <= 1001).map(|(m, n)| m * n).max();
    assert_eq!(Some(plan.split().rows() * plan.split().cols()), most);
}

#[test]
fn a_public_operand_and_one_colluding_worker_take_two_workers() {
    for public in [Operand::A, Operand::B] {
        let plan = PlanRequest::default().with_workers(2).with_public(public).best().unwrap();
        assert_eq!(
            (plan.workers(), plan.public(), plan.privacy()),
            (2, Some(public), Privacy::Proved)
        );
    }
}

#[test]
fn dual_steps_in_where_the_prime_lacks_the_roots_and_lengthens_for_spares() {
    let plan = at_split("1x5x1", 1).with_modulus(101u8.into()).best().unwrap();
    assert_eq!((plan.family(), plan.workers()), (Family::Dual, 7));
    let plan = named(Family::Dual, "1x5x1", 1).with_spare(2).best().unwrap();
    assert_eq!((plan.table().name().as_str(), plan.workers()), ("Dual_long", 13));
}

#[test]
fn many_colluding_workers_get_the_best_proved_table() {
    let fitting =
        oracle::all_candidates(64 - 2 * 12, 12, None).into_iter().filter(|c| c.needed <= 64);
    let merit = |[m, _, n]: [usize; 3], needed| (m * n, std::cmp::Reverse(needed));
    let expected = fitting.filter(|c| c.proved).map(|c| merit(c.split, c.needed)).max();
    let plan = PlanRequest::default().with_workers(64).with_colluding(12).best().unwrap();
    assert_eq!(Some(merit(plan.split().into(), plan.needed())), expected);
}

#[test]
fn the_shortlist_has_each_scheme_once_and_no_repeats() {
    let list = at_split("4x4", 4).shortlist(10).unwrap();
    let found: Vec<_> = list.iter().map(|plan| (plan.family().title(), plan.needed())).collect();
    // Kummer is missing because its best table here is PoleGap.
    let expected = [
        ("CAT", 34),
        ("PoleGap", 36),
        ("GASP", 36),
        ("DOG", 36),
        ("A3S", 39),
        ("GASP_big", 39),
        ("GASP_small", 41),
    ];
    assert_eq!(found, expected);
    assert_eq!(at_split("4x4", 4).shortlist(2).unwrap().len(), 2);
}

#[test]
fn the_bound_is_the_theorems() {
    for (m, n, x) in [(8, 3, 1), (3, 8, 1), (4, 2, 1), (2, 4, 1), (4, 4, 4), (6, 10, 3)] {
        let even = [m, n].into_iter().filter(|blocks| blocks % 2 == 0).min().unwrap();
        let plan = named(Family::PoleGap, &format!("{m}x{n}"), x).best().unwrap();
        assert_eq!(plan.bound(), (3 * m * n + even) / 2 + 3 * x - 2, "{m}x{n}");
    }
}

#[test]
fn the_threshold_counts_only_what_is_certain() {
    let guarantee = |family, spare| {
        let plan = named(family, "4x4", 4).with_spare(spare).best().unwrap();
        (plan.spare_guarantee(), plan.recovery_threshold())
    };
    // PoleGap has 36 distinct sums here, and deg G + 1 = 2mn + 4X - 3 = 45. A3S has no gaps.
    assert_eq!(guarantee(Family::PoleGap, 0), (SpareGuarantee::Proved, 36));
    assert_eq!(guarantee(Family::PoleGap, 2), (SpareGuarantee::Checked, 36));
    assert_eq!(guarantee(Family::PoleGap, 7), (SpareGuarantee::Likely, 43));
    assert_eq!(guarantee(Family::PoleGap, 12), (SpareGuarantee::Likely, 45));
    assert_eq!(guarantee(Family::A3s, 12), (SpareGuarantee::Proved, 39));
}
