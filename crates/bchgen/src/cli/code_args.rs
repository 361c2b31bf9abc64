//! The arguments that name a code, which nearly every command takes.

use std::fmt::Display;

use bchgen_code::{Basis, Code, CodeSpec};
use bchgen_cores::FlagGroup;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::cli::option_args::{self, heading, impl_args};
use crate::error::{Error, Result};
use crate::formats::number::{List, leading_zeros, list, within};
use crate::formats::output;
use crate::identify::generator::{self, Beside};

const LONGEST: u64 = 65535;
/// The presets whose standard interleaves in a way that `--interleave` does not.
const CONVOLUTIONAL: [&str; 2] = ["dvb-t", "atsc"];
const QUIET: &str = "quiet";
/// The heading in `--help` of the flags that pick a code.
pub(crate) const NAMING: &str = "Naming the code";

/// Declares each flag of a code by its help, its name and type, and the method of [`CodeSpec`] that takes it. The
/// flag is then also a key of `.toml` files.
macro_rules! code_flags {
    ($($(#[$attribute:meta])* $name:ident: $kind:ty => $set:expr;)+) => {
        #[derive(Args, Clone, Debug)]
        struct SpecArgs {
            /// bch:N,K or rs:N,K; bch or rs with flags; a preset (see `bchgen list`); or a .toml file
            #[arg(value_name = "CODE", required = true)]
            code: Option<String>,
            $(
                #[arg(long, help_heading = NAMING)]
                $(#[$attribute])*
                $name: Option<$kind>,
            )+
            /// Take field, roots and distance from the generator, as x^8+x^7+x^6+x^4+1, 0o721 or for rs 1,3,1,2,3
            #[arg(long, value_name = "G", help_heading = NAMING)]
            #[arg(conflicts_with_all = ["first_root", "root_step"])]
            generator: Option<String>,
        }

        impl SpecArgs {
            fn spec(self) -> CodeSpec {
                let spec = CodeSpec::new(self.code.unwrap_or_default());
                $(let spec = self.$name.into_iter().fold(spec, $set);)+
                spec
            }
        }
    };
}

code_flags! {
    /// Symbols in a word, without the bit of --extended; shortens a preset
    #[arg(value_parser = within::<usize>(2..=LONGEST))]
    n: usize => CodeSpec::n;
    /// Symbols in a message; shortens a preset
    #[arg(value_parser = within::<usize>(1..=LONGEST - 1))]
    k: usize => CodeSpec::k;
    /// Errors to correct; a list such as 4,8,16 names the family of those strengths
    #[arg(value_parser = list::<usize>(1..=LONGEST / 2))]
    t: List<usize> => CodeSpec::strengths;
    /// Designed distance: the code has d-1 consecutive roots; a list names a family
    #[arg(value_parser = list::<usize>(2..=LONGEST))]
    d: List<usize> => CodeSpec::distances;
    /// Size of a BCH code's alphabet, a power of a prime p [default: 2]
    #[arg(value_parser = within::<u32>(2..=LONGEST + 1))]
    q: u32 => CodeSpec::q;
    /// The roots lie in GF(p^M) [default: the smallest that fits]
    #[arg(value_parser = within::<u32>(1..=16))]
    m: u32 => CodeSpec::m;
    /// Field polynomial, as 0x11d, 285 or x^8+x^4+x^3+x^2+1 [default: as in MATLAB]
    #[arg(value_name = "P")]
    poly: String => CodeSpec::polynomial;
    /// Primitive element, where x is not one [default: x]
    #[arg(value_name = "A", value_parser = within::<u32>(1..=LONGEST))]
    alpha: u32 => CodeSpec::alpha;
    /// The roots are b^C .. b^(C+d-2); a list has a C for each code of a family [default: 1]
    #[arg(value_name = "C", value_parser = list::<u32>(0..=LONGEST))]
    first_root: List<u32> => CodeSpec::first_roots;
    /// The roots are powers of b = alpha^S [default: 1]
    #[arg(value_name = "S", value_parser = within::<u32>(1..=LONGEST))]
    root_step: u32 => CodeSpec::root_step;
    /// Append an even-parity bit to a binary code of odd d
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(help_heading = heading(FlagGroup::Frame))]
    extended: bool => CodeSpec::extended;
    /// Basis of all symbols: polynomial or ccsds-dual [default: polynomial]
    #[arg(help_heading = heading(FlagGroup::Frame))]
    basis: Basis => CodeSpec::basis;
    /// XOR this onto every codeword, right-aligned; `erased` makes all ones a codeword
    #[arg(value_name = "HEX")]
    #[arg(help_heading = heading(FlagGroup::Frame))]
    mask: String => |spec, mask| spec.mask(&mask);
    /// Do not send the last P parity symbols; N and --n still count them [default: 0]
    #[arg(value_name = "P", value_parser = within::<usize>(0..=LONGEST - 2))]
    #[arg(help_heading = heading(FlagGroup::Frame))]
    puncture: usize => CodeSpec::puncture;
    /// Correct at most E errors, and so detect more; 0 only detects [default: all that d allows]
    #[arg(value_name = "E", value_parser = within::<usize>(0..=LONGEST / 2))]
    #[arg(help_heading = heading(FlagGroup::Frame))]
    correct: usize => CodeSpec::correct;
    /// A binary word with at most Z zeros is erased flash, and decodes to all ones; Z is at most t
    #[arg(value_name = "Z", value_parser = within::<usize>(0..=LONGEST / 2))]
    #[arg(help_heading = heading(FlagGroup::Frame))]
    blank: usize => CodeSpec::blank;
    /// N is only the longest word; a shorter one belongs to the code shortened to its length
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(help_heading = heading(FlagGroup::Frame))]
    variable_length: bool => CodeSpec::variable_length;
}

/// CODE and the flags that refine it. By the time they are parsed, a `.toml` file has become flags too.
#[derive(Clone, Debug)]
pub(crate) struct CodeArgs {
    named: SpecArgs,
    pub(crate) interleave: usize,
    pub(crate) quiet: bool,
}

impl_args!(CodeArgs);

impl CodeArgs {
    /// The one code or the family that is named, which is also stated on stderr.
    pub(crate) fn resolve_family(&self) -> Result<Vec<Code>> {
        self.warn_of_leading_zeros();
        let spec = self.spec()?;
        let family = spec.resolve_family()?;
        family.iter().for_each(|code| self.state(&spec, code));
        Ok(family)
    }

    /// Prints a line on stderr, unless `--quiet` is given.
    pub(crate) fn note(&self, text: impl Display) {
        if !self.quiet {
            output::note(text);
        }
    }

    /// Whether there is a CODE. A flag such as `--rtl` can stand in for it.
    pub(crate) fn is_given(&self) -> bool {
        self.named.code.is_some()
    }

    /// CODE as it was given.
    pub(crate) fn given(&self) -> &str {
        self.named.code.as_deref().unwrap_or_default()
    }

    fn warn_of_leading_zeros(&self) {
        if let Some(warning) = self.named.poly.as_deref().map(str::trim).and_then(leading_zeros) {
            output::note(format_args!("warning: --poly {warning}"));
        }
    }

    fn state(&self, spec: &CodeSpec, code: &Code) {
        match self.interleave {
            1 => self.note(format_args!("code: {code}")),
            depth => self.note(format_args!("code: {code}, in frames of {depth} words")),
        }
        for hint in spec.hints(code) {
            self.note(format_args!("hint: {hint}"));
        }
        if self.interleave > 1 && code.preset().is_some_and(|preset| CONVOLUTIONAL.contains(&preset.name())) {
            self.note(
                "hint: --interleave is a block interleaver, not the convolutional interleaver of this standard; \
                 leave it out, and put that one behind the encoder and its inverse before the decoder",
            );
        }
    }

    fn spec(&self) -> Result<CodeSpec> {
        let (named, spec) = (&self.named, self.named.clone().spec());
        let Some(text) = &named.generator else { return Ok(spec) };
        let (kind, lengths) = self.given().split_once(':').unwrap_or((self.given(), ""));
        let kind = kind.trim().to_lowercase();
        let has_list = [&named.t, &named.d].into_iter().flatten().any(|list| list.len() > 1);
        let has_alphabet = named.q.is_none_or(|q| if kind == "rs" { q.is_power_of_two() } else { q == 2 });
        if !matches!(kind.as_str(), "bch" | "rs") || lengths.contains('+') || has_list || !has_alphabet {
            return Err(Error::bad_input(
                "--generator names one binary BCH code, or one Reed-Solomon code over GF(2^m); let CODE be bch, rs, \
                 bch:N,K or rs:N,K, or drop the flag",
            ));
        }
        let beside = Beside {
            spec,
            is_binary: kind == "bch",
            m: named.m.or(named.q.filter(|_| kind == "rs").map(u32::ilog2)),
            polynomial: named.poly.as_deref(),
            alpha: named.alpha,
            has_length: !lengths.is_empty() || named.n.or(named.k).is_some(),
            has_distance: named.t.is_some() || named.d.is_some(),
        };
        let (spec, warning) = generator::resolve(text, &beside)?;
        warning.iter().for_each(|warning| output::note(format_args!("warning: {warning}")));
        Ok(spec)
    }

    fn augment(command: Command) -> Command {
        let quiet = Arg::new(QUIET)
            .long(QUIET)
            .action(ArgAction::SetTrue)
            .help("Do not state the code, hints or progress on stderr");
        SpecArgs::augment_args(command).args(option_args::args(|group| group == FlagGroup::Frame)).arg(quiet)
    }

    fn read(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let options = option_args::read(matches, |group| group == FlagGroup::Frame)?;
        let named = SpecArgs::from_arg_matches(matches)?;
        Ok(Self { named, interleave: options.interleave, quiet: matches.get_flag(QUIET) })
    }
}
