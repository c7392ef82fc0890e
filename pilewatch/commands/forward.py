"""pilewatch forward"""

import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from pilewatch import InputError
from pilewatch.commands.collect import checked_url
from pilewatch.commands.terminal import LoginOption, progress_bar, say, stop_signals

if TYPE_CHECKING:
    from daq.sync.forwarder import Forwarder

_LAST_WORDS = 1.0  # s between a recorder's ceasing to answer and its last entry


def forward(
    session: Annotated[Path, Argument(help="Give the session. It may still be recording.")],
    to: Annotated[str | None, Option(metavar="URL", help="Use this broker in place of the job's.")] = None,
    rig: Annotated[
        str | None, Option(metavar="NAME", help="Use this name for the rig in place of the job's.")
    ] = None,
    job: Annotated[
        Path | None, Option(help="Use this job file's [forward] table in place of the session's.")
    ] = None,
    login: LoginOption = None,
    wait: Annotated[bool, Option("--wait", help="Keep trying until the office has it all.")] = False,
    status: Annotated[
        bool, Option("--status", help="Send nothing. Say how far its recorder has forwarded it.")
    ] = False,
) -> None:
    """Send a session to the office through the site's broker.

    The exit status is 1 unless the office has confirmed all of it.

    Example: pilewatch forward today.pilewatch --job job.toml
    Example: pilewatch forward today.pilewatch --to mqtt://broker:1883 --rig R1
    """
    from daq.acquisition.links import await_open
    from daq.storage.store import check_file
    from daq.sync.protocol import AckFlags
    from daq.sync.status_files import read_progress

    check_file(session)
    if status:
        progress = read_progress(session)
        say(f"{session}: {progress or 'no recorder is forwarding it'}")
        raise Exit(0 if progress and not progress.problem else 1)
    forwarder = _forwarder(session, to, rig, job, login)
    with stop_signals() as stop:
        forwarder.start()
        try:
            if not wait:
                await_open([forwarder], "\nTo keep trying until it is there, add --wait.")
            say(f"forwarding {session} to {forwarder.url}")
            _follow(forwarder, session, stop, wait)
        finally:
            forwarder.stop()
    answer, progress = forwarder.outbox.answer, forwarder.progress
    if not progress.confirmed:
        say(f"{session}: {progress}", error=True)
        raise Exit(1)
    say(f"{session}: the office has all {progress.total:,} entries")
    if answer and AckFlags.FORKED in answer.flags:
        say("the office has made corrections of its own, so this file's are kept beside its copy", error=True)


def _forwarder(
    session: Path, to: str | None, rig: str | None, job: Path | None, login: Path | None
) -> "Forwarder":
    from daq.config.files import load_job, load_login, parse_job
    from daq.config.forward import ForwardTable, site_address
    from daq.config.toml import checking
    from daq.storage.store import SessionReader
    from daq.sync.forwarder import Forwarder
    from drivers.transports.mqtt import check_certificates

    with SessionReader(session) as reader:
        stored = reader.job(latest=True).data.decode(errors="replace")
    own = (load_job(job) if job else parse_job(stored, str(session))).tables.forward
    url = checked_url(to, "--to") if to else own.url if own else None
    if url is None:
        raise InputError(f"{job or session}: its job has no [forward] table. Give --to and --rig")
    # The job's password is for the job's broker. And a session from elsewhere may not choose what is sent.
    trusted = own if job and not login and own and site_address(own.url) == site_address(url) else None
    if own and own.username and not (to or login or trusted):
        raise InputError(f"{session}: its broker needs a login. Give the job file with --job, or --login")
    credentials = trusted.login(job.parent) if trusted and job else load_login(login)
    name = rig or (own.rig_name if own else credentials.username)
    if not name:
        raise InputError("--rig is missing: the name by which the office knows this rig")
    with checking("--rig"):
        name = ForwardTable(url=url, rig=name).rig_name
    check_certificates(site_address(url), credentials)
    return Forwarder(session, url, name, lambda: credentials)


def _follow(forwarder: "Forwarder", session: Path, stop: threading.Event, wait: bool) -> None:
    """Wait until the office has all of a session that nobody is recording, or plainly never will."""
    from daq.acquisition.control import RemoteRecorder

    outbox, recorder, told = forwarder.outbox, RemoteRecorder(session), ""
    recorded_at = asked_at = -_LAST_WORDS
    with progress_bar("Forwarding") as show:
        while not stop.wait(0.05):
            progress, now = forwarder.progress, time.monotonic()
            show(progress.sent, progress.total)
            if now - asked_at > _LAST_WORDS / 4:
                asked_at, recorded_at = now, now if recorder.state(progress.total) else recorded_at
            recording = now - recorded_at < _LAST_WORDS
            stuck = outbox.refusal or forwarder.failure or (forwarder.unanswered and not outbox.more)
            if outbox.flaw or (not recording and (progress.confirmed or (stuck and not wait))):
                return
            if progress.problem != told:
                say((told := progress.problem) or "all is well again", error=True)
