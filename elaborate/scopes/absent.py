"""The classic packages that qsc does not include.

A program that uses one is told so once. It would otherwise get an error for each of the package's
names, with a guess at a misspelling that is none.
"""

from itertools import chain
from typing import NamedTuple

from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.scopes.errors import AbsentPackage
from qsharp_core.elaborate.scopes.symbols import LexicalScope, NamespaceNode
from qsharp_core.elaborate.syntax import tree


class _NuGetPackage(NamedTuple):
    name: str
    repository: str
    namespace: str
    """All of its items are in this namespace, or in those under it."""
    items: str = ""
    """Its names, if a program may open the namespace: many do so and then use nothing from it."""


_PACKAGES = (
    _NuGetPackage("Microsoft.Quantum.Katas", "microsoft/QuantumKatas", "Quantum.Kata.Utils"),
    _NuGetPackage(
        "Microsoft.Quantum.Research", "microsoft/Quantum-NC", "Microsoft.Quantum.Research"
    ),
    _NuGetPackage(
        "Microsoft.Quantum.Chemistry",
        "microsoft/QuantumLibraries",
        "Microsoft.Quantum.Chemistry",
        """
        EstimateTermExpectation ExpandedCoefficients HTerm HTermToGenIdx HTermsToGenIdx
        HTermsToGenSys IsNotZero JWOptimizedHTerms JordanWignerBlockEncodingGeneratorSystem
        JordanWignerClusterOperatorEvolutionSet JordanWignerClusterOperatorGeneratorSystem
        JordanWignerEncodingData JordanWignerFermionEvolutionSet JordanWignerFermionFunction
        JordanWignerFermionImpl JordanWignerGeneratorSystem JordanWignerInputState
        MeasurementOperators OptimizedBEGeneratorSystem OptimizedBETermIndex OptimizedBEXY
        OptimizedBlockEncodingGeneratorSystem OptimizedQubitizationOracle
        PrepareSingleConfigurationalStateSingleSiteOccupation PrepareSparseMultiConfigurationalState
        PrepareTrialState PrepareUnitaryCoupledClusterState QubitizationOracle SelectZ
        TrotterStepOracle
        """,
    ),
    _NuGetPackage(
        "Microsoft.Quantum.MachineLearning",
        "microsoft/QuantumLibraries",
        "Microsoft.Quantum.MachineLearning",
        """
        ApplySequentialClassifier ApproximateInputEncoder CombinedStructure ControlledRotation
        CyclicEntanglingLayer DefaultTrainingOptions EstimateClassificationProbabilities
        EstimateClassificationProbability EstimateGradient FeatureRegisterSize InferredLabel
        InferredLabels InputEncoder IrisTrainingData LabeledSample LocalRotationsLayer
        Misclassifications NMisclassifications NQubitsRequired PartialRotationsLayer Sampled
        SamplingSchedule ScheduleLength SequentialModel StateGenerator TrainSequentialClassifier
        TrainSequentialClassifierAtModel TrainingOptions ValidateSequentialClassifier
        ValidationResults WineData
        """,
    ),
)

LACKING = """
    Action1C AmpAmpRotationToReflectionPhases Apply1C ApplyFunctionWithLookupTable
    DrawRandomSingleQubitClifford EqualityFact1C FunctionWithLookupTable GetQubitsAvailableToBorrow
    GetQubitsAvailableToUse Identity1C IdentityFact1C Inverse1C PauliAsSingleQubitClifford
    RotationPhases RotationPhasesAsReflectionPhases SingleQubitClifford
    SingleQubitCliffordAsOperation Times1C
"""
"""The names that qsc lacks in the packages that it does include."""


def report_absent(scope: LexicalScope, path: tree.Path, findings: Findings) -> bool:
    """Whether an absent package explains why `path` is unknown. The first such path is reported."""
    package = _package_of(scope, path) if scope.globals.classic else None
    if package is None:
        return False
    findings.classic_names.append(path.span)
    earlier = (each.package for each in findings.errors if isinstance(each, AbsentPackage))
    if package.name not in earlier:
        findings.errors.append(
            AbsentPackage(path.span, path.text, package.name, package.repository)
        )
    return True


def _package_of(scope: LexicalScope, path: tree.Path) -> _NuGetPackage | None:
    for package in _PACKAGES:
        is_inside = f"{path.text}.".startswith(f"{package.namespace}.")
        items = package.items.split()
        is_item = path.parts[-1].text in items and (is_inside or _opens(scope, package))
        if (is_item if items else is_inside) and not _is_supplied(scope, package):
            return package
    return None


def _opens(scope: LexicalScope, package: _NuGetPackage) -> bool:
    """Whether `scope` opens one of the package's namespaces, or is itself in one."""
    namespaces: list[NamespaceNode | None] = []
    for outer in scope.chain():
        namespaces += [outer.namespace, *outer.opens, *chain(*outer.aliases.values())]
    return any(each and each.name.startswith(package.namespace) for each in namespaces)


def _is_supplied(scope: LexicalScope, package: _NuGetPackage) -> bool:
    """Programs add namespaces such as `….Chemistry.Samples`, which alone do not supply it."""
    namespace = scope.globals.root.descend(package.namespace.split("."))
    inside = namespace.descendants() if namespace else []
    declared = {name for each in inside for name in each.members}
    return bool(declared.intersection(package.items.split() or declared))
