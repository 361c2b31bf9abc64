//! Joins our ports to those of a user's module, or says what stands in the way.

use bchgen_rtl::Bits;

use super::bits;
use super::connection::{Connection, Tap, Tie};
use super::roles::{Role, roles};
use crate::drive::Interface;
use crate::error::Error;
use crate::outside::declared::{Direction, Port};

/// Some bits of one of the module's ports.
#[derive(Clone)]
pub(super) struct Span {
    pub tap: Tap,
    /// The index among the module's ports.
    pub port: usize,
    pub low: usize,
    pub width: usize,
}

/// A port map that fits the module.
pub(super) struct Wiring {
    pub top: String,
    pub ports: Vec<Port>,
    /// Our port's name, and where it goes. An input of ours may go to several places.
    pub wires: Vec<(&'static str, Span)>,
    pub ties: Vec<(Span, Bits)>,
}

/// A decoder's status is on one port or on two.
fn are_rivals(one: &str, other: &str) -> bool {
    let is_split = |name| ["fail", "count"].contains(&name);
    one == "m_axis_tuser" && is_split(other) || other == "m_axis_tuser" && is_split(one)
}

impl Wiring {
    pub fn new(
        top: &str,
        ports: Vec<Port>,
        interface: &Interface,
        (connections, ties): (&[Connection], &[Tie]),
    ) -> Result<Self, Error> {
        let mut wiring = Self { top: top.into(), ports, wires: Vec::new(), ties: Vec::new() };
        let connections: Vec<_> = connections.iter().map(Connection::by_plain_name).collect();
        match wiring.join(interface, &connections, ties) {
            Ok(()) => Ok(wiring),
            Err(cause) => Err(Error::Request(format!("{cause}\n{}", wiring.listing()))),
        }
    }

    fn join(
        &mut self,
        interface: &Interface,
        connections: &[Connection],
        ties: &[Tie],
    ) -> Result<(), String> {
        if let Some(Port { name, .. }) = self.ports.iter().find(|port| port.direction == Direction::Array) {
            return Err(format!(
                "the port `{name}` is an unpacked array; wrap {} in a module that packs it",
                self.top
            ));
        }
        let roles = roles(interface);
        for connection in connections {
            let Some(role) = roles.iter().find(|role| role.name == connection.ours) else {
                return Err(self.unknown_role(connection, &roles));
            };
            if let Some(tap) = &connection.theirs {
                self.connect(role, tap, interface)
                    .map_err(|cause| format!("--port {connection}: {cause}"))?;
            }
        }
        for tie in ties {
            self.tie(tie).map_err(|cause| format!("--tie {tie}: {cause}"))?;
        }
        for role in &roles {
            let is_named = connections.iter().any(|connection| connection.ours == role.name);
            if is_named || self.wires.iter().any(|(name, _)| are_rivals(name, role.name)) {
                continue;
            }
            for (name, inverted) in role.usual_ports() {
                let fits = |port: &Port| port.name == name && port.direction == role.direction;
                if self.ports.iter().position(fits).is_some_and(|port| self.uses(port).is_empty()) {
                    self.connect(role, &Tap { port: name.into(), bits: None, inverted }, interface)?;
                }
            }
        }
        self.check_complete(&roles, interface)
    }

    fn unknown_role(&self, connection: &Connection, roles: &[Role]) -> String {
        let names: Vec<_> = roles.iter().map(|role| role.name).collect();
        let advice = match (&connection.theirs, connection.ours.as_str()) {
            (Some(tap), _) if names.contains(&tap.port.as_str()) => "our name comes first; ",
            (_, "s_axis_tuser" | "erased") => "a decoder has it with --erasures; ",
            (_, "syndrome") => "a decoder has it with --syndrome; ",
            (_, "clk" | "enable") => "a core for memory words has it with --stages; ",
            _ => "",
        };
        let ours = &connection.ours;
        format!("--port {connection}: this core has no `{ours}`; {advice}ours are {}", names.join(", "))
    }

    fn span(&self, tap: &Tap, direction: Direction) -> Result<Span, String> {
        let Some(index) = self.ports.iter().position(|port| port.name == tap.port) else {
            return Err(format!("{} has no port `{}`", self.top, tap.port));
        };
        let port = &self.ports[index];
        if port.direction != direction {
            return Err(format!("`{}` is an {}, and an {direction} is needed", port.name, port.direction));
        }
        let highest = port.lowest + port.width as i64 - 1;
        let (high, low) = tap.bits.unwrap_or((highest, port.lowest));
        if low < port.lowest || high > highest {
            return Err(format!("`{}` has only the bits [{highest}:{}]", port.name, port.lowest));
        }
        let (low, width) = ((low - port.lowest) as usize, (high - low + 1) as usize);
        let overlaps = |other: &&Span| other.low < low + width && low < other.low + other.width;
        match self.spans(index).find(overlaps) {
            Some(other) if direction == Direction::Input => Err(format!("`{}` is driven already", other.tap)),
            _ => Ok(Span { tap: tap.clone(), port: index, low, width }),
        }
    }

