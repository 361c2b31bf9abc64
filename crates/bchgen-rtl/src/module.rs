//! A checked module, as the printer and the simulators read it.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use crate::Expr;

/// A valid circuit, made by [`ModuleBuilder::finish`](crate::ModuleBuilder::finish).
#[derive(Clone)]
pub struct Module {
    pub(crate) name: String,
    pub(crate) description: String,
    /// The number that the module's signals carry, which tells them from those of other modules.
    pub(crate) owner: u64,
    pub(crate) ports: Vec<Port>,
    pub(crate) signals: Vec<Signal>,
    pub(crate) memories: Vec<Ram>,
    /// Its tables ask for block RAM.
    pub(crate) has_block_roms: bool,
    pub(crate) instances: Vec<Child>,
    /// The body in source order. Once the module is checked, it lists only what reaches an output.
    pub(crate) items: Vec<Item>,
}

/// Which way a port points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Into the module.
    Input,
    /// Out of the module.
    Output,
}

/// One port of a module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// The name in Verilog.
    pub name: String,
    /// The number of bits.
    pub width: usize,
    /// Input or output.
    pub direction: Direction,
    /// What the port means.
    pub doc: String,
    /// The comment above the ports that share its role.
    pub(crate) heading: String,
    pub(crate) signal: usize,
    /// For an output, the inputs that reach it without passing a register.
    pub(crate) feedthrough: Vec<usize>,
}

/// The names that a clock port can have.
pub const CLOCK_NAMES: [&str; 2] = ["clk", "aclk"];

/// The signals that every module starts with, whether or not they become ports.
pub(crate) const CLOCK: usize = 0;
pub(crate) const RESET: usize = 1;

#[derive(Clone)]
pub(crate) struct Signal {
    pub name: String,
    pub width: usize,
    pub driver: Driver,
    /// The comment of its declaration, if it needs one.
    pub doc: String,
    /// A better name, which it takes if nothing else has.
    pub wish: Option<String>,
    /// For a port, each `(* NAME = "value" *)` in front of it.
    pub attributes: Vec<(String, String)>,
}

impl Signal {
    pub fn new(name: &str, width: usize, driver: Driver) -> Self {
        Self { name: name.into(), width, driver, doc: String::new(), wish: None, attributes: Vec::new() }
    }
}

#[derive(Clone)]
pub(crate) enum Driver {
    Input,
    /// Declared, and not assigned so far.
    Missing,
    Wire(Expr),
    Register(Register),
    /// The register of a memory's read port.
    Read {
        memory: usize,
        enable: Expr,
        address: Expr,
    },
    /// An output of an instance; `port` counts the ports of its module.
    Child {
        instance: usize,
        port: usize,
    },
}

#[derive(Clone, Default)]
pub(crate) struct Register {
    pub reset: Option<Expr>,
    /// (condition, value): the first whose condition is high wins.
    pub updates: Vec<(Expr, Expr)>,
}

#[derive(Clone)]
pub(crate) struct Ram {
    pub name: String,
    pub width: usize,
    pub depth: usize,
    pub write: Option<WritePort>,
}

#[derive(Clone)]
pub(crate) struct WritePort {
    pub enable: Expr,
    pub address: Expr,
    pub data: Expr,
}

#[derive(Clone)]
pub(crate) struct Child {
    pub name: String,
    pub module: Arc<Module>,
    /// What each port of the module is connected to; for an output, its wire.
    pub connections: Vec<Expr>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    Comment(String),
    Constant(String, Expr),
    Declare(usize),
    /// The logic of a signal: an assignment or an `always` block.
    Drive(usize),
    Memory(usize),
    Write(usize),
    Instance(usize),
}

impl Module {
    /// The name in Verilog.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The ports in order, clock and reset first if the module has them.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// Each port, with the signal that the builder returned for it.
    pub fn port_signals(&self) -> impl Iterator<Item = (Expr, &Port)> {
        self.ports.iter().map(|port| (self.signal(port.signal), port))
    }

    pub(crate) fn signal(&self, index: usize) -> Expr {
        Expr::signal(self.owner, index, self.signals[index].width)
    }

