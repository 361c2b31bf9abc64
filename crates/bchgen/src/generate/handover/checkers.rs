//! What the template of a checker says of its stream.

use bchgen_code::Code;
use bchgen_cores::LaneOrder;
use bchgen_verify::{CoreKind, Interface};
use minijinja::{Value, context};
use serde::Serialize;

use super::ports::{self, Port};
use crate::design::{Built, Design};

/// One of the two streams of a core.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Side {
    Input,
    Output,
}

/// For each of the four streams, the name of its checker and the facts about it.
pub(super) fn streams(design: &Design, built: &Built, name: &str) -> Vec<(String, Value)> {
    let mut streams = Vec::new();
    for core in [CoreKind::Encoder, CoreKind::Decoder] {
        for (side, word) in [(Side::Input, "input"), (Side::Output, "output")] {
            let module = format!("{name}_{core}_{word}_checker");
            let facts =
                context! { module, core => format!("{name}_{core}"), ..stream(design, built, core, side) };
            streams.push((module, facts));
        }
    }
    streams
}

fn stream(design: &Design, built: &Built, core: CoreKind, side: Side) -> Value {
    let (interface, code) = (design.interface(core), &design.codes()[0]);
    let (prefix, length): (_, fn(&Interface, usize) -> usize) = match side {
        Side::Input => ("s_axis_", Interface::symbols_in),
        Side::Output => ("m_axis_", Interface::symbols_out),
    };
    let symbols: Vec<_> = (0..design.codes().len()).map(|id| length(&interface, id)).collect();
    let has_parity = (core == CoreKind::Encoder) == (side == Side::Output);
    let pads_with_ones = interface.pads_with_ones(code);
    let bits = interface.data_out_bits();
    let port_bits = interface.padded(bits);
    context! {
        side,
        prefix,
        symbols,
        lists_errors => side == Side::Output && interface.lists_errors(),
        parameters => parameters(design, symbols[0], has_parity, core == CoreKind::Decoder && side == Side::Output),
        has_spare_lanes => design.is_parameterised() || interface.keep_bits() > 0 || !interface.packed && symbols.iter().any(|count| count % interface.width() != 0),
        padding => if pads_with_ones { code.q() - 1 } else { 0 },
        alphabet => Some(code.q()).filter(|q| side == Side::Input && !q.is_power_of_two()),
        first_unit_is_high => design.lane_order() == LaneOrder::FirstHigh,
        padding_bits => (side == Side::Output && port_bits > bits).then(|| format!("{}:{bits}", port_bits - 1)),
        count_bits => interface.count_bits(),
        place_of_lane => place_of_lane(design),
        most_corrected => most_corrected(design, &interface),
        ..signals(design, ports::of(design, built, core), prefix)
    }
}

/// The checker's ports, and those of them that a beat carries.
fn signals(design: &Design, mut ports: Vec<Port>, prefix: &str) -> Value {
    ports.retain(|port| port.name.starts_with(prefix) || !port.name.contains("_axis_"));
    let is_payload =
        |name: &str| name.strip_prefix(prefix).is_some_and(|signal| !["tvalid", "tready"].contains(&signal));
    let payload: Vec<_> = ports.iter().filter(|port| is_payload(&port.name)).collect();
    // The library's widths follow its parameters.
    let formula = |name: &str| match name {
        "s_axis_tdata" | "m_axis_tdata" if design.is_parameterised() => {
            Some(if design.symbol_bits() > 1 { "W*B" } else { "W" })
        }
        "m_axis_tuser" if design.is_parameterised() => Some("$clog2(T+1)+1"),
        _ => None,
    };
    let range = |port: &Port| match formula(&port.name) {
        Some(bits) => format!("[{bits}-1:0] ").replace("+1-1", ""),
        None if port.width > 1 || port.name.ends_with("tdata") => format!("[{}:0] ", port.width - 1),
        None => String::new(),
    };
    let bits = |port: &&Port| formula(&port.name).map_or(port.width.to_string(), String::from);
    context! {
        ports => ports.iter().map(|port| context! { name => port.name, range => range(port) }).collect::<Vec<_>>(),
        payload => payload.iter().map(|port| &port.name).collect::<Vec<_>>(),
        payload_bits => payload.iter().map(bits).collect::<Vec<_>>().join(" + "),
    }
}

/// What an instance of the library can change, and the name that it has there.
fn parameters(design: &Design, symbols: usize, has_parity: bool, has_status: bool) -> Vec<Value> {
    let all = [
        ("W", design.options().width, "W", "symbols in a beat"),
        ("B", design.symbol_bits(), "M", "bits in a symbol"),
        ("SYMBOLS", symbols, if has_parity { "N" } else { "K" }, "symbols in a word of this stream"),
        ("T", design.codes()[0].t().max(1), "T", "errors corrected"),
    ];
    let is_used = |name: &str| match name {
        _ if !design.is_parameterised() => false,
        "B" => design.symbol_bits() > 1,
        "T" => has_status,
        _ => true,
    };
    let used = all.into_iter().filter(|parameter| is_used(parameter.0));
    used.map(|(name, value, in_core, meaning)| context! { name, value, in_core, meaning }).collect()
}

/// In Verilog, how many of a beat's symbols are sent before that in `lane`.
fn place_of_lane(design: &Design) -> &'static str {
    match design.lane_order() {
        _ if design.is_parameterised() && design.symbol_bits() == 1 => {
            "(W % 8 == 0 ? lane ^ 7 : W - 1 - lane)"
        }
        LaneOrder::FirstHigh => "(W - 1 - lane)",
        LaneOrder::Bytes => "(lane ^ 7)",
        _ => "lane",
    }
}

/// The largest `count` of each code; nothing where its bits can hold no larger one.
fn most_corrected(design: &Design, interface: &Interface) -> Vec<usize> {
    let most = |code: &Code| match interface.erasures {
        true => code.d() - 1 - code.punctured(),
        false => code.corrected_errors().max(code.blank_limit().unwrap_or(0)),
    };
    let limits: Vec<_> = design.codes().iter().map(most).collect();
    let largest = (1 << design.interface(CoreKind::Decoder).count_bits()) - 1;
    if design.is_parameterised() || limits.iter().any(|&limit| limit < largest) { limits } else { Vec::new() }
}
