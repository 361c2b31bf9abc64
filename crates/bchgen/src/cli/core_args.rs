//! The arguments that name a core: its code or codes, and its options.

use std::str::FromStr;

use bchgen_code::Code;
use bchgen_cores::{FlagGroup, Options, flags};
use bchgen_verify::CoreKind;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::cli::code_args::{CodeArgs, NAMING};
use crate::cli::option_args::{self, heading, impl_args};
use crate::design::{self, Design};
use crate::error::Result;

/// No option of a core, but the choice between two kinds of Verilog.
const PARAMETERISED: &str = "parameterised";
const WIDTH: &str = "width";

/// What every command that builds a circuit takes. The options are declared in [`bchgen_cores::each_option`].
#[derive(Clone, Debug)]
pub(crate) struct CoreArgs {
    pub(crate) code: CodeArgs,
    options: Options,
    parameterised: bool,
    is_width_given: bool,
}

impl_args!(CoreArgs);

impl CoreArgs {
    /// The core that is named. Its codes are stated on stderr.
    pub(crate) fn design(&self) -> Result<Design> {
        self.design_of(self.code.resolve_family()?)
    }

    /// The core for codes that are resolved already.
    pub(crate) fn design_of(&self, codes: Vec<Code>) -> Result<Design> {
        Design::new(codes, self.options.clone(), self.parameterised)
    }

    /// The words that name the core for these codes, even if it cannot be built.
    pub(crate) fn arguments(&self, codes: &[Code]) -> Vec<String> {
        design::arguments(codes, &self.options, self.parameterised)
    }

    /// As [`design`](Self::design), for a user's own core, which may be faster than any of bchgen's.
    pub(crate) fn design_at_any_latency(&self) -> Result<Design> {
        let mut unbounded = self.clone();
        unbounded.options.max_latency = None;
        unbounded.design()
    }

    /// The width, unless it was left at its default.
    pub(crate) fn given_width(&self) -> Option<usize> {
        self.is_width_given.then_some(self.options.width)
    }

    pub(crate) fn asks_for_library(&self) -> bool {
        self.parameterised
    }

    fn augment(command: Command) -> Command {
        let parameterised = Arg::new(PARAMETERISED)
            .long(PARAMETERISED)
            .alias("parameterized")
            .action(ArgAction::SetTrue)
            .help_heading(heading(FlagGroup::Form))
            .help("Use the library whose binary or Reed-Solomon code is set by Verilog parameters");
        CodeArgs::augment_args(command)
            .args(option_args::args(|group| !matches!(group, FlagGroup::Frame | FlagGroup::Form)))
            .args(option_args::args(|group| group == FlagGroup::Form))
            .arg(parameterised)
    }

    fn read(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        Ok(Self {
            code: CodeArgs::from_arg_matches(matches)?,
            options: option_args::read(matches, |_| true)?,
            parameterised: matches.get_flag(PARAMETERISED),
            is_width_given: matches.value_source(WIDTH) == Some(ValueSource::CommandLine),
        })
    }
}

pub(crate) fn one_of<T>(names: &'static [&str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// For a command's `mut_args`: with the flag `source`, nothing else may name the code or shape the core.
pub(crate) fn or_named_by(source: &'static str) -> impl Fn(clap::Arg) -> clap::Arg {
    move |arg| {
        if arg.get_id() == "code" {
            arg.required(false).required_unless_present(source).conflicts_with(source)
        } else if arg
            .get_help_heading()
            .is_some_and(|own| own == NAMING || flags().iter().any(|flag| heading(flag.group) == own))
        {
            arg.conflicts_with(source)
        } else {
            arg
        }
    }
}

/// As [`or_named_by`], but it lets through what an instance of the library can override: the code and the width.
pub(crate) fn or_overriding(source: &'static str) -> impl Fn(clap::Arg) -> clap::Arg {
    move |arg| match arg.get_id().as_str() {
        "code" => arg.required(false).required_unless_present(source),
        WIDTH | PARAMETERISED => arg,
        key if flags().iter().any(|flag| flag.key == key) => arg.conflicts_with(source),
        _ if [Some(NAMING), Some(heading(FlagGroup::Frame))].contains(&arg.get_help_heading()) => {
            arg.requires("code")
        }
        _ => arg,
    }
}

/// A `value_parser` for a flag that picks one of the two cores.
pub(crate) fn one_core() -> impl TypedValueParser<Value = CoreKind> {
    PossibleValuesParser::new(["encoder", "decoder"])
        .map(|name| if name == "encoder" { CoreKind::Encoder } else { CoreKind::Decoder })
}

/// The core that was picked, or else both.
pub(crate) fn picked_cores(only: Option<CoreKind>) -> Vec<CoreKind> {
    only.map_or(vec![CoreKind::Encoder, CoreKind::Decoder], |core| vec![core])
}
