"""`--web`: shows that come and go while the pages stay."""

from __future__ import annotations

import contextlib
import io
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from bridge.cli.lines import print_events
from bridge.cli.text import discard_output
from bridge.daemon.lock import AlreadyRunning
from bridge.errors import Problem, UserError
from bridge.setlist.load import load_setlist
from bridge.setlist.model import Setlist
from bridge.show.events import Event, Idle, Serving, Warned
from bridge.web.control import Control
from bridge.web.links import Links, links_file

# Runs one show: the setlist, whether gear may be missing, and whether an earlier show has been ended from the page.
RunShow = Callable[[Setlist, Control, bool, bool], object]


def serve_shows(path: Path, web: tuple[str, int], as_json: bool, run_show: RunShow, plays: bool) -> None:
    """Until a show ends in any way but from the page. If it `plays` a file, a failure to start ends it too."""
    with contextlib.suppress(KeyboardInterrupt), opened(path, web, as_json) as control:
        setlist, problems = None, _missing(path)
        try:
            setlist = load_setlist(path) if path.exists() else None
        except UserError as error:
            problems = error.problems
        if setlist is None:
            control.rest(problems)
        announce(control, as_json)
        if plays:  # a recording can wait for its audience
            control.wait_for_server()
        again = False
        while True:
            asked = setlist is None
            if asked:
                _print(Idle(0.0, tuple(map(str, problems))), as_json)
            allow_missing = asked and control.wait_for_start()
            try:
                run_show(setlist or load_setlist(path), control, allow_missing, again)
                if not control.ended_by_page:
                    return
                problems, again = (), True
            except UserError as error:
                if not asked and (plays or isinstance(error, AlreadyRunning)):
                    raise
                problems = error.problems
            setlist = None
            control.rest(problems)


@contextlib.contextmanager
def opened(path: Path, web: tuple[str, int], as_json: bool, has_room: bool = True) -> Iterator[Control]:
    if not path.parent.is_dir():
        raise UserError(f"There is no folder {path.parent}. Check its name, or make it first.")
    if not path.exists() and path.suffix.lower() not in (".yaml", ".yml"):
        raise UserError(f"There is no folder or setlist {path}. Make the folder first, or name a .yaml file.")
    control = Control(path, *web, lambda text: _print(Warned(0.0, text), as_json), has_room)
    with contextlib.closing(control):
        yield control


def announce(control: Control, as_json: bool) -> None:
    """Starts the server, and says where it is. A secret goes only to a terminal: a pipe may well be a log."""
    control.start()
    links = control.links
    _print(Serving(0.0, control.url, None if links is None else str(links_file())), as_json)
    if links is not None and not as_json and sys.stdout.isatty():
        _print_links(links)


def _missing(path: Path) -> tuple[Problem, ...]:
    return () if path.exists() else (Problem(f"There is no {path.name} yet. The rehearsal room writes it."),)


def _print_links(links: Links) -> None:
    """One code only: a camera that saw both might hand the band the wrong one."""
    import segno
    from rich.console import Console

    drawing = io.StringIO()
    segno.make_qr(links.link("full")).terminal(drawing, compact=True, border=2)
    console = Console(highlight=False, markup=False, soft_wrap=True)
    console.print("\nTo watch only, for the band (the page's menu has its QR code):", links.link("watch"), sep="\n")
    console.print("\nTo control the show. Keep this one to yourself:", links.link("full"), sep="\n")
    console.print(drawing.getvalue(), style="grey100 on grey0")  # on a light terminal it would be a negative


def _print(event: Event, as_json: bool) -> None:
    try:
        print_events([event], as_json)
    except OSError:  # the pages go on without a terminal
        discard_output()
