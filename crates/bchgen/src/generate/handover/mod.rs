//! The files that go with the Verilog: testbench, vectors, FuseSoC core, VHDL package and datasheet, and on
//! request the C model and the checkers.
//!
//! Their text is in the crate's `templates` folder. This module gathers what the templates say.

mod checkers;
mod diagram;
mod model;
mod ports;

use bchgen_code::Code;
use bchgen_verify::{CoreKind, VERILATOR_GUARDS};
use minijinja::{Environment, UndefinedBehavior, Value, context};

use super::vectors;
use crate::design::{Built, Design, Form};
use crate::error::Result;

macro_rules! templates {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!("../../../templates/", $name, ".jinja")))),+]
    };
}

/// The name and text of each file. `sources` are the names of the Verilog files.
pub(super) fn files(
    design: &Design,
    built: &Built,
    name: &str,
    sources: &[String],
) -> Result<Vec<(String, String)>> {
    let (mut files, mut cores, mut diagram) = (Vec::new(), Vec::new(), None);
    for core in [CoreKind::Encoder, CoreKind::Decoder] {
        let interface = design.interface(core);
        let frames = vectors::frames(&interface);
        let (text, value_count) = vectors::text(&interface, &frames);
        let vectors = format!("{name}_tb_{core}.hex");
        let (module, ports) = (format!("{name}_{core}"), ports::of(design, built, core));
        cores.push(context! { role => core.to_string(), module, ports, vectors, value_count });
        files.push((vectors, text));
        if core == CoreKind::Decoder
            && !design.options().takes_whole_words()
            && diagram::is_affordable(design, &interface)
        {
            diagram = Some(diagram::draw(design, name, &interface, &frames)?);
        }
    }
    let extras = design.extras();
    let model = extras.model.then(|| model::facts(design.codes()));
    let checkers = if extras.assertions { checkers::streams(design, built, name) } else { Vec::new() };
    let streams: Vec<_> = checkers.iter().map(|checker| &checker.1).collect();
    let facts = context! { sources, cores, diagram, model, streams, ..facts(design, name) };
    let testbench = if design.options().takes_whole_words() { "combinational_tb.v" } else { "stream_tb.v" };
    let environment = environment();
    let mut outputs = vec![
        ("_tb.v", testbench),
        (".core", "fusesoc.core"),
        ("_pkg.vhd", "package.vhd"),
        (".md", "datasheet.md"),
    ];
    if extras.model {
        outputs.extend([("_model.h", "model.h"), ("_model.c", "model.c"), ("_model_pkg.sv", "model_pkg.sv")]);
    }
    outputs.extend(extras.assertions.then_some(("_bind.sv", "bind.sv")));
    let render = |template: &str, facts: &Value| {
        let text = environment.get_template(template).and_then(|template| template.render(facts));
        text.expect("the templates suit every design")
    };
    for (suffix, template) in outputs {
        files.push((format!("{name}{suffix}"), render(template, &facts)));
    }
    for (module, stream) in checkers {
        files.push((format!("{module}.sv"), render("checker.sv", &context! { stream, ..facts.clone() })));
    }
    for (_, text) in files.iter_mut().filter(|(file, _)| file.ends_with(".v") || file.ends_with(".sv")) {
        design.add_timescale(text);
    }
    Ok(files)
}

fn facts(design: &Design, name: &str) -> Value {
    let (options, symbol_bits) = (design.options(), design.symbol_bits());
    let decoder = design.interface(CoreKind::Decoder);
    let describe = |(id, code): (usize, &Code)| {
        let beats = |symbols: usize| (symbols * options.interleave).div_ceil(options.width);
        context! {
            title => code.to_string(),
            facts => code.facts(),
            length => code.length(),
            beats => beats(code.length()),
            parity => decoder.parity_symbols(id),
            parity_beats => beats(code.length() - code.k()),
            punctured => code.punctured(),
            corrected_errors => code.corrected_errors(),
            error_limit => code.error_limit(),
            blank_limit => code.blank_limit(),
            message_beats => beats(code.k()),
            shared_beats => design.shared_beats(code.length()),
            shared_message_beats => design.shared_beats(code.k()),
            timing => design.timing(id),
            is_slow => design.timing(id).is_some_and(|timing| timing.word_interval > beats(code.length())),
            preset => code.preset().map(|preset| context! { standard => preset.standard(), note => preset.note() }),
        }
    };
    let parameters = match design.form() {
        Form::Parameterised(parameters) => parameters.overrides(),
        Form::Specialised(_) => Vec::new(),
    };
    let header = bchgen_rtl::comment_lines(&design.header(name));
    context! {
        name,
        options,
        parameters,
        symbol_bits,
        header => header.lines().map(|line| line.trim_start_matches("// ")).collect::<Vec<_>>(),
        command => design.command(name),
        codes => design.codes().iter().enumerate().map(describe).collect::<Vec<_>>(),
        lane_order => design.lane_order(),
        sorts => design.sorts(),
        pause => design.pause(),
        lost_rate => design.lost_rate(),
        keeps_high_bytes => design.keeps_high_bytes(),
        status_bits => design.status_bits(),
        id_bits => design.id_bits(),
        status_fields => decoder.status_fields,
        variable_length => decoder.variable_length(),
        unit_symbols => decoder.unit_symbols(),
        keep_bits => decoder.keep_bits(),
        marked_bytes => design.interface(CoreKind::Encoder).marked_bytes(),
        tag_bits => decoder.tag_bits,
        index_bits => decoder.index_bits,
        clock => if options.strict_axi { "aclk" } else { "clk" },
        reset => if options.strict_axi { "aresetn" } else { "rst" },
        tdata_bits => decoder.padded(options.width * symbol_bits),
        verilator_guards => VERILATOR_GUARDS,
    }
}

fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.add_filter("pad", |text: &str, width: usize| format!("{text:width$}"));
    environment.add_filter("vhdl", vhdl_identifier);
    for (name, text) in templates!(
        "tb_header",
        "tb_failure",
        "stream_tb.v",
        "combinational_tb.v",
        "fusesoc.core",
        "package.vhd",
        "datasheet.md",
        "model.h",
        "model.c",
        "model_field.c",
        "model_words.c",
        "model_decoder.c",
        "model_pkg.sv",
        "checker.sv",
        "bind.sv"
    ) {
        environment.add_template(name, text).expect("the templates are well formed");
    }
    environment
}

/// VHDL allows an underscore only between two letters or digits, unless the name stands in backslashes.
fn vhdl_identifier(name: &str) -> String {
    if name.split('_').any(str::is_empty) { format!("\\{name}\\") } else { name.into() }
}
