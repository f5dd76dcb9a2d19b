"""Telling the user when a cluster loses workers, and what a run that stands still waits for."""

import logging
from collections.abc import Mapping

from ...model.text import counted

log = logging.getLogger(__name__)

_SILENT_SECONDS = 30
"""dask drops a worker that went without a word only after five minutes."""
_REMINDER_SECONDS = 60


class HeartbeatWatch:
    """Follows the workers by whether their heartbeats change, since their clock is not ours."""

    def __init__(self, address: str, now: float) -> None:
        self._address = address
        self._heard: dict[str, tuple[float, float]] = {}
        """For each worker, its last heartbeat and when we first saw that."""
        self._alive: set[str] = set()
        self._idle_since, self._said = now, now
        self._waiting = False

    def update(self, heartbeats: Mapping[str, float] | None, now: float) -> None:
        """Take each worker's last heartbeat, or None if the scheduler did not answer."""
        if heartbeats is None:
            if now - self._said >= _REMINDER_SECONDS:
                self._remind(f"the scheduler at {self._address} to answer", now)
            return
        self._heard = {
            worker: known
            if (known := self._heard.get(worker)) and known[0] == beat
            else (beat, now)
            for worker, beat in heartbeats.items()
        }
        alive = {name for name, (_, at) in self._heard.items() if now - at < _SILENT_SECONDS}
        lost, self._alive = self._alive - alive, alive
        if lost:
            log.warning(
                "the cluster lost %s and has %d left; unfinished runs will be made again",
                counted(len(lost), "worker"),
                len(alive),
            )
        if alive:
            if self._waiting:
                log.info("going on with %s", counted(len(alive), "worker"))
            self._idle_since = self._said = now
        elif not self._waiting:
            log.warning("waiting for a worker to join the scheduler at %s", self._address)
            self._said = now
        elif now - self._said >= _REMINDER_SECONDS:
            self._remind(f"a worker to join the scheduler at {self._address}", now)
        self._waiting = not alive

    def _remind(self, what: str, now: float) -> None:
        self._said = now
        log.warning(
            "still waiting for %s, after %d min; you may stop, and repeat the command to resume",
            what,
            (now - self._idle_since) // 60,
        )
