"""Files as they are downloaded: compressed, or in archives."""

import bz2
import gzip
import io
import lzma
import random
import subprocess
import tarfile
import zipfile
import zlib

import pytest
from support import assert_refused, links, pagerank, stats, write

TEXT = b"1 2\n2 3\n"
PATH = {1: [2], 2: [3], 3: []}


def zstd(data, *flags):
    return subprocess.run(["zstd", *flags], input=data, capture_output=True, check=True).stdout


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def tarred(members, form=tarfile.PAX_FORMAT):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w", format=form) as archive:
        for name, data in members.items():
            (info := tarfile.TarInfo(name)).size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return packed.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "xz": lzma.compress,
    "bzip2": bz2.compress,
    "zstd --long": lambda data: zstd(data, "--long=31"),
    "zip": lambda data: zipped({"README": b"x", "a/g.txt": data}),
    "stored zip of gzip": lambda data: zipped({"g.gz": gzip.compress(data)}, zipfile.ZIP_STORED),
    "zip with bzip2": lambda data: zipped({"g": data}, zipfile.ZIP_BZIP2),
    "tar.bz2": lambda data: bz2.compress(tarred({"k/meta.k": b"x", "k/out.k": data})),
    "tar.xz": lambda data: lzma.compress(tarred({"d" * 120 + "/g": data}, tarfile.GNU_FORMAT)),
}


@pytest.mark.parametrize("packer", PACKERS)
def test_round_trip_and_damage(packer):
    draw = random.Random(packer)
    edges = {(draw.randrange(10**6), draw.randrange(10**6)) for _ in range(20_000)}
    text = "".join(f"{source} {target}\n" for source, target in edges).encode()
    packed = PACKERS[packer](text)
    expected = stats(write("plain", text))
    assert expected["edges"] == len(edges) and stats(write("g", packed)) == expected
    with subprocess.Popen(["cat", "g"], stdout=subprocess.PIPE) as pipe:
        assert f"{len(edges)} edges" in pagerank("stats -", stdin=pipe.stdout).stderr
    cut = draw.randrange(100, len(packed) - 20)
    assert_refused(pagerank("stats", write("g", packed[:cut]), status=1), "cut off")
    flipped = bytearray(packed)
    flipped[draw.randrange(1000, len(packed) - 1000)] ^= 1
    assert_refused(pagerank("stats", write("g", bytes(flipped)), status=1), "g: ")


@pytest.mark.parametrize("compress", [lzma.compress, bz2.compress])
def test_several_members(compress):
    assert links(write("g", compress(TEXT[:5]) + compress(b"") + compress(TEXT[5:])))[0] == PATH


def test_zip64(monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 1)
    packed = zipped({"README": b"x", "g": TEXT})
    assert b"PK\x06\x06" in packed and links(write("g", packed))[0] == PATH


@pytest.mark.parametrize(
    "members",
    [
        {
            "karate.gml": b"graph [ directed 1 edge [source 1 target 2] edge [source 2 target 3] ]",
            "karate.txt": b"About",
        },
        {"nodes.csv": b"1\n", "edges.csv": TEXT},
        {"g.csv": TEXT, "__MACOSX/._g.csv": b"\0", "LICENSE.txt": b"x"},
        {
            "m/m_b.mtx": b"x",
            "m/m.mtx": b"%%MatrixMarket matrix coordinate pattern general\n3 3 2\n" + TEXT,
        },
    ],
)
def test_the_one_graph_is_found(members):
    assert links(write("g.zip", zipped(members)))[0] == PATH


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_choosing_a_member(pack):
    write("g", pack({"d/nodes.csv": b"1\n", "d/\x1bedges.csv": b"", "d/edges.csv": TEXT}))
    assert_refused(
        pagerank("rank g", status=1), "--member", "d/nodes.csv, d/\\x1bedges.csv, d/edges.csv"
    )
    assert_refused(pagerank("rank g --member=x", status=1), "no member is called 'x'")
    found, said = links("g --member=edges.csv")
    assert found == PATH and "g: d/edges.csv: edge list" in said


LDBC = {"x.e": b"1 2\n", "x.v": b"1\n2\n9\n", "x.properties": b"graph.x.directed = false\n"}


