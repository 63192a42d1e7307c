"""Who may call: the address to listen on, the tokens, and the Host and Origin headers."""

import ipaddress
import re
import secrets
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from covey.errors import CoveyError
from covey.server import limits
from covey.server.problems import Problem

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# The pages and their files hold nothing of the workspace. They ask for the token themselves.
_PUBLIC_PAGES = ("/", "/docs", "/healthz")
_PUBLIC_FOLDERS = ("/models/", "/static/")
_CHECK = re.compile("/api/[^/]+/check")  # The one POST that stores nothing.


@dataclass(frozen=True)
class Access:
    host: str = "127.0.0.1"
    token: str | None = None
    other_hosts: tuple[str, ...] = ()  # Names that callers may use, as behind a proxy.
    read_token: str | None = None

    @property
    def tokens(self) -> list[str]:
        return [token for token in (self.token, self.read_token) if token is not None]

    def __post_init__(self) -> None:
        if not self.tokens and (self.other_hosts or not _is_loopback(self.host)):
            flag = "--allow-host" if self.other_hosts else f'--host "{self.host}"'
            raise CoveyError(
                f"{flag} opens the workspace to other machines, so it needs a token. "
                f"Set COVEY_TOKEN to a secret of {limits.MIN_TOKEN_LENGTH} or more characters."
            )
        if any(len(t) < limits.MIN_TOKEN_LENGTH or re.search("[^!-~]", t) for t in self.tokens):
            raise CoveyError(
                f"A token needs {limits.MIN_TOKEN_LENGTH} or more ASCII characters, with no space."
            )
        if self.tokens and self.token == self.read_token:
            raise CoveyError(
                "The read token is the same as the token. Give it a secret of its own."
            )

    def check(self, method: str, path: str, headers: Headers) -> bool:
        """Refuses the request, or else tells whether its caller may write."""
        host = headers.get("host", "").lower()
        if not self._answers_to(_name_in(host)):
            raise Problem(403, "This server has another name. --allow-host adds one.", "Host")
        if headers.get("origin", f"http://{host}").lower() not in (
            f"http://{host}",
            f"https://{host}",
        ):
            raise Problem(403, "Pages of other sites may not call this server.", "Origin")
        if not self.tokens or _carries(headers, self.token):
            return True
        if path in _PUBLIC_PAGES or path.startswith(_PUBLIC_FOLDERS):
            return False
        if not _carries(headers, self.read_token):
            message = "Send the server's token in the header Authorization: Bearer TOKEN."
            raise Problem(401, message, "Authorization")
        if method != "GET" and not (method == "POST" and _CHECK.fullmatch(path)):
            message = "The read token allows only GET and check. This needs the server's --token."
            raise Problem(403, message, "Authorization")
        return False

    def _answers_to(self, name: str) -> bool:
        """Another site can point its own name at this server, but it can't do so with a number."""
        names = {_name_in(host) for host in (self.host, *self.other_hosts)} - {""}
        by_number = not _is_loopback(self.host) and _address(name) is not None
        return _is_loopback(name) or name in names or by_number


class Guard:
    """Checks each request's access, and marks each response as this site's alone."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self.app, self.access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                keeping = "no-cache" if scope["path"].startswith("/static/") else "no-store"
                MutableHeaders(scope=message).update(_HEADERS | {"Cache-Control": keeping})
            await send(message)

        handler = self.app
        if scope["type"] == "http":
            try:
                may_write = self.access.check(scope["method"], scope["path"], Headers(scope=scope))
                scope.setdefault("state", {})["may_write"] = may_write
            except Problem as problem:
                handler = problem.response()
        await handler(scope, receive, send_marked)


def _carries(headers: Headers, token: str | None) -> bool:
    scheme, _, given = headers.get("authorization", "").partition(" ")
    is_bearer = token is not None and scheme.lower() == "bearer"
    return is_bearer and secrets.compare_digest(given.strip().encode(), str(token).encode())


def _name_in(host: str) -> str:
    """The name or number without its port, or nothing if the text holds more than those."""
    try:
        parts = urlsplit(f"//{host}")
    except ValueError:
        return ""
    return (parts.hostname or "") if parts.netloc == host and "@" not in host else ""


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"
