#!/usr/bin/env python3
"""Has auditwheel copy the libraries into a wheel, and adds their licence texts.

The texts come from the Debian or conda packages that the libraries, and the headers that were
compiled in, belong to. It needs auditwheel, patchelf, wheel and nanobind from PyPI.
"""

import argparse
import importlib.metadata
import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from pagerank_tools.shell import ToolError, output_of, run_main, write_file

# Each of these headers stands for a library that is only headers, or is linked statically.
HEADERS = ["CLI/CLI.hpp", "fmt/format.h", "hwy/highway.h", "nlohmann/json.hpp", "xxhash.h"]
COMMON_LICENCES = Path("/usr/share/common-licenses")


def conda_texts(file: str) -> tuple[str, list[Path]] | None:
    """`file` is a pattern for a path within the active environment."""
    for record in Path(os.environ.get("CONDA_PREFIX", "/nonexistent")).glob("conda-meta/*.json"):
        package = json.loads(record.read_text())
        if any(re.fullmatch(file, path) for path in package["files"]):
            texts = Path(package["extracted_package_dir"], "info/licenses").rglob("*")
            return package["name"], [text for text in texts if text.is_file()]
    return None


def debian_texts(file: str) -> tuple[str, list[Path]] | None:
    for listing in sorted(Path("/var/lib/dpkg/info").glob("*.list")):
        if not re.search(rf"^(/usr)?/{file}$", listing.read_text(errors="replace"), re.MULTILINE):
            continue
        name = listing.stem.partition(":")[0]
        notice = Path("/usr/share/doc", name, "copyright")
        if not notice.is_file():
            return name, []
        # Debian's notices only point to the long licences.
        cited = set(re.findall(rf"{COMMON_LICENCES}/([\w.+-]*\w)", notice.read_text()))
        return name, [notice, *(text for text in COMMON_LICENCES.iterdir() if text.name in cited)]
    return None


def texts_of(file: str, what: str) -> tuple[str, list[Path]]:
    found = conda_texts(file) or debian_texts(file)
    if not found or not found[1]:
        raise ToolError(f"no installed package has the licence text of {what}")
    return found


def pcg_texts() -> tuple[str, list[Path]]:
    own = Path(os.environ.get("PCG_INCLUDE_DIR", "/nonexistent")).parent.glob("LICENSE*")
    texts = sorted(own)
    return ("pcg", texts) if texts else texts_of(r"include/pcg_random\.hpp", "PCG")


def all_texts(unpacked: Path) -> dict[str, list[Path]]:
    found = [pcg_texts(), *(texts_of(re.escape(f"include/{name}"), name) for name in HEADERS)]
    for library in unpacked.glob("*.libs/*"):
        name = re.sub(r"-[0-9a-f]{8}(?=\.so)", "", library.name)  # auditwheel adds a hash.
        found.append(texts_of(rf"lib(64)?/([\w-]+/)?{re.escape(name)}", name))
    binding = importlib.metadata.files("nanobind") or []
    found.append(
        ("nanobind", [Path(str(file.locate())) for file in binding if "LICENSE" in file.name])
    )
    return dict(found)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path, help="as `pip wheel --no-deps .` builds it")
    parser.add_argument("--out", type=Path, default=Path("wheelhouse"), help="[wheelhouse]")
    arguments = parser.parse_args()
    module = [sys.executable, "-m"]
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        output_of([*module, "auditwheel", "repair", "--wheel-dir", work, arguments.wheel])
        (repaired,) = work.glob("*.whl")
        output_of([*module, "wheel", "unpack", "--dest", work / "unpacked", repaired])
        repaired.unlink()
        (unpacked,) = (work / "unpacked").iterdir()
        (metadata,) = unpacked.glob("*.dist-info")
        for package, texts in all_texts(unpacked).items():
            (metadata / "licenses" / package).mkdir(parents=True)
            for number, text in enumerate(texts, 1):
                shutil.copyfile(text, metadata / "licenses" / package / f"{number}-{text.name}")
        output_of([*module, "wheel", "pack", "--dest-dir", work, unpacked])
        (packed,) = work.glob("*.whl")
        write_file(arguments.out / packed.name, packed.read_bytes())
    print(arguments.out / packed.name)
    return 0


if __name__ == "__main__":
    run_main(main)
