//! Pure logic as one list of statements, with its larger instances dissolved.

use std::collections::HashMap;
use std::sync::Arc;

use super::depth::Depth;
use crate::expr::Op;
use crate::graph::try_post_order;
use crate::module::{Child, Driver, Item};
use crate::{Direction, Error, Expr, Module};

/// An instance with one output and no more levels than this stays whole, and no cut passes through it.
const MOST_WHOLE_LEVELS: usize = 2;

/// A named value. In an expression, signal `i` stands for statement `i`.
pub(super) struct Statement {
    pub name: String,
    pub doc: String,
    /// The comment of the group that it stands in.
    pub heading: Arc<str>,
    pub width: usize,
    pub logic: Logic,
}

pub(super) enum Logic {
    Input,
    Wire(Expr),
    /// The only output of an instance. `inputs` are in the order of the module's ports.
    Instance {
        name: String,
        module: Arc<Module>,
        inputs: Vec<Expr>,
        depth: Depth,
    },
}

impl Statement {
    pub fn reads(&self) -> &[Expr] {
        match &self.logic {
            Logic::Input => &[],
            Logic::Wire(value) => std::slice::from_ref(value),
            Logic::Instance { inputs, .. } => inputs,
        }
    }

    /// Its depth, given that of each statement that it reads.
    pub fn depth(&self, operand: impl Fn(usize) -> Depth) -> Depth {
        let deepest =
            self.reads().iter().map(|read| Depth::of(read, &operand)).max().unwrap_or(Depth::SOURCE);
        if let Logic::Instance { depth, .. } = self.logic { depth.after(deepest) } else { deepest }
    }
}

#[derive(Default)]
pub(super) struct Flat {
    /// Each after those that it reads, the inputs first.
    pub statements: Vec<Statement>,
    /// The statement of each output, in the order of the ports.
    pub outputs: Vec<usize>,
    /// For each module met so far, its depth if it stays whole.
    whole: HashMap<*const Module, Option<Depth>>,
}

impl Flat {
    pub fn new(module: &Module) -> Result<Self, Error> {
        let (mut flat, heading) = (Self::default(), Arc::from(""));
        let ports = |direction| module.ports.iter().filter(move |port| port.direction == direction);
        let inputs = ports(Direction::Input)
            .map(|port| flat.push(port.name.clone(), "", &heading, port.width, Logic::Input))
            .collect();
        let outputs = flat.dissolve(module, "", &heading, inputs)?;
        for (port, value) in ports(Direction::Output).zip(outputs) {
            let signal = match value.signal_index() {
                Some(_) => value,
                None => flat.push(port.name.clone(), "", &heading, port.width, Logic::Wire(value)),
            };
            flat.outputs.extend(signal.signal_index());
        }
        Ok(flat)
    }

    fn push(&mut self, name: String, doc: &str, heading: &Arc<str>, width: usize, logic: Logic) -> Expr {
        self.statements.push(Statement { name, doc: doc.into(), heading: heading.clone(), width, logic });
        Expr::signal(0, self.statements.len() - 1, width)
    }

    /// A statement for `value`, unless it is a constant or some bits of another.
    fn name(&mut self, name: String, doc: &str, heading: &Arc<str>, value: Expr) -> Expr {
        match (value.op(), value.operands()) {
            (Op::Constant(..) | Op::Signal { .. }, _) => value,
            (Op::Slice { .. }, [whole]) if whole.signal_index().is_some() => value,
            _ => self.push(name, doc, heading, value.width(), Logic::Wire(value)),
        }
    }

    /// Adds the logic of `module`, with `prefix` before its names, and returns its outputs.
    fn dissolve(
        &mut self,
        module: &Module,
        prefix: &str,
        heading: &Arc<str>,
        inputs: Vec<Expr>,
    ) -> Result<Vec<Expr>, Error> {
        let ports = |direction| module.ports.iter().filter(move |port| port.direction == direction);
        let mut values: HashMap<_, _> = ports(Direction::Input).map(|port| port.signal).zip(inputs).collect();
        for (item, comment) in in_order(module)? {
            let heading = comment.unwrap_or_else(|| heading.clone());
            let reads =
                module.reads(&item).into_iter().map(|read| replaced(&read, |signal| values[&signal].clone()));
            let mut reads: Vec<_> = reads.collect();
            match item {
                Item::Drive(index) => {
                    let signal = &module.signals[index];
                    let value =
                        self.name(prefixed(prefix, &signal.name), &signal.doc, &heading, reads.remove(0));
                    values.insert(index, value);
                }
                Item::Instance(index) => {
                    let child = &module.instances[index];
                    let wires = child.module.ports.iter().zip(&child.connections);
                    let wires = wires.filter(|(port, _)| port.direction == Direction::Output);
                    let wires: Vec<_> = wires.filter_map(|(_, wire)| wire.signal_index()).collect();
                    let first = wires.first().map_or("", |&wire| &module.signals[wire].name);
                    let outputs = self.place(child, prefix, first, &heading, reads)?;
                    values.extend(wires.into_iter().zip(outputs));
                }
                _ => {}
            }
        }
        Ok(ports(Direction::Output).map(|port| values[&port.signal].clone()).collect())
    }

