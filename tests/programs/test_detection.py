"""The rules of formats/src/detection/rules.cpp, each with the files that it is there for.

Wherever a message suggests a flag, the case shows that the flag gives the right graph.
"""

import re
from dataclasses import dataclass

import pytest
from support import ROOT, assert_refused, links, pagerank, write

PATH = {1: [2], 2: [3], 3: []}
ABC = {"a": ["b"], "b": ["c"], "c": []}
STAR = {1: [2, 3], 2: [3], 3: []}


@dataclass
class Case:
    text: str
    graph: dict | None = None
    refused: str = ""
    warned: str = ""
    way_out: str = ""  # Gives `graph`, after the refusal or the warning that names it.
    flags: str = ""
    name: str = "g"


def many(line, count=300):
    return "".join(line.format(i, i + 1) for i in range(count))


LISTS = {"a": ["b", "c"], "b": ["c"], "c": ["a"], "d": ["a", "b"]}
PAST_EXTRAS = "--input-format=adjacency --columns=1,3"
GAMES = "a|1|b|2\nb|2|c|1\nc|3|a|2\nd|1|b|3\nb|4|d|2\n"
LONG_PATH = {i: [i + 1] for i in range(300)} | {300: []}

RULES = {
    "follow_signature": [
        Case("\n%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n", PATH),
        Case("c x\np sp 3 2\na 1 2 9\na 2 3 9\n", PATH, name="g.txt"),
        Case("%%MatrixMarket matrix coordinate pattern general\n%3 3 2\n1 2\n2 3\n", PATH),
        Case(
            "*Partition p\n*Vertices 3\n1\n1\n2\n*Network n\n*Vertices 3\n*Arcs\n1 2\n2 3\n", PATH
        ),
        Case("#x.py\n# GMT Mon\n# \n1 2 3\n2 3\n", STAR),
        Case("#x.py\n# GMT Mon\n# \n1 1\n2 {}\n", refused="multiline"),
        Case("p tw 2 1\n1 2\n", {1: [2], 2: [1]}),
        Case("p edge 2 1\ne 1 2\ne 2 1\n", {1: [2], 2: [1]}),
        Case("% x\n*Vertices 3\n*Arcs\n1 2\n2 3\n", PATH),
        Case("graph theory\ntheory graph\n", {"graph": ["theory"], "theory": ["graph"]}),
        Case("1 2\n2 3\n", PATH, name="g.net"),
        Case("n 1 http://a\nn 2 http://b\nn 9 x\n\ne 1 2\n", {1: [2], 2: [], 9: []}),
        Case("t # 0\nv 1 7\nv 2 7\nv 3 8\ne 1 2 0\ne 2 3 0\nt # -1\n", PATH),
        Case(many("n {} " + "x" * 300 + "\n", 301) + many("e {} {}\n"), LONG_PATH),
        Case("t # 0\ne 1 2\nt # 1\ne 1 2\n", refused="second graph"),
    ],
    "refuse_other_formats": [
        Case("graph a {}\n", {"a": [], "graph": ["a"]}),
        Case("nodedef>name VARCHAR\na\n", refused="GDF"),
        Case("DL n=3\nformat=edgelist1\n", refused="UCINET"),
        Case('<?xml version="1.0"?>\n<graph label="x"/>', refused="XML other than"),
        Case("version https://git-lfs.github.com/spec/v1\nsize 9\n", refused="Git LFS"),
    ],
    "follow_extension": [
        Case("1 2 3\n2 3\n", STAR, name="g.adj"),
        Case("1\t[2, 3]\n2\t[3]\n3\t[]\n", STAR, name="g.adj"),
        Case("1\t2 3\n2\t3\n", STAR, name="g.adj"),
        Case("a;b,c\nb;c\n", {"a": ["b", "c"], "b": ["c"], "c": []}, name="g.adj"),
        Case("3 1\n2\n1", {1: [2], 2: [1], 3: []}, name="g.graph"),
        Case("2 2\n2\n1\n", {1: [2], 2: [1]}, name="g.graph"),
        Case(
            "3 1\n2 3\n\n\n",
            {1: [2, 3], 2: [1], 3: [1]},
            "",
            "reverse",
            "--undirected",
            name="g.graph",
        ),
        Case(
            "2 2 1\n2 1\n", {1: [2], 2: [1]}, "", "no %%MatrixMarket", "--undirected", name="g.mtx"
        ),
        Case("1 2\n2 3\n", PATH, "starts with %%", way_out="--input-format=edges", name="g.mtx"),
    ],
    "read_preamble": [
        Case("%sym unweighted\n% 1 3 3\n1 2\n", {1: [2], 2: [1], 3: []}),
        Case("% asym dynamic\n1 2 1 5\n1 3 1 6\n2 3 1 6\n1 3 -1 7\n1 2 -1 8\n1 2 +1 9\n", PATH),
        Case("% asym unweighted\n% 2 2 2\n1 2\n2 3\n", PATH, warned="ids go up to 3"),
        Case("# Nodes: 9 Edges: 20\n1 2\n2 3\n", PATH, warned="cut off"),
    ],
    "skip_listed_nodes": [
        Case("4\n0 Home page\n1 A, B\n2 1984\n3 C\n1 2\n2 3\n", PATH | {0: []}),
        Case("1 Home\n2 1984\n3 News\n1 2\n2 3\n", PATH),
        Case(many("{0} x{0}" + "x" * 300 + "\n", 301) + many("{} {}\n"), LONG_PATH),
        Case(
            many("{} " + "x" * 300 + "\n"),
            {str(i): ["x" * 300] for i in range(300)} | {"x" * 300: []},
            warned="row numbers",
        ),
        Case("1,First\n2,Second\n3,Third\n#\n1,2\n2,3\n", PATH),
        Case("301 300\n" + many("{} " + "x" * 300 + "\n", 301) + many("{} {}\n"), LONG_PATH),
    ],
    "find_separator": [
        Case("a,1 b,2\nb,2 c\nc d\n", {"a,1": ["b,2"], "b,2": ["c"], "c": ["d"], "d": []}),
        Case("a|b|{'x': 1, 'y': 2}\nb|c|{'x': 'p; q', 'y': 2}\n", ABC),
        Case("[0, 1],[1, 1]\n", {"[0, 1]": ["[1, 1]"], "[1, 1]": []}),
        Case('"Al"_Y\t"Al"\nAl\t"Al"\n', {'"Al"_Y': ['"Al"'], "Al": ['"Al"'], '"Al"': []}),
        Case('"a"\tb\nb\t"c"\n', ABC),
        Case('"a\tx\ny"\t"b"\n', {"a\tx\ny": ["b"], "b": []}, warned="spans lines"),
        Case('"a,b\nc",b\n', {'"a': ["b"], 'c"': ["b"], "b": []}, "", "spans lines", "--no-quotes"),
        Case('a,"b\n', {"a": ['"b'], '"b': []}, "never closed", way_out="--no-quotes"),
        Case("a,b\nb,c\nc,D.C.,a\n", warned="line 3: 'c,D.C.,a' has more fields"),
    ],
    "skip_count_lines": [
        Case("4\n2\n1 2\n2 3\n", PATH | {4: []}),
        Case("3\n0 1\n", {0: [1], 1: []}, "neither the nodes nor", way_out="--header"),
        Case("3\n1 2\n2 3\n", PATH),
        Case("2\n10 20\n20 30\n", {10: [20], 20: [30], 30: []}),
        Case("nodes 3\nedges: 2\n1 2\n2 3\n", PATH),
        Case("edges 4\nnodes 3\n1 2\n2 3\n1 3\n1 3\n", STAR),
        Case("edges 4\n1 2\n2 3\n1 3\n1 3\n", STAR),
        Case("nodes 5\n1 2\n2 3\n", PATH | {4: [], 5: []}),
        Case("3\n2\na b\nb c\n", ABC),
        Case("3\n9\n1 2\n2 3\n", PATH, warned="declares 9 edges"),
    ],
    "find_header": [
        Case("from_uid,to_uid\na,b\nb,c\n", ABC),
        Case("host,guest,margin\na,b,3\nb,c,1\n", ABC),
        Case("0,1\na,b\nb,c\n", ABC),
        Case("id,boss\n3,NULL\n1,2\n2,3\n", PATH, "NULL", way_out="--skip-missing"),
        Case("Links,,Values\nfrom,to,n\na,b,1\nb,c,2\n", ABC),
        Case("a,b,NA\nb,c,1\n", ABC),
    ],
    "choose_columns": [
        Case("when,CitedPaper,CitingPaper\nx,b,a\ny,c,b\n", ABC),
        Case("page_id_from,page_title_from,page_id_to,page_title_to\n1,a,2,b\n2,b,3,c\n", PATH),
        Case("srcport,dstport,srcaddr,dstaddr\n7,8,1,2\n7,8,2,3\n", PATH),
        Case("head,relation,tail\na,r,b\nb,s,c\n", ABC),
        Case("u,v,from_date,to_date\n1,2,7,8\n2,3,8,9\n", PATH),
        Case("Source,Target,Destination\na,_self,b\nb,_top,c\n", ABC),
        Case("from,to,target\na,b,x\n", {"a": ["b"], "b": []}, "", "may as well", "--columns=1,2"),
    ],
    "tell_names_from_numbers": [
        Case(
            "1 2\n2 x\n2 1\n", {"1": ["2"], "2": ["1", "x"], "x": []}, "'x'", way_out="--ids=names"
        ),
        Case("07 7\n", {"07": ["7"], "7": []}, warned="leading zeros", way_out="--ids=names"),
        Case("01 02\n02 03\n", PATH),
        Case("Rome Rome.\n", warned="a final dot"),
        Case("Rome rome\n", warned="'Rome' and 'rome' differ only in letter case"),
        Case("Éire x\nx éire\n", warned="letter case"),
        Case("caf\u00e9 cafe\u0301\n", warned="Unicode form"),
        Case("a 007\nb 7\n", warned="'007' and '7' differ only in leading zeros"),
    ],
    "weigh_comment_marks": [
        Case("# tags\n#a,#b\n#b,#c\n", {"#a": ["#b"], "#b": ["#c"], "#c": []}),
        Case("a\t#b\n# note\n#b\tc\n", {"a": ["#b"], "#b": ["c"], "c": []}),
        Case(
            "a,b\n#c,a\n",
            {"a": ["b"], "b": [], "#c": ["a"]},
            "a comment",
            way_out="--comments=none",
        ),
        Case("a,b\n#c,a\nb,c\n", ABC, "a comment", way_out="--comments='#'"),
        Case("%\ta\na\tb\n", {"%": ["a"], "a": ["b"], "b": []}, "", "line 1", "--comments=none"),
        Case(
            "a b\n#b a\n",
            {"a": ["b"], "b": [], "#b": ["a"]},
            "",
            "line 2",
            "--comments=none",
            name="g.adj",
        ),
    ],
    "spot_missing_values": [
        Case('"a","NA"\n"b",NA\nNA,NA\n', {"a": ["NA"], "NA": [], "b": []}),
        Case("a,b\nb,c\nc,NULL\n", ABC, warned="'NULL'", way_out="--skip-missing"),
        Case("a,b\nb,c\n,c\n", ABC, "two ids", way_out="--skip-missing"),
        Case("1,2\n2,3\n3,NA\n3,NA\n3,NA\n", PATH, "'NA'", way_out="--skip-missing"),
        Case("1.0,2.0\n2.0,3.0\n3.0,\n", PATH, "two ids", way_out="--skip-missing"),
    ],
    "find_decimal_mark": [
        Case("1;2;1,234\n2;3;1\n", PATH, "unclear", way_out="--decimal=comma", flags="--weights"),
        Case("1;2;1.500\n2;3;1\n", PATH, "thousands", way_out="--decimal=point", flags="--weights"),
    ],
    "follow_conventions": [
        Case("Winner,Loser\nb,a\nc,b\n", ABC, warned="winners first", way_out="--reverse"),
        Case("loser,winner\na,b\nb,c\n", ABC),
        Case("day,WTeamID,LTeamID\n7,2,1\n7,3,2\n", PATH, "", "winners", "--columns=3,2"),
        Case("2 1\n3 2\n", PATH, warned="cited paper", way_out="--reverse", name="g.cites"),
        Case("node1,node2,combined_score\na,b,1\n", None, "", "STRING", "--undirected"),
        Case("node1,node2,combined_score\na,b,1\nb,a,1\n", {"a": ["b"], "b": ["a"]}),
        Case(":START_ID(A),:END_ID(B)\n1,1\n", warned="id spaces 'A' and 'B'"),
        Case(":START_ID(A),:END_ID(B)\na1,b1\n", {"a1": ["b1"], "b1": []}),
    ],
    "judge_the_edges": [
        Case("1;2,3,\n2;3,\n", STAR, "list of its targets", way_out="--input-format=adjacency"),
        Case("1: 2 3\n2: 3\n", STAR, "list of its targets", way_out="--input-format=adjacency"),
        Case("1 -> 2\n2 -> 3\n", PATH, "relation", way_out="--columns=1,3"),
        Case("Al Gore x {}\nJo Doe x {}\n", refused="delimiter"),
        Case("1 2 0\n2 3 0\n", PATH),
        Case("0 1 1\n1 0 0\n1 1 0\n", {0: [1], 1: [0, 1]}, "dense", way_out="--input-format=edges"),
        Case("0 a b\n1 b c\n2 a b\n", ABC, warned="row numbers", way_out="--columns=2,3"),
        Case("0 Tea\n1 Milk\n2 Cup\n", warned="--labels"),
        Case("a pp b\nb pp c\na pd b\n", ABC, warned="more like", way_out="--columns=1,3"),
        Case("day|P1|P2\n70|1|2\n80|2|3\n90|1|2\n", PATH, "", "more like", "--columns=2,3"),
        Case("day,who,what\n70,a,x\n80,b,y\n90,a,z\n", warned="does not say"),
        Case("L a b\nL b c\nL a b\n", ABC, warned="more like", way_out="--columns=2,3"),
        Case("L a x\nL b y\nL c z\n", warned="same source", way_out="--columns=2,3"),
        Case("a 1\nb 1\nc 1\n", warned="same number"),
        Case("a 0.5\nb 0.25\nc 0.25\n", warned="measure"),
        Case("1 0.5\n2 0.25\n3 0.25\n", refused="measure"),
        Case("1 0.5\n2 0.25\n3 0.25\n", warned="measure", flags="--ids=names"),
        Case("a,b\nc\nd\ne\nf\ng\n", warned="few rows", flags="--skip-missing"),
        Case("a,,b\nb,,c\n", ABC, "no row has both", way_out="--columns=1,3"),
        Case(many("{}/{}\n"), refused="no edge is left", flags="--skip-missing"),
        Case(GAMES, warned="read as 'a' -> '1', 'b' -> '2'", way_out="--columns=1,3"),
        Case(GAMES, warned="more like", flags="--columns=2,4"),
        Case("a\tb,c\nb\tc,d\nc\ta\nd\ta,b\n", None, "", "list", "--input-format=adjacency"),
        Case("a b c d\nb c\nc d a\nd a\n", None, "", "list", "--input-format=adjacency"),
        Case("a 1 x\nb 2 y z\nc 0\n", None, "list", way_out=PAST_EXTRAS),
        Case("0.5: a\n0.3: b\n0.2: c\n", warned="measure"),
        Case("a:b,c\nb:c\nc:a\nd:a,b\n", LISTS, "list", way_out="--input-format=adjacency"),
        Case("a b,c\nb c\nc a\nd a,b\n", LISTS, "", "list", "--input-format=adjacency"),
        Case("a: b\na: c\nb: c\nc: a\nd: a\nd: b\n", LISTS, "", "list", "--input-format=adjacency"),
        Case("a\t0.2 b,c\nb\t0.2 c\nc\t0.2 a\nd\t0.2 a,b\n", LISTS, "", "list", PAST_EXTRAS),
        Case("1 0.2 2 3\n2 0.2 3\n3 0.2\n", STAR, "list", way_out=PAST_EXTRAS),
        Case("1 2 2 3\n2 1 3\n3 0\n", STAR, "list", way_out=PAST_EXTRAS),
        Case('from,to\na,"b,c"\nb,c\nc,"a,b"\n', warned="write one edge a line"),
        Case("Name,Friend 1\na,b\nb,c\n", ABC, "", "header", "--header", name="g.adj"),
        Case("1 1.0 2 3\n2 1.0 3\n3 1.0\n", STAR, "", "rank", "--columns=1,3", name="g.adj"),
        Case("1\t0.3\t2,3\n2\t0.3\t3\n3\t0.3\n", STAR, flags="--columns=1,3", name="g.adj"),
        Case("u,v,w\n0,1,1\n0,0,1\n0,0,0\n", warned="dense", way_out="--input-format=matrix"),
        Case("704.01 612.5\n704.01 611.2\n704.02 612.5\n", None, "whole", way_out="--ids=names"),
        # Stars and bipartite graphs are sound.
        Case("7,2.0,5\n5,3.0\n9,2.0,1\n"),
        Case("Lima\tRiga, TX\nRiga\tOslo, NY\nOslo\tLima, NY\n"),
        Case("source,target\nal,138.1\njo,721.2\ncy,309.8\n"),
        Case("al 7 click\njo 8\ncy 7 buy\n"),
        Case(many("{1}0 0 {0}\n")),
        Case(many("hub page{0}\n")),
        Case("".join(f"user{i % 70} {i % 9 + 500} {i % 5} 2020-01-{i % 28}\n" for i in range(300))),
        Case("".join(f"user{i} group{i % 3} {('guest', 'host')[i % 2]}\n" for i in range(300))),
    ],
    "hold_possible_counts": [
        Case("3 4\n1 2\n2 3\n1 2\n1 2\n", PATH),
        Case("4 3\n1 2\n2 3\n1 2\n1 2\n", PATH),
        Case("4 4 2\n1 2\n2 3\n", PATH | {4: []}),
        Case("3 2\n1 2 0.5\n2 3 1\n", PATH, flags="--weights"),
        Case("3 2\n1 2\n2 3\n", PATH, warned="may be counts", way_out="--header"),
        Case("3 1\n1 2\n2 3\n", {1: [2], 2: [3], 3: [1]}),
    ],
    "doubt_the_first_row": [
        Case("u,v\na,b\nb,c\n", ABC, warned="no other row", way_out="--header"),
        Case("paper,ref\nx/1,x/2\n", warned="unlike the rest"),
        Case("1 2 # first\n2 3\n2 3\n", PATH),
        Case("1 9 9 9\n1 2\n2 3\n", PATH, warned="unlike the rest", way_out="--header"),
        Case("People,Film\nAl,Up\nJo,It\n", warned="unlike the rest", way_out="--header"),
    ],
}


