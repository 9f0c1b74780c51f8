"""Makes a topic and writes runs of records to it. Values and `hexKey`s are hex, and a run may be a transaction."""

import json
import sys

from confluent_kafka import Producer
from confluent_kafka.admin import AdminClient, NewTopic


def check(error, _):
    assert error is None, error


job = json.load(sys.stdin)
common = {"bootstrap.servers": job["brokers"]}
admin = AdminClient(common)
if job["topic"] not in admin.list_topics().topics:
    topic = NewTopic(job["topic"], job.get("partitions", 1), job.get("replicas", 1), config=job.get("config", {}))
    admin.create_topics([topic])[job["topic"]].result()

for number, run in enumerate(job["runs"]):
    ending = run.get("transaction")
    settings = {**common, "compression.type": run.get("codec", "none"), "linger.ms": 50, **run.get("settings", {})}
    if ending:
        settings["transactional.id"] = f"{job['topic']}-{number}"
    producer = Producer(settings)
    if ending:
        producer.init_transactions()
        producer.begin_transaction()
    for record in run["records"]:
        value = record.pop("value")
        if "hexKey" in record:
            record["key"] = bytes.fromhex(record.pop("hexKey"))
        if isinstance(record.get("headers"), list):
            record["headers"] = [tuple(header) for header in record["headers"]]
        producer.produce(job["topic"], None if value is None else bytes.fromhex(value), on_delivery=check, **record)
    assert producer.flush(60) == 0
    if ending == "commit":
        producer.commit_transaction()
    elif ending == "abort":
        producer.abort_transaction()
