//! The buffers: each is a queue of some capacity, and the decoder stays within it.

use std::collections::{BTreeMap, HashMap};

use bchgen_verify::{CoreKind, Error};

use super::Prover;
use super::occupancy::{self, Buffer};
use crate::logic::{Attempt, Deadline, Graph, Lit, Memories, Memory, Netlist, Run, Stop, Verdict};

/// The buffers that a decoder may have, as module and instance.
const BUFFERS: [(&str, &str); 4] = [
    ("buffer", "buffer"),
    ("correction_buffer", "holdback.waiting"),
    ("verdict_buffer", "verdict_queue.waiting"),
    ("start_buffer", "verdict_queue.timer"),
];

const QUEUED: &str = "with --on-fail original and any length, its timing passes through memories";

pub(super) fn claims(prover: &mut Prover) -> Result<(), Error> {
    let decoder = &prover.subject.decoder;
    let Some(plan) = prover.subject.plan().filter(|_| !decoder.whole_words) else { return Ok(()) };
    let loops = plan.codes().iter().any(|code| plan.shape().rounds(code) > 1);
    let queues_verdicts = decoder.keeps_original && plan.variable_length() && loops;
    let keeps_words = !decoder.lists_errors() || plan.options().statistics;
    let count = if queues_verdicts {
        BUFFERS.len()
    } else {
        usize::from(keeps_words) + usize::from(decoder.keeps_original)
    };
    let packers_queue = plan.decoder_packing().queue.map(|_| ("queue", "queue"));
    for (unit, instance) in BUFFERS.into_iter().take(count).chain(packers_queue) {
        prover.claim_of(unit, "beats leave as they came, while it is not over- or underrun", queue)?;
        let statement = format!("{unit}: never read when empty, never overwritten before it is read");
        if prover.skips_shared_beats(CoreKind::Decoder, &statement) {
            continue;
        }
        prover.claim(statement, |prover| {
            let capacity = capacity(&prover.netlist(unit, Memories::Cut)?)?;
            let buffer = Buffer { instance, capacity };
            if queues_verdicts {
                let netlist = prover.netlist("decoder", Memories::Kept)?;
                return occupancy::whole(&netlist, plan, buffer, QUEUED, prover.deadline);
            }
            occupancy::prove(&prover.netlist("decoder", Memories::Cut)?, plan, buffer, prover.deadline)
        })?;
    }
    Ok(())
}

pub(super) fn sole_memory(buffer: &Netlist) -> Attempt<&Memory> {
    match &buffer.memories[..] {
        [memory] => Ok(memory),
        _ => Err(Stop::open(format!("{} does not hold just one memory", buffer.name))),
    }
}

/// Both addresses start alike, and follow one sequence, a place for each access. So the n-th read finds what
/// the n-th write left, as long as the writes are ahead by no more than that sequence's period.
fn queue(buffer: &Netlist, deadline: Deadline) -> Attempt<Verdict> {
    let memory = sole_memory(buffer)?;
    let (writer, reader) = (&memory.write_address, &memory.read_address);
    let mut run = Run::stepping(buffer);
    // An address is defined only during an access.
    let addresses = |run: &mut Run| {
        run.hold("rst", 0).hold_if_present("run", 1).hold("write", 1).hold("read", 1).clock();
        [run.of(writer), run.of(reader)]
    };

    run.release("run").hold("rst", 1).clock();
    let [write, read] = addresses(&mut run);
    run.equate("the addresses differ after a reset", &write, &read);

    let mut moves = Vec::new();
    for (side, port) in ["write", "read"].into_iter().enumerate() {
        let state = run.any_state();
        let before = addresses(&mut run)[side].clone();
        run.jump_to(state).release("run").release("write").release("read").clock();
        let (steps, asked) = (run.enable(""), run.flag(port)?);
        let (is_access, output) = (run.graph.and(steps, asked), run.get("read_data")?);
        let (address, fetched) = (run.of([writer, reader][side]), run.of(&memory.read_data));
        run.equate_if(format_args!("the {port} address depends on an input"), is_access, &address, &before);
        if side == 0 {
            let (enable, stored, given) =
                (run.of(&memory.write_enable), run.of(&memory.write_data), run.get("write_data")?);
            run.equate(
                "the memory is not written when it should be",
                &enable,
                &vec![is_access; enable.len()],
            );
            run.equate_if("the memory is given another beat", is_access, &stored, &given);
        }
        let after = addresses(&mut run)[side].clone();
        run.equate_if(
            format_args!("the {port} address has moved with no access"),
            !is_access,
            &after,
            &before,
        );
        if side == 1 {
            let (due, found) = (run.graph.select_words(is_access, &fetched, &output), run.get("read_data")?);
            let matters = run.graph.or(is_access, !steps);
            run.equate_if("`read_data` is not the beat that was fetched", matters, &found, &due);
        }
        moves.push((is_access, before, after));
    }
    let (write, read) = (&moves[0], &moves[1]);
    let (both, differ) = (run.graph.and(write.0, read.0), run.graph.differ(&write.1, &read.1));
    let from_one_place = run.graph.and(both, !differ);
    run.equate_if(
        "the two addresses have moved from one place to different ones",
        from_one_place,
        &write.2,
        &read.2,
    );
    run.conclude(deadline)
}

/// The writes that it takes for an address to come up again.
fn capacity(buffer: &Netlist) -> Attempt<usize> {
    let (memory, mut graph) = (sole_memory(buffer)?, Graph::default());
    buffer.check_inputs(["rst", "write"])?;
    let mut given = BTreeMap::from(["rst", "run", "write"].map(|port| (port, vec![Lit::HIGH])));
    let (state, inputs) = (graph.inputs(buffer.registers.len()), buffer.stimulus(&mut graph, &given));
    let mut state = buffer.unfold(&mut graph, &state, &inputs).next_state();
    given.insert("rst", vec![Lit::LOW]);
    let (inputs, mut seen) = (buffer.stimulus(&mut graph, &given), HashMap::new());
    loop {
        let values = buffer.unfold(&mut graph, &state, &inputs);
        let address = values.of(&memory.write_address).iter().rev().try_fold(0usize, |address, &bit| {
            address
                .checked_mul(2)
                .filter(|_| bit.gate() == 0)
                .map(|twice| twice + usize::from(bit == Lit::HIGH))
        });
        let address = address.filter(|&address| address < memory.size);
        let address =
            address.ok_or_else(|| Stop::open("its write address is undefined, or leaves the memory"))?;
        let writes = seen.len();
        if let Some(earlier) = seen.insert(address, writes) {
            return Ok(writes - earlier);
        }
        state = values.next_state();
    }
}
