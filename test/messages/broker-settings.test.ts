import { createPrivateKey } from "node:crypto";
import { createSecureContext } from "node:tls";
import { generate } from "selfsigned";
import { describe, expect, it } from "vitest";
import { brokerSettings } from "../../src/messages/topic/settings.js";
import { ENV, Folder } from "../support/folder.js";

describe("librdkafka's key with a password", async () => {
  const pems = await generate([{ name: "commonName", value: "shop" }], { algorithm: "sha256" });
  const encryption = { type: "pkcs8", format: "pem", cipher: "aes-256-cbc", passphrase: "made-up" };
  const settingsWith = (line) => {
    const { path: cwd } = Folder.with({
      "client.pem": pems.cert,
      "client.key": createPrivateKey(pems.private).export(encryption),
      "kcat.conf": `bootstrap.servers=127.0.0.1\nsecurity.protocol=ssl\nssl.certificate.location=client.pem\nssl.key.location=client.key\n${line}`,
    });
    return brokerSettings({ cwd, env: ENV, clientConfig: "kcat.conf" });
  };

  it("is opened with ssl.key.password", () => {
    const { context } = createSecureContext(settingsWith("ssl.key.password=made-up").tls);
    expect(pems.cert.replace(/\s/g, "")).toContain(context.getCertificate().toString("base64"));
  });

  it.each(["ssl.key.password=another", ""])("is blamed, and not the cluster, for %j", (line) => {
    expect(() => settingsWith(line)).toThrow("The client certificate and its key cannot be used.");
  });
});
