//! A solver whose two rings are delay lines in RAM. It reads the syndromes a group at a time, while the framer
//! pauses, and hands its results on in the same way.

use bchgen_rtl::{Expr, Memory};

use super::{
    divider,
    previous_ram::PreviousRam,
    recursion::{self, Next, Row},
    section::Section,
    squares::Squares,
    timing::{Counters, Timing},
};
use crate::{
    Error,
    bits::{bits_for, cleared_unless, split},
    decode::solution::Solution,
    kit::{Context, Staged, State, Unit},
    plan::Folding,
};

/// A RAM that delays some lanes of a ring by a fixed number of moves.
struct DelayLine {
    memory: Memory,
    leaving: Vec<Expr>,
}

/// The moves of the rings since the word came: the RAMs' write address, and the count of loading and unloading.
struct Moves {
    count: Expr,
    /// The rings move on this clock.
    now: Expr,
}

impl DelayLine {
    fn new(u: &mut Unit, name: &str, (lanes, bits): (usize, usize), delay: usize, moves: &Moves) -> Self {
        let width = moves.count.width();
        let memory = u.memory(format!("{name}_ring"), lanes * bits, 1 << width);
        // The RAM's own register is the last place.
        let address = &moves.count - Expr::constant(width, delay as u64 - 1);
        let address = u.wire(format!("{name}_read_address"), address);
        let leaving = split(&u.read(&memory, format!("{name}_q"), &moves.now, &address), bits);
        Self { memory, leaving }
    }

    fn enter(&self, u: &mut Unit, lanes: &[Expr], moves: &Moves) {
        u.write(&self.memory, &moves.now, &moves.count, &Expr::concat(lanes));
    }
}

/// The ring `previous`.
enum Previous {
    Delayed(DelayLine),
    /// It is undefined until the first swap, and so long the quotient is 0.
    InPlace(PreviousRam),
    /// It fills itself, and has its first place in a register.
    Squared(Squares, State),
}

pub(super) fn solve(
    cx: &Context,
    u: &mut Unit,
    folding: &Folding,
    start: &Staged,
    row: &Row,
) -> Result<Staged<Solution>, Error> {
    let (plan, algebra, Folding { cells, groups, .. }) = (cx.plan, &cx.algebra, *folding);
    let bits = algebra.bits();
    let depth = groups.max(plan.device.smallest_ram_bits.div_ceil(bits)).next_power_of_two();
    let count = u.state("moves", bits_for(depth - 1));
    u.describe(count.head(), "how often the rings have moved since the word came");
    let (timing, unloading, done) = phases(cx, u, folding, start, count.head());
    let one_more = count.head() + Expr::constant(count.head().width(), 1);
    u.load(&count, &timing.ring, &cleared_unless(&!&timing.free, &one_more));
    let moves = Moves { count: count.head().clone(), now: u.on_strobe(&timing.ring) };
    let section = Section::new(cx, u, folding, timing, &row.control);
    let Section { timing, swap, .. } = &section;

    // In the binary form, each element of `current` has the flag of the last syndrome above it.
    let flag_bits = usize::from(plan.equation.binary);
    u.comment(format!(
        "The two rings, in RAM. The first cell's lane of `current` is `shifted`: its results come back a move early, \
         to the last cell, which shifts the row.{}",
        if flag_bits > 0 { " The top bit of each of `current` marks the last that stems from the syndromes." } else { "" }
    ));
    let pipelined = folding.is_pipelined() && !plan.equation.is_seeded();
    let delay = groups - usize::from(pipelined);
    let shifted = DelayLine::new(u, "shifted", (1, bits + flag_bits), delay - 1, &moves);
    let current =
        (cells > 1).then(|| DelayLine::new(u, "current", (cells - 1, bits + flag_bits), delay, &moves));
    let previous = if plan.squares_syndromes() {
        Previous::Squared(Squares::new(&section, u), u.state("previous_0", bits))
    } else if plan.leaves_previous_undefined() {
        Previous::InPlace(PreviousRam::new(&section, u, cells))
    } else {
        Previous::Delayed(DelayLine::new(u, "previous", (cells, bits), groups, &moves))
    };
    let (earlier, swap) = match &previous {
        Previous::Squared(squares, place) => (vec![place.head().clone()], squares.takes_current(swap)),
        Previous::InPlace(ram) => (ram.read(&section, u, 0), swap.clone()),
        Previous::Delayed(line) => (line.leaving.clone(), swap.clone()),
    };
    let leaving: Vec<_> = current.iter().chain([&shifted]).flat_map(|line| line.leaving.clone()).collect();

    // In the last group, the row's new lowest coefficient stands where its highest belongs.
    let top = row.current.get(cells * groups - 1).cloned().unwrap_or_else(|| algebra.constant(0));
    let top = section.leading_one(u, &top).resize(bits + flag_bits);
    let last_group = timing.groups_to_come(u, "last_group", 0);
    let mut operands = leaving.clone();
    operands[cells - 1] = u.wire("last_operand", last_group.select(&top, &leaving[cells - 1]));
    let own: Vec<_> = operands.iter().map(|operand| operand.resize(bits)).collect();
    let sums = section.cells(u, &own, &earlier)?;

    u.comment("The rings take the cells' results, or the first row a group at a time.");
    let copies = recursion::copies(cx, &section.control);
    // Every `cells`-th place of `ring` from `start` on, a move apart.
    let first = |u: &mut Unit, name: &str, ring: &[Expr], start: isize| {
        let zero = Expr::zero(ring[0].width());
        let place =
            |group: usize| ring.get((group * cells).saturating_add_signed(start)).unwrap_or(&zero).clone();
        multiplex(u, &format!("first_{name}"), &moves.count, 0, &Vec::from_iter((0..groups).map(place)))
    };
    let loads = if pipelined { u.stage("was_idle", &timing.idle) } else { timing.idle.clone() };
    let (mut updated, mut kept) = (Vec::new(), Vec::new());
    for (cell, sum) in sums.iter().enumerate() {
        let (name, flag) = (section.cell_name(cell), operands[cell].resize(bits + 1).bit(bits));
        // The first row enters as if an iteration had made it, so a place further on in `current`.
        let first_current = first(u, &format!("current_{cell}"), &row.current, cell as isize - 1);
        let first_flag = first(u, &format!("flag_{cell}"), &row.last_syndrome, cell as isize - 1);
        let first_current = Expr::concat([first_current, first_flag]).resize(bits + flag_bits);
        // Each source has a register of its own, so that their logic stays apart.
        let mut late = |what: &str, value: &Expr| match pipelined {
            true => u.stage(&format!("{what}_{cell}"), value),
            false => value.clone(),
        };
        let (first_current, sum, late_flag) =
            (late("loaded", &first_current), late("updated", sum), late("flag", &flag));
        let sum = algebra.reduce(u, &name, &sum);
        let result = Expr::concat([&sum, &late_flag]).resize(bits + flag_bits);
        let swapped = recursion::kept(&swap, &flag, &own[cell], &earlier[cell]);
        kept.push(if pipelined { swapped } else { copies.select(&sum, &swapped) });
        updated.push(u.wire(format!("next_current_{cell}"), loads.select(&first_current, &result)));
    }
    shifted.enter(u, &updated[..1], &moves);
    current.iter().for_each(|line| line.enter(u, &updated[1..], &moves));
    match previous {
        Previous::Squared(squares, place) => {
            let next = squares.circle(&section, u, &kept[0], &row.previous, &last_group);
            u.load(&place, &timing.ring, &timing.idle.select(&row.previous[0], &next));
        }
        Previous::InPlace(ram) => ram.keep(&section, u, &own),
        Previous::Delayed(line) => {
            let entering = |(cell, kept)| {
                let first = first(u, &format!("previous_{cell}"), &row.previous, cell as isize);
                u.wire(format!("kept_{cell}"), timing.idle.select(&first, kept))
            };
            let entering: Vec<_> = kept.iter().enumerate().map(entering).collect();
            line.enter(u, &entering, &moves);
        }
    }

    let next = match plan.division_digits(folding) {
        Some(digits) => {
            let is_lowest = timing.groups_to_come(u, "has_lowest", groups - 1 - usize::from(pipelined));
            let lowest = u.capture("lowest", &is_lowest, &updated[0].resize(bits));
            divider::divide(&section, u, digits, &lowest)?
        }
        None => Next { discrepancy: leaving[cells - 1].resize(bits), division: None },
    };
    let control = section.update_control(u, next);

    // With `done`, each lane holds the last coefficient that the search takes from it.
    let (unloaded, mut current) = (plan.coefficients() - 1, vec![algebra.constant(0); row.current.len()]);
    for last in unloaded.saturating_sub(cells)..unloaded {
        let value = leaving[last % cells].resize(bits);
        let is_short = last / cells + 1 < folding.unloading(&plan.equation);
        current[last] =
            if is_short { u.stage(&format!("late_lane_{}", last % cells), &value) } else { value };
    }
    let row = Row { current, previous: Vec::new(), last_syndrome: Vec::new(), control };
    Ok(done.map(|done| Solution { unloading: Some(unloading), ..row.solution(cx, u, done.clone()) }))
}

