//! The `plot:` section.

use asynag_algorithms::settings::{
    Choice, Count, Flag, Json, Keys, Kind, Node, Number, OneOrMany, Pair, Problem, Read, Text,
    json, same_name,
};

use super::Metric;

/// One figure, as it was asked for.
#[derive(Clone, Debug)]
pub struct Plot {
    /// Added to the experiment's name in the figure's file name.
    pub name: Option<String>,
    pub kind: PlotKind,
    pub title: Option<String>,
    pub note: Option<String>,
    pub size: Option<Size>,
    pub line: Line,
    pub band: bool,
    pub measure: Metric,
    /// The run that `actions`, `multipliers` and `timeline` show.
    pub run: u64,
    /// These three name grid axes, except that the `x` of curves is time, updates, messages or
    /// bits.
    pub x: Option<Node>,
    pub lines: Option<Node>,
    pub panels: Option<Node>,
    /// One row of panels for each.
    pub y: Vec<Quantity>,
    /// Whether `y` named some quantity twice. It is shown once.
    pub repeats_y: bool,
    pub x_style: AxisStyle,
    /// With several `y`, it applies to the first.
    pub y_style: AxisStyle,
}

/// What the user asked of one axis of a figure.
#[derive(Clone, Debug, Default)]
pub struct AxisStyle {
    pub label: Option<String>,
    /// The lower and the upper end, in the units shown.
    pub limits: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlotKind {
    Curves,
    Summary,
    Networks,
    Timeline,
    Load,
    Leaderboard,
    Profile,
    Actions,
    Multipliers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Median,
    Mean,
}

/// What a figure can show on its y axis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// One that runs record only when asked: `estimate_error`, `residual`, or a variant's own.
    Named(String),
    Gap,
    MinWeight,
    Violation,
    /// One number for each run.
    Score(Metric),
    Diverged,
    Reached,
    Rate,
}

/// In points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub width: f64,
    pub height: Option<f64>,
}

impl Size {
    /// 3.5 inches.
    pub const ONE_COLUMN: Self = Self {
        width: 252.0,
        height: None,
    };
    /// 7.17 inches.
    pub const TWO_COLUMNS: Self = Self {
        width: 516.0,
        height: None,
    };
}

const KINDS: [(&str, PlotKind); 9] = [
    ("actions", PlotKind::Actions),
    ("multipliers", PlotKind::Multipliers),
    ("curves", PlotKind::Curves),
    ("summary", PlotKind::Summary),
    ("networks", PlotKind::Networks),
    ("timeline", PlotKind::Timeline),
    ("load", PlotKind::Load),
    ("leaderboard", PlotKind::Leaderboard),
    ("profile", PlotKind::Profile),
];

const QUANTITIES: [(&str, Quantity); 8] = [
    ("gap", Quantity::Gap),
    ("min_weight", Quantity::MinWeight),
    ("violation", Quantity::Violation),
    ("time_to_target", Quantity::Score(Metric::Time)),
    ("bits_to_target", Quantity::Score(Metric::Bits)),
    ("diverged", Quantity::Diverged),
    ("reached", Quantity::Reached),
    ("rate", Quantity::Rate),
];

impl Plot {
    pub fn keys(keys: &mut Keys) -> Self {
        let lines = [("median", Line::Median), ("mean", Line::Mean)];
        let mut plot = Self {
            name: keys.optional(
                "name",
                Text,
                "The figure is <experiment>-<name>. Only one plot may go without.",
            ),
            kind: keys.get("kind", Choice(&KINDS), "curves", "What is drawn."),
            title: keys.optional(
                "title",
                Text,
                "Left out, the experiment's title; \"\" for none.",
            ),
            note: keys.optional("note", Text, "A remark under the figure."),
            size: keys.optional(
                "size",
                Sizes,
                "Left out, one column for one panel across, else two.",
            ),
            line: keys.get(
                "line",
                Choice(&lines),
                "median",
                "Which average of the runs a curve shows.",
            ),
            band: keys.get(
                "band",
                Flag,
                true,
                "Whether to shade from the 10th to the 90th percentile.",
            ),
            measure: Metric::read(keys),
            run: keys
                .optional(
                    "run",
                    Count(0..=crate::limits::RUNS_PER_CELL),
                    "The run that `actions`, `multipliers` and `timeline` show; left out, 0.",
                )
                .unwrap_or(0) as u64,
            x: keys.optional(
                "x",
                Names,
                "For curves: time, updates, messages or bits. For a summary: a numeric grid axis.",
            ),
            y: keys
                .optional(
                    "y",
                    OneOrMany(Quantities),
                    "What is measured; each gets its own panels.",
                )
                .unwrap_or_default(),
            lines: keys.optional(
                "lines",
                Names,
                "The grid axis that gives the lines; left out, the first.",
            ),
            panels: keys.optional(
                "panels",
                Names,
                "The grid axis that gives the panels; left out, the rest.",
            ),
            repeats_y: false,
            x_style: AxisStyle::default(),
            y_style: AxisStyle::default(),
        };
        plot.x_style.label = keys.optional("x_label", Text, "The label of the x axis.");
        plot.y_style.label = keys.optional("y_label", Text, "The label of the y axis.");
        plot.x_style.limits = keys.optional(
            "x_limits",
            Pair(Number::Any),
            "The ends of the x axis, in the units shown.",
        );
        plot.y_style.limits =
            keys.optional("y_limits", Pair(Number::Any), "The ends of the y axis.");
        if plot.y.is_empty() {
            plot.y.push(if plot.kind == PlotKind::Summary {
                Quantity::Score(plot.measure)
            } else {
                Quantity::Gap
            });
        }
        plot.drop_repeated_y();
        plot.validate(keys);
        plot
    }

