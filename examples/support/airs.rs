//! An AIR of each kind that uses every feature, with knobs for the tests to turn.

use ark_ff::PrimeField;
use ecfft_lde::dynamic::{BigUint, Field};
use ecfft_lde::stark::builder::{self, AirBuilder, Column, Multiplicity, Trace, Value};
use ecfft_lde::stark::*;
use ecfft_lde::{Curve, EcfftField, Error};

/// Column 0 steps by `x → x^degree + periodic`, column 1 is constant, column 2 is zero, and column 3
/// counts rows. The auxiliary column is a running product of `random + column 3`.
#[derive(Clone)]
pub struct Mixed<F> {
    pub name: &'static str,
    pub rows: usize,
    pub degree: usize,
    pub declared: usize,
    pub exemptions: usize,
    pub with_aux: bool,
    /// States the auxiliary assertion as an expression, and not by the deprecated method.
    pub binds_aux: bool,
    pub cycle: Vec<u32>,
    pub public_input: u32,
    pub constant: u32,
    /// (column, row, value)
    pub extra_assertions: Vec<(usize, usize, u32)>,
    pub curve: Result<Curve<F>, Error>,
}

impl<F: EcfftField + PrimeField> Mixed<F> {
    pub fn new(rows: usize, degree: usize) -> Self {
        Self {
            name: "mixed",
            rows,
            degree,
            declared: degree,
            exemptions: 1,
            with_aux: true,
            binds_aux: false,
            cycle: vec![3, 1, 4, 1],
            public_input: 0,
            constant: 7,
            extra_assertions: Vec::new(),
            curve: Curve::builtin(),
        }
    }

    pub fn trace(&self) -> ColMatrix<Felt<F>> {
        let mut first = vec![Felt::<F>::from(2u32)];
        for row in 0..self.rows - 1 {
            let power = first[row].into_ark().pow([self.degree as u64]);
            first.push(Felt::new(power) + self.cycle[row % self.cycle.len()].into());
        }
        let counter = (0..self.rows as u32).map(Felt::from).collect();
        ColMatrix::new(vec![
            first,
            vec![self.constant.into(); self.rows],
            vec![0u32.into(); self.rows],
            counter,
        ])
    }
}

impl<F: EcfftField + PrimeField> Air for Mixed<F> {
    type Field = F;

    fn context(&self) -> AirContext {
        let aux = usize::from(self.with_aux);
        let info = TraceInfo::new_multi_segment(4, aux, aux, self.rows, vec![]);
        AirContext::new_multi_segment(self.name, info, vec![self.declared, 1, 1, 1], vec![2; aux])
            .set_num_transition_exemptions(self.exemptions)
    }

