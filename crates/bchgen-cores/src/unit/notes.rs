//! Facts about a word that travel through the units beside it.

use super::{Bundle, Unit};
use crate::Plan;

/// The names, widths and meanings of some notes. A unit that passes `X` on has the ports `X` and `X_out`.
pub(crate) struct Notes(Vec<(&'static str, usize, &'static str)>);

impl Notes {
    /// Those of `names` that this core has.
    pub fn new(plan: &Plan, names: &[&str]) -> Self {
        let extended = usize::from(plan.code(0).extended());
        let all = [
            ("code", plan.id_bits(), "the word's code"),
            ("closing", usize::from(plan.shape.depth > 1), "the word is in its frame's last slot"),
            ("doomed", usize::from(!plan.options().combinational), "the word fails whatever it holds"),
            ("odd", extended, "the word has an odd number of ones"),
            (
                "extension_erased",
                extended * usize::from(plan.equation.erasures),
                "the extension bit is erased",
            ),
            ("degree", plan.count_bits(), "the number of roots that the search must find"),
            ("hopeless", 1, "the word fails whatever the search finds"),
            ("margin", 2 * extended, "the distance to spare is at least {2, 1}"),
        ];
        Self(all.into_iter().filter(|(name, width, _)| *width > 0 && names.contains(name)).collect())
    }

    pub fn inputs(&self, unit: &mut Unit) -> Bundle {
        let mut notes = Bundle::default();
        self.0.iter().for_each(|(name, width, doc)| notes.set(*name, unit.input(name, *width, doc)));
        notes
    }

    /// Puts out notes that this unit has made.
    pub fn outputs(&self, unit: &mut Unit, values: &Bundle) {
        self.0.iter().for_each(|(name, _, doc)| unit.output(name, values.get(name), doc));
    }

    /// Puts out notes that this unit has passed on.
    pub fn forward(&self, unit: &mut Unit, values: &Bundle) {
        self.0.iter().for_each(|(name, _, doc)| unit.output(format!("{name}_out"), values.get(name), doc));
    }
}
