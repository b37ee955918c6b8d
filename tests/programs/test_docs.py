"""The manual's links lead somewhere, and its quick commands run."""

import os
import re

import pytest
from support import BIN, ROOT, adds_no_code_paths, call

PAGES = [ROOT / "README.md", ROOT / "results/README.md", *sorted(ROOT.glob("docs/*.md"))]


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    """The file and the anchor of each link within the project."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose_of(page)):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_has_its_target(page):
    broken = [
        (path, anchor)
        for path, anchor in links_of(page)
        if not path.exists() or (anchor and anchor not in anchors_of(path))
    ]
    assert broken == []


def quick_commands_of(page):
    """A console block marks its commands with a dollar. Benchmarks take too long."""
    for kind, block in re.findall(r"^```(sh|console)\n(.*?)^```", page.read_text(), re.M | re.S):
        commands = re.findall(r"^\$ (.*)" if kind == "console" else r"^(.+)", block, re.M)
        yield from (command for command in commands if not command.startswith("bench_"))


@adds_no_code_paths
@pytest.mark.parametrize("name", ["algorithms", "checking", "commands", "input-formats"])
def test_the_examples_run_as_written(name):
    commands = list(quick_commands_of(ROOT / f"docs/{name}.md"))
    assert commands
    for command in commands:
        call("bash -o pipefail -c", [command], env={"PATH": f"{BIN}:{os.environ['PATH']}"})


@adds_no_code_paths
def test_the_assignment_and_the_class_give_the_output_that_the_tutorial_shows():
    steps = (ROOT / "docs/tutorial.md").read_text().partition("\n## 6.")[2]
    steps = steps.replace("../../..", str(ROOT)).replace("--N=1e3,1e4", "--N=100,200")
    shown = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", steps, re.MULTILINE)
    assert len(shown) > 10
    for command, lines in shown:
        status = int(bool(re.search(r"check.*(first-try|class)", command)))
        path = f"{BIN}:{os.environ['PATH']}"
        output = call("bash -c", [command], status=status, env={"PATH": path}).stdout
        # The errors of right files are rounding, which differs between processors.
        for line in re.sub(r"(right|wrong) .*", r"\1", lines).splitlines():
            assert line in output


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) <= {path for path, _ in links_of(PAGES[0])}
