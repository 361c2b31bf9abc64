//! Orders the operations behind some effects, so that those which no effect wants can be skipped.
//!
//! Each node is needed under a set of guards, which includes the sets of its users. Nodes with one set
//! form a block, and running larger sets first puts every node after its operands.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use super::dag::{Dag, Id, Node, Slot, Source};
use super::lower::{Effect, Region, Target};

/// Testing more guards than this costs more than it is likely to save.
const MOST_GUARDS: usize = 8;
/// A block needs this many steps for each of its guards to be worth a test.
const STEPS_FOR_A_TEST: usize = 4;

/// Steps that run if there are no guards, or any of them is high.
pub(super) struct Block<K> {
    pub guards: Vec<Slot>,
    pub steps: Vec<Step<K>>,
}

pub(super) struct Step<K> {
    pub action: Action<K>,
    pub operands: Vec<Slot>,
    pub result: Slot,
    /// How much later the result is last read, counting each step and each start of a block as one.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    pub lifetime: usize,
}

/// A block that loads or writes has at most one guard, which is that of the effect.
#[derive(PartialEq)]
pub(super) enum Action<K> {
    Copy,
    Operation(K),
    Load,
    Write(Region),
}

pub(super) struct Schedule<K> {
    pub blocks: Vec<Block<K>>,
    /// The cells that it needs, temporary ones included.
    pub cells: usize,
}

/// The guards under which something is needed; none means always.
type Guards = Vec<Id>;

#[derive(Clone, Copy)]
enum Task<'a> {
    Node(Id),
    Effect(&'a Effect),
}

