"""Requests to a server that the user has named. They go to no other host, by proxy or by redirection."""

import json
from base64 import b64encode
from typing import Any, NamedTuple
from urllib.parse import unquote_to_bytes, urlsplit

import urllib3
from urllib3.exceptions import (
    HTTPError,
    MaxRetryError,
    NameResolutionError,
    NewConnectionError,
    ReadTimeoutError,
)

from mfisp.data.road_source import without_password
from mfisp.errors import InputError, brief
from mfisp.version import VERSION

_RETRY = urllib3.Retry(
    total=4,
    read=2,
    other=0,
    status_forcelist=(408, 429, 500, 502, 503, 504),
    backoff_factor=0.25,
    retry_after_max=30,
    raise_on_status=False,
)
_TIMEOUT = urllib3.Timeout(connect=5, read=60)
_MOST_BYTES = 64 * 2**20


class Answer(NamedTuple):
    status: int
    document: Any  # None unless it is JSON
    text: str


class Service:
    def __init__(self, title: str, url: str) -> None:
        self.url, parts = without_password(url), urlsplit(url)
        self._title = f"{title} at {self.url}"
        headers = urllib3.make_headers(accept_encoding=True, user_agent=f"mfisp/{VERSION}")
        if parts.username:
            login = unquote_to_bytes(f"{parts.username}:{parts.password or ''}")
            headers["authorization"] = f"Basic {b64encode(login).decode()}"
        self._pool = urllib3.PoolManager(headers=headers, timeout=_TIMEOUT)

    def get(self, url: str, **query: object) -> Answer:
        """Tries again where a failure may pass."""
        fields = {name: str(value) for name, value in query.items()}
        try:
            response = self._pool.request(
                "GET", url, fields=fields, retries=_RETRY, redirect=False, preload_content=False
            )
            data = response.read(_MOST_BYTES)
        except HTTPError as error:
            raise self.failure(
                _in_words(error.reason if isinstance(error, MaxRetryError) else error)
            ) from None
        response.release_conn()
        if location := response.get_redirect_location():
            raise self.failure(
                f"it redirects to {brief(location)}; if you trust that address, give it instead"
            )
        try:
            return Answer(response.status, json.loads(data), "")
        except (ValueError, RecursionError):
            return Answer(response.status, None, data[:200].decode(errors="replace"))

    def failure(self, cause: str) -> InputError:
        return InputError(f"{self._title}: {cause}")

    def refusal(self, answer: Answer) -> InputError:
        said = answer.document.get("message") if isinstance(answer.document, dict) else None
        words = " ".join(str(said or answer.text or answer.document or "").split())[:200]
        if answer.status in (401, 403):
            return self.failure(
                f"it refuses access (HTTP {answer.status}); give user:password@ before its host"
            )
        if answer.status == 200:
            return self.failure(f"its answer is not that of such a server: {brief(words)}")
        return self.failure(f"it answers with HTTP {answer.status}" + f": {words}" * bool(words))


def _in_words(error: Exception | None) -> str:
    if isinstance(error, NameResolutionError):
        return "there is no host of that name"
    if isinstance(error, NewConnectionError):
        return f"no connection: {getattr(error.__cause__, 'strerror', None) or error}; is it running?"
    if isinstance(error, ReadTimeoutError):
        return f"no answer within {_TIMEOUT.read_timeout:g} s"
    return f"the connection failed: {error}"
