//! Assigns the grid's cells to the panels and lines of each figure.

use std::collections::{BTreeMap, BTreeSet};

use asynag_algorithms::settings::{Choice, Kind, Node, Problem, parse_number, suggest};

use super::claims::axis_named;
use super::{Cell, Plan, Probe};
use crate::spec::{Axis, CASE, Metric, Plot, PlotKind, Quantity, TimeBase};

/// More than these cannot be told apart. The tables hold the rest.
const MAX_LINES: usize = 16;
const MAX_PANELS: usize = 12;
const MAX_LEADERBOARD_ROWS: usize = 80;

/// One figure, with the cells that each of its lines shows.
pub struct Layout {
    pub plot: Plot,
    /// The figure's file name, without the extension.
    pub file: String,
    pub x: Abscissa,
    /// The axes that tell lines apart, and those that tell panels apart.
    pub line_axes: Vec<usize>,
    pub panel_axes: Vec<usize>,
    pub panels: Vec<Panel>,
    /// Cells that did not fit.
    pub omitted: usize,
}

/// What a figure has on its x axis.
#[derive(Clone, Debug, PartialEq)]
pub enum Abscissa {
    Time,
    Updates,
    Messages,
    Bits,
    /// A grid axis, and the number of each of its values.
    Axis(usize, Vec<f64>),
}

/// Each line's place in the palette, and its cells: one, or one for each point of a summary.
pub type Panel = BTreeMap<usize, Vec<usize>>;