impl<'a> Task<'a> {
    fn operands<K>(self, dag: &'a Dag<K>) -> &'a [Id] {
        match self {
            Task::Node(id) => &dag.nodes[id].operands,
            Task::Effect(effect) => &effect.operands,
        }
    }
}

pub(super) fn schedule<K: Clone + Ord + Hash>(dag: &Dag<K>, effects: &[Effect], batch: usize) -> Schedule<K> {
    let guards_of =
        |effect: &Effect| Vec::from_iter(dag.value(effect.guard).is_none().then_some(effect.guard));
    let mut needs: Vec<Option<Guards>> = vec![None; dag.nodes.len()];
    for effect in effects {
        require(&mut needs[effect.guard], &[]);
        effect.operands.iter().for_each(|&operand| require(&mut needs[operand], &guards_of(effect)));
    }
    for (id, node) in dag.nodes.iter().enumerate().rev() {
        if let Some(guards) = needs[id].clone() {
            node.operands.iter().for_each(|&operand| require(&mut needs[operand], &guards));
        }
    }

    // A place is (rank of the block, guards, node), in the order of running.
    let rank = |guards: &Guards| Reverse(if guards.is_empty() { usize::MAX } else { guards.len() });
    let place = |id: Id| needs[id].as_ref().map(|guards| (rank(guards), guards, id));
    let mut blocks: BTreeMap<_, Vec<(Id, Task)>> = BTreeMap::new();
    let mut last_reads = HashMap::new();
    for (id, node) in dag.nodes.iter().enumerate() {
        let Some(here @ (rank, guards, _)) = place(id) else { continue };
        if !matches!(node.source, Source::Cell(_)) {
            blocks.entry((rank, guards.clone())).or_default().push((id, Task::Node(id)));
        }
        for &operand in &node.operands {
            if let Source::Cell(slot) = dag.nodes[operand].source {
                last_reads.entry(slot).and_modify(|last| *last = here.max(*last)).or_insert(here);
            }
        }
    }
    // A load runs as soon as its cell has been read for the last time, while its value is in the cache.
    // If that is after its own block, it waits for the end, as a write always does.
    for effect in effects {
        let guards = guards_of(effect);
        let own = (rank(&guards), &guards);
        let ready = match effect.target {
            Target::Cell(slot) => place(effect.operands[0]).max(last_reads.get(&slot).copied()),
            Target::Memory(_) => None,
        };
        let (rank, after) = match ready {
            Some((rank, guards, id)) if (rank, guards) == own => (own.0, id),
            Some((rank, guards, _)) if (rank, guards) < own => (own.0, Id::MAX),
            _ => (Reverse(0), 0),
        };
        blocks.entry((rank, guards)).or_default().push((after, Task::Effect(effect)));
    }
    let blocks = blocks.into_iter().map(|((_, mut guards), mut tasks)| {
        tasks.sort_by_key(|(after, _)| *after);
        let is_pure = tasks.iter().all(|(_, task)| matches!(task, Task::Node(_)));
        if is_pure && tasks.len() < STEPS_FOR_A_TEST * guards.len() {
            guards.clear();
        }
        let mut tasks: Vec<Task> = tasks.into_iter().map(|(_, task)| task).collect();
        if batch > 1 {
            tasks.chunks_mut(batch).for_each(|tasks| gather_shapes(dag, tasks));
        }
        (guards, tasks)
    });
    allocate(dag, blocks.collect())
}

/// Sorts tasks into levels that depend only on earlier levels, and each level by the shape of its tasks.
fn gather_shapes<K: Ord>(dag: &Dag<K>, tasks: &mut [Task]) {
    let (mut levels, mut read_until): (HashMap<Id, usize>, HashMap<Slot, usize>) = Default::default();
    let mut shaped = Vec::new();
    for &task in tasks.iter() {
        let operands = task.operands(dag);
        let level_of = |&id: &Id| match &dag.nodes[id] {
            Node { source: Source::Cell(_), operands } => levels.get(operands.first()?),
            _ => levels.get(&id),
        };
        let last_reader = match task {
            Task::Effect(Effect { target: Target::Cell(slot), .. }) => read_until.get(slot),
            _ => None,
        };
        let level =
            operands.iter().filter_map(level_of).chain(last_reader).max().map_or(0, |level| level + 1);
        for &operand in operands {
            if let Source::Cell(slot) = dag.nodes[operand].source {
                read_until.entry(slot).and_modify(|until| *until = level.max(*until)).or_insert(level);
            }
        }
        let source = match task {
            Task::Node(id) => {
                levels.insert(id, level);
                Some(&dag.nodes[id].source)
            }
            Task::Effect(_) => None,
        };
        shaped.push(((level, source, operands.len()), task));
    }
    shaped.sort_by_key(|(shape, _)| *shape);
    tasks.iter_mut().zip(shaped).for_each(|(place, (_, task))| *place = task);
}

fn require(need: &mut Option<Guards>, guards: &[Id]) {
    match need {
        None => *need = Some(guards.to_vec()),
        Some(known) if known.is_empty() || known == guards => {}
        Some(known) => {
            known.extend(guards);
            known.sort_unstable();
            known.dedup();
            if guards.is_empty() || known.len() > MOST_GUARDS {
                known.clear();
            }
        }
    }
}

/// Gives each result a cell, and takes it back after the last use, so that few cells are in play.
fn allocate<K: Clone>(dag: &Dag<K>, blocks: Vec<(Guards, Vec<Task>)>) -> Schedule<K> {
    let mut last_uses = vec![0; dag.nodes.len()];
    let mut time = 0;
    for (guards, tasks) in &blocks {
        guards.iter().for_each(|&guard| last_uses[guard] = usize::MAX);
        time += 1;
        for &task in tasks {
            time += 1;
            task.operands(dag).iter().for_each(|&operand| last_uses[operand] = last_uses[operand].max(time));
        }
    }

    let own_slot = |source: &Source<K>| if let Source::Cell(slot) = source { *slot } else { 0 };
    let mut slots: Vec<Slot> = dag.nodes.iter().map(|node| own_slot(&node.source)).collect();
    let (mut free, mut cells, mut time) = (Vec::new(), dag.cells, 0);
    let mut scheduled = Vec::new();
    for (guards, tasks) in blocks {
        time += 1;
        let mut block =
            Block { guards: guards.iter().map(|&guard| slots[guard]).collect(), steps: Vec::new() };
        for task in tasks {
            time += 1;
            let operands = task.operands(dag);
            for &operand in operands {
                if slots[operand] >= dag.cells && last_uses[operand] == time {
                    last_uses[operand] = 0;
                    free.push(slots[operand]);
                }
            }
            let operands = operands.iter().map(|&operand| slots[operand]).collect();
            let (action, result, lifetime) = match task {
                Task::Node(id) => {
                    slots[id] = free.pop().unwrap_or(cells);
                    cells = cells.max(slots[id] + 1);
                    let action = match &dag.nodes[id].source {
                        Source::Operation(kind) => Action::Operation(kind.clone()),
                        _ => Action::Copy,
                    };
                    (action, slots[id], last_uses[id].saturating_sub(time))
                }
                Task::Effect(Effect { target: Target::Cell(slot), .. }) => (Action::Load, *slot, usize::MAX),
                Task::Effect(Effect { target: Target::Memory(region), .. }) => (Action::Write(*region), 0, 0),
            };
            block.steps.push(Step { action, operands, result, lifetime });
        }
        scheduled.push(block);
    }
    Schedule { blocks: scheduled, cells: cells as usize }
}
