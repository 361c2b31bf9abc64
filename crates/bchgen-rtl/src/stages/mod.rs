//! Cuts pure logic into register stages of about equal depth.
//!
//! A cut passes between named wires, so each statement reads as it did, with registers for its operands.

mod depth;
mod flat;
mod schedule;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use self::flat::{Flat, Logic, replaced};
use self::schedule::Schedule;
use crate::expr::Op;
use crate::names::is_identifier;
use crate::{Direction, Error, Expr, Module, ModuleBuilder};

impl Module {
    /// This logic with `stages` registers, at least one, on every way from an input to an output. The outputs are
    /// the last of them. They load while the new input `enable` is high, and have no reset.
    pub fn cut_into_stages(&self, stages: usize) -> Result<Arc<Module>, Error> {
        let flat = Flat::new(self)?;
        let schedule = Schedule::new(&flat, stages.max(1));
        let mut m = ModuleBuilder::new(&self.name, &self.description);
        let enable = m.enable_input("enable", "the registers load only while it is high");
        let ports = |direction| self.ports.iter().filter(move |port| port.direction == direction);
        let values =
            ports(Direction::Input).map(|port| m.input(&port.name, port.width, &port.doc)).enumerate();
        let values = values.collect();
        let taken = self.ports.iter().map(|port| &*port.name).chain(["enable"]).map(String::from).collect();
        let mut writer =
            Writer { flat: &flat, schedule: &schedule, m, enable, values, taken, explained: HashSet::new() };

        for stage in 0..stages.max(1) {
            writer.logic(stage, stages);
            if stage + 1 < stages {
                writer.registers(stage);
            }
        }
        let Writer { mut m, enable, values, .. } = writer;
        m.comment(format!("The registers behind stage {stages} are the outputs."));
        for (port, index) in ports(Direction::Output).zip(&flat.outputs) {
            let register = m.register(&port.name, port.width);
            m.when(&register, &enable, &values[index]);
            m.output(&port.name, register, &port.doc);
        }
        m.finish()
    }
}

/// Builds the module, a stage at a time.
struct Writer<'a> {
    flat: &'a Flat,
    schedule: &'a Schedule<'a>,
    m: ModuleBuilder,
    enable: Expr,
    /// What holds each statement's value in the present stage.
    values: HashMap<usize, Expr>,
    taken: HashSet<String>,
    /// The headings that were written.
    explained: HashSet<&'a str>,
}

impl Writer<'_> {
    fn free_name(&mut self, wish: &str) -> String {
        let names =
            [wish.into(), format!("{wish}_d")].into_iter().chain((2..).map(|n| format!("{wish}_{n}")));
        let mut free = names.filter(|name| is_identifier(name) && !self.taken.contains(name));
        let name = free.next().unwrap_or_default();
        self.taken.insert(name.clone());
        name
    }

    fn logic(&mut self, stage: usize, stages: usize) {
        let (flat, schedule, mut is_first) = (self.flat, self.schedule, true);
        for &index in schedule.live.iter().filter(|&&index| schedule.stage[index] == stage) {
            let statement = &flat.statements[index];
            let reads =
                statement.reads().iter().map(|read| replaced(read, |signal| self.values[&signal].clone()));
            let mut reads: Vec<_> = reads.collect();
            if reads.is_empty() {
                continue;
            }
            // A group that goes on from an earlier stage is not explained again.
            let is_new = self.explained.insert(&statement.heading);
            let text = if is_new { &statement.heading } else { "" };
            if std::mem::take(&mut is_first) && stages > 1 {
                self.m.comment(format!("Stage {}. {text}", stage + 1).trim());
            } else if !text.is_empty() {
                self.m.comment(text);
            }
            let value = if let Logic::Instance { name, module, .. } = &statement.logic {
                let ports = |direction| module.ports.iter().filter(move |port| port.direction == direction);
                let (name, output) = (self.free_name(name), ports(Direction::Output).map(|port| &port.name));
                let inputs = ports(Direction::Input).map(|port| &port.name).zip(reads);
                let instance = self.m.instance(&name, module, inputs);
                let output = Expr::concat(output.map(|port| instance.output(port)));
                self.taken.extend(self.m.text_of(&output));
                self.m.rename_if_free(&output, &statement.name);
                output
            } else if schedule.readers[index].is_empty() && !matches!(reads[0].op(), Op::Lookup(_)) {
                // Only a register reads it.
                reads.remove(0)
            } else {
                let name = self.free_name(&statement.name);
                self.m.described_wire(name, reads.remove(0), &statement.doc)
            };
            self.values.insert(index, value);
        }
    }

    /// Registers all that the stages behind `stage` read of it and of those before.
    fn registers(&mut self, stage: usize) {
        self.m.comment(format!("The registers behind stage {}.", stage + 1));
        for &index in self.schedule.live.iter().filter(|&&index| self.schedule.stage[index] <= stage) {
            let (bits, statement) =
                (self.schedule.bits_read_after(index, stage), &self.flat.statements[index]);
            let value = self.values[&index].slice(bits.start, bits.len());
            if bits.is_empty() || value.value().is_some() {
                continue;
            }
            let name = self.free_name(&format!("{}_p{}_q", statement.name, stage + 1));
            let register = self.m.register(name, bits.len());
            if bits.start > 0 {
                self.m.describe(&register, format!("bits {} to {}", bits.start, bits.end - 1));
            }
            self.m.when(&register, &self.enable, value);
            self.values
                .insert(index, Expr::concat([Expr::zero(bits.start), register]).resize(statement.width));
        }
    }
}
