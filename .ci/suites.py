"""Runs the acceptance suites in ../shared, where that folder exists, on the commands in BIN.

Usage: suites.py BIN

A few recorded answers come from limits of clingo and not from the programs. Those cases run
against the right answer instead, which stands here with its reason.
"""

import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"

GROUND = ["numeric", "disjunctive", "optimum", "consequences"]
SOURCE = ["language", "programs", "modes", "reports"]
RUNS: list[tuple[list[str], list[str]]] = [
    ([], []),
    (["psplus", *SOURCE], ["--route", "file"]),
    (["psplus", "language", "programs", "reports"], ["--route", "to-clasp"]),
    (SOURCE, ["--route", "from-gringo"]),
    (["psplus", "language", "programs", "modes"], ["--flags=--lazy=always"]),
    (["psplus", "count", "plugins", *GROUND, *SOURCE], ["--flags=-t 2"]),
]


def models(*shown: str) -> dict[str, object]:
    """The expectation of exactly these models, each given as its atoms in sorted order."""
    digest = hashlib.sha256("\n".join(sorted(shown)).encode()).hexdigest()[:16]
    return {"models": len(shown), "digest": digest}


def expectation(suite: str, case: dict[str, object], grounded_by_clingo: bool) -> object:
    # These numeric files all say `{a; b}.` The record is UNKNOWN, from a run that did not read them.
    if suite == "saved" and case["expect"] == {"sat": None}:
        return models("", "a", "b", "a b")
    # `0x80000000 <= 1` holds only where integers wrap at 32 bits.
    if case["name"] == "gringo-lparse-168" and not grounded_by_clingo:
        return models("p(1) p(a)")
    return case["expect"]


def corrected(suite: Path, scratch: Path, grounded_by_clingo: bool) -> str:
    """A folder like `suite`, with the corrections made."""
    copy = scratch / suite.name
    copy.mkdir()
    for entry in suite.iterdir():
        if entry.name != "cases.jsonl":
            (copy / entry.name).symlink_to(entry)
    cases = [json.loads(line) for line in (suite / "cases.jsonl").read_text().splitlines()]
    for case in cases:
        case["expect"] = expectation(suite.name, case, grounded_by_clingo)
    (copy / "cases.jsonl").write_text("".join(json.dumps(case) + "\n" for case in cases))
    return str(copy)


def main() -> int:
    if not SHARED.is_dir():
        print("There is no ../shared, so the acceptance suites are skipped.")
        return 0
    everything = sorted(path.parent.name for path in SHARED.glob("suites/*/cases.jsonl"))
    failed = False
    for names, flags in RUNS:
        print("suites:", *(names or ["all"]), *flags, flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            folders = [
                corrected(SHARED / "suites" / name, Path(scratch), "from-gringo" in flags)
                for name in names or everything
            ]
            command = [sys.executable, str(SHARED / "tools/conform"), "--bin", sys.argv[1]]
            failed |= subprocess.run([*command, *flags, *folders], check=False).returncode != 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
