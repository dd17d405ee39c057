//! Sends words through ever more errors, and shows where each decoder gives out.

use agcode::OnePointCode;
use agcode::funcfield::FunctionField;
use agcode::gf::rand_core::SeedableRng;
use agcode::gf::{self, AesRng, Field, Matrix, Polynomial, WordField};

const WORDS: usize = 8;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (field, mut rng) = (WordField::new((1 << 31) - 1)?, AesRng::seed_from_u64(1));
    let f = Polynomial::from_integers(&field, &[1, 1, 0, 0, 0, 1]);
    let curve = FunctionField::hyperelliptic(&field, f)?;
    let code = OnePointCode::new(&curve, &curve.sample_places(60, &mut rng)?, 11)?;
    let radii = [code.unique_radius()?, code.list_radius(3)?, code.interleaved_radius(WORDS)?];
    println!("A {code}.");
    println!("Its genus is {} and its distance at least {}.\n", curve.genus(), code.order_bound()?);
    println!("{:>8}{:>10}{:>10}{:>10}", "errors", "unique", "list", format!("{WORDS} words"));
    println!("{:>8}{:>10}{:>10}{:>10}", "radius", radii[0], radii[1], radii[2]);

    let messages = Matrix::from_fn(WORDS, code.dimension(), |_, _| field.random(&mut rng));
    let mut words =
        gf::multiply(&field, messages.view(), code.generator_matrix(), gf::Parallelism::Serial)?;
    for errors in 1..=radii[2] + 4 {
        (0..WORDS).for_each(|row| words[(row, errors)] = field.random(&mut rng));
        if errors + 1 < radii[0] {
            continue;
        }
        let (word, sent) = (words.row(0), messages.row(0));
        let unique = code.decode(word, &[]).is_ok_and(|found| found.message() == sent);
        let list =
            code.list_decode(word, &[], radii[1])?.iter().any(|found| found.message() == sent);
        let joint = code
            .decode_interleaved(words.view(), &[])
            .is_ok_and(|found| found.messages() == &messages);
        let [unique, list, joint] =
            [unique, list, joint].map(|right| if right { "right" } else { "-" });
        println!("{errors:>8}{unique:>10}{list:>10}{joint:>10}");
    }
    Ok(())
}
