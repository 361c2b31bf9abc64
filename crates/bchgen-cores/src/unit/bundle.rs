//! Signals that travel together, by name.

use bchgen_rtl::Expr;
use indexmap::IndexMap;

/// Signals that travel together, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bundle(IndexMap<String, Expr>);

impl Bundle {
    pub fn set(&mut self, name: impl Into<String>, value: Expr) {
        self.0.insert(name.into(), value);
    }

    pub fn find(&self, name: &str) -> Option<Expr> {
        self.0.get(name).cloned()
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

    /// Those of `names` that are there, in that order.
    pub fn only(&self, names: &[&str]) -> Self {
        Self(names.iter().filter_map(|&name| Some((name.to_owned(), self.find(name)?))).collect())
    }

    pub fn merge(&mut self, other: &Self) {
        other.iter().for_each(|(name, value)| self.set(name, value.clone()));
    }
}
