//! The beat that the remainder unit sends: of the whole codeword, or of its parity alone.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use super::alignment;
use crate::{
    kit::{Context, Record, Staged, Unit},
    plan::End,
    stream::MessageBeat,
};

/// The codeword's beat, a step behind `given`. `parity` is the register's, which belongs to `word`.
pub(super) fn codeword(
    cx: &Context,
    u: &mut Unit,
    given: &Staged<MessageBeat>,
    parity: &Expr,
    word: &Record,
) -> Staged {
    u.comment(cx.wording(
        "The beat to send: the message, or the parity that is about to be shifted out.",
        "The codeword.",
    ));
    let (filling, leaving) = alignment::straddling(cx, u, parity, word);
    let sent = masked(u, given, given.message.select(&given.beat.data, &leaving));
    sent.map(|sent| sent ^ filling.gated(&u.stage("message_end", &given.message_end)))
}

/// As `codeword`, for the parity alone. While the message comes in, the beat means nothing.
pub(super) fn parity(
    cx: &Context,
    u: &mut Unit,
    given: &Staged<MessageBeat>,
    parity: &Expr,
    _: &Record,
) -> Staged {
    let leaving = parity.resize(given.beat.data.width());
    if cx.plan.loops() {
        u.comment("The beat to send: the parity that is about to be shifted out.");
        return masked(u, given, leaving);
    }
    u.comment("The beat to send. The whole parity stands a step behind the message.");
    masked(u, given, Expr::zero(leaving.width())).map(|mask| mask ^ leaving)
}

fn masked(u: &mut Unit, given: &Staged<MessageBeat>, beat: Expr) -> Staged {
    let overlay = given.overlay.clone().unwrap_or_else(|| Expr::zero(beat.width()));
    u.pipe("sent", &given.beside(beat ^ overlay))
}

/// A flag for each lane of a word of fixed length, high where the extension bit is sent while `last`.
pub(super) fn extension_lanes(cx: &Context, last: &Expr, word: &Record) -> Expr {
    let holds = |lane| {
        let is_last = |code: &Code, used| (lane + 1 == cx.plan.behind_message(code, used).1).into();
        cx.by_ending(word, End::Message, 1, is_last)
    };
    Expr::concat((0..cx.plan.shape.lanes).map(holds)).gated(last)
}
