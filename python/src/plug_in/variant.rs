//! A Python class as a variant. Each player is one instance of it.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use asynag::algorithms::settings::Json;
use asynag::prelude::{self as rust, About, Keys, MatrixForm, StepRule, Variant};
use pyo3::exceptions::{PyAttributeError, PyRuntimeError};
use pyo3::intern;
use pyo3::prelude::*;

use super::settings::{Declared, Value};
use super::stage::{self, Ledger, Opening, Stage};
use super::{Mail, Move, Player, PushSum, lasting};
use crate::arrays::numbers;
use crate::attend::guarded;

struct Params {
    class: Arc<Py<PyAny>>,
    values: Vec<(&'static str, Value)>,
    rule: Option<StepRule>,
    silent: bool,
}

struct Scripted {
    object: Py<PyAny>,
    /// Python's, and a copy for the driver to look at.
    sum: Option<(Py<PushSum>, rust::PushSum)>,
    has_part: bool,
    own: Range<usize>,
    /// Attributes, read when the driver first asks after an update.
    estimate: OnceCell<Option<Vec<f64>>>,
    multipliers: OnceCell<Option<Vec<f64>>>,
}

pub fn register(kinds: &mut rust::Registry, class: Py<PyAny>, described: &Json) {
    let (mut about, is) = (
        About::new(lasting(&described["name"]), lasting(&described["summary"])),
        |flag: &str| described[flag] == true,
    );
    (about.lock_step, about.pairwise, about.undirected) = (
        is("lock_step"),
        is("pairwise"),
        is("undirected") || is("pairwise"),
    );
    (about.shared_constraints, about.equalities) = (
        is("shared_constraints") || is("equalities"),
        is("equalities"),
    );
    (about.centralised, about.silent, about.citation) = (
        is("centralised"),
        is("silent"),
        lasting(&described["citation"]),
    );
    about.quantities = described["quantities"]
        .as_array()
        .into_iter()
        .flatten()
        .map(lasting)
        .collect::<Vec<_>>()
        .leak();
    let rules = [
        ("catch-up", StepRule::CatchUp),
        ("own-count", StepRule::OwnCount),
        ("weighted", StepRule::Weighted),
        ("reported", StepRule::Reported),
    ];
    let rule = rules
        .into_iter()
        .find(|(name, _)| described["step_rule"] == *name)
        .map(|(_, rule)| rule);
    let (class, declared) = (Arc::new(class), Declared::all(described));
    kinds.variant_from::<Scripted>(about, move |keys| Params {
        class: class.clone(),
        values: declared
            .iter()
            .map(|one| (one.name, one.ask(keys)))
            .collect(),
        rule,
        silent: about.silent,
    });
}

impl Scripted {
    fn attribute(&self, name: &str) -> Option<Vec<f64>> {
        guarded(|py| {
            self.object
                .bind(py)
                .getattr_opt(name)?
                .filter(|value| !value.is_none())
                .map(|value| numbers(&value, name))
                .transpose()
        })
    }

    fn check(&self, ledger: &Ledger) -> PyResult<()> {
        let fault = match () {
            _ if self.has_part
                && (ledger.part_reads, ledger.part_sends) != (1, usize::from(!ledger.silent)) =>
            {
                "every update must call `read` and then `send` once, on its PushSum or \
                 PublicCopies; a silent one only `read`"
            }
            _ if !self.own.is_empty() && !ledger.own_written && !ledger.silent => {
                "every update must call `mail.broadcast`, as `start` returned fields"
            }
            _ => return Ok(()),
        };
        Err(PyRuntimeError::new_err(fault))
    }
}

impl Variant for Scripted {
    const ABOUT: About = About::new("python", "Each class brings its own.");
    type Params = Params;

    fn params(_: &mut Keys) -> Params {
        unreachable!("it is registered with a function of its own")
    }

    fn needs(params: &Params, about: About) -> About {
        params
            .values
            .iter()
            .fold(about, |about, (_, value)| match value {
                Value::PublicCopies(options) => options.needs(about),
                _ => about,
            })
    }

    fn start(params: &Params, me: &rust::Player, fields: &mut Vec<f64>) -> Self {
        guarded(|py| {
            let (object, mut opening) = (params.class.call0(py)?, Opening::default());
            params
                .values
                .iter()
                .try_for_each(|(name, value)| object.setattr(py, *name, value.to_python(py)?))?;
            let returned = stage::lend(
                |see| see(Stage::Start(me, &mut opening)),
                || object.call_method1(py, "start", (Player,)),
            )?;
            let own = if returned.is_none(py) {
                Vec::new()
            } else {
                numbers(returned.bind(py), "what `start` returns")?
            };
            *fields = [&opening.fields[..], &own].concat();
            let sum = opening
                .sum
                .map(|sum| (sum.clone_ref(py), sum.borrow(py).0.clone()));
            let (has_part, own) = (
                sum.is_some() || opening.has_copies,
                opening.fields.len()..fields.len(),
            );
            Ok(Self {
                object,
                sum,
                has_part,
                own,
                estimate: OnceCell::new(),
                multipliers: OnceCell::new(),
            })
        })
    }

    fn update(
        &mut self,
        params: &Params,
        me: &mut rust::Player,
        mail: &mut rust::Mail,
    ) -> rust::Move {
        guarded(|py| {
            let mut ledger = Ledger {
                own: self.own.clone(),
                may_be_silent: params.silent,
                ..Ledger::default()
            };
            let call = || {
                self.object
                    .call_method1(py, intern!(py, "update"), (Player, Mail))
            };
            let returned =
                stage::lend(|see| see(Stage::Update(me, mail, &mut ledger)), call)?.into_bound(py);
            self.check(&ledger)?;
            (self.estimate, self.multipliers) = Default::default();
            self.sum
                .iter_mut()
                .for_each(|(sum, copy)| copy.clone_from(&sum.borrow(py).0));
            match returned.cast::<Move>() {
                Ok(moved) => Ok(moved.get().0),
                Err(_) => Ok(rust::Move::by(
                    returned.extract::<Option<f64>>()?.unwrap_or_default(),
                )),
            }
        })
    }

    fn push_sum(&self) -> Option<&rust::PushSum> {
        self.sum.as_ref().map(|(_, copy)| copy)
    }

    fn estimate(&self) -> &[f64] {
        let own = self
            .estimate
            .get_or_init(|| self.attribute("estimate"))
            .as_deref();
        own.or(self.push_sum().map(rust::PushSum::estimate))
            .unwrap_or_default()
    }

    fn multipliers(&self) -> &[f64] {
        self.multipliers
            .get_or_init(|| self.attribute("multipliers"))
            .as_deref()
            .unwrap_or_default()
    }

    fn quantity(&self, name: &str) -> f64 {
        let missing = || {
            guarded(|_| {
                Err(PyAttributeError::new_err(format!(
                    "`{name}` is among the quantities, so `start` must set self.{name}"
                )))
            })
        };
        asynag::algorithms::numeric::magnitude(&self.attribute(name).unwrap_or_else(missing))
    }

    fn matrix_form(params: &Params) -> Option<MatrixForm> {
        let values = || params.values.iter().map(|(_, value)| value);
        let step = values().find_map(|value| {
            if let Value::Step(step) = value {
                Some(step)
            } else {
                None
            }
        })?;
        let options = values().find_map(|value| {
            if let Value::PushSum(options) = value {
                Some(*options)
            } else {
                None
            }
        });
        MatrixForm::of(params.rule?, step, &options.unwrap_or_default())
    }
}
