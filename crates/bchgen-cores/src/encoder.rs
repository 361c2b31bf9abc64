//! The encoder: a framer, a remainder unit for each channel, and a skid stage.

use std::sync::Arc;

use bchgen_rtl::Module;

use crate::{
    Error, combinational,
    framer::Side,
    ports, remainder,
    unit::{Bundle, Context},
};

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let plan = cx.plan;
    if plan.options().combinational {
        return combinational::encoder(cx);
    }
    let description = format!(
        "Systematic encoder: it sends each message on, with the parity straight behind it.\n\n{}",
        ports::stream_description(plan)
    );
    let mut top = cx.top("encoder", &description);
    let framed = ports::open(cx, &mut top, Side::Encoder)?;

    let remainder = remainder::build(cx)?;
    let mut words = Vec::new();
    for channel in 0..plan.shape.channels {
        let mut nets = framed.clone();
        nets.set("data", ports::channel_of(plan, &framed.get("data"), channel));
        top.place(&plan.schedule().instance("remainder", channel), &remainder, &mut nets);
        words.push(nets.get("encoded"));
    }

    let mut last_stage = Bundle::default();
    last_stage.set("offer", top.pulse("offer", &framed.get("valid")));
    last_stage.set("data", ports::weave(&words, plan.symbol_bits()));
    last_stage.set("last", top.stage("last", &(framed.get("last") & framed.flag("closing", true))));
    last_stage.merge(&framed.only(&["code"]).map(|name, code| top.stage(name, code)));
    ports::close(cx, &mut top, Side::Encoder, &last_stage)?;
    top.finish()
}