    /// The ports, then the other signals in source order.
    pub(crate) fn declared_signals(&self) -> impl Iterator<Item = usize> {
        let inner =
            self.items.iter().filter_map(|item| if let Item::Declare(s) = item { Some(*s) } else { None });
        self.ports.iter().map(|port| port.signal).chain(inner)
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = (usize, &Child)> {
        self.items.iter().filter_map(|item| {
            if let Item::Instance(i) = item { Some((*i, &self.instances[*i])) } else { None }
        })
    }

    /// The modules under this one and then itself, each once and after its children.
    pub(crate) fn hierarchy(&self) -> Vec<&Module> {
        fn visit<'a>(module: &'a Module, seen: &mut HashSet<*const Module>, order: &mut Vec<&'a Module>) {
            if seen.insert(module) {
                module.children().for_each(|(_, child)| visit(&child.module, seen, order));
                order.push(module);
            }
        }
        let mut order = Vec::new();
        visit(self, &mut HashSet::new(), &mut order);
        order
    }

    pub(crate) fn item_name<'a>(&'a self, item: &'a Item) -> &'a str {
        match item {
            Item::Comment(text) | Item::Constant(text, _) => text,
            Item::Declare(signal) | Item::Drive(signal) => &self.signals[*signal].name,
            Item::Memory(memory) | Item::Write(memory) => &self.memories[*memory].name,
            Item::Instance(instance) => &self.instances[*instance].name,
        }
    }

    /// The expressions that an item reads.
    pub(crate) fn reads(&self, item: &Item) -> Vec<Expr> {
        let mut reads = Vec::new();
        let mut note = |expr: &Expr| {
            reads.push(expr.clone());
            expr.clone()
        };
        match item {
            Item::Drive(signal) => self.signals[*signal].driver.clone().rewrite(&mut note),
            Item::Write(memory) => self.memories[*memory].clone().rewrite(&mut note),
            Item::Instance(instance) => self.instances[*instance].clone().rewrite(&mut note),
            _ => {}
        }
        reads
    }

    pub(crate) fn all_reads(&self) -> Vec<Expr> {
        self.items.iter().flat_map(|item| self.reads(item)).collect()
    }

    /// Replaces each of [`Self::all_reads`].
    pub(crate) fn rewrite_all(&mut self, replacements: &HashMap<&Expr, Expr>) {
        for item in self.items.clone() {
            self.rewrite(&item, &mut |expr| replacements[expr].clone());
        }
    }

    /// Replaces the expressions that an item reads, in the order of [`Self::reads`].
    pub(crate) fn rewrite(&mut self, item: &Item, change: &mut dyn FnMut(&Expr) -> Expr) {
        match item {
            Item::Drive(signal) => self.signals[*signal].driver.rewrite(change),
            Item::Write(memory) => self.memories[*memory].rewrite(change),
            Item::Instance(instance) => self.instances[*instance].rewrite(change),
            _ => {}
        }
    }
}

impl Driver {
    fn rewrite(&mut self, change: &mut dyn FnMut(&Expr) -> Expr) {
        match self {
            Driver::Wire(value) => *value = change(value),
            Driver::Register(register) => {
                register.reset = register.reset.as_ref().map(&mut *change);
                for (condition, value) in &mut register.updates {
                    (*condition, *value) = (change(condition), change(value));
                }
            }
            Driver::Read { enable, address, .. } => (*enable, *address) = (change(enable), change(address)),
            Driver::Input | Driver::Missing | Driver::Child { .. } => {}
        }
    }

    pub fn is_register(&self) -> bool {
        matches!(self, Driver::Register(_) | Driver::Read { .. })
    }
}

impl Register {
    /// Drops the updates that can never happen.
    pub fn drop_unreachable_updates(&mut self) {
        self.updates.retain(|(condition, _)| condition.value().is_none_or(|value| value.bit(0)));
        if let Some(last) = self.updates.iter().position(|(condition, _)| condition.value().is_some()) {
            self.updates.truncate(last + 1);
        }
    }
}

impl Ram {
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&Expr) -> Expr) {
        if let Some(WritePort { enable, address, data }) = &mut self.write {
            (*enable, *address, *data) = (change(enable), change(address), change(data));
        }
    }

    pub fn address_width(&self) -> usize {
        self.depth.next_power_of_two().ilog2().max(1) as usize
    }
}

impl Child {
    fn rewrite(&mut self, change: &mut dyn FnMut(&Expr) -> Expr) {
        for (port, connection) in self.module.ports.iter().zip(&mut self.connections) {
            if port.direction == Direction::Input {
                *connection = change(connection);
            }
        }
    }
}

impl fmt::Debug for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Module").field("name", &self.name).field("ports", &self.ports).finish_non_exhaustive()
    }
}
