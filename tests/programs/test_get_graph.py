"""scripts/get-graph, against a server of the test's own."""

import gzip
import hashlib
import http.server
import threading
from pathlib import Path

import pytest
from support import ROOT, call

FILES = {"web.graph": bytes(range(256)) * 40, "web.properties": b"nodes=3\n"}
FILES["web.md5sums"] = "".join(
    f"{hashlib.md5(content).hexdigest()}  {name}\n" for name, content in FILES.items()
).encode()


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        name, server = self.path.rpartition("/")[2], self.server
        if name not in server.files or self.path not in (f"/{name}", f"/web/{name}"):
            return self.send_error(404)
        content = server.files[name]
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) if server.has_ranges else 0
        server.asked.append((name, start))
        if start >= len(content):
            return self.send_error(416)
        self.send_response(206 if start else 200)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(content) - 1}/{len(content)}")
        self.send_header("Content-Length", str(len(content) - start))
        self.end_headers()
        self.wfile.write(content[start : server.cut_at])

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as own:
        own.files, own.asked, own.has_ranges, own.cut_at = dict(FILES), [], True, None
        own.url = f"http://127.0.0.1:{own.server_port}"
        threading.Thread(target=own.serve_forever, args=[0.01], daemon=True).start()
        yield own
        own.shutdown()


def get(server, flags="web --out=g/web.graph", path="", status=0):
    script = ROOT / "scripts/get-graph"
    return call(script, flags, f"--url={server.url}{path}", env={"no_proxy": "*"}, status=status)


def held():
    return {path.name: path.read_bytes() for path in Path("g").iterdir()}


def test_a_crawl_is_fetched_once(server):
    assert get(server).stdout == "g/web.graph\n" and held() == FILES
    server.asked.clear()
    get(server)
    assert server.asked == []


@pytest.mark.parametrize("variant", ["web-t", "web-hc", "web-nat", "web-hc-t"])
def test_a_variant_lies_in_its_crawls_folder(server, variant):
    server.files = {
        f"{variant}.graph": FILES["web.graph"],
        f"{variant}.properties": FILES["web.properties"],
        "web.md5sums": FILES["web.md5sums"].replace(b"web.", f"{variant}.".encode()),
    }
    get(server, f"{variant} --out=g/{variant}.graph")
    assert held()[f"{variant}.graph"] == FILES["web.graph"]


@pytest.mark.parametrize("has_ranges", [True, False])
def test_a_download_that_was_cut_off_goes_on(server, has_ranges):
    server.cut_at, server.has_ranges = 1000, has_ranges
    assert "cut off" in get(server, status=1).stderr and "web.graph" not in held()
    server.cut_at = None
    get(server)
    assert held() == FILES and server.asked[-1] == ("web.graph", 1000 * has_ranges)


@pytest.mark.parametrize("size", [10, 99999])
def test_the_rest_of_another_version_is_given_up(server, size):
    Path("g").mkdir()
    Path("g/web.graph.part").write_bytes(b"x" * size)
    assert "starts again" in get(server).stderr and held() == FILES


def test_what_is_wrong_is_refused_and_nothing_is_replaced(server):
    server.files["web.graph"] = b"damaged"
    assert "wrong MD5" in get(server, status=1).stderr
    assert not list(Path("g").glob("web.graph*"))
    Path("g/web.graph").write_text("mine")
    assert "something else" in get(server, status=1).stderr and held()["web.graph"] == b"mine"
    assert "404" in get(server, "other --out=g/other.graph", status=1).stderr
    assert "no name" in get(server, "../up", status=2).stderr


def test_wiki_vote_is_resumed_and_unpacked(server, wiki):
    original = (wiki.parent / "Wiki-Vote.txt").read_bytes()
    server.files["w.gz"], server.cut_at = gzip.compress(original), 5000
    get(server, "wiki-Vote --out=g/w.txt", "/w.gz", status=1)
    server.cut_at = None
    get(server, "wiki-Vote --out=g/w.txt", "/w.gz")
    assert held() == {"w.txt": original} and server.asked[-1] == ("w.gz", 5000)
