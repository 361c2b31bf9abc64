//! A user's module behind its port map, as a device with our ports.

use std::collections::HashSet;

use bchgen_rtl::Bits;

use super::wiring::{Span, Wiring};
use crate::drive::{Device, Interface, Signals};
use crate::outside::declared::Direction;
use crate::outside::stepper::Stepper;

/// The scope of the module's own signals in a waveform.
const SCOPE: &str = "dut";

/// Where the value of a signal is kept.
#[derive(Clone, Copy)]
enum Place {
    Ours(usize),
    Input(usize),
    Observed(usize),
}

/// Our signal, the module's port among its inputs or its outputs, and the bits of it.
type Wire = (usize, usize, Span);

/// The inputs may settle only once in a clock, since the edge follows at once.
pub(super) struct Adapter {
    top: String,
    stepper: Stepper,
    signals: Signals,
    places: Vec<Place>,
    ours: Vec<Bits>,
    inputs: Vec<Bits>,
    observed: Vec<Bits>,
    wires_in: Vec<Wire>,
    wires_out: Vec<Wire>,
    clocks: u64,
    /// The run ends after so many clocks.
    pub most_clocks: u64,
    /// The clock on which the simulation stopped by itself, and why.
    pub stop: Option<(u64, String)>,
}

fn drive(port: &mut Bits, span: &Span, value: &Bits) {
    (0..span.width).for_each(|bit| port.set_bit(span.low + bit, value.bit(bit) != span.tap.inverted));
}

impl Adapter {
    pub fn new(stepper: Stepper, wiring: &Wiring, interface: &Interface) -> Self {
        let (ports, of) =
            (&wiring.ports, |direction| wiring.ports.iter().filter(move |port| port.direction == direction));
        let rank = |port: usize| {
            ports[..port].iter().filter(|other| other.direction == ports[port].direction).count()
        };
        let mut inputs: Vec<Bits> = of(Direction::Input).map(|port| Bits::zero(port.width)).collect();
        wiring.ties.iter().for_each(|(span, value)| drive(&mut inputs[rank(span.port)], span, value));

        let mut list: Vec<_> =
            interface.inputs().into_iter().map(|(_, name, width)| (name.to_string(), width)).collect();
        let (mut wires_in, mut wires_out) = (Vec::new(), Vec::new());
        for (name, span) in &wiring.wires {
            if *name == "clk" {
                drive(&mut inputs[rank(span.port)], span, &Bits::zero(1));
            } else if let Some(signal) = list.iter().position(|(ours, _)| ours == name) {
                wires_in.push((signal, rank(span.port), span.clone()));
            } else {
                wires_out.push((list.len(), rank(span.port), span.clone()));
                list.push((name.to_string(), span.width));
            }
        }
        let mut ours: Vec<Bits> = list.iter().map(|&(_, width)| Bits::zero(width)).collect();
        if !interface.whole_words && !wiring.has("s_axis_tready") {
            list.push(("s_axis_tready".into(), 1));
            ours.push(Bits::ones(1));
        }

        let named = |direction| of(direction).map(|port| (port.name.clone(), port.width));
        let observed: Vec<_> = named(Direction::Output).chain(stepper.inner.iter().cloned()).collect();
        let theirs = (named(Direction::Input).zip((0..).map(Place::Input)))
            .chain(observed.iter().cloned().zip((0..).map(Place::Observed)));
        let (mut places, mut seen): (Vec<_>, _) =
            ((0..ours.len()).map(Place::Ours).collect(), HashSet::new());
        for ((path, width), place) in theirs {
            let path = scoped(&path, wiring);
            if seen.insert(path.clone()) {
                list.push((path, width));
                places.push(place);
            }
        }
        Self {
            top: wiring.top.clone(),
            stepper,
            signals: Signals::new(list.clone(), list.into_iter().skip(ours.len()).map(|(path, _)| path)),
            places,
            ours,
            inputs,
            observed: observed.iter().map(|&(_, width)| Bits::zero(width)).collect(),
            wires_in,
            wires_out,
            clocks: 0,
            most_clocks: u64::MAX,
            stop: None,
        }
    }
}

/// A signal's path in a waveform. Sampled once a clock, a clock would lie flat; one named `clk` is drawn.
fn scoped(path: &str, wiring: &Wiring) -> String {
    let (scope, leaf) = path.split_at(path.rfind('.').map_or(0, |dot| dot + 1));
    let is_clock = wiring.wires.iter().any(|(ours, span)| *ours == "clk" && span.tap.port == leaf);
    format!("{SCOPE}.{scope}{}", if is_clock { "clk" } else { leaf })
}

impl Device for Adapter {
    fn name(&self) -> &str {
        &self.top
    }

    fn signals(&self) -> &Signals {
        &self.signals
    }

    fn set(&mut self, signal: usize, value: &Bits) {
        self.ours[signal].clone_from(value);
    }

    fn settle(&mut self) {
        for (signal, port, span) in &self.wires_in {
            drive(&mut self.inputs[*port], span, &self.ours[*signal]);
        }
        if let Err(cause) = self.stepper.step(&self.inputs, &mut self.observed) {
            self.stop = Some((self.clocks, cause));
        }
        for (signal, port, Span { tap, low, width, .. }) in &self.wires_out {
            self.ours[*signal] =
                Bits::from_fn(*width, |bit| self.observed[*port].bit(low + bit) != tap.inverted);
        }
    }

    fn get(&self, signal: usize) -> Bits {
        match self.places[signal] {
            Place::Ours(index) => self.ours[index].clone(),
            Place::Input(index) => self.inputs[index].clone(),
            Place::Observed(index) => self.observed[index].clone(),
        }
    }

    fn tick(&mut self) {
        self.clocks += 1;
    }

    fn has_ended(&self) -> bool {
        self.stop.is_some() || self.clocks >= self.most_clocks
    }
}
