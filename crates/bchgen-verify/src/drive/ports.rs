//! The ports of a device: where they are among its signals, and what moves through them.

use bchgen_rtl::Bits;

use crate::drive::interface::Pin;
use crate::drive::word::Occupancy;
use crate::drive::{Device, Inputs, Interface, Signals};
use crate::error::Error;

const SPLIT_STATUS: [&str; 3] = ["count", "fail", "status_valid"];

/// The ports of a device, as indices of its signals.
#[derive(Clone)]
pub(crate) struct Ports {
    pub inputs: Vec<(Pin, usize)>,
    /// The bits of `s_axis_tdata` above its symbols.
    padding_bits: usize,
    pub outputs: Vec<usize>,
    pub data: usize,
    pub status: Status,
    /// A strobe that marks each status, in a user's core where it does not ride on the last beat.
    pub status_valid: Option<usize>,
    pub id: Option<usize>,
    pub keep: Option<usize>,
    pub tag: Option<usize>,
    /// None in a core for memory words.
    pub handshake: Option<Handshake>,
    pub syndrome: Option<usize>,
    occupancy: Occupancy,
}

#[derive(Clone, Copy)]
pub(crate) enum Status {
    None,
    Packed(usize),
    Split { count: Option<usize>, fail: Option<usize> },
}

#[derive(Clone, Copy)]
pub(crate) struct Handshake {
    pub ready: usize,
    pub valid: usize,
    pub last: Option<usize>,
}

impl Ports {
    pub fn new(interface: &Interface, signals: &Signals) -> Result<Self, Error> {
        let input = |(pin, name, width)| Ok((pin, signals.find_sized(name, width)?));
        let inputs = interface.inputs().into_iter().map(input).collect::<Result<_, Error>>()?;
        let due = interface.outputs().into_iter();
        let outputs: Vec<usize> = if interface.leeway.is_some() {
            // A user's core has those that its port map names, in widths that suit.
            let mut names: Vec<_> =
                due.map(|port| port.0).filter(|name| !SPLIT_STATUS.contains(name)).collect();
            names.extend(SPLIT_STATUS);
            names.into_iter().filter_map(|name| signals.find(name).ok()).collect()
        } else {
            due.map(|(name, width)| signals.find_sized(name, width)).collect::<Result<_, _>>()?
        };
        let port = |name: &str| outputs.iter().copied().find(|&signal| signals.path(signal) == name);
        let status = match (port("m_axis_tuser"), port("count"), port("fail")) {
            (Some(status), ..) => Status::Packed(status),
            (None, None, None) => Status::None,
            (None, count, fail) => Status::Split { count, fail },
        };
        let handshake = || {
            let (ready, valid) = (port("s_axis_tready")?, port("m_axis_tvalid")?);
            Some(Handshake { ready, valid, last: port("m_axis_tlast") })
        };
        let (data, id, handshake) = (signals.find(interface.data_out())?, port("m_axis_tid"), handshake());
        let status_valid = port("status_valid");
        let (keep, tag) = (port("m_axis_tkeep"), port("m_axis_tdest"));
        let (syndrome, occupancy) = (port("syndrome"), Occupancy::new(interface.stages));
        let bits = interface.slots_in() * interface.symbol_bits();
        let padding_bits = interface.padded(bits) - bits;
        Ok(Self {
            inputs,
            padding_bits,
            outputs,
            data,
            status,
            status_valid,
            id,
            keep,
            tag,
            handshake,
            syndrome,
            occupancy,
        })
    }

    /// Sets the inputs and lets the device settle.
    pub fn drive(&self, device: &mut dyn Device, inputs: &Inputs) {
        for &(pin, signal) in &self.inputs {
            match pin {
                Pin::Data if self.padding_bits > 0 => {
                    let padding = Bits::from_u64(self.padding_bits, inputs.padding.into());
                    device.set(signal, &Bits::concat([&inputs.data, &padding]));
                }
                Pin::Data if inputs.data.width() > 64 => device.set(signal, &inputs.data),
                Pin::Erased if inputs.erased.width() > 64 => device.set(signal, &inputs.erased),
                Pin::Keep if inputs.keep.width() > 64 => device.set(signal, &inputs.keep),
                Pin::Tag if inputs.tag.width() > 64 => device.set(signal, &inputs.tag),
                _ => device.set_u64(signal, inputs.word(pin, 0)),
            }
        }
        device.settle();
    }

    /// What moves on the coming edge. Ask once a clock.
    pub fn transfers(&mut self, device: &dyn Device, inputs: &Inputs) -> Transfers {
        let Some(Handshake { ready, valid, last }) = self.handshake else {
            return self.occupancy.edge(inputs);
        };
        let is_high = |signal| device.get_u64(signal) == 1;
        let (accepted, offered) = (inputs.valid && is_high(ready), is_high(valid));
        let delivered = offered && inputs.ready;
        Transfers { accepted, offered, delivered, ends: delivered && last.is_some_and(is_high) }
    }
}

/// The handshakes of one clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Transfers {
    /// A beat goes in.
    pub accepted: bool,
    /// `m_axis_tvalid` is high.
    pub offered: bool,
    /// A beat comes out.
    pub delivered: bool,
    /// A frame's last beat comes out.
    pub ends: bool,
}
