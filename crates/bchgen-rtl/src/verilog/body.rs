//! Writes the statements of a module.

use std::collections::HashSet;

use super::clocked::Process;
use super::expression::{Writer, hex};
use super::layout::{self, COLUMNS, Code, INDENT, Wrap};
use super::naming::{Namer, Place, is_table};
use super::reversal::Functions;
use super::scope::Scope;
use crate::check::UNUSED;
use crate::expr::Op;
use crate::module::{Child, Driver, Item, Signal};
use crate::{Bits, Direction, Expr, Module};

/// A longer `case` has several entries on a line.
const MOST_SINGLE_ENTRIES: usize = 16;

enum Statement<'a> {
    Comment(&'a str),
    /// Left out unless something reads it.
    Constant(&'a str, String),
    Code(String),
}

pub(super) struct Body<'a> {
    pub module: &'a Module,
    pub scope: Scope,
    namer: Namer,
    functions: Functions,
    statements: Vec<Statement<'a>>,
    /// The `always` blocks that further registers may still join.
    open: Vec<Process>,
    /// The assignments that wait behind those blocks.
    assignments: Vec<String>,
}

/// `[7:0] `, or nothing for one bit.
pub(super) fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

fn declaration(signal: &Signal) -> String {
    let kind = if signal.driver.is_register() { "reg " } else { "wire" };
    described(format!("{:INDENT$}{kind} {}{};\n", "", range(signal.width), signal.name), &signal.doc)
}

/// `statement` with `doc` as a comment: beside it where both fit one line, and otherwise above it.
fn described(statement: String, doc: &str) -> String {
    let line = statement.trim_end();
    match &layout::wrap_comment(doc, COLUMNS)[..] {
        _ if doc.is_empty() => statement,
        [comment] if line.len() + 2 + comment.len() <= COLUMNS && !line.contains('\n') => {
            format!("{line}  {comment}\n")
        }
        _ => {
            let mut text = String::new();
            layout::comment(&mut text, INDENT, doc);
            text + &statement
        }
    }
}

pub(super) fn write(out: &mut String, module: &Module, reserved: &HashSet<String>) {
    let (scope, namer) = (Scope::new(module, reserved), Namer::new(module));
    let mut body = Body {
        module,
        scope,
        namer,
        functions: Functions::default(),
        statements: Vec::new(),
        open: Vec::new(),
        assignments: Vec::new(),
    };
    let mut items = module.items.iter().peekable();
    while let Some(item) = items.next() {
        match item {
            Item::Declare(signal)
                if matches!(module.signals[*signal].driver, Driver::Wire(_))
                    && items.next_if_eq(&&Item::Drive(*signal)).is_some() =>
            {
                body.wire(*signal, true);
            }
            _ => body.item(item),
        }
    }
    body.close_processes();
    body.unused();
    body.finish(out);
}

