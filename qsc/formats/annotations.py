"""What the formats for code hosts share: a finding as one plain message, on a repository's path."""

from pathlib import Path

from qsharp_core.qsc.report import Finding


def full_message(finding: Finding) -> str:
    remarks = [finding.label, *(f"note: {note}" for note in finding.notes)]
    remarks.append(finding.help and f"help: {finding.help}")
    return "\n".join(filter(None, [finding.message, *remarks]))


def repository_path(file: str) -> Path:
    """Relative to the working folder where the file is under it, as code hosts need."""
    path = Path(file)
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
