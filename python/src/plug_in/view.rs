//! `me` and `mail` as Python sees them. The comments on their methods are what `help` shows.

use std::collections::BTreeMap;

use asynag::algorithms::driver::add_own_effect;
use asynag::prelude as rust;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::stage;
use crate::arrays::{Vector, exactly, read_only, vector};

/// A player's own view: its action, its cost and its neighbours.
///
/// It works while `start` or `update` runs, and every array that it gives is a copy.
#[pyclass(module = "asynag")]
pub struct Player;

fn mean_for(me: &rust::Player, mean: &Bound<PyAny>) -> PyResult<Vec<f64>> {
    exactly(mean, me.tracked().len(), "the mean")
}

fn like_action(me: &rust::Player, x: &Bound<PyAny>, what: &str) -> PyResult<Vec<f64>> {
    exactly(x, me.action().len(), what)
}

/// Where a cost or a gradient is asked for.
struct Trial {
    /// `None` for the player's own action.
    x: Option<Vec<f64>>,
    mean: Vec<f64>,
}

impl Trial {
    fn read(
        me: &rust::Player,
        mean: &Bound<PyAny>,
        x: Option<&Bound<PyAny>>,
        own_effect: bool,
    ) -> PyResult<Self> {
        let x = x.map(|x| like_action(me, x, "x")).transpose()?;
        let mut mean = mean_for(me, mean)?;
        if own_effect && let Some(x) = &x {
            add_own_effect(me.game(), me.id(), me.action(), x, &mut mean);
        }
        Ok(Self { x, mean })
    }

    fn action<'a>(&'a self, me: &'a rust::Player) -> &'a [f64] {
        self.x.as_deref().unwrap_or(me.action())
    }
}

#[pymethods]
impl Player {
    /// Its number, from 0.
    #[getter]
    fn id(&self) -> PyResult<usize> {
        stage::player(|me| Ok(me.id()))
    }

    /// How many updates it has made before this one.
    #[getter]
    fn updates(&self) -> PyResult<u64> {
        stage::player(|me| Ok(me.updates()))
    }

    /// The model's time t at the start of this update: seconds, or rounds under plain `timing:
    /// rounds`.
    #[getter]
    fn time(&self) -> PyResult<f64> {
        stage::player(|me| Ok(me.time()))
    }

    /// What a round adds to the model's time: `timing.dt`, or 1 under plain `timing: rounds`.
    #[getter]
    fn dt(&self) -> PyResult<f64> {
        stage::player(|me| {
            me.round_length().ok_or_else(|| {
                PyRuntimeError::new_err(
                    "`me.dt` is the length of a round; set `timing: {rounds: true, dt: 0.01}`",
                )
            })
        })
    }

    /// The number of players.
    #[getter]
    fn players(&self) -> PyResult<usize> {
        stage::player(|me| Ok(me.players()))
    }

    /// Those who get the broadcast that it is writing.
    #[getter]
    fn receivers(&self) -> PyResult<Vec<u32>> {
        stage::player(|me| Ok(me.receivers().to_vec()))
    }

    /// Those whose broadcasts it can ever get.
    #[getter]
    fn senders(&self) -> PyResult<Vec<u32>> {
        stage::player(|me| Ok(me.senders().to_vec()))
    }

    /// The weight that it gives to each of its senders and to itself, by their numbers. The variant
    /// must set `mixes_by`.
    #[getter]
    fn weights(&self) -> PyResult<BTreeMap<usize, f64>> {
        stage::player(|me| {
            let players = me
                .senders()
                .iter()
                .map(|&sender| sender as usize)
                .chain([me.id()]);
            let weights: Option<_> = players
                .map(|player| Some((player, me.weight(player)?)))
                .collect();
            weights.ok_or_else(|| {
                PyRuntimeError::new_err(
                    "only a variant that sets `mixes_by` has weights, as in mixes_by = \
                 \"row-stochastic\"",
                )
            })
        })
    }

    /// Its action x. The array is read-only: assign a new one.
    #[getter]
    fn action<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py>> {
        stage::player(|me| Ok(read_only(py, me.action())))
    }

    #[setter]
    fn set_action(&self, x: &Bound<PyAny>) -> PyResult<()> {
        stage::update(|me, _, _| {
            like_action(me, x, "the action").map(|x| me.action_mut().copy_from_slice(&x))
        })
    }

    /// What it contributes to the mean.
    #[getter]
    fn tracked<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py>> {
        stage::player(|me| Ok(vector(py, me.tracked())))
    }

    /// The mean of all contributions, for a variant with `centralised = True`.
    #[getter]
    fn true_mean<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py>> {
        stage::player(|me| match me.true_mean() {
            [] => Err(PyRuntimeError::new_err(
                "only a variant with `centralised = True` knows the true mean",
            )),
            mean => Ok(vector(py, mean)),
        })
    }

