//! A circom circuit, with its prover and its verifier.

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, Field};
use ecfft_lde::r1cs::{self, R1csError};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::columns::{Object, Table};
use crate::field::read_curve;
use crate::integers::list;
use crate::work::{Interruption, exception, run_interruptibly};

#[pyclass(frozen, module = "ecfft_lde._native")]
pub struct Circuit(r1cs::Circuit);

fn circuit_exception(error: R1csError) -> PyErr {
    match error {
        R1csError::Core(error) => exception(error),
        R1csError::NoRandomness(cause) => {
            PyOSError::new_err(format!("the system gave no randomness for the proof: {cause}"))
        }
        other => PyValueError::new_err(other.to_string()),
    }
}

impl Circuit {
    fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Interruption) -> Result<T, R1csError> + Send,
    ) -> PyResult<T> {
        run_interruptibly(py, |interruption| Ok(work(interruption)))?.map_err(|error| match error {
            R1csError::Core(Error::DomainTooLarge { log_size, .. }) => {
                PyValueError::new_err(format!(
                    "the circuit is too large for its curve; load it with \
                     curve=Field(circuit.field.modulus, log_size={}), to prove and to verify",
                    log_size.max(self.0.wires().ilog2().saturating_sub(2)),
                ))
            }
            other => circuit_exception(other),
        })
    }

    fn prove_column<'py>(
        &self,
        py: Python<'py>,
        witness: &Column<&[u64]>,
        context: &[u8],
    ) -> PyResult<(Object<'py>, Object<'py>)> {
        let (proof, public) = self.run(py, |interruption| {
            self.0.prove_with_progress(witness, context, |_| interruption.check())
        })?;
        Ok((copied(py, &proof)?, list(py, public.words(), public.field().words())?))
    }
}

#[pymethods]
impl Circuit {
    #[new]
    fn new(py: Python, file: &[u8], bits: u32, curve: Option<&str>) -> PyResult<Self> {
        let curve = curve.map(|json| read_curve(py, json)).transpose()?;
        let read = || {
            let circuit = r1cs::Circuit::from_bytes(file)?.with_bits(bits)?;
            curve.as_ref().map_or(Ok(circuit.clone()), |curve| circuit.with_curve(curve))
        };
        run_interruptibly(py, |_| Ok(read()))?.map(Self).map_err(|error| match error {
            R1csError::OtherPrime { circuit, values } => PyValueError::new_err(format!(
                "the curve is modulo {values}, but the circuit is modulo {circuit}; give a curve \
                 over the circuit's prime"
            )),
            other => circuit_exception(other),
        })
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        copied(py, &self.run(py, |_| self.0.to_bytes())?)
    }

    fn modulus_hex(&self) -> String {
        self.0.field().modulus().to_str_radix(16)
    }

    fn field_name(&self) -> Option<&'static str> {
        Field::all_names().find(|name| name.parse().as_ref() == Ok(self.0.field()))
    }

    /// The constraints, the wires, the public values and the terms.
    fn counts(&self) -> (usize, usize, usize, usize) {
        (self.0.constraints(), self.0.wires(), self.0.public_count(), self.0.terms())
    }

    fn digest<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        copied(py, &self.0.digest())
    }

    fn max_proof_bytes(&self, py: Python) -> PyResult<usize> {
        self.run(py, |_| self.0.max_proof_bytes())
    }

    fn prover_memory(&self, py: Python) -> PyResult<u64> {
        self.run(py, |_| self.0.prover_memory())
    }

    fn prove<'py>(
        &self,
        py: Python<'py>,
        witness: Table<'py>,
        context: &[u8],
    ) -> PyResult<(Object<'py>, Object<'py>)> {
        self.prove_column(py, &witness.column(self.0.field())?.view(), context)
    }

    /// `file` holds a `.wtns` file.
    fn prove_file<'py>(
        &self,
        py: Python<'py>,
        file: &[u8],
        context: &[u8],
    ) -> PyResult<(Object<'py>, Object<'py>)> {
        self.prove_column(py, &self.run(py, |_| self.0.read_witness(file))?.view(), context)
    }

    fn verify(&self, py: Python, proof: &[u8], public: Table, context: &[u8]) -> PyResult<()> {
        let public = public.column(self.0.field())?;
        self.run(py, |_| self.0.verify(proof, &public, context))
    }
}

/// `PyBytes::new` would panic where this raises `MemoryError`.
fn copied<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Object<'py>> {
    let copy = PyBytes::new_with(py, bytes.len(), |copy| {
        copy.copy_from_slice(bytes);
        Ok(())
    });
    Ok(copy?.into_any())
}
