import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { cached, maven } from "./maven.js";

const VERSION = "4.3.1";
export const USER = { username: "reader", password: "made-up:secret" };

const dependency = (group, name, version) =>
  `<dependency><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>`;
const POM = `<project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>broker</artifactId><version>1</version><dependencies>
  ${dependency("org.apache.kafka", "kafka_2.13", VERSION)}${dependency("org.slf4j", "slf4j-simple", "1.7.36")}
</dependencies></project>`;

/** The class path of Kafka's broker and clients. */
function kafkaJars() {
  const folder = cached(`kafka-${VERSION}`, (draft) => {
    writeFileSync(join(draft, "pom.xml"), POM);
    maven("copy-dependencies", { outputDirectory: draft }, draft);
  });
  return join(folder, "*");
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/**
 * Starts an empty Kafka broker on loopback. `address` needs no password; `saslAddress` takes `USER` by PLAIN or SCRAM,
 * and uses TLS if `pem` holds a key and its certificate. Like most brokers, it creates topics that a client asks it to.
 * With `joins`, which is a broker that runs, it becomes the second of that cluster.
 */
export async function startBroker({ pem, joins } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "schemaproof-broker-"));
  const [address, saslAddress, controller] = (await freePorts(3)).map((port) => `127.0.0.1:${port}`);
  const { username, password } = USER;
  const login = (kind) => `org.apache.kafka.common.security.${kind}LoginModule required`;
  const settings = {
    "process.roles": joins ? "broker" : "broker,controller",
    "node.id": joins ? 2 : 1,
    "controller.quorum.voters": `1@${joins?.controller ?? controller}`,
    "controller.listener.names": "CONTROLLER",
    listeners: `PLAINTEXT://${address},SASL://${saslAddress}${joins ? "" : `,CONTROLLER://${controller}`}`,
    "listener.security.protocol.map": `PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL:SASL_${pem ? "SSL" : "PLAINTEXT"}`,
    "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
    "listener.name.sasl.plain.sasl.jaas.config": `${login("plain.Plain")} user_${username}="${password}";`,
    "listener.name.sasl.scram-sha-512.sasl.jaas.config": `${login("scram.Scram")};`,
    ...(pem && { "ssl.keystore.type": "PEM", "ssl.keystore.location": "broker.pem" }),
    "log.dirs": "logs",
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    "transaction.state.log.num.partitions": 1,
    "group.initial.rebalance.delay.ms": 0,
  };
  writeFileSync(join(folder, "broker.pem"), pem ?? "");
  writeFileSync(
    join(folder, "server.properties"),
    Object.entries(settings)
      .map((setting) => `${setting.join("=")}\n`)
      .join(""),
  );
  const java = ["-Xmx512m", "-XX:TieredStopAtLevel=1", "-cp", kafkaJars()];
  const scram = `SCRAM-SHA-512=[name=${username},password=${password}]`;
  const format = ["format", "-t", "AAAAAAAAAAAAAAAAAAAAAg", "-c", "server.properties", "--add-scram", scram];
  execFileSync("java", [...java, "kafka.tools.StorageTool", ...format], { cwd: folder, stdio: "pipe" });

  const server = spawn("java", [...java, "kafka.Kafka", "server.properties"], {
    cwd: folder,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const exited = once(server, "exit");
  await new Promise((resolve, reject) => {
    const log = [];
    createInterface(server.stderr).on("line", (line) => {
      if (log.push(line) > 20) log.shift();
      if (line.includes("Kafka Server started")) resolve();
    });
    exited.then(() => reject(new Error(`Kafka stopped before it listened:\n${log.join("\n")}`)), reject);
  });
  async function stop() {
    server.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  }
  return { address, saslAddress, controller, stop };
}
