//! Warns of a variant that is run outside its assumptions. It still runs, as a paper may want to
//! show just that.

use asynag_algorithms::Registry;
use asynag_algorithms::driver::Algorithm;
use asynag_algorithms::settings::Trouble;

use super::suitability::Surroundings;
use crate::spec::Timing;

/// A player that is woken by a message that it must hold back gives weight away, and gets none.
fn risks_collapse(algorithm: &dyn Algorithm, timing: &Timing) -> bool {
    let about = algorithm.about();
    let [least_delay, most_delay] = timing.delay.support();
    let can_overtake = least_delay < most_delay && !about.lock_step;
    let is_unguarded = algorithm
        .matrix_form()
        .is_some_and(|form| form.options.is_compressed() && form.options.weight_floor == 0.0);
    can_overtake && is_unguarded && !about.weight_proof
}

/// The assumption that does not hold, with a remedy. The words follow the variant's name.
pub fn broken(
    algorithm: &dyn Algorithm,
    around: &Surroundings,
    registry: &Registry,
) -> Option<String> {
    let about = algorithm.about();
    let is_lossy = around.timing.loss.rate > 0.0;
    if is_lossy && let Some(remedy) = algorithm.remedy(Trouble::LostMass) {
        return Some(format!(
            "assumes that no message is lost, and else ends in the wrong place; {remedy}"
        ));
    }
    if is_lossy && about.assumes_no_loss {
        return Some(
            "assumes that no message is lost, and else ends in the wrong place; remove \
             `timing.loss`, or use `weighted` with `robust: true`"
                .into(),
        );
    }
    if risks_collapse(algorithm, around.timing) {
        return Some(
            "holds back compressed messages that overtake others, and its weights can then \
             collapse; set `algorithm.weight_floor: 0.03`, or use `weighted`"
                .into(),
        );
    }
    let links_vary = is_lossy || around.changes.is_some();
    if links_vary && about.shares_on_fixed_links && !around.instance.shared().is_empty() {
        let able: Vec<String> = registry
            .variants()
            .filter(|(other, _)| {
                other.shared_constraints && !other.shares_on_fixed_links && !other.averaging
            })
            .map(|(other, _)| format!("`{}`", other.name))
            .collect();
        return Some(format!(
            "needs a fixed network without loss to meet shared constraints, and else stalls \
             short of the equilibrium; use {}",
            able.join(" or ")
        ));
    }
    None
}
