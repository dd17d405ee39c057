//! Correcting liars from the replies alone, against the plain product.

use gf::{AesRng, Field, Matrix, Parallelism, WideField, WordField};
use num_bigint::BigUint;
use rand::SeedableRng;
use sdmm::correction::{CorrectionError, Corrector, UncheckedProduct};
use sdmm::protocol::{Cancel, Client, Reply, work};
use sdmm::scheme::{BuildOptions, Family, Scheme, Table};

/// The product's shape, which no split here divides.
const SHAPE: (usize, usize) = (13, 11);

/// One product, with every worker's honest reply.
struct Run<F: Field> {
    scheme: Scheme<F>,
    product: Matrix<F::Element>,
    replies: Vec<Reply>,
}

fn table(family: Family, split: &str, colluding: usize) -> Table {
    Table::best_proved(family, split.parse().unwrap(), colluding).unwrap()
}

fn scheme(table: &Table, workers: usize) -> Scheme<WordField> {
    scheme_over(&WordField::new((1 << 61) - 1).unwrap(), table, workers)
}

fn scheme_over<F: Field>(field: &F, table: &Table, workers: usize) -> Scheme<F> {
    let options = BuildOptions::default().with_spare(workers - table.needed());
    Scheme::build(table, field, &options, &mut AesRng::seed_from_u64(1)).unwrap()
}

impl<F: Field> Run<F> {
    fn new(scheme: &Scheme<F>, seed: u64) -> Self {
        let (field, mut rng) = (scheme.field(), AesRng::seed_from_u64(seed));
        let [a, b] = [(SHAPE.0, 5), (5, SHAPE.1)]
            .map(|(rows, cols)| Matrix::from_fn(rows, cols, |_, _| field.random(&mut rng)));
        let entry = |i, j| {
            (0..5).fold(field.zero(), |sum, k| field.add(sum, field.mul(a[(i, k)], b[(k, j)])))
        };
        let mut client = Client::new(scheme.clone(), a.view(), b.view(), &mut rng).unwrap();
        let shares = (0..scheme.workers())
            .map(|worker| client.take_share(worker).unwrap().into_share().unwrap());
        let replies = shares
            .map(|share| work(&share, Parallelism::Serial, &Cancel::default()).unwrap())
            .collect();
        Self { scheme: scheme.clone(), product: Matrix::from_fn(SHAPE.0, SHAPE.1, entry), replies }
    }

    /// The replies of all but the `silent`, where the `liars` send those of `other`.
    fn corrector(&self, silent: &[usize], liars: &[usize], other: &[Reply]) -> Corrector<F> {
        let mut corrector = Corrector::new(&self.scheme, SHAPE.0, SHAPE.1).unwrap();
        for worker in (0..self.replies.len()).rev().filter(|worker| !silent.contains(worker)) {
            let source = if liars.contains(&worker) { other } else { &self.replies };
            corrector.insert_reply(worker, &source[worker]).unwrap();
        }
        corrector
    }

    /// Each reply with one bit wrong, in the entry that `entry` picks for its worker.
    fn flipped(&self, entry: impl Fn(usize) -> usize) -> Vec<Reply> {
        let flip = |(worker, reply): (usize, &Reply)| {
            let mut words = reply.words().to_vec();
            let index = entry(worker) % words.len();
            words[index] ^= 1;
            Reply::new(words)
        };
        self.replies.iter().enumerate().map(flip).collect()
    }

    fn assert_found(&self, found: &UncheckedProduct<F::Element>, liars: &[usize]) {
        assert_eq!(
            (found.unchecked_matrix(), found.suspects()),
            (&self.product, liars),
            "{}",
            self.scheme.name()
        );
    }
}

fn tables() -> [Table; 6] {
    [
        table(Family::PoleGap, "2x1", 2),
        table(Family::PoleGap, "4x3", 2),
        table(Family::Kummer, "3x3", 2),
        table(Family::Gasp, "3x3", 2),
        table(Family::A3s, "2x3", 1),
        table(Family::MatDot, "1x3x1", 2),
    ]
}

#[test]
fn two_spares_for_each_liar_correct_any_lies() {
    for table in tables() {
        let (liars, silent) = ([0, 3, 7], [4]);
        let scheme = scheme(&table, table.recovery_threshold() + 2 * liars.len() + silent.len());
        let run = Run::new(&scheme, 1);
        for lies in [Run::new(&scheme, 2).replies, run.flipped(|_| 0), run.flipped(|worker| worker)]
        {
            let corrector = run.corrector(&silent, &liars, &lies);
            assert!(corrector.unique_radius().unwrap() >= liars.len());
            run.assert_found(&corrector.unique().unwrap(), &liars);
            run.assert_found(&corrector.joint().unwrap(), &liars);
        }
        run.assert_found(&run.corrector(&[], &[], &[]).unique().unwrap(), &[]);
    }
}

