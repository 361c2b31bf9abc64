//! The decoder: an input side, the datapath and an output side.

use std::sync::Arc;

use bchgen_rtl::Module;

use super::{data_output, error_output, word};
use crate::{
    Emit, Error, OnFail,
    decode::{datapath, sequencer::Sequence},
    kit::Context,
    plan::{Form, Plan},
    stream::{self, input},
};

fn description(plan: &Plan) -> String {
    let sends = match plan.options().emit {
        Emit::Errors => error_output::description(plan),
        data => format!("each word's corrected {data}"),
    };
    let on_failure = match plan.options().on_fail {
        _ if plan.lists_errors() => "its list is to be ignored",
        OnFail::Flag => "its data is unspecified",
        OnFail::Original => "it is passed on as it came",
    };
    let (status, what) =
        (plan.frame_status_text(), if plan.options().interleave > 1 { "frame" } else { "word" });
    let timing = match plan.is_switched() || plan.variable_length() {
        true => String::new(),
        false if plan.options().packed => format!(
            " It takes a beat on every clock, and a {what}'s first beat leaves at most {} clocks after its first came in.",
            plan.latency(0)
        ),
        false => format!(
            " It takes a {what} every {} clocks, and its {} beat leaves {} clocks after its first came in.",
            plan.word_interval(0),
            if plan.lists_errors() { "last" } else { "first" },
            plan.latency(0)
        ),
    };
    let limit = match plan.code(0).error_limit() {
        Some(0) => " It detects errors, and corrects none.".into(),
        Some(errors) => format!(" A word with more errors than {errors} is not corrected."),
        None => String::new(),
    };
    let blank = plan.blank_limit().map_or(String::new(), |zeros| {
        let result = if plan.lists_errors() {
            "it stands for all ones, whatever its list"
        } else {
            "it leaves as all ones"
        };
        format!(" A word with no more zeros than {zeros} is `blank`: {result}, and `count` is its zeros.")
    });
    format!(
        "Decoder: it sends {sends}. On the last beat, m_axis_tuser is {status}. \
         `count` is the number of symbols corrected. If no codeword is near enough, `fail` is set and \
         {on_failure}.{limit}{blank}{timing}\n\n{}",
        stream::description(plan)
    )
}

/// `sides` is the context of the input and the output side, which know the whole frame.
pub(super) fn build(sides: &Context) -> Result<Arc<Module>, Error> {
    let cx = &sides.of_datapath()?;
    let plan = cx.plan;
    let mut top = match plan.form {
        Form::Stream => cx.top("decoder", &description(sides.plan)),
        Form::Word => cx.top("decoder", &word::description("Decoder", plan.decoder_stages())),
    };
    if let Some(direct) = plan.direct() {
        word::decode_directly(cx, &mut top, direct)?;
        return top.finish();
    }

    let received = match plan.form {
        Form::Stream => input::received(sides, &mut top)?,
        Form::Word => word::received(cx, &mut top),
    };

    let solutions = datapath::solve(cx, &mut top, &received)?;
    let mut sequence = match plan.form {
        Form::Stream => datapath::follow_search(cx, &mut top, &solutions[0], &plan.stages())?,
        Form::Word => Sequence::one_round(),
    };
    let outcome = datapath::search(cx, &mut top, &solutions, &mut sequence)?;
    top.on_stage("the verdict", &outcome, plan.stages().verdict);

    match plan.form {
        Form::Stream if plan.lists_errors() => {
            error_output::place(cx, &mut top, &received, outcome, sequence)?
        }
        Form::Stream => {
            let beat = data_output::correct(cx, &mut top, &received, outcome, sequence)?;
            data_output::send(sides, &mut top, &beat)?
        }
        Form::Word => word::corrected(cx, &mut top, &received, &outcome),
    }
    top.finish()
}
