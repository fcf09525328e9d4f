//! Against the `blake3` crate and ark's own encoding.

use ark_ff::{BigInteger, PrimeField};
use ark_secp256k1::Fq;

use super::encoding::decode;
use super::*;
use crate::field::Field;
use crate::kernel::Kernel;

fn transcript() -> Transcript {
    Transcript::new("ecfft-lde test transcript")
}

fn plain_root(rows: &[Fq], width: usize, salt_key: Option<Key>) -> Digest {
    let hash = |bytes: &[u8]| Digest::from(blake3::hash(bytes));
    let leaf = |(index, row): (usize, &[Fq])| {
        let bytes: Vec<u8> = row.iter().flat_map(|cell| cell.into_bigint().to_bytes_le()).collect();
        let salted = |key| hash([hash(&bytes), salts(&key, index, 1)[0]].as_flattened());
        salt_key.map_or(hash(&bytes), salted)
    };
    let mut level: Vec<_> = rows.chunks(width).enumerate().map(leaf).collect();
    while level.len() > 1 {
        level = level.chunks(2).map(|pair| hash(pair.as_flattened())).collect();
    }
    level[0]
}

#[test]
fn matrices_have_the_plain_root_and_only_true_openings_pass() {
    let kernel = Kernel::of::<Fq>().unwrap();
    // The last tree is pruned.
    for (log_rows, width) in [(0, 1), (1, 2), (6, 5), (15, 1)] {
        for salt_key in [None, Some([7; 32])] {
            let cells = uniform_column(&kernel, stream(&[1; 32]), width << log_rows).unwrap();
            let matrix = CommittedMatrix::new(&kernel, cells, width, salt_key).unwrap();
            let digest = plain_root(matrix.cells().as_slice(), width, salt_key);
            assert_eq!(matrix.root(), digest);

            let mut sender = Sender::new(transcript());
            let positions = sender.transcript.positions(9, 1 << log_rows);
            matrix.open(&positions, &mut sender).unwrap();
            let root = MatrixRoot { digest, log_rows, width, is_salted: salt_key.is_some() };
            let read = |bytes: &[u8]| {
                let mut receiver = Receiver::new(transcript(), bytes);
                let rows = root.read_rows(&kernel, &positions, &mut receiver)?;
                receiver.finish().map(|()| rows.into_vec::<Fq>())
            };
            let row =
                |&row: &usize| matrix.cells().as_slice::<Fq>()[row * width..][..width].to_vec();
            assert_eq!(read(&sender.messages), Ok(positions.iter().flat_map(row).collect()));
            for index in (0..sender.messages.len()).step_by(32) {
                let mut changed = sender.messages.clone();
                changed[index] ^= 1;
                assert_eq!(read(&changed), Err(ReadError::Commitment));
                assert_eq!(read(&changed[..index]), Err(ReadError::Truncated));
            }
        }
    }
}

#[test]
fn both_ends_draw_the_same_challenges_however_elements_are_stored() {
    let typed = Kernel::of::<ark_bn254::Fq>().unwrap();
    let plain = Kernel::new(&Field::prime(typed.field().characteristic()).unwrap());
    let column = uniform_column(&typed, stream(&[2; 32]), 600).unwrap();
    let mut sender = Sender::new(transcript());
    sender.send(&encode(&typed, column.cells()));
    sender.grind(typed.backend(), 6);
    let challenges = sender.transcript.scalars(typed.field(), 3);
    sender.send_scalars(&challenges);

    let mut receiver = Receiver::new(transcript(), &sender.messages);
    let expected = uniform_column(&plain, stream(&[2; 32]), 600).unwrap();
    assert_eq!(receiver.receive_column(&plain, 600).unwrap().cells(), expected.cells());
    assert_eq!(receiver.check_grinding(6), Ok(()));
    let challenges = receiver.transcript.scalars(plain.field(), 3);
    assert_eq!(receiver.receive_scalars(plain.field(), 3), Ok(challenges));
    assert_eq!(receiver.finish(), Ok(()));

    let modulus = ark_bn254::Fq::MODULUS.to_bytes_le();
    assert!(
        decode(&typed, &modulus).is_none() && decode_scalars(plain.field(), &modulus).is_none()
    );
}