    fn evaluate_transition<E: Expression<F>>(
        &self,
        frame: &Frame<E>,
        periodic: &[E],
        result: &mut [E],
    ) {
        let (row, next) = (frame.current(), frame.next());
        result[0] =
            next[0] - (0..self.degree).fold(E::ONE, |power, _| power * row[0]) - periodic[0];
        result[1] = next[1] - row[1];
        result[2] = row[2];
        result[3] = next[3] - row[3] - E::ONE;
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<F>>> {
        let odd_rows = (1..self.rows as u32).step_by(2).map(Felt::from).collect();
        let mut assertions = vec![
            Assertion::single(0, 0, 2u32.into()),
            Assertion::periodic(1, 3, 4, self.constant.into()),
            Assertion::sequence(3, 1, 2, odd_rows),
        ];
        let extra = |&(column, row, value): &(usize, usize, u32)| {
            Assertion::single(column, row, value.into())
        };
        assertions.extend(self.extra_assertions.iter().map(extra));
        assertions
    }

    fn get_public_inputs(&self) -> Vec<Felt<F>> {
        vec![self.public_input.into()]
    }

    fn get_periodic_column_values(&self) -> Vec<Vec<Felt<F>>> {
        vec![self.cycle.iter().map(|&value| value.into()).collect()]
    }

    fn build_aux_trace(
        &self,
        main: &ColMatrix<Felt<F>>,
        random: &[Felt<F>],
    ) -> Result<ColMatrix<Felt<F>>, StarkError> {
        let step = |product: &mut Felt<F>, &cell| {
            Some(std::mem::replace(product, *product * (random[0] + cell)))
        };
        Ok(ColMatrix::new(vec![main.get_column(3).iter().scan(random[0], step).collect()]))
    }

    fn evaluate_aux_transition<E: Expression<F>>(
        &self,
        main: &Frame<E>,
        aux: &Frame<E>,
        _: &[E],
        random: &[E],
        result: &mut [E],
    ) {
        result[0] = aux.next()[0] - aux.current()[0] * (random[0] + main.current()[3]);
    }

    fn evaluate_aux_assertions<E: Expression<F>>(&self, random: &[E]) -> Vec<AuxAssertion<E>> {
        Vec::from_iter(self.binds_aux.then(|| AuxAssertion::single(0, 0, random[0])))
    }

    fn get_aux_assertions(&self, random: &[Felt<F>]) -> Vec<Assertion<Felt<F>>> {
        Vec::from_iter((!self.binds_aux).then(|| Assertion::single(0, 0, random[0])))
    }

    fn curve(&self) -> Result<Curve<F>, Error> {
        self.curve.clone()
    }
}

/// The statement of `tests/data/proof-v1.bin`.
pub fn golden_air() -> Mixed<ark_secp256k1::Fq> {
    Mixed::new(32, 3)
}

/// The statement of `tests/data/proof-v2.bin`, whose rows are spread by 4.
pub fn golden_hiding_air() -> Mixed<ark_secp256k1::Fq> {
    Mixed { exemptions: 3, binds_aux: true, ..Mixed::new(16, 3) }
}

/// Small, but with two rounds of FRI.
pub fn golden_options() -> ProofOptions {
    ProofOptions::new(4, 4, 8).and_then(|options| options.with_fri(4, 2)).unwrap()
}

/// A built AIR. `x` starts from a public value and 1, and steps by `x + x[+1]·round`. Each odd row has
/// the square of its `digit`, and `sorted` lists the digits in order. It needs 10 rows.
pub struct Digits {
    pub air: AirBuilder,
    pub x: Column,
    pub digit: Column,
    pub square: Column,
    pub sorted: Column,
}

impl Digits {
    pub fn new(field: &Field) -> Self {
        let mut air = AirBuilder::new("digits", field);
        let [x, digit, square, sorted] =
            ["x", "digit", "square", "sorted"].map(|name| air.column(name));
        let [start, end] = ["start", "end"].map(|name| air.public(name));
        let (round, is_odd) =
            (air.fixed("round", |row| row % 3), air.fixed("is odd", |row| row % 2 == 1));
        air.first_row("start", x - start);
        air.on_row("second", 1, x - 1);
        air.between_rows("step", x.at(2) - x - x.next() * round);
        air.last_row("end", x - end);

        let squares = air.fixed_table("squares", (0..10).map(|digit| [digit, digit * digit]));
        air.lookup_if("square", is_odd, squares, [digit, square]);
        air.scope("sort", |air| {
            let (bus, step) = (air.bus("digits", 1), sorted - sorted.previous());
            air.send("in", bus, [digit], Multiplicity::once());
            air.receive("out", bus, [sorted], Multiplicity::once());
            air.lookup("step", squares, [step.clone(), step.pow(2)]);
        });
        Self { air, x, digit, square, sorted }
    }

    /// A valid trace from this start, and its public inputs.
    pub fn trace(&self, key: &builder::ProvingKey, start: u32) -> (Trace, [Value; 2]) {
        let mut trace = key.new_trace().unwrap();
        let (rows, mut x) = (trace.rows(), vec![BigUint::from(start), 1u8.into()]);
        for row in 0..rows - 2 {
            x.push((&x[row] + &x[row + 1] * (row % 3)) % self.air.field().modulus());
        }
        let mut digits: Vec<usize> = (0..rows).map(|row| row * 7 % 10).collect();
        trace.fill(self.x, &x).unwrap();
        trace.fill(self.digit, digits.clone()).unwrap();
        trace.fill(self.square, (0..rows).map(|row| row % 2 * digits[row].pow(2))).unwrap();
        digits.sort_unstable();
        trace.fill(self.sorted, digits).unwrap();
        (trace, [start.into(), (&x[rows - 1]).into()])
    }
}

/// The key, the trace and the public inputs of `tests/data/proof-v3.bin`, or of its hiding twin.
pub fn golden_built(hiding: bool) -> (builder::ProvingKey, Trace, [Value; 2]) {
    let digits = Digits::new(&"secp256k1".parse().unwrap());
    let key = digits.air.build(19, golden_options().with_hiding(hiding)).unwrap();
    let (trace, public) = digits.trace(&key, 5);
    (key, trace, public)
}
