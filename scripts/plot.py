#!/usr/bin/env python3
"""Draws whatever varies in bench_pagerank's reports: PNG, SVG and one HTML page."""

import argparse
from pathlib import Path

from pagerank_tools.reports import load_reports
from pagerank_tools.shell import printable, require, run_main


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reports", nargs="+", type=Path, metavar="REPORT")
    parser.add_argument("--out", type=Path, default=Path("plots"), metavar="DIR", help="[plots]")
    arguments = parser.parse_args()
    require("matplotlib")
    reports = load_reports(arguments.reports)

    from pagerank_tools.page import publish

    print(printable(str(publish(reports, arguments.out))))
    return 0


if __name__ == "__main__":
    run_main(main)
