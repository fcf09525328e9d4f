//! winterfell's stock prover for the `cubes` computation, with its defaults or the plug-ins.

use std::marker::PhantomData;

use ark_ff::PrimeField;
use ecfft_lde::winter::{EcfftTraceLde, FastConstraintCommitment, FastTraceLde, Felt};
use ecfft_lde::{EcfftField, Radix2Domain};
use winterfell::crypto::hashers::Blake3_256;
use winterfell::crypto::{DefaultRandomCoin, ElementHasher, MerkleTree};
use winterfell::math::{ExtensibleField, ExtensionOf, FieldElement, StarkField};
use winterfell::matrix::ColMatrix;
use winterfell::*;

use super::cubes;

/// What winterfell's `Prover` asks of a field.
pub trait ProverField: StarkField + ExtensibleField<2> + ExtensibleField<3> + 'static {}

impl<B: StarkField + ExtensibleField<2> + ExtensibleField<3> + 'static> ProverField for B {}

pub type CubesTrace<F> = PowersTrace<Felt<F>>;

pub struct PowersTrace<B: StarkField> {
    info: TraceInfo,
    main: ColMatrix<B>,
}

impl<B: StarkField> PowersTrace<B> {
    /// The auxiliary column is a running product over column 0.
    pub fn new(main: ColMatrix<B>, with_aux: bool) -> Self {
        let aux = usize::from(with_aux);
        Self {
            info: TraceInfo::new_multi_segment(main.num_cols(), aux, aux, main.num_rows(), vec![]),
            main,
        }
    }

    pub fn result(&self) -> B {
        self.main.get(0, self.main.num_rows() - 1)
    }
}

impl<B: StarkField> Trace for PowersTrace<B> {
    type BaseField = B;

    fn info(&self) -> &TraceInfo {
        &self.info
    }

    fn main_segment(&self) -> &ColMatrix<B> {
        &self.main
    }

    fn read_main_frame(&self, row: usize, frame: &mut EvaluationFrame<B>) {
        self.main.read_row_into(row, frame.current_mut());
        self.main.read_row_into((row + 1) % self.main.num_rows(), frame.next_mut());
    }
}

pub struct PowersAir<B: StarkField, const DEGREE: usize> {
    context: AirContext<B>,
    result: B,
}

impl<B: ProverField, const DEGREE: usize> Air for PowersAir<B, DEGREE> {
    type BaseField = B;
    type PublicInputs = B;

    fn new(info: TraceInfo, result: B, options: ProofOptions) -> Self {
        let (width, aux) = (info.main_trace_width(), info.aux_segment_width());
        let degrees = |degree, count| vec![TransitionConstraintDegree::new(degree); count];
        let context = AirContext::new_multi_segment(
            info,
            degrees(DEGREE, width),
            degrees(2, aux),
            width + 1,
            aux,
            options,
        );
        Self { context, result }
    }

    fn context(&self) -> &AirContext<B> {
        &self.context
    }

    fn evaluate_transition<E: FieldElement>(
        &self,
        frame: &EvaluationFrame<E>,
        _: &[E],
        result: &mut [E],
    ) {
        cubes::power_constraints::<E, DEGREE>(frame.current(), frame.next(), result);
    }

    fn get_assertions(&self) -> Vec<Assertion<B>> {
        cubes::assertions(self.trace_length(), self.trace_info().main_trace_width(), self.result)
    }

    fn evaluate_aux_transition<M: FieldElement, E: FieldElement + ExtensionOf<M>>(
        &self,
        main: &EvaluationFrame<M>,
        aux: &EvaluationFrame<E>,
        _: &[M],
        random: &AuxRandElements<E>,
        result: &mut [E],
    ) {
        result[0] = aux.next()[0]
            - aux.current()[0] * (random.rand_elements()[0] + main.current()[0].into());
    }

    fn get_aux_assertions<E: FieldElement>(&self, _: &AuxRandElements<E>) -> Vec<Assertion<E>> {
        vec![Assertion::single(0, 0, E::ONE)]
    }
}

pub fn verify_powers<B, H, const DEGREE: usize>(
    proof: Proof,
    result: B,
) -> Result<(), VerifierError>
where
    B: ProverField,
    H: ElementHasher<BaseField = B>,
{
    let acceptable = AcceptableOptions::OptionSet(vec![proof.options().clone()]);
    verify::<PowersAir<B, DEGREE>, H, DefaultRandomCoin<H>, MerkleTree<H>>(
        proof,
        result,
        &acceptable,
    )
}

pub fn verify_cubes<F, H>(proof: Proof, result: Felt<F>) -> Result<(), VerifierError>
where
    F: EcfftField + PrimeField,
    H: ElementHasher<BaseField = Felt<F>>,
{
    verify_powers::<_, H, 3>(proof, result)
}

