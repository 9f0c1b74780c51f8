import { once } from "node:events";
import { connect, createServer } from "node:net";
import { protocolAPIsById } from "@platformatic/kafka";
import { onTestFinished } from "vitest";

/**
 * Stands in front of a test's broker, and gives its own port as the broker's.
 * - `newest` lowers the newest version of the requests that it names. A request above that is hung up on.
 * - `onRequest({name, version})` may return "hang up" or "hold", to keep the request from the broker, or a function.
 *   That function gets the broker's reply, which it may edit, and may return the same two words.
 */
export async function startProxy(address, { newest = {}, onRequest = () => {} } = {}) {
  const [host, brokerPort] = address.split(":");
  const sockets = [];
  const seen = new Set();
  const server = createServer((client) => {
    const broker = connect(Number(brokerPort), host);
    const pending = new Map();
    const forward = (frame, to, action) => {
      if (action === "hang up") client.destroy();
      else if (action !== "hold") to.write(frame);
    };
    for (const socket of [client, broker]) {
      sockets.push(socket);
      socket.on("error", () => {}).on("close", () => [client, broker].map((each) => each.destroy()));
    }
    onFrames(client, (frame) => {
      const [name, version] = [protocolAPIsById[frame.readInt16BE(4)], frame.readInt16BE(6)];
      seen.add(`${name} ${version}`);
      const action = version > newest[name] ? "hang up" : onRequest({ name, version });
      pending.set(frame.readInt32BE(8), { name, version, action });
      forward(frame, broker, action);
    });
    onFrames(broker, (frame) => {
      const { name, version, action } = pending.get(frame.readInt32BE(4));
      if (name === "ApiVersions") lowerVersions(frame, version, newest);
      if (name === "Metadata" || name === "FindCoordinator")
        frame.writeInt32BE(port, frame.indexOf(host) + host.length);
      forward(frame, client, action?.(frame));
    });
  });
  await once(server.listen(0, host), "listening");
  const { port } = server.address();
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { address: `${host}:${port}`, seen };
}

function onFrames(socket, handle) {
  let rest = Buffer.alloc(0);
  socket.on("data", (piece) => {
    rest = Buffer.concat([rest, piece]);
    while (!socket.destroyed && rest.length >= 4 && rest.length >= 4 + rest.readInt32BE()) {
      const frame = rest.subarray(0, 4 + rest.readInt32BE());
      rest = rest.subarray(frame.length);
      handle(frame);
    }
  });
}

/** From version 3 on, the list's length takes one byte, and each entry ends with a byte for its tags. */
function lowerVersions(reply, version, newest) {
  const [start, count, width] = version >= 3 ? [11, reply[10] - 1, 7] : [14, reply.readInt32BE(10), 6];
  for (let at = start; at < start + count * width; at += width) {
    const limit = newest[protocolAPIsById[reply.readInt16BE(at)]];
    if (limit !== undefined) reply.writeInt16BE(limit, at + 4);
  }
}
