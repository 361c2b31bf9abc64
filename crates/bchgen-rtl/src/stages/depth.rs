//! Estimates how many LUTs stand in a row within an expression.

use std::collections::HashMap;

use crate::Expr;
use crate::expr::{Op, placed};

/// The inputs of a LUT. A cut that balances these does about as well for smaller ones.
const LUT_INPUTS: usize = 6;

/// The LUTs on the longest way to a value, and the inputs that the last of them uses. Logic that fits the
/// inputs that are left adds no level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Depth {
    pub levels: usize,
    inputs: usize,
}

impl Depth {
    /// That of a port or a register.
    pub const SOURCE: Self = Self { levels: 0, inputs: 1 };
    const CONSTANT: Self = Self { levels: 0, inputs: 0 };

    /// The depth of logic as deep as `self`, whose inputs come after `before`.
    pub fn after(self, before: Self) -> Self {
        if self.levels == 0 { before } else { Self { levels: before.levels + self.levels, ..self } }
    }

    /// The depth of `root`, given that of each signal.
    pub fn of(root: &Expr, signal: impl Fn(usize) -> Self) -> Self {
        let mut depths = HashMap::new();
        for node in Expr::nodes([root]) {
            let depth = node.signal_index().map_or_else(|| Self::of_node(node, &depths), &signal);
            depths.insert(node, depth);
        }
        depths[root]
    }

    fn of_node(node: &Expr, depths: &HashMap<&Expr, Self>) -> Self {
        let operands = || node.operands().iter().map(|operand| (depths[operand], 1));
        let parts = node.operands().iter().flat_map(Expr::parts);
        let all_bits = parts.map(|part| (depths[part], part.width()));
        let deepest = operands().map(|(depth, _)| depth).max().unwrap_or(Self::CONSTANT);
        let with_constant = node.operands().iter().any(|operand| operand.value().is_some());
        match node.op() {
            Op::Invalid(_) | Op::Constant(..) | Op::Signal { .. } => Self::CONSTANT,
            Op::Not | Op::Slice { .. } | Op::Concat | Op::Repeat => deepest,
            Op::And | Op::Or | Op::Xor if with_constant => deepest,
            Op::And | Op::Or | Op::Xor | Op::Select => Self::tree(operands()),
            Op::Equal | Op::Differ | Op::Any | Op::All | Op::Parity => Self::tree(all_bits),
            // A carry passes two or three bits in a LUT, and a product is a sum of many rows.
            Op::Add | Op::Sub | Op::Less => {
                Self::tree(all_bits).later((node.operands()[0].width() / 6).min(2))
            }
            Op::Mul => {
                Self::tree(all_bits).later(node.width().ilog2() as usize - usize::from(node.width() > 1))
            }
            Op::CarrylessMul => Self::tree(all_bits),
            Op::Linear(rows) => {
                let row = |row: &crate::Bits| {
                    let taken = |(lo, part): (usize, &Expr)| {
                        let count = row.slice(lo, part.width()).count_ones();
                        // Synthesis makes a binary tree of a long parity, which leaves inputs unused.
                        (depths[part], if count > LUT_INPUTS { count * 4 / 3 } else { count })
                    };
                    Self::tree(placed(node.operands()[0].parts()).map(taken))
                };
                rows.iter().map(row).max().unwrap_or(Self::CONSTANT)
            }
            // Each LUT behind the first level picks one of four. A mapper finds that shape only behind registers.
            Op::Lookup(_) => match node.operands()[0].width().saturating_sub(LUT_INPUTS) {
                0 => Self::tree(all_bits),
                more => Self { levels: 1 + more.div_ceil(2), inputs: if more % 2 == 1 { 3 } else { 6 } }
                    .after(deepest)
                    .later((deepest.levels > 0).into()),
            },
        }
    }

    fn later(self, levels: usize) -> Self {
        Self { levels: self.levels + levels, ..self }
    }

    /// The depth of a function of so many bits of each depth.
    fn tree(bits: impl Iterator<Item = (Self, usize)>) -> Self {
        let bits: Vec<_> = bits.filter(|&(depth, count)| depth.inputs * count > 0).collect();
        match bits[..] {
            [] => return Self::CONSTANT,
            [(only, 1)] => return only,
            _ => {}
        }
        let last = bits.iter().map(|(depth, _)| depth.levels).max().unwrap_or(0);
        let mut tree = Self::CONSTANT;
        while tree.levels < last.max(1) || tree.inputs > LUT_INPUTS {
            tree.levels += 1;
            let joining = bits.iter().filter(|(depth, _)| depth.levels.max(1) == tree.levels);
            tree.inputs = tree.inputs.div_ceil(LUT_INPUTS)
                + joining.map(|(depth, count)| depth.inputs * count).sum::<usize>();
        }
        tree
    }
}
