"""Compression, and files answered from memory: a class that arrives together asks for thousands at once."""

import functools
import gzip
import threading

import brotli
from cachetools import LRUCache
from flask import Flask, g, request
from werkzeug import Response

from sere.server.headers import is_versioned
from sere.server.proxy import is_remote

SMALLEST_BYTES = 1000
KEPT_BYTES = 24 * 2**20
_TEXT = ("text/", "application/json", "application/javascript", "image/svg+xml")
_CONSTANT = ("/_dash-layout", "/_dash-dependencies")
_one_file_at_a_time = threading.Lock()  # so that a class does not compress each one apiece

Stored = tuple[bytes, list[tuple[str, str]]]


@functools.lru_cache(maxsize=64)
def _compressed_file(content: bytes, encoding: str) -> bytes:
    return brotli.compress(content, quality=9) if encoding == "br" else gzip.compress(content, 6, mtime=0)


def _encoding() -> str:
    return next((name for name in ("br", "gzip") if request.accept_encodings[name]), "")


def _is_local_callback() -> bool:
    """From a browser on this machine, where the wire costs nothing."""
    return request.method == "POST" and not is_remote(request)


def _compress(response: Response) -> None:
    response.direct_passthrough = False
    response.vary.add("Accept-Encoding")
    content, encoding = response.get_data(), _encoding()
    if len(content) < SMALLEST_BYTES or not encoding or _is_local_callback():
        return
    tag = response.get_etag()[0]
    if tag or is_versioned(response):
        with _one_file_at_a_time:
            response.set_data(_compressed_file(content, encoding))
    else:
        response.set_data(
            brotli.compress(content, quality=1) if encoding == "br" else gzip.compress(content, 1)
        )
    response.content_encoding = encoding
    response.headers.remove("Accept-Ranges")
    if tag:
        response.set_etag(tag, weak=True)
        response.make_conditional(request)


def register(server: Flask) -> None:
    kept: LRUCache[tuple[str, str], Stored] = LRUCache(KEPT_BYTES, lambda stored: len(stored[0]) + 1000)
    lock = threading.Lock()

    @server.before_request
    def answer_from_memory() -> Response | None:
        with lock:
            g.stored = kept.get((request.full_path, _encoding())) if request.method == "GET" else None
        return g.stored and Response(g.stored[0], headers=g.stored[1]).make_conditional(request)

    @server.after_request
    def compress_and_keep(response: Response) -> Response:
        if g.get("stored") or response.status_code != 200 or not (response.mimetype or "").startswith(_TEXT):
            return response
        _compress(response)
        lasts = is_versioned(response) or request.path.endswith(_CONSTANT)
        if lasts and request.method == "GET" and response.status_code == 200:
            with lock:
                kept[request.full_path, _encoding()] = response.get_data(), list(response.headers)
        return response
