"""GraphML, GEXF, GML, Pajek and node-link JSON, against the libraries that write them."""

import json
import random

import igraph
import networkx as nx
import pytest
from support import assert_refused, links, pagerank, ranks, write

PATH = {1: [2], 2: [3], 3: []}
ABC = {"a": ["b"], "b": ["c"], "c": []}
NETWORKX_WRITERS = {
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "pajek": nx.write_pajek,
    "json": lambda graph, path: write(path, json.dumps(nx.node_link_data(graph))),
}


def random_graph(seed, letters):
    """Of each class in turn, with isolated nodes, self-loops and edges without a weight."""
    draw = random.Random(seed)
    graph = (nx.DiGraph, nx.Graph, nx.MultiDiGraph, nx.MultiGraph)[seed % 4]()
    names = [f"x{''.join(draw.choices(letters, k=draw.randrange(6)))}y{i}" for i in range(30)]
    nodes = draw.sample(range(1000), 30) if seed % 3 == 2 else names
    graph.add_nodes_from(nodes)
    for _ in range(draw.randrange(20, 90)):
        weight = draw.choice([{}, {"weight": draw.randrange(1, 9)}, {"weight": draw.random()}])
        graph.add_edge(draw.choice(nodes[3:]), draw.choice(nodes[3:]), **weight)
    return graph


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("form", NETWORKX_WRITERS)
def test_round_trip_through_networkx(form, seed):
    graph = random_graph(seed, "aé東😀 ,<'[]#%*" + ("" if form == "pajek" else '"&;\\'))
    NETWORKX_WRITERS[form](graph, "g")
    flags, weight = ("--weights", "weight") if seed != 3 else ("--duplicates=count", None)
    expected = nx.pagerank(graph, weight=weight, tol=1e-13, max_iter=1000)
    assert ranks("g", flags) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("form", ["graphml", "graphmlz", "gml", "pajek"])
def test_round_trip_through_igraph(form, directed):
    draw = random.Random(form)
    graph = igraph.Graph(20, [draw.sample(range(18), 2) for _ in range(50)], directed=directed)
    names = [f'say "{i}" & go' for i in range(20)]
    graph.vs["id" if form == "pajek" and igraph.__version__ < "1" else "name"] = names
    graph.es["weight"] = [draw.randrange(1, 99) / 8 for _ in graph.es]
    graph.write("g", format=form)
    expected = dict(zip(names, graph.pagerank(weights="weight"), strict=True))
    assert ranks("g --weights") == pytest.approx(expected, abs=1e-8)


def graphml(body, keys="", kind="directed"):
    return f'<graphml>{keys}<graph edgedefault="{kind}">{body}</graph></graphml>'


