//! Plants single faults in a circuit, to measure how well a check would notice a real one.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use crate::expr::Op;
use crate::module::{CLOCK, Driver, Item};
use crate::{Bits, Direction, Expr, Module};

/// One small change to the logic of one module. It displays as a description of that change.
///
/// Like a slip in the Verilog, it is in every instance of the module.
#[derive(Clone)]
pub struct Fault {
    site: Arc<Site>,
    change: Change,
}

struct Site {
    module: String,
    signal: String,
    /// What the expression is to the signal.
    role: String,
    expr: Expr,
    /// For a whole value, which of the item's expressions it is. An operation changes wherever it is used.
    whole: Option<(Item, usize)>,
}

#[derive(Clone)]
enum Change {
    Stuck { bit: usize, high: bool },
    Inverted { bit: usize },
    Operator(Op),
    SwappedOperands,
    ConstantOperand { operand: usize, bit: usize },
    Entry { index: usize, bit: usize },
}

/// Every fault that can be planted in `top` and the modules under it, always in the same order.
pub fn faults(top: &Arc<Module>) -> Vec<Fault> {
    let (mut faults, mut names) = (Vec::new(), HashSet::new());
    for module in top.hierarchy().into_iter().filter(|module| names.insert(module.name())) {
        let mut seen = HashSet::new();
        for item in &module.items {
            let mut add = |role: &str, expr: &Expr, whole, changes: Vec<Change>| {
                let (module, signal) = (module.name.clone(), module.item_name(item).into());
                let site = Arc::new(Site { module, signal, role: role.into(), expr: expr.clone(), whole });
                faults.extend(changes.into_iter().map(|change| Fault { site: site.clone(), change }));
            };
            for (index, (role, root)) in roles(module, item).iter().zip(module.reads(item)).enumerate() {
                // The last `else` of a register has no condition in the Verilog.
                if !(role.starts_with("condition") && root.value().is_some()) && root != module.signal(CLOCK)
                {
                    add(role, &root, Some((item.clone(), index)), bit_changes(&root));
                }
                for node in Expr::nodes([&root]).into_iter().filter(|&node| seen.insert(node.clone())) {
                    add(role, node, None, operation_changes(node));
                }
            }
        }
    }
    faults
}

/// What each of [`Module::reads`] is to its item.
fn roles(module: &Module, item: &Item) -> Vec<String> {
    let named = |roles: &[&str]| roles.iter().map(|role| role.to_string()).collect();
    match item {
        Item::Drive(signal) => match &module.signals[*signal].driver {
            Driver::Register(logic) => {
                let updates = (1..=logic.updates.len())
                    .flat_map(|n| [format!("condition {n}"), format!("next value {n}")]);
                logic.reset.iter().map(|_| "reset value".into()).chain(updates).collect()
            }
            Driver::Read { .. } => named(&["read enable", "read address"]),
            _ => named(&["value"]),
        },
        Item::Instance(instance) => {
            let ports = module.instances[*instance].module.ports.iter();
            ports
                .filter(|port| port.direction == Direction::Input)
                .map(|port| format!("input {}", port.name))
                .collect()
        }
        _ => named(&["write enable", "write address", "write data"]),
    }
}

fn bit_changes(value: &Expr) -> Vec<Change> {
    let changes = |bit| match value.bit(bit).value() {
        Some(_) => vec![Change::Inverted { bit }],
        None => vec![
            Change::Stuck { bit, high: false },
            Change::Stuck { bit, high: true },
            Change::Inverted { bit },
        ],
    };
    (0..value.width()).flat_map(changes).collect()
}

fn operation_changes(node: &Expr) -> Vec<Change> {
    let entries = |count, bits| {
        (0..count).flat_map(move |index| (0..bits).map(move |bit| Change::Entry { index, bit }))
    };
    let mut changes = match node.op() {
        Op::And | Op::Xor => vec![Change::Operator(Op::Or)],
        Op::Or => vec![Change::Operator(Op::And)],
        Op::Add => vec![Change::Operator(Op::Sub)],
        Op::Sub | Op::Mul => vec![Change::Operator(Op::Add)],
        Op::Equal => vec![Change::Operator(Op::Differ)],
        Op::Differ => vec![Change::Operator(Op::Equal)],
        Op::Less => vec![Change::Operator(Op::Differ), Change::SwappedOperands],
        Op::Select => vec![Change::SwappedOperands],
        Op::Any => vec![Change::Operator(Op::All), Change::Operator(Op::Parity)],
        Op::All | Op::Parity => vec![Change::Operator(Op::Any)],
        Op::Linear(rows) => entries(rows.len(), rows[0].width()).collect(),
        Op::Lookup(table) => entries(table.len(), node.width()).collect(),
        _ => Vec::new(),
    };
    for (operand, constant) in
        node.operands().iter().enumerate().filter(|(_, operand)| operand.value().is_some())
    {
        changes.extend((0..constant.width()).map(|bit| Change::ConstantOperand { operand, bit }));
    }
    changes
}

