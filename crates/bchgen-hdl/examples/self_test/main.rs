//! Prints the Verilog of the board self-test. `make bitstream` takes it on to an iCE40 bitstream.

mod design;

use design::SelfTest;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let board = SelfTest::specialised(design::T)?;
    print!("{}", rust_hdl::prelude::generate_verilog(&board));
    Ok(())
}