    /// Adds an instance, whole or dissolved, and returns its outputs. `wire` is what its first one drives.
    fn place(
        &mut self,
        child: &Child,
        prefix: &str,
        wire: &str,
        heading: &Arc<str>,
        inputs: Vec<Expr>,
    ) -> Result<Vec<Expr>, Error> {
        let (name, module) = (prefixed(prefix, &child.name), child.module.clone());
        let ports = |direction| child.module.ports.iter().filter(move |port| port.direction == direction);
        if let (Some(depth), Some(output)) = (self.depth_if_whole(&module)?, ports(Direction::Output).next())
        {
            let logic = Logic::Instance { name, module, inputs, depth };
            return Ok(vec![self.push(prefixed(prefix, wire), "", heading, output.width, logic)]);
        }
        let inputs = ports(Direction::Input)
            .zip(inputs)
            .map(|(port, value)| self.name(prefixed(&name, &port.name), &port.doc, heading, value))
            .collect();
        self.dissolve(&module, &name, heading, inputs)
    }

    fn depth_if_whole(&mut self, module: &Arc<Module>) -> Result<Option<Depth>, Error> {
        if module.ports.iter().filter(|port| port.direction == Direction::Output).count() != 1 {
            return Ok(None);
        }
        if let Some(&known) = self.whole.get(&Arc::as_ptr(module)) {
            return Ok(known);
        }
        let (flat, mut depths) = (Self::new(module)?, Vec::<Depth>::new());
        for statement in &flat.statements {
            depths.push(statement.depth(|operand| depths[operand]));
        }
        // One statement, such as a table, has no place for a cut.
        let is_one = flat.statements.iter().filter(|statement| !statement.reads().is_empty()).count() == 1;
        let whole = Some(depths[flat.outputs[0]]).filter(|depth| is_one || depth.levels <= MOST_WHOLE_LEVELS);
        self.whole.insert(Arc::as_ptr(module), whole);
        Ok(whole)
    }
}

fn prefixed(prefix: &str, name: &str) -> String {
    let has_it = name.strip_prefix(prefix).is_some_and(|rest| rest.starts_with('_'));
    if prefix.is_empty() || has_it { name.into() } else { format!("{prefix}_{name}") }
}

/// `root` with a `value` in the place of each signal.
pub(super) fn replaced(root: &Expr, value: impl Fn(usize) -> Expr) -> Expr {
    let mut replaced = HashMap::<&Expr, Expr>::new();
    for node in Expr::nodes([root]) {
        let new = node.signal_index().map_or_else(|| node.with_operands(|old| replaced[old].clone()), &value);
        replaced.insert(node, new);
    }
    replaced[root].clone()
}

/// An assignment or an instance, and the comment above it.
type Commented = (Item, Option<Arc<str>>);

/// The assignments and instances of `module`, each after all that they read.
fn in_order(module: &Module) -> Result<Vec<Commented>, Error> {
    if module.ports.iter().any(|port| port.signal == crate::module::CLOCK) {
        return Err(Error::new(&module.name, "clk", "only pure logic can be cut into stages"));
    }
    let (mut comments, mut comment) = (HashMap::new(), None);
    for item in &module.items {
        match item {
            Item::Comment(text) => comment = Some(Arc::from(text.as_str())),
            _ => _ = comments.insert(item, comment.clone()),
        }
    }
    let source = |node: &Expr| match module.signals[node.signal_index()?].driver {
        Driver::Child { instance, .. } => Some(Item::Instance(instance)),
        Driver::Input => None,
        _ => node.signal_index().map(Item::Drive),
    };
    let logic = module.items.iter().filter(|item| matches!(item, Item::Drive(_) | Item::Instance(_)));
    let sources = |item: &Item| Expr::nodes(&module.reads(item)).into_iter().filter_map(source).collect();
    let order = try_post_order(logic.cloned(), sources).map_err(|cycle| {
        Error::new(&module.name, module.item_name(&cycle[0]), "an instance that feeds itself cannot be cut")
    })?;
    Ok(order.into_iter().map(|item| (item.clone(), comments[&item].clone())).collect())
}
