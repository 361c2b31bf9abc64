//! The streaming decoder: its units, wired together.

use std::sync::Arc;

use bchgen_rtl::{Expr, Module};

use crate::{
    Emit, Error, OnFail, Plan, buffer,
    channel::Datapath,
    chien, combinational, corrector,
    framer::Side,
    gather, holdback, ports,
    sequencer::{self, Sequence},
    unit::{Bundle, Context, Unit},
};

fn description(plan: &Plan) -> String {
    let sends = match plan.options().emit {
        Emit::Message => "message",
        Emit::Codeword => "codeword",
    };
    let on_failure = match plan.options().on_fail {
        OnFail::Flag => "its data is unspecified",
        OnFail::Original => "it is passed on as it came",
    };
    let timing = match plan.is_switched() {
        true => String::new(),
        false => format!(
            " It takes a word every {} clocks, and its first beat leaves {} clocks after its first came in.",
            plan.word_interval(0),
            plan.latency(0)
        ),
    };
    format!(
        "Decoder: it sends each word's corrected {sends}. On the last beat, m_axis_tuser is {{count, fail}}. \
         `count` is the number of symbols corrected. If no codeword is near enough, `fail` is set and \
         {on_failure}.{timing}\n\n{}",
        ports::stream_description(plan)
    )
}

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, stages) = (cx.plan, cx.plan.stages);
    if plan.options().combinational {
        return combinational::decoder(cx);
    }
    let mut top = cx.top("decoder", &description(plan));
    let mut framed = ports::open(cx, &mut top, Side::Decoder)?;
    if plan.shape.depth > 1 {
        top.place("gather", &gather::build(cx)?, &mut framed);
    }

    let datapath = Datapath::new(cx)?;
    let mut channels = Vec::new();
    for channel in 0..plan.shape.channels {
        let mut nets = framed.clone();
        nets.merge(&framed.only(&["data", "erased"]).map(|_, beat| ports::channel_of(plan, beat, channel)));
        datapath.solve(&mut top, channel, &mut nets);
        channels.push(nets);
    }

    // The sequencer starts as late as it can, so that few of its outputs need delaying.
    top.comment("The sequencer follows the search's beats down the pipeline.");
    let sequencer = sequencer::build(cx)?;
    let masks_roots = plan.most_rounds() > 1 && chien::has_spare_lanes(plan);
    let stage = if masks_roots { stages.sums } else { stages.verdict - 1 };
    let start = top.pulse_train("start", &channels[0].get("start"), stage - 1).remove(stage - 1);
    let notes = channels[0].only(&["code", "closing"]).map(|name, note| top.delay(name, note, stage - 1));
    let mut sequence = Sequence::new(&mut top, &sequencer, "sequencer", &start, &notes, stage);
    let (at_sums, at_verdict) = (sequence.at(&mut top, stage), sequence.at(&mut top, stages.verdict));

    let (mut corrections, mut status) = (Vec::new(), Vec::new());
    for (channel, nets) in channels.iter_mut().enumerate() {
        nets.merge(&at_sums);
        let (own_corrections, own_status) = datapath.search(&mut top, channel, nets, &at_verdict);
        corrections.push(own_corrections);
        status.push(own_status);
    }
    let mut results = at_verdict;
    results.set("corrections", ports::weave(&corrections, cx.algebra.symbol_digit_bits()));
    results.set("status", Expr::concat(status));

    let mut release = stages.verdict;
    if plan.options().on_fail == OnFail::Original {
        top.comment("A second pass over the word begins once its verdict is in.");
        let start = results.get("valid") & results.get("last_round");
        sequence = Sequence::new(&mut top, &sequencer, "second_pass", &start, &results, 0);
        results.set("release_beat", sequence.at(&mut top, 0).get("valid"));
        top.place("holdback", &holdback::build(cx)?, &mut results);
        release = 1;
    }

    let read = sequence.at(&mut top, release - 1).get("valid");
    let received = word_buffer(cx, &mut top, &framed, read)?;
    let beat = sequence.at(&mut top, release);
    let last_stage = corrector::last_stage(
        cx,
        &mut top,
        &received,
        &results.get("corrections"),
        &results.get("status"),
        &beat,
    );
    ports::close(cx, &mut top, Side::Decoder, &last_stage)?;
    top.finish()
}

/// Places the buffer of received beats, and returns the one that `read` fetched.
fn word_buffer(cx: &Context, top: &mut Unit, framed: &Bundle, read: Expr) -> Result<Expr, Error> {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let symbols = match plan.options().emit {
        Emit::Message if plan.most_rounds() == 1 => plan.code(0).k() * shape.channels,
        _ => shape.width(),
    };
    let width = symbols * plan.symbol_bits();

    // It is fullest as a frame's first beat is read: that frame, and all that has come since its last round.
    let frame = plan.most_rounds() * shape.depth;
    let release = plan.codes().iter().map(|code| plan.release_stage(code)).max().unwrap_or(0);
    let wait = plan.search_start() - plan.intake_steps() + release;
    let since = if plan.is_switched() {
        wait
    } else {
        wait.min(shape.depth + frame * (wait / plan.word_interval(0) + 1))
    };
    let needed = frame - shape.depth + since + 1;

    let mut nets = Bundle::default();
    nets.set("write", framed.get("valid"));
    nets.set("write_data", framed.get("data").slice(0, width));
    nets.set("read", read);
    top.place("buffer", &buffer::build(cx, "buffer", "the received words", width, needed)?, &mut nets);
    Ok(nets.get("read_data"))
}
