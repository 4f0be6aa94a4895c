//! `quick` beside the `qoi` crate, in memory, on the images as RGB: a row for each subfolder.

mod common;

use common::{
    Result,
    contender::{Contender, Totals},
};
use rle_studio::WholeImage;

/// The contenders take this many turns, so that a busy spell of the machine hits them all.
const TURNS: usize = 3;
const RUNS: usize = 5;

fn main() -> Result<()> {
    let [one_thread, two_threads] = [1, 2].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build());
    let (one_thread, two_threads) = (&one_thread?, &two_threads?);
    let quick = &Contender::file(WholeImage::QUICK.into());
    let contenders = [(&Contender::qoi(), one_thread), (quick, one_thread), (quick, two_threads)];
    println!(
        "| Folder | Size / QOI's | Encode, times `qoi`'s speed | Decode | Two threads over one: encode | Decode |"
    );
    println!("|{}", " --- |".repeat(6));
    for (folder, images) in common::classes(&common::images()?) {
        let mut totals = [Totals::default(); 3];
        for image in images {
            let bitmap = common::to_rgb(&image.bitmap)?;
            let mut turns = [[Totals::default(); TURNS]; 3];
            for turn in 0..TURNS {
                for ((contender, pool), turns) in contenders.iter().zip(&mut turns) {
                    pool.install(|| contender.measure(&bitmap, RUNS, &mut turns[turn]))?;
                }
            }
            for (totals, turns) in totals.iter_mut().zip(turns) {
                totals.bytes += turns[0].bytes;
                totals.encoding += turns.iter().map(|it| it.encoding).fold(f64::INFINITY, f64::min);
                totals.decoding += turns.iter().map(|it| it.decoding).fold(f64::INFINITY, f64::min);
            }
        }
        let [qoi, one, two] = totals;
        println!(
            "| {} | {:.2} | {:.2} | {:.2} | {:.2} | {:.2} |",
            folder.display(),
            one.bytes as f64 / qoi.bytes as f64,
            qoi.encoding / one.encoding,
            qoi.decoding / one.decoding,
            one.encoding / two.encoding,
            one.decoding / two.decoding,
        );
    }
    Ok(())
}
