//! Turns a draft into a valid module, so that the printer and the simulators need no checks of their own.

use std::collections::{HashMap, HashSet};

use crate::expr::Op;
use crate::graph::{post_order, try_post_order};
use crate::module::{CLOCK, Driver, Item, RESET, Ram};
use crate::names::{check_identifier, is_cpp_word, is_identifier};
use crate::{Direction, Error, Expr, Module};

/// The wire that takes the bits which nothing else reads. Verilator exempts the name from its warning.
pub(crate) const UNUSED: &str = "unused";

pub(crate) fn finish(mut module: Module, clocked: bool) -> Result<Module, Error> {
    keep_last_drives(&mut module);
    check_names(&module)?;
    grant_wishes(&mut module);
    check_ownership(&module)?;
    let order = combinational_order(&module)?;
    propagate_constants(&mut module, &order);
    let read = remove_dead_logic(&mut module);
    check_drivers(&module)?;
    for (signal, doc) in [(RESET, "synchronous reset, active high"), (CLOCK, "clock, rising edge")] {
        if is_input(&module, signal) && (clocked || read.contains(&signal)) {
            module.ports.insert(0, module.port(signal, Direction::Input, doc));
        }
    }
    note_feedthroughs(&mut module);
    Ok(module)
}

fn is_input(module: &Module, signal: usize) -> bool {
    matches!(module.signals[signal].driver, Driver::Input)
}

/// The names that a module has without declaring them.
fn implied_names(module: &Module) -> impl Iterator<Item = &str> {
    let ports = [CLOCK, RESET].into_iter().filter(|&signal| is_input(module, signal));
    ports.map(|signal| module.signals[signal].name.as_str()).chain([UNUSED])
}

/// A register's block stands where its last update was given, after all that it reads.
fn keep_last_drives(module: &mut Module) {
    let mut seen = HashSet::new();
    module.items.reverse();
    module.items.retain(|item| if let Item::Drive(signal) = item { seen.insert(*signal) } else { true });
    module.items.reverse();
}

fn declared_names(module: &Module) -> impl Iterator<Item = &str> {
    let declares = |item: &&Item| !matches!(item, Item::Comment(_) | Item::Drive(_) | Item::Write(_));
    let inner = module.items.iter().filter(declares).map(|item| module.item_name(item));
    module.ports.iter().map(|port| port.name.as_str()).chain(inner)
}

fn check_names(module: &Module) -> Result<(), Error> {
    let fail = |name: &str, problem: &str| Err(Error::new(&module.name, name, format!("the name {problem}")));
    let mut taken = implied_names(module).collect::<HashSet<_>>();
    for name in declared_names(module).chain([module.name.as_str()]) {
        check_identifier(name).or_else(|problem| fail(name, &problem))?;
        if !taken.insert(name) {
            return fail(name, "is already taken");
        }
    }
    if let Some(port) = module.ports.iter().find(|port| is_cpp_word(&port.name)) {
        return fail(&port.name, "is reserved in C++, so Verilator warns of such a port");
    }
    match module.instances.iter().find(|child| declared_names(&child.module).any(|name| name == child.name)) {
        Some(child) => fail(&child.name, "is also declared inside the instance, which Verilator warns of"),
        None => Ok(()),
    }
}

/// Gives each wire the name that it wishes for, if that is free.
fn grant_wishes(module: &mut Module) {
    let own = declared_names(module).chain([module.name()]).chain(implied_names(module));
    let mut taken: HashSet<String> = own.map(String::from).collect();
    let ports: HashSet<usize> = module.ports.iter().map(|port| port.signal).collect();
    for (_, signal) in module.signals.iter_mut().enumerate().filter(|(index, _)| !ports.contains(index)) {
        if let Some(wish) =
            signal.wish.take().filter(|wish| is_identifier(wish) && taken.insert(wish.clone()))
        {
            signal.name = wish;
        }
    }
}

fn check_ownership(module: &Module) -> Result<(), Error> {
    let is_foreign = |node: &&Expr| matches!(node.op(), Op::Signal { owner, .. } if *owner != module.owner);
    let reads_foreign = |reads: &[Expr]| Expr::nodes(reads).iter().any(is_foreign);
    // One walk over everything is much cheaper than a walk for each item, which only a mistake needs.
    if !reads_foreign(&module.all_reads()) {
        return Ok(());
    }
    let culprit = module.items.iter().find(|item| reads_foreign(&module.reads(item)));
    let name = culprit.map_or("", |item| module.item_name(item));
    Err(Error::new(&module.name, name, "it reads a signal of another module"))
}

/// What a node follows without waiting for a clock.
fn combinational_sources(module: &Module, node: &Expr) -> Vec<Expr> {
    match node.signal_index().map(|signal| &module.signals[signal].driver) {
        Some(Driver::Wire(value)) => vec![value.clone()],
        Some(Driver::Child { instance, port }) => {
            let child = &module.instances[*instance];
            child.module.ports[*port]
                .feedthrough
                .iter()
                .map(|&input| child.connections[input].clone())
                .collect()
        }
        _ => node.operands().to_vec(),
    }
}

