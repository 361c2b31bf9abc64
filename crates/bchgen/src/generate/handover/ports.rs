//! The ports of a core, as its user sees them. They are read from the top module that was built.

use bchgen_cores::Emit;
use bchgen_rtl::Direction;
use bchgen_verify::CoreKind;
use serde::Serialize;

use crate::design::{Built, Design};

/// A stream's signals in the order of the datasheet. Any other stands between these two lists.
const PAYLOAD: [&str; 4] = ["tdata", "tkeep", "tuser", "tid"];
const HANDSHAKE: [&str; 3] = ["tvalid", "tready", "tlast"];

#[derive(Serialize)]
pub(super) struct Port {
    pub(super) name: String,
    direction: &'static str,
    pub(super) width: usize,
    meaning: String,
}

impl Port {
    fn new(name: &str, direction: Direction, width: usize, comment: &str) -> Self {
        let direction = if direction == Direction::Input { "in" } else { "out" };
        Self { name: name.into(), direction, width, meaning: shared_meaning(name).unwrap_or(comment).into() }
    }
}

/// The ports outside the streams as the module has them, then the stream in, then the stream out.
pub(super) fn of(design: &Design, built: &Built, core: CoreKind) -> Vec<Port> {
    let mut ports: Vec<_> = match built.circuit(core) {
        Some(top) => top.ports().iter().map(|p| Port::new(&p.name, p.direction, p.width, &p.doc)).collect(),
        None => {
            let header = built.top_text(core).lines().take_while(|&line| line != ");");
            header.filter_map(|line| declared(design, line)).collect()
        }
    };
    for port in &mut ports {
        special_meaning(design, &port.name).into_iter().for_each(|meaning| port.meaning = meaning.into());
    }
    ports.sort_by_key(|port| {
        let (side, signal) = port.name.split_once("_axis_")?;
        let place = |signals: &[&str]| signals.iter().position(|&known| known == signal);
        Some((side == "m", place(&HANDSHAKE), place(&PAYLOAD).unwrap_or(PAYLOAD.len())))
    });
    ports
}

/// The port that a line of the library declares, if any, at the design's parameters.
fn declared(design: &Design, line: &str) -> Option<Port> {
    let (declaration, comment) = line.split_once("//").unwrap_or((line, ""));
    let mut words = declaration.split_whitespace();
    let direction = match words.next()? {
        "input" => Direction::Input,
        "output" => Direction::Output,
        _ => return None,
    };
    let name = words.last()?.trim_end_matches(',');
    let width = match name {
        _ if !declaration.contains('[') => 1,
        "s_axis_tdata" | "m_axis_tdata" => design.options().width * design.symbol_bits(),
        "m_axis_tuser" => design.status_bits(),
        _ => unreachable!("the width of the library's port {name} is not known"),
    };
    Some(Port::new(name, direction, width, comment.trim()))
}

/// What an option makes of a port that every core has.
fn special_meaning(design: &Design, port: &str) -> Option<&'static str> {
    match port {
        "s_axis_tlast" if design.codes()[0].variable_length() => {
            Some("ends a word; the longest ends without it")
        }
        "s_axis_tlast" if design.options().packed => Some("ignored"),
        "m_axis_tlast" if design.options().packed => Some("a word ends in this beat"),
        "m_axis_tuser" if design.options().packed => {
            Some("the status of a word that ends in this beat, else 0")
        }
        "m_axis_tkeep" if design.options().packed => Some("all ones, since every beat is full"),
        "m_axis_tdata" if design.options().emit == Emit::Errors => {
            Some("the decoder's `{index, pattern}`; the encoder's symbols out, as wide as those in")
        }
        "m_axis_tkeep" if !design.codes()[0].variable_length() => Some("the bytes that hold a symbol"),
        "m_axis_tvalid" if design.options().no_backpressure => Some("a beat leaves; the sink must take it"),
        "m_axis_tuser" if design.options().statistics || design.codes()[0].blank_limit().is_some() => {
            Some("the status with the last beat, else 0")
        }
        _ => None,
    }
}

/// The datasheet has one table for encoder and decoder, so these ports get words that suit both. Any other has
/// its comment from the Verilog.
fn shared_meaning(port: &str) -> Option<&'static str> {
    Some(match port {
        "clk" | "aclk" => "rising edge",
        "aresetn" => "synchronous, active low; one clock empties the core, and no beat moves while it is low",
        "rst" => "synchronous, active high; one clock empties the core",
        "s_axis_tdata" => "symbols in",
        "s_axis_tvalid" => "a beat is offered",
        "s_axis_tready" => "the core takes it",
        "s_axis_tlast" => "ends a word early; may be tied low",
        "s_axis_tkeep" => "with `s_axis_tlast`, the units in use",
        "s_axis_tdest" => "a tag, read on a word's first beat",
        "m_axis_tdata" => "symbols out",
        "m_axis_tkeep" => "the units in use; the others are 0",
        "m_axis_tdest" => "the word's tag, on every beat",
        "m_axis_tuser" => "`{count, fail}` with the last beat, else 0",
        "m_axis_tvalid" => "a beat is offered, and held until it is taken",
        "m_axis_tready" => "the sink takes it",
        "m_axis_tlast" => "a word's last beat",
        _ => return None,
    })
}
