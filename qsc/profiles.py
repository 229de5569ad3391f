"""The profile that a program declares for itself, in `qsharp.json` or in `@EntryPoint(...)`."""

from qsharp_core.diagnostics import Diagnostic, Label, Severity
from qsharp_core.elaborate import Parsed
from qsharp_core.elaborate.configuration import PROFILES
from qsharp_core.qsc.errors import BadProject
from qsharp_core.qsc.inputs.packages import Project


def declared_profile(project: Project, parsed: Parsed) -> tuple[str | None, list[Diagnostic]]:
    """A key of `PROFILES` or None, and a warning for a declaration that is passed over."""
    in_manifest, in_source = project.profile, parsed.declared_profile
    fallback = in_source.name if in_source else None
    if in_manifest is None:
        return fallback, []
    name = in_manifest.name.lower()
    if name not in PROFILES:
        problem = f"there is no profile `{in_manifest.name}`, so `targetProfile` is ignored"
        advice = f"choose from {', '.join(PROFILES)}"
        return fallback, [BadProject(in_manifest.span, problem, advice, severity=Severity.WARNING)]
    if in_source is None or in_source.name == name:
        return name, []
    overridden = BadProject(
        in_source.span,
        f"this profile is ignored, since the project declares `{name}`",
        "declare the profile in `qsharp.json` alone, as QDK requires",
        labels=(Label(in_manifest.span, "declared here"),),
        severity=Severity.WARNING,
    )
    return name, [overridden]
