//! Describes a module step by step.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::expr::{Notation, Op};
use crate::module::{CLOCK, CLOCK_NAMES, Child, Driver, Item, RESET, Ram, Register, Signal, WritePort};
use crate::{Direction, Error, Expr, Module, Port, check};

/// A module under construction. The Verilog follows the order of the calls.
///
/// No method fails: the first mistake is kept, and [`finish`](Self::finish) returns it.
pub struct ModuleBuilder {
    module: Module,
    clocked: bool,
    /// That of the next port.
    heading: String,
    mistake: Option<Error>,
}

/// A memory of the module under construction.
#[derive(Clone, Debug)]
pub struct Memory {
    owner: u64,
    index: usize,
}

/// A module placed within the module under construction.
#[derive(Clone, Debug)]
pub struct Instance {
    name: String,
    outputs: BTreeMap<String, Expr>,
}

impl Instance {
    /// The wire that an output drives. It is named `<instance>_<port>`, without doubling that prefix.
    pub fn output(&self, port: &str) -> Expr {
        let missing = || Expr::invalid(1, format!("the instance `{}` has no output `{port}`", self.name));
        self.outputs.get(port).cloned().unwrap_or_else(missing)
    }
}

impl ModuleBuilder {
    /// Starts a module. The description becomes its header comment: a blank line parts paragraphs, and
    /// an indented line is kept as it is.
    pub fn new(name: impl AsRef<str>, description: impl AsRef<str>) -> Self {
        static NEXT_OWNER: AtomicU64 = AtomicU64::new(1);
        let input = |name: &str| Signal::new(name, 1, Driver::Input);
        let module = Module {
            name: name.as_ref().into(),
            description: description.as_ref().into(),
            owner: NEXT_OWNER.fetch_add(1, Ordering::Relaxed),
            ports: Vec::new(),
            signals: vec![input("clk"), input("rst")],
            memories: Vec::new(),
            has_block_roms: false,
            instances: Vec::new(),
            items: Vec::new(),
        };
        Self { module, clocked: false, heading: String::new(), mistake: None }
    }

    /// Gives the module the ports `clk` and `rst` even if nothing in it needs them.
    pub fn clocked(&mut self) {
        self.clocked = true;
    }

    /// As [`clocked`](Self::clocked), with the ports `aclk` and `aresetn` of AMBA. `rst` becomes a wire, the
    /// inverse of the signal that is returned.
    pub fn clocked_by_amba(&mut self) -> Expr {
        self.clocked = true;
        self.module.signals[CLOCK].name = CLOCK_NAMES[1].into();
        let released = self.enable_input("aresetn", "synchronous reset, active low");
        self.module.signals[RESET].driver = Driver::Wire(!&released);
        self.module.items.extend([Item::Declare(RESET), Item::Drive(RESET)]);
        released
    }

    /// Gives the clock, and each port so far, the Verilog attributes that `of` has for its name.
    pub fn set_port_attributes(&mut self, of: impl Fn(&str) -> Vec<(String, String)>) {
        for signal in self.module.ports.iter().map(|port| port.signal).chain([CLOCK]) {
            let signal = &mut self.module.signals[signal];
            signal.attributes = of(&signal.name);
        }
    }

    /// Asks synthesis to put the module's tables into block RAM, however small they are.
    pub fn ask_for_block_roms(&mut self) {
        self.module.has_block_roms = true;
    }

    /// Puts the ports that follow under `heading`.
    pub fn port_group(&mut self, heading: impl AsRef<str>) {
        self.heading = heading.as_ref().into();
    }

    /// Adds an input of one bit that stands with `clk` and `rst`, before every group.
    pub fn enable_input(&mut self, name: impl AsRef<str>, doc: impl AsRef<str>) -> Expr {
        let signal = self.add_signal(name.as_ref(), 1, Driver::Input);
        let place = self.module.ports.iter().take_while(|port| port.heading.is_empty()).count();
        self.module.ports.insert(place, self.module.port(signal, Direction::Input, doc.as_ref()));
        self.module.signal(signal)
    }

    /// Adds an input port.
    pub fn input(&mut self, name: impl AsRef<str>, width: usize, doc: impl AsRef<str>) -> Expr {
        let signal = self.add_signal(name.as_ref(), width, Driver::Input);
        self.add_port(signal, Direction::Input, doc.as_ref())
    }

