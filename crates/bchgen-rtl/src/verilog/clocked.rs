//! Writes registers and memory ports as `always` blocks.

use super::body::Body;
use super::layout::{Code, INDENT};
use super::naming::{Place, is_table};
use crate::Expr;
use crate::module::{CLOCK, Driver, RESET, Ram};

/// One `always` block: an if / else-if chain whose last condition may be the constant 1.
pub(super) struct Process {
    conditions: Vec<Expr>,
    /// For each register, what it does under each condition.
    actions: Vec<Vec<Action>>,
}

enum Action {
    Load { register: String, value: Expr },
    Read { register: String, memory: String, address: Expr },
    Write { memory: String, address: Expr, data: Expr },
}

impl Process {
    /// Takes in a register with the same conditions, and hands back any other.
    pub fn absorb(&mut self, other: Process) -> Option<Process> {
        let is_plain = |action: &Action| matches!(action, Action::Load { value, .. } if !is_table(value));
        let both_plain = self.actions[0].iter().chain(&other.actions[0]).all(is_plain);
        if !both_plain || self.conditions != other.conditions {
            return Some(other);
        }
        self.actions.extend(other.actions);
        None
    }
}

impl Body<'_> {
    pub fn register(&mut self, index: usize) -> Process {
        let module = self.module;
        let register = &module.signals[index].name;
        let stem = register.strip_suffix("_q").unwrap_or(register);
        let (mut conditions, mut actions) = (Vec::new(), Vec::new());
        match &module.signals[index].driver {
            Driver::Register(logic) => {
                if let Some(value) = &logic.reset {
                    conditions.push(module.signal(RESET));
                    actions.push(Action::Load { register: register.clone(), value: value.clone() });
                }
                let place = if logic.updates.len() == 1 { Place::OnlyUpdate } else { Place::Operand("d") };
                for (condition, value) in &logic.updates {
                    conditions.push(self.prepare(condition, stem, Place::Operand("enable")));
                    actions.push(Action::Load {
                        register: register.clone(),
                        value: self.prepare(value, stem, place),
                    });
                }
            }
            Driver::Read { memory, enable, address } => {
                conditions.push(self.prepare(enable, stem, Place::Operand("enable")));
                let address = self.prepare(address, stem, Place::Address);
                let memory = module.memories[*memory].name.clone();
                actions.push(Action::Read { register: register.clone(), memory, address });
            }
            _ => unreachable!("the other drivers are not clocked"),
        }
        Process { conditions, actions: vec![actions] }
    }

    pub fn memory_write(&mut self, ram: &Ram) -> Option<Process> {
        let port = ram.write.as_ref()?;
        let enable = self.prepare(&port.enable, &ram.name, Place::Operand("write"));
        let address = self.prepare(&port.address, &ram.name, Place::Address);
        let data = self.prepare(&port.data, &ram.name, Place::Operand("data"));
        let action = Action::Write { memory: ram.name.clone(), address, data };
        Some(Process { conditions: vec![enable], actions: vec![vec![action]] })
    }

    pub fn always(&mut self, process: &Process) -> String {
        let mut text = format!("  always @(posedge {}) begin\n", self.scope.read(CLOCK, 0, 1));
        let is_certain = |condition: &Expr| condition.value().is_some_and(|value| value.bit(0));
        let is_chain = !process.conditions.first().is_none_or(is_certain);
        for (branch, condition) in process.conditions.iter().enumerate() {
            if !is_certain(condition) {
                let mut code = Code::of(if branch == 0 { "if (" } else { "end else if (" });
                self.expression(&mut code, condition);
                code.text(") begin").write(&mut text, 2 * INDENT);
            } else if is_chain {
                text += "    end else begin\n";
            }
            for actions in &process.actions {
                text += &self.action(if is_chain { 3 * INDENT } else { 2 * INDENT }, &actions[branch]);
            }
        }
        text + if is_chain { "    end\n  end\n" } else { "  end\n" }
    }

    fn action(&mut self, indent: usize, action: &Action) -> String {
        match action {
            Action::Load { register, value } if is_table(value) => {
                self.case(indent, &format!("{register} <="), value)
            }
            Action::Load { register, value } => self.assignment(indent, format!("{register} <="), value),
            Action::Read { register, memory, address } => {
                let (mut text, mut code) = (String::new(), Code::of(format!("{register} <= {memory}[")));
                self.expression(&mut code, address);
                code.text("];").write(&mut text, indent);
                text
            }
            Action::Write { memory, address, data } => {
                let mut code = Code::of(format!("{memory}["));
                self.expression(&mut code, address);
                code.text("] <=");
                self.complete(indent, code, data)
            }
        }
    }
}
