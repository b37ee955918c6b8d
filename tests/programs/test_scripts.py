import html
import json
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import (
    BIN,
    ROOT,
    adds_no_code_paths,
    assert_refused,
    call,
    write,
)

pytestmark = adds_no_code_paths
HOSTILE = '<b>"$x$\\'


def script(name, *parts, **options):
    return call(Path(sys.executable), ROOT / "scripts" / name, *parts, **options)


def report(name, *flags, **options):
    call(BIN / "bench_pagerank", "--repetitions=3", *flags, "--out", name, **options)
    return json.loads(Path(name).read_text())


def drawn():
    assert {p.stem for p in Path("p").glob("*.png")} == {p.stem for p in Path("p").glob("*.svg")}
    return {path.stem for path in Path("p").glob("*.png")}


def svg_text(name):
    return "".join(ElementTree.parse(f"p/{name}.svg").getroot().itertext())


def test_plot_of_one_run_from_version_1():
    script("plot.py", ROOT / "tests/stored/report-v1.json", "--out p")
    assert drawn() == {"phases", "convergence"}
    page = Path("p/index.html").read_text()
    assert page.count('src="') == page.count('src="data:') == 2


@pytest.mark.parametrize("release", ["5c9a480", "04edc8d"])
def test_a_released_report_is_plotted_and_compared(release):
    old = ROOT / "tests/stored" / release / "report.json"
    script("plot.py", old, "--out p")
    assert drawn() >= {"phases", "convergence", "by-blocks"}
    report("r.json", "--N=100 --blocks=2,10 --top=2")
    assert script("compare.py", old, "r.json").stdout.count("agree") == 5


def test_the_page_opens_with_the_programs_and_marks_rough_runs():
    example = f"{sys.executable} {ROOT}/examples/my_pagerank.py {{graph}} {{nodes}}"
    programs = [
        f"--program={HOSTILE}={example} {{beta}} 1e-9",
        f"--program=hasty={example} {{beta}} 0.1",
        "--program=broken=sh -c 'echo \"<i>oh\" >&2; exit 4' {graph}",
    ]
    report("r.json", "--N=100,1000 --repetitions=1", programs, status=1)
    script("plot.py", "r.json --out p")
    page = Path("p/index.html").read_text()
    assert page.index(html.escape(f"Is {HOSTILE} right?")) < page.index("<img")
    assert page.count("Is hasty right?") == 1 and "explained: steps" in page
    assert "<pre>&lt;i&gt;oh</pre>" in page and "<b>" not in page and "rough (" not in page
    assert svg_text("programs").count("times ours") == 2
    assert HOSTILE in svg_text("programs-growth") and "hasty" not in svg_text("programs-growth")

    [run] = report("r.json", "--N=1000 --epsilon=0.01 --norm=l2")["runs"]
    script("plot.py", "r.json --out p")
    assert f"rough (error up to {run['error_bound']:.2g})" in Path("p/index.html").read_text()


def test_plot_draws_what_varies_and_marks_unconverged_runs():
    report("r.json", "--N=100 --blocks=2,10 --beta=0.1,0.9 --max-iterations=9", status=3)
    script("plot.py", "r.json --out p")
    assert drawn() == {"answer", "answer-2", "phases", "convergence", "by-blocks", "by-beta"}
    assert "not converged" in svg_text("convergence")
    page = Path("p/index.html").read_text()
    assert "<th>β=0.1: node (rank)</th><th>β=0.9: node (rank)</th>" in page and "Top 10" not in page


def test_page_has_the_findings_the_guide_and_the_trade():
    flags = "--N=1000 --blocks=1,4 --storage=file --ranks=file --cache=warm,cold --iterations=2"
    said = report("r.json", flags)["findings"]
    script("plot.py", "r.json --out p")
    assert all(word in svg_text("trade") for word in ("Peak memory", "cost model", "Time, warm"))
    assert "solve (2 iterations only)" in svg_text("phases")
    page = Path("p/index.html").read_text()
    assert all(html.escape(one.removeprefix("In short: ").split("? ")[-1]) in page for one in said)
    assert "How many blocks?" in page and "forces tiles" in page


def test_the_page_shows_before_it_tells():
    report("r.json", "--N=20000 --blocks=2,100 --iterations=2 --repetitions=4")
    script("plot.py", "r.json --out p")
    page = Path("p/index.html").read_text().partition("</style>")[2]
    opening, _, rest = page.partition("<figure>")
    assert "Use " in opening and len(re.sub("<.*?>", " ", opening).split()) <= 120
    marks = ['alt="answer"', "<table>", "What do more blocks cost?", "Which method?"]
    assert sorted(marks, key=rest.index) == marks
    assert "Traffic through the caches" in svg_text("answer")


def test_the_page_says_how_graphs_differ_and_when_blocks_pay():
    call(BIN / "pagerank", "generate --N=300 --model=rmat -o g.txt")
    flags = "--like=g.txt --input=g.txt --model=uniform --N=1e3,3e3 --blocks=2 --repetitions=4"
    report("r.json", flags, "--method=block-stripe,unblocked")
    script("plot.py", "r.json --out p")
    opening, _, rest = Path("p/index.html").read_text().partition("<figure>")
    assert all(words in opening for words in ("a close stand-in", "a poor stand-in", "which size"))
    marks = ['alt="sizes"', 'alt="shapes"', "distance to the known ranks"]
    assert sorted(marks, key=rest.index) == marks
    assert all(name in svg_text("shapes") for name in ("like-g.txt", "uniform", "In-degrees"))


