"""Lints every form of core with slang, which reads the standards more strictly than the simulators do.

    python sim/slang/lint.py target/release/bchgen

The cores are those of `bchgen soak --list`, so a new option is covered as soon as the sweep draws it. Its
words are short, so the libraries are also elaborated at the parameters of real codes, within slang's default limits.
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
from pathlib import Path

from pyslang.driver import Driver

# Spare bits end in a wire named `unused`, which only Verilator knows. Its lint finds any other unused net.
WARNINGS = "-Weverything -Wno-unused-net -Wno-unused-but-set-net -Werror"

LIBRARIES = [
    "nand-512-t8 --width 8 --parameterised",
    "dvb-t --parameterised",
    "ccsds-223-conventional --width 4 --parameterised",
    "rs:15,14 --parameterised",
]


def is_clean(arguments: str) -> bool:
    """Runs slang in the current folder. It prints what it finds."""
    driver = Driver()
    driver.addStandardArgs()
    is_read = driver.parseCommandLine(f"slang {arguments}") and driver.processOptions()
    return is_read and driver.parseAllSources() and driver.runFullCompilation(quiet=True)


def lint(bchgen: Path, core: str) -> bool:
    """The cores alone, and then all the Verilog and SystemVerilog that comes with them."""
    generate = [str(bchgen), "generate", *core.split(), "--name", "dut", "-o", ".", "--model", "--quiet"]
    subprocess.run(generate, check=True, stdout=subprocess.DEVNULL)
    if "m_axis_tvalid" in Path("dut_decoder.v").read_text():
        subprocess.run([*generate, "--assertions"], check=True, stdout=subprocess.DEVNULL)
    beside = sorted(path.name for path in Path().glob("*.sv"))
    if "--timescale" in core:
        Path("user.v").write_text("`timescale 1ns/1ps\nmodule user;\nendmodule\n")
        beside.append("user.v")
    cores = is_clean(f"{WARNINGS} --top dut_encoder --top dut_decoder -f dut.f")
    return cores and is_clean(f"-Werror -f dut.f dut_tb.v {' '.join(beside)}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("bchgen", type=Path, help="the binary")
    parser.add_argument("--configurations", default="500", help="how many the sweep draws to choose from")
    arguments = parser.parse_args()
    bchgen = arguments.bchgen.resolve()
    sweep = [str(bchgen), "soak", "--list", "--configurations", arguments.configurations]
    drawn = subprocess.check_output(sweep, text=True).splitlines()
    cores, failures = LIBRARIES + drawn, 0
    for core in cores:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            if not lint(bchgen, core):
                print(f"in the files of: bchgen generate {core} --name dut", flush=True)
                failures += 1
    print(f"{len(cores) - failures} of {len(cores)} cores are clean")
    return 0 if drawn and not failures else 1


if __name__ == "__main__":
    sys.exit(main())
