//! Assigns the grid's cells to the panels and lines of each figure.

use std::collections::{BTreeMap, BTreeSet};

use asynag_algorithms::settings::{Choice, Kind, Node, Problem, parse_number, suggest};

use super::claims::axis_named;
use super::{Plan, Probe};
use crate::spec::{Axis, CASE, Measure, Plot, PlotKind, Quantity, TimeBase};

/// More than these cannot be told apart. The tables hold the rest.
const MAX_LINES: usize = 16;
const MAX_PANELS: usize = 12;
const MAX_LEADERBOARD_ROWS: usize = 80;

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
    pub fn measure(&self) -> Measure {
        if self.x == Abscissa::Bits {
            Measure::Bits
        } else {
            Measure::Time
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = usize> {
        self.panels
            .iter()
            .flat_map(|panel| panel.values().flatten().copied())
    }
}

pub fn resolve(plan: &mut Plan) -> Result<(), Problem> {
    for plot in &plan.experiment.plots {
        let place = &plan
            .experiment
            .document
            .get("plot")
            .unwrap_or(&plan.experiment.document)
            .place;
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

fn named(plan: &Plan, node: &Option<Node>, key: &str) -> Result<Option<usize>, Problem> {
    let find = |node: &Node| {
        axis_named(plan, node.text().unwrap_or_default(), &node.place)
            .map_err(|problem| problem.under(key))
    };
    node.as_ref().map(find).transpose()
}

fn abscissa(plan: &Plan, plot: &Plot) -> Result<Abscissa, Problem> {
    if plot.kind != PlotKind::Summary {
        let choices = [
            ("time", Abscissa::Time),
            (
                if plan.time_base() == TimeBase::Rounds {
                    "rounds"
                } else {
                    "time"
                },
                Abscissa::Time,
            ),
            ("updates", Abscissa::Updates),
            ("messages", Abscissa::Messages),
            ("bits", Abscissa::Bits),
        ];
        let read = |x: &Node| {
            Choice(&choices).read(x).map_err(|problem| {
                problem
                    .noting("a grid axis needs `kind: summary`")
                    .under("x")
            })
        };
        return plot.x.as_ref().map_or(
            Ok(if plot.measure == Measure::Bits {
                Abscissa::Bits
            } else {
                Abscissa::Time
            }),
            |x| Ok(read(x)?.0),
        );
    }
    let numbers = |axis: usize| {
        let Axis { path, values, .. } = &plan.experiment.axes[axis];
        let paths: BTreeSet<&String> = values
            .iter()
            .flat_map(|value| &value.settings)
            .map(|(path, _)| path)
            .filter(|path| *path != "tune")
            .collect();
        let numbers = values.iter().zip(&plan.labels[axis]).map(|(value, label)| {
            // Cases have a number of their own only if all set one and the same path.
            let own = value
                .settings
                .iter()
                .find(|(path, _)| paths.len() == 1 && paths.contains(path));
            let own = own.and_then(|(_, node)| parse_number(node.text()?));
            if path == CASE {
                parse_number(label).or(own)
            } else {
                own.or(parse_number(label))
            }
        });
        Some(Abscissa::Axis(
            axis,
            numbers
                .map(|number| number.filter(|number| number.is_finite()))
                .collect::<Option<_>>()?,
        ))
    };
    let found = match named(plan, &plot.x, "x")? {
        Some(axis) => numbers(axis),
        None => (0..plan.labels.len()).find_map(numbers),
    };
    found.ok_or_else(|| {
        Problem::new(
            "a summary is drawn against a grid axis whose values, or a case's labels, are all \
             numbers; name one",
        )
        .under("x")
    })
}

fn check_quantities(plan: &Plan, plot: &Plot) -> Result<(), Problem> {
    for quantity in &plot.y {
        if let Quantity::Named(name) = quantity
            && plan
                .setups()
                .all(|setup| Probe::named(name, &*setup.algorithm) == Probe::Absent)
        {
            let own: BTreeSet<&str> = plan
                .setups()
                .flat_map(|setup| setup.algorithm.about().quantities)
                .copied()
                .collect();
            let known = Quantity::names()
                .chain(Probe::COMMON.map(|(name, _)| name))
                .chain(own);
            return Err(
                Problem::new(format!("unknown name `{name}`; {}", suggest(name, known))).under("y"),
            );
        }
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

fn lay_out(plan: &Plan, plot: &Plot) -> Result<Layout, Problem> {
    check_quantities(plan, plot)?;
    let x = abscissa(plan, plot)?;
    if x == Abscissa::Bits
        && !matches!(
            plot.kind,
            PlotKind::Curves | PlotKind::Leaderboard | PlotKind::Profile
        )
    {
        return Err(
            Problem::new("this kind of plot cannot show bits; remove `x` or `measure`")
                .under("kind"),
        );
    }
    let (lines, panels) = (
        named(plan, &plot.lines, "lines")?,
        named(plan, &plot.panels, "panels")?,
    );
    let x_axis = if let Abscissa::Axis(axis, _) = x {
        Some(axis)
    } else {
        None
    };
    if (lines.is_some() && (lines == panels || lines == x_axis))
        || (panels.is_some() && panels == x_axis)
    {
        return Err(Problem::new(
            "`x`, `lines` and `panels` must name different axes",
        ));
    }
    let free: Vec<usize> = (0..plan.labels.len())
        .filter(|&axis| Some(axis) != x_axis)
        .collect();
    let lines = lines.or(free.iter().copied().find(|&axis| Some(axis) != panels));
    let gives_lines = |&axis: &usize| match plot.kind {
        PlotKind::Networks | PlotKind::Timeline | PlotKind::Actions | PlotKind::Multipliers => {
            false
        }
        _ => {
            Some(axis) == lines
                || (plot.lines.is_none() && panels.is_some_and(|panels| panels != axis))
        }
    };
    let (line_axes, panel_axes): (Vec<usize>, Vec<usize>) = free.into_iter().partition(gives_lines);

    let most_panels = if matches!(plot.kind, PlotKind::Leaderboard | PlotKind::Profile) {
        MAX_LEADERBOARD_ROWS
    } else {
        MAX_PANELS
    };
    let mut panels: BTreeMap<usize, Panel> = BTreeMap::new();
    let mut omitted = 0;
    for (index, cell) in plan.cells.iter().enumerate() {
        let rank = |axes: &[usize]| {
            axes.iter().fold(0, |rank, &axis| {
                rank * plan.labels[axis].len() + cell.position[axis]
            })
        };
        if rank(&line_axes) >= MAX_LINES || rank(&panel_axes) >= most_panels {
            omitted += 1;
        } else if cell.skipped.is_none() || plot.kind == PlotKind::Leaderboard {
            panels
                .entry(rank(&panel_axes))
                .or_default()
                .entry(rank(&line_axes))
                .or_default()
                .push(index);
        }
    }
    let name = &plan.experiment.name;
    let file = plot
        .name
        .as_ref()
        .map_or_else(|| name.clone(), |suffix| format!("{name}-{suffix}"));
    let layout = Layout {
        plot: plot.clone(),
        file,
        x,
        line_axes,
        panel_axes,
        panels: panels.into_values().collect(),
        omitted,
    };
    let has_load = |cell: usize| {
        plan.cells[cell]
            .candidates
            .iter()
            .all(|one| one.setup.instance.game().base_load().is_some())
    };
    if plot.kind == PlotKind::Load && !layout.cells().all(has_load) {
        return Err(Problem::new(
            "a `load` plot needs a game with a base load, such as `charging`",
        )
        .under("kind"));
    }
    Ok(layout)
}