impl<'a> Body<'a> {
    fn item(&mut self, item: &'a Item) {
        let module = self.module;
        if matches!(item, Item::Comment(_) | Item::Memory(_) | Item::Instance(_)) {
            self.close_processes();
        }
        match item {
            Item::Comment(text) => self.statements.push(Statement::Comment(text)),
            Item::Constant(name, value) => {
                let target = format!("localparam {}{name} =", range(value.width()));
                let text = self.assignment(INDENT, target, value);
                self.scope.declare_constant(name, value.as_constant().expect("the builder checked it"));
                self.statements.push(Statement::Constant(name, text));
            }
            Item::Declare(signal) => match &module.signals[*signal] {
                Signal { driver: Driver::Child { .. }, .. } => {}
                signal => self.block(declaration(signal)),
            },
            Item::Drive(signal) if module.signals[*signal].driver.is_register() => {
                let process = self.register(*signal);
                let alone = self.open.iter_mut().try_fold(process, |process, open| open.absorb(process));
                self.open.extend(alone);
            }
            Item::Drive(signal) => self.wire(*signal, false),
            Item::Memory(memory) => {
                let ram = &module.memories[*memory];
                self.line(
                    "// For Yosys and for Quartus: no word is read on the clock that writes it.".into(),
                );
                self.line(r#"(* no_rw_check, ramstyle = "no_rw_check" *)"#.into());
                self.line(format!("reg  {}{} [0:{}];", range(ram.width), ram.name, ram.depth - 1));
            }
            Item::Write(memory) => {
                let process = self.memory_write(&module.memories[*memory]);
                self.open.extend(process);
            }
            Item::Instance(instance) => self.instance(&module.instances[*instance]),
        }
    }

    /// Registers wait for the end of their group, so that those with the same conditions share a block.
    fn close_processes(&mut self) {
        for process in std::mem::take(&mut self.open) {
            let text = self.always(&process);
            self.block(text);
        }
        self.statements.extend(self.assignments.drain(..).map(Statement::Code));
    }

    fn writer<'b>(&'b mut self, code: &'b mut Code) -> Writer<'b> {
        Writer { code, scope: &mut self.scope, functions: &mut self.functions }
    }

    fn line(&mut self, text: String) {
        self.statements.push(Statement::Code(format!("{:INDENT$}{text}\n", "")));
    }

    fn block(&mut self, text: String) {
        self.statements.push(Statement::Code(text));
    }

    pub fn expression(&mut self, code: &mut Code, expr: &Expr) {
        self.writer(code).expression(expr);
    }

    /// `target value;`, where the target ends in its assignment operator.
    pub fn assignment(&mut self, indent: usize, target: String, value: &Expr) -> String {
        self.complete(indent, Code::of(target), value)
    }

    pub fn complete(&mut self, indent: usize, mut code: Code, value: &Expr) -> String {
        // A value that opens with a brace or a line break stays with its target; others move down whole.
        let opens_itself =
            matches!(value.op(), Op::Concat | Op::Linear(_) | Op::CarrylessMul | Op::Constant(..));
        code.open(Wrap::Fill);
        if opens_itself {
            code.text(" ")
        } else {
            code.space()
        };
        self.expression(code.hang(), value);
        let mut text = String::new();
        code.text(";").close().write(&mut text, indent);
        text
    }

    /// The printable form of `expr`, after declaring the wires that it needs.
    pub fn prepare(&mut self, expr: &Expr, stem: &str, place: Place) -> Expr {
        let form = self.namer.prepare(&mut self.scope, expr, stem, place);
        for (wire, value) in std::mem::take(&mut self.namer.wires) {
            let name = self.scope.name(&wire).to_string();
            if is_table(&value) {
                self.line(format!("reg  {}{name};", range(wire.width())));
                let case = self.case(2 * INDENT, &format!("{name} ="), &value);
                self.block(format!("  always @* begin\n{case}  end\n"));
            } else {
                let text = self.assignment(INDENT, format!("wire {}{name} =", range(wire.width())), &value);
                self.block(text);
            }
        }
        form
    }

    fn wire(&mut self, index: usize, declares: bool) {
        let signal = &self.module.signals[index];
        let Driver::Wire(value) = &signal.driver else { unreachable!("the other drivers are clocked") };
        let opening = if declares { format!("wire {}", range(signal.width)) } else { "assign ".into() };
        let target = format!("{opening}{} =", signal.name);
        let text = if let (Op::Lookup(table), 1) = (value.op(), value.width()) {
            self.truth_table(&signal.name, target, table, &value.operands()[0])
        } else {
            let value = self.prepare(value, &signal.name, Place::Wire(&self.module.signal(index)));
            self.assignment(INDENT, target, &value)
        };
        if declares {
            self.block(described(text, &signal.doc));
        } else {
            self.assignments.push(text);
        }
    }

    /// Declares a table of single bits as one constant, and returns the statement that indexes it.
    fn truth_table(&mut self, stem: &str, target: String, table: &[u64], address: &Expr) -> String {
        let address = self.prepare(address, stem, Place::Address);
        let name = self.scope.reserve(&format!("{stem}_table").to_uppercase());
        let bits = Expr::bits(Bits::from_fn(table.len(), |entry| table[entry] == 1));
        let constant = self.assignment(INDENT, format!("localparam {}{name} =", range(table.len())), &bits);
        self.block(constant);
        let (mut text, mut code) = (String::new(), Code::of(format!("{target} {name}[")));
        self.expression(&mut code, &address);
        code.text("];").write(&mut text, INDENT);
        text
    }

    /// A table as a `case`. The last entry is the default, so that no tool sees a latch.
    pub fn case(&mut self, indent: usize, target: &str, lookup: &Expr) -> String {
        let (Op::Lookup(table), [address]) = (lookup.op(), lookup.operands()) else {
            unreachable!("not a table")
        };
        let (mut text, mut code) = (String::new(), Code::of("case ("));
        if self.module.has_block_roms {
            text += &format!("{:indent$}(* rom_style = \"block\" *)\n", "");
        }
        self.expression(&mut code, address);
        code.text(")").write(&mut text, indent);
        let entry = |label: &str, value| {
            format!("{label}: {target} {};", hex(&Bits::from_u64(lookup.width(), value)))
        };
        let (last, listed) = table.split_last().expect("a table has at least two entries");
        let label = |index| hex(&Bits::from_u64(address.width(), index as u64));
        let entries: Vec<String> =
            listed.iter().enumerate().map(|(i, &value)| entry(&label(i), value)).collect();
        let inner = indent + INDENT;
        let fitting = ((COLUMNS - inner + 2) / (entries[0].len() + 2)).max(1);
        let across = if table.len() <= MOST_SINGLE_ENTRIES { 1 } else { 1 << fitting.ilog2() };
        for line in entries.chunks(across).map(|line| line.join("  ")).chain([entry("default", *last)]) {
            text += &format!("{:inner$}{line}\n", "");
        }
        text + &format!("{:indent$}endcase\n", "")
    }

    fn instance(&mut self, child: &Child) {
        let ports = child.module.ports();
        let column = ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
        let outputs =
            ports.iter().zip(&child.connections).filter(|(port, _)| port.direction == Direction::Output);
        let wires = outputs.filter_map(|(_, wire)| wire.signal_index());
        let mut text: String = wires.map(|wire| declaration(&self.module.signals[wire])).collect();
        Code::of(format!("{} ", child.module.name))
            .text(format!("{} (", child.name))
            .write(&mut text, INDENT);
        for (index, (port, connection)) in ports.iter().zip(&child.connections).enumerate() {
            let mut code = Code::of(format!(".{:column$} (", port.name));
            if port.direction == Direction::Input {
                let value =
                    self.prepare(connection, &format!("{}_{}", child.name, port.name), Place::Operand(""));
                self.expression(&mut code, &value);
            } else {
                code.text(self.scope.name(connection));
            }
            code.text(if index + 1 < ports.len() { ")," } else { ")" }).write(&mut text, 2 * INDENT);
        }
        self.block(text + "  );\n");
    }

    fn unused(&mut self) {
        let ports = self.module.ports.iter().filter(|port| port.direction == Direction::Output);
        let outputs: HashSet<usize> = ports.map(|port| port.signal).collect();
        let unread =
            self.scope.unread(self.module, self.module.declared_signals().filter(|s| !outputs.contains(s)));
        if unread.is_empty() {
            return;
        }
        let (mut text, mut code) = (String::new(), Code::of(format!("wire {UNUSED} = &")));
        let terms = ["1'b0".to_string()].into_iter().chain(unread);
        self.writer(&mut code).braces(Wrap::Fill, terms, |writer, term| {
            writer.code.text(term);
        });
        code.text(";").write(&mut text, INDENT);
        self.statements.push(Statement::Comment("Bits that this module has no use for."));
        self.block(text);
    }

    /// Sets comments and statements of several lines apart with blank lines.
    fn finish(mut self, out: &mut String) {
        *out += &self.functions.declarations(&mut self.scope);
        let mut heading = None;
        let mut wants_gap = true;
        for statement in &self.statements {
            let text = match statement {
                Statement::Comment(text) => {
                    heading = Some(text);
                    continue;
                }
                Statement::Constant(name, _) if !self.scope.constant_is_read(name) => continue,
                Statement::Constant(_, text) | Statement::Code(text) => text,
            };
            let is_long = text.lines().nth(2).is_some();
            if wants_gap || is_long || heading.is_some() {
                out.push('\n');
            }
            if let Some(heading) = heading.take() {
                layout::comment(out, INDENT, heading);
                if text.trim_start().starts_with("//") {
                    out.push('\n');
                }
            }
            out.push_str(text);
            wants_gap = is_long;
        }
    }
}
