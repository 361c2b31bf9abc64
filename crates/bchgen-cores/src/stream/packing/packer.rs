//! Takes words that each start on a new beat, and sends full beats that words share.

use bchgen_rtl::Expr;

use super::gearbox::{Level, Move, counted};
use crate::{
    Error,
    bits::{bits_for, cleared_unless, sign, signed},
    kit::{Context, Record, Unit},
    plan::Gearbox,
    stream::skid::OutputBeat,
};

/// The steps from a beat that fills one of the output's to that being offered.
pub(crate) const LATENCY: usize = 2;

/// Places the module `NAME_suffix` behind `given`, if there is a `gearbox`, and returns the beat to send.
pub(crate) fn place(
    cx: &Context,
    top: &mut Unit,
    suffix: &str,
    gearbox: Option<Gearbox>,
    given: &OutputBeat,
) -> Result<OutputBeat, Error> {
    let Some(gearbox) = gearbox else { return Ok(given.clone()) };
    let Gearbox { frame, takes, gives, .. } = gearbox;
    let mut u = cx.unit(
        suffix,
        &format!(
            "Takes each {frame} symbols in beats of {}, the last of {}, and sends them in full beats of {}, \
             in which words share a beat. Symbols enter a register at its top, and a shifter fetches the oldest. \
             It is offered a beat only when it has room.",
            takes.usual, takes.last, gives.usual
        ),
    );
    u.port_group("The pipeline");
    let beat = OutputBeat {
        offer: u.input("offer", 1, "it offers a beat"),
        data: u.input("data", given.data.width(), "its symbols, the first lowest"),
        index: None,
        keep: None,
        last: u.input("last", 1, "it ends its word"),
        status: given.status.as_ref().map(|status| u.input("status", status.width(), "the status if so")),
        record: Record::default(),
    };
    let level = Level::new(&mut u, gearbox);
    let into = Move { happens: beat.offer.clone(), is_last: beat.last.clone() };
    let sends = level.can_give(&mut u, &Expr::bool(false));
    let out = Move::of_full_beat(u.wire("sends", sends));
    level.follow(&mut u, &into, &out);
    u.comment("The symbols.");
    let data = level.store(&mut u, "data", &beat.data, cx.plan.symbol_bits(), &into);
    let last = word_ends(&mut u, gearbox, &out.happens);
    let status = beat.status.as_ref().map(|status| {
        let leaves = &out.happens & &last;
        cleared_unless(&last, &oldest_status(&mut u, gearbox, status, &(&beat.offer & &beat.last), &leaves))
    });

    u.comment("The full beat.");
    u.port_group("A full beat");
    let offer = u.pulse("offer", &out.happens);
    let offer = u.output("offer_out", offer, "there is one");
    let mut send = |name: &str, value: &Expr, doc: &str| {
        let value = u.stage(name, value);
        u.output(format!("{name}_out"), value, doc)
    };
    let full = OutputBeat {
        offer,
        data: send("data", &data, "its symbols, the first lowest"),
        last: send("last", &last, "a word ends in it"),
        status: status.map(|status| send("status", &status, "that word's status, else 0")),
        ..beat.clone()
    };
    top.comment("The packer fills each word's last beat up with the start of the next.");
    Ok(top.place("packer", &u.into_block(beat, full)?, given))
}

/// Whether a word ends in the beat that is the next to be sent.
fn word_ends(u: &mut Unit, gearbox: Gearbox, sends: &Expr) -> Expr {
    let [frame, beat] = [gearbox.frame, gearbox.gives.usual].map(|symbols| symbols / gearbox.grain());
    if frame == beat {
        return Expr::bool(true);
    }
    u.comment("Where the words end.");
    let width = bits_for((frame - beat - 1).max(beat - 1)) + 1;
    let (beyond, frame, beat) = (u.shared_state("beyond", width), frame as i64, beat as i64);
    let counted = counted(gearbox);
    u.describe(beyond.head(), format!("the word's symbols beyond this beat{counted}, less 1; signed"));
    let ends = sign(beyond.head());
    u.reset_state(&beyond, &signed(width, frame - beat - 1));
    let change = ends.select(&signed(width, frame - beat), &signed(width, -beat));
    u.shift(&beyond, sends, &(beyond.head() + change));
    ends
}

/// The status of the oldest word whose end is in the gearbox.
fn oldest_status(u: &mut Unit, gearbox: Gearbox, status: &Expr, arrives: &Expr, leaves: &Expr) -> Expr {
    u.comment("A word's status waits for the beat in which that word ends.");
    let most = gearbox.capacity.div_ceil(gearbox.frame);
    let mut newest_first = vec![u.capture("status_0", arrives, status)];
    for index in 1..most {
        newest_first.push(u.capture(&format!("status_{index}"), arrives, &newest_first[index - 1]));
    }
    if most == 1 {
        return newest_first.remove(0);
    }
    let count = u.shared_state("statuses", bits_for(most));
    let width = count.head().width();
    u.reset_state(&count, &Expr::zero(width));
    u.shift(&count, &Expr::bool(true), &(count.head() + arrives.resize(width) - leaves.resize(width)));
    let older =
        |newer: Expr, index: usize| count.head().is(index as u64 + 1).select(&newest_first[index], &newer);
    (1..most).fold(newest_first[0].clone(), older)
}
