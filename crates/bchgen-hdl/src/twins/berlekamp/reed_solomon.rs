//! The steps of `reed_solomon/berlekamp.v`.

use bchgen_code::Element;

use super::{Phase, State};
use crate::Parameters;

pub(super) fn loaded(parameters: &Parameters, syndromes: Vec<Element>) -> State {
    let mut state = State { phase: Phase::Update, ..State::started(parameters, syndromes) };
    state.correction[1] = (parameters.syndromes() > 1).into();
    (state.auxiliary[0], state.discrepancy) = (1, state.syndromes[0]);
    state
}

/// One clock of an update, or the clock that completes the next discrepancy.
pub(super) fn turn(state: &mut State, parameters: &Parameters) {
    let (field, t) = (parameters.code().field(), parameters.t());
    let lengthen = state.discrepancy != 0 && 2 * state.length <= state.iteration;
    state.sum ^= field.mul(state.syndrome, state.locator[0]);
    if state.phase == Phase::Discrepancy {
        state.iteration += 1;
        if lengthen {
            (state.length, state.gamma) = (state.iteration - state.length, state.discrepancy);
        }
        (state.discrepancy, state.syndrome, state.sum) = (state.sum, 0, 0);
        state.phase = if state.iteration == parameters.syndromes() { Phase::Done } else { Phase::Update };
        return;
    }

    let pass_ends = state.index == 0;
    let pairs = [(&mut state.locator, &mut state.correction), (&mut state.evaluator, &mut state.auxiliary)];
    for (polynomial, correction) in pairs {
        let below = if lengthen { polynomial[t - 1] } else { correction[t - 1] };
        polynomial[t] = field.mul(state.gamma, polynomial[t]) ^ field.mul(state.discrepancy, correction[t]);
        correction[t] = if pass_ends { 0 } else { below };
        polynomial.rotate_right(1);
        correction.rotate_right(1);
    }
    let place = (state.iteration + 1).wrapping_sub(state.index) % (2 << parameters.count_bits());
    state.syndrome = state.syndromes.get(place).copied().unwrap_or(0);
    (state.phase, state.index) =
        if pass_ends { (Phase::Discrepancy, t) } else { (Phase::Update, state.index - 1) };
}
