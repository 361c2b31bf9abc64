"""Drives a core as any AXI4-Stream block, and checks it against the galois package.

Nothing of bchgen is used but the Verilog and its manifest.
"""

import logging
import warnings
from typing import Protocol

import cocotb
from cocotb.clock import Clock
from cocotb.handle import LogicObject
from cocotb.triggers import ClockCycles, FallingEdge, First
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource
from stimulus import CODE, K, T, damaged, random_codeword, stalls

warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")


class Core(Protocol):
    """The ports that the tests touch themselves; cocotbext-axi finds the rest by their names."""

    clk: LogicObject
    rst: LogicObject
    s_axis_tvalid: LogicObject
    s_axis_tready: LogicObject


async def attach(dut: Core, stalling: bool) -> tuple[AxiStreamSource, AxiStreamSink]:
    """Starts the clock, resets the core, and puts a source and a sink on its ports."""
    logging.getLogger(f"cocotb.{cocotb.top._name}").setLevel(logging.WARNING)
    Clock(dut.clk, 10, unit="ns").start()
    dut.rst.value = 1
    dut.s_axis_tvalid.value = 0
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, byte_lanes=1)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, byte_lanes=1)
    if stalling:
        source.set_pause_generator(stalls())
        sink.set_pause_generator(stalls())
    return source, sink


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def encoder_appends_the_parity(dut: Core) -> None:
    source, sink = await attach(dut, stalling=True)
    codewords = [random_codeword() for _ in range(8)]
    for codeword in codewords:
        await source.send(AxiStreamFrame(codeword[:K]))
    for codeword in codewords:
        assert list((await sink.recv()).tdata) == codeword


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def decoder_corrects_or_flags_each_word(dut: Core) -> None:
    source, sink = await attach(dut, stalling=True)
    words = [damaged(random_codeword(), errors) for errors in range(T + 4)]
    for word in words:
        await source.send(AxiStreamFrame(word))
    for word in words:
        frame = await sink.recv(compact=False)
        message, errors = CODE.decode(word, errors=True)
        status = frame.tuser[-1]
        if errors < 0:
            assert status == 1
        else:
            assert (status >> 1, status & 1) == (errors, 0)
            assert list(frame.tdata) == message.tolist()


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def decoder_never_stalls_a_source_while_its_sink_is_ready(dut: Core) -> None:
    source, _ = await attach(dut, stalling=False)
    await ClockCycles(dut.clk, 2)
    for _ in range(8):
        await source.send(AxiStreamFrame(damaged(random_codeword(), T)))
    await First(cocotb.start_soon(source.wait()), FallingEdge(dut.s_axis_tready))
    assert source.idle()
