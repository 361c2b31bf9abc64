//! A whole design as one graph over its inputs and registers, with the hierarchy kept only in names.

use std::collections::HashMap;

use crate::graph::post_order;
use crate::module::{Driver, Item, RESET, Ram};
use crate::{Expr, Module};

/// A signal of one design, valid in every simulator of that design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SignalId(pub(super) usize);

pub(super) struct Netlist {
    pub names: Names,
    /// The value of each named signal. The only signals in it are the states.
    pub values: Vec<Expr>,
    /// The first so many signals are the ports of the top module.
    pub ports: usize,
    pub states: Vec<State>,
    pub memories: Vec<Ram>,
}

/// An input of the top module, or a register.
pub(super) struct State {
    pub width: usize,
    pub next: Next,
}

pub(super) enum Next {
    Input,
    /// (condition, value), the reset first: the first whose condition is high wins.
    Updates(Vec<(Expr, Expr)>),
    Read {
        memory: usize,
        enable: Expr,
        address: Expr,
    },
}

/// The named signals of a design; a [`SignalId`] counts them.
#[derive(Default)]
pub(super) struct Names {
    signals: Vec<(String, usize)>,
    registers: Vec<usize>,
    ids: HashMap<String, usize>,
}

impl Names {
    pub fn find(&self, path: &str) -> Option<SignalId> {
        self.ids.get(path).copied().map(SignalId)
    }

    pub fn path(&self, id: SignalId) -> &str {
        &self.signals[id.0].0
    }

    pub fn signals(&self) -> Vec<(String, usize)> {
        self.signals.clone()
    }

    pub fn registers(&self) -> Vec<(String, usize)> {
        self.registers.iter().map(|&id| self.signals[id].clone()).collect()
    }
}

/// One instance of a module.
struct Scope<'a> {
    module: &'a Module,
    prefix: String,
    /// The scope above, and the instance there that this is.
    parent: Option<(usize, usize)>,
    children: HashMap<usize, usize>,
}

/// An expression as it stands in a scope.
type Scoped = (usize, Expr);

fn scopes(top: &Module) -> Vec<Scope<'_>> {
    let mut scopes =
        vec![Scope { module: top, prefix: String::new(), parent: None, children: HashMap::new() }];
    let mut next = 0;
    while let Some(module) = scopes.get(next).map(|scope| scope.module) {
        for (instance, child) in module.children() {
            let (prefix, place) = (format!("{}{}.", scopes[next].prefix, child.name), scopes.len());
            scopes[next].children.insert(instance, place);
            let parent = Some((next, instance));
            scopes.push(Scope { module: &child.module, prefix, parent, children: HashMap::new() });
        }
        next += 1;
    }
    scopes
}

/// What a wire or a port stands for; nothing for a state or an operation.
fn definition(scopes: &[Scope], (place, node): &Scoped) -> Option<Scoped> {
    let (scope, signal) = (&scopes[*place], node.signal_index()?);
    match &scope.module.signals[signal].driver {
        Driver::Wire(value) => Some((*place, value.clone())),
        Driver::Child { instance, port } => {
            let inner = scope.children[instance];
            let module = scopes[inner].module;
            Some((inner, module.signal(module.ports[*port].signal)))
        }
        Driver::Input => {
            let (outer, instance) = scope.parent?;
            let port = scope.module.ports.iter().position(|port| port.signal == signal)?;
            Some((outer, scopes[outer].module.instances[instance].connections[port].clone()))
        }
        _ => None,
    }
}

impl Netlist {
    pub fn new(top: &Module) -> Self {
        let scopes = scopes(top);
        let mut names = Names::default();
        let (mut named, mut read) = (Vec::new(), Vec::new());
        for (place, Scope { module, prefix, .. }) in scopes.iter().enumerate() {
            for index in module.declared_signals() {
                let (signal, id) = (&module.signals[index], named.len());
                names.ids.insert(format!("{prefix}{}", signal.name), id);
                names.signals.push((format!("{prefix}{}", signal.name), signal.width));
                names.registers.extend(signal.driver.is_register().then_some(id));
                named.push((place, module.signal(index)));
            }
            read.extend(module.all_reads().into_iter().map(|expr| (place, expr)));
        }

        let sources = |scoped: &Scoped| match definition(&scopes, scoped) {
            Some(source) => vec![source],
            None => scoped.1.operands().iter().map(|operand| (scoped.0, operand.clone())).collect(),
        };
        let mut flat: HashMap<Scoped, Expr> = HashMap::new();
        let mut states = Vec::new();
        for scoped in post_order(named.iter().cloned().chain(read), sources) {
            let (place, node) = &scoped;
            let value = match (definition(&scopes, &scoped), node.signal_index()) {
                (Some(source), _) => flat[&source].clone(),
                (None, Some(signal)) => {
                    states.push((*place, signal));
                    Expr::signal(0, states.len() - 1, node.width())
                }
                (None, None) => node.with_operands(|operand| flat[&(*place, operand.clone())].clone()),
            };
            flat.insert(scoped, value);
        }

        let (mut memories, mut memory_places) = (Vec::new(), HashMap::new());
        for (place, scope) in scopes.iter().enumerate() {
            for item in &scope.module.items {
                let Item::Memory(memory) = item else { continue };
                let mut ram = scope.module.memories[*memory].clone();
                ram.rewrite(&mut |expr| flat[&(place, expr.clone())].clone());
                memory_places.insert((place, *memory), memories.len());
                memories.push(ram);
            }
        }
        let state = |(place, signal): (usize, usize)| {
            let module = scopes[place].module;
            let flatten = |expr: &Expr| flat[&(place, expr.clone())].clone();
            let next = match &module.signals[signal].driver {
                Driver::Register(logic) => {
                    let reset =
                        logic.reset.iter().map(|value| (flatten(&module.signal(RESET)), value.clone()));
                    Next::Updates(
                        reset.chain(logic.updates.iter().map(|(c, v)| (flatten(c), flatten(v)))).collect(),
                    )
                }
                Driver::Read { memory, enable, address } => {
                    let memory = memory_places[&(place, *memory)];
                    Next::Read { memory, enable: flatten(enable), address: flatten(address) }
                }
                _ => Next::Input,
            };
            State { width: module.signals[signal].width, next }
        };
        let values = named.iter().map(|scoped| flat[scoped].clone()).collect();
        Self {
            names,
            values,
            ports: top.ports.len(),
            states: states.into_iter().map(state).collect(),
            memories,
        }
    }
}