/// Every node of the module after its combinational sources.
fn combinational_order(module: &Module) -> Result<Vec<Expr>, Error> {
    let signals = (0..module.signals.len()).map(|signal| module.signal(signal));
    let roots = signals.chain(module.all_reads());
    try_post_order(roots, |node| combinational_sources(module, node)).map_err(|cycle| {
        let names: Vec<&str> =
            cycle.iter().filter_map(Expr::signal_index).map(|s| module.signals[s].name.as_str()).collect();
        let problem = format!("it is in a combinational loop: {} <- {}", names.join(" <- "), names[0]);
        Error::new(&module.name, names[0], problem)
    })
}

/// Folds the wires that were read before they turned out to be constant.
fn propagate_constants(module: &mut Module, order: &[Expr]) {
    let mut folded: HashMap<&Expr, Expr> = HashMap::new();
    for node in order {
        let value = match node.signal_index().map(|signal| &module.signals[signal].driver) {
            Some(Driver::Wire(value)) if folded[value].value().is_some() => folded[value].clone(),
            _ => node.with_operands(|operand| folded[operand].clone()),
        };
        folded.insert(node, value);
    }
    module.rewrite_all(&folded);
    for signal in &mut module.signals {
        if let Driver::Register(register) = &mut signal.driver {
            register.drop_unreachable_updates();
        }
    }
}

/// Keeps the items that reach an output, and returns the signals that those read.
fn remove_dead_logic(module: &mut Module) -> HashSet<usize> {
    let outputs = module.ports.iter().filter(|port| port.direction == Direction::Output);
    let mut waiting: Vec<Expr> = outputs.map(|port| module.signal(port.signal)).collect();
    let (mut seen, mut live) = (HashSet::new(), HashSet::new());
    while let Some(node) = waiting.pop() {
        if !seen.insert(node.clone()) {
            continue;
        }
        waiting.extend_from_slice(node.operands());
        let Some(signal) = node.signal_index() else { continue };
        let mut needed = vec![Item::Declare(signal), Item::Drive(signal)];
        let driver = &module.signals[signal].driver;
        match driver {
            Driver::Register(register) if register.reset.is_some() => waiting.push(module.signal(RESET)),
            Driver::Read { memory, .. } => needed.extend([Item::Memory(*memory), Item::Write(*memory)]),
            // Once for an instance, not for each of its outputs.
            Driver::Child { instance, .. } if !live.contains(&Item::Instance(*instance)) => {
                needed.push(Item::Instance(*instance));
                waiting.extend_from_slice(&module.instances[*instance].connections);
            }
            _ => {}
        }
        if driver.is_register() {
            waiting.push(module.signal(CLOCK));
        }
        for item in needed.into_iter().filter(|item| live.insert(item.clone())) {
            waiting.extend(module.reads(&item));
        }
    }
    module.items.retain(|item| matches!(item, Item::Comment(_) | Item::Constant(..)) || live.contains(item));
    seen.iter().filter_map(Expr::signal_index).collect()
}

fn check_drivers(module: &Module) -> Result<(), Error> {
    for signal in module.declared_signals().map(|signal| &module.signals[signal]) {
        let problem = match &signal.driver {
            Driver::Missing => "it is declared and never assigned",
            Driver::Register(logic) if logic.reset.is_none() && logic.updates.is_empty() => {
                "it is never loaded"
            }
            Driver::Read { memory, .. } if module.memories[*memory].write.is_none() => {
                "it reads a memory that has no write port"
            }
            Driver::Read { memory, address, .. } if is_beyond(&module.memories[*memory], address) => {
                "its memory has a constant address beyond the depth"
            }
            _ => continue,
        };
        return Err(Error::new(&module.name, &signal.name, problem));
    }
    Ok(())
}

fn is_beyond(ram: &Ram, read_address: &Expr) -> bool {
    let addresses = ram.write.iter().map(|port| &port.address).chain([read_address]);
    addresses.filter_map(Expr::value).any(|address| address.to_u64() >= ram.depth as u64)
}

/// Records, for the loop check of a parent, which inputs each output follows.
fn note_feedthroughs(module: &mut Module) {
    let inputs = module.ports.iter().enumerate().filter(|(_, port)| port.direction == Direction::Input);
    let inputs: HashMap<usize, usize> = inputs.map(|(index, port)| (port.signal, index)).collect();
    for port in 0..module.ports.len() {
        let cone =
            post_order([module.signal(module.ports[port].signal)], |n| combinational_sources(module, n));
        module.ports[port].feedthrough =
            cone.iter().filter_map(|node| inputs.get(&node.signal_index()?).copied()).collect();
    }
}
