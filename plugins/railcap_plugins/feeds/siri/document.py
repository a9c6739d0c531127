"""The journeys of a SIRI document, one at a time. Entities are never resolved, and nothing is fetched."""

import io
from collections.abc import Iterator
from dataclasses import dataclass

from lxml import etree

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Source

_CALLS = ("RecordedCalls", "EstimatedCalls")
_GROUPS = ("FramedVehicleJourneyRef", "ArrivalStopAssignment", "DepartureStopAssignment", "TrainNumbers")
_STAMPS = ("ResponseTimestamp", "RecordedAtTime")


@dataclass(frozen=True)
class Journey:
    """Texts by element name."""

    fields: dict[str, str]
    calls: list[dict[str, str]]


def journeys(source: Source) -> Iterator[Journey]:
    """A journey with no RecordedAtTime has that of its frame or delivery."""
    wanted = ("EstimatedVehicleJourney", "EstimatedTimetableDelivery", "ErrorCondition", *_STAMPS)
    elements = etree.iterparse(
        io.BytesIO(source.content.lstrip()),
        tag=[f"{{*}}{name}" for name in wanted],
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
    )
    stamp, delivered = "", False
    try:
        for _, element in elements:
            if element.getroottree().docinfo.doctype:
                raise _refusal(source, "it has a DOCTYPE, which SIRI never has; entities are not resolved")
            name, parent = _name(element), element.getparent()
            if name == "ErrorCondition":
                said = " ".join(" ".join(element.itertext()).split())
                raise _refusal(source, f"the service answered with an error: {said:.200}")
            if name in _STAMPS:
                if parent is not None and _name(parent).endswith(("Delivery", "Frame")):
                    stamp = element.text or ""
                continue
            delivered = True
            if name == "EstimatedVehicleJourney":
                calls = [_fields(call) for group in element if _name(group) in _CALLS for call in group]
                yield Journey({"RecordedAtTime": stamp} | _fields(element), calls)
                element.clear()
    except etree.XMLSyntaxError as error:
        raise _refusal(source, f"it is not well-formed XML ({error.msg})") from error
    if not delivered:
        raise _refusal(source, "this SIRI document has no EstimatedTimetableDelivery")


def _fields(element: etree._Element) -> dict[str, str]:
    """Of a name in several languages, the first."""
    fields: dict[str, str] = {}
    for child in reversed(element):
        if (name := _name(child)) in _GROUPS:
            fields |= _fields(child)
        elif text := (child.text or "").strip():
            fields[name] = text
    return fields


def _name(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _refusal(source: Source, cause: str) -> InputError:
    return InputError([Fault(file=source.name, cause=cause)])
