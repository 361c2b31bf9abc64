//! The rules of the two streams, or of register stages. Each is one step of an induction, or holds in any state at all.

use bchgen_verify::{CoreKind, Error, Interface};

use super::Prover;
use crate::logic::{Attempt, Deadline, Graph, Lit, Netlist, Run, Stop, Verdict};

/// The scope of the skid stage's registers.
pub(super) const SKID: &str = "skid.";

/// The outputs that a strict core's reset pulls low at once.
const HANDSHAKE: [&str; 2] = ["s_axis_tready", "m_axis_tvalid"];

pub(super) fn claims(prover: &mut Prover) -> Result<(), Error> {
    if prover.subject.decoder.whole_words {
        return stages(prover);
    }
    for core in [CoreKind::Encoder, CoreKind::Decoder] {
        let &Interface { strict_axi, backpressure, .. } = prover.interface(core);
        let exception = if strict_axi { ", but the handshake on `aresetn`" } else { "" };
        let statement = format!("no output depends combinationally on an input{exception}");
        prover.claim_of(core, &statement, |core, deadline| registered_outputs(core, strict_axi, deadline))?;
        if strict_axi {
            prover.claim_of(
                core,
                "`s_axis_tready` and `m_axis_tvalid` are low while `aresetn` is",
                quiet_reset,
            )?;
        }
        if !backpressure {
            prover.claim_of(core, "no beat is offered after a reset", |core, deadline| {
                withdrawn(Run::new(core), deadline)
            })?;
            continue;
        }
        let statement = "a beat stays until it is taken, and a reset withdraws it";
        prover.claim_of(core, statement, |core, deadline| held_beat(core, strict_axi, deadline))?;
        if prover.subject.plan().is_some() {
            prover.claim_of(core, "a stall takes no beat in and freezes the pipeline", frozen)?;
            prover.claim_of(format!("{core}_skid"), "no beat is lost, doubled or overtaken", skid_queue)?;
        }
    }
    if prover.subject.plan().is_none() {
        prover.lacks_plan("skid stages and buffers lose no beat");
    }
    Ok(())
}

/// With these, what holds of a memory word while `enable` is high holds under any stalls.
fn stages(prover: &mut Prover) -> Result<(), Error> {
    for core in [CoreKind::Encoder, CoreKind::Decoder] {
        if prover.interface(core).stages > 0 {
            prover.claim_of(core, "no output depends combinationally on an input", |core, deadline| {
                registered_outputs(core, false, deadline)
            })?;
            prover.claim_of(core, "no register changes while `enable` is low", |core, deadline| {
                let mut run = Run::new(core);
                let state = run.any_state();
                let next = run.hold("enable", 0).clock().next_state();
                run.clock().equate("a register has changed, though `enable` was low", &next, &state);
                run.conclude(deadline)
            })?;
        }
    }
    Ok(())
}

/// Two clocks in the same state, with different inputs.
fn registered_outputs(core: &Netlist, is_strict: bool, deadline: Deadline) -> Attempt<Verdict> {
    let mut run = Run::new(core);
    let state = run.any_state();
    let before = Clone::clone(&**run.clock());
    run.jump_to(state).clock();
    let resets = if is_strict { [run.flag("rst")?, before.flag("rst")?] } else { [Lit::LOW; 2] };
    let is_alike = !run.graph.xor(resets[0], resets[1]);
    for port in &core.output_ports {
        let (found, due) = (run.get(port)?, before.get(port)?);
        let applies = if HANDSHAKE.contains(&port.as_str()) { is_alike } else { Lit::HIGH };
        run.equate_if(format_args!("`{port}` has changed, though no register has"), applies, &found, &due);
    }
    run.conclude(deadline)
}

fn quiet_reset(core: &Netlist, deadline: Deadline) -> Attempt<Verdict> {
    let mut run = Run::new(core);
    run.hold("rst", 1).clock();
    for port in HANDSHAKE {
        let level = run.flag(port)?;
        run.forbid(format_args!("`{port}` is high in a reset"), vec![level]);
    }
    run.conclude(deadline)
}

