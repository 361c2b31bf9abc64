//! The terms on which a user's core is checked: what its ports allow, and what the user asks for.

use super::wiring::Wiring;
use crate::drive::{CoreKind, Interface, Leeway, Rule};
use crate::error::Error;
use crate::outside::declared::Direction;

/// The length of the first reset, unless another is asked for.
const RESET_CLOCKS: usize = 16;
/// Unless told otherwise, the bench waits for so many clocks, or for so many a symbol of a frame.
const HANG_CLOCKS: usize = 100_000;
const HANG_CLOCKS_A_SYMBOL: usize = 64;

/// What a user says of a core, beyond its ports.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// The rules that it shares with bchgen's cores.
    pub rules: Vec<Rule>,
    /// Whether it shares every rule that its ports allow.
    pub all_rules: bool,
    /// Whether a word must come without a pause.
    pub no_pauses: bool,
    /// The least clocks from one beat in to the next.
    pub beat_interval: Option<usize>,
    /// The least clocks from one word in to the next, if the core cannot refuse a beat.
    pub word_interval: Option<usize>,
    /// The length of the first reset.
    pub reset_clocks: Option<usize>,
    /// The clocks without a beat that make a hang.
    pub hang_clocks: Option<usize>,
}

/// What a core must have before a rule means anything for it, if it lacks that.
fn lack(rule: Rule, wiring: &Wiring, interface: &Interface) -> Option<&'static str> {
    let bits = interface.width() * interface.symbol_bits();
    let has_spare_lanes = |code| {
        interface.padded(bits) > bits
            || [interface.symbols_in(code), interface.symbols_out(code)].iter().any(|symbols| {
                symbols % interface.width() != 0 && !interface.packed || interface.keep_bits() > 0
            })
    };
    let (has, what) = match rule {
        _ if interface.whole_words && rule != Rule::ZeroStatus => (false, "a stream"),
        Rule::ShortWords if interface.packed => (false, "words that start on a new beat"),
        Rule::ShortWords | Rule::NoTlast => (wiring.has("s_axis_tlast"), "s_axis_tlast"),
        Rule::OneClockReset => (wiring.has("rst"), "rst"),
        Rule::StrayTid => (wiring.has("s_axis_tid") || wiring.has("s_axis_tdest"), "several codes or a tag"),
        Rule::SpareLanes => ((0..interface.codes.len()).any(has_spare_lanes), "spare lanes"),
        Rule::ZeroStatus => (wiring.has_status(), "a status"),
    };
    (!has).then_some(what)
}

impl Terms {
    pub(super) fn leeway(&self, wiring: &Wiring, interface: &Interface) -> Result<Leeway, Error> {
        let top = &wiring.top;
        if let Some((rule, what)) =
            self.rules.iter().find_map(|&rule| Some((rule, lack(rule, wiring, interface)?)))
        {
            return Err(Error::Request(format!(
                "--also {} needs a core with {what}, unlike {top}; drop it",
                rule.name()
            )));
        }
        let beat_interval = self.beat_interval.unwrap_or(1);
        if beat_interval > 1 && !wiring.has("s_axis_tvalid") {
            return Err(Error::Request(format!(
                "--beat-interval needs a core with s_axis_tvalid, unlike {top}; drop it"
            )));
        }
        let is_asked = |rule: &Rule| {
            (self.all_rules || self.rules.contains(rule)) && lack(*rule, wiring, interface).is_none()
        };
        let rules: Vec<Rule> = Rule::ALL.into_iter().filter(is_asked).collect();
        let word_interval = |code| {
            let (taken, sent) = (interface.beats_in(code), interface.beats_out(code));
            let beats = if interface.parity_only { taken + sent } else { taken.max(sent) };
            // A packed decoder needs no rest, and its words have no one number of beats.
            let beats = if interface.packed && interface.core == CoreKind::Decoder { 1 } else { beats };
            self.word_interval.unwrap_or(0).max(beats * beat_interval)
        };
        let codes = 0..interface.codes.len();
        let symbols = codes.clone().map(|code| interface.symbols_in(code)).max().unwrap_or(0);
        let slowest = codes.clone().map(word_interval).max().unwrap_or(0);
        Ok(Leeway {
            stalls: wiring.has("m_axis_tready") && wiring.has("s_axis_tready") || wiring.has("enable"),
            pauses: wiring.has("s_axis_tvalid") && !self.no_pauses,
            // AXI4-Stream says that `tlast` counts only with `tvalid`. Of another marker that is not known.
            noisy_last: wiring
                .find("s_axis_tlast")
                .is_some_and(|span| span.tap.port.to_lowercase().contains("tlast")),
            beat_interval,
            word_intervals: (!wiring.has("s_axis_tready")).then(|| codes.map(word_interval).collect()),
            has_reset: wiring.has("rst"),
            reset_clocks: self.reset_clocks.unwrap_or(if rules.contains(&Rule::OneClockReset) {
                1
            } else {
                RESET_CLOCKS
            }),
            hang_clocks: self
                .hang_clocks
                .unwrap_or(HANG_CLOCKS.max(HANG_CLOCKS_A_SYMBOL * symbols).max(4 * slowest)),
            rules,
        })
    }
}

