"""The routes. docs/stand-api.md describes each."""

import json
from dataclasses import asdict
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from accompanist import text
from accompanist.errors import UserError
from accompanist.report.take_page import report_on
from accompanist.stand import jobs, library, shelf, upkeep, views
from accompanist.stand.commands import read_command
from accompanist.stand.engravings import Engravings
from accompanist.stand.events import Events
from accompanist.stand.guard import INERT_POLICY, add_headers, guard
from accompanist.stand.stand import Stand

MOST_JSON_BYTES = 16_000
_PAGE = Path(__file__).with_name("page")
# Windows takes these from its registry, which often has them wrong.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_PARTS = {"auto": None, "all": True, "mine": False}


def application(stand: Stand, token: str | None) -> web.Application:
    app, api, events = web.Application(middlewares=[_refusals, guard(token)]), _Api(stand), Events(stand)
    app.on_response_prepare.append(add_headers)
    app.on_shutdown.append(events.close)
    app.add_routes(
        [
            web.get("/api/state", api.state),
            web.get("/api/events", events.connect),
            web.get("/api/pieces", api.pieces),
            web.post("/api/pieces", api.upload),
            web.put("/api/piece", api.open),
            web.get("/api/bars", api.bars),
            web.get("/api/engraving", api.engraving),
            web.get("/api/engraving/{key}/{number:[0-9]{1,6}}.svg", api.line),
            web.patch("/api/settings", api.change),
            web.post("/api/command", api.command),
            web.post("/api/demo", api.demo),
            web.get("/api/ports", api.ports),
            web.get("/api/takes", api.takes),
            web.get("/report", api.report),
            web.get("/", _file(_PAGE / "index.html")),
            *(web.get(f"/{path.name}", _file(path)) for path in _PAGE.iterdir() if path.suffix in _TYPES),
        ]
    )
    return app


def _file(path: Path) -> Handler:
    async def send(_: web.Request) -> web.Response:
        return web.Response(body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8")

    return send


@web.middleware
async def _refusals(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Every refusal is one line of plain text."""
    try:
        return await handler(request)
    except UserError as error:
        raise web.HTTPBadRequest(text=text.printable(str(error))) from None
    except OSError as error:
        raise web.HTTPInternalServerError(text=text.printable(str(error))) from None


async def _content(request: web.Request, most_bytes: int, refusal: str) -> bytes:
    content = bytearray()
    while (request.content_length or len(content)) <= most_bytes and len(content) <= most_bytes:
        if not (chunk := await request.content.readany()):
            return bytes(content)
        content += chunk
    raise web.HTTPRequestEntityTooLarge(most_bytes, request.content_length or len(content), text=refusal)


async def _json(request: web.Request) -> dict[str, object]:
    content = await _content(request, MOST_JSON_BYTES, f"the request is over {MOST_JSON_BYTES} bytes")
    try:
        body = json.loads(content)
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise UserError('the request is not a JSON object; send one such as {"action": "pause"}')
    return body


class _Api:
    def __init__(self, stand: Stand) -> None:
        self._stand = stand
        self._engravings = Engravings()
        self._titles: dict[str, str] = {}
        self._labels: dict[Path, shelf.Label] = {}

    async def state(self, _: web.Request) -> web.Response:
        return web.json_response({**views.state(self._stand), "position": views.position(self._stand)})

    async def pieces(self, _: web.Request) -> web.Response:
        self._titles = self._titles or await jobs.run("Listing the pieces", library.bundled_titles)
        listed = [
            {"id": piece, "title": self._titles.get(piece, path.name), "bundled": piece in self._titles}
            for piece, path in self._stand.library.pieces().items()
        ]
        return web.json_response(listed)

    async def upload(self, request: web.Request) -> web.Response:
        name, most = library.safe_name(request.query.get("name", "")), library.MOST_UPLOAD_BYTES
        refusal = f"{name} is over {most / 1e6:g} MB; save it as .mxl, or put it in the scores folder"
        content = await _content(request, most, refusal)
        path = await jobs.run("Reading the score", library.keep, self._stand.library.folder, name, content)
        return web.json_response({"id": self._stand.library.name_of(path)}, status=201)

    async def open(self, request: web.Request) -> web.Response:
        await self._stand.open(text.words((await _json(request)).get("id"), "id"))
        return await self.state(request)

    async def bars(self, _: web.Request) -> web.Response:
        return web.json_response(views.bars(self._stand))

    async def engraving(self, request: web.Request) -> web.Response:
        width = text.integer(request.query.get("width", 120), "width", 30, 400)
        all_parts = _PARTS[text.choice(request.query.get("parts", "auto"), "parts", _PARTS)]
        made = await self._engravings.get(self._stand.require_piece(), self._stand.settings, width, all_parts)
        return web.json_response(views.engraving(*made))

    async def line(self, request: web.Request) -> web.Response:
        line = self._engravings.line(request.match_info["key"], int(request.match_info["number"]))
        if line is None:
            raise web.HTTPNotFound(text="that engraving is no longer kept; ask for it again")
        headers = {
            "Content-Encoding": "gzip",
            "Content-Security-Policy": INERT_POLICY,
            "Cache-Control": "private, max-age=86400",
        }
        return web.Response(body=line.gzipped_svg, content_type=_TYPES[".svg"], headers=headers)

    async def change(self, request: web.Request) -> web.Response:
        await self._stand.change(await _json(request))
        return await self.state(request)

    async def command(self, request: web.Request) -> web.Response:
        await self._stand.obey(read_command(await _json(request), self._stand.require_piece().duet.bars))
        return web.Response(status=204)

    async def demo(self, _: web.Request) -> web.Response:
        await self._stand.demonstrate()
        return web.Response(status=204)

    async def ports(self, _: web.Request) -> web.Response:
        backends = await upkeep.ports(self._stand)
        inputs = [name for backend in backends for name in backend.inputs]
        outputs = [name for backend in backends for name in backend.outputs]
        return web.json_response({"inputs": inputs, "outputs": outputs})

    async def takes(self, _: web.Request) -> web.Response:
        folders = list(self._past_takes().values())[: shelf.MOST_LISTED]
        if new := {folder.name: folder for folder in folders if folder not in self._labels}:
            labels = await jobs.run("Listing the takes", shelf.labels, list(new.values()))
            self._labels |= {new[label.name]: label for label in labels}
        return web.json_response([asdict(self._labels[each]) for each in folders if each in self._labels])

    async def report(self, request: web.Request) -> web.Response:
        names, folders = request.query.getall("take", []), self._past_takes()
        if not names or any(name not in folders for name in names):
            raise web.HTTPNotFound(text="there is no such take; choose one from the list")
        page = await jobs.run("The report", report_on, [folders[name] for name in names])
        headers = {"Content-Security-Policy": INERT_POLICY}
        body = page.encode(errors="replace")
        return web.Response(body=body, content_type="text/html", charset="utf-8", headers=headers)

    def _past_takes(self) -> dict[str, Path]:
        attempt, folders = self._stand.attempt, shelf.take_folders(self._stand.settings.takes)
        return {name: each for name, each in folders.items() if not (attempt and each == attempt.folder)}
