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


def test_shapes_of_a_small_graph():
    sys.path.insert(0, str(ROOT / "scripts"))
    from pagerank_tools.graph_shapes import shape_of

    shape = shape_of(write("g", "10 20\n10 70\n70 10\n30 70\n"), BIN / "pagerank")
    assert list(shape.out_degrees) == [2, 0, 1, 1] and list(shape.in_degrees) == [1, 1, 0, 2]
    assert sorted(shape.link_lengths) == [1, 1, 3, 3]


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
    done = script("study", "--only=6 --wiki=absent --out=s --bin", BIN)
    assert "get-graph wiki-Vote" in done.stderr
    assert Path("s/6-wiki/graphs.svg").exists()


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