EDGES = '<edge source="1" target="2"/><edge source="2" target="3"/>'
YED = (
    '<node id="{}"><data key="d"><y:ShapeNode><y:NodeLabel>{}<y:Model/></y:NodeLabel>'
    "</y:ShapeNode></data></node>"
)
FORMS = {
    "edges of both kinds": (
        graphml(
            '<edge source="1" target="2" directed="true"/><edge source="2" target="3"/>',
            kind="undirected",
        ),
        {1: [2], 2: [3], 3: [2]},
    ),
    "nested graph": (
        graphml(f'<node id="1"><graph><node id="2"/><node id="3"/>{EDGES}</graph></node>'),
        PATH,
    ),
    "yed": (
        graphml(
            "".join(map(YED.format, "123", "abc")) + EDGES,
            '<key id="d" yfiles.type="nodegraphics"/>',
        ),
        ABC,
    ),
    "declared encoding": (
        (
            '<?xml version="1.0" encoding="windows-1252"?><!-- <x> -->' + graphml('<node id="€"/>')
        ).encode("cp1252"),
        {"€": []},
    ),
    "utf-16": (('<?xml version="1.0" encoding="UTF-16"?>' + graphml(EDGES)).encode("utf-16"), PATH),
    "numbers, then a name": (
        graphml(EDGES + "".join(f'<node id="{n}"/>' for n in "123x")),
        {"1": ["2"], "2": ["3"], "3": [], "x": []},
    ),
    "gexf labels": (
        '<gexf><graph defaultedgetype="directed"><nodes><node id="1" label="a"><nodes>'
        f'<node id="2" label="b"/></nodes></node><node id="3" label="c"/></nodes><edges>{EDGES}'
        "</edges></graph></gexf>",
        ABC,
    ),
    "gexf mutual": (
        '<gexf><graph defaultedgetype="directed"><edge source="1" target="2" type="mutual"/>'
        "</graph></gexf>",
        {1: [2], 2: [1]},
    ),
    "gml with its direction last": (
        'Creator "x"\ngraph\n[\n# note\n edge [source 1 target 2 graphics [ x [ y 1 ] ] ]\n'
        "edge[source 2 target 3] directed 1 ]",
        PATH,
    ),
    "gml with a shared label": (
        'graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] '
        'node [ id 3 label "b" ] node [ id 4 ] ]',
        {"a (1)": [], "a (2)": [], "b": [], "4": []},
    ),
    "gml with categories": (
        "graph [" + "".join(f' node [ id {i} label "red" ]' for i in range(3)) + "]",
        {0: [], 1: [], 2: []},
    ),
    "pajek lists": (
        '*Network x\n*Vertices 3\n1 "a" 0 0\n2 b\n3 "c"\n*Arcslist\n1 2\n2 3\n*Edges\n',
        ABC,
    ),
    "pajek matrix": (
        "*vertices 3\n*matrix\n0 1 0\n0 0 2.5\n0 0 0\n*Partition p\n*Vertices 3\n1\n1\n2\n",
        PATH,
    ),
    "pajek with two modes": ("*Vertices 3 1\n*Matrix\n1 0\n", {1: [2], 2: [1], 3: []}),
    "json by place": (
        '{"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}],\n'
        '"nodes": [{"name": "a", "x": NaN}, {"id": "b"}, {"name": "\\u0063"}], "directed": true}',
        ABC,
    ),
    "json with tuples": (
        '{"directed": false, "nodes": [], "edges": [{"source": [0, 0], "target": [0, 1]}]}',
        {"(0, 0)": ["(0, 1)"], "(0, 1)": ["(0, 0)"]},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    text, expected = FORMS[form]
    found, said = links(write("g", text))
    assert found == expected and "warning" not in said


def test_labels_can_be_ignored():
    _, said = links(write("g", FORMS["gexf labels"][0]))
    assert "--no-labels" in said and links("g --no-labels")[0] == PATH


def test_a_default_weight():
    keys = '<key id="w" for="edge" attr.name="weight"><default>2</default></key>'
    body = '<edge source="0" target="1"/><edge source="0" target="2"><data key="w">1</data></edge>'
    write("g", graphml(body + '<edge source="1" target="0"/><edge source="2" target="0"/>', keys))
    assert ranks("g --weights")[1] == pytest.approx(0.325676, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        '{"links": [{"source": 1, "target": 2}]}',
        '<graphml><graph><edge source="1" target="2"/></graph></graphml>',
    ],
)
def test_a_file_that_does_not_say_its_direction(text):
    found, said = links(write("g", text))
    assert found == {1: [2], 2: []} and "warning" in said and "--undirected" in said
    assert links("g --undirected")[0] == {1: [2], 2: [1]}


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (graphml('<node id="1"/>' + EDGES), "does not list: 2"),
        (
            f"<graphml><graph edgedefault='directed'>{EDGES}</graph><graph/></graphml>",
            "only the first",
        ),
        (f'<gexf><graph mode="dynamic">{EDGES}</graph></gexf>', "all times"),
        ('*Vertices 2\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "hates"\n2 1\n', "several relations"),
    ],
)
def test_warnings(text, phrase):
    assert phrase in links(write("g", text))[1].split("warning:")[1]


