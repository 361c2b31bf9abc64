//! What an FPGA favours.

/// What the units need to know of the FPGA that they are shaped for. They work on any.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Device {
    /// The inputs of its LUTs, and of the widest that other families have. Sums are shared to suit both.
    pub lut_inputs: [usize; 2],
    /// The most input bits whose sum is worked out on the clock that adds it to a register.
    pub direct_sum_bits: usize,
    /// A flip-flop's reset acts only with its clock enable, so `rst` must be gated into that slow input.
    pub reset_waits_for_enable: bool,
    /// The widest address of a ROM.
    pub rom_address_bits: usize,
    /// Synthesis builds a smaller memory than this from flip-flops and multiplexers.
    pub smallest_ram_bits: usize,
    /// The widest word of a block RAM.
    pub ram_word_bits: usize,
    /// The depth of every block RAM is a multiple of this.
    pub ram_depth_step: usize,
    /// The block RAMs of the family's largest device.
    pub ram_blocks: usize,
    /// The logic cells that the device has for each block RAM.
    pub cells_per_ram_block: usize,
}

impl Device {
    /// Lattice's iCE40. It is the smallest of the families, and what suits it does well on the others.
    pub const ICE40: Self = Self {
        lut_inputs: [4, 6],
        direct_sum_bits: 16,
        reset_waits_for_enable: true,
        rom_address_bits: 12,
        smallest_ram_bits: 128,
        ram_word_bits: 16,
        ram_depth_step: 256,
        ram_blocks: 32,
        cells_per_ram_block: 240,
    };

    /// The logic cells that are as large a share of the device as a memory of `depth` places of `width` bits.
    pub fn ram_area(&self, depth: usize, width: usize) -> usize {
        (depth.div_ceil(self.ram_depth_step) * width).div_ceil(self.ram_word_bits) * self.cells_per_ram_block
    }
}
