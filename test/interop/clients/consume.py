"""Prints a topic's records as JSON, with bytes in hex. Given a registry, it deserializes each value as Avro too."""

import json
import sys

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, TopicPartition
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext


def to_hex(data):
    return None if data is None else data.hex()


job = json.load(sys.stdin)
topic = job["topic"]
consumer = Consumer(
    {"bootstrap.servers": job["brokers"], "group.id": "unused", "enable.auto.commit": False, "enable.partition.eof": True, "check.crcs": True}
)
unfinished = set(consumer.list_topics().topics[topic].partitions)
consumer.assign([TopicPartition(topic, partition, OFFSET_BEGINNING) for partition in unfinished])
deserialize = AvroDeserializer(SchemaRegistryClient({"url": job["registry"]})) if "registry" in job else None

records = []
while unfinished:
    message = consumer.poll(60)
    if message.error():
        assert message.error().code() == KafkaError._PARTITION_EOF, message.error()
        unfinished.discard(message.partition())
    elif message.offset() >= job.get("from", 0):
        record = {
            "partition": message.partition(),
            "offset": message.offset(),
            "timestamp": message.timestamp()[1],
            "key": to_hex(message.key()),
            "value": to_hex(message.value()),
            "headers": [[name, to_hex(value)] for name, value in message.headers() or []],
        }
        if deserialize:
            context = SerializationContext(topic, MessageField.VALUE, message.headers())
            record["json"] = deserialize(message.value(), context)
        records.append(record)
print(json.dumps(sorted(records, key=lambda record: (record["partition"], record["offset"]))))
