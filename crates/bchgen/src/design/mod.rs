//! An encoder and a decoder that are fully decided, whichever kind of Verilog they are made of.

mod built;
mod earlier;
mod extras;
pub(crate) mod manifest;
mod rate;

use bchgen_code::Code;
use bchgen_cores::{LaneOrder, Options, Plan};
use bchgen_hdl::Parameters;
use bchgen_verify::{CoreKind, Interface, library};

pub(crate) use self::built::Built;
pub(crate) use self::extras::Extras;
use crate::error::{Error, Result};
use earlier::Earlier;

/// Leaves room for the longest suffix in a file's name and in a line of 100 columns.
const LONGEST_NAME: usize = 48;

/// The two kinds of Verilog.
pub(crate) enum Form {
    /// Circuits built for these codes and options.
    Specialised(Box<Plan>),
    /// The library, with these defaults.
    Parameterised(Parameters),
}

/// Codes and options that go together.
pub(crate) struct Design {
    codes: Vec<Code>,
    options: Options,
    form: Form,
    earlier: Option<Earlier>,
    extras: Extras,
}

/// The decoder's timing for one code, in clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Timing {
    pub(crate) latency: usize,
    pub(crate) word_interval: usize,
    /// The clocks that even the shortest word may take, where the length varies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) least_interval: Option<usize>,
}

impl Design {
    /// Refuses what cannot be built, with the reason.
    pub(crate) fn new(codes: Vec<Code>, options: Options, parameterised: bool) -> Result<Self> {
        let options = without_defaults(&codes, options);
        let form = if parameterised {
            check_suits_library(&codes, &options)?;
            Form::Parameterised(Parameters::new(&codes[0], options.width).map_err(Error::bad_input)?)
        } else {
            Form::Specialised(Box::new(Plan::new(&codes, &options)?))
        };
        Ok(Self { codes, options, form, earlier: None, extras: Extras::default() })
    }

    /// The same design with more files beside it.
    pub(crate) fn with_extras(self, extras: Extras) -> Result<Self> {
        if extras.assertions && self.timing(0).is_none() {
            return Err(Error::bad_input(
                "--assertions checks the rules of a stream, and a core for memory words has none; drop one of the two",
            ));
        }
        Ok(Self { extras, ..self })
    }

    /// What a copy of the library is once its parameters are overridden to another code or width. The code
    /// and the width that are not given stay at the copy's defaults.
    pub(crate) fn overridden(self, codes: Option<Vec<Code>>, width: Option<usize>) -> Result<Self> {
        let kind = |code: &Code| if code.q() == 2 { "binary" } else { "Reed-Solomon" };
        let mut options = self.options;
        options.width = width.unwrap_or(options.width);
        let codes = codes.unwrap_or_else(|| self.codes.clone());
        if width.is_none() && options.width > codes[0].length() {
            return Err(Error::bad_input(format!(
                "the copy's default width, {}, is more than a word of {} symbols; give a --width of at most that",
                options.width,
                codes[0].length()
            )));
        }
        let mut design = Self::new(codes, options, true)?;
        let (own, wanted) = (kind(&self.codes[0]), kind(&design.codes[0]));
        if own != wanted {
            return Err(Error::bad_input(format!(
                "--rtl holds the {own} library, and no parameter makes it a {wanted} code; name a {own} code, or \
                 write the other library with `{}`",
                design.command(&design.default_name())
            )));
        }
        // No version has changed the library's timing, and a manifest has it for the defaults only.
        let promises = design.interface(CoreKind::Decoder).promises;
        design.earlier = self.earlier.map(|earlier| Earlier { promises, ..earlier });
        Ok(design)
    }

    pub(crate) fn extras(&self) -> Extras {
        self.extras
    }

