//! The main job: extend a trace over secp256k1's field by 8, commit to its rows, check the result,
//! and time it beside ark-poly's radix-2 LDE.

use std::io::{Write, stdout};
use std::time::{Duration, Instant};

use ark_bn254::Fr;
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::FftField;
use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
use ark_secp256k1::{Affine, Fq, Projective};
use ecfft_lde::winter::{EcfftTraceLde, Felt};
use ecfft_lde::{Lde, TraceDomain};

use rayon::prelude::*;
use winterfell::crypto::hashers::Blake3_256;
use winterfell::crypto::{Digest, MerkleTree};
use winterfell::matrix::ColMatrix;
use winterfell::{EvaluationFrame, PartitionOptions, TraceInfo, TraceLde};

const ROWS: usize = 1 << 16;
const WALKS: usize = 8;
const BLOWUP: usize = 8;

type Hash = Blake3_256<Felt<Fq>>;
type CommittedLde = EcfftTraceLde<Fq, TraceDomain<Fq>, Felt<Fq>, Hash, MerkleTree<Hash>>;

/// The coordinates of `S, 2S, 3S, …` on secp256k1, for `S = G, 2G, …`.
fn point_walks() -> Vec<Vec<Fq>> {
    let walk = |step: Affine| {
        let multiples = std::iter::successors(Some(step.into_group()), |&point| Some(point + step));
        Projective::normalize_batch(&multiples.take(ROWS).collect::<Vec<_>>())
    };
    let coordinates =
        |step| <[Vec<Fq>; 2]>::from(walk(step).into_iter().map(|point| (point.x, point.y)).unzip());
    walk(Affine::generator()).into_iter().take(WALKS).flat_map(coordinates).collect()
}

fn best_of_three(mut work: impl FnMut()) -> Duration {
    let mut once = || {
        let start = Instant::now();
        work();
        start.elapsed()
    };
    once().min(once()).min(once())
}

/// An ifft and a coset fft of each column, in place. A run goes on from the last one's output.
fn time_radix_2(width: usize) -> Duration {
    let domain =
        |size, offset| Radix2EvaluationDomain::new_coset(size, offset).expect("Fr has the roots");
    let (source, target) = (domain(ROWS, Fr::from(1)), domain(ROWS * BLOWUP, Fr::GENERATOR));
    let mut columns = vec![target.elements().map(|x| x * x + x).collect::<Vec<_>>(); width];
    best_of_three(|| {
        columns.par_iter_mut().for_each(|column| {
            column.truncate(ROWS);
            source.ifft_in_place(column);
            target.fft_in_place(column);
        })
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let columns = point_walks();
    let (width, domain) = (columns.len(), TraceDomain::<Fq>::new(ROWS)?);
    let trace = ColMatrix::new(columns.iter().cloned().map(Felt::from_ark_vec).collect());

    let start = Instant::now();
    let (lde, _coefficients) = CommittedLde::on_curve(
        &TraceInfo::new(width, ROWS),
        &trace,
        &domain,
        BLOWUP,
        PartitionOptions::default(),
    )?;
    let committed_in = start.elapsed();

    let mut frame = EvaluationFrame::new(width);
    let samples = [0, 1, 4_099, 262_147, ROWS * BLOWUP - BLOWUP, ROWS * BLOWUP - 1];
    for position in samples {
        lde.read_main_trace_frame_into(position, &mut frame);
        let point = lde.point(position);
        for (row, point) in [(frame.current(), point), (frame.next(), domain.next_point(point)?)] {
            if Felt::as_ark_slice(row) != domain.evaluate_at(&columns, point)? {
                return Err(
                    format!("the frame at {position} differs from direct evaluation").into()
                );
            }
        }
    }

    let mut rows = domain.lde_rows(&columns, BLOWUP)?;
    let ours = best_of_three(|| {
        domain.lde_rows_into(&columns, BLOWUP, &mut rows).expect("the shapes match")
    });
    let theirs = time_radix_2(width);

    let root: String =
        lde.get_main_trace_commitment().as_bytes().map(|byte| format!("{byte:02x}")).concat();
    writeln!(
        stdout(),
        "trace      {ROWS} rows, {width} columns over secp256k1's field, blowup {BLOWUP}"
    )?;
    writeln!(
        stdout(),
        "kernel     {}, {} threads",
        domain.backend(),
        rayon::current_num_threads()
    )?;
    writeln!(stdout(), "root       {root}")?;
    writeln!(
        stdout(),
        "checked    {} rows and their next rows against direct evaluation",
        samples.len()
    )?;
    writeln!(stdout(), "committed  {} ms, with tables and BLAKE3", committed_in.as_millis())?;
    writeln!(stdout(), "LDE        {} ms", ours.as_millis())?;
    writeln!(
        stdout(),
        "radix-2    {} ms (ark-poly over BN254 Fr, same shape)",
        theirs.as_millis()
    )?;
    writeln!(stdout(), "ratio      {:.1}", theirs.as_secs_f64() / ours.as_secs_f64())?;
    Ok(())
}