    /// Takes `y: tracking_error` for the built-in one. A variant or a measure may have that name
    /// too.
    pub(super) fn resolve_tracking_error(&mut self) {
        for quantity in &mut self.y {
            if matches!(quantity, Quantity::Named(name) if same_name(name, Metric::TRACKING_ERROR))
            {
                *quantity = Quantity::Score(Metric::TrackingError);
            }
        }
    }

    fn drop_repeated_y(&mut self) {
        for quantity in std::mem::take(&mut self.y) {
            let is_known = self.y.iter().any(|known| match (known, &quantity) {
                (Quantity::Named(known), Quantity::Named(name)) => same_name(known, name),
                _ => *known == quantity,
            });
            if is_known {
                self.repeats_y = true;
            } else {
                self.y.push(quantity);
            }
        }
    }

    fn validate(&self, keys: &mut Keys) {
        if self
            .name
            .as_deref()
            .is_some_and(|name| !suits_a_file_name(name))
        {
            keys.reject(
                "name",
                "becomes part of a file name; use up to 60 letters, digits, - and _",
            );
        }

        for (key, style) in [("x_limits", &self.x_style), ("y_limits", &self.y_style)] {
            if style
                .limits
                .is_some_and(|[low, high]| high - low <= 1e-9 * high.abs().max(1e-290))
            {
                keys.reject(
                    key,
                    "the lower end must come first, and the ends must differ",
                );
            }
        }
        let logarithmic =
            matches!(self.kind, PlotKind::Curves | PlotKind::Summary) && self.y[0].is_logarithmic();
        if logarithmic && self.y_style.limits.is_some_and(|[low, _]| low <= 0.0) {
            keys.reject(
                "y_limits",
                "the axis is logarithmic, so both ends must be positive",
            );
        }
    }
}

fn suits_a_file_name(name: &str) -> bool {
    (1..=60).contains(&name.len())
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "-_".contains(c))
}

impl Quantity {
    pub fn names() -> impl Iterator<Item = &'static str> {
        QUANTITIES.into_iter().map(|(name, _)| name)
    }

    pub fn has_curve(&self) -> bool {
        matches!(
            self,
            Self::Named(_) | Self::Gap | Self::MinWeight | Self::Violation
        )
    }

    /// Whether its axis is always logarithmic. That of a named quantity depends on its values.
    pub fn is_logarithmic(&self) -> bool {
        matches!(
            self,
            Self::Gap | Self::MinWeight | Self::Violation | Self::Score(_)
        )
    }
}

/// The kind of a [`Quantity`]. The plan checks a name that is not known here.
struct Quantities;

impl Kind for Quantities {
    type Value = Quantity;

    fn read(&self, node: &Node) -> Read<Quantity> {
        Choice(&QUANTITIES).read(node).or_else(|_| {
            Text.read(node)
                .map(|(name, resolved)| (Quantity::Named(name), resolved))
        })
    }

    fn schema(&self) -> Json {
        let names: Vec<&str> = Quantity::names()
            .chain([
                Metric::TRACKING_ERROR,
                "estimate_error",
                "residual",
                "a measure",
                "a variant's own",
            ])
            .collect();
        json!({"title": names.join(" | "), "type": "string"})
    }
}

/// A name that only the plan can check, kept with its place.
struct Names;

impl Kind for Names {
    type Value = Node;

    fn read(&self, node: &Node) -> Read<Node> {
        Text.read(node)
            .map(|(_, resolved)| (node.clone(), resolved))
    }

    fn schema(&self) -> Json {
        Text.schema()
    }
}

struct Sizes;

const PRESETS: [(&str, Size); 2] = [
    ("one-column", Size::ONE_COLUMN),
    ("two-column", Size::TWO_COLUMNS),
];

impl Kind for Sizes {
    type Value = Size;

    fn read(&self, node: &Node) -> Read<Size> {
        if node.items().is_none() {
            return Choice(&PRESETS)
                .read(node)
                .map_err(|problem| problem.noting("or give [width, height] in mm"));
        }
        let (millimetres, resolved) = Pair(Number::Positive).read(node)?;
        if !millimetres
            .iter()
            .all(|length| (40.0..=600.0).contains(length))
        {
            return Err(Problem::at(
                &node.place,
                "width and height are in mm, and must be from 40 to 600",
            ));
        }
        // An inch has 72 points, and 25.4 mm.
        let [width, height] = millimetres.map(|length| length * 72.0 / 25.4);
        Ok((
            Size {
                width,
                height: Some(height),
            },
            resolved,
        ))
    }

    fn schema(&self) -> Json {
        let title = "one-column | two-column | [width, height] in mm";
        let forms = [Choice(&PRESETS).schema(), Pair(Number::Positive).schema()];
        json!({"title": title, "anyOf": forms})
    }
}
