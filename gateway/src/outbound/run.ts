// Outbound: daisd, offered as an OPC UA server.
import { StatusCodes } from "node-opcua-client";
import { Alarm, type Link, stayLinked } from "../link.js";
import { bracketed, type OutboundOptions } from "../options.js";
import { Daisd } from "./daisd.js";
import { Feed } from "./feed.js";
import { createServer, restrict } from "./server.js";
import { Services } from "./services.js";
import { Space } from "./space.js";

export async function run(
  options: OutboundOptions,
  ready: (url: string) => void,
  stop: AbortSignal,
): Promise<void> {
  const server = createServer(options);
  await server.initialize();
  const { addressSpace, addressSpaceAccessor } = server.engine;
  if (!addressSpace || !addressSpaceAccessor) throw new Error("the server has no address space");
  const space = new Space(addressSpace);
  const services = new Services(addressSpaceAccessor, space);
  if (options.users) Object.values(space.namespaces).forEach(restrict);
  const announce = (): void =>
    addressSpace.rootFolder.objects.server.raiseEvent("GeneralModelChangeEventType", {});
  const settled = new Alarm();

  async function serve(link: Link, up: (summary: string) => void): Promise<never> {
    const daisd = new Daisd(link, options);
    const feed = new Feed(daisd, space, announce);
    await feed.start();
    if (link.cause) throw link.cause;
    services.daisd = daisd;
    up(`${space.elementIds().length} objects with values`);
    settled.ring();
    return feed.follow(options.refreshMs);
  }

  function down(): void {
    services.daisd = undefined;
    space.failAll(StatusCodes.BadNoCommunication);
    settled.ring();
  }

  const linked = stayLinked({ url: options.url, timeoutMs: options.timeoutMs, serve, down }, stop);
  // Clients that come back after a restart must find their nodes, so listen only after one attempt.
  await Promise.race([settled.wait(), linked]);
  if (stop.aborted) return;
  await server.start();
  ready(`opc.tcp://${bracketed(options.listen.host)}:${server.endpoints[0]?.port}`);
  await linked;
  await server.shutdown(0);
}
