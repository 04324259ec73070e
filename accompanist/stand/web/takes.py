"""The routes for past takes."""

import asyncio
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from urllib.parse import quote

from aiohttp import web

from accompanist import text
from accompanist.errors import UserError
from accompanist.report import progress
from accompanist.report.progress import Figures
from accompanist.report.progress_page import progress_page
from accompanist.report.take_page import report_on
from accompanist.stand import jobs, take_files
from accompanist.stand.marks import Marks
from accompanist.stand.stand import Stand
from accompanist.stand.stored import shelf
from accompanist.stand.stored.index import Index
from accompanist.stand.web import views
from accompanist.stand.web.bodies import read_json
from accompanist.stand.web.guard import INERT_POLICY

MOST_CAPTION_LETTERS = 80
_TYPES = {"mid": "audio/midi", "wav": "audio/wav"}
_CHUNK_BYTES = 1 << 18


class Takes:
    def __init__(self, stand: Stand) -> None:
        self._stand = stand
        self._figures = Index("takes", Figures, shelf.read_figures)

    def find(self, name: str, deleted: bool = False) -> Path:
        if (folder := self._folders(deleted).get(name)) is None:
            raise web.HTTPNotFound(text="there is no such take; choose one from the list")
        return folder

    async def title(self, folder: Path) -> str:
        return "".join(figures.title for figures in (await self._read([folder])).values())

    async def listing(self, request: web.Request) -> web.Response:
        deleted = text.boolean(request.query.get("deleted", False), "deleted")
        demos = text.boolean(request.query.get("demos", True), "demos")
        limit = text.integer(request.query.get("limit", shelf.MOST_LISTED), "limit", 1)
        labels = await asyncio.to_thread(
            lambda: {f: shelf.read_label(f) for f in self._folders(deleted).values()}
        )
        listed = (f for rank, f in enumerate(labels) if rank < limit or labels[f].starred)
        found = await self._read(listed)
        return web.json_response(
            [views.take(f, each, labels[f]) for f, each in found.items() if demos or not each.simulated]
        )

    async def relabel(self, request: web.Request) -> web.Response:
        folder, body = self.find(request.match_info["name"]), await read_json(request)
        if unknown := body.keys() - {"caption", "starred"}:
            raise UserError(f"a take has no '{min(unknown)[:40]}' to change; use caption or starred")
        if "starred" in body:
            body["starred"] = text.boolean(body["starred"], "starred")
        if "caption" in body:
            caption = body["caption"] or ""
            if not isinstance(caption, str) or len(caption) > MOST_CAPTION_LETTERS:
                raise UserError(f"caption: write up to {MOST_CAPTION_LETTERS} letters")
            body["caption"] = " ".join(caption.split())
        shelf.relabel(folder, **body)
        return web.Response(status=204)

    async def delete(self, request: web.Request) -> web.Response:
        stand, name = self._stand, request.match_info["name"]
        async with stand.changing():
            shelf.delete(self.find(name))
            if stand.last_take and stand.last_take.folder.name == name:
                stand.last_take = None
            if stand.marks.take == name:
                stand.show(Marks())
        return web.Response(status=204)

    async def restore(self, request: web.Request) -> web.Response:
        shelf.restore(self.find(request.match_info["name"], deleted=True))
        return web.Response(status=204)

    async def download(self, request: web.Request) -> web.StreamResponse:
        folder, kind = self.find(request.match_info["name"]), request.match_info["kind"]
        with tempfile.TemporaryDirectory() as scratch:
            out, soundfont = Path(scratch, f"take.{kind}"), self._stand.desk.settings.soundfont
            if kind == "mid":
                await jobs.run("Writing the MIDI file", take_files.write_midi, folder, out)
            else:
                await jobs.run("Making the sound", take_files.write_sound, folder, out, soundfont)
            name = quote(f"{folder.name}.{kind}", errors="replace")
            response = web.StreamResponse(
                headers={"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
            )
            response.content_type, response.content_length = _TYPES[kind], out.stat().st_size
            await response.prepare(request)
            with out.open("rb") as file, suppress(ConnectionError):  # the download was given up
                while chunk := file.read(_CHUNK_BYTES):
                    await response.write(chunk)
        return response

    async def report(self, request: web.Request) -> web.Response:
        folders = [self.find(name) for name in request.query.getall("take", [""])]
        return _page(await jobs.run("The report", report_on, folders))

    async def progress(self, request: web.Request) -> web.Response:
        takes = await self._alike(request)
        bars = [asdict(bar) | {"better": bar.is_better} for bar in progress.bar_trends(takes)]
        return web.json_response({"days": list(map(asdict, progress.days(takes))), "bars": bars})

    async def progress_page(self, request: web.Request) -> web.Response:
        return _page(progress_page(await self._alike(request)))

    async def _alike(self, request: web.Request) -> list[Figures]:
        """Every take of the same part of the same piece as the one named."""
        named = self.find(request.query.get("take", ""))
        found = await self._read(self._folders().values())
        if named not in found:
            raise UserError("this take's journal cannot be read; choose another take")
        return [each for each in found.values() if each.fingerprint == found[named].fingerprint]

    async def _read(self, folders: Iterable[Path]) -> dict[Path, Figures]:
        """Of those that can be read, and have begun."""
        journals = shelf.journals(folders)
        await self._figures.read_all(list(journals.values()))
        found = ((folder, self._figures.get(file)) for folder, file in journals.items())
        return {folder: figures for folder, figures in found if figures and not figures.is_waiting}

    def _folders(self, deleted: bool = False) -> dict[str, Path]:
        attempt, folders = self._stand.attempt, shelf.take_folders(self._stand.desk.shelves, deleted)
        return {name: each for name, each in folders.items() if not (attempt and name == attempt.folder.name)}


def _page(html: str) -> web.Response:
    headers = {"Content-Security-Policy": INERT_POLICY}
    return web.Response(
        body=html.encode(errors="replace"), content_type="text/html", charset="utf-8", headers=headers
    )
