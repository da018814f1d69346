// Inbound: an OPC UA server, offered as i3X.
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { type Link, stayLinked } from "../link.js";
import { bracketed, type InboundOptions } from "../options.js";
import { createI3xServer } from "./http.js";
import { newClient, Session } from "./session.js";
import { Source } from "./source.js";

/** How long to wait for a server to close the session, before the next attempt goes ahead. */
const CLOSING_MS = 1000;

/** Before any connection, so that it can be handed to the server, and a bad --pki shows at once. */
async function makeCertificate(options: InboundOptions): Promise<void> {
  const client = newClient(options);
  await client.clientCertificateManager.initialize();
  await client.createDefaultCertificate();
  await client.clientCertificateManager.dispose();
}

export async function run(
  options: InboundOptions,
  ready: (url: string) => void,
  stop: AbortSignal,
): Promise<void> {
  const { url, timeoutMs, listen } = options;
  let state: Source | string = `${url}: not connected yet`;
  await makeCertificate(options);
  const server = createI3xServer(() => state, options.token).listen(listen);
  await once(server, "listening");
  ready(`http://${bracketed(listen.host)}:${(server.address() as AddressInfo).port}`);

  async function serve(link: Link, up: (summary: string) => void): Promise<never> {
    const client = newClient(options);
    try {
      const source = new Source(await Session.open(client, link, options), options);
      await source.start();
      if (link.cause) throw link.cause;
      state = source;
      up(`${source.model.size} nodes`);
      return await source.follow();
    } catch (error) {
      link.lose(error);
      await Promise.race([client.disconnect().catch(() => undefined), sleep(CLOSING_MS)]);
      throw error;
    }
  }

  await stayLinked({ url, timeoutMs, serve, down: (cause) => (state = cause) }, stop);
  server.close();
}