    /// Adds an output port. If `value` is a wire or register of this very name, that becomes the port.
    pub fn output(&mut self, name: impl AsRef<str>, value: impl Borrow<Expr>, doc: impl AsRef<str>) -> Expr {
        let (name, value) = (name.as_ref(), value.borrow());
        let signal = match self.own(value).filter(|&signal| self.module.signals[signal].name == name) {
            Some(signal) => {
                // It is most often among the last.
                if let Some(place) = self.module.items.iter().rposition(|item| *item == Item::Declare(signal))
                {
                    self.module.items.remove(place);
                }
                signal
            }
            None => {
                self.expect_width(name, "its value", value, value.width());
                let signal = self.add_signal(name, value.width(), Driver::Wire(value.clone()));
                self.module.items.push(Item::Drive(signal));
                signal
            }
        };
        self.add_port(signal, Direction::Output, doc.as_ref())
    }

    /// Names a value. A constant or a plain signal is returned as it is.
    pub fn wire(&mut self, name: impl AsRef<str>, value: impl Borrow<Expr>) -> Expr {
        let value = value.borrow();
        if matches!(value.op(), Op::Constant(..) | Op::Signal { .. }) {
            return value.clone();
        }
        self.expect_width(name.as_ref(), "its value", value, value.width());
        let wire = self.declare(name, value.width());
        self.assign(&wire, value);
        wire
    }

    /// As [`wire`](Self::wire), with a comment if that makes a wire.
    pub fn described_wire(
        &mut self,
        name: impl AsRef<str>,
        value: impl Borrow<Expr>,
        doc: impl AsRef<str>,
    ) -> Expr {
        let wire = self.wire(name, value.borrow());
        if wire != *value.borrow() {
            self.describe(&wire, doc);
        }
        wire
    }

    /// Says in a comment what a wire or a register holds.
    pub fn describe(&mut self, signal: &Expr, doc: impl AsRef<str>) {
        if let Some(signal) = self.own(signal) {
            self.module.signals[signal].doc = doc.as_ref().into();
        }
    }

    /// Renames a wire, unless the finished module has `name` for something else.
    pub fn rename_if_free(&mut self, wire: &Expr, name: impl AsRef<str>) {
        if let Some(signal) = self.own(wire) {
            self.module.signals[signal].wish = Some(name.as_ref().into());
        }
    }

    /// How a comment can refer to `value`, if it is a signal or some bits of one.
    pub fn text_of(&self, value: &Expr) -> Option<String> {
        let (whole, lo) =
            if let Op::Slice { lo } = value.op() { (&value.operands()[0], *lo) } else { (value, 0) };
        let signal = &self.module.signals[self.own(whole)?];
        Some(match value.width() {
            width if width == signal.width => signal.name.clone(),
            1 => format!("{}[{lo}]", signal.name),
            width => format!("{}[{}:{lo}]", signal.name, lo + width - 1),
        })
    }

    /// Adds a wire whose value a later [`assign`](Self::assign) gives.
    pub fn declare(&mut self, name: impl AsRef<str>, width: usize) -> Expr {
        self.add_declared(name.as_ref(), width, Driver::Missing)
    }

    /// Gives a declared wire its value.
    pub fn assign(&mut self, wire: &Expr, value: impl Borrow<Expr>) {
        let name = self.name_of(wire);
        self.expect_width(&name, "its value", value.borrow(), wire.width());
        match self.own(wire).filter(|&signal| matches!(self.module.signals[signal].driver, Driver::Missing)) {
            Some(signal) => {
                self.module.signals[signal].driver = Driver::Wire(value.borrow().clone());
                self.module.items.push(Item::Drive(signal));
            }
            None => self.fail(&name, "only a declared wire can be assigned, and only once"),
        }
    }

    /// Names a constant with a `localparam`.
    pub fn constant(&mut self, name: impl AsRef<str>, value: impl Borrow<Expr>) -> Expr {
        let (name, value) = (name.as_ref(), value.borrow());
        let Some(bits) = value.as_constant() else {
            self.fail(name, value.problem().unwrap_or("its value is not constant"));
            return value.clone();
        };
        self.module.items.push(Item::Constant(name.into(), value.clone()));
        Expr::literal(bits, Notation::Named(name.into()))
    }

    /// Opens the next group of declarations and logic. It is left out if nothing remains of the group.
    pub fn comment(&mut self, text: impl AsRef<str>) {
        self.module.items.push(Item::Comment(text.as_ref().into()));
    }