def test_a_histogram_becomes_the_share_with_at_least_each_value():
    sys.path.insert(0, str(ROOT / "scripts"))
    from pagerank_tools.graph_shapes import share_at_least

    assert share_at_least([(0, 2), (1, 1), (2, 0), (4, 1)]) == ([1, 2, 4], [0.5, 0.25, 0.25])


def test_reports_are_drawn_apart_unless_they_are_parts_of_one_study():
    flags = "--N=2000 --method=block-stripe --iterations=2"
    for folder, blocks in (("laptop", "2,20"), ("server", "5,50")):
        Path(folder).mkdir()
        last = report(f"{folder}/r.json", flags, f"--blocks={blocks}")
    both = "laptop/r.json server/r.json"
    script("plot.py", both, "--out p")
    assert "laptop" not in svg_text("answer")

    last["context"]["cpu"] = "Another CPU"
    write("server/r.json", json.dumps(last))
    script("plot.py", both, "--out p")
    for name in ("answer", "by-blocks"):
        assert "laptop/r" in svg_text(name) and "server/r" in svg_text(name)
    assert "server/r.json (Another CPU" in Path("p/index.html").read_text().partition("<figure>")[0]

    report("laptop/r.json", flags, "--blocks=5,50")
    said = script("compare.py", both).stderr
    assert "old: laptop/r.json" in said and "new: server/r.json (Another CPU" in said


def test_graph_name_stays_text():
    report("r.json", "--N=100 --input", write(HOSTILE, "<i> b\nb c\n"))
    script("plot.py", "r.json --out p")
    assert all(HOSTILE in svg_text(name) for name in ("phases", "convergence", "graphs"))
    page = Path("p/index.html").read_text()
    assert "&lt;b&gt;&quot;$x$\\" in page and "<b>" not in page and "<i>" not in page
    assert HOSTILE in script("compare.py", "r.json r.json").stdout


@pytest.mark.parametrize(("name", "words"), [("plot.py", "bad"), ("compare.py", "bad bad")])
def test_bad_reports(name, words):
    sound = (ROOT / "tests/stored/report-v1.json").read_text()
    for content, phrase in (
        (sound[:-40], "cut off"),
        (sound.replace('"schema_version": 1', '"schema_version": 9'), "schema version 9"),
        (sound.replace('"residuals"', '"other"'), "residuals"),
        ("[]", "not a report"),
    ):
        write("bad", content)
        assert_refused(script(name, words, status=1), "bad:", phrase)


def test_compare_tells_regressions_from_noise():
    edited = report("old", "--N=100")
    run = edited["runs"][0]
    run["seconds"]["solve"]["samples"] = [1.0, 1.01, 0.99]
    write("old", json.dumps(edited))

    def compare(samples, status):
        run["seconds"]["solve"]["samples"] = samples
        write("new", json.dumps(edited))
        return script("compare.py", "old new --fail-above=10", status=status)

    assert "2.00 (1.96 to 2.05)" in compare([2.0, 2.02, 1.98], 3).stdout
    script("compare.py", "old new")
    assert "agree" in compare([0.5, 2.0, 8.0], 0).stdout
    assert "one sample" in compare([5.0], 0).stdout
    run["top"][0]["node"] = 12345
    assert "ranks differ" in compare([1.0, 1.0], 3).stdout
    edited["context"]["cpu"] = run["graph"]["checksum"] = "other"
    warnings = compare([1.0, 1.0], 0).stderr
    assert "machines differ" in warnings and "graphs differ" in warnings


def test_study_runs_without_wiki_data():
    done = script("study", "--only=6-wiki --wiki=absent --out=s --bin", BIN)
    assert "get-graph wiki-Vote" in done.stderr
    assert Path("s/6-wiki/graphs.svg").exists()


def test_study_sets_lifts_beside_their_original():
    ring = write("a ring.txt", "".join(f"{node} {(node + 1) % 7115}\n" for node in range(7115)))
    script("study", "--only=6-wiki-lifts --out=s --bin", BIN, ["--wiki", ring])
    runs = json.loads(Path("s/6-wiki-lifts/report.json").read_text())["runs"]
    assert {run["graph"]["copies"] for run in runs} == {None, 1, 4, 14, 42, 141}
    assert Path("s/6-wiki-lifts/sizes.svg").exists()


def test_peers_lists_the_absent_and_checks_the_present():
    script(
        "peers.py",
        "--N= --rounds=1 --tasks=solve --pages=small --out=p --bin",
        BIN,
        "--input",
        write("g", "0 1\n1 2\n2 0\n1 1\n0 3\n"),
    )
    result = json.loads(Path("p/peers.json").read_text())
    assert "GPOP" in result["absent"]
    assert result["pages"] == "small"
    assert {e["name"]: e["ranks_agree"] for e in result["races"][0]["entries"]}["SciPy"] is True
    assert drawn() == {"solve"}