#[test]
fn joint_decoding_takes_one_spare_for_each_liar_and_one_more() {
    for table in tables() {
        let liars = [1, 2, 5, 8];
        let scheme = scheme(&table, table.needed() + liars.len() + 1);
        let (run, lies) = (Run::new(&scheme, 1), Run::new(&scheme, 2).replies);
        let corrector = run.corrector(&[], &liars, &lies);
        let found = corrector.joint().unwrap();
        run.assert_found(&found, &liars);
        assert_eq!(found.surplus(), 1);
        assert_eq!(corrector.unique().err(), Some(CorrectionError::TooManyLiars));
        assert_eq!(
            run.corrector(&[0], &liars, &lies).joint().err(),
            Some(CorrectionError::TooManyLiars)
        );
    }
}

#[test]
fn a_list_holds_the_truth_when_half_the_workers_tell_one_story() {
    for table in [table(Family::PoleGap, "2x1", 2), table(Family::MatDot, "1x2x1", 1)] {
        let scheme = scheme(&table, 48);
        let (run, story) = (Run::new(&scheme, 1), Run::new(&scheme, 2));
        let (honest, liars): (Vec<_>, Vec<_>) = (0..48).partition(|worker| worker % 2 == 0);
        let corrector = run.corrector(&[], &liars, &story.replies);
        assert_eq!(corrector.unique().err(), Some(CorrectionError::TooManyLiars));
        let list = corrector.list(corrector.list_radius(2).unwrap()).unwrap();
        assert_eq!(list.len(), 2);
        story.assert_found(&list[0], &honest);
        run.assert_found(&list[1], &liars);
        assert!(matches!(corrector.list(40), Err(CorrectionError::OutOfReach { liars: 40, .. })));
    }
}

#[test]
fn a_majority_of_liars_is_believed_which_is_why_the_result_is_unchecked() {
    let scheme = scheme(&table(Family::PoleGap, "2x2", 1), 13);
    let (run, story) = (Run::new(&scheme, 1), Run::new(&scheme, 2));
    story.assert_found(
        &run.corrector(&[], &Vec::from_iter(1..13), &story.replies).unique().unwrap(),
        &[0],
    );
}

#[test]
fn replies_with_fewer_limbs_than_their_field() {
    let field = WideField::<4>::from_modulus(&(BigUint::from(2u32).pow(130) - 5u32)).unwrap();
    let run = Run::new(&scheme_over(&field, &table(Family::PoleGap, "2x2", 1), 11), 1);
    run.assert_found(&run.corrector(&[], &[6], &run.flipped(|_| 4)).unique().unwrap(), &[6]);
}

#[test]
fn bad_replies_are_left_out_and_the_rest_decode() {
    let table = table(Family::PoleGap, "2x2", 1);
    let run = Run::new(&scheme(&table, table.needed() + 1), 1);
    let (field, mut corrector) = (run.scheme.field(), run.corrector(&[0, 1], &[], &[]));
    assert!(matches!(corrector.joint(), Err(CorrectionError::TooFewReplies { .. })));
    let reply =
        gf::MatRef::from_slice(7, 6, field.as_elements(run.replies[0].words()).unwrap()).unwrap();
    for refusal in [
        corrector.insert(0, reply.transpose()),
        corrector.insert_reply(0, &Reply::new(vec![0; 41])),
        corrector.insert_reply(0, &Reply::new(vec![field.prime(); 42])),
    ] {
        assert!(matches!(
            refusal,
            Err(CorrectionError::Malformed { worker: 0, rows: 7, cols: 6, .. })
        ));
    }
    for worker in [2, 99] {
        assert!(matches!(corrector.insert(worker, reply), Err(CorrectionError::Unexpected { .. })));
    }
    corrector.insert(0, reply).unwrap();
    let found = corrector.unique().unwrap();
    run.assert_found(&found, &[]);
    assert_eq!(format!("{found:?}"), "UncheckedProduct { suspects: [], surplus: 0, .. }");
    assert!(!format!("{corrector:?}").contains(&reply[(0, 0)].to_string()));
}

/// The table in `docs/codes.md`.
#[test]
fn the_documented_worker_counts() {
    let (table, page) = (table(Family::PoleGap, "4x4", 2), include_str!("../../docs/codes.md"));
    let code = scheme(&table, 110).reply_code().unwrap();
    let first = |workers: usize| code.puncture(&Vec::from_iter(workers..110)).unwrap();
    for liars in [1, 2, 5, 10, 30] {
        let least = |radius: &dyn Fn(usize) -> usize| {
            (table.needed()..=110).find(|&n| radius(n) >= liars).unwrap()
        };
        let unique = least(&|n| first(n).unique_radius().unwrap());
        let list = least(&|n| first(n).list_radius(4).unwrap());
        let checked = table.needed() + liars;
        let row = format!("| {liars} | {checked} | {} | {unique} | {list} |", checked + 1);
        assert!(page.contains(&row), "{row}");
    }
}