    /// Adds a register, which holds its value unless [`when`](Self::when) says otherwise.
    pub fn register(&mut self, name: impl AsRef<str>, width: usize) -> Expr {
        self.add_declared(name.as_ref(), width, Driver::Register(Register::default()))
    }

    /// Makes `rst` load a constant, whatever else the register is told.
    pub fn reset_to(&mut self, register: &Expr, value: impl Borrow<Expr>) {
        let (name, value) = (self.name_of(register), value.borrow());
        self.expect_width(&name, "its reset value", value, register.width());
        if value.value().is_none() {
            self.fail(&name, "its reset value is not constant");
        }
        if self.logic_of(register).is_some_and(|logic| logic.reset.replace(value.clone()).is_some()) {
            self.fail(&name, "it has two reset values");
        }
    }

    /// Loads `value` on a clock with `condition` high, unless the condition of an earlier call is high.
    pub fn when(&mut self, register: &Expr, condition: impl Borrow<Expr>, value: impl Borrow<Expr>) {
        let (name, condition, value) = (self.name_of(register), condition.borrow(), value.borrow());
        self.expect_width(&name, "a condition", condition, 1);
        self.expect_width(&name, "a next value", value, register.width());
        if let Some(logic) = self.logic_of(register) {
            logic.updates.push((condition.clone(), value.clone()));
        }
    }

    /// Loads `value` on every clock that no earlier [`when`](Self::when) claims.
    pub fn drive(&mut self, register: &Expr, value: impl Borrow<Expr>) {
        self.when(register, Expr::bool(true), value);
    }

    /// Adds a memory of `depth` words. Its addresses have just the bits that `depth` needs, at least one.
    pub fn memory(&mut self, name: impl AsRef<str>, width: usize, depth: usize) -> Memory {
        if width == 0 || depth == 0 {
            self.fail(name.as_ref(), "a memory has no bits");
        }
        let index = self.module.memories.len();
        self.module.memories.push(Ram { name: name.as_ref().into(), width, depth, write: None });
        self.module.items.push(Item::Memory(index));
        Memory { owner: self.module.owner, index }
    }

    /// Gives a memory its one write port. A write beyond the depth does nothing.
    pub fn write(&mut self, memory: &Memory, enable: &Expr, address: &Expr, data: &Expr) {
        let Some(ram) = self.accessed(memory, enable, address) else { return };
        self.expect_width(&ram.name, "the data", data, ram.width);
        if ram.write.is_some() {
            self.fail(&ram.name, "it has two write ports");
        }
        let port = WritePort { enable: enable.clone(), address: address.clone(), data: data.clone() };
        self.module.memories[memory.index].write = Some(port);
        self.module.items.push(Item::Write(memory.index));
    }

    /// Adds a register that loads a word of the memory when `enable` is high.
    ///
    /// Do not use a word that is read beyond the depth, or on the clock that writes it: hardware gives
    /// anything. The simulators give zero and the old word.
    pub fn read(
        &mut self,
        memory: &Memory,
        register: impl AsRef<str>,
        enable: &Expr,
        address: &Expr,
    ) -> Expr {
        let Some(ram) = self.accessed(memory, enable, address) else { return Expr::zero(1) };
        let driver = Driver::Read { memory: memory.index, enable: enable.clone(), address: address.clone() };
        let word = self.add_declared(register.as_ref(), ram.width, driver);
        self.module.items.push(Item::Drive(self.module.signals.len() - 1));
        word
    }

