//! Which decoders of memory words have their errors in closed form.

use bchgen_code::Code;

use super::{Form, Plan};

/// A decoder that needs no search, since it corrects at most two errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direct {
    OneBit,
    /// The code has the roots `beta^power` and `beta^(3 * power)`, and the first tells the positions apart.
    TwoBits {
        power: usize,
    },
    OneSymbol,
    TwoSymbols,
}

impl Plan {
    /// The direct decoder that this plan has in place of the general datapath, if any.
    pub(crate) fn direct(&self) -> Option<Direct> {
        let code = self.code(0);
        if self.form == Form::Stream || self.equation.is_seeded() || code.field().characteristic() != 2 {
            return None;
        }
        match (code.corrected_errors(), code.q() == 2, code.is_reed_solomon()) {
            (1, true, _) => Some(Direct::OneBit),
            (2, true, _) => root_with_its_cube(code).map(|power| Direct::TwoBits { power }),
            (1, _, true) => Some(Direct::OneSymbol),
            (2, _, true) => Some(Direct::TwoSymbols),
            _ => None,
        }
    }
}

fn root_with_its_cube(code: &Code) -> Option<usize> {
    let (roots, period) = (code.root_cosets().concat(), code.natural_length());
    let tells_apart = |power: usize| (1..code.n()).all(|distance| !(power * distance).is_multiple_of(period));
    roots.iter().copied().find(|&power| roots.contains(&(3 * power % period)) && tells_apart(power))
}
