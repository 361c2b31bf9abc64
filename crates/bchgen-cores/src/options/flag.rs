//! An option as the command line spells it, described without a parser's types.

use std::ops::RangeInclusive;

use super::Options;

/// What an option is about. Each group has a heading in `--help`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlagGroup {
    /// How words make up a frame. The commands that work in software take these too.
    Frame,
    /// The rate, the latency and with them the size of a core.
    Speed,
    /// What a core is given beside the symbols, and what it gives back.
    Results,
    /// How a core meets the design around it.
    Bus,
    /// How words get in and out. The sweep draws these first, since they rule out many others.
    Form,
}

/// What follows a flag. The text is the value's name in `--help`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FlagValue {
    /// Nothing. The option is a `bool` that is false without the flag.
    Switch,
    /// A whole number in a range.
    Number(&'static str, RangeInclusive<u64>),
    /// One of these names.
    Choice(&'static str, &'static [&'static str]),
    /// Whatever the `FromStr` of the option's type takes. Its `Display` must need no quoting in a shell.
    Text(&'static str),
}

type Getter = fn(&Options) -> Option<String>;
type Setter = fn(&mut Options, &str) -> Result<(), String>;

/// The flag of one field of [`Options`].
#[derive(Debug)]
pub struct Flag {
    /// The field's name, such as `on_fail`.
    pub key: &'static str,
    /// The flag without its dashes, such as `on-fail`.
    pub long: String,
    /// What the option is about.
    pub group: FlagGroup,
    /// What follows the flag.
    pub value: FlagValue,
    /// The text in `--help`.
    pub help: &'static str,
    /// The value without the flag, if there is one.
    pub default: Option<String>,
    get: Getter,
    set: Setter,
}

impl Flag {
    pub(super) fn new(
        key: &'static str,
        group: FlagGroup,
        value: FlagValue,
        help: &'static str,
        get: Getter,
        set: Setter,
    ) -> Self {
        Self {
            key,
            long: key.replace('_', "-"),
            group,
            value,
            help,
            default: get(&Options::default()),
            get,
            set,
        }
    }

    /// The option's value as it is spelt, if it has one. A switch has `true` or `false`.
    pub fn get(&self, options: &Options) -> Option<String> {
        (self.get)(options)
    }

    /// Sets the option from its spelling, or says why that is none.
    pub fn set(&self, options: &mut Options, text: &str) -> Result<(), String> {
        (self.set)(options, text)
    }

    /// The flag with its value, such as `--width 8`; none if the option is at its default.
    pub fn spell(&self, options: &Options) -> Option<String> {
        let value = self.get(options).filter(|value| Some(value) != self.default.as_ref())?;
        Some(match self.value {
            FlagValue::Switch => format!("--{}", self.long),
            _ => format!("--{} {value}", self.long),
        })
    }
}
