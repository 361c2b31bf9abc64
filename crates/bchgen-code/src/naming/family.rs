//! Several codes for one core: `CODE+CODE+...`.

use super::{CodeSpec, Preset};
use crate::code::Parameters;
use crate::{Code, CodeError};

const MAX_MEMBERS: usize = 64;

impl CodeSpec {
    /// All the codes that are named, in order: one, or a family that differs only in n, k and d.
    ///
    /// Each flag applies to each member. Members that leave their field open take the smallest that
    /// suits them all.
    pub fn resolve_family(&self) -> Result<Vec<Code>, CodeError> {
        let members = self.members()?;
        let alone: Vec<Code> = members.iter().map(Self::resolve_member).collect::<Result<_, _>>()?;
        let Some(stranger) = first_stranger(&alone) else { return Ok(alone) };
        let least = alone.iter().map(|code| code.field().degree()).max().unwrap_or(1);
        let in_field = |m: u32| {
            let moved = |(member, code): (&Self, &Code)| match Preset::find(&member.name) {
                Some(_) => Some(code.clone()),
                None => Self { m: member.m.or(Some(m)), ..member.clone() }.resolve_member().ok(),
            };
            members.iter().zip(&alone).map(moved).collect::<Option<Vec<Code>>>()
        };
        (least..=16).filter_map(in_field).find(|codes| first_stranger(codes).is_none()).ok_or_else(|| {
            CodeError::Family(format!(
                "the codes of a family share a field and may differ only in n and d, but these two differ in \
                 more: {}; and {stranger}. Name codes of one field, with the lengths that they have there \
                 (`bchgen list --m M`), or generate a core for each",
                alone[0]
            ))
        })
    }

    /// A spec for each code that is named, with its name in lower case.
    pub(super) fn members(&self) -> Result<Vec<Self>, CodeError> {
        let mut names = Vec::new();
        for name in self.name.split('+').map(|name| name.trim().to_lowercase()) {
            match Preset::family(&name).as_slice() {
                [] => names.push(name),
                family => names.extend(family.iter().map(|preset| preset.name().to_owned())),
            }
        }
        if names.len() > MAX_MEMBERS {
            return Err(CodeError::Family(format!(
                "a family has at most {MAX_MEMBERS} codes, not {}",
                names.len()
            )));
        }
        Ok(names.into_iter().map(|name| Self { name, ..self.clone() }).collect())
    }
}

/// The first code that differs from the first of all in more than its lengths and distance.
fn first_stranger(codes: &[Code]) -> Option<&Code> {
    let shared = |code: &Code| Parameters { n: 0, k: 0, d: 0, ..code.parameters().clone() };
    codes.iter().find(|code| shared(code) != shared(&codes[0]))
}
