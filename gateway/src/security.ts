// Certificates and secrets, for both directions.
import { createHash, timingSafeEqual } from "node:crypto";
import { mkdirSync } from "node:fs";
import { hostname } from "node:os";
import { OPCUACertificateManager } from "node-opcua-certificate-manager";
import { MessageSecurityMode } from "node-opcua-client";
import type { Security } from "./options.js";

export const MODES: Record<Security, MessageSecurityMode> = {
  none: MessageSecurityMode.None,
  sign: MessageSecurityMode.Sign,
  "sign-and-encrypt": MessageSecurityMode.SignAndEncrypt,
};

export function applicationUri(direction: string): string {
  return `urn:${hostname()}:daisd:${direction}`;
}

/** A store that trusts only what has been put into its trusted/certs. */
export function certificateStore(folder: string, watched: boolean): OPCUACertificateManager {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return new OPCUACertificateManager({
    rootFolder: folder,
    automaticallyAcceptUnknownCertificate: false,
    disableFileWatchers: !watched,
  });
}

/** Takes the same time wherever the two differ. */
export function sameSecret(given: string, expected: string): boolean {
  const digest = (secret: string): Buffer => createHash("sha256").update(secret).digest();
  return timingSafeEqual(digest(given), digest(expected));
}
