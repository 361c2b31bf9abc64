//! Holds a packed decoder's corrected beats until the packer has room. The search cannot wait, and while it passes over
//! a word it is faster than the output.

use bchgen_rtl::Expr;

use super::packer_has_room;
use crate::{
    Error,
    bits::{bits_for, window},
    kit::{Block, Context, Countdown, Staged, Unit, signals},
    plan::{Gearbox, Packing},
    stream::{buffer, skid::OutputBeat},
};

/// The most steps from the first beat of a word coming in to its going out. It is read on the next step, unless the
/// word before is still leaving.
pub(crate) const MOST_LATENCY: usize = 2 + buffer::LATENCY;

const DESCRIPTION: &str =
    "Counts the corrected beats in the queue, and fetches one whenever the packer has room for it.";

signals! {
    struct Cues {
        read: Expr,
        offer: Expr,
        last: Expr,
    }
}

/// Places the queue behind `beat` if the core has one, and returns the beat for the packer.
pub(crate) fn place(
    cx: &Context,
    top: &mut Unit,
    packing: &Packing,
    beat: &Staged<OutputBeat>,
) -> Result<OutputBeat, Error> {
    let (Some(needed), Some(packer)) = (packing.queue, packing.packer) else {
        return Ok(OutputBeat::clone(beat));
    };
    top.comment("The corrected beats come faster than they can leave, and wait here.");
    let Cues { read, offer, last } = top.place("pacer", &pacer(cx, packer, needed)?, &beat.offer);
    let data_bits = packer.takes.usual * cx.plan.symbol_bits();
    let inputs = buffer::Inputs {
        write: beat.offer.clone(),
        write_data: Expr::concat([beat.data.slice(0, data_bits)].iter().chain(&beat.status)),
        read: beat.beside(read),
    };
    let block = buffer::build(cx, "queue", "the corrected beats, each below its status", needed, &inputs)?;
    let queued = top.place("queue", &block, &inputs);
    let status = beat.status.as_ref().map(|status| window(&queued, data_bits, status.width()));
    Ok(OutputBeat { offer, data: queued.slice(0, data_bits), last, status, ..OutputBeat::clone(beat) })
}

fn pacer(cx: &Context, packer: Gearbox, needed: usize) -> Result<Block<Expr, Cues>, Error> {
    let mut u = cx.unit("pacer", DESCRIPTION);
    u.port_group("The queue");
    let write = u.input("write", 1, "a beat is stored");
    let read = u.declare("read", 1);
    u.output("read", &read, "fetch the oldest beat");

    let width = bits_for(needed);
    let waiting = u.shared_state("waiting", width);
    u.describe(waiting.head(), "the beats in the queue");
    u.reset_state(&waiting, &Expr::zero(width));
    let change = Expr::concat([Expr::bool(true), read.repeat(width - 1)]);
    u.shift(&waiting, &(&write ^ &read), &(waiting.head() + change));
    let beats = packer.frame.div_ceil(packer.takes.usual);
    let is_last = Countdown::cyclic(&mut u, Unit::shared_state, "beats_left", beats, &read).last;
    let has_room = packer_has_room(&mut u, packer, &read, &is_last);
    u.assign(&read, waiting.head().any() & has_room);

    u.port_group("To the packer");
    let (offer, last) = (u.pulse("offer", &read), u.stage("last", &is_last));
    let cues = Cues {
        read,
        offer: u.output("offer", offer, "the queue's output holds a beat"),
        last: u.output("last", last, "it ends its word"),
    };
    u.into_block(write, cues)
}
