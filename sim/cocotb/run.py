"""Runs the cocotb tests of this folder on generated cores, in Icarus Verilog.

    python sim/cocotb/run.py rtl-out/dvb_t/dvb_t.json

A core must be a plain binary BCH or Reed-Solomon one, with the default core options, or a Reed-Solomon
one over GF(256) with --strict-axi and a --width.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner


def passes(manifest: Path, role: str) -> bool:
    """Builds the encoder or the decoder from the core's file list, and runs the tests named after it."""
    top = f"{manifest.stem}_{role}"
    sources = [manifest.parent / name for name in manifest.with_suffix(".f").read_text().split()]
    module = "test_strict_cores" if json.loads(manifest.read_text()).get("strict_axi") else "test_cores"
    with tempfile.TemporaryDirectory() as build:
        runner = get_runner("icarus")
        runner.build(sources=sources, hdl_toplevel=top, build_dir=build, timescale=("1ns", "1ps"))
        results = runner.test(
            test_module=module,
            hdl_toplevel=top,
            test_filter=rf"\.{role}_",
            seed=1,
            # galois compiles its own functions, and cannot once cocotb has rewritten their assertions.
            extra_env={"MANIFEST": str(manifest), "COCOTB_REWRITE_ASSERTION_FILES": f"{module}.py"},
        )
        tests, failures = get_results(results)
    return tests > 0 and failures == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("manifests", nargs="+", type=Path, help="NAME.json of each core")
    manifests = [path.resolve() for path in parser.parse_args().manifests]
    verdicts = [passes(manifest, role) for manifest in manifests for role in ("encoder", "decoder")]
    print("PASS" if all(verdicts) else "FAIL")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
