//! Signals that travel together, by name.

use bchgen_rtl::Expr;

/// Signals that travel together, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bundle(Vec<(String, Expr)>);

impl Bundle {
    pub fn set(&mut self, name: impl Into<String>, value: Expr) {
        let name = name.into();
        match self.0.iter_mut().find(|(known, _)| *known == name) {
            Some((_, old)) => *old = value,
            None => self.0.push((name, value)),
        }
    }

    pub fn find(&self, name: &str) -> Option<Expr> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, value)| value.clone())
    }

    /// A missing signal has no bits, which validation reports if it is ever used.
    pub fn get(&self, name: &str) -> Expr {
        self.find(name).unwrap_or_else(|| Expr::zero(0))
    }

    /// A one-bit signal, or the value that it always has in a core that does without it.
    pub fn flag(&self, name: &str, otherwise: bool) -> Expr {
        self.find(name).unwrap_or_else(|| Expr::bool(otherwise))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Expr)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    pub fn map(&self, mut change: impl FnMut(&str, &Expr) -> Expr) -> Self {
        Self(self.iter().map(|(name, value)| (name.to_owned(), change(name, value))).collect())
    }

    /// Those of `names` that are there.
    pub fn only(&self, names: &[&str]) -> Self {
        Self(self.0.iter().filter(|(name, _)| names.contains(&name.as_str())).cloned().collect())
    }

    pub fn merge(&mut self, other: &Self) {
        other.iter().for_each(|(name, value)| self.set(name, value.clone()));
    }
}