impl Layout {
    pub fn measure(&self) -> Metric {
        if self.x == Abscissa::Bits {
            Metric::Bits
        } else if self.plot.measure == Metric::TrackingError {
            Metric::TrackingError
        } else {
            Metric::Time
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = usize> {
        self.panels
            .iter()
            .flat_map(|panel| panel.values().flatten().copied())
    }
}

/// Fills in the plan's layouts. A plot that does not fit the grid is an error, unless `--set`
/// changed the grid.
pub fn resolve(plan: &mut Plan) -> Result<(), Problem> {
    for plot in &plan.experiment.plots {
        let place = &plan
            .experiment
            .document
            .get("plot")
            .unwrap_or(&plan.experiment.document)
            .place;
        if plot.repeats_y {
            plan.warnings.push(format!(
                "{place}: plot.y names a quantity twice, and it is shown once; list each once"
            ));
        }
        match lay_out(plan, plot).map_err(|problem| problem.or_at(place).under("plot")) {
            Ok(layout) => plan.layouts.push(layout),
            Err(problem) if plan.experiment.regridded => plan
                .warnings
                .push(format!("{problem}. The figure is left out")),
            Err(problem) => return Err(problem),
        }
    }
    Ok(())
}

/// The axis that the plot names under `key`, if it names one.
fn named(plan: &Plan, node: &Option<Node>, key: &str) -> Result<Option<usize>, Problem> {
    let Some(node) = node else { return Ok(None) };
    let axis = axis_named(plan, node.text().unwrap_or_default(), &node.place);
    axis.map(Some).map_err(|problem| problem.under(key))
}

/// The x axis of a plot that follows runs as they go.
fn running_abscissa(plan: &Plan, plot: &Plot) -> Result<Abscissa, Problem> {
    let Some(x) = &plot.x else {
        return Ok(match plot.measure {
            Metric::Time | Metric::TrackingError => Abscissa::Time,
            Metric::Bits => Abscissa::Bits,
        });
    };
    let clock = match plan.time_base() {
        TimeBase::Rounds => "rounds",
        TimeBase::Milliseconds | TimeBase::TimedRounds { .. } => "time",
    };
    let choices = [
        ("time", Abscissa::Time),
        (clock, Abscissa::Time),
        ("updates", Abscissa::Updates),
        ("messages", Abscissa::Messages),
        ("bits", Abscissa::Bits),
    ];
    match Choice(&choices).read(x) {
        Ok((abscissa, _)) => Ok(abscissa),
        Err(problem) => Err(problem
            .noting("a grid axis needs `kind: summary`")
            .under("x")),
    }
}

/// The x axis of a summary: the grid axis that it names, or else the first numeric one.
fn summary_abscissa(plan: &Plan, plot: &Plot) -> Result<Abscissa, Problem> {
    let found = match named(plan, &plot.x, "x")? {
        Some(axis) => numeric_axis(plan, axis),
        None => (0..plan.labels.len()).find_map(|axis| numeric_axis(plan, axis)),
    };
    found.ok_or_else(|| {
        Problem::new(
            "a summary is drawn against a grid axis whose values, or a case's labels, are all \
             numbers; name one",
        )
        .under("x")
    })
}

/// The axis with a number for each value, if all have one.
fn numeric_axis(plan: &Plan, axis: usize) -> Option<Abscissa> {
    let Axis { path, values, .. } = &plan.experiment.axes[axis];
    let settings = values.iter().flat_map(|value| &value.settings);
    let paths: BTreeSet<&String> = settings
        .map(|setting| &setting.path)
        .filter(|path| *path != "tune")
        .collect();
    let mut numbers = Vec::new();
    for (value, label) in values.iter().zip(&plan.labels[axis]) {
        // Cases have a number of their own only if all set one and the same path.
        let own = value
            .settings
            .iter()
            .find(|setting| paths.len() == 1 && paths.contains(&setting.path));
        let own = own.and_then(|setting| parse_number(setting.value.text()?));
        let number = if path == CASE {
            parse_number(label).or(own)
        } else {
            own.or(parse_number(label))
        };
        numbers.push(number.filter(|number| number.is_finite())?);
    }
    Some(Abscissa::Axis(axis, numbers))
}

fn check_quantities(plan: &Plan, plot: &Plot) -> Result<(), Problem> {
    const NO_CURVE: &str = "this is one number for each run, not a curve; add `kind: summary`";
    for quantity in &plot.y {
        if let Quantity::Named(name) = quantity
            && plan.experiment.measures.position(name).is_none()
            && plan
                .setups()
                .all(|setup| Probe::named(name, &*setup.algorithm) == Probe::Absent)
        {
            let own: BTreeSet<&str> = plan
                .setups()
                .flat_map(|setup| setup.algorithm.about().quantities)
                .copied()
                .collect();
            let mut known: Vec<&str> = Quantity::names()
                .chain(Probe::COMMON.map(|(name, _)| name))
                .chain(own)
                .collect();
            known.extend(
                plan.experiment
                    .measures
                    .names()
                    .chain([Metric::TRACKING_ERROR]),
            );
            return Err(
                Problem::new(format!("unknown name `{name}`; {}", suggest(name, known))).under("y"),
            );
        }
    }
    let is_table = matches!(plot.kind, PlotKind::Leaderboard | PlotKind::Profile);
    if plot.measure == Metric::TrackingError && !is_table && plot.kind != PlotKind::Summary {
        return Err(Problem::new(NO_CURVE).under("measure"));
    }
    if plot.kind == PlotKind::Curves && !plot.y.iter().all(Quantity::has_curve) {
        return Err(Problem::new(NO_CURVE).under("y"));
    }
    if plot.kind == PlotKind::Multipliers
        && plan
            .setups()
            .all(|setup| setup.instance.shared().is_empty())
    {
        return Err(Problem::new("a `multipliers` plot needs `game.shared`").under("kind"));
    }
    Ok(())
}

/// Which of the grid's axes tell lines apart, and which tell panels apart.
struct Roles {
    lines: Vec<usize>,
    panels: Vec<usize>,
}

fn roles(plan: &Plan, plot: &Plot, x: &Abscissa) -> Result<Roles, Problem> {
    let lines = named(plan, &plot.lines, "lines")?;
    let panels = named(plan, &plot.panels, "panels")?;
    let x_axis = match x {
        Abscissa::Axis(axis, _) => Some(*axis),
        _ => None,
    };
    let lines_clash = lines.is_some() && (lines == panels || lines == x_axis);
    let panels_clash = panels.is_some() && panels == x_axis;
    if lines_clash || panels_clash {
        return Err(Problem::new(
            "`x`, `lines` and `panels` must name different axes",
        ));
    }

    let free: Vec<usize> = (0..plan.labels.len())
        .filter(|&axis| Some(axis) != x_axis)
        .collect();
    let shows_one_cell_a_panel = matches!(
        plot.kind,
        PlotKind::Networks | PlotKind::Timeline | PlotKind::Actions | PlotKind::Multipliers
    );
    let lines: Vec<usize> = match (lines, panels) {
        _ if shows_one_cell_a_panel => Vec::new(),
        (Some(lines), _) => vec![lines],
        (None, Some(panels)) => free
            .iter()
            .copied()
            .filter(|&axis| axis != panels)
            .collect(),
        (None, None) => free.iter().copied().take(1).collect(),
    };
    let panels = free
        .into_iter()
        .filter(|axis| !lines.contains(axis))
        .collect();
    Ok(Roles { lines, panels })
}

/// The number of a cell's combination of values on `axes`, among all such combinations.
fn rank(plan: &Plan, cell: &Cell, axes: &[usize]) -> usize {
    axes.iter().fold(0, |rank, &axis| {
        rank * plan.labels[axis].len() + cell.position[axis]
    })
}

fn lay_out(plan: &Plan, plot: &Plot) -> Result<Layout, Problem> {
    check_quantities(plan, plot)?;
    let x = match plot.kind {
        PlotKind::Summary => summary_abscissa(plan, plot)?,
        _ => running_abscissa(plan, plot)?,
    };
    let is_table = matches!(plot.kind, PlotKind::Leaderboard | PlotKind::Profile);
    if x == Abscissa::Bits && !(is_table || plot.kind == PlotKind::Curves) {
        return Err(
            Problem::new("this kind of plot cannot show bits; remove `x` or `measure`")
                .under("kind"),
        );
    }
    let roles = roles(plan, plot, &x)?;

    let most_panels = if is_table {
        MAX_LEADERBOARD_ROWS
    } else {
        MAX_PANELS
    };
    let mut panels: BTreeMap<usize, Panel> = BTreeMap::new();
    let mut omitted = 0;
    for (index, cell) in plan.cells.iter().enumerate() {
        let line = rank(plan, cell, &roles.lines);
        let panel = rank(plan, cell, &roles.panels);
        if line >= MAX_LINES || panel >= most_panels {
            omitted += 1;
        } else if cell.skipped.is_none() || plot.kind == PlotKind::Leaderboard {
            panels
                .entry(panel)
                .or_default()
                .entry(line)
                .or_default()
                .push(index);
        }
    }

    let name = &plan.experiment.name;
    let layout = Layout {
        plot: plot.clone(),
        file: match &plot.name {
            Some(suffix) => format!("{name}-{suffix}"),
            None => name.clone(),
        },
        x,
        line_axes: roles.lines,
        panel_axes: roles.panels,
        panels: panels.into_values().collect(),
        omitted,
    };
    if plot.kind == PlotKind::Load && !layout.cells().all(|cell| has_base_load(&plan.cells[cell])) {
        return Err(Problem::new(
            "a `load` plot needs a game with a base load, such as `charging`, and a fixed \
             equilibrium",
        )
        .under("kind"));
    }
    Ok(layout)
}

fn has_base_load(cell: &Cell) -> bool {
    cell.candidates.iter().all(|one| {
        let instance = &one.setup.instance;
        instance.game().base_load().is_some() && !instance.moves() && one.setup.equilibrium.exists()
    })
}