fn one_hot(width: usize, bit: usize) -> Expr {
    Expr::bits(Bits::from_fn(width, |index| index == bit))
}

impl Fault {
    /// The design `top`, from which this fault was listed, with the fault in it. Every signal keeps its path.
    pub fn plant(&self, top: &Arc<Module>) -> Arc<Module> {
        let mut planted: HashMap<&str, Arc<Module>> = HashMap::new();
        for original in top.hierarchy() {
            let mut module = original.clone();
            for child in &mut module.instances {
                child.module = planted.get(child.module.name()).unwrap_or(&child.module).clone();
            }
            if module.name == self.site.module {
                self.alter(&mut module);
            }
            planted.entry(original.name()).or_insert(Arc::new(module));
        }
        planted[top.name()].clone()
    }

    fn alter(&self, module: &mut Module) {
        let faulty = self.faulty_expression();
        if let Some((item, place)) = &self.site.whole {
            let mut places = 0..;
            module.rewrite(item, &mut |expr| {
                if places.next() == Some(*place) { &faulty } else { expr }.clone()
            });
        } else {
            let roots = module.all_reads();
            let mut altered: HashMap<&Expr, Expr> = HashMap::from([(&self.site.expr, faulty)]);
            for node in Expr::nodes(&roots).into_iter().filter(|&node| *node != self.site.expr) {
                altered.insert(node, node.with_operands(|operand| altered[operand].clone()));
            }
            module.rewrite_all(&altered);
        }
        for index in 0..module.signals.len() {
            let held = module.signal(index);
            if let Driver::Register(logic) = &mut module.signals[index].driver {
                logic.drop_unreachable_updates();
                if logic.updates.is_empty() && logic.reset.is_none() {
                    logic.updates.push((Expr::bool(true), held));
                }
            }
        }
    }

    fn faulty_expression(&self) -> Expr {
        let expr = &self.site.expr;
        let (width, mut op, mut operands) = (expr.width(), expr.op().clone(), expr.operands().to_vec());
        match (&self.change, &mut op) {
            (&Change::Stuck { bit, high: true }, _) => return expr | one_hot(width, bit),
            (&Change::Stuck { bit, high: false }, _) => return expr & !one_hot(width, bit),
            (&Change::Inverted { bit }, _) => return expr ^ one_hot(width, bit),
            (Change::Operator(other), op) => *op = other.clone(),
            (Change::SwappedOperands, _) => operands[expr.operands().len() - 2..].reverse(),
            (&Change::ConstantOperand { operand, bit }, _) => {
                operands[operand] = &operands[operand] ^ one_hot(operands[operand].width(), bit);
            }
            (&Change::Entry { index, bit }, Op::Linear(rows)) => {
                let row = &mut Arc::make_mut(rows)[index];
                row.set_bit(bit, !row.bit(bit));
            }
            (&Change::Entry { index, bit }, Op::Lookup(table)) => Arc::make_mut(table)[index] ^= 1 << bit,
            (Change::Entry { .. }, _) => unreachable!("only matrices and tables have entries"),
        }
        Expr::build(width, op, operands)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Site { module, signal, role, expr, .. } = &*self.site;
        write!(f, "{module}.{signal}, {role}: ")?;
        match (&self.change, expr.op()) {
            (Change::Stuck { bit, high }, _) => write!(f, "bit {bit} stuck at {}", u8::from(*high)),
            (Change::Inverted { bit }, _) => write!(f, "bit {bit} inverted"),
            (Change::Operator(other), op) => write!(f, "{other:?} in place of {op:?}"),
            (Change::SwappedOperands, op) => write!(f, "operands of {op:?} swapped"),
            (Change::ConstantOperand { operand, bit }, op) => {
                let constant = expr.operands()[*operand].value().ok_or(fmt::Error)?;
                write!(f, "bit {bit} of the constant {constant:?} in {op:?} flipped")
            }
            (Change::Entry { index, bit }, Op::Linear(_)) => {
                write!(f, "matrix row {index}, column {bit} flipped")
            }
            (Change::Entry { index, bit }, _) => write!(f, "bit {bit} of table entry {index} flipped"),
        }
    }
}

impl fmt::Debug for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
