//! The key `equilibrium`, which says what runs are measured against.

use super::keys::Drawn;
use super::parameter::{Parameter, Parameters, Shape};
use crate::Table;
use crate::games::GameKeys;
use crate::settings::{Choice, Json, Keys, Kind, Node, Number, Read, Section, json};

const KEY: &str = "equilibrium";

/// Which equilibrium is wanted. A point has a row for each player.
#[derive(Clone, Debug, Default)]
pub enum Wanted<Point = Table> {
    /// The only one. A game with several is refused.
    #[default]
    Unique,
    /// The one that the solver finds from this point.
    Near(Point),
    /// This point itself, once it is polished.
    At(Point),
    /// None at all.
    None,
}

/// The kind of the key.
struct Selection;

const WORDS: [(&str, Wanted<Parameter>); 2] = [("unique", Wanted::Unique), ("none", Wanted::None)];

fn point_keys(keys: &mut Keys) -> Wanted<Parameter> {
    let near = keys.optional(
        "near",
        Parameters(Number::Any),
        "The actions from which the solver searches.",
    );
    let at = keys.optional(
        "at",
        Parameters(Number::Any),
        "An equilibrium of your own, to be polished and certified.",
    );
    match (near, at) {
        (Some(point), None) => Wanted::Near(point),
        (None, Some(point)) => Wanted::At(point),
        _ => {
            keys.reject("near", "give exactly one of `near` and `at`");
            Wanted::Unique
        }
    }
}

impl Kind for Selection {
    type Value = Wanted<Parameter>;

    fn read(&self, node: &Node) -> Read<Self::Value> {
        if node.entries().is_some() {
            return Section(point_keys).read(node);
        }
        Choice(&WORDS)
            .read(node)
            .map_err(|problem| problem.noting("or a point, as in {near: [1, 2]} or {at: [1, 2]}"))
    }

    fn schema(&self) -> Json {
        let forms = [Section(point_keys).schema(), Choice(&WORDS).schema()];
        json!({"title": "unique, none, {near: …} or {at: …}", "anyOf": forms})
    }
}

impl Wanted {
    /// Whether the user has left the default. A game's constructor may ask this before the key is
    /// read.
    pub(crate) fn is_chosen(keys: &GameKeys) -> bool {
        !matches!(keys.keys.peek(KEY, Selection), None | Some(Wanted::Unique))
    }

    /// Asks for the key. `None` stands for a value that is left out or wrong.
    pub(crate) fn ask(keys: &mut GameKeys) -> Option<Wanted<Parameter>> {
        // A game that has an `equilibrium` of its own keeps it.
        if keys.keys.was_asked(KEY) {
            return None;
        }
        keys.keys.optional(
            KEY,
            Selection,
            "What runs are measured against. By default the game must have a unique equilibrium.",
        )
    }

    /// Draws the point, if there is one, and notes the choice for traces.
    pub(crate) fn draw(
        written: Option<Wanted<Parameter>>,
        keys: &mut GameKeys,
        shape: Shape,
    ) -> Self {
        let (wanted, for_traces) = match written {
            None | Some(Wanted::Unique) => return Self::Unique,
            Some(Wanted::None) => (Self::None, json!("none")),
            Some(Wanted::Near(point)) => {
                let point = keys.fill_from(KEY, KEY, &point, shape);
                let json = json!({"near": point.rows_json()});
                (Self::Near(point), json)
            }
            Some(Wanted::At(point)) => {
                let point = keys.fill_from(KEY, KEY, &point, shape);
                let json = json!({"at": point.rows_json()});
                (Self::At(point), json)
            }
        };
        keys.drawn.push((KEY, Drawn::Scalar(for_traces)));
        wanted
    }
}
