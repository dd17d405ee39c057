//! Building codes, star products and the decoders.

use agcode::OnePointCode;
use criterion::{Criterion, criterion_group, criterion_main};
use funcfield::FunctionField;
use gf::{AesRng, Field, Matrix, Parallelism, Polynomial, WordField};
use rand::SeedableRng;

type Code = OnePointCode<WordField>;

/// A code on a hyperelliptic curve with a dense `f`, from the field up.
fn code(genus: u64, length: usize, degree: u64) -> Code {
    let (field, mut rng) = (WordField::new((1 << 61) - 1).unwrap(), AesRng::seed_from_u64(1));
    let f = Polynomial::new((0..2 * genus + 2).map(|_| field.random(&mut rng)).collect());
    let curve = FunctionField::hyperelliptic(&field, f).unwrap();
    Code::new(&curve, &curve.sample_places(length, &mut rng).unwrap(), degree).unwrap()
}

/// Random codewords, a row for each, with random symbols at `errors` shared positions.
fn received(code: &Code, count: usize, errors: usize) -> Matrix<<WordField as Field>::Element> {
    let (field, mut rng) = (code.curve().field(), AesRng::seed_from_u64(2));
    let messages = Matrix::from_fn(count, code.dimension(), |_, _| field.random(&mut rng));
    let mut words =
        gf::multiply(field, messages.view(), code.generator_matrix(), Parallelism::Serial).unwrap();
    for position in rand::seq::index::sample(&mut rng, code.length(), errors) {
        (0..count).for_each(|row| words[(row, position)] = field.random(&mut rng));
    }
    words
}

fn codes(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("codes");
    group.sample_size(10);
    group.bench_function("build/1000", |b| b.iter(|| code(10, 1000, 499)));

    let long = code(10, 1000, 499);
    let word = received(&long, 1, long.unique_radius().unwrap());
    group.bench_function("unique/1000", |b| b.iter(|| long.decode(word.row(0), &[]).unwrap()));
    let (word, erased) = (received(&long, 1, 0), Vec::from_iter(0..500));
    group.bench_function("erasures/1000", |b| {
        b.iter(|| long.decode_erasures(word.row(0), &erased).unwrap())
    });
    for count in [4, 500] {
        let words = received(&long, count, long.interleaved_radius(count).unwrap());
        group.bench_function(format!("interleaved/1000/{count} words"), |b| {
            b.iter(|| long.decode_interleaved(words.view(), &[]).unwrap())
        });
    }

    let short = code(10, 200, 40);
    for multiplicity in [1, 3] {
        let radius = short.list_radius(multiplicity).unwrap();
        let word = received(&short, 1, radius);
        group.bench_function(format!("list/200/multiplicity {multiplicity}"), |b| {
            b.iter(|| assert_eq!(short.list_decode(word.row(0), &[], radius).unwrap().len(), 1))
        });
    }

    // Both factors use y, so their products spill.
    let factor = code(250, 1000, 600);
    group.bench_function("star product/1000", |b| b.iter(|| factor.star_product(&factor).unwrap()));
}

criterion_group!(benches, codes);
criterion_main!(benches);
