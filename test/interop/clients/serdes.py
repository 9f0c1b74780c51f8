"""Confluent's own serializers against a registry: writes values to a topic, or reads messages that are given in hex."""

import importlib
import json
import sys
from functools import reduce

from confluent_kafka import Producer
from confluent_kafka.schema_registry import Schema, SchemaReference, SchemaRegistryClient, avro, json_schema, protobuf
from confluent_kafka.serialization import MessageField, SerializationContext
from google.protobuf import json_format

job = json.load(sys.stdin)
registry = SchemaRegistryClient({"url": job["registry"]})
context = SerializationContext(job["topic"], MessageField.VALUE)
kind = job["format"]
if kind == "protobuf":
    message_class = reduce(getattr, job["message"].split("."), importlib.import_module(job["module"]))


def serializer():
    if kind == "protobuf":
        serialize = protobuf.ProtobufSerializer(message_class, registry)
        return lambda value, context: serialize(json_format.ParseDict(value, message_class()), context)
    if kind == "json":
        return json_schema.JSONSerializer(json.dumps(job["schema"]), registry)
    references = []
    for name, schema in job.get("references", {}).items():
        registry.register_schema(name, Schema(json.dumps(schema), "AVRO"))
        references.append(SchemaReference(name, name, 1))
    return avro.AvroSerializer(registry, Schema(json.dumps(job["schema"]), "AVRO", references))


def deserializer():
    if kind == "protobuf":
        deserialize = protobuf.ProtobufDeserializer(message_class, None, registry)
        return lambda message, context: json_format.MessageToDict(deserialize(message, context))
    if kind == "json":
        return json_schema.JSONDeserializer(None, schema_registry_client=registry)
    return avro.AvroDeserializer(registry)


if "values" in job:
    producer, serialize = Producer({"bootstrap.servers": job["brokers"]}), serializer()
    for value in job["values"]:
        producer.produce(job["topic"], serialize(value, context))
    assert producer.flush(60) == 0
else:
    deserialize = deserializer()
    print(json.dumps([deserialize(bytes.fromhex(message), context) for message in job["messages"]]))
