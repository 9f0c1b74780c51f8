"""Prints the topics and the consumer groups of a cluster."""

import json
import sys

from confluent_kafka.admin import AdminClient

admin = AdminClient({"bootstrap.servers": json.load(sys.stdin)})
groups = [group.group_id for group in admin.list_consumer_groups().result().valid]
print(json.dumps({"topics": list(admin.list_topics().topics), "groups": groups}))
