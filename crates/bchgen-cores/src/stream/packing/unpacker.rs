//! Takes beats that words share, and gives the framer words that each start on a new beat.

use bchgen_rtl::Expr;

use super::gearbox::{Level, Move};
use crate::{
    Error,
    kit::{Block, Context, Countdown, Unit, signals},
    plan::Gearbox,
    stream::beat::Source,
};

signals! {
    /// A beat that is on offer, with its first symbol lowest.
    struct Offer {
        valid: Expr,
        data: Expr,
        erased: Option<Expr>,
    }
}

signals! {
    struct Inputs {
        source: Offer,
        framer_ready: Expr,
    }
}

signals! {
    struct Outputs {
        ready: Expr,
        aligned: Offer,
    }
}

/// The most steps from the beat that ends a word coming in to that word's last beat entering the framer.
pub(crate) const MOST_LATENCY: usize = 2;

/// A source in which each word starts on a new beat.
pub(crate) struct Aligned {
    pub source: Source,
    /// Behind an unpacker: the wire on which that reads the framer's `ready`, and its own `ready`.
    handshake: Option<[Expr; 2]>,
}

impl Aligned {
    /// Connects the framer's `ready`, and returns whether the core takes a beat.
    pub fn takes(&self, top: &mut Unit, framer_ready: &Expr) -> Expr {
        let Some([wire, ready]) = &self.handshake else { return framer_ready.clone() };
        top.assign(wire, framer_ready);
        ready.clone()
    }
}

/// Puts the encoder's unpacker behind `source`, if it has one.
pub(crate) fn for_messages(cx: &Context, top: &mut Unit, source: Source) -> Result<Aligned, Error> {
    let build = |gearbox| build(cx, "encoder_unpacker", gearbox, true, &source);
    Ok(place(top, cx.plan.encoder_packing().unpacker.map(build).transpose()?, source))
}

/// The same in a decoder.
pub(crate) fn for_received_words(cx: &Context, top: &mut Unit, source: Source) -> Result<Aligned, Error> {
    let build = |gearbox| build(cx, "decoder_unpacker", gearbox, false, &source);
    Ok(place(top, cx.plan.decoder_packing().unpacker.map(build).transpose()?, source))
}

fn place(top: &mut Unit, block: Option<Block<Inputs, Outputs>>, source: Source) -> Aligned {
    let Some(block) = block else { return Aligned { source, handshake: None } };
    let framer_ready = top.declare("unpacker_m_ready", 1);
    let offer = Offer { valid: source.valid, data: source.data, erased: source.erased };
    let inputs = Inputs { source: offer, framer_ready: framer_ready.clone() };
    let Outputs { ready, aligned: Offer { valid, data, erased } } = top.place("unpacker", &block, &inputs);
    Aligned { source: Source { valid, data, erased, ..source }, handshake: Some([framer_ready, ready]) }
}

/// The module `NAME_suffix`. It `stalls` its source when it is full, unless the plan knows that it never is.
fn build(
    cx: &Context,
    suffix: &str,
    gearbox: Gearbox,
    stalls: bool,
    given: &Source,
) -> Result<Block<Inputs, Outputs>, Error> {
    let Gearbox { frame, takes, gives, .. } = gearbox;
    let (lanes, beats) = (cx.plan.shape.width(), frame.div_ceil(gives.usual));
    let pace = if stalls { "" } else { " The framer takes them as fast as they come, so it never fills up." };
    let mut u = cx.unit(
        suffix,
        &format!(
            "Takes beats of {} symbols, in which words share a beat, and starts each {frame} symbols on a new beat of \
             {lanes}.{pace} Symbols enter a register at its top, and a shifter fetches the oldest.",
            takes.usual
        ),
    );
    u.port_group("The source");
    let source = Offer {
        valid: u.input("s_valid", 1, "it offers a beat"),
        data: u.input("s_data", given.data.width(), "its symbols, the first lowest"),
        erased: given.erased.as_ref().map(|flags| u.input("s_erased", flags.width(), "its erasure flags")),
    };
    let ready = u.declare("s_ready", 1);
    u.output("s_ready", &ready, "the beat is taken");
    u.port_group("The framer");
    let framer_ready = u.input("m_ready", 1, "it takes the output");

    let level = Level::new(&mut u, gearbox);
    let leaves = u.declare("leaves", 1);
    let is_last = match gives.last == gives.usual {
        true => Expr::bool(false),
        false => Countdown::cyclic(&mut u, Unit::shared_state, "beats_left", beats, &leaves).last,
    };
    let valid = level.can_give(&mut u, &is_last);
    u.assign(&leaves, &valid & &framer_ready);
    let out = Move { happens: leaves, is_last };
    let has_room = if stalls { level.can_take(&Expr::bool(false), &out) } else { Expr::bool(true) };
    let has_room = u.wire("has_room", has_room);
    let takes_beat = u.on_step(&has_room);
    u.assign(&ready, takes_beat);
    let into = Move::of_full_beat(u.wire("arrives", &source.valid & has_room));
    level.follow(&mut u, &into, &out);

    u.comment("The symbols.");
    let valid = u.output("m_valid", valid, "the output holds a beat");
    let mut align = |name: &str, beat: &Expr, doc: &str| {
        let bits = beat.width() / takes.usual;
        let oldest = level.store(&mut u, name, beat, bits, &into);
        u.output(format!("m_{name}"), oldest.resize(lanes * bits), doc)
    };
    let aligned = Offer {
        valid,
        data: align("data", &source.data, "its symbols, the first lowest; any in spare lanes"),
        erased: source.erased.as_ref().map(|flags| align("erased", flags, "its erasure flags")),
    };
    u.into_block(Inputs { source, framer_ready }, Outputs { ready, aligned })
}
