// A one-node Slurm on loopback, with a throwaway key. It needs root.
import { execFileSync, spawn } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const slurm = (command, ...args) => execFileSync(command, args, { encoding: "utf8", stdio: "pipe" }).trim();

export async function eventually(what, holds, limitMs = 60_000) {
  for (const startMs = Date.now(); Date.now() - startMs < limitMs; await sleep(20)) if (holds()) return;
  throw new Error(`gave up waiting for ${what}`);
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer());
  await Promise.all(servers.map((server) => new Promise((ready) => server.listen(0, "127.0.0.1", ready))));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => new Promise((closed) => server.close(closed))));
  return ports;
}

/** Starts the daemons and points SLURM_CONF at them. Returns the function that stops them. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), "baryframe-slurm-"));
  const at = (name) => join(folder, name);
  const host = hostname().split(".")[0];
  const [controlPort, nodePort] = await freePorts(2);
  chmodSync(folder, 0o755);
  for (const name of ["state", "spool"]) mkdirSync(at(name));
  const settings = {
    ClusterName: "test",
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: controlPort,
    SlurmdPort: nodePort,
    SlurmUser: "root",
    AuthType: "auth/munge",
    AuthInfo: `socket=${at("munge.sock")}`,
    CommunicationParameters: "NoInAddrAny,NoCtldInAddrAny",
    StateSaveLocation: at("state"),
    SlurmdSpoolDir: at("spool"),
    SlurmctldPidFile: at("ctld.pid"),
    SlurmdPidFile: at("d.pid"),
    SlurmctldLogFile: at("ctld.log"),
    SlurmdLogFile: at("d.log"),
    ProctrackType: "proctrack/linuxproc",
    TaskPlugin: "task/none",
    MpiDefault: "none",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU",
    SchedulerParameters: "batch_sched_delay=0,sched_interval=1",
    // The node has the four CPUs that are stated here, whatever the machine has.
    SlurmdParameters: "config_overrides",
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000 State=UNKNOWN`,
    PartitionName: "main Nodes=ALL Default=YES State=UP",
  };
  writeFileSync(
    at("slurm.conf"),
    Object.entries(settings)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(""),
  );
  process.env.SLURM_CONF = at("slurm.conf");
  process.env.PATH += ":/usr/sbin";

  const daemons = [];
  const launch = (command, ...args) => {
    const child = spawn(command, args, { stdio: "ignore" });
    daemons.unshift({ child, ended: new Promise((end) => child.on("close", end)) });
  };
  const stop = async () => {
    for (const { child, ended } of daemons) {
      child.kill();
      await ended;
    }
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    slurm("mungekey", "-c", "-k", at("munge.key"));
    const files = { socket: "sock", "key-file": "key", "pid-file": "pid", "log-file": "log", "seed-file": "seed" };
    launch("munged", "-F", "-f", ...Object.entries(files).map(([flag, end]) => `--${flag}=${at(`munge.${end}`)}`));
    await eventually("munged", () => existsSync(at("munge.sock")));
    launch("slurmctld", "-D");
    launch("slurmd", "-D");
    await eventually("an idle node", () => slurm("sinfo", "-h", "-o", "%T") === "idle");
  } catch (error) {
    await stop();
    throw error;
  }
  return stop;
}
