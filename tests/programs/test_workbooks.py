"""Excel's .xlsx, as openpyxl writes it and in forms that it does not."""

import random
import zipfile

import networkx as nx
import openpyxl
import pytest
from support import assert_refused, links, pagerank, ranks

ABC = {"a": ["b"], "b": ["c"], "c": []}
EDGES = [["Source", "Target"], ["a", "b"], ["b", "c"]]


def workbook(name="g.xlsx", **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(name)
    return name


def with_cells(rows, texts="", copies=0):
    """A workbook whose sheet and shared texts have this XML. Other sheets may share its part."""
    with zipfile.ZipFile(workbook("plain.xlsx", Sheet=EDGES)) as plain:
        parts = {name: plain.read(name) for name in plain.namelist()}
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    parts["xl/texts.xml"] = f"<sst>{texts}</sst>"
    parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(
        b"</Rel", b'<Relationship Id="t" Type="x/sharedStrings" Target="texts.xml"/></Rel'
    )
    more = "".join(f'<sheet name="s{i}" r:id="rId1"/>' for i in range(copies))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(
        b"</sheets>", f"{more}</sheets>".encode()
    )
    with zipfile.ZipFile("g.xlsx", "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in parts.items():
            packed.writestr(name, data)
    return "g.xlsx"


@pytest.mark.parametrize("seed", range(4))
def test_round_trip(seed):
    draw = random.Random(seed)
    names = [f"x{''.join(draw.choices('aé東 ,;<&([' + chr(34), k=4))}{i}" for i in range(40)]
    nodes = names if seed % 2 else draw.sample(range(10**12), 40)
    graph = nx.DiGraph()
    for _ in range(300):
        graph.add_edge(draw.choice(nodes), draw.choice(nodes), weight=draw.random())
    rows = [["Title"], [], ["weight", None, "to", "from"]]
    rows += [[weight, None, b, a] for a, b, weight in graph.edges(data="weight")]
    expected = nx.pagerank(graph, tol=1e-13, max_iter=1000)
    assert ranks(workbook(Sheet=rows), "--weights") == pytest.approx(expected, abs=1e-8)


def test_which_sheet_is_read():
    other = [["x", "y"], ["y", "z"]]
    assert (
        links(workbook(Empty=[], Notes=[["About"], ["By", "me"]], Hidden=other, Data=EDGES))[0]
        == ABC
    )
    assert links(workbook(Nodes=other, Edges=EDGES))[0] == ABC
    workbook(One=other, Two=EDGES)
    assert_refused(pagerank("stats g.xlsx", status=1), "--member", "'One', 'Two'")
    assert links("g.xlsx --member=two")[0] == ABC
    assert_refused(pagerank("stats g.xlsx --member=Three", status=1), "'Three'")


def test_a_sheet_is_understood_as_csv_is():
    matrix = [[None, "a", "b", "c"], ["a", 0, 1, 0], ["b", None, None, 1], ["c", 0, 0, 0]]
    assert links(workbook(Sheet=matrix))[0] == ABC
    workbook(Sheet=[*EDGES, [], ["c"]])
    assert_refused(pagerank("stats g.xlsx", status=1), "g.xlsx: Sheet: line 5")
    workbook("titles.xlsx", Sheet=[["id", "label"], [1, "a"], [2, "b"], [3, "c"]])
    assert links(workbook(Sheet=[[1, 2], [2, 3]]), "--labels=titles.xlsx")[0] == ABC


def test_cells_of_every_kind():
    rows = (
        '<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>b_x0020_c</t></is></c></row>'
        '<row r="7"><c r="A7" t="str"><f>X()</f><v>b c</v></c><c r="B7" t="b"><v>1</v></c></row>'
    )
    texts = "<si><r><t>a</t></r><r><t>b</t></r><rPh><t>sound</t></rPh></si>"
    assert links(with_cells(rows, texts))[0] == {"ab": ["b c"], "b c": ["TRUE"], "TRUE": []}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ('<row><c t="s"><v>9</v></c></row>', "lacks"),
        ('<row r="99999999"><c><v>1</v></c></row>', "past the limit"),
        ('<row><c r="ZZZZ1"><v>1</v></c></row>', "past the limit"),
        ("<row><c>", "malformed"),
    ],
)
def test_refusals(rows, cause):
    assert_refused(pagerank("stats", with_cells(rows), status=1), cause)


def test_shared_texts_keep_to_a_memory_cap():
    with_cells("", f"<si><t>{'x' * 1000}</t></si>" * 5000)
    assert_refused(pagerank("stats g.xlsx --memory=32M", status=1), "save the sheet as CSV")


def test_sheets_that_share_one_part_have_a_limit():
    with_cells("<row><c><v>1</v></c></row>" * 20_000, copies=9000)
    assert_refused(pagerank("stats g.xlsx", status=1), "100 times its size")


def test_a_number_cell_keeps_its_point_beside_texts_with_commas():
    workbook(Sheet=[["from", "to", "weight"], ["a", "b", 1.234], ["a", "c", "2,5"]])
    graph = nx.DiGraph([("a", "b", {"weight": 1.234}), ("a", "c", {"weight": 2.5})])
    assert ranks("g.xlsx --weights") == pytest.approx(nx.pagerank(graph, tol=1e-13), abs=1e-8)


def test_nodes_and_labels_each_find_their_sheet():
    titles = [["id", "label"], [1, "a"], [2, "b"]]
    workbook(Edges=[[1, 2], [2, 1]], Nodes=[["id"], [1], [2], [4]], Labels=titles)
    assert links("g.xlsx --nodes=g.xlsx --labels=g.xlsx")[0] == {"a": ["b"], "b": ["a"], "4": []}
    workbook("plain.xlsx", Sheet=[["Oak, inc"], ["Elm"]])
    assert set(links("g.xlsx --labels=plain.xlsx")[0]) == {"Oak, inc", "Elm"}


def test_text_cells_stay_text():
    found, said = links(workbook(Sheet=[["3E1", 30], [30, "two\nlines"]]))
    assert found == {"3E1": ["30"], "30": ["two\nlines"], "two\nlines": []}
    assert "--no-quotes" not in said


def test_the_totals_of_a_table_are_no_edge():
    assert links(workbook(Sheet=[*EDGES, ["Total", "=SUBTOTAL(103,[Target])"]]))[0] == ABC
