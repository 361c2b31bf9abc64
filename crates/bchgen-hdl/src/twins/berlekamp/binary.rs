//! The steps of `binary/berlekamp.v`.

use bchgen_code::Element;

use super::{Phase, State};
use crate::Parameters;

pub(super) fn loaded(parameters: &Parameters, syndromes: Vec<Element>) -> State {
    let mut state = State { phase: Phase::Discrepancy, ..State::started(parameters, syndromes) };
    state.correction[1] = 1;
    state
}

/// One clock of either pass: the top coefficients go through the multipliers to the bottom.
pub(super) fn turn(state: &mut State, parameters: &Parameters) {
    let (field, t) = (parameters.code().field(), parameters.code().t());
    let lengthen = state.discrepancy != 0 && state.length <= state.iteration;
    if state.phase == Phase::Discrepancy {
        state.discrepancy ^= field.mul(state.locator[t], state.syndromes[t]);
    } else {
        let source = if lengthen { &state.locator } else { &state.correction };
        let shifted = if state.index < 2 { 0 } else { source[t - 2] };
        state.locator[t] =
            field.mul(state.gamma, state.locator[t]) ^ field.mul(state.discrepancy, state.correction[t]);
        state.correction[t] = shifted;
        state.correction.rotate_right(1);
    }
    state.locator.rotate_right(1);
    state.syndromes.rotate_left(1);

    let pass_ends = state.index == 0;
    state.index = if pass_ends { t } else { state.index - 1 };
    if pass_ends && state.phase == Phase::Discrepancy {
        state.phase = Phase::Update;
    } else if pass_ends {
        if lengthen {
            (state.length, state.gamma) = (2 * state.iteration + 1 - state.length, state.discrepancy);
        }
        (state.iteration, state.discrepancy) = (state.iteration + 1, 0);
        state.phase = if state.iteration == t { Phase::Done } else { Phase::Discrepancy };
    }
}
