//! The rule that an idle core changes no signal.

use super::Mismatch;
use crate::drive::ports::Ports;
use crate::drive::{Device, Inputs, Metered};

/// Leaves a core alone from clock `number` on, with the payload of `inputs` standing. Within `clocks` an edge must
/// leave every register as it was, and then so does every later one.
pub(super) fn check(
    device: &mut dyn Device,
    ports: &Ports,
    inputs: &Inputs,
    number: u64,
    clocks: usize,
) -> Option<Mismatch> {
    let mut device = Metered::new(device);
    ports.drive(&mut device, &Inputs { valid: false, ready: true, reset: false, ..inputs.clone() });
    for _ in 0..=clocks {
        device.tick();
        device.settle();
        device.changed()?;
    }
    let signal = device.changed()?;
    Some(Mismatch {
        clock: number + clocks as u64,
        signal: device.signals().path(signal).into(),
        values: vec![
            ("cycle model".into(), "no change in an idle core".into()),
            (device.name().into(), format!("a change to {:?}", device.get(signal))),
        ],
        context: Some(format!("no beat has gone in for {clocks} clocks, and the inputs stand still")),
    })
}