    /// For each shared constraint: its own weights, the limit, and whether that is an equality.
    #[getter]
    fn shared<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Vector<'py>, f64, bool)>> {
        stage::player(|me| {
            Ok(me
                .shared()
                .iter()
                .map(|one| {
                    (
                        vector(py, one.weights.row(me.id())),
                        one.limit,
                        one.equality,
                    )
                })
                .collect())
        })
    }

    /// The mean contribution if all actions, stacked, were `profile`.
    fn mean_of<'py>(&self, profile: &Bound<'py, PyAny>) -> PyResult<Vector<'py>> {
        stage::player(|me| {
            let actions = exactly(profile, me.players() * me.action().len(), "the profile")?;
            Ok(vector(profile.py(), &me.mean_of(&actions)))
        })
    }

    /// F(x, mean), by default at its action. For `own_effect`, see `cost`.
    #[pyo3(signature = (mean, x = None, *, own_effect = false))]
    fn gradient<'py>(
        &self,
        mean: &Bound<'py, PyAny>,
        x: Option<&Bound<PyAny>>,
        own_effect: bool,
    ) -> PyResult<Vector<'py>> {
        stage::player(|me| {
            let at = Trial::read(me, mean, x, own_effect)?;
            let mut out = me.action().to_vec();
            me.game()
                .gradient(me.id(), at.action(me), &at.mean, &mut out);
            Ok(vector(mean.py(), &out))
        })
    }

    /// Its own cost f(x, mean), by default at its action.
    ///
    /// The mean does not move with x, unless `own_effect` is true. It then moves as it would if the
    /// player went from its action to x.
    #[pyo3(signature = (mean, x = None, *, own_effect = false))]
    fn cost(
        &self,
        mean: &Bound<PyAny>,
        x: Option<&Bound<PyAny>>,
        own_effect: bool,
    ) -> PyResult<f64> {
        stage::player(|me| {
            let at = Trial::read(me, mean, x, own_effect)?;
            let cost = me.game().cost(me.id(), at.action(me), &at.mean);
            cost.ok_or_else(|| {
                PyRuntimeError::new_err(
                    "this game has only a gradient; give it a method `cost`, or type its cost \
                     as a formula",
                )
            })
        })
    }

    /// The point of its action set that is nearest to x.
    fn project<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Vector<'py>> {
        stage::player(|me| {
            let mut nearest = like_action(me, x, "x")?;
            me.game().project(me.id(), &mut nearest);
            Ok(vector(x.py(), &nearest))
        })
    }

    /// x ← Π[x − step·F(x, mean)].
    fn descend(&self, step: f64, mean: &Bound<PyAny>) -> PyResult<()> {
        stage::update(|me, _, _| mean_for(me, mean).map(|mean| me.descend(step, &mean)))
    }

    /// Plays the solution of its own problem for F + price, with the mean fixed.
    #[pyo3(signature = (mean, price = None))]
    fn respond(&self, mean: &Bound<PyAny>, price: Option<&Bound<PyAny>>) -> PyResult<()> {
        stage::update(|me, _, _| {
            let price = match price {
                Some(price) => like_action(me, price, "the price")?,
                None => vec![0.0; me.action().len()],
            };
            let mean = mean_for(me, mean)?;
            me.game().respond(me.id(), me.action_mut(), &mean, &price);
            Ok(())
        })
    }

    /// A seeded numpy generator of its own. Ask for it in `start`.
    fn random<'py>(&self, py: Python<'py>, purpose: &str) -> PyResult<Bound<'py, PyAny>> {
        let mut stream = stage::start(|me, _| Ok(me.random(purpose)))?;
        py.import("numpy.random")?
            .call_method1("default_rng", ([stream.bits(), stream.bits()],))
    }
}

/// A broadcast as its receiver sees it.
#[pyclass(frozen, get_all, module = "asynag")]
pub struct Message {
    /// The player who sent it.
    sender: usize,
    /// The sender's count of its broadcasts. Its opening is 0.
    number: u64,
    /// What the sender returned from `start`, or gave to `broadcast`.
    fields: Py<PyAny>,
}

/// One update's inbox and outbox.
#[pyclass(frozen, module = "asynag")]
pub struct Mail;

#[pymethods]
impl Mail {
    /// Those that arrived since the last update. A sender may have none or several.
    #[getter]
    fn messages(&self, py: Python) -> PyResult<Vec<Message>> {
        stage::update(|_, mail, ledger| {
            let own = |fields: &[f64]| vector(py, &fields[ledger.own.clone()]).into_any().unbind();
            Ok(mail
                .messages()
                .map(|message| Message {
                    sender: message.sender,
                    number: message.number,
                    fields: own(message.fields),
                })
                .collect())
        })
    }

    /// Sends numbers of its own: as many as `start` returned.
    fn broadcast(&self, fields: &Bound<PyAny>) -> PyResult<()> {
        stage::update(|_, mail, ledger| {
            let fields = exactly(
                fields,
                ledger.own.len(),
                "the broadcast, which is as long as what `start` returned,",
            )?;
            mail.broadcast()[ledger.own.clone()].copy_from_slice(&fields);
            ledger.own_written = true;
            Ok(())
        })
    }

    /// Says what each copy costs, if that is not 64 bits for each field.
    fn charge(&self, bits: u64) -> PyResult<()> {
        stage::update(|_, mail, _| {
            mail.charge(bits);
            Ok(())
        })
    }

    /// Sends nothing in this update, for a variant with `silent = True`.
    fn stay_silent(&self) -> PyResult<()> {
        stage::update(|_, mail, ledger| {
            if !ledger.may_be_silent {
                return Err(PyRuntimeError::new_err(
                    "a variant that stays silent must set `silent = True`",
                ));
            }
            mail.stay_silent();
            ledger.silent = true;
            Ok(())
        })
    }
}
