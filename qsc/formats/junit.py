"""`qsc test --junit`: results as the XML that CI servers read."""

import re
from collections.abc import Sequence
from xml.etree import ElementTree

from qsharp_core.qsc.formats.text import show_findings
from qsharp_core.qsc.testing import Suite, TestResult

_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def show_junit(suites: Sequence[Suite]) -> str:
    root = ElementTree.Element("testsuites", name="qsc")
    root.extend(map(_suite, suites))
    for key in ("tests", "failures", "errors"):
        root.set(key, str(sum(int(suite.attrib[key]) for suite in root)))
    ElementTree.indent(root)
    document = ElementTree.tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{_NOT_XML.sub("?", document)}\n'


def _suite(suite: Suite) -> ElementTree.Element:
    element = ElementTree.Element("testsuite", name=suite.name)
    element.extend(map(_case, suite.results))
    if not suite.report.ok:  # no test ran, and a server must not take that for success
        case = ElementTree.SubElement(element, "testcase", classname=suite.name, name="check")
        error = ElementTree.SubElement(case, "error", message="the program was rejected")
        error.text = show_findings(suite.report.diagnostics, colour=False)
    element.set("tests", str(len(element)))
    element.set("failures", str(sum(not result.passed for result in suite.results)))
    element.set("errors", str(int(not suite.report.ok)))
    element.set("time", f"{sum(result.seconds for result in suite.results):.3f}")
    return element


def _case(result: TestResult) -> ElementTree.Element:
    namespace, _, name = result.name.rpartition(".")
    case = ElementTree.Element(
        "testcase", classname=namespace, name=name, time=f"{result.seconds:.3f}"
    )
    if not result.passed:
        first = result.findings[0]
        failure = ElementTree.SubElement(case, "failure", message=first.message, type=first.code)
        failure.text = show_findings(result.findings, colour=False)
    if result.messages:
        ElementTree.SubElement(case, "system-out").text = "\n".join(result.messages)
    return case
