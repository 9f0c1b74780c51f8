"""Google's Protobuf as the judge of a codec. Each item on stdin has a folder with main.proto, which defines shop.Root.

"write" compiles it to set.pb and prints random messages, each in hex and as JSON.
"read" prints the JSON of the messages that each item has in hex.
"""
import json
import os
import random
import sys

from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory
from grpc_tools import protoc

WELL_KNOWN = os.path.join(os.path.dirname(protoc.__file__), "_proto")
rng = random.Random(1)


def load(folder):
    pool = descriptor_pool.DescriptorPool()
    with open(f"{folder}/set.pb", "rb") as file:
        files = descriptor_pb2.FileDescriptorSet.FromString(file.read()).file
    for each in files:
        pool.Add(each)
    classes = message_factory.GetMessageClassesForFiles([each.name for each in files], pool)
    return pool, classes["shop.Root"]


def scalar(field):
    if field.enum_type:
        return rng.choice(field.enum_type.values).number
    if field.type == field.TYPE_BYTES:
        return rng.randbytes(rng.randrange(3))
    return rng.choice({
        field.CPPTYPE_STRING: ["", "a", "é\n"],
        field.CPPTYPE_BOOL: [False, True],
        field.CPPTYPE_DOUBLE: [0.0, 0.1, -1e300],
        field.CPPTYPE_FLOAT: [0.0, 1.5],
        field.CPPTYPE_INT32: [0, 1, -5],
        field.CPPTYPE_INT64: [0, 300, -2**63],
    }.get(field.cpp_type, [0, 7, 2**32 - 1]))


def fill(message, pool, depth=0):
    message.SetInParent()
    if message.DESCRIPTOR.full_name == "google.protobuf.Timestamp":
        message.seconds = rng.randrange(2**31)
        return message
    for field in [*message.DESCRIPTOR.fields, *pool.FindAllExtensions(message.DESCRIPTOR)]:
        if not field.is_required and (rng.random() < 0.3 or (field.message_type and depth > 2)):
            continue
        held = message.Extensions[field] if field.is_extension else getattr(message, field.name)
        if field.message_type and field.message_type.GetOptions().map_entry:
            key, value = field.message_type.fields
            if value.message_type:
                fill(held[scalar(key)], pool, depth + 1)
            else:
                held[scalar(key)] = scalar(value)
        elif field.is_repeated:
            for _ in range(rng.randrange(3)):
                fill(held.add(), pool, depth + 1) if field.message_type else held.append(scalar(field))
        elif field.message_type:
            fill(held, pool, depth + 1)
        elif field.is_extension:
            message.Extensions[field] = scalar(field)
        else:
            setattr(message, field.name, scalar(field))
    return message


def describe(message):
    return {"hex": message.SerializeToString().hex(), "json": json_format.MessageToDict(message)}


def write(item):
    folder = item["folder"]
    if protoc.main(["protoc", f"-I{folder}", f"-I{WELL_KNOWN}", "--include_imports", f"-o{folder}/set.pb", "main.proto"]):
        sys.exit("protoc refuses a schema")
    pool, root = load(folder)
    return [describe(fill(root(), pool)) for _ in range(20)]


def read(item):
    _, root = load(item["folder"])
    return [describe(root.FromString(bytes.fromhex(each)))["json"] for each in item["messages"]]


json.dump([{"write": write, "read": read}[sys.argv[1]](item) for item in json.load(sys.stdin)], sys.stdout)
