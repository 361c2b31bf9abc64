//! The output stage of both cores, which turns backpressure into a registered clock enable.

use std::sync::Arc;

use bchgen_rtl::{Expr, Module};

use crate::{
    Error,
    unit::{Bundle, Context},
};

const DESCRIPTION: &str = "The output register, and a spare one behind it. When the sink stalls, the spare takes \
    the beat that was under way and `run` falls, which stops the whole core. So m_ready reaches few \
    flip-flops, and no clock enable outside this module.";

/// A skid stage for `payload`, whose signals `X` come out as `m_X`.
pub(crate) fn build(cx: &Context, suffix: &str, payload: &Bundle) -> Result<Arc<Module>, Error> {
    let mut m = cx.top(suffix, DESCRIPTION);
    let offer = m.input("offer", 1, "the pipeline's last stage holds a beat");
    let payload = payload.map(|name, value| m.input(name, value.width(), "part of that beat"));
    let m_ready = m.input("m_ready", 1, "the sink takes the output");

    m.comment("The spare is empty exactly while `run` is high.");
    let (run, m_valid) = (m.register("run_q", 1), m.register("m_valid_q", 1));
    let free = m.wire("free", !&m_valid | &m_ready);
    m.reset_to(&run, Expr::bool(true));
    // Not written with `free`, which would put a second LUT in front of the registered enables.
    let run_next = m.wire("run_d", &m_ready | (&run & !(&offer & &m_valid)));
    m.drive(&run, &run_next);
    m.reset_to(&m_valid, Expr::bool(false));
    m.drive(&m_valid, !&free | !&run | &offer);
    m.output("run", &run, "clock enable of the whole core");
    m.output("run_next", &run_next, "`run` on the next clock");
    m.output("m_valid", &m_valid, "the output holds a beat");

    m.comment("The beat.");
    let spares = payload.map(|name, value| {
        let spare = m.register(format!("spare_{name}_q"), value.width());
        m.when(&spare, &run, value);
        spare
    });
    for (name, value) in payload.iter() {
        let output = m.register(format!("m_{name}_q"), value.width());
        m.when(&output, &free, run.select(value, &spares.get(name)));
        m.output(format!("m_{name}"), output, "part of that beat");
    }
    m.finish()
}