/// What a run on these terms checks, and what it does not and why.
pub(super) fn scope(wiring: &Wiring, interface: &Interface, leeway: &Leeway) -> (Vec<String>, Vec<String>) {
    let (mut checked, mut unchecked) = (vec!["data".to_string()], Vec::new());
    let mut note = |what: &str, obstacle: Option<&str>| match obstacle {
        None => checked.push(what.into()),
        Some(obstacle) => unchecked.push(format!("{what} ({obstacle})")),
    };
    let port = |name| (!wiring.has(name)).then_some("no port");
    if interface.core == CoreKind::Decoder {
        ["fail", "count"].into_iter().for_each(|name| note(name, port(name).and(port("m_axis_tuser"))));
        if interface.codes[0].blank_limit().is_some() {
            note("blank", port("m_axis_tuser").and(Some("no m_axis_tuser")));
        }
        if interface.has_statistics() {
            note("statistics", port("m_axis_tuser").and(Some("no m_axis_tuser")));
        }
        if !interface.lists_errors() {
            note("the data of failed words", (!interface.keeps_original).then_some("--on-fail original"));
        }
    }
    if interface.syndrome {
        note("syndrome", port("syndrome"));
    }
    if interface.stages > 0 {
        note(&format!("a latency of {}", interface.stages), None);
        note("stalls", port("enable").and(Some("no enable")));
    }
    if !interface.whole_words {
        note("m_axis_tlast", port("m_axis_tlast"));
        if interface.codes.len() > 1 {
            note("m_axis_tid", port("m_axis_tid"));
        }
        for (name, bits) in
            [("m_axis_tkeep", interface.keep_out_bits()), ("m_axis_tdest", interface.tag_bits)]
        {
            (bits > 0).then(|| note(name, port(name)));
        }
        if interface.strict_axi {
            note("no handshake in a reset", port("rst").and(Some("no aresetn")));
        }
        note(
            "sink stalls",
            port("m_axis_tready")
                .and(Some("no m_axis_tready"))
                .or(port("s_axis_tready").and(Some("no s_axis_tready"))),
        );
        let obstacle = if wiring.has("s_axis_tvalid") { "--no-pauses" } else { "no s_axis_tvalid" };
        note("pauses within a word", (!leeway.pauses).then_some(obstacle));
    }
    for rule in Rule::ALL.into_iter().filter(|&rule| lack(rule, wiring, interface).is_none()) {
        note(rule.name(), (!leeway.rules.contains(&rule)).then_some("--also"));
    }
    let open = [Direction::Output, Direction::Both].map(|kind| wiring.unconnected(kind));
    open.concat().into_iter().for_each(|name| note(name, Some("not connected")));
    note("X values", Some("Verilator has none"));
    (checked, unchecked)
}
