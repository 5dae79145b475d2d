import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from drawn_map import draw, write_day

from mfisp.data.geometry import great_circle
from mfisp.maps import cache, engine, service


@pytest.fixture(scope="session")
def town_map(tmp_path_factory):
    return draw(tmp_path_factory.mktemp("map") / "towns.osm.pbf")


def _keep_maps_in(folder, monkeypatch):
    for module in (cache, engine):
        monkeypatch.setattr(module, "cache_folder", lambda: folder)
    return folder


@pytest.fixture(autouse=True)
def _shared_cache(tmp_path_factory, monkeypatch):
    _keep_maps_in(tmp_path_factory.getbasetemp() / "maps", monkeypatch)
    monkeypatch.setattr(service, "_RETRY", service._RETRY.new(backoff_factor=0))


@pytest.fixture
def empty_cache(tmp_path, monkeypatch, _shared_cache):
    return _keep_maps_in(tmp_path / "maps", monkeypatch)


@pytest.fixture
def day(tmp_path):
    return write_day(tmp_path / "day")


@pytest.fixture
def serve():
    """Starts a server on loopback. `answer(path, query)` gives a status, a body and perhaps headers."""
    servers = []

    def start(answer):
        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                url = urlsplit(self.path)
                server.requests.append((self.path, dict(self.headers)))
                status, body, *headers = answer(url.path, {k: v[0] for k, v in parse_qs(url.query).items()})
                if status:
                    self.send_response(status)
                    for header in headers:
                        self.send_header(*header)
                    self.end_headers()
                    self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())

            def log_message(self, *_):
                pass

        servers.append(server := ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


def _as_the_crow_flies(path, query):
    """Roads are 1.5 times the great circle, at 10 m/s."""
    pairs = [[*map(float, pair.split(","))] for pair in path.rpartition("/")[2].split(";")]
    if "/route/" in path:
        return 200, {"code": "Ok", "routes": [{"geometry": {"coordinates": pairs}}]}
    points = np.array(pairs)[:, ::-1]
    origins, destinations = ([*map(int, query[name].split(";"))] for name in ("sources", "destinations"))
    metres = 1500 * great_circle(points[origins, None], points[destinations])
    snaps = [{"distance": 5, "name": "", "location": pairs[origin]} for origin in origins]
    return 200, {
        "code": "Ok",
        "distances": metres.tolist(),
        "durations": (metres / 10).tolist(),
        "sources": snaps,
    }


@pytest.fixture
def crow():
    return _as_the_crow_flies


@pytest.fixture
def crow_server(serve):
    """It stands in for OSRM where the roads themselves do not matter, and so on any Python."""
    return serve(_as_the_crow_flies)
