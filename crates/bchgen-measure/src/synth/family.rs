//! The families of FPGA, and what each of their primitives counts for.

use std::iter::Sum;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A family of FPGAs that Yosys maps to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    /// Lattice iCE40, placed and routed on the HX8K.
    Ice40,
    /// Lattice ECP5, placed and routed on the LFE5U-85F.
    Ecp5,
    /// AMD's 7 series.
    Xilinx,
}

/// The resources that some logic takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Area {
    /// Look-up tables, those that serve as memory too.
    pub luts: usize,
    /// Flip-flops.
    pub flip_flops: usize,
    /// Block RAMs.
    pub ram_blocks: usize,
}

impl Sum for Area {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            luts: sum.luts + part.luts,
            flip_flops: sum.flip_flops + part.flip_flops,
            ram_blocks: sum.ram_blocks + part.ram_blocks,
        })
    }
}

impl Family {
    /// Every family, as it is spelt.
    pub const NAMES: &[&str] = &["ice40", "ecp5", "xilinx"];

    /// The device or family, and what its figures count.
    pub fn description(self) -> &'static str {
        match self {
            Self::Ice40 => "iCE40 HX8K: 4-input LUTs, RAM blocks of 4 kbit",
            Self::Ecp5 => "ECP5 LFE5U-85F, speed grade 6: 4-input LUTs, RAM blocks of 18 kbit",
            Self::Xilinx => "AMD 7 series: 6-input LUTs, RAM blocks of 18 kbit",
        }
    }

    /// Whether nextpnr can follow Yosys, so that there is a clock.
    pub fn is_placed(self) -> bool {
        self != Self::Xilinx
    }

    /// DSP blocks are kept out: no figure would show the multipliers that went into them.
    pub(super) fn command(self) -> &'static str {
        match self {
            Self::Ice40 => "synth_ice40",
            Self::Ecp5 => "synth_ecp5 -nodsp",
            Self::Xilinx => "synth_xilinx -flatten -noiopad -noclkbuf -nodsp",
        }
    }

    /// A line that has [`command`](Self::command) map with Yosys's usual script for ABC, but that `&fraig` gives up on
    /// a pair of signals after a thousand conflicts of its SAT solver, and not after a million.
    pub(super) fn bounded_mapping(self) -> String {
        let pack = if self == Self::Ice40 { ";lutpack,-S,1" } else { "" };
        let steps = "strash;&get,-n;&fraig,-x,-C,1000;&put;scorr;dc2;dretime;strash;dch,-f;if;mfs2";
        format!("scratchpad -set abc.script +{steps}{pack}\n")
    }

    /// Carry chains and wide multiplexers come with the LUTs, and count for nothing by themselves.
    pub(super) fn area_of(self, primitive: &str) -> Area {
        let (luts, flip_flops, ram_blocks) = match (self, primitive) {
            (Self::Ice40, "SB_LUT4") => (1, 0, 0),
            (Self::Ice40, name) if name.starts_with("SB_DFF") => (0, 1, 0),
            (Self::Ice40, name) if name.starts_with("SB_RAM") => (0, 0, 1),
            (Self::Ecp5, "LUT4") => (1, 0, 0),
            (Self::Ecp5, "CCU2C") => (2, 0, 0),
            // Four LUTs hold the bits, and its write port takes the place of two more.
            (Self::Ecp5, "TRELLIS_DPR16X4") => (6, 0, 0),
            (Self::Ecp5, "TRELLIS_FF") => (0, 1, 0),
            (Self::Ecp5, "DP16KD" | "PDPW16KD") => (0, 0, 1),
            (Self::Xilinx, name) if name.starts_with("LUT") || name.starts_with("SRL") => (1, 0, 0),
            (Self::Xilinx, "INV" | "RAM32X1S" | "RAM64X1S") => (1, 0, 0),
            (Self::Xilinx, "RAM32X1D" | "RAM64X1D" | "RAM128X1S") => (2, 0, 0),
            (Self::Xilinx, "RAM32M" | "RAM64M" | "RAM128X1D" | "RAM256X1S") => (4, 0, 0),
            (Self::Xilinx, name) if name.starts_with("FD") => (0, 1, 0),
            (Self::Xilinx, "RAMB18E1") => (0, 0, 1),
            (Self::Xilinx, "RAMB36E1") => (0, 0, 2),
            _ => (0, 0, 0),
        };
        Area { luts, flip_flops, ram_blocks }
    }

    /// The LUTs between an input `port` of a primitive and its outputs, unless a clock stands between them.
    pub(super) fn levels_through(self, primitive: &str, port: &str) -> Option<usize> {
        let reads_memory = match primitive {
            "TRELLIS_DPR16X4" => port == "RAD",
            "RAM32M" | "RAM64M" => port.starts_with("ADDR"),
            name if name.starts_with("RAMB") => false,
            name => {
                (name.starts_with("RAM") || name.starts_with("SRL"))
                    && (port.starts_with('A') || port.starts_with("DPRA"))
            }
        };
        match (self, primitive) {
            (Self::Ice40, "SB_CARRY") | (Self::Ecp5, "PFUMX" | "L6MUX21") => Some(0),
            (Self::Xilinx, "CARRY4" | "MUXF7" | "MUXF8") => Some(0),
            (Self::Ecp5, "CCU2C") => Some((port != "CIN").into()),
            (Self::Ice40, "SB_LUT4") | (Self::Xilinx, "INV") => Some(1),
            (_, name) => (name.starts_with("LUT") || reads_memory).then_some(1),
        }
    }
}

impl FromStr for Family {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let index = Self::NAMES.iter().position(|&name| name == text);
        let family = index.map(|index| [Self::Ice40, Self::Ecp5, Self::Xilinx][index]);
        family.ok_or_else(|| format!("`{text}` is not one of {}", Self::NAMES.join(", ")))
    }
}
