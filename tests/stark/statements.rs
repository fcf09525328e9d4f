//! Stating a shape without a panic, and auxiliary assertions that are bound in time.

use std::cell::Cell;

use ecfft_lde::stark::*;

use crate::common::Secp;

type Value = Felt<Secp>;

#[test]
fn what_makes_winterfell_panic_is_an_error() {
    let (one, column) = (Value::from(1u32), |rows| vec![Value::from(1u32); rows]);
    let shape = |main, aux, random, meta| {
        checked::multi_segment_trace_info(main, aux, random, 8, vec![0; meta]).err()
    };
    let refusals = [
        (checked::trace_info(2, 11).err(), "pad it to 16"),
        (checked::trace_info(2, 4).err(), "pad it to 8"),
        (checked::trace_info(2, 0).err(), "pad it to 8"),
        (checked::trace_info(2, usize::MAX).err(), "power of two"),
        (checked::trace_info(256, 8).err(), "256 columns; use at most 255"),
        (checked::trace_info(0, 8).err(), "no columns"),
        (shape(200, 56, 1, 0), "256 columns"),
        (shape(1, usize::MAX, 1, 0), "at most 255"),
        (shape(1, 0, 1, 0), "no auxiliary columns"),
        (shape(1, 1, 256, 0), "256 random elements"),
        (shape(1, 1, 1, 65536), "65536 bytes"),
        (checked::periodic_assertion(0, 0, 3, one).err(), "stride 3"),
        (checked::periodic_assertion(0, 0, 1, one).err(), "stride 1"),
        (checked::periodic_assertion(0, 4, 4, one).err(), "first row, 4"),
        (checked::sequence_assertion(0, 0, 0, column(2)).err(), "stride 0"),
        (checked::sequence_assertion(0, 0, 2, column(0)).err(), "0 values"),
        (checked::sequence_assertion(0, 0, 2, column(3)).err(), "3 values"),
        (checked::col_matrix::<Value>(Vec::new()).err(), "no columns"),
        (checked::col_matrix(vec![column(11)]).err(), "pad it to 16"),
        (checked::col_matrix(vec![column(1)]).err(), "pad it to 8"),
        (checked::col_matrix(vec![column(8), column(16)]).err(), "column 1 of its trace has 16"),
    ];
    for (refusal, cause) in refusals {
        assert!(refusal.is_some_and(|refusal| refusal.to_string().contains(cause)), "{cause}");
    }
    assert_eq!(shape(200, 55, 255, 65535), None);
    assert_eq!(checked::trace_info(255, 8), Ok(TraceInfo::new(255, 8)));
    assert_eq!(checked::periodic_assertion(1, 3, 4, one), Ok(Assertion::periodic(1, 3, 4, one)));
    let sequence = checked::sequence_assertion(1, 1, 2, column(4));
    assert_eq!(sequence, Ok(Assertion::sequence(1, 1, 2, column(4))));
}

#[derive(Clone, Copy)]
enum Form {
    /// Through `get_aux_assertions`.
    Unbound,
    Single {
        column: usize,
        row: usize,
    },
    Periodic {
        first: usize,
        stride: usize,
    },
    Sequence {
        stride: usize,
        len: usize,
    },
}

/// The main column is constant, and the auxiliary one is its square times the randomness. The
/// assertion says that this is `random·claimed + offset`. No public input lists either value.
struct Scaled {
    form: Form,
    claimed: u32,
    offset: Cell<Value>,
    /// Chooses the offset to fit, once it has seen the randomness.
    cheats: bool,
}

impl Scaled {
    fn new(form: Form, claimed: u32) -> Self {
        Self { form, claimed, offset: Cell::new(0u32.into()), cheats: false }
    }

    fn value<E: Expression<Secp>>(&self, random: E) -> E {
        random * self.claimed.into() + self.offset.get().into()
    }

    fn prove(&self, hiding: bool) -> Result<Proof, StarkError> {
        let trace = checked::col_matrix(vec![vec![3u32.into(); 8]])?;
        prove(self, &trace, ProofOptions::new(4, 4, 0)?.with_hiding(hiding))
    }
}

impl Air for Scaled {
    type Field = Secp;

    fn context(&self) -> AirContext {
        let info = checked::multi_segment_trace_info(1, 1, 1, 8, Vec::new()).unwrap();
        // It holds cyclically.
        AirContext::new_multi_segment("scaled", info, vec![1], vec![2])
            .set_num_transition_exemptions(0)
    }

    fn evaluate_transition<E: Expression<Secp>>(&self, frame: &Frame<E>, _: &[E], out: &mut [E]) {
        out[0] = frame.next()[0] - frame.current()[0];
    }

    fn get_assertions(&self) -> Vec<Assertion<Value>> {
        Vec::new()
    }