    fn connect(&mut self, role: &Role, tap: &Tap, interface: &Interface) -> Result<(), String> {
        if role.direction == Direction::Output && self.has(role.name) {
            return Err(format!("{} is connected already; name it once", role.name));
        }
        if let Some((rival, _)) = self.wires.iter().find(|(name, _)| are_rivals(name, role.name)) {
            return Err(format!(
                "{rival} has the status already; connect either m_axis_tuser, or fail and count"
            ));
        }
        let span = self.span(tap, role.direction)?;
        if role.name == "clk" && self.ports[span.port].width > 1 {
            return Err("a clock must be a port of one bit".into());
        }
        if let Some(due) = role.misfit(span.width, interface) {
            let low = self.ports[span.port].lowest + span.low as i64;
            let part = Tap { bits: Some((low + role.width as i64 - 1, low)), ..tap.clone() };
            let advice = match span.width > role.width {
                true => {
                    format!("check the code and its options, or connect a part, as in {}={part}", role.name)
                }
                false => "check the code and its options".into(),
            };
            return Err(format!("`{tap}` has {}, but {} has {due}; {advice}", bits(span.width), role.name));
        }
        self.wires.push((role.name, span));
        Ok(())
    }

    fn tie(&mut self, tie: &Tie) -> Result<(), String> {
        let span = self.span(&tie.input, Direction::Input)?;
        let value = match tie.value {
            None => Bits::ones(span.width),
            Some(value) if span.width >= 64 || value >> span.width == 0 => Bits::from_u64(span.width, value),
            Some(value) => return Err(format!("{value} does not fit in {}", bits(span.width))),
        };
        self.ties.push((span, value));
        Ok(())
    }

    fn check_complete(&self, roles: &[Role], interface: &Interface) -> Result<(), String> {
        let mut missing: Vec<_> = roles
            .iter()
            .filter(|role| role.is_required && !self.has(role.name))
            .map(|role| role.name)
            .collect();
        if !interface.whole_words && !self.has("s_axis_tvalid") && !self.has("start") {
            missing.push("s_axis_tvalid");
        }
        if !missing.is_empty() {
            let (top, names) =
                (&self.top, roles.iter().filter(|role| !role.is_required).map(|role| role.name));
            let optional = names
                .filter(|name| !self.has(name) && !missing.contains(name))
                .collect::<Vec<_>>()
                .join(", ");
            let others =
                if optional.is_empty() { optional } else { format!("\nalso, if it has them: {optional}") };
            return Err(format!(
                "no port of {top} stands for {}; name each with --port OURS=THEIRS{others}",
                missing.join(", ")
            ));
        }
        let open = self.unconnected(Direction::Input);
        if let Some(first) = open.first() {
            return Err(format!(
                "nothing drives {}; connect each input with --port OURS=THEIRS, or hold it as in --tie {first}=0",
                open.join(", ")
            ));
        }
        if self.has("status_valid") && !self.has_status() {
            return Err("status_valid marks a status, but there is none; connect fail or count".into());
        }
        Ok(())
    }

    /// Whether one of our ports is connected.
    pub fn has(&self, ours: &str) -> bool {
        self.find(ours).is_some()
    }

    pub fn has_status(&self) -> bool {
        ["m_axis_tuser", "fail", "count"].iter().any(|name| self.has(name))
    }

    /// The first place to which one of our ports goes.
    pub fn find(&self, ours: &str) -> Option<&Span> {
        self.wires.iter().find(|(name, _)| *name == ours).map(|(_, span)| span)
    }

    /// The names of the module's ports of one direction that nothing is joined to.
    pub fn unconnected(&self, direction: Direction) -> Vec<&str> {
        let is_open = |&port: &usize| self.ports[port].direction == direction && self.uses(port).is_empty();
        (0..self.ports.len()).filter(is_open).map(|port| self.ports[port].name.as_str()).collect()
    }

    fn spans(&self, port: usize) -> impl Iterator<Item = &Span> {
        let all = self.wires.iter().map(|wire| &wire.1).chain(self.ties.iter().map(|tie| &tie.0));
        all.filter(move |span| span.port == port)
    }

    /// What a port of the module is joined to.
    fn uses(&self, port: usize) -> Vec<&str> {
        let wires = self.wires.iter().filter(|(_, span)| span.port == port).map(|(name, _)| *name);
        wires.chain(self.ties.iter().filter(|(span, _)| span.port == port).map(|_| "tied")).collect()
    }

    /// The module's ports, a line each.
    fn listing(&self) -> String {
        let range = |port: &Port| match port.width {
            1 => String::new(),
            width => format!("[{}:{}]", port.lowest + width as i64 - 1, port.lowest),
        };
        let mut order: Vec<usize> = (0..self.ports.len()).collect();
        order.sort_by_key(|&port| (self.ports[port].direction, &self.ports[port].name));
        let ranges = self.ports.iter().map(|port| range(port).len()).max().unwrap_or(0);
        let names = self.ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
        let line = |index: usize| {
            let (port, uses) = (&self.ports[index], self.uses(index).join(", "));
            let line = format!(
                "\n  {:6} {:ranges$} {:names$}  {uses}",
                port.direction.to_string(),
                range(port),
                port.name
            );
            line.trim_end().to_owned()
        };
        match order.is_empty() {
            true => format!("{} has no ports; name the core itself, and not its testbench", self.top),
            false => format!("the ports of {}:{}", self.top, order.into_iter().map(line).collect::<String>()),
        }
    }
}