    /// The codes, in the order of their ids.
    pub(crate) fn codes(&self) -> &[Code] {
        &self.codes
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn form(&self) -> &Form {
        &self.form
    }

    /// Set if another version wrote the core. Then only its ports are known, and `form` is not its inside.
    pub(crate) fn earlier(&self) -> Option<&Earlier> {
        self.earlier.as_ref()
    }

    pub(crate) fn is_parameterised(&self) -> bool {
        matches!(self.form, Form::Parameterised(_))
    }

    /// Whether the decoder sorts each frame into its words.
    pub(crate) fn sorts(&self) -> bool {
        matches!(&self.form, Form::Specialised(plan) if plan.sorts())
    }

    /// The clocks after a frame in which the decoder takes no beat.
    pub(crate) fn pause(&self) -> usize {
        if let Form::Specialised(plan) = &self.form { plan.pause() } else { 0 }
    }

    /// Whether a strict core's `m_axis_tkeep` marks the highest bytes of a last beat, and not the lowest.
    pub(crate) fn keeps_high_bytes(&self) -> bool {
        let (Options { width, interleave, strict_axi, packed, .. }, ports) =
            (&self.options, self.interface(CoreKind::Encoder));
        let leaves_a_byte =
            |symbols: usize| (symbols.next_multiple_of(*width) - symbols) * self.symbol_bits() >= 8;
        let mut frames =
            self.codes.iter().flat_map(|code| [code.k(), code.length()]).map(|word| word * interleave);
        let is_partial = ports.keep_bits() > 1 || ports.marked_bytes() > 0 && frames.any(leaves_a_byte);
        *strict_axi && !packed && self.lane_order() == LaneOrder::FirstHigh && is_partial
    }

    pub(crate) fn symbol_bits(&self) -> usize {
        self.codes[0].symbol_bits()
    }

    pub(crate) fn lane_order(&self) -> LaneOrder {
        match &self.form {
            Form::Specialised(plan) => plan.lane_order(),
            Form::Parameterised(parameters) => LaneOrder::usual(self.symbol_bits(), parameters.width()),
        }
    }

    pub(crate) fn status_bits(&self) -> usize {
        match &self.form {
            Form::Specialised(plan) => plan.status_bits(),
            Form::Parameterised(parameters) => parameters.status_bits(),
        }
    }

    /// The width of `tid`, 0 where there is none.
    pub(crate) fn id_bits(&self) -> usize {
        match &self.form {
            Form::Specialised(plan) => plan.id_bits(),
            Form::Parameterised(_) => 0,
        }
    }

    /// The timing of a stream for the code `id`; none for a memory word.
    pub(crate) fn timing(&self, id: usize) -> Option<Timing> {
        let (latency, word_interval) = match &self.form {
            _ if self.options.takes_whole_words() => return None,
            Form::Specialised(plan) => (plan.latency(id), plan.word_interval(id)),
            Form::Parameterised(parameters) => (parameters.latency(), parameters.word_interval()),
        };
        let least_interval = match &self.form {
            Form::Specialised(plan) if plan.variable_length() => Some(plan.least_interval(id)),
            _ => None,
        };
        Some(Timing { latency, word_interval, least_interval })
    }

    /// What one of the two cores promises at its ports.
    pub(crate) fn interface(&self, core: CoreKind) -> Interface {
        let mut interface = match &self.form {
            Form::Specialised(plan) => Interface::planned(plan, core),
            Form::Parameterised(parameters) => library::interface(parameters, core),
        };
        self.earlier.iter().for_each(|earlier| earlier.retime(&mut interface));
        interface
    }

    /// The words of a command line that name this design. None of them needs quoting.
    pub(crate) fn arguments(&self) -> Vec<String> {
        arguments(&self.codes, &self.options, self.is_parameterised())
    }

    /// `dvb_t`, `bch_255_223`, `dvb_s2_short`, or for another family `rs_60_48_family`.
    pub(crate) fn default_name(&self) -> String {
        let words = Code::family_arguments(&self.codes);
        let name = words[0].split_once('+').map_or(words[0].clone(), |(first, _)| format!("{first}_family"));
        // Verilog has no name that starts with a digit, as `1000base-t1` does.
        let start = if name.starts_with(|c: char| c.is_ascii_digit()) { "fec_" } else { "" };
        format!("{start}{}", name.replace(['-', ':', ','], "_"))
    }

    /// The command that writes this design under `name`.
    pub(crate) fn command(&self, name: &str) -> String {
        let naming = if name == self.default_name() { String::new() } else { format!(" --name {name}") };
        format!("bchgen generate {}{}{naming}", self.arguments().join(" "), self.extras.flags())
    }

    /// The lines that head each generated file.
    pub(crate) fn header(&self, name: &str) -> Vec<String> {
        let describe = |(id, code): (usize, &Code)| match self.codes.len() {
            _ if self.is_parameterised() => format!("Default code: {code}"),
            1 => format!("Code: {code}"),
            _ => format!("Code {id}: {code}"),
        };
        let origin = format!("Generated by: {}", self.command(name));
        self.codes.iter().enumerate().map(describe).chain([origin]).collect()
    }

    /// Each module's name and the text of its file, a module before those that instantiate it.
    pub(crate) fn verilog(&self, name: &str) -> Result<Vec<(String, String)>> {
        Ok(self.build(name)?.modules)
    }

    /// Builds both cores, with `name` at the start of every module's name.
    pub(crate) fn build(&self, name: &str) -> Result<Built> {
        check_name(name)?;
        let mut built = match &self.form {
            Form::Specialised(plan) => Built::specialised(plan, name, &self.header(name)),
            Form::Parameterised(parameters) => Built::library(parameters, name, &self.header(name)),
        }?;
        built.modules.iter_mut().for_each(|(_, text)| self.add_timescale(text));
        Ok(built)
    }

    /// Starts the text of a Verilog or SystemVerilog file with the timescale, if there is one.
    pub(crate) fn add_timescale(&self, text: &mut String) {
        self.options
            .timescale
            .inspect(|timescale| text.insert_str(0, &format!("`timescale {timescale}\n\n")));
    }
}

/// Refuses what cannot begin the names of modules and files.
pub(crate) fn check_name(name: &str) -> Result {
    let fits =
        if name.len() > LONGEST_NAME { Err(format!("is over {LONGEST_NAME} characters")) } else { Ok(()) };
    bchgen_rtl::check_identifier(name).and(fits).map_err(|reason| {
        Error::bad_input(format!("the name {name:?} {reason}; give a --name such as outer_code"))
    })
}

/// The words of a command line that name these codes and options, whether or not they can be built.
pub(crate) fn arguments(codes: &[Code], options: &Options, parameterised: bool) -> Vec<String> {
    let mut words = Code::family_arguments(codes);
    let flags = flags(&without_defaults(codes, options.clone()));
    words.extend(flags.iter().flat_map(|flag| flag.split(' ')).map(String::from));
    words.extend(parameterised.then(|| "--parameterised".into()));
    words
}

/// One core has one command, however its defaults were spelt.
fn without_defaults(codes: &[Code], mut options: Options) -> Options {
    let usual = LaneOrder::usual(codes[0].symbol_bits(), options.width);
    options.lane_order = options.lane_order.filter(|&order| order != usual || options.takes_whole_words());
    options
}

/// The flags, each with its value, for the options that are not at their defaults.
fn flags(options: &Options) -> Vec<String> {
    bchgen_cores::flags().iter().filter_map(|flag| flag.spell(options)).collect()
}

fn check_suits_library(codes: &[Code], options: &Options) -> Result {
    let mut clashes = flags(options);
    clashes.retain(|flag| !flag.starts_with("--width ") && !flag.starts_with("--timescale "));
    clashes.extend((codes.len() > 1).then(|| "several codes".into()));
    match clashes.first() {
        None => Ok(()),
        Some(clash) => Err(Error::bad_input(format!(
            "--parameterised takes one code and no core option but --width and --timescale, so not {clash}; drop one of the two"
        ))),
    }
}
