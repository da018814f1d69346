// The program: exit status 0 when it was told to stop, 1 when it failed, 2 for bad usage.
import { causeOf, log } from "./log.js";
import { HELP, parseOptions, UsageError } from "./options.js";

/** How long the other side gets to take our leave. It may be frozen. */
const FAREWELL_MS = 3000;

async function main(): Promise<void> {
  const stop = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT"])
    process.on(signal, () => {
      stop.abort(new Error("the gateway is stopping"));
      setTimeout(() => process.exit(0), FAREWELL_MS);
    });

  const options = parseOptions(process.argv.slice(2));
  if (!options) {
    process.stdout.write(HELP);
    return;
  }
  await (await import("./library.js")).prepareLibrary(options.verbose);
  const ready = (url: string): void => void process.stdout.write(`ready ${url}\n`);
  if (options.direction === "inbound")
    await (await import("./inbound/run.js")).run(options, ready, stop.signal);
  else await (await import("./outbound/run.js")).run(options, ready, stop.signal);
}

main().then(
  () => process.exit(0),
  (error: unknown) => {
    const misused = error instanceof UsageError;
    log(causeOf(error) + (misused ? "; see --help" : ""));
    process.exit(misused ? 2 : 1);
  },
);
