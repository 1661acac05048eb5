//! A Python class as a variant. Each player is one instance of it.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use asynag::algorithms::settings::Json;
use asynag::prelude::{self as rust, About, Keys, MatrixForm, StepRule, Variant};
use pyo3::exceptions::{PyAttributeError, PyRuntimeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::hosted::Hosted;
use super::moves;
use super::settings::{Declared, Value};
use super::stage::{self, Ledger, Opening, Stage};
use super::{Mail, Player, PushSum, has, lasting};
use crate::arrays::numbers;
use crate::home::Home;

struct Params {
    hosted: Hosted,
    values: Vec<(&'static str, Value)>,
    /// The settings that the experiment itself gives.
    given: Vec<&'static str>,
    rule: Option<StepRule>,
    silent: bool,
}

/// A player's `PushSum`.
struct Sum {
    in_python: Py<PushSum>,
    /// Brought up to date after each update, for the driver to look at without Python.
    copy: rust::PushSum,
}

struct Scripted {
    home: Arc<Home>,
    object: Py<PyAny>,
    sum: Option<Sum>,
    /// Whether it has a `PushSum` or `PublicCopies`.
    has_part: bool,
    bits_of_copies: Option<u64>,
    /// The fields of the broadcast that the class writes itself.
    own: Range<usize>,
    /// Attributes, read when the driver first asks after an update.
    estimate: OnceCell<Option<Vec<f64>>>,
    multipliers: OnceCell<Option<Vec<f64>>>,
}

fn about_of(described: &Json) -> About {
    let mut about = About::new(lasting(&described["name"]), lasting(&described["summary"]));
    about.continuous = has(described, "needs_dt");
    about.lock_step = has(described, "lock_step") || about.continuous;
    about.pairwise = has(described, "pairwise");
    about.undirected = has(described, "undirected") || about.pairwise;
    about.equalities = has(described, "equalities");
    about.shared_constraints = has(described, "shared_constraints") || about.equalities;
    about.centralised = has(described, "centralised");
    about.silent = has(described, "silent");
    about.mixing = match described["mixes_by"].as_str() {
        Some("row-stochastic") => Some(rust::Mixing::RowStochastic),
        Some("column-stochastic") => Some(rust::Mixing::ColumnStochastic),
        Some("doubly-stochastic") => Some(rust::Mixing::DoublyStochastic),
        Some("symmetric") => Some(rust::Mixing::Symmetric),
        _ => None,
    };
    about.citation = lasting(&described["citation"]);
    let quantities = described["quantities"].as_array().into_iter().flatten();
    about.quantities = quantities.map(lasting).collect::<Vec<_>>().leak();
    about
}

pub fn register(kinds: &mut rust::Registry, hosted: Hosted, described: &Json) {
    let about = about_of(described);
    let rule = match described["step_rule"].as_str() {
        Some("catch-up") => Some(StepRule::CatchUp),
        Some("own-count") => Some(StepRule::OwnCount),
        Some("weighted") => Some(StepRule::Weighted),
        Some("reported") => Some(StepRule::Reported),
        _ => None,
    };

    let declared = Declared::all(described);
    kinds.variant_from::<Scripted>(about, move |keys| Params {
        hosted: hosted.clone(),
        given: declared
            .iter()
            .map(|one| one.name)
            .filter(|name| keys.has(name))
            .collect(),
        values: declared
            .iter()
            .map(|one| (one.name, one.ask(keys)))
            .collect(),
        rule,
        silent: about.silent,
    });
}

impl Scripted {
    /// An attribute's numbers, unless it is missing or `None`.
    fn attribute(&self, name: &str) -> Option<Vec<f64>> {
        self.home.guarded(|py| {
            self.object
                .bind(py)
                .getattr_opt(name)?
                .filter(|value| !value.is_none())
                .map(|value| numbers(&value, name))
                .transpose()
        })
    }

    /// An update that forgot a part of its broadcast would send stale numbers.
    fn check(&self, ledger: &Ledger) -> PyResult<()> {
        let sends_due = usize::from(!ledger.silent);
        if self.has_part && (ledger.part_reads != 1 || ledger.part_sends != sends_due) {
            return Err(PyRuntimeError::new_err(
                "every update must call `read` and then `send` once, on its PushSum or \
                 PublicCopies; a silent one only `read`",
            ));
        }
        if !self.own.is_empty() && !ledger.own_written && !ledger.silent {
            return Err(PyRuntimeError::new_err(
                "every update must call `mail.broadcast`, as `start` returned fields",
            ));
        }
        Ok(())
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
        let Hosted { plugin, home, .. } = &params.hosted;
        home.guarded(|py| {
            let values = PyDict::new(py);
            for (name, value) in &params.values {
                values.set_item(name, value.to_python(py)?)?;
            }
            let object = plugin.call_method1(py, "make_player", (values, &params.given))?;
            let mut opening = Opening::default();
            let returned = stage::lend(
                |see| see(Stage::Start(me, &mut opening)),
                || object.call_method1(py, "start", (Player,)),
            )?;
            plugin.call_method1(py, "check_flags", (&object,))?;
            let own = if returned.is_none(py) {
                Vec::new()
            } else {
                numbers(returned.bind(py), "what `start` returns")?
            };
            *fields = [&opening.fields[..], &own].concat();
            let sum = opening.sum.map(|sum| Sum {
                in_python: sum.clone_ref(py),
                copy: sum.borrow(py).0.clone(),
            });
            let has_part = sum.is_some() || opening.bits_of_copies.is_some();
            let own = opening.fields.len()..fields.len();
            Ok(Self {
                home: home.clone(),
                object,
                sum,
                has_part,
                bits_of_copies: opening.bits_of_copies,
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
        params.hosted.home.guarded(|py| {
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
            self.estimate = OnceCell::new();
            self.multipliers = OnceCell::new();
            if let Some(sum) = &mut self.sum {
                sum.copy.clone_from(&sum.in_python.borrow(py).0);
            }
            moves::from_python(&returned)
        })
    }

    fn message_bits(&self, _: &Params, _: &rust::Player) -> Vec<u64> {
        match self.attribute("message_bits") {
            Some(pattern) => pattern.into_iter().map(|bits| bits as u64).collect(),
            None => Vec::from_iter(self.bits_of_copies),
        }
    }

    fn push_sum(&self) -> Option<&rust::PushSum> {
        self.sum.as_ref().map(|sum| &sum.copy)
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
        let values = self.attribute(name).unwrap_or_else(|| {
            let fault =
                format!("`{name}` is among the quantities, so `start` must set self.{name}");
            self.home.guarded(|_| Err(PyAttributeError::new_err(fault)))
        });
        asynag::algorithms::numeric::magnitude(&values)
    }

    fn matrix_form(params: &Params) -> Option<MatrixForm> {
        let step = params.values.iter().find_map(|(_, value)| match value {
            Value::Step(step) => Some(step),
            _ => None,
        });
        let options = params.values.iter().find_map(|(_, value)| match value {
            Value::PushSum(options) => Some(*options),
            _ => None,
        });
        MatrixForm::of(params.rule?, step?, &options.unwrap_or_default())
    }
}
