//! The parts that variants share, as Python sees them.

use asynag::prelude as rust;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyRange, PyRangeMethods};

use super::stage::{self, Opening};
use super::{Mail, Player, moves};
use crate::arrays::{Vector, exactly, numbers, vector};

/// The step sequence ρ(t). Declare one with `asynag.step`.
#[pyclass(frozen, module = "asynag")]
pub struct Step(pub rust::Step);

#[pymethods]
impl Step {
    /// ρ(t).
    fn at(&self, t: u64) -> f64 {
        self.0.at(t)
    }

    /// The aggressive step: the sum of ρ(t) over `counts`.
    fn catch_up<'py>(&self, counts: &Bound<'py, PyRange>) -> PyResult<Bound<'py, PyAny>> {
        let [first, end] = [counts.start()?, counts.stop()?].map(|count| count.max(0) as u64);
        moves::to_python(counts.py(), self.0.catch_up(first..end.max(first)))
    }
}

/// The keys `robust`, `weight_floor` and `compression`. Declare them with
/// `asynag.push_sum_options`.
#[pyclass(frozen, module = "asynag")]
pub struct PushSumOptions(pub rust::PushSumOptions);

/// The keys `compression`, `trigger` and `privacy`. Declare them with `asynag.public_copy_options`.
#[pyclass(frozen, module = "asynag")]
pub struct PublicCopyOptions(pub rust::PublicCopyOptions);

/// Only one part can own the start of the broadcast.
fn check_first(opening: &Opening) -> PyResult<()> {
    if opening.sum.is_some() || opening.bits_of_copies.is_some() {
        return Err(PyRuntimeError::new_err(
            "a player has one PushSum or PublicCopies at most; join the vectors with \
             numpy.concatenate",
        ));
    }
    Ok(())
}

/// Tracks the mean, over all players, of a vector that each of them keeps changing.
///
/// Make it in `start`, from the player's first `contribution`. Then call `read` and `send`, in that
/// order, in every update.
#[pyclass(module = "asynag")]
pub struct PushSum(pub rust::PushSum);

#[pymethods]
impl PushSum {
    #[new]
    #[pyo3(signature = (me, contribution, options = None))]
    fn new(
        me: &Bound<Player>,
        contribution: &Bound<PyAny>,
        options: Option<&PushSumOptions>,
    ) -> PyResult<Py<Self>> {
        let py = me.py();
        let options = options.map(|options| options.0).unwrap_or_default();
        let contribution = numbers(contribution, "the contribution")?;
        stage::start(|me, opening| {
            check_first(opening)?;
            let sum = Py::new(
                py,
                Self(rust::PushSum::new(
                    &options,
                    me,
                    &contribution,
                    &mut opening.fields,
                )),
            )?;
            Ok(opening.sum.insert(sum).clone_ref(py))
        })
    }

    /// Adds the mass and the weight that have arrived.
    fn read(&mut self, _mail: &Mail) -> PyResult<()> {
        stage::update(|_, mail, ledger| {
            self.0.read(mail);
            ledger.part_reads += 1;
            Ok(())
        })
    }

    /// Takes in the change of the contribution, and sends each receiver its share.
    fn send(&mut self, contribution: &Bound<PyAny>, _mail: &Mail) -> PyResult<()> {
        let contribution = exactly(contribution, self.0.estimate().len(), "the contribution")?;
        stage::update(|_, mail, ledger| {
            self.0.send(&contribution, mail);
            ledger.part_sends += ledger.part_reads;
            Ok(())
        })
    }

    /// The estimate of the mean: the mass over the weight.
    #[getter]
    fn estimate<'py>(&self, py: Python<'py>) -> Vector<'py> {
        vector(py, self.0.estimate())
    }

    /// The weight y.
    #[getter]
    fn weight(&self) -> f64 {
        self.0.weight()
    }

    /// The counts that the player is behind by. Ask between `read` and `send`.
    #[getter]
    fn catch_up<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyRange>> {
        PyRange::new(
            py,
            self.0.catch_up().start as isize,
            self.0.catch_up().end as isize,
        )
    }
}

/// The copies that a player and its neighbours keep of each other's vectors.
///
/// Make it in `start`. Then call `read` and `send`, in that order, in every update.
#[pyclass(module = "asynag")]
pub struct PublicCopies(rust::PublicCopies);

#[pymethods]
impl PublicCopies {
    #[new]
    fn new(_me: &Player, vector: &Bound<PyAny>, options: &PublicCopyOptions) -> PyResult<Self> {
        let vector = numbers(vector, "the vector")?;
        stage::start(|me, opening| {
            check_first(opening)?;
            let copies = rust::PublicCopies::new(&options.0, me, &vector, &mut opening.fields);
            opening.bits_of_copies = Some(copies.message_bits());
            Ok(Self(copies))
        })
    }

    /// Brings the senders' copies up to date.
    fn read(&mut self, _mail: &Mail) -> PyResult<()> {
        stage::update(|_, mail, ledger| {
            self.0.read(mail);
            ledger.part_reads += 1;
            Ok(())
        })
    }

    /// Tells the receivers how `vector` differs from its public copy, as the options allow.
    fn send(&mut self, vector: &Bound<PyAny>, _mail: &Mail) -> PyResult<()> {
        let vector = exactly(vector, self.0.own().len(), "the vector")?;
        stage::update(|me, mail, ledger| {
            self.0.send(me, &vector, mail);
            ledger.part_sends += ledger.part_reads;
            Ok(())
        })
    }

    /// The copy that the others have of its own vector.
    #[getter]
    fn own<'py>(&self, py: Python<'py>) -> Vector<'py> {
        vector(py, self.0.own())
    }

    /// Each sender's copy, followed by its other fields.
    #[getter]
    fn heard<'py>(&self, py: Python<'py>) -> Vec<Vector<'py>> {
        self.0.heard().map(|copy| vector(py, copy)).collect()
    }
}
