//! A private product by hand, with one worker that lies and one that never answers.

use sdmm::gf::{AesRng, Field, Matrix, Parallelism, WordField};
use sdmm::protocol::{Cancel, Client, Reply, work};
use sdmm::scheme::{BuildOptions, Family, Scheme, Table};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (field, mut rng) = (WordField::new(65521)?, AesRng::from_os()?);
    let table = Table::best(Family::PoleGap, "2x2".parse()?, 2)?;
    let scheme = Scheme::build(&table, &field, &BuildOptions::default().with_spare(2), &mut rng)?;
    let workers = scheme.workers();
    println!(
        "PoleGap on a curve of genus {}: {} of {workers} replies decode",
        table.genus(),
        table.needed()
    );

    let a = Matrix::from_fn(2, 2, |i, j| field.reduce_u64([[1, 2], [3, 4]][i][j]));
    let mut client = Client::new(scheme, a.view(), a.view(), &mut rng)?;
    for worker in 0..workers {
        let share =
            client.take_share(worker).ok_or("each share is given out once")?.into_share()?;
        let mut words = work(&share, Parallelism::Serial, &Cancel::new())?.words().to_vec();
        print!("worker {worker:>2} sees {:>5?}: ", share.words());
        match worker {
            3 => words[0] ^= 1,
            7 => {
                println!("no answer");
                continue;
            }
            _ => {}
        }
        match client.accept(worker, Reply::new(words)) {
            Ok(()) => println!("accepted"),
            Err(rejection) => println!("rejected, as {rejection}"),
        }
    }
    let product = client.decode()?;
    println!("[[1, 2], [3, 4]] squared is [{:?}, {:?}]", product.row(0), product.row(1));
    Ok(())
}