/// The items of an `impl Prover` that do not depend on the AIR, for a tuple whose field 0 is the
/// options. winterfell's names must be in scope.
#[macro_export]
macro_rules! prover_parts {
    ($base:ty, $hash:ty, $trace_lde:ty, $constraints:ident) => {
        type BaseField = $base;
        type HashFn = $hash;
        type VC = MerkleTree<$hash>;
        type RandomCoin = DefaultRandomCoin<$hash>;
        type TraceLde<E: FieldElement<BaseField = $base>> = $trace_lde;
        type ConstraintEvaluator<'a, E: FieldElement<BaseField = $base>> =
            DefaultConstraintEvaluator<'a, Self::Air, E>;
        type ConstraintCommitment<E: FieldElement<BaseField = $base>> =
            $constraints<E, $hash, MerkleTree<$hash>>;

        fn new_trace_lde<E: FieldElement<BaseField = $base>>(
            &self,
            info: &TraceInfo,
            trace: &ColMatrix<$base>,
            domain: &StarkDomain<$base>,
            partitions: PartitionOptions,
        ) -> (Self::TraceLde<E>, TracePolyTable<E>) {
            <$trace_lde>::new(info, trace, domain, partitions)
        }

        fn options(&self) -> &ProofOptions {
            &self.0
        }

        fn new_evaluator<'a, E: FieldElement<BaseField = $base>>(
            &self,
            air: &'a Self::Air,
            random: Option<AuxRandElements<E>>,
            coefficients: ConstraintCompositionCoefficients<E>,
        ) -> Self::ConstraintEvaluator<'a, E> {
            DefaultConstraintEvaluator::new(air, random, coefficients)
        }

        fn build_constraint_commitment<E: FieldElement<BaseField = $base>>(
            &self,
            trace: CompositionPolyTrace<E>,
            columns: usize,
            domain: &StarkDomain<$base>,
            partitions: PartitionOptions,
        ) -> (Self::ConstraintCommitment<E>, CompositionPoly<E>) {
            $constraints::new(trace, columns, domain, partitions)
        }
    };
}

/// The provers differ in two type names alone.
macro_rules! prover {
    ($name:ident<$field:ident: $($bound:ident),+>, $base:ty, $trace_lde:ty, $constraints:ident) => {
        pub struct $name<$field, H, const DEGREE: usize>(ProofOptions, PhantomData<($field, H)>);

        impl<$field, H, const DEGREE: usize> $name<$field, H, DEGREE> {
            pub fn new(options: ProofOptions) -> Self {
                Self(options, PhantomData)
            }
        }

        impl<$field, H, const DEGREE: usize> Prover for $name<$field, H, DEGREE>
        where
            $($field: $bound,)+
            H: ElementHasher<BaseField = $base> + Sync,
        {
            type Air = PowersAir<$base, DEGREE>;
            type Trace = PowersTrace<$base>;

            prover_parts!($base, H, $trace_lde, $constraints);

            fn get_pub_inputs(&self, trace: &PowersTrace<$base>) -> $base {
                trace.result()
            }

            fn build_aux_trace<E: FieldElement<BaseField = $base>>(
                &self,
                trace: &PowersTrace<$base>,
                random: &AuxRandElements<E>,
            ) -> ColMatrix<E> {
                let products = trace.main.get_column(0).iter().scan(E::ONE, |product, &cell| {
                    Some(std::mem::replace(
                        product,
                        *product * (random.rand_elements()[0] + cell.into()),
                    ))
                });
                ColMatrix::new(vec![products.collect()])
            }
        }
    };
}

prover!(DefaultProver<B: ProverField>, B, DefaultTraceLde<E, H, MerkleTree<H>>, DefaultConstraintCommitment);
prover!(PluggedProver<B: ProverField>, B, FastTraceLde<E, H, MerkleTree<H>>, FastConstraintCommitment);
prover!(
    ArkProver<F: EcfftField, PrimeField>,
    Felt<F>,
    EcfftTraceLde<F, Radix2Domain<F>, E, H, MerkleTree<H>>,
    DefaultConstraintCommitment
);

/// The cubes over an ark field, with the defaults and with `EcfftTraceLde`.
pub type StockProver<F, H = Blake3_256<Felt<F>>> = DefaultProver<Felt<F>, H, 3>;
pub type FastProver<F, H = Blake3_256<Felt<F>>> = ArkProver<F, H, 3>;

pub fn stock_options(queries: usize, blowup: usize, grinding: u32) -> ProofOptions {
    options_over(FieldExtension::None, queries, blowup, grinding)
}

pub fn options_over(
    extension: FieldExtension,
    queries: usize,
    blowup: usize,
    grinding: u32,
) -> ProofOptions {
    let linear = BatchingMethod::Linear;
    ProofOptions::new(queries, blowup, grinding, extension, 8, 63, linear, linear)
}
