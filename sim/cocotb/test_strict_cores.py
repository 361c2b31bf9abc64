"""Drives a core of --strict-axi as a vendor's infrastructure would: in bytes, with a reset for each block.

Its symbols must be bytes, and a beat several of them.
"""

import logging
import warnings
from itertools import permutations
from typing import Protocol

import cocotb
from cocotb.clock import Clock
from cocotb.handle import LogicObject
from cocotb.triggers import ClockCycles, FallingEdge, ReadOnly, RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource
from stimulus import K, T, damaged, random_codeword, stalls

warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")

BLOCKS = ("source", "core", "sink")


class Core(Protocol):
    """The ports that the tests touch themselves; cocotbext-axi finds the rest by their names."""

    aclk: LogicObject
    aresetn: LogicObject
    s_axis_tready: LogicObject
    m_axis_tvalid: LogicObject


class Bench:
    """A source, a core and a sink on one clock. Each leaves its reset by itself."""

    def __init__(self, dut: Core, decodes: bool) -> None:
        logging.getLogger(f"cocotb.{cocotb.top._name}").setLevel(logging.ERROR)
        self.dut, self.decodes = dut, decodes
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.aclk)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.aclk)
        self.due: list[bytes] = []
        self.reset()
        Clock(dut.aclk, 10, unit="ns").start(start_high=False)
        cocotb.start_soon(self.watch_reset())

    def reset(self) -> None:
        self.dut.aresetn.value = 0
        for end in (self.source, self.sink):
            end.assert_reset(True)
            end.clear()
        self.due.clear()

    async def watch_reset(self) -> None:
        """Looks between two rising edges, so also before a reset's first."""
        while True:
            await FallingEdge(self.dut.aclk)
            await ReadOnly()
            if not self.dut.aresetn.value:
                assert not self.dut.s_axis_tready.value and not self.dut.m_axis_tvalid.value

    async def release(self, order: tuple[str, ...]) -> None:
        """The source has words to send from the clock on which its own reset ends."""
        for block in order:
            await ClockCycles(self.dut.aclk, 5)
            if block == "core":
                self.dut.aresetn.value = 1
            elif block == "sink":
                self.sink.assert_reset(False)
            else:
                self.source.assert_reset(False)
                for errors in (T, 0):
                    self.send(errors)

    def send(self, errors: int) -> None:
        codeword = random_codeword()
        self.source.send_nowait(bytes(damaged(codeword, errors) if self.decodes else codeword[:K]))
        self.due.append(bytes(codeword[:K] if self.decodes else codeword))

    async def expect_all(self) -> None:
        """The sink keeps only the bytes that tkeep marks, as a DMA engine does."""
        for due in self.due:
            assert bytes((await self.sink.recv()).tdata) == due
        assert self.sink.empty()


async def loses_no_beat(bench: Bench, order: tuple[str, ...]) -> None:
    bench.source.set_pause_generator(stalls())
    bench.sink.set_pause_generator(stalls())
    await bench.release(order)
    await bench.expect_all()


async def starts_afresh(bench: Bench) -> None:
    """The reset comes while a beat is on offer, and the source is the first to recover."""
    await bench.release(BLOCKS[::-1])
    bench.sink.pause = True
    await RisingEdge(bench.dut.m_axis_tvalid)
    await ClockCycles(bench.dut.aclk, 3)
    assert bench.dut.m_axis_tvalid.value
    bench.reset()
    bench.sink.pause = False
    await bench.release(BLOCKS)
    await bench.expect_all()


@cocotb.test(timeout_time=1, timeout_unit="ms")
@cocotb.parametrize(order=list(permutations(BLOCKS)))
async def encoder_loses_no_beat_whichever_reset_ends_first(dut: Core, order: tuple[str, ...]) -> None:
    await loses_no_beat(Bench(dut, decodes=False), order)


@cocotb.test(timeout_time=1, timeout_unit="ms")
@cocotb.parametrize(order=list(permutations(BLOCKS)))
async def decoder_loses_no_beat_whichever_reset_ends_first(dut: Core, order: tuple[str, ...]) -> None:
    await loses_no_beat(Bench(dut, decodes=True), order)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def encoder_starts_afresh_after_a_reset_within_a_word(dut: Core) -> None:
    await starts_afresh(Bench(dut, decodes=False))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def decoder_starts_afresh_after_a_reset_within_a_word(dut: Core) -> None:
    await starts_afresh(Bench(dut, decodes=True))
