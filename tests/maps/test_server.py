"""The user's own OSRM server, and what can go wrong with one. A real one is in test_engine.py."""

import base64
import itertools
import socket
from importlib.util import find_spec

import numpy as np
import pytest

import mfisp
from mfisp.data.geometry import great_circle


def located(n_orders):
    orders = [
        mfisp.Order(id=f"O{n}", lat=47 + n / 1000, lon=9 + n % 7 / 100, weight=1, processing={"F": 1})
        for n in range(n_orders)
    ]
    return mfisp.Instance(factories=[mfisp.Factory(id="F", lat=47.1, lon=9.1)], orders=orders)


def through(url, n_orders=3, **source):
    return mfisp.on_roads(located(n_orders), mfisp.RoadSource(osrm=url, **source))


@pytest.mark.parametrize("refusal", [(400, {"code": "TooBig"}), (414, "URI too long")])
def test_it_asks_in_blocks_that_fit(serve, crow, refusal):
    server = serve(lambda path, query: refusal if path.count(";") > 60 else crow(path, query))
    instance = through(f"{server.url}/table/v1/truck/", 230, drive_time_factor=1.2)
    km = 1.5 * great_circle(instance.coordinates[:, None], instance.coordinates)
    assert instance.distances == pytest.approx(km, abs=6e-4)
    assert instance.travel_times == pytest.approx(1.2 * km / 36, abs=1e-5)
    assert all(path.startswith("/table/v1/truck/9.") for path, _ in server.requests)


@pytest.mark.parametrize("failure", [(503, "busy"), (429, "slow down", ("Retry-After", "0")), (None, "")])
def test_what_may_pass_is_tried_again(serve, crow, failure):
    count = itertools.count()
    server = serve(lambda path, query: failure if next(count) < 2 else crow(path, query))
    assert through(server.url).distances[0, 1] > 0


@pytest.mark.parametrize(
    ("answer", "cause", "requests"),
    [
        ((500, "out of memory"), "HTTP 500: out of memory", 5),
        ((401, ""), "refuses access", 1),
        ((400, {"code": "InvalidQuery", "message": "malformed"}), "HTTP 400: malformed", 1),
        ((200, "<html>"), "not that of such a server", 1),
        ((200, {"code": "Ok", "durations": [[0]]}), "incomplete", 1),
        ((400, {"code": "NoSegment"}), "does its map cover them", 1),
        ((None, ""), "the connection failed", 3),
    ],
)
def test_a_failure_names_the_server_and_the_cause(serve, answer, cause, requests):
    server = serve(lambda *_: answer)
    with pytest.raises(mfisp.InputError, match=f"the OSRM server at {server.url}: .*{cause}"):
        through(server.url)
    assert len(server.requests) == requests


def test_a_server_that_is_not_running_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(mfisp.InputError, match=r"no connection: .*is it running"):
            through(f"http://127.0.0.1:{closed.getsockname()[1]}")


def test_nothing_goes_to_another_host(serve, crow_server, monkeypatch):
    monkeypatch.setenv("http_proxy", crow_server.url)
    redirecting = serve(lambda path, _: (302, "", ("Location", crow_server.url + path)))
    with pytest.raises(mfisp.InputError, match="it redirects to"):
        through(redirecting.url)
    assert (len(redirecting.requests), crow_server.requests) == (1, [])


def test_a_password_reaches_the_server_and_no_file(crow_server, tmp_path):
    instance = through(crow_server.url.replace("//", "//me:se%40cret@"))
    assert crow_server.requests[0][1]["authorization"] == f"Basic {base64.b64encode(b'me:se@cret').decode()}"
    mfisp.write(instance, tmp_path / "out.json")
    assert "cret" not in (tmp_path / "out.json").read_text() + str(instance.reading)


@pytest.mark.parametrize("url", ["localhost:5000", "file:///x", "http://", "http://h:x", "http://h/?a=1"])
def test_a_url_must_be_a_servers(url):
    with pytest.raises(mfisp.InputError, match="osrm: must be a server's address"):
        mfisp.RoadSource(osrm=url)


def test_a_missing_road_and_a_negative_distance_are_mended(serve, crow):
    def answer(path, query):
        status, table = crow(path, query)
        if len(table["distances"][0]) > 1:
            table["distances"][1][2], table["durations"][2][1] = -0.7, None
        return status, table

    instance = through(serve(answer).url)
    assert (instance.distances[1, 2], instance.distances[2, 1], instance.travel_times[2, 1]) == (
        0,
        np.inf,
        np.inf,
    )


def test_a_truck_that_a_server_cannot_heed_gets_a_note(crow_server):
    assert "truck_height had no effect" in through(crow_server.url, truck_height=4).notes[0]


@pytest.mark.skipif(bool(find_spec("osrm")), reason="OSRM is installed")
def test_without_the_engine_a_map_says_what_is_needed(cli, day, town_map):
    outcome = cli("solve", day, "--map", town_map)
    assert (outcome.status, "Python 3.12" in outcome.err, "--osrm" in outcome.err) == (2, True, True)
