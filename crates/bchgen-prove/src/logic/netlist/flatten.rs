//! Turns Yosys's modules into one netlist. What it cannot model exactly, it refuses.

use std::collections::BTreeMap;

use bchgen_rtl::CLOCK_NAMES;

use super::{Memories, Memory, Netlist, Register};
use crate::logic::blif::{Cell, HIGH, LOW, Library, UNDEFINED, split_index};
use crate::logic::{Attempt, Graph, Lit, Stop};

/// Yosys lets a module hold itself.
const DEEPEST: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    /// Undriven or undefined: it may be anything, anew on each clock.
    Free,
    Copy,
    Not,
    And,
    Or,
    Xor,
    /// Of a condition, the value if it is high, and the value if it is low.
    Select,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Driver(Operation, [usize; 3]);

const FREE: Driver = Driver(Operation::Free, [LOW; 3]);

struct Flop {
    value: usize,
    next: usize,
    scope: String,
}

/// The nets of all instances. The first two are the constants.
struct Nets<'a> {
    library: &'a Library,
    treatment: Memories,
    drivers: Vec<Option<Driver>>,
    flops: Vec<Flop>,
    clocks: Vec<usize>,
    names: BTreeMap<String, BTreeMap<i64, usize>>,
    /// The size and the ports of each, in the order of [`Memory`].
    memories: Vec<(usize, [Vec<usize>; 5])>,
}

