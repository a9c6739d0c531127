"""The broker's token. It lives in files that only the user can read, and never on a command line."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

import platformdirs

from railcap.runtime.settings import Settings

DEFAULT_PORT = 4222


def write_private(path: Path, text: str) -> None:
    path.unlink(missing_ok=True)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
        file.write(text)


def kept_in(data: Path) -> str:
    """The token of a data folder, made on first use, so that clients get back in after a restart."""
    path = data / "token"
    if not path.exists() or not path.read_text().strip():
        write_private(path, secrets.token_hex(24))
    return path.read_text().strip()


@contextlib.contextmanager
def shared(url: str, token: str) -> Iterator[None]:
    """Let this user's other commands into a broker on this machine."""
    path = _shared_path(urlsplit(url).port)
    with contextlib.suppress(OSError):  # Without a home folder, clients need RAILCAP_BROKER_TOKEN.
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_private(path, token)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            path.unlink()


def find(url: str, settings: Settings) -> str | None:
    if settings.broker_token:
        return settings.broker_token.get_secret_value()
    with contextlib.suppress(OSError, ValueError):
        address = urlsplit(url if "://" in url else f"nats://{url}")
        if address.hostname in ("127.0.0.1", "localhost") and not address.username:
            return _shared_path(address.port).read_text()
    return None


def _shared_path(port: int | None) -> Path:
    return platformdirs.user_state_path("railcap") / f"token-{port or DEFAULT_PORT}"
