//! Shorthands, and the whole protocol in plain big integers.

use gf::{Field, MatRef, WordField};
use num_bigint::BigUint;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use sdmm::scheme::{BuildOptions, Family, Scheme, SchemeError, Table};

pub(crate) type Residue = <WordField as Field>::Element;

pub(crate) fn rng(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

pub(crate) fn field(modulus: u64) -> WordField {
    WordField::new(modulus).unwrap()
}

/// The odd primes from `start` on.
pub(crate) fn primes(start: u64) -> impl Iterator<Item = u64> {
    (start..).filter(|&n| WordField::new(n).is_ok())
}

/// The first field from `start` on that has the table's roots of unity.
pub(crate) fn field_for(table: &Table, start: u64) -> WordField {
    field(primes(start).find(|p| (p - 1).is_multiple_of(table.root_order())).unwrap())
}

pub(crate) fn residues(field: &WordField, numbers: impl IntoIterator<Item = u64>) -> Vec<Residue> {
    numbers.into_iter().map(|n| field.reduce_u64(n)).collect()
}

pub(crate) fn best(family: Family, split: &str, colluding: usize) -> Table {
    Table::best(family, split.parse().unwrap(), colluding).unwrap()
}

/// The variant with this name, as the family's formulas stand.
pub(crate) fn variant(family: Family, name: &str, split: &str, colluding: usize) -> Table {
    let mut all = Table::variants(family, split.parse().unwrap(), colluding).unwrap();
    all.find(|table| table.name() == name).unwrap()
}

pub(crate) fn build(
    table: &Table,
    field: &WordField,
    spare: usize,
    seed: u64,
) -> Result<Scheme<WordField>, SchemeError> {
    Scheme::build(table, field, &BuildOptions::default().with_spare(spare), &mut rng(seed))
}

/// Every subset of `0..count` with `size` members.
pub(crate) fn subsets(count: usize, size: usize) -> Vec<Vec<usize>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let ending_in =
        |last| subsets(last, size - 1).into_iter().map(move |s| [s, vec![last]].concat());
    (size - 1..count).flat_map(ending_in).collect()
}

type Big = Vec<Vec<BigUint>>;

fn product(a: &Big, b: &Big, modulus: &BigUint) -> Big {
    let entry = |row: &Vec<BigUint>, col: usize| {
        row.iter().zip(b).map(|(x, other)| x * &other[col]).sum::<BigUint>() % modulus
    };
    a.iter().map(|row| (0..b[0].len()).map(|col| entry(row, col)).collect()).collect()
}

/// The blocks of `matrix`, row by row, each flattened.
fn cut(matrix: &Big, rows: usize, cols: usize) -> Big {
    let blocks_of = |band: &[Vec<BigUint>]| -> Big {
        let block = |left| band.iter().flat_map(|row| row[left..left + cols].to_vec()).collect();
        (0..band[0].len()).step_by(cols).map(block).collect()
    };
    matrix.chunks(rows).flat_map(blocks_of).collect()
}

/// Shares random matrices with blocks of this shape, and decodes from the workers in `replied`.
///
/// Panics on a wrong product, and returns whether the scheme decoded at all.
pub(crate) fn multiplies<F: Field>(
    scheme: &Scheme<F>,
    [rows, inner, cols]: [usize; 3],
    replied: &[usize],
    rng: &mut impl Rng,
) -> bool {
    let Some(weights) = scheme.decoding_weights(replied) else { return false };
    let (field, split, modulus) = (scheme.field(), scheme.split(), scheme.field().modulus());
    let big = |m: MatRef<'_, F::Element>| -> Big {
        let row = |i| (0..m.cols()).map(|j| field.to_biguint_vartime(m[(i, j)])).collect();
        (0..m.rows()).map(row).collect()
    };
    let mut random =
        |rows, cols| big(gf::Matrix::from_fn(rows, cols, |_, _| field.random(rng)).view());
    let a = random(split.rows() * rows, split.inner() * inner);
    let b = random(split.inner() * inner, split.cols() * cols);
    let mut share = |matrix, encoding, rows, cols| {
        let masked = [cut(matrix, rows, cols), random(scheme.colluding(), rows * cols)].concat();
        let square = |flat: &Vec<BigUint>| flat.chunks(cols).map(<[_]>::to_vec).collect();
        product(&big(encoding), &masked, modulus).iter().map(square).collect::<Vec<Big>>()
    };
    let shares_a = share(&a, scheme.encoding_a(), rows, inner);
    let shares_b = share(&b, scheme.encoding_b(), inner, cols);
    let reply = |&worker: &usize| product(&shares_a[worker], &shares_b[worker], modulus).concat();
    let decoded = product(&big(weights.view()), &replied.iter().map(reply).collect(), modulus);
    assert_eq!(decoded, cut(&product(&a, &b, modulus), rows, cols), "{scheme:?}");
    true
}

pub(crate) fn assert_multiplies<F: Field>(scheme: &Scheme<F>) {
    let everyone = Vec::from_iter(0..scheme.workers());
    assert!(multiplies(scheme, [2, 2, 1], &everyone, &mut rng(1)), "{scheme:?}");
}
