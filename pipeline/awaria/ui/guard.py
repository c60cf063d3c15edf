"""Who may use the page: only a browser that was given its address, and only from the page itself."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_REFUSAL = "Open the whole address that `awaria ui` printed.\nOtwórz cały adres podany przez `awaria ui`.\n"
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
}


class Guard:
    def __init__(self, app: ASGIApp, host: str, token: str) -> None:
        """`host` includes the port."""
        self.app, self.host, self.token = app, host, token
        # A browser sends a cookie to every port of a host, so each page has its own.
        self.cookie = f"awaria_{host.rpartition(':')[2]}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        request = Request(scope)
        has_token = self._is_token(request.query_params.get("token"))

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if has_token:
                    headers.append(
                        "Set-Cookie", f"{self.cookie}={self.token}; HttpOnly; SameSite=Strict; Path=/"
                    )
            await send(message)

        if self._is_allowed(request, has_token):
            await self.app(scope, receive, send_guarded)
        else:
            await PlainTextResponse(_REFUSAL, 403, _HEADERS)(scope, receive, send)

    def _is_allowed(self, request: Request, has_token: bool) -> bool:
        headers, origin = request.headers, f"http://{self.host}"
        if headers.getlist("host") != [self.host] or headers.get("origin", origin) != origin:
            return False
        # A page on another port of this machine gets the cookie sent too, and a GET has no Origin.
        is_own = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        return has_token or (is_own and self._is_token(request.cookies.get(self.cookie)))

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(), self.token.encode())
