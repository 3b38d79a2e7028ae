"""Runs ellipsa on one program and reads its report."""

import json
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

from program import Program

EXIT_STATUS = {"proved": 0, "refuted": 1, "unknown": 3}
GRACE_SECONDS = 30


@dataclass(frozen=True)
class Claim:
    name: str
    role: str
    port: str | None
    verdict: str | None
    lower: float | None
    upper: float | None


@dataclass
class Analysis:
    verdict: str = "error"
    seconds: float = 0.0
    claims: list[Claim] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    malfunction: str | None = None


def arguments(program: Program, path: Path, timeout: int) -> list[str]:
    ranges = [word for each in program.inputs for word in ("--input", f"{each.name}={each.lower}:{each.upper}")]
    return ["check", str(path), "--format", "json", "--timeout", str(timeout), *ranges]


def analyze(ellipsa: str, program: Program, folder: Path, timeout: int) -> Analysis:
    path = folder / f"program_{program.number}.c"
    path.write_text(program.source)
    command, started = [ellipsa, *arguments(program, path, timeout)], time.monotonic()
    try:
        process = subprocess.run(command, capture_output=True, errors="replace", timeout=timeout + GRACE_SECONDS)
        analysis = read_report(process)
    except subprocess.TimeoutExpired:
        analysis = Analysis(malfunction=f"ellipsa was still running {GRACE_SECONDS} s after its time-out")
    analysis.seconds = time.monotonic() - started
    return analysis


def read_report(process: subprocess.CompletedProcess[str]) -> Analysis:
    status = process.returncode
    if status not in EXIT_STATUS.values():
        ending = f"died of signal {-status}" if status < 0 else f"exited {status}"
        return Analysis(malfunction=f"ellipsa {ending}: {process.stderr.strip()[-500:]}")
    try:
        report = json.loads(process.stdout)
        claims = [
            Claim(each["name"], each["role"], each["port"], each.get("verdict"), each.get("lower"), each.get("upper"))
            for each in report["variables"]
        ]
        findings = [f"{each['rule']}: {each['message']}" for each in report["findings"]]
        verdict = report["verdict"]
    except (ValueError, KeyError, TypeError) as error:
        return Analysis(malfunction=f"ellipsa exited {status} with an unreadable report: {error!r}")
    if EXIT_STATUS.get(verdict) != status:
        return Analysis(malfunction=f"ellipsa exited {status} with the verdict {verdict}")
    return Analysis(verdict, claims=claims, findings=findings)
