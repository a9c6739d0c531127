"""The present state: those events of the stream that no later one has made out of date."""

from collections.abc import Mapping
from typing import Any

from railcap.gateway.events.frames import Frame
from railcap_contracts.messages import Compressed, JobChanged, Stated, StudyChanged

_LATEST_OF_A_STUDY = (StudyChanged.kind, Compressed.kind, Stated.kind)


class Present:
    def __init__(self) -> None:
        self._studies: dict[tuple[str, str], tuple[int, Frame]] = {}
        self.jobs: dict[str, Frame] = {}
        """Those that have not ended, by id."""

    def take(self, frame: Frame, data: Mapping[str, Any]) -> None:
        if frame.kind in _LATEST_OF_A_STUDY:
            # Two copies of a service may announce their revisions in either order.
            key, revision = (frame.study, frame.kind), int(data["revision"])
            if key not in self._studies or revision >= self._studies[key][0]:
                self._studies[key] = revision, frame
        elif frame.kind == JobChanged.kind:
            if data["job"]["status"] in ("queued", "running"):
                self.jobs[str(data["job"]["id"])] = frame
            else:
                self.jobs.pop(data["job"]["id"], None)

    def knows(self, study: str) -> bool:
        return (study, StudyChanged.kind) in self._studies

    def frames(self) -> list[Frame]:
        """In the stream's order, so that whoever resumes after any of them gets all the rest."""
        frames = [*(frame for _, frame in self._studies.values()), *self.jobs.values()]
        return sorted(frames, key=lambda frame: frame.sequence)
