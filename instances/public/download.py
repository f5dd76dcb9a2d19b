"""Download one file from a server that may be busy, slow or briefly out of reach."""

import hashlib
import logging
import math
from time import sleep

import requests
from requests.adapters import HTTPAdapter
from requests.exceptions import ChunkedEncodingError, SSLError
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import InvalidHeader, MaxRetryError, ProtocolError

from ..limits import MAX_UNPACKED_BYTES

log = logging.getLogger(__name__)

_TIMEOUT = 30
_LONGEST_PAUSE = 600
_RETRIES = 4
_RATE_LIMIT_RETRIES = 6
"""Their pauses add up to 63 s, since a server that limits its rate usually counts by the minute."""
_BROKE_OFF = "the transfer broke off"


class DownloadFailed(Exception):
    """The message names the address and the cause."""


class _PauseTooLong(Exception):
    """The server's Retry-After is more than a command should wait."""


class _AnnouncedRetry(Retry):
    """urllib3's retries, with a warning before each pause and a limit on its length."""

    RETRY_AFTER_STATUS_CODES = frozenset(range(400, 600))
    """GitHub, for one, sends Retry-After with 403."""

    def is_retry(self, method: str, status_code: int, has_retry_after: bool = False) -> bool:
        if status_code != requests.codes.too_many_requests and len(self.history) >= _RETRIES:
            return False
        return super().is_retry(method, status_code, has_retry_after)

    def parse_retry_after(self, retry_after: str) -> float:
        try:
            return super().parse_retry_after(retry_after)
        except InvalidHeader:
            return 0

    def sleep(self, response: BaseHTTPResponse | None = None) -> None:
        if response is None:
            broke_off = isinstance(self.history[-1].error, ProtocolError)
            cause = _BROKE_OFF if broke_off else "no connection"
            asked = 0
        else:
            cause = f"the server answered {response.status}"
            asked = math.ceil(self.get_retry_after(response) or 0)
        if asked > _LONGEST_PAUSE:
            raise _PauseTooLong(f"{cause}, and asks to wait {asked:,} s or more")
        pause = max(1, self.get_backoff_time(), asked)
        log.warning("%s; trying again in %d s", cause, pause)
        sleep(pause)


_RETRY = _AnnouncedRetry(
    total=_RATE_LIMIT_RETRIES,
    connect=_RETRIES,
    read=_RETRIES,
    other=0,  # Such as a certificate that cannot be verified, which no pause will mend.
    status_forcelist={408, 425, 429, 500, 502, 503, 504},
    backoff_factor=1,
    raise_on_status=False,
)


def download(url: str, sha256: str) -> bytes:
    """The content at ``url``, which must have the checksum ``sha256``.

    A fault that may pass is retried, ever more slowly. Any other raises `DownloadFailed`.
    """
    try:
        content = _content(url)
    except (requests.RequestException, MaxRetryError, _PauseTooLong) as error:
        raise DownloadFailed(f"cannot download {url}: {_cause(error)}") from error
    if hashlib.sha256(content).hexdigest() != sha256:
        raise DownloadFailed(f"{url} has the wrong checksum, so it was discarded")
    return content


def _content(url: str) -> bytes:
    """Get the body. urllib3 retries only until the headers come, so this loop retries the rest."""
    retry: Retry = _RETRY
    while True:
        with requests.Session() as session:
            for scheme in ("http://", "https://"):
                session.mount(scheme, HTTPAdapter(max_retries=retry))
            with session.get(url, timeout=_TIMEOUT, stream=True) as response:
                response.raise_for_status()
                try:
                    return _body(response, url)
                except (ChunkedEncodingError, requests.ConnectionError) as error:
                    retry = response.raw.retries or retry
                    retry = retry.increment("GET", url, error=ProtocolError(error))
        retry.sleep()


def _body(response: requests.Response, url: str) -> bytes:
    content = bytearray()
    for block in response.iter_content(2**16):
        content += block
        if len(content) > MAX_UNPACKED_BYTES:
            raise DownloadFailed(f"{url} passes the limit of {MAX_UNPACKED_BYTES:,} bytes")
    return bytes(content)


def _cause(error: Exception) -> str:
    match error:
        case requests.HTTPError(response=requests.Response(status_code=status)):
            return f"the server answered {status}"
        case SSLError():
            return "no secure connection could be made"
        case MaxRetryError():
            return _BROKE_OFF
        case requests.ConnectionError() | requests.Timeout():
            return "no connection"
    return str(error)
