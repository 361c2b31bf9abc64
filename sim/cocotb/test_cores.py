"""Drives a core as any AXI4-Stream block, and checks it against the galois package.

Nothing of bchgen is used but the Verilog and its manifest.
"""

import json
import logging
import os
import random
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

import cocotb
import galois
from cocotb.clock import Clock
from cocotb.handle import LogicObject
from cocotb.triggers import ClockCycles, FallingEdge, First
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")

FACTS = json.loads(Path(os.environ["MANIFEST"]).read_text())["code"]
Q, N, K, T = (FACTS[key] for key in "qnkt")

Word = list[int]


class Core(Protocol):
    """The ports that the tests touch themselves; cocotbext-axi finds the rest by their names."""

    clk: LogicObject
    rst: LogicObject
    s_axis_tvalid: LogicObject
    s_axis_tready: LogicObject


def reference_code() -> galois.BCH | galois.ReedSolomon:
    """The code at its full length; galois shortens it to fit the words that it is given."""
    field = galois.GF(2 ** FACTS["m"], irreducible_poly=FACTS["poly"], compile="python-calculate")
    roots = {"d": FACTS["d"], "alpha": field(FACTS["alpha"]), "c": FACTS["first_root"]}
    if Q == 2:
        return galois.BCH(field.order - 1, extension_field=field, **roots)
    return galois.ReedSolomon(field.order - 1, field=field, **roots)


CODE = reference_code()


def random_codeword() -> Word:
    return [int(symbol) for symbol in CODE.encode([random.randrange(Q) for _ in range(K)])]


def damaged(word: Word, errors: int) -> Word:
    places = set(random.sample(range(N), errors))
    return [symbol ^ random.randrange(1, Q) if i in places else symbol for i, symbol in enumerate(word)]


def stalls() -> Iterator[bool]:
    while True:
        yield random.random() < 0.3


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
