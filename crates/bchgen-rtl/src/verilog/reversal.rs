//! Writes a word whose symbols are in reverse order as the call of a function with a loop.

use std::collections::BTreeMap;

use super::scope::Scope;
use crate::Expr;
use crate::expr::Op;

/// Fewer symbols are easier to read as a list.
const FEWEST_SYMBOLS: usize = 5;

/// Reverses the order of the symbols within each group of them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reversal {
    symbols: usize,
    symbol_bits: usize,
    group: usize,
}

impl Reversal {
    /// The reversal that the `parts` of a concatenation make, and the bits that it is applied to.
    pub fn of(parts: &[Expr]) -> Option<(Self, Expr)> {
        let (whole, symbol_bits) = (parts[0].operands().first()?, parts[0].width());
        let place = |part: &Expr| match part.op() {
            Op::Slice { lo } if part.operands()[0] == *whole && part.width() == symbol_bits => Some(*lo),
            _ => None,
        };
        let places: Vec<usize> = parts.iter().map(place).collect::<Option<_>>()?;
        let lowest = *places.iter().min()?;
        let (symbols, group) = (parts.len(), (places[0] - lowest) / symbol_bits + 1);
        let source =
            |index: usize| lowest + (index / group * group + group - 1 - index % group) * symbol_bits;
        let fits = symbols.is_multiple_of(group) && places.iter().copied().eq((0..symbols).map(source));
        (fits && symbols >= FEWEST_SYMBOLS)
            .then(|| (Self { symbols, symbol_bits, group }, whole.slice(lowest, symbols * symbol_bits)))
    }

    fn function(self, name: &str, value: &str, index: &str) -> String {
        let Self { symbols, symbol_bits: bits, group } = self;
        let what = if bits == 1 { "bits".into() } else { format!("{bits}-bit symbols") };
        let (scope, source) = match group == symbols {
            true => (String::new(), format!("{} - {index}", symbols - 1)),
            false => (
                format!(" within each {group}"),
                format!("{index} / {group} * {group} + {} - {index} % {group}", group - 1),
            ),
        };
        let (to, from) = match bits {
            1 => (index.into(), source),
            _ => (format!("{bits} * {index} +: {bits}"), format!("{bits} * ({source}) +: {bits}")),
        };
        let top = symbols * bits - 1;
        format!(
            "\n  // {symbols} {what} in reverse order{scope}.\n  function [{top}:0] {name}(input [{top}:0] {value});\n    \
             integer {index};\n    begin\n      {name} = 0;\n      \
             for ({index} = 0; {index} < {symbols}; {index} = {index} + 1) begin\n        \
             {name}[{to}] = {value}[{from}];\n      end\n    end\n  endfunction\n"
        )
    }
}

/// The functions that a module calls.
#[derive(Default)]
pub(super) struct Functions(BTreeMap<Reversal, String>);

impl Functions {
    pub fn name(&mut self, scope: &mut Scope, reversal: Reversal) -> &str {
        let Reversal { symbols, symbol_bits, .. } = reversal;
        let what = if symbol_bits == 1 { "bits" } else { "symbols" };
        self.0.entry(reversal).or_insert_with(|| scope.reserve(&format!("reverse_{symbols}_{what}")))
    }

    pub fn declarations(&self, scope: &mut Scope) -> String {
        let (value, index) = (scope.reserve("value"), scope.reserve("i"));
        self.0.iter().map(|(reversal, name)| reversal.function(name, &value, &index)).collect()
    }
}
