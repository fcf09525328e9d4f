//! winterfell's stock prover for the `cubes` computation, with either `TraceLde`.

use std::marker::PhantomData;

use ark_ff::PrimeField;
use ecfft_lde::winter::{EcfftTraceLde, Felt};
use ecfft_lde::{EcfftField, Radix2Domain};
use winterfell::crypto::hashers::Blake3_256;
use winterfell::crypto::{DefaultRandomCoin, ElementHasher, MerkleTree};
use winterfell::math::{ExtensionOf, FieldElement};
use winterfell::matrix::ColMatrix;
use winterfell::*;

use super::cubes;

pub struct CubesTrace<F: EcfftField + PrimeField> {
    info: TraceInfo,
    main: ColMatrix<Felt<F>>,
}

impl<F: EcfftField + PrimeField> CubesTrace<F> {
    /// The auxiliary column is a running product over column 0.
    pub fn new(main: ColMatrix<Felt<F>>, with_aux: bool) -> Self {
        let aux = usize::from(with_aux);
        Self {
            info: TraceInfo::new_multi_segment(main.num_cols(), aux, aux, main.num_rows(), vec![]),
            main,
        }
    }

    pub fn result(&self) -> Felt<F> {
        self.main.get(0, self.main.num_rows() - 1)
    }
}

impl<F: EcfftField + PrimeField> Trace for CubesTrace<F> {
    type BaseField = Felt<F>;

    fn info(&self) -> &TraceInfo {
        &self.info
    }

    fn main_segment(&self) -> &ColMatrix<Felt<F>> {
        &self.main
    }

    fn read_main_frame(&self, row: usize, frame: &mut EvaluationFrame<Felt<F>>) {
        self.main.read_row_into(row, frame.current_mut());
        self.main.read_row_into((row + 1) % self.main.num_rows(), frame.next_mut());
    }
}

pub struct CubesAir<F: EcfftField + PrimeField> {
    context: AirContext<Felt<F>>,
    result: Felt<F>,
}

impl<F: EcfftField + PrimeField> Air for CubesAir<F> {
    type BaseField = Felt<F>;
    type PublicInputs = Felt<F>;

    fn new(info: TraceInfo, result: Felt<F>, options: ProofOptions) -> Self {
        let (width, aux) = (info.main_trace_width(), info.aux_segment_width());
        let degrees = |degree, count| vec![TransitionConstraintDegree::new(degree); count];
        let context = AirContext::new_multi_segment(
            info,
            degrees(3, width),
            degrees(2, aux),
            width + 1,
            aux,
            options,
        );
        Self { context, result }
    }

    fn context(&self) -> &AirContext<Felt<F>> {
        &self.context
    }

    fn evaluate_transition<E: FieldElement>(
        &self,
        frame: &EvaluationFrame<E>,
        _: &[E],
        result: &mut [E],
    ) {
        cubes::constraints(frame.current(), frame.next(), result);
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<F>>> {
        cubes::assertions(self.trace_length(), self.trace_info().main_trace_width(), self.result)
    }

    fn evaluate_aux_transition<B: FieldElement, E: FieldElement + ExtensionOf<B>>(
        &self,
        main: &EvaluationFrame<B>,
        aux: &EvaluationFrame<E>,
        _: &[B],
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

pub fn verify_cubes<F, H>(proof: Proof, result: Felt<F>) -> Result<(), VerifierError>
where
    F: EcfftField + PrimeField,
    H: ElementHasher<BaseField = Felt<F>>,
{
    let acceptable = AcceptableOptions::OptionSet(vec![proof.options().clone()]);
    verify::<CubesAir<F>, H, DefaultRandomCoin<H>, MerkleTree<H>>(proof, result, &acceptable)
}

/// The two provers differ in `TraceLde` alone; even `new_trace_lde` reads the same.
macro_rules! prover {
    ($name:ident, $trace_lde:ty) => {
        pub struct $name<F, H = Blake3_256<Felt<F>>>(ProofOptions, PhantomData<(F, H)>);

        impl<F, H> $name<F, H> {
            pub fn new(options: ProofOptions) -> Self {
                Self(options, PhantomData)
            }
        }

        impl<F: EcfftField + PrimeField, H: ElementHasher<BaseField = Felt<F>> + Sync> Prover
            for $name<F, H>
        {
            type BaseField = Felt<F>;
            type Air = CubesAir<F>;
            type Trace = CubesTrace<F>;
            type HashFn = H;
            type VC = MerkleTree<H>;
            type RandomCoin = DefaultRandomCoin<H>;
            type TraceLde<E: FieldElement<BaseField = Felt<F>>> = $trace_lde;
            type ConstraintEvaluator<'a, E: FieldElement<BaseField = Felt<F>>> =
                DefaultConstraintEvaluator<'a, CubesAir<F>, E>;
            type ConstraintCommitment<E: FieldElement<BaseField = Felt<F>>> =
                DefaultConstraintCommitment<E, H, MerkleTree<H>>;

            fn new_trace_lde<E: FieldElement<BaseField = Felt<F>>>(
                &self,
                info: &TraceInfo,
                trace: &ColMatrix<Felt<F>>,
                domain: &StarkDomain<Felt<F>>,
                partitions: PartitionOptions,
            ) -> (Self::TraceLde<E>, TracePolyTable<E>) {
                <$trace_lde>::new(info, trace, domain, partitions)
            }

            fn get_pub_inputs(&self, trace: &CubesTrace<F>) -> Felt<F> {
                trace.result()
            }

            fn options(&self) -> &ProofOptions {
                &self.0
            }

            fn new_evaluator<'a, E: FieldElement<BaseField = Felt<F>>>(
                &self,
                air: &'a CubesAir<F>,
                random: Option<AuxRandElements<E>>,
                coefficients: ConstraintCompositionCoefficients<E>,
            ) -> Self::ConstraintEvaluator<'a, E> {
                DefaultConstraintEvaluator::new(air, random, coefficients)
            }

            fn build_constraint_commitment<E: FieldElement<BaseField = Felt<F>>>(
                &self,
                trace: CompositionPolyTrace<E>,
                columns: usize,
                domain: &StarkDomain<Felt<F>>,
                partitions: PartitionOptions,
            ) -> (Self::ConstraintCommitment<E>, CompositionPoly<E>) {
                DefaultConstraintCommitment::new(trace, columns, domain, partitions)
            }

            fn build_aux_trace<E: FieldElement<BaseField = Felt<F>>>(
                &self,
                trace: &CubesTrace<F>,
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

prover!(StockProver, DefaultTraceLde<E, H, MerkleTree<H>>);
prover!(FastProver, EcfftTraceLde<F, Radix2Domain<F>, E, H, MerkleTree<H>>);

pub fn stock_options(queries: usize, blowup: usize, grinding: u32) -> ProofOptions {
    let linear = BatchingMethod::Linear;
    ProofOptions::new(queries, blowup, grinding, FieldExtension::None, 8, 63, linear, linear)
}
