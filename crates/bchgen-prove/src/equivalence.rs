//! Whether anything that a user may rely on tells two cores apart.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use bchgen_rtl::Module;
use bchgen_verify::{CoreKind, Error, Interface, Pin, Verilog};

use crate::logic::{Attempt, Deadline, Graph, Library, Lit, Machine, Memories, Netlist, Search, Verdict};

/// A streaming core as Yosys reads its Verilog.
pub(crate) fn read(module: &Arc<Module>, deadline: Deadline) -> Attempt<Netlist> {
    let verilog = Verilog::print(module).map_err(Error::from)?;
    Library::read(&verilog, deadline.left()?)?.netlist(&verilog.top, Memories::Kept)
}

/// A name for each register's bit that does not depend on the logic around it.
fn register_names(netlist: &Netlist) -> Vec<(&str, usize)> {
    let named = netlist.signals.iter().filter(|(path, _)| path.ends_with("_q"));
    let names: HashMap<_, _> = named
        .flat_map(|(path, bits)| bits.iter().enumerate().map(move |(bit, lit)| (lit, (path.as_str(), bit))))
        .collect();
    // The bits of a memory have no name, and come in order.
    let mut unnamed = HashMap::new();
    let mut name = |value, scope| {
        names
            .get(value)
            .copied()
            .unwrap_or_else(|| (scope, *unnamed.entry(scope).and_modify(|count| *count += 1).or_insert(0)))
    };
    netlist.registers.iter().map(|register| name(&register.value, register.scope.as_str())).collect()
}

/// Any state at all for each netlist, with registers of one name alike.
fn power_up(graph: &mut Graph, netlists: [&Netlist; 2]) -> [Vec<Lit>; 2] {
    let mut bits = HashMap::new();
    netlists.map(|netlist| {
        register_names(netlist)
            .into_iter()
            .map(|name| *bits.entry(name).or_insert_with(|| graph.input()))
            .collect()
    })
}

/// Proves that from any power-up and under any inputs, `other` moves the same beats on the same clocks as
/// `original`. Only the data of a word that fails may differ, where the interface leaves it unspecified.
pub(crate) fn compare(
    interface: &Interface,
    original: &Netlist,
    other: &Netlist,
    deadline: Deadline,
) -> Attempt<Verdict> {
    let mut machine = Machine::new();
    let graph = &mut machine.graph;
    // The machine drives the reset.
    let ports = interface.inputs().into_iter().filter(|port| !matches!(port.0, Pin::Reset | Pin::ResetLow));
    let mut inputs: BTreeMap<_, _> = ports.map(|(_, port, width)| (port, graph.inputs(width))).collect();
    let offers = graph.gated(!machine.reset, &inputs["s_axis_tvalid"]);
    inputs.insert("s_axis_tvalid", offers);
    let states = power_up(graph, [original, other]);
    let (due, found) =
        (machine.adopt(original, &states[0], &inputs)?, machine.adopt(other, &states[1], &inputs)?);

    let graph = &mut machine.graph;
    let mut differ = |ports: &[&str]| Attempt::Ok(graph.differ(&due.get_all(ports)?, &found.get_all(ports)?));
    let ports = interface.outputs().into_iter().map(|port| port.0);
    let sideband: Vec<_> =
        ports.filter(|port| port.starts_with("m_axis_") && *port != "m_axis_tdata").collect();
    let (handshake, sideband, data) =
        (differ(&["s_axis_tready", "m_axis_tvalid"])?, differ(&sideband)?, differ(&["m_axis_tdata"])?);
    let (valid, last) = (due.flag("m_axis_tvalid")?, due.flag("m_axis_tlast")?);
    let (sideband, mut data) = (graph.and(valid, sideband), graph.and(valid, data));
    if interface.core == CoreKind::Decoder && !interface.keeps_original && interface.interleave == 1 {
        let (has_differed, ends) = (graph.input(), graph.and(valid, last));
        let is_ready = inputs.get("m_axis_tready").map_or(Lit::HIGH, |ready| ready[0]);
        let (differs, is_gone) = (graph.or(has_differed, data), graph.and(ends, is_ready));
        let succeeds = graph.and(ends, !due.get("m_axis_tuser")?[0]);
        data = graph.and(differs, succeeds);
        let next = graph.and(differs, !is_gone);
        machine.update(&[has_differed], &[next]);
    }
    let violations = [
        ("a handshake differs", handshake),
        ("a beat's sideband differs", sideband),
        ("a word differs", data),
    ];
    let difference = machine.search(&violations, Search::Equivalence, deadline)?;
    Ok(difference.map_or_else(|| Verdict::Proved("sequential equivalence".into()), Verdict::Refuted))
}