def test_ldbc_companions():
    expected = {1: [2], 2: [1], 9: []}
    assert links(write("x.tar.zst", zstd(tarred(LDBC | {"x-PR": b"1 0.5\n"}))))[0] == expected
    write("x.properties", LDBC["x.properties"])
    write("x.v.gz", gzip.compress(LDBC["x.v"]))
    assert links(write("x.e.gz", gzip.compress(LDBC["x.e"])))[0] == expected
    assert_refused(pagerank("rank x.e.gz -o x.v.gz", status=2), "x.v.gz")


def test_limit_on_expansion():
    (member := tarfile.TarInfo("g")).size = 1 << 40
    bomb = zstd(member.tobuf(tarfile.GNU_FORMAT)) + zstd(bytes(1 << 20)) * 300
    assert_refused(pagerank("rank", write("g", bomb), status=1), "500 times its size")


@pytest.mark.parametrize(
    ("packed", "phrase"),
    [
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(TEXT)))), "over 3 times"),
        (zipped({"inner.zip": zipped({"g": TEXT})}), "extract it first"),
        (zipped({"[Content_Types].xml": b"", "xl/sheet1.xml": b""}), "save the sheet as CSV"),
        (zipped({"g": TEXT}, zipfile.ZIP_LZMA), "not supported"),
        (zipped({}), "empty"),
    ],
    ids=range(5),
)
def test_refusals(packed, phrase):
    assert_refused(pagerank("rank", write("g", packed), status=1), phrase)


def test_a_window_that_does_not_fit_the_cap():
    write("g", zstd(TEXT, "--long=31"))
    assert_refused(pagerank("rank g --memory=64M", status=2), "raise --memory")


def test_a_name_that_only_ends_in_edges_promises_nothing():
    write("g", zipped({"pledges.csv": b"7 8\n", "network.csv": TEXT}))
    assert_refused(pagerank("rank g", status=1), "--member")
    assert links(write("g", zipped({"myEdges.csv": TEXT, "other.csv": b"7 8\n"})))[0] == PATH


@pytest.mark.parametrize(("kind", "link"), [(tarfile.SYMTYPE, "../v2"), (tarfile.LNKTYPE, "v2")])
def test_a_link_in_a_tar_archive_stands_for_its_member(kind, link):
    with tarfile.open(write("g", tarred({"v1": b"7 8\n", "v2": TEXT})), "a") as archive:
        for name, target in (("d/edges.csv", link), ("gone", "nothing")):
            info = tarfile.TarInfo(name)
            info.type, info.linkname = kind, target
            archive.addfile(info)
    assert links("g")[0] == PATH
    assert_refused(pagerank("rank g --member=gone", status=1), "link to 'nothing'")


def test_a_link_in_a_zip_archive_stands_for_its_member():
    (link := zipfile.ZipInfo("edges.csv")).external_attr = 0o120777 << 16
    assert links(write("g", zipped({"v 1": b"7 8\n", "v 2": TEXT, link: "v 2"})))[0] == PATH


def test_a_zip_entry_without_a_name_is_passed_over():
    (nameless := zipfile.ZipInfo("")).external_attr = 0o120777 << 16
    assert links(write("g", zipped({"edges.csv": TEXT, nameless: "gone"})))[0] == PATH


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, bz2.compress, zstd])
def test_bytes_behind_compressed_data(pack):
    assert "warning" not in links(write("g", pack(TEXT) + b"\r\n"))[1]
    found, said = links(write("g", pack(TEXT) + b"3 4\n"))
    assert found == PATH and "left out: '3 4" in said


def test_bgzip_ends_with_an_empty_block():
    def block(data):
        packed = gzip.compress(data)[10:-8]
        header = bytes.fromhex("1f8b08040000000000ff060042430200")
        numbers = [(len(packed) + 25, 2), (zlib.crc32(data), 4), (len(data), 4)]
        size, checksum, length = (number.to_bytes(width, "little") for number, width in numbers)
        return header + size + packed + checksum + length

    assert "warning" not in links(write("g", block(TEXT) + block(b"")))[1]
    assert "may be cut off" in links(write("g", block(TEXT)))[1]
