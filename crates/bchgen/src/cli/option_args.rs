//! The table of core options as arguments of `clap`, and back.

use bchgen_cores::{Flag, FlagGroup, FlagValue, Options, flags};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches};

use crate::formats::number::within;

/// The heading in `--help`.
pub(crate) fn heading(group: FlagGroup) -> &'static str {
    match group {
        FlagGroup::Frame => "Adapting the code to its use",
        FlagGroup::Speed => "Trading speed for area",
        FlagGroup::Results => "Choosing what goes in and comes out",
        FlagGroup::Bus => "Fitting your bus and your tools",
        FlagGroup::Form => "Other forms: memory words, and Verilog with parameters",
    }
}

/// The arguments for the options of the groups that `is_taken`.
pub(crate) fn args(is_taken: fn(FlagGroup) -> bool) -> impl Iterator<Item = Arg> {
    flags().iter().filter(move |flag| is_taken(flag.group)).map(arg)
}

/// Every value is kept as the text that [`Flag::set`] takes.
fn arg(flag: &'static Flag) -> Arg {
    let arg = Arg::new(flag.key).long(flag.long.as_str()).help(flag.help).help_heading(heading(flag.group));
    let valued = |name| arg.clone().value_name(name).default_values(flag.default.as_deref());
    match &flag.value {
        FlagValue::Switch => arg.action(ArgAction::SetTrue),
        FlagValue::Number(name, range) => {
            valued(name).value_parser(within::<u64>(range.clone()).map(|number| number.to_string()))
        }
        FlagValue::Choice(name, names) => valued(name).value_parser(PossibleValuesParser::new(*names)),
        FlagValue::Text(name) => valued(name)
            .value_parser(|text: &str| flag.set(&mut Options::default(), text).map(|()| text.to_owned())),
    }
}

/// The options that were given, of the groups that `is_taken`. The others have their defaults.
pub(crate) fn read(matches: &ArgMatches, is_taken: fn(FlagGroup) -> bool) -> Result<Options, clap::Error> {
    let mut options = Options::default();
    for flag in flags().iter().filter(|flag| is_taken(flag.group)) {
        let given = match flag.value {
            FlagValue::Switch => Some(matches.get_flag(flag.key).to_string()),
            _ => matches.get_one::<String>(flag.key).cloned(),
        };
        if let Some(text) = given {
            flag.set(&mut options, &text).map_err(|cause| {
                clap::Error::raw(ErrorKind::ValueValidation, format!("--{} {text}: {cause}\n", flag.long))
            })?;
        }
    }
    Ok(options)
}

/// Implements clap's two traits for a type that has `fn augment(Command) -> Command` and
/// `fn read(&ArgMatches) -> Result<Self, clap::Error>`, so that a command can flatten it.
macro_rules! impl_args {
    ($name:ident) => {
        impl clap::Args for $name {
            fn augment_args(command: clap::Command) -> clap::Command {
                Self::augment(command)
            }

            fn augment_args_for_update(command: clap::Command) -> clap::Command {
                Self::augment(command)
            }
        }

        impl clap::FromArgMatches for $name {
            fn from_arg_matches(matches: &clap::ArgMatches) -> std::result::Result<Self, clap::Error> {
                Self::read(matches)
            }

            fn update_from_arg_matches(
                &mut self,
                matches: &clap::ArgMatches,
            ) -> std::result::Result<(), clap::Error> {
                Self::read(matches).map(|read| *self = read)
            }
        }
    };
}
pub(crate) use impl_args;
