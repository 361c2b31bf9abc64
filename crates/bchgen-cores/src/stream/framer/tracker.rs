//! What every framer does: it takes beats, follows slots and rounds, and reads the sidebands.

use bchgen_rtl::Expr;

use crate::{
    bits::{cleared_unless, split},
    kit::{Context, Countdown, Record, Signals, State, Unit},
    plan::Plan,
    stream::{ADVANCE, Beat, LAST_SLOT, beat::Source},
};

/// The registers that a beat passes before it enters the decoder. A last beat may have to wait, and `ready`
/// must not follow `s_axis_tlast`, so where only that tells the last beat, it waits in a register.
pub(crate) fn input_registers(plan: &Plan) -> usize {
    usize::from(plan.variable_length())
}

/// Whether the round that is about to enter an encoder ends the message, and whether it ends the word.
pub(super) struct MessageEnds {
    pub message: Expr,
    pub word: Expr,
    /// What to XOR onto it, where the framer knows that.
    pub overlay: Option<Expr>,
}

/// A framer under construction, and where the beat that is about to enter stands.
pub(super) struct Tracker {
    pub u: Unit,
    pub ports: Source,
    /// The ports, or the register behind them.
    pub source: Source,
    /// Whether that register takes a beat, where there is one.
    loads: Option<Expr>,
    /// The framer is making up beats.
    pub padding: State,
    pub enters: Expr,
    /// The beat enters, and ends a round.
    pub tick: Expr,
    at_first: State,
    pub first: Expr,
    pub last_slot: Expr,
    pub record: Record,
}

impl Tracker {
    pub fn new(cx: &Context, mut u: Unit, given: &Source, has_register: bool) -> Self {
        let depth = cx.plan.shape.depth;
        u.port_group("The source");
        let ports = Source {
            valid: u.input("s_valid", 1, "the source offers a beat"),
            last: u.input("s_last", 1, "the source ends its word here"),
            data: u.input("s_data", given.data.width(), "its symbols, the first lowest"),
            erased: given
                .erased
                .as_ref()
                .map(|flags| u.input("s_erased", flags.width(), "its erasure flags")),
            keep: given
                .keep
                .as_ref()
                .map(|keep| u.input("s_keep", keep.width(), "with `s_last`, its units in use")),
            record: given.record.map(|field, value| {
                u.input(format!("s_{}", field.name), value.width(), format!("on a first beat, {}", field.doc))
            }),
        };
        let loads = has_register.then(|| {
            u.comment("The input register, in which a word's last beat can wait.");
            u.declare("loads", 1)
        });
        let source = ports.map_signals(|name, port| {
            let Some(loads) = &loads else { return port.clone() };
            u.capture(&format!("held_{name}"), loads, port)
        });
        if has_register {
            u.reset_to(&source.valid, Expr::bool(false));
        }

        u.comment("Where the next beat stands in its frame. A counter that runs down ends on -1, with its top bit set.");
        let padding = u.shared_state("padding", 1);
        u.describe(padding.head(), "beats are being made up");
        let enters = u.declare("enters", 1);
        u.describe(&enters, "a beat enters on this step");
        let slot = Countdown::cyclic(&mut u, Unit::shared_state, "slots_left", depth, &enters);
        let tick = u.wire("round_ends", &enters & &slot.last);
        let at_first = u.shared_state("at_first", 1);
        let first = if cx.plan.loops() { at_first.head().clone() } else { Expr::bool(true) };
        let opens = &first & slot.value.equals(&Countdown::value_at(slot.value.width(), depth, 0));
        let record = source.record.map(|field, sideband| {
            let held = u.shared_state(&format!("frame_{}", field.name), sideband.width());
            let now = u.wire(format!("{}_now", field.name), opens.select(sideband, held.head()));
            u.update(&held, &[(&enters, &now)]);
            now
        });
        Self { u, ports, source, loads, padding, enters, tick, at_first, first, last_slot: slot.last, record }
    }

    /// Starts a new frame behind a round that is the `last`. Returns whether this beat ends the frame.
    pub fn end_frame(&mut self, last: &Expr) -> Expr {
        self.u.flag(&self.at_first, true, &self.tick, last);
        self.u.wire("frame_ends", last & &self.last_slot)
    }

    /// Lets a beat in unless `blocked`, and makes up those behind one with `input_ends`. Returns `ready`.
    pub fn admit(&mut self, frame_ends: &Expr, blocked: &Expr, input_ends: &Expr) -> Expr {
        let Self { u, source, loads, padding, enters, .. } = self;
        u.comment("A beat enters from the source, or is made up.");
        u.assign(enters, (padding.head() | &source.valid) & !blocked);
        u.flag(padding, false, enters, &(!frame_ends & (padding.head() | &source.last | input_ends)));
        let mut takes = !padding.head() & !blocked;
        if let Some(loads) = loads {
            u.assign(loads, !&source.valid | takes);
            takes = loads.clone();
        }
        let ready = u.on_step(&takes);
        u.output("ready", ready, "the source's beat is taken")
    }

    /// Puts out the beat's `live` lanes. It has `advance` if that is given a value for reset.
    pub fn beat(
        &mut self,
        cx: &Context,
        live: &[Expr],
        last: &Expr,
        advance: Option<bool>,
        marks_first: bool,
    ) -> Beat {
        let (Self { u, source, padding, enters, first, last_slot, record, .. }, shape) =
            (self, cx.plan.shape);
        let is_full = live.iter().all(|lane| lane.as_constant().is_some());
        u.comment(if is_full { "The beat." } else { "The beat, with zeros in its spare lanes." });
        let cleaned = |beat: &Expr| {
            let symbols = split(beat, beat.width() / shape.width());
            let kept =
                symbols.iter().enumerate().map(|(index, symbol)| symbol.gated(&live[index / shape.channels]));
            cleared_unless(&!padding.head(), &Expr::concat(kept))
        };
        u.port_group("The beat that has entered");
        let entered = u.pulse("valid", enters);
        let mut record = record.clone();
        if shape.depth > 1 {
            record.set(LAST_SLOT, last_slot.clone());
        }
        Beat {
            valid: u.output("valid", &entered, "a beat has entered"),
            advance: advance.map(|after_reset| {
                let advance = u.enable("advance", &entered, enters);
                u.reset_to(&advance, Expr::bool(after_reset));
                if after_reset {
                    u.describe(
                        &advance,
                        "worked out a clock ahead; high after reset, so that the remainder is cleared",
                    );
                }
                u.output("advance", advance, ADVANCE)
            }),
            data: staged(u, "data", &cleaned(&source.data), "its symbols, the first lowest"),
            erased: source
                .erased
                .as_ref()
                .map(|flags| staged(u, "erased", &cleaned(flags), "its erasure flags")),
            first: staged_if(marks_first, u, "first", first, "it holds a word's first symbol"),
            last: staged(u, "last", last, "it holds a word's last symbol"),
            record: record.map(|field, value| staged(u, field.name, value, field.doc)),
        }
    }
}

/// Puts `value` out through a register.
pub(super) fn staged(u: &mut Unit, name: &str, value: &Expr, doc: &str) -> Expr {
    let value = u.stage(name, value);
    u.output(name, value, doc)
}

/// As `staged`, for a flag that the datapath may have no use for. Then it is given as a constant 1.
pub(super) fn staged_if(needed: bool, u: &mut Unit, name: &str, flag: &Expr, doc: &str) -> Expr {
    if needed { staged(u, name, flag, doc) } else { Expr::bool(true) }
}
