//! The output stage of both cores, which turns backpressure into a registered clock enable.

use bchgen_rtl::Expr;

use crate::{
    Error,
    kit::{Block, Context, Record, signals},
};

signals! {
    /// A beat on its way out of the core.
    pub(crate) struct OutputBeat {
        /// There is such a beat.
        offer: Expr,
        data: Expr,
        /// In a list of errors, the number of the beat that `data` corrects.
        index: Option<Expr>,
        keep: Option<Expr>,
        last: Expr,
        status: Option<Expr>,
        record: Record,
    }
}

signals! {
    pub(crate) struct Inputs {
        beat: OutputBeat,
        ready: Expr,
    }
}

signals! {
    pub(crate) struct Outputs {
        run: Expr,
        run_next: Expr,
        beat: OutputBeat,
    }
}

impl OutputBeat {
    /// The same with `offer`, and with each signal of the payload changed, given its name and its meaning.
    pub(super) fn map_payload(
        &self,
        offer: &Expr,
        mut change: impl FnMut(&str, &str, &Expr) -> Expr,
    ) -> Self {
        Self {
            offer: offer.clone(),
            data: change("data", "its symbols, the first lowest", &self.data),
            index: self.index.as_ref().map(|index| change("index", "the beat that they correct", index)),
            keep: self.keep.as_ref().map(|keep| change("keep", "its units in use, the first lowest", keep)),
            last: change("last", "it ends its word", &self.last),
            status: self.status.as_ref().map(|status| change("status", "the status if so, else 0", status)),
            record: self.record.map(|field, value| change(field.name, field.doc, value)),
        }
    }
}

const DESCRIPTION: &str = "The output register, and a spare one behind it. When the sink stalls, the spare takes \
    the beat that was under way and `run` falls, which stops the whole core. So m_ready reaches few \
    flip-flops, and no clock enable outside this module.";

/// A skid stage for beats like `given`, whose signals `X` come out as `m_X`.
pub(crate) fn build(cx: &Context, suffix: &str, given: &OutputBeat) -> Result<Block<Inputs, Outputs>, Error> {
    let mut m = cx.top(suffix, DESCRIPTION);
    m.port_group("The pipeline");
    let offer = m.input("offer", 1, "its last stage holds a beat");
    let beat = given.map_payload(&offer, |name, doc, value| m.input(name, value.width(), doc));
    let (run_port, run_next_port) = (m.declare("run", 1), m.declare("run_next", 1));
    m.output("run", &run_port, "clock enable of the whole core");
    m.output("run_next", &run_next_port, "`run` on the next clock");
    m.port_group("The sink");
    let m_ready = m.input("m_ready", 1, "it takes the output");

    m.comment("The spare is empty exactly while `run` is high.");
    let (run, m_valid) = (m.register("run_q", 1), m.register("m_valid_q", 1));
    let free = m.described_wire("free", !&m_valid | &m_ready, "the output register can take a beat");
    m.reset_to(&run, Expr::bool(true));
    m.drive(&run, &run_next_port);
    m.reset_to(&m_valid, Expr::bool(false));
    m.drive(&m_valid, !&free | !&run | &offer);
    m.assign(&run_port, &run);
    // Not written with `free`, which would put a second LUT in front of the registered enables.
    m.assign(&run_next_port, &m_ready | (&run & !(&offer & &m_valid)));
    let m_valid = m.output("m_valid", &m_valid, "the output holds a beat");

    m.comment("The beat.");
    let sent = beat.map_payload(&m_valid, |name, doc, value| {
        let spare = m.register(format!("spare_{name}_q"), value.width());
        m.when(&spare, &run, value);
        let output = m.register(format!("m_{name}_q"), value.width());
        m.when(&output, &free, run.select(value, &spare));
        m.output(format!("m_{name}"), output, doc)
    });
    m.into_block(
        Inputs { beat, ready: m_ready },
        Outputs { run: run_port, run_next: run_next_port, beat: sent },
    )
}
