//! Runs the Verilog in Icarus Verilog, whose registers start as X, to show that one clock of reset is enough.

use std::fs;
use std::sync::Arc;

use bchgen_harness::ICARUS_BENCH;
use bchgen_host::cleanup::Scratch;
use bchgen_host::tool::{Coprocess, Tool};
use bchgen_rtl::Bits;

use super::{BATCH_LIMIT, BUILD_LIMIT, Difference, Outside, Replay, Verilog, scratch};
use crate::drive::Signals;
use crate::error::Error;
use crate::outside::rows::{Column, Layout, Rows};

pub(crate) struct Icarus {
    coprocess: Coprocess,
    outputs: Arc<Layout>,
    _build: Arc<Scratch>,
}

impl Icarus {
    pub fn start(
        verilog: &Verilog,
        signals: &Signals,
        inputs: &Layout,
        outputs: &[Column],
    ) -> Result<Self, Error> {
        let build = scratch()?;
        let (bench, program) = (build.path().join("icarus_bench.v"), build.path().join("bench.vvp"));
        fs::write(&bench, definitions(verilog, inputs, outputs) + ICARUS_BENCH)?;
        let mut compiler = Tool::IVERILOG.command();
        compiler.current_dir(&verilog.folder).args(["-g2005", "-s", "icarus_bench", "-o"]).arg(&program);
        compiler.args(verilog.arguments()).arg(&bench);
        Tool::IVERILOG.run_without(&mut compiler, BUILD_LIMIT, is_lost_override)?;
        let coprocess = Tool::VVP
            .start_coprocess(Tool::VVP.command().current_dir(&verilog.folder).arg("-n").arg(program))?;
        let outputs = Layout::new(signals, outputs.iter().map(|column| column.signal));
        Ok(Self { coprocess, outputs, _build: build })
    }
}

/// Icarus only warns of an override that names no parameter, and would then simulate the default code.
fn is_lost_override(line: &str) -> bool {
    line.contains("warning: parameter ") && line.contains(" not found in ")
}

fn total_width(columns: &[Column]) -> usize {
    columns.iter().map(|column| column.width).sum()
}

/// The macros that fit the bench to a core. The first port is the highest part of its vector.
fn definitions(verilog: &Verilog, inputs: &Layout, outputs: &[Column]) -> String {
    let mut connections: Vec<String> =
        inputs.clock().map(|clock| format!(".{clock}(clk)")).into_iter().collect();
    for (vector, columns) in [("inputs", &inputs.columns[..]), ("outputs", outputs)] {
        let mut low = total_width(columns);
        for Column { path, width, .. } in columns {
            low -= width;
            connections.push(format!(".{path}({vector}[{low}+:{width}])"));
        }
    }
    let values: Vec<_> = verilog.parameters.iter().map(|(name, value)| format!(".{name}({value})")).collect();
    let parameters = if values.is_empty() { String::new() } else { format!("#({})", values.join(", ")) };
    format!(
        "`define INPUT_BITS {}\n`define OUTPUT_BITS {}\n`define CORE {} {parameters} core ({})\n",
        total_width(&inputs.columns),
        total_width(outputs),
        verilog.top,
        connections.join(", ")
    )
}

/// Whether a port has a meaning in a row: the payload of a stream has none while its `tvalid` is low.
fn matters(rows: &Rows, row: usize, path: &str) -> bool {
    let Some((stream, "tdata" | "tuser" | "tid" | "tlast" | "tkeep" | "tdest")) = path.rsplit_once('_')
    else {
        return true;
    };
    rows.layout.find(&format!("{stream}_tvalid")).is_none_or(|valid| rows.get(row, valid).bit(0))
}

fn digits(value: &Bits) -> impl Iterator<Item = u8> {
    (0..value.width()).rev().map(|bit| b'0' + u8::from(value.bit(bit)))
}

impl Outside for Icarus {
    fn name(&self) -> &str {
        "Icarus Verilog"
    }

    fn replay(&mut self, inputs: &Rows, due: &Rows, unchecked: usize) -> Result<Replay, Error> {
        let mut request = Vec::new();
        for row in 0..inputs.len() {
            for column in &inputs.layout.columns {
                let is_known = matters(inputs, row, &column.path);
                request.extend(
                    digits(&inputs.get(row, column)).map(|digit| if is_known { digit } else { b'x' }),
                );
            }
            request.push(b'\n');
        }
        let line = total_width(&self.outputs.columns) + 1;
        let answer = self.coprocess.ask(&request, inputs.len() * line, BATCH_LIMIT)?;
        let (mut rows, mut difference) = (Rows::new(&self.outputs), None);
        for (row, mut text) in answer.chunks(line).enumerate() {
            if !text[..line - 1].iter().all(|digit| b"01xz".contains(digit)) || text[line - 1] != b'\n' {
                return Err(Tool::VVP.failed("the Verilog prints text of its own").into());
            }
            // The outputs are the first columns of `due` too.
            for column @ Column { path, width, .. } in &self.outputs.columns {
                let value;
                (value, text) = text.split_at(*width);
                rows.words.extend(Bits::from_fn(*width, |bit| value[width - 1 - bit] == b'1').words());
                let is_checked = difference.is_none() && row >= unchecked && matters(due, row, path);
                if is_checked && !digits(&due.get(row, column)).eq(value.iter().copied()) {
                    let value = format!("{width}'b{}", String::from_utf8_lossy(value));
                    difference = Some(Difference { row, path: path.clone(), value });
                }
            }
        }
        Ok(Replay { rows, difference })
    }
}