impl Nets<'_> {
    fn add(&mut self, driver: Option<Driver>) -> usize {
        self.drivers.push(driver);
        self.drivers.len() - 1
    }

    fn gate(&mut self, operation: Operation, operands: [usize; 3]) -> usize {
        self.add(Some(Driver(operation, operands)))
    }

    fn drive(&mut self, net: usize, operation: Operation, operands: [usize; 3]) -> Result<(), String> {
        self.drivers[net]
            .replace(Driver(operation, operands))
            .map_or(Ok(()), |_| Err("a net with two drivers".into()))
    }

    fn flop(&mut self, value: usize, next: usize, scope: &str) -> Result<(), String> {
        self.flops.push(Flop { value, next, scope: scope.into() });
        self.drive(value, Operation::Free, [LOW; 3])
    }

    /// Adds an instance, and returns the number of its net 0.
    fn place(&mut self, name: &str, scope: &str, depth: usize) -> Result<usize, String> {
        let module = self.library.0.get(name).filter(|_| depth < DEEPEST);
        let module = module.ok_or_else(|| format!("a cell of the kind {name}"))?;
        let base = self.drivers.len();
        self.drivers.extend([LOW, HIGH].map(|constant| Some(Driver(Operation::Copy, [constant; 3]))));
        self.drivers.resize(base + module.nets.len(), None);
        for (bit, net) in module.nets.iter().filter(|(bit, _)| !bit.contains('$')) {
            let (signal, index) = split_index(bit);
            self.names.entry(format!("{scope}{signal}")).or_default().insert(index, base + net);
        }
        for cell in &module.cells {
            let pins =
                cell.pins.iter().map(|&(_, net)| if net == UNDEFINED { self.add(None) } else { base + net });
            let pins: Vec<_> = pins.collect();
            // Yosys lists a gate's pins in the order of their names.
            match (cell.kind.as_str(), &pins[..]) {
                ("$_BUF_", &[a, y]) => self.drive(y, Operation::Copy, [a; 3])?,
                ("$_NOT_", &[a, y]) => self.drive(y, Operation::Not, [a; 3])?,
                ("$_AND_", &[a, b, y]) => self.drive(y, Operation::And, [a, b, b])?,
                ("$_OR_", &[a, b, y]) => self.drive(y, Operation::Or, [a, b, b])?,
                ("$_XOR_", &[a, b, y]) => self.drive(y, Operation::Xor, [a, b, b])?,
                ("$_XNOR_", &[a, b, y]) => {
                    let xor = self.gate(Operation::Xor, [a, b, b]);
                    self.drive(y, Operation::Not, [xor; 3])?;
                }
                ("$_MUX_", &[a, b, s, y]) => self.drive(y, Operation::Select, [s, b, a])?,
                ("$_DFF_P_", &[c, d, q]) => {
                    self.clocks.push(c);
                    self.flop(q, d, scope)?;
                }
                ("$mem_v2", _) => self.memory(cell, &pins, scope)?,
                (kind, _) => {
                    let inner = self.place(kind, &format!("{scope}{}.", cell.name), depth + 1)?;
                    let child = &self.library.0[kind];
                    for ((port, _), &outer) in cell.pins.iter().zip(&pins) {
                        let is_input =
                            child.is_input.get(port).ok_or_else(|| format!("a stray port {port}"))?;
                        let own = inner + child.nets[port];
                        let (to, from) = if *is_input { (own, outer) } else { (outer, own) };
                        self.drive(to, Operation::Copy, [from; 3])?;
                    }
                }
            }
        }
        Ok(base)
    }

    fn memory(&mut self, cell: &Cell, pins: &[usize], scope: &str) -> Result<(), String> {
        let port = |name| cell.port(name).into_iter().map(|pin| pins[pin]).collect::<Vec<_>>();
        let (size, width, writers) = (cell.number("SIZE"), cell.number("WIDTH"), cell.number("WR_PORTS"));
        let is_plain = [("RD_PORTS", 1), ("RD_CLK_ENABLE", 0), ("OFFSET", 0)]
            .into_iter()
            .chain(["WR_CLK_ENABLE", "WR_CLK_POLARITY"].map(|flag| (flag, 1)).into_iter().take(2 * writers))
            .all(|(parameter, due)| cell.number(parameter) == due);
        if !is_plain || writers > 1 {
            return Err(format!(
                "the memory {scope}{}, which is not a ROM or a simple dual-port RAM",
                cell.name
            ));
        }
        let ports = ["WR_EN", "WR_ADDR", "WR_DATA", "RD_ADDR", "RD_DATA"].map(port);
        let [enable, write_address, data, read_address, read_data] = &ports;
        let mut bits = Vec::new();
        if writers == 0 {
            let contents = cell.parameters.get("INIT").map_or("", String::as_str);
            bits.extend(
                contents
                    .chars()
                    .rev()
                    .map(|bit| bit.to_digit(2).map_or_else(|| self.add(None), |bit| bit as usize)),
            );
        } else {
            self.clocks.extend(port("WR_CLK"));
            self.memories.push((size, ports.clone()));
            if self.treatment == Memories::Cut {
                return Ok(());
            }
            for word in 0..size {
                let hit = write_address.iter().enumerate().fold(HIGH, |hit, (place, &bit)| {
                    let is_one = word.checked_shr(place as u32).is_some_and(|rest| rest & 1 == 1);
                    self.gate(Operation::Select, if is_one { [bit, hit, LOW] } else { [bit, LOW, hit] })
                });
                for bit in 0..width {
                    let (value, writes) =
                        (self.add(None), self.gate(Operation::And, [hit, enable[bit], hit]));
                    let next = self.gate(Operation::Select, [writes, data[bit], value]);
                    self.flop(value, next, scope)?;
                    bits.push(value);
                }
            }
        }
        for (bit, &output) in read_data.iter().enumerate() {
            let mut column: Vec<_> = bits.iter().copied().skip(bit).step_by(width).collect();
            for &condition in read_address {
                let choose = |pair: &[usize]| {
                    let upper = pair.get(1).copied().unwrap_or_else(|| self.add(None));
                    self.gate(Operation::Select, [condition, upper, pair[0]])
                };
                column = column.chunks(2).map(choose).collect();
            }
            column.first().map_or(Ok(()), |&read| self.drive(output, Operation::Copy, [read; 3]))?;
        }
        Ok(())
    }

    /// Builds the gates behind every net that `lits` does not yet have.
    fn resolve(&self, netlist: &mut Netlist, lits: &mut [Option<Lit>]) -> Result<(), String> {
        let (graph, mut is_open) = (&mut netlist.graph, vec![false; lits.len()]);
        let mut pending: Vec<_> = (0..lits.len()).rev().collect();
        while let Some(&net) = pending.last() {
            if lits[net].is_some() {
                pending.pop();
                continue;
            }
            let Driver(operation, operands) = self.drivers[net].unwrap_or(FREE);
            let [Some(a), Some(b), Some(c)] = operands.map(|operand| lits[operand]) else {
                if std::mem::replace(&mut is_open[net], true) {
                    return Err("a combinational loop".into());
                }
                pending.extend(operands);
                continue;
            };
            lits[net] = Some(match operation {
                Operation::Free => {
                    netlist.inputs.push(graph.input());
                    netlist.inputs[netlist.inputs.len() - 1]
                }
                Operation::Copy => a,
                Operation::Not => !a,
                Operation::And => graph.and(a, b),
                Operation::Or => graph.or(a, b),
                Operation::Xor => graph.xor(a, b),
                Operation::Select => graph.select(a, b, c),
            });
        }
        Ok(())
    }

    fn finish(mut self, top: &str) -> Result<Netlist, String> {
        self.place(top, "", 0)?;
        let mut netlist = Netlist {
            name: top.into(),
            graph: Graph::default(),
            registers: Vec::new(),
            inputs: Vec::new(),
            input_ports: BTreeMap::new(),
            output_ports: Vec::new(),
            signals: BTreeMap::new(),
            memories: Vec::new(),
        };
        let mut lits = vec![None; self.drivers.len()];
        (lits[LOW], lits[HIGH]) = (Some(Lit::LOW), Some(Lit::HIGH));
        let ports =
            self.library.0[top].is_input.iter().map(|(bit, &is_input)| (split_index(bit).0, is_input));
        for (port, is_input) in ports.collect::<BTreeMap<_, _>>() {
            let nets = self.names.get(port).ok_or_else(|| format!("a port named {port}"))?;
            if !is_input {
                netlist.output_ports.push(port.into());
                continue;
            }
            if nets.values().any(|&net| self.drivers[net].is_some()) {
                return Err(format!("a driver on its input {port}"));
            }
            let bits = netlist.graph.inputs(nets.len());
            // The claims know one reset, `rst`. A strict core has a wire of that name, the inverse of its port.
            let is_inverted = port == "aresetn";
            nets.values().zip(&bits).for_each(|(&net, &bit)| lits[net] = Some(bit.inverted_if(is_inverted)));
            let port = if is_inverted { "rst" } else { port };
            netlist.input_ports.insert(port.into(), netlist.inputs.len()..netlist.inputs.len() + bits.len());
            netlist.inputs.extend(bits);
        }
        self.flops.iter().for_each(|flop| lits[flop.value] = Some(netlist.graph.input()));
        self.resolve(&mut netlist, &mut lits)?;

        let lit = |net: &usize| lits[*net].unwrap_or(Lit::LOW);
        let clock = CLOCK_NAMES.iter().find_map(|&name| self.names.get(name)?.values().next()).map(lit);
        if self.clocks.iter().any(|net| Some(lit(net)) != clock) {
            return Err("a register that is not clocked by `clk`".into());
        }
        let register = |Flop { value, next, scope }| Register { value: lit(&value), next: lit(&next), scope };
        netlist.registers = self.flops.into_iter().map(register).collect();
        netlist.signals =
            self.names.into_iter().map(|(path, nets)| (path, nets.values().map(lit).collect())).collect();
        for (size, ports) in self.memories {
            let [write_enable, write_address, write_data, read_address, read_data] =
                ports.map(|port| port.iter().map(lit).collect());
            netlist.memories.push(Memory {
                size,
                write_enable,
                write_address,
                write_data,
                read_address,
                read_data,
            });
        }
        Ok(netlist)
    }
}

impl Library {
    /// The module `top` and all in it.
    pub fn netlist(&self, top: &str, treatment: Memories) -> Attempt<Netlist> {
        if !self.has(top) {
            return Err(Stop::open(format!("the Verilog has no module {top}")));
        }
        let nets = Nets {
            library: self,
            treatment,
            drivers: vec![Some(FREE); 2],
            flops: Vec::new(),
            clocks: Vec::new(),
            names: BTreeMap::new(),
            memories: Vec::new(),
        };
        nets.finish(top)
            .map_err(|what| Stop::open(format!("{top} has {what}, which the proofs do not model")))
    }
}