def test_each_rule_has_its_cases_and_its_row_in_the_manual():
    source = (ROOT / "formats/src/detection/rules.cpp").read_text().partition("kTableRules")[0]
    assert re.findall(r"^    (\w+), +//", source, re.MULTILINE) == list(RULES)
    manual = (ROOT / "docs/input-formats.md").read_text()
    rows = re.findall(r"^\| \d+ \| ([^|]+) \|", manual, re.MULTILINE)
    assert [row.lower().replace(" ", "_") for row in rows] == list(RULES)


@pytest.mark.parametrize(
    "case",
    [pytest.param(case, id=f"{rule}-{i}") for rule in RULES for i, case in enumerate(RULES[rule])],
)
def test_rule(case):
    command = [write(case.name, case.text), case.flags]
    if case.refused:
        assert_refused(pagerank("stats", *command, status=1), case.refused, case.way_out)
    else:
        found, said = links(*command)
        warnings = "".join(line for line in said.splitlines() if "warning:" in line)
        assert bool(warnings) == bool(case.warned), said
        assert case.warned in warnings and case.way_out in warnings
    if case.way_out:
        found, _ = links(*command, case.way_out.replace("'", ""))
    if case.graph:
        assert found == case.graph


def test_the_summary_shows_how_the_file_was_understood():
    _, said = links(write("g", "My title\nid;to;from\n7;b;a\n# note\n8;c;b\n"))
    for phrase in (
        "edge list",
        "first edge 'a' -> 'b'",
        "split at ';'",
        "title and header on line 2 skipped",
        "edges from 'from' to 'to'",
        "comment lines skipped: 1",
    ):
        assert phrase in said
