import { execFile, execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { freePort, startServer } from "./processes.mjs";
import { install } from "./python.mjs";

const VERSION = "4.0.5";
const HOST = "127.0.0.1";
const LOOPBACK = fileURLToPath(new URL("loopback.c", import.meta.url));

/** The settings of every application. */
const APPLICATION = {
  "spark.driver.host": HOST,
  "spark.driver.bindAddress": HOST,
  "spark.executor.cores": 1,
  "spark.ui.enabled": false,
  "spark.sql.shuffle.partitions": 2,
};

const toFlags = (settings) =>
  Object.entries(settings).flatMap(([key, value]) => ["--conf", `${key}=${value}`]);

/** Installs pyspark, unless it is there. Gives Spark's home. */
function installSpark() {
  const libraries = join(install([`pyspark==${VERSION}`]), "lib");
  const [python] = readdirSync(libraries);
  return join(libraries, python, "site-packages/pyspark");
}

/**
 * Starts a standalone master, two workers and a Connect server, all on loopback. The server takes one
 * core and 2 GB of each worker, which leaves one core and 1 GB of each for a job given to `submit`.
 * It needs Python 3 and Java 17 or later. `settings` go over the server's here.
 */
export async function startSpark(settings = {}) {
  const home = installSpark();
  const folder = mkdtempSync(join(tmpdir(), "munge-spark-"));
  const env = {
    ...process.env,
    SPARK_HOME: home,
    SPARK_SCALA_VERSION: "2.13",
    SPARK_LOCAL_IP: HOST,
    SPARK_LOCAL_HOSTNAME: HOST,
    SPARK_LOCAL_DIRS: folder,
    SPARK_DAEMON_MEMORY: "2g",
    SPARK_MASTER_OPTS: "-Dspark.master.rest.enabled=false",
  };
  const servers = [];
  async function start(name, args, ready) {
    const command = [`org.apache.spark.deploy.${name}`, ...args.map(String)];
    const server = await startServer(join(home, "bin/spark-class"), command, {
      env,
      cwd: folder,
      ready,
      // On this signal a worker takes its executor with it.
      signal: "SIGTERM",
    });
    servers.push(server);
    return server;
  }
  async function stop() {
    await Promise.all(servers.map((server) => server.stop()));
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }

  try {
    const [masterPort, port] = [await freePort(), await freePort()];
    const master = `spark://${HOST}:${masterPort}`;
    const local = ["--host", HOST, "--webui-port", 0];
    await start("master.Master", [...local, "--port", masterPort], /elected leader/);
    const worker = (name) =>
      start(
        "worker.Worker",
        [...local, "--cores", 2, "--memory", "3g", "--work-dir", join(folder, name), master],
        /Successfully registered/,
      );
    const warehouse = join(folder, "warehouse");
    const configuration = toFlags({
      ...APPLICATION,
      "spark.connect.grpc.binding.address": HOST,
      "spark.connect.grpc.binding.port": port,
      "spark.executor.memory": "2g",
      "spark.sql.warehouse.dir": warehouse,
      ...settings,
    });
    const connectServer = "org.apache.spark.sql.connect.service.SparkConnectServer";
    const starting = [
      worker("first"),
      worker("second"),
      start(
        "SparkSubmit",
        ["--master", master, ...configuration, "--class", connectServer, "spark-internal"],
        /Spark Connect server started/,
      ),
    ];
    await Promise.allSettled(starting);
    const [first] = await Promise.all(starting);
    /** Runs a Python script on the workers, with these packages installed. Gives what it logged. */
    async function submit(packages, script, args) {
      const library = join(folder, "loopback.so");
      execFileSync("cc", ["-shared", "-fPIC", "-o", library, LOOPBACK]);
      const flags = toFlags({
        ...APPLICATION,
        "spark.executorEnv.LD_PRELOAD": library,
        "spark.executor.memory": "1g",
        "spark.pyspark.python": join(install(packages), "bin/python"),
      });
      const command = ["--master", master, ...flags, script, ...args];
      const options = { env, cwd: folder, timeout: 240_000, maxBuffer: 2 ** 26 };
      const run = promisify(execFile);
      const { stdout, stderr } = await run(join(home, "bin/spark-submit"), command, options).catch(
        (thrown) => {
          // Python's traceback is on standard output.
          throw new Error(`${script} failed:\n${thrown.stdout}`, { cause: thrown });
        },
      );
      return stdout + stderr;
    }
    return { url: `sc://${HOST}:${port}`, warehouse, submit, stopOneWorker: first.stop, stop };
  } catch (thrown) {
    await stop();
    throw thrown;
  }
}