fn held_beat(core: &Netlist, is_strict: bool, deadline: Deadline) -> Attempt<Verdict> {
    let ports: Vec<_> = core.output_ports.iter().filter(|port| port.starts_with("m_axis_")).collect();
    let mut run = Run::new(core);
    run.hold("rst", 0).hold("m_axis_tready", 0).clock();
    let (is_offered, beat) = (run.flag("m_axis_tvalid")?, run.get_all(&ports)?);
    // Only in a strict core does a reset act before its edge.
    let later = run.release("m_axis_tready").hold("rst", (!is_strict).into()).clock().get_all(&ports)?;
    run.equate_if("a beat that was not taken has changed or gone", is_offered, &later, &beat);
    run.any_state();
    withdrawn(run, deadline)
}

/// Ends a run with a reset, after which no beat may be offered.
fn withdrawn(mut run: Run, deadline: Deadline) -> Attempt<Verdict> {
    let is_offered = run.hold("rst", 1).clock().release("rst").clock().flag("m_axis_tvalid")?;
    run.forbid("a beat is offered after a reset", vec![is_offered]);
    run.conclude(deadline)
}

/// The signal that is high on the clocks that are steps of the pipeline. It is a register or its inverse, or
/// without backpressure a constant.
pub(super) fn step_signal(core: &Netlist) -> Attempt<Lit> {
    if !core.input_ports.contains_key("m_axis_tready") {
        return Ok(Lit::HIGH);
    }
    let run = core.flag("skid.run")?;
    let is_register = core.registers.iter().any(|register| register.value.gate() == run.gate());
    if is_register { Ok(run) } else { Err(Stop::open("`skid.run` is not a register")) }
}

/// The registers outside the skid stage that see a stall coming, as a clock enable that is worked out a clock
/// ahead does, and those that only ever mark the clock after a reset. They are low in a stall, and not frozen.
pub(super) fn enables(core: &Netlist) -> Vec<Lit> {
    let mut graph = Graph::default();
    let state = graph.inputs(core.registers.len());
    let inputs =
        core.stimulus(&mut graph, &[("rst", vec![Lit::LOW]), ("m_axis_tready", vec![Lit::LOW])].into());
    let mut ready = inputs.clone();
    core.input_ports.get("m_axis_tready").into_iter().for_each(|port| ready[port.clone()].fill(Lit::HIGH));
    let [a, b] = [inputs, ready].map(|inputs| core.unfold(&mut graph, &state, &inputs).next_state());
    let registers = core.registers.iter().zip(a.into_iter().zip(b));
    let enables = registers.filter(|(register, (a, b))| register.scope != SKID && (a != b || *a == Lit::LOW));
    enables.map(|(register, _)| register.value).collect()
}

/// Any state in which the signals `high`, each a register or its inverse, are high.
fn assume(run: &mut Run, high: &[Lit]) -> Vec<Lit> {
    let mut state = run.any_state();
    for (register, value) in run.netlist.registers.iter().zip(&mut state) {
        let known = high.iter().find(|lit| lit.gate() == register.value.gate());
        *value = known.map_or(*value, |lit| Lit::constant(!lit.is_inverted()));
    }
    run.jump_to(state.clone());
    state
}

