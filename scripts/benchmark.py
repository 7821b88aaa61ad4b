#!/usr/bin/env python3
"""Times symrs beside native enumeration, and beside `klee` and `civl` where they are on the PATH.

Runs are interleaved. The table gives the median wall time of the whole process, the peak memory of
its largest process, and each time as a multiple of the first run of symrs in its case.

A suite is a TOML file with `format = 1` and a [[case]] table for each program:
  name      what the table calls it
  files     its sources, relative to the suite
  defines   macros, as NAME=VALUE                         (optional)
  inputs    a table of values for its $inputs             (optional)
  bitcode   compile first, and time only the bitcode      (default false: symrs runs clang)
  threads   the values of -j to try                       (default: all cores)
  enumerate time it with --enumerate as well              (default false)
  peers     any of native, klee and civl                  (optional)
  native_inputs  smaller inputs for the native run        (default: the same inputs)
  civl_flags  more options for CIVL                       (optional)
Native enumeration and KLEE take drivers that use only $input, $choose_int and $assert; the native
one has the inputs MAX_ROWS and MAX_COLS. KLEE_CLANG names the clang that matches KLEE's LLVM.
"""

import argparse
import os
import re
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHIMS = ROOT / "benchmarks"


@dataclass
class Case:
    name: str
    files: list[str]
    defines: list[str] = field(default_factory=list)
    inputs: dict[str, int] = field(default_factory=dict)
    bitcode: bool = False
    threads: list[int] = field(default_factory=list)
    enumerate: bool = False
    peers: list[str] = field(default_factory=list)
    native_inputs: dict[str, int] = field(default_factory=dict)
    civl_flags: list[str] = field(default_factory=list)

    def macros(self) -> list[str]:
        return [f"-D{define}" for define in self.defines]


@dataclass
class Contender:
    case: str
    tool: str
    command: list[str]
    success: str  # a pattern that its output holds when it has checked everything
    seconds: list[float] = field(default_factory=list)
    megabytes: float = 0.0
    failure: str = ""


def read_suite(path: Path) -> list[Case]:
    try:
        suite = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        if suite.get("format") != 1:
            sys.exit(f"{path}: it must say `format = 1`")
        cases = [Case(**entry) for entry in suite.get("case", [])]
    except (OSError, ValueError, TypeError) as error:
        sys.exit(f"{path}: {error}")
    for case in cases:
        case.files = [str((path.parent / name).resolve()) for name in case.files]
    return cases


def compile_each(clang: str, flags: list[str], sources: list[str], stem: Path) -> list[str]:
    outputs = [f"{stem}-{index}.bc" for index in range(len(sources))]
    for source, output in zip(sources, outputs, strict=True):
        subprocess.run([clang, "-g", "-c", "-emit-llvm", "-w", *flags, source, "-o", output], check=True)
    return outputs


def symrs_contenders(case: Case, symrs: str, headers: str, scratch: Path) -> list[Contender]:
    files = [*case.macros(), *case.files]
    if case.bitcode:
        files = compile_each("clang-19", ["-I", headers, *case.macros()], case.files, scratch / "symrs")
    command = [symrs, "run", "--json", *(f"--input={name}={value}" for name, value in case.inputs.items()), *files]
    variants = [(f"symrs -j {count}", ["-j", str(count)]) for count in case.threads] or [("symrs", [])]
    if case.enumerate:
        variants += [(f"{tool} --enumerate", [*flags, "--enumerate"]) for tool, flags in variants]
    return [Contender(case.name, tool, [*command, *flags], r'"verdict":\s*"verified"') for tool, flags in variants]


def native_contender(case: Case, scratch: Path) -> Contender:
    program = str(scratch / "native")
    subprocess.run(["clang-19", "-O2", "-w", "-I", SHIMS / "native", *case.macros(), *case.files, "-o", program], check=True)
    sizes = [str(value) for value in (case.native_inputs or case.inputs).values()]
    tool = f"native, {'x'.join(sizes)}" if case.native_inputs else "native"
    return Contender(case.name, tool, [program, *sizes], r"^\d+$")


def klee_contender(case: Case, scratch: Path) -> Contender:
    # KLEE has no way to set an input, so a copy of each source gets the values as initializers.
    sources, flags = [], ["-I", str(SHIMS / "klee"), "-Xclang", "-disable-O0-optnone", *case.macros()]
    for index, name in enumerate(case.files):
        text = Path(name).read_text()
        for input_name, value in case.inputs.items():
            text = re.sub(rf"\b{input_name} = \d+", f"{input_name} = {value}", text, count=1)
        (scratch / f"{index}.c").write_text(text)
        sources.append(str(scratch / f"{index}.c"))
        flags += ["-iquote", str(Path(name).parent)]
    first, *others = compile_each(os.environ.get("KLEE_CLANG", "clang-16"), flags, sources, scratch / "klee")
    links = [f"--link-llvm-lib={other}" for other in others]
    command = ["klee", "--write-no-tests", "--search=dfs", "--exit-on-error", *links, first]
    return Contender(case.name, "klee", command, r"partially completed paths = 0")


