"""Small files, modelled on public ones, that the first release misread or refused."""

import json

import pytest
from support import ROOT, pagerank, ranks

FOLDER = ROOT / "tests/misreads"
CASES = {case["file"]: case for case in json.loads((FOLDER / "cases.json").read_text())["cases"]}
WAYS_OUT = {"percent_alone.tsv": "--comments=none"}
CAUSES = {
    "leading_zeros.txt": "leading zeros",
    "out.cut_off": "declares 5 edges and has 3",
    "one_sided.graph": "lack their reverse",
}


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    case = CASES[name]
    command = [FOLDER / name, case["flags"]]
    if case["must"] == "note":
        said = pagerank("rank", *command).stderr
        assert "warning:" in said and CAUSES[name] in said
        return
    if name == "oneline.dot":
        assert "DOT is not supported" in pagerank("rank", *command, status=1).stderr
        return
    if name in WAYS_OUT:
        assert WAYS_OUT[name] in pagerank("rank", *command, status=1).stderr
        command.append(WAYS_OUT[name])
    found = {str(node): value for node, value in ranks(*command).items()}
    assert found == pytest.approx(case["ranks"], abs=1e-6)
