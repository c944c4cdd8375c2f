// Runs cases for long.ts. Each line that it prints ends one, so the parent knows which was at fault if it dies.
import { writeSync } from "node:fs";
import { isMainThread, Worker, workerData } from "node:worker_threads";

const say = (fact) => writeSync(3, `${JSON.stringify(fact)}\n`);

// On a worker, as in a batch, the readers do not wait for other threads.
if (isMainThread) new Worker(new URL(import.meta.url), { workerData: process.argv.slice(2) });
else {
  const [name, folder, seed, from, to] = workerData;
  const bench = await (await import("./cases.js")).benchFor(name, folder);
  say({});
  for (let number = Number(from); number < Number(to); number++) {
    say({ ...(await bench.attempt(seed, number)), peakMb: process.resourceUsage().maxRSS / 1024 });
  }
}