LONG = "x" * (17 << 20)
BAD_DOCUMENTS = {
    "cut xml": (graphml(EDGES)[:-12], "cut off"),
    "no target": ('<graphml>\n<graph>\n<edge source="1"/>', "line 3: the <edge> has no target"),
    "hyperedge": (graphml("<hyperedge/>"), "hyperedge"),
    "external entity": (
        '<!DOCTYPE graphml [<!ENTITY e SYSTEM "secret">]>' + graphml("&e;"),
        "entities",
    ),
    "laughs": (
        '<!DOCTYPE graphml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + graphml("&b;"),
        "entities",
    ),
    "deep xml": ("<graphml>" + "<a>" * 999, "200 levels"),
    "deep gml": ("graph [" + " a [" * 999, "200 levels"),
    "deep json": ('{"a":' + "[" * 999, "200 levels"),
    "long xml": ('<graphml a="' + LONG, "16 MiB"),
    "long gml": ('graph [ a "' + LONG, "16 MiB"),
    "long json": ('{"a":"' + LONG, "16 MiB"),
    "cut gml": ("graph [\n node [ id 1 ]\n node [", "cut off"),
    "cut json": ('{"links": [{"source": 1, "target": 2}', "cut off"),
    "other json": ('{"a": {"b": 2}}', "not a node-link graph"),
    "two jsons": ('{"links": []}\n{"links": []}', "line 2: more follows"),
    "pajek index": ("*Vertices 2\n*Arcs\n1 3\n", "line 3: the index '3'"),
    "pajek boast": ("*Vertices 4000000000\n*Arcs\n1 3\n", "4000000000 nodes"),
    "cut matrix": ("*Vertices 2\n*Matrix\n0 1\n", "too few matrix entries"),
    "latin-1": (b'*Vertices 1\n1 "Z\xfcrich"\n', "--encoding"),
}


@pytest.mark.parametrize("kind", BAD_DOCUMENTS)
def test_bad_documents(kind):
    text, phrase = BAD_DOCUMENTS[kind]
    write("secret", '<node id="leaked"/>')
    assert_refused(pagerank("rank", write("bad", text), status=1), "bad: line", phrase)


@pytest.mark.parametrize("form", ["graphml", "gexf", "gml", "json"])
def test_a_weights_attribute_may_be_named(form):
    graph = nx.DiGraph()
    graph.add_edges_from([("a", "b", {"Weight": 9, "weight": 1, "cost": 3}), ("a", "c")])
    graph["a"]["c"].update(Weight=1, weight=2, cost=1)
    NETWORKX_WRITERS[form](graph, "g")
    for flag, name in (("--weights", "weight"), ("--weights=cost", "cost")):
        expected = nx.pagerank(graph, weight=name, tol=1e-13)
        assert ranks("g", flag) == pytest.approx(expected, abs=1e-8)
    assert_refused(pagerank("rank g --weights=price", status=1), "'price'")


def test_the_summary_says_who_settled_the_direction():
    edge = "edge [ source 1 target 2 ] ]"
    assert "as the file says" in links(write("g", "graph [ directed 0 " + edge))[1]
    assert "by default" in links(write("g", "graph [ " + edge))[1]
    assert "by default" in links(write("g", f"<gexf><graph>{EDGES}</graph></gexf>"))[1]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ('graph [ node [ id 1 label "K&ouml;ln &mdash; &x;" ] ]', {"Köln — &x;"}),
        ('*Vertices 2\n1 "C:\\a\\" 0.1 0.2\n2 "\\\\host\\b"\n', {"C:\\a\\", "\\\\host\\b"}),
        (
            graphml(
                YED.format("n0", "Group").replace(
                    "</node>", f"<graph>{YED.format('n0::n0', 'Inner')}</graph></node>"
                ),
                '<key id="d" yfiles.type="nodegraphics"/>',
            ),
            {"Group", "Inner"},
        ),
    ],
    ids=["named entities", "backslashes", "yEd group"],
)
def test_labels_survive(text, names):
    assert links(write("g", text))[0].keys() == names