    fn get_public_inputs(&self) -> Vec<Value> {
        Vec::new()
    }

    fn build_aux_trace(
        &self,
        main: &ColMatrix<Value>,
        random: &[Value],
    ) -> Result<ColMatrix<Value>, StarkError> {
        checked::col_matrix(vec![main.get_column(0).iter().map(|&x| x * x * random[0]).collect()])
    }

    fn evaluate_aux_transition<E: Expression<Secp>>(
        &self,
        main: &Frame<E>,
        aux: &Frame<E>,
        _: &[E],
        random: &[E],
        out: &mut [E],
    ) {
        out[0] = aux.current()[0] - main.current()[0].square() * random[0];
    }

    fn evaluate_aux_assertions<E: Expression<Secp>>(&self, random: &[E]) -> Vec<AuxAssertion<E>> {
        let value = self.value(random[0]);
        match self.form {
            Form::Unbound => Vec::new(),
            Form::Single { column, row } => vec![AuxAssertion::single(column, row, value)],
            Form::Periodic { first, stride } => {
                vec![AuxAssertion::periodic(0, first, stride, value)]
            }
            Form::Sequence { stride, len } => vec![
                AuxAssertion::single(0, 5, random[0] * 9u32.into()),
                AuxAssertion::sequence(0, 0, stride, vec![value; len]),
            ],
        }
    }

    fn get_aux_assertions(&self, random: &[Value]) -> Vec<Assertion<Value>> {
        let claimed = random[0] * Value::from(self.claimed);
        if self.cheats {
            self.offset.set(random[0] * Value::from(9u32) - claimed);
        }
        match self.form {
            Form::Unbound => vec![Assertion::single(0, 0, claimed + self.offset.get())],
            _ => Vec::new(),
        }
    }
}

#[test]
fn a_value_chosen_after_the_randomness_fails_once_it_is_bound() {
    let cheat = |form| Scaled { cheats: true, ..Scaled::new(form, 10) };
    let unbound = cheat(Form::Unbound);
    let proof = unbound.prove(false).unwrap();
    assert_eq!(verify(&Scaled { cheats: false, ..unbound }, &proof, 0), Ok(()));

    // Each new offset changes the randomness, so it never fits.
    let bound = cheat(Form::Single { column: 0, row: 0 });
    for _ in 0..3 {
        let before = bound.offset.get();
        assert_eq!(bound.prove(false), Err(StarkError::AssertionBroken { column: 1, row: 0 }));
        assert_ne!(bound.offset.get(), before);
    }
}

#[test]
fn a_verifier_can_refuse_assertions_that_are_not_bound() {
    let security = Security::proven(0).and_bound_assertions();
    for hiding in [false, true] {
        let forged = Scaled { cheats: true, ..Scaled::new(Form::Unbound, 10) };
        let proof = forged.prove(hiding).unwrap();
        let outcome = verify_with(&Scaled { cheats: false, ..forged }, &proof, security);
        assert_eq!(outcome, Err(StarkError::UnboundAssertions));

        let bound = Scaled::new(Form::Single { column: 0, row: 0 }, 9);
        assert_eq!(verify_with(&bound, &bound.prove(hiding).unwrap(), security), Ok(()));
    }
}

#[test]
fn every_form_of_auxiliary_assertion_is_checked() {
    let forms = [
        Form::Single { column: 0, row: 7 },
        Form::Periodic { first: 1, stride: 4 },
        Form::Periodic { first: 0, stride: 1 },
        Form::Sequence { stride: 2, len: 4 },
        Form::Sequence { stride: 1, len: 8 },
        Form::Sequence { stride: 8, len: 1 },
    ];
    for (form, hiding) in forms.into_iter().flat_map(|form| [(form, false), (form, true)]) {
        let (air, other) = (Scaled::new(form, 9), Scaled::new(form, 10));
        let proof = air.prove(hiding).unwrap();
        assert_eq!(verify(&air, &proof, 0), Ok(()));
        assert_eq!(verify(&other, &proof, 0), Err(Rejection::Constraints.into()));
        assert!(matches!(other.prove(hiding), Err(StarkError::AssertionBroken { column: 1, .. })));
    }
    for misfit in [
        Form::Single { column: 1, row: 0 },
        Form::Single { column: 0, row: 8 },
        Form::Periodic { first: 0, stride: 0 },
        Form::Periodic { first: 0, stride: 3 },
        Form::Periodic { first: 4, stride: 4 },
        Form::Periodic { first: 0, stride: 16 },
        Form::Sequence { stride: 2, len: 0 },
        Form::Sequence { stride: 2, len: 1 },
        Form::Sequence { stride: usize::MAX, len: 2 },
    ] {
        assert!(matches!(Scaled::new(misfit, 9).prove(false), Err(StarkError::InvalidAir(_))));
    }
}
