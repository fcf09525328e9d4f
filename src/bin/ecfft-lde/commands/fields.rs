//! The named fields, and the step from a name to a type.

use ark_ff::{Fp, MontBackend, MontConfig};

use super::{Result, typed};
use crate::arguments::{Arguments, Command, FieldName};
use crate::output::Output;

macro_rules! fields {
    ($($variant:ident $name:literal $words:literal $generator:literal $modulus:literal,)*) => {
        $(
            #[derive(MontConfig)]
            #[modulus = $modulus]
            #[generator = $generator]
            struct $variant;
        )*

        pub fn run(arguments: &Arguments, notes: &mut Vec<String>) -> Result<()> {
            let mut output = Output::new(arguments.hex);
            if let Command::Fields = arguments.command {
                let lines = [$({
                    let file = arguments.curve.as_deref().filter(|_| arguments.field == FieldName::$variant);
                    typed::describe::<Fp<MontBackend<$variant, $words>, $words>>($name, file, &output)?
                }),*];
                output.line(&lines.join("\n"))?;
            } else {
                match arguments.field {$(
                    FieldName::$variant => {
                        typed::run::<Fp<MontBackend<$variant, $words>, $words>>(arguments, &mut output, notes)?
                    }
                )*}
            }
            Ok(output.finish()?)
        }
    };
}

fields! {
    Secp256k1 "secp256k1" 4 "3" "115792089237316195423570985008687907853269984665640564039457584007908834671663",
    Secp256k1Scalar "secp256k1-scalar" 4 "7" "115792089237316195423570985008687907852837564279074904382605163141518161494337",
    P256 "p256" 4 "6" "115792089210356248762697446949407573530086143415290314195533631308867097853951",
    P384 "p384" 6 "19" "39402006196394479212279040100143613805079739270465446667948293404245721771496870329047266088258938001861606973112319",
    Bn254 "bn254" 4 "3" "21888242871839275222246405745257275088696311157297823662689037894645226208583",
    Bls12381 "bls12-381" 6 "2" "4002409555221667393417789825735904156556882819939007885332058136124031650490837864442687629129015664037894272559787",
    Curve25519 "curve25519" 4 "2" "57896044618658097711785492504343953926634992332820282019728792003956564819949",
    M31 "m31" 1 "7" "2147483647",
    M61 "m61" 1 "37" "2305843009213693951",
}