/// Loading, iterating and unloading, one after another. Also gives the steps of unloading, and the last of them.
fn phases(
    cx: &Context,
    u: &mut Unit,
    folding: &Folding,
    start: &Staged,
    moves: &Expr,
) -> (Timing, Expr, Staged) {
    let (equation, always) = (&cx.plan.equation, Expr::bool(true));
    let is_move = |number: usize| moves.is((number % (1 << moves.width())) as u64);
    u.comment("The rings load for as many steps as they have groups.");
    let loading = u.state("loading", 1);
    let loaded = u.pulse("loaded", &(loading.head() & is_move(folding.groups - 2)));
    let loads = u.wire("loads", &**start | (loading.head() & !&loaded));
    u.flag(&loading, false, &always, &loads);
    let counters =
        Counters::new(cx, u, "", folding, equation.iterations, &start.after(folding.groups, loaded));

    let (unloading, steps) = (u.state("unloading", 1), folding.unloading(equation));
    let ends = match steps {
        1 => (*counters.finishing).clone(),
        _ => unloading.head() & is_move((equation.iterations + 1) * folding.groups + steps - 2),
    };
    let done = counters.finishing.after(steps, u.pulse("done", &ends));
    let unloads = u.wire("unloads", &*counters.finishing | (unloading.head() & !&*done));
    u.flag(&unloading, false, &always, &unloads);
    (Timing::new(u, counters, &(loads | unloads)), unloading.head().clone(), done)
}

/// The one of `values` that `select` numbers, where the first has the number `from`. Each four get a wire.
fn multiplex(u: &mut Unit, name: &str, select: &Expr, from: usize, values: &[Expr]) -> Expr {
    if values.iter().all(|value| *value == values[0]) {
        return values[0].clone();
    }
    let bit = bits_for(values.len() - 1) - 1;
    let (low, high) = values.split_at(1 << bit);
    let (low, high) =
        (multiplex(u, name, select, from, low), multiplex(u, name, select, from + low.len(), high));
    let chosen = select.bit(bit).select(&high, &low);
    match bit {
        0 => chosen,
        _ => u.wire(format!("{name}_of_{from}_to_{}", from + values.len() - 1), chosen),
    }
}
