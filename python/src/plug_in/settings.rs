//! The settings that a class declares, asked for as any others are.

use asynag::algorithms::settings::{Json, Kind, Node, Read, Text};
use asynag::prelude::{self as rust, Choice, Count, Flag, Keys, Number, Steps, Trouble};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::{PublicCopyOptions, PushSumOptions, Step, lasting};

/// A setting as `settings.py` declares it.
pub struct Declared {
    pub name: &'static str,
    pub kind: &'static str,
    pub default: Json,
    pub doc: &'static str,
    pub range: Number,
    choices: Vec<(&'static str, &'static str)>,
}

/// A setting's value in one cell.
#[derive(Clone)]
pub enum Value {
    Number(f64),
    Count(usize),
    Flag(bool),
    Text(String),
    Step(rust::Step),
    PushSum(rust::PushSumOptions),
    PublicCopies(rust::PublicCopyOptions),
}

impl Declared {
    fn of(setting: &Json) -> Self {
        let range = match lasting(&setting["within"]) {
            "positive" => Number::Positive,
            "non-negative" => Number::NonNegative,
            "fraction" => Number::Fraction,
            _ => Number::Any,
        };
        let choices = setting["choices"]
            .as_array()
            .into_iter()
            .flatten()
            .map(lasting);
        Self {
            name: lasting(&setting["name"]),
            kind: lasting(&setting["kind"]),
            default: setting["default"].clone(),
            doc: lasting(&setting["doc"]),
            range,
            choices: choices.map(|choice| (choice, choice)).collect(),
        }
    }

    /// The settings in a class's description.
    pub fn all(about: &Json) -> Vec<Self> {
        about["settings"]
            .as_array()
            .into_iter()
            .flatten()
            .map(Self::of)
            .collect()
    }

    pub fn ask(&self, keys: &mut Keys) -> Value {
        match self.kind {
            "push-sum" => return Value::PushSum(rust::PushSumOptions::read(keys)),
            "public-copies" => return Value::PublicCopies(rust::PublicCopyOptions::read(keys)),
            "step" if self.name == "step" => {
                keys.advise(Trouble::Divergence, "lower `algorithm.step`")
            }
            _ => {}
        }
        keys.get(self.name, self, self.default.clone(), self.doc)
    }

    /// The whole numbers that it may be: from 1 if it must be positive, and else from 0.
    fn count(&self) -> Count {
        Count(usize::from(self.range == Number::Positive)..=usize::MAX)
    }
}

impl Kind for &Declared {
    type Value = Value;

    fn read(&self, node: &Node) -> Read<Value> {
        fn wrapped<T>(read: Read<T>, wrap: impl FnOnce(T) -> Value) -> Read<Value> {
            read.map(|(value, resolved)| (wrap(value), resolved))
        }
        match self.kind {
            "int" => wrapped(self.count().read(node), Value::Count),
            "bool" => wrapped(Flag.read(node), Value::Flag),
            "step" => wrapped(Steps.read(node), Value::Step),
            "str" if self.choices.is_empty() => wrapped(Text.read(node), Value::Text),
            "str" => wrapped(Choice(&self.choices).read(node), |choice| {
                Value::Text(choice.into())
            }),
            _ => wrapped(self.range.read(node), Value::Number),
        }
    }

    fn schema(&self) -> Json {
        match self.kind {
            "int" => self.count().schema(),
            "bool" => Flag.schema(),
            "step" => Steps.schema(),
            "str" if self.choices.is_empty() => Text.schema(),
            "str" => Choice(&self.choices).schema(),
            _ => self.range.schema(),
        }
    }
}

impl Value {
    pub fn to_python(&self, py: Python) -> PyResult<Py<PyAny>> {
        match self.clone() {
            Self::Number(value) => value.into_py_any(py),
            Self::Count(value) => value.into_py_any(py),
            Self::Flag(value) => value.into_py_any(py),
            Self::Text(value) => value.into_py_any(py),
            Self::Step(value) => Step(value).into_py_any(py),
            Self::PushSum(value) => PushSumOptions(value).into_py_any(py),
            Self::PublicCopies(value) => PublicCopyOptions(value).into_py_any(py),
        }
    }
}
