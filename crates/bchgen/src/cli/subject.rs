//! One core of a design, ready to be simulated and checked.

use bchgen_verify::library::{Algebra, Twin};
use bchgen_verify::{Circuit, CoreKind, CycleModel, Device, Frame, Interface, Model, Signals, Textbook};

use crate::design::{Design, Form};
use crate::error::Result;
use crate::formats::words::Reader;

/// The core as it runs in this process. With `noise`, its registers power up as that seed has them.
pub(crate) fn device(
    design: &Design,
    name: &str,
    core: CoreKind,
    noise: Option<u64>,
) -> Result<Box<dyn Device>> {
    match design.form() {
        Form::Specialised(plan) => {
            let module = if core == CoreKind::Encoder { plan.encoder(name) } else { plan.decoder(name) };
            let mut circuit = Circuit::new(&module?);
            noise.into_iter().for_each(|seed| circuit.randomise(seed));
            Ok(Box::new(circuit))
        }
        // The twins always start from zero; it is Icarus that holds the library to its reset.
        Form::Parameterised(parameters) => Ok(Box::new(Twin::new(parameters, core))),
    }
}

/// What knows the core's timing and its named registers, if anything does.
pub(crate) fn model<'a>(
    design: &'a Design,
    core: CoreKind,
    signals: &Signals,
) -> Result<Option<Box<dyn Model + 'a>>> {
    match design.form() {
        Form::Specialised(plan) => {
            Ok(CycleModel::new(plan, core, signals)?.map(|model| Box::new(model) as _))
        }
        Form::Parameterised(_) if core == CoreKind::Encoder => Ok(None),
        Form::Parameterised(parameters) => Ok(Some(Box::new(Algebra::new(parameters, signals)?))),
    }
}

/// The commentary for the waveform of a decoder.
pub(crate) fn textbook<'a>(design: &'a Design, decoder: &'a Interface) -> Textbook<'a> {
    match design.form() {
        Form::Specialised(plan) if design.earlier().is_none() => Textbook::new(decoder, Some(plan)),
        _ => Textbook::new(decoder, None),
    }
}

/// The next frame of a file, for a decoder.
pub(crate) fn read_frame(reader: &mut Reader, decoder: &Interface) -> Result<Option<Frame>> {
    read_frame_of(0, reader, decoder)
}

/// The same for the code `id` of a family.
pub(crate) fn read_frame_of(id: usize, reader: &mut Reader, decoder: &Interface) -> Result<Option<Frame>> {
    let Some(mut word) = reader.read()? else { return Ok(None) };
    if !word.erased.is_empty() && !decoder.erasures {
        return Err(reader.refusal("this core takes no erasure (?); name one that does with --erasures"));
    }
    if let Some(slot) = reader.slot().filter(|_| !decoder.variable_length()) {
        slot.lengthen(&mut word.symbols, &decoder.codes[id]);
    }
    let message = word.symbols.len().saturating_sub(decoder.parity_symbols(id));
    if !message.is_multiple_of(decoder.unit_symbols()) {
        return Err(reader.refusal(format!(
            "its message has {message} bits, but this core takes whole bytes; give a --width that 8 does not divide"
        )));
    }
    Ok(Some(Frame::with_id(decoder, id, word.symbols, &word.erased)))
}