    /// Places a module, with a value for each of its inputs but `clk` and `rst`.
    pub fn instance(
        &mut self,
        name: impl AsRef<str>,
        module: &Arc<Module>,
        inputs: impl IntoIterator<Item = (impl Into<String>, Expr)>,
    ) -> Instance {
        let (name, instance) = (name.as_ref(), self.module.instances.len());
        let mut given = BTreeMap::new();
        for (port, value) in inputs {
            let port: String = port.into();
            if given.insert(port.clone(), value).is_some() {
                self.fail(name, format!("the input `{port}` is connected twice"));
            }
        }
        let mut outputs = BTreeMap::new();
        let mut connections = Vec::new();
        for (index, port) in module.ports.iter().enumerate() {
            let connection = if port.direction == Direction::Output {
                let driver = Driver::Child { instance, port: index };
                let wire = self.add_declared(&format!("{name}_{}", port.name), port.width, driver);
                // The port `syndrome_1` of an instance `syndrome` needs no second prefix.
                if port.name.starts_with(&format!("{name}_")) {
                    self.rename_if_free(&wire, &port.name);
                }
                outputs.insert(port.name.clone(), wire.clone());
                wire
            } else if matches!(port.signal, CLOCK | RESET) {
                self.module.signal(port.signal)
            } else {
                let missing =
                    || Expr::invalid(port.width, format!("the input `{}` is not connected", port.name));
                given.remove(&port.name).unwrap_or_else(missing)
            };
            self.expect_width(name, &format!("the input `{}`", port.name), &connection, port.width);
            connections.push(connection);
        }
        if let Some(port) = given.keys().next() {
            self.fail(name, format!("`{}` has no input `{port}` to connect", module.name));
        }
        self.module.instances.push(Child { name: name.into(), module: module.clone(), connections });
        self.module.items.push(Item::Instance(instance));
        Instance { name: name.into(), outputs }
    }

    /// Checks names, widths, drivers and combinational loops, and removes what reaches no output.
    pub fn finish(self) -> Result<Arc<Module>, Error> {
        match self.mistake {
            Some(mistake) => Err(mistake),
            None => check::finish(self.module, self.clocked).map(Arc::new),
        }
    }

    fn add_port(&mut self, signal: usize, direction: Direction, doc: &str) -> Expr {
        self.module
            .ports
            .push(Port { heading: self.heading.clone(), ..self.module.port(signal, direction, doc) });
        self.module.signal(signal)
    }

    fn add_signal(&mut self, name: &str, width: usize, driver: Driver) -> usize {
        if width == 0 {
            self.fail(name, "a signal has no bits");
        }
        self.module.signals.push(Signal::new(name, width, driver));
        self.module.signals.len() - 1
    }

    fn add_declared(&mut self, name: &str, width: usize, driver: Driver) -> Expr {
        let signal = self.add_signal(name, width, driver);
        self.module.items.push(Item::Declare(signal));
        self.module.signal(signal)
    }

    fn own(&self, expr: &Expr) -> Option<usize> {
        match expr.op() {
            Op::Signal { owner, index } if *owner == self.module.owner => Some(*index),
            _ => None,
        }
    }

    fn name_of(&self, expr: &Expr) -> String {
        self.own(expr).map_or("(an expression)", |signal| &self.module.signals[signal].name).into()
    }

    /// The logic of a register, whose `always` block moves to this place in the source.
    fn logic_of(&mut self, register: &Expr) -> Option<&mut Register> {
        let is_register = |&signal: &usize| matches!(self.module.signals[signal].driver, Driver::Register(_));
        let Some(signal) = self.own(register).filter(is_register) else {
            self.fail(&self.name_of(register), "it is not a register of this module");
            return None;
        };
        self.module.items.push(Item::Drive(signal));
        if let Driver::Register(logic) = &mut self.module.signals[signal].driver { Some(logic) } else { None }
    }

    fn accessed(&mut self, memory: &Memory, enable: &Expr, address: &Expr) -> Option<Ram> {
        if memory.owner != self.module.owner {
            self.fail("(a memory)", "it belongs to another module");
            return None;
        }
        let ram = self.module.memories[memory.index].clone();
        self.expect_width(&ram.name, "an enable", enable, 1);
        self.expect_width(&ram.name, "an address", address, ram.address_width());
        Some(ram)
    }

    fn expect_width(&mut self, name: &str, role: &str, value: &Expr, width: usize) {
        if let Some(problem) = value.problem() {
            self.fail(name, problem);
        } else if value.width() != width {
            self.fail(name, format!("{role} is {} bits wide, not {width}", value.width()));
        }
    }

    /// Makes [`finish`](Self::finish) report a mistake at `name`, unless there is an earlier one.
    pub fn fail(&mut self, name: &str, problem: impl Into<String>) {
        self.mistake.get_or_insert_with(|| Error::new(&self.module.name, name, problem));
    }
}

impl Module {
    pub(crate) fn port(&self, signal: usize, direction: Direction, doc: &str) -> Port {
        let Signal { name, width, .. } = &self.signals[signal];
        Port {
            name: name.clone(),
            width: *width,
            direction,
            doc: doc.into(),
            heading: String::new(),
            signal,
            feedthrough: Vec::new(),
        }
    }
}
