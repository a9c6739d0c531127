"""Invented messages of each feed, and reports as readable text."""

import datetime
import json

from google.protobuf.json_format import ParseDict
from google.transit.gtfs_realtime_pb2 import FeedMessage

from railcap.runtime.plugins import load_plugins
from railcap_contracts.feeds import FeedOptions
from railcap_contracts.study import Source


def read(content, **options):
    if not isinstance(content, bytes):
        content = (content if isinstance(content, str) else json.dumps(content)).encode()
    return load_plugins().read_feed(Source("feed", content), FeedOptions(**options))


def at(time, date="2026-03-04"):
    """The moment of `07:05` in UTC."""
    return int(datetime.datetime.fromisoformat(f"{date}T{time}Z").timestamp())


def told(reports):
    """Such as `B arr actual +120`."""
    return [
        " ".join(
            filter(None, (r.point, r.event[:3], r.status, f"{r.delay_s:+.0f}" * (r.delay_s == r.delay_s)))
        )
        for r in reports.itertuples()
    ]


def days(reports):
    return reports["day"].astype(str).unique().tolist()


def observation(point="B", time="07:12", event="arrival", train="1", **more):
    time = f"2026-03-04T{time}:00Z" if len(time) == 5 else time
    return {"train": train, "point": point, "event": event, "time": time, **more}


def trip_update(*stops, train="1", relation="SCHEDULED", date="20260304", start="", **more):
    trip = {"trip_id": train, "start_date": date, "start_time": start, "schedule_relationship": relation}
    return {"trip": trip, "stop_time_update": list(stops), **more}


def realtime(*updates, sent=None):
    header = {"gtfs_realtime_version": "2.0", "timestamp": sent or at("07:00")}
    entities = [{"id": str(n), "trip_update": update} for n, update in enumerate(updates)]
    return ParseDict({"header": header, "entity": entities}, FeedMessage()).SerializeToString()


def elements(**texts):
    """`07:05` stands for that time on 2026-03-04 in UTC."""
    texts = {
        name: f"2026-03-04T{t}:00Z" if name.endswith("Time") and len(t) == 5 else t
        for name, t in texts.items()
    }
    return "".join(f"<{name}>{text}</{name}>" for name, text in texts.items())


def call(point, **texts):
    return elements(EstimatedCall=elements(StopPointRef=point, **texts))


def journey(*calls, train="1", **texts):
    return elements(
        EstimatedVehicleJourney=elements(DatedVehicleJourneyRef=train, **texts, EstimatedCalls="".join(calls))
    )


def siri(*journeys):
    frame = elements(EstimatedJourneyVersionFrame=elements(RecordedAtTime="07:30") + "".join(journeys))
    delivery = elements(ServiceDelivery=elements(EstimatedTimetableDelivery=frame))
    return f'<Siri xmlns="http://www.siri.org.uk/siri">{delivery}</Siri>'


def announcement(**more):
    return {
        "ActivityType": "Ankomst",
        "AdvertisedTrainIdent": "007",
        "LocationSignature": "Åby",
        "ScheduledDepartureDateTime": "2026-03-03T00:00:00.000+01:00",
        "AdvertisedTimeAtLocation": "2026-03-04T00:10:00.000+01:00",
        "ModifiedTime": "2026-03-03T23:13:00.000Z",
        "Advertised": True,
        "Canceled": False,
        "TypeOfTraffic": [{"Code": "X1", "Description": "Tåg"}],
        **more,
    }


def finnish_train(*rows, **more):
    rows = [
        {"stationShortCode": point, "type": kind, "scheduledTime": f"2026-03-04T{time}:00.000Z", **rest}
        for point, kind, time, rest in rows
    ]
    return {"trainNumber": 9, "departureDate": "2026-03-04", "version": 5, "timeTableRows": rows, **more}


def trust(kind, sent, train_id="871A23MX04", **body):
    body = {name: str(value * 1000) if name.endswith("timestamp") else value for name, value in body.items()}
    return {
        "header": {"msg_type": kind, "msg_queue_timestamp": str(sent * 1000)},
        "body": {"train_id": train_id, **body},
    }


def movement(sent, actual, point="B", **more):
    return trust("0003", sent, event_type="ARRIVAL", loc_stanox=point, actual_timestamp=actual, **more)