/// With this, what holds of steps alone holds of all clocks.
fn frozen(core: &Netlist, deadline: Deadline) -> Attempt<Verdict> {
    let (mut run, steps, enables) = (Run::new(core), step_signal(core)?, enables(core));
    let stall: Vec<_> = enables.iter().chain([&steps]).map(|&lit| !lit).collect();
    let state = assume(&mut run, &stall);
    run.hold("rst", 0).clock();
    let is_ready = run.flag("s_axis_tready")?;
    run.forbid("`s_axis_tready` is high in a stall", vec![is_ready]);
    for memory in &core.memories {
        let writes = run.of(&memory.write_enable);
        run.forbid("a memory is written in a stall", writes);
    }
    for ((register, now), next) in core.registers.iter().zip(state).zip(run.next_state()) {
        if next != now && register.scope != SKID && !enables.contains(&register.value) {
            let named = core.signals.iter().filter(|(_, bits)| bits.contains(&register.value));
            let name = named.map(|signal| signal.0).max_by_key(|path| path.ends_with("_q"));
            run.equate(
                format_args!("`{}` moves on in a stall", name.unwrap_or(&register.scope)),
                &[next],
                &[now],
            );
        }
    }
    run.clock();

    run.any_state();
    run.release("rst").clocks(2);
    let (is_stalled, found) = (!run.flag("skid.run")?, run.of(&enables));
    run.equate_if("a clock enable is high in a stall", is_stalled, &found, &[]);

    // One step, first with a stall of two clocks behind it and then without.
    let state = assume(&mut run, &[steps]);
    run.hold("rst", 0).hold("m_axis_tready", 0).clock();
    let step = Clone::clone(&*run);
    let is_stalled = !run.clock().flag("skid.run")?;
    let resumed = run.hold("m_axis_tready", 1).clocks(2).of(&enables);
    for port in core.input_ports.keys().filter(|port| *port != "m_axis_tready") {
        run.drive(port, step.get(port)?);
    }
    let unhindered = run.jump_to(state).clocks(2).of(&enables);
    run.equate_if(
        "a clock enable is not as it was after the stall before",
        is_stalled,
        &unhindered,
        &resumed,
    );
    run.conclude(deadline)
}

/// A place in a queue: whether it is taken, and then the beat, or else zeros.
type Place = Vec<Lit>;

/// The queue that a state stands for is what comes out of it when nothing more is offered. Each clock must
/// change that queue as it would change a real one of two places.
fn skid_queue(skid: &Netlist, deadline: Deadline) -> Attempt<Verdict> {
    let is_payload = |port: &&String| skid.output_ports.contains(&format!("m_{port}"));
    let inputs: Vec<_> = skid.input_ports.keys().filter(is_payload).collect();
    let outputs: Vec<_> = inputs.iter().map(|port| format!("m_{port}")).collect();
    let place = |run: &mut Run, is_taken: Lit, beat: Vec<Lit>| {
        [vec![is_taken], run.graph.gated(is_taken, &beat)].concat()
    };
    let shown = |run: &mut Run| Ok::<Place, Stop>(place(run, run.flag("m_valid")?, run.get_all(&outputs)?));
    let drain = |run: &mut Run| {
        run.hold("rst", 0).hold("offer", 0).hold("m_ready", 1).clock();
        let is_stalled = !run.flag("run")?;
        Ok::<_, Stop>((is_stalled, [shown(run)?, shown(run.clock())?, shown(run.clock())?]))
    };

    let mut run = Run::new(skid);
    let state = run.any_state();
    let (is_stalled, [head, spare, _]) = drain(&mut run)?;
    // The invariant: the stage stalls the core only while it offers a beat.
    let is_sound = run.graph.or(!is_stalled, head[0]);

    run.jump_to(state).release("offer").release("m_ready").clock();
    let [offer, steps, is_ready] = [run.flag("offer")?, run.flag("run")?, run.flag("m_ready")?];
    let (enters, beat) = (run.graph.and(offer, steps), run.get_all(&inputs)?);
    let (new, now, empty) = (place(&mut run, enters, beat), shown(&mut run)?, Lit::number(head.len(), 0));
    run.equate_if("the output is not the oldest beat", is_sound, &now, &head);
    let graph = &mut run.graph;
    let first = graph.select_words(is_ready, &spare, &head);
    let second = graph.select_words(is_ready, &empty, &spare);
    let behind = graph.select_words(second[0], &second, &new);
    let due = [graph.select_words(first[0], &first, &new), graph.gated(first[0], &behind), empty];
    let overflows = graph.and(second[0], enters);
    run.equate_if("a beat enters with no place for it", is_sound, &[overflows], &[]);

    let (is_stalled, queue) = drain(&mut run)?;
    run.equate_if("a beat was lost, doubled or changed", is_sound, &queue.concat(), &due.concat());
    run.equate_if(
        "the core is stalled, or not, whatever the spare holds",
        is_sound,
        &[is_stalled],
        &queue[1][..1],
    );

    run.any_state();
    run.release("offer").release("m_ready").hold("rst", 1).clock();
    let (is_stalled, queue) = drain(&mut run)?;
    run.forbid("a reset has left a beat behind", [queue.concat(), vec![is_stalled]].concat());
    run.conclude(deadline)
}