def civl_contender(case: Case) -> Contender:
    inputs = [f"-input{name}={value}" for name, value in case.inputs.items()]
    folders = ":".join([str(SHIMS / "civl"), *(str(Path(name).parent) for name in case.files)])
    command = ["civl", "verify", f"-sysIncludePath={folders}", *case.civl_flags, *case.macros(), *inputs, *case.files]
    return Contender(case.name, "civl", command, r"(standard properties hold|All errors marked with '\+' are absent)")


def measure(contender: Contender, scratch: Path, limit: float) -> None:
    """Runs it once. GNU time reports the memory, since a child of this script would start with the script's."""
    with tempfile.TemporaryFile() as output:
        usage = scratch / "usage"
        start = time.perf_counter()
        command = ["/usr/bin/time", "-f", "%M", "-o", str(usage), *contender.command]
        process = subprocess.Popen(command, cwd=scratch, stdout=output, stderr=output, start_new_session=True)
        timer = threading.Timer(limit, os.killpg, [process.pid, signal.SIGKILL])
        timer.start()
        try:
            process.wait()
        except KeyboardInterrupt:
            os.killpg(process.pid, signal.SIGKILL)
            raise
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read().decode(errors="replace")
    if seconds >= limit:
        contender.failure = f"no answer in {limit:g} s"
    elif process.returncode != 0 or not re.search(contender.success, text, re.MULTILINE):
        contender.failure = "did not verify it"
        print(f"{contender.case}, {contender.tool}:\n{text[-2000:]}", file=sys.stderr)
    else:
        contender.seconds.append(seconds)
        contender.megabytes = max(contender.megabytes, int(usage.read_text()) / 1024)


def print_table(groups: list[list[Contender]]) -> None:
    print("| Program | Tool | Runs | Median | Peak memory | Time against symrs |\n|---|---|--:|--:|--:|--:|")
    for group in groups:
        for contender in group:
            name = contender.case if contender is group[0] else ""
            if contender.failure:
                print(f"| {name} | {contender.tool} | | {contender.failure} | | |")
                continue
            median = statistics.median(contender.seconds)
            ratio = "" if contender is group[0] or group[0].failure else describe(median / statistics.median(group[0].seconds))
            cells = [name, contender.tool, len(contender.seconds), f"{median:.3g} s", f"{contender.megabytes:.0f} MB", ratio]
            print("| " + " | ".join(map(str, cells)) + " |")


def describe(ratio: float) -> str:
    return f"{ratio:.3g}× slower" if ratio >= 1 else f"{1 / ratio:.3g}× faster"


def plot(groups: list[list[Contender]], path: Path) -> None:
    from matplotlib import pyplot  # only a plot needs it

    figure, axes = pyplot.subplots(figsize=(8, 1.2 + 0.3 * len(groups)), layout="constrained")
    points: dict[str, list[tuple[float, int]]] = {}
    for row, group in enumerate(groups):
        for contender in (contender for contender in group if not contender.failure):
            points.setdefault(contender.tool, []).append((statistics.median(contender.seconds), row))
    for (tool, places), marker in zip(sorted(points.items()), "sD^o<>vP*X", strict=False):
        axes.scatter([seconds for seconds, _ in places], [row for _, row in places], label=tool, marker=marker, zorder=2)
    axes.set(xscale="log", xlabel="seconds, whole process")
    axes.set_yticks(range(len(groups)), [group[0].case for group in groups])
    axes.invert_yaxis()
    axes.grid(color="0.9")
    figure.legend(loc="outside upper center", ncols=len(points), frameon=False)
    pyplot.rcParams["svg.fonttype"] = "none"
    figure.savefig(path, metadata={"Date": None})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="*", type=Path, default=[SHIMS / "suite.toml"], help="suite files")
    parser.add_argument("--symrs", type=Path, default=ROOT / "target/release/symrs", help="the binary to time")
    parser.add_argument("--only", default="", help="a pattern that the names of the cases must match")
    parser.add_argument("--runs", type=int, default=5, help="runs of each tool")
    parser.add_argument("--patience", type=float, default=15, help="a tool that has used this many seconds is not run again")
    parser.add_argument("--limit", type=float, default=120, help="seconds after which a run is stopped")
    parser.add_argument("--plot", type=Path, help="an image to write; needs matplotlib")
    options = parser.parse_args()
    if not options.symrs.is_file():
        sys.exit(f"{options.symrs} is not built; run `cargo build --release`")
    symrs = str(options.symrs.resolve())
    headers = subprocess.check_output([symrs, "include-dir"], text=True).strip()

    groups = []
    for case in (case for suite in options.suites for case in read_suite(suite) if re.search(options.only, case.name)):
        print(case.name, file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            scratch = Path(folder)
            group = symrs_contenders(case, symrs, headers, scratch)
            if "native" in case.peers:
                group.append(native_contender(case, scratch))
            if "klee" in case.peers and shutil.which("klee"):
                group.append(klee_contender(case, scratch))
            if "civl" in case.peers and shutil.which("civl"):
                group.append(civl_contender(case))
            for _ in range(max(options.runs, 1)):
                for contender in group:
                    if not contender.failure and sum(contender.seconds) <= options.patience:
                        measure(contender, scratch, options.limit)
        groups.append(group)
    if not groups:
        sys.exit("no case matches")
    print_table(groups)
    if options.plot:
        plot(groups, options.plot)
    return int(any(contender.failure for group in groups for contender in group if contender.tool.startswith("symrs")))


if __name__ == "__main__":
    sys.exit(main())
