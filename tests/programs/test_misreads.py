"""Small files, modelled on public ones, that a release misread or refused."""

import json
import re

import networkx as nx
import pytest
from support import ROOT, links, pagerank, ranks, write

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
    if name in WAYS_OUT:
        assert WAYS_OUT[name] in pagerank("rank", *command, status=1).stderr
        command.append(WAYS_OUT[name])
    found = {str(node): value for node, value in ranks(*command).items()}
    assert found == pytest.approx(case["ranks"], abs=1e-6)


LATER = [
    {**case, "folder": FOLDER / release}
    for release in ("5c9a480", "04edc8d")
    for case in json.loads((FOLDER / release / "cases.json").read_text())["cases"]
]


def attempt(case, *advice):
    """Whether the ranks are right, and the warnings or the error."""
    path = case["folder"] / case["file"]
    flags = [flag.replace("{folder}", str(case["folder"])) for flag in case["flags"]]
    done = pagerank("rank --top=all --format=json", path, flags, list(advice), status=None)
    said = "".join(re.findall(r"(?s)(?:warning|error): .*", done.stderr)).replace(str(path), "")
    assert done.returncode in (0, 1), said
    if done.returncode != 0:
        return False, said
    graph = nx.DiGraph()
    graph.add_nodes_from(case.get("nodes", []))
    graph.add_weighted_edges_from([*edge, 1][:3] for edge in case["edges"])
    found = {str(top["node"]): top["rank"] for top in json.loads(done.stdout)["runs"][0]["top"]}
    return found == pytest.approx(nx.pagerank(graph, tol=1e-13, max_iter=1000), abs=1e-8), said


@pytest.mark.parametrize("case", LATER, ids=lambda case: case["file"])
def test_later_case(case):
    is_right, said = attempt(case)
    advice = re.search(r"--[a-z-]+(=[\w,]*\w)?", said)
    if is_right or case["must"] == "read":
        assert is_right, said
    elif case["must"] == "warn":
        assert re.search(case["says"], said, re.IGNORECASE)
    elif case["must"] == "explain" and not advice:
        assert re.search("write one edge a line|an edge is an object", said)
    else:
        assert attempt(case, advice[0]) == (True, "")


@pytest.mark.parametrize("mark", ["->", "-->", "==>", "::"])
def test_a_long_separator_is_taken_whole(mark):
    write("g.txt", "".join(f"{a}{mark}{b}\n" for a, b in ("ab", "bc", "ca")))
    assert links("g.txt")[0] == {"a": ["b"], "b": ["c"], "c": ["a"]}


@pytest.mark.parametrize(
    "text",
    [
        "a<->b\nb<->c\nc<->a\n",
        "a:::b\nb:::c\nc:::a\n",
        "a->b;\nb->c;\nc->a;\n",
        "A->B,C\nB->C\nC->A\nD->A,B\n",
        "1 2 3 -1\n2 3 -1\n3 1 -1\n4 1 2 3 -1\n",
    ],
)
def test_a_layout_that_no_flag_reads_gets_no_flag_that_fails(text):
    said = pagerank("stats", write("g.txt", text), status=None).stderr
    advice = re.search(r"(?s)(warning|error): .*", said)[0]
    assert not re.search("--columns=|--skip-missing|--input-format=adjacency", advice)


@pytest.mark.parametrize(
    "text", ["b <- a\nc <- a\nc <- b\na <- c\n", "a\t0.25\tb,c\nb\t0.25\tc\nc\t0.25\ta\n"]
)
def test_the_advice_gives_the_graph_that_was_meant(text):
    said = pagerank("stats", write("g.txt", text), status=None).stderr
    advice = re.search(r"(?s)(?:warning|error): .*?((--[\w=,-]*\w ?)+)", said)[1]
    assert links("g.txt", advice)[0] == {"a": ["b", "c"], "b": ["c"], "c": ["a"]}
