#!/usr/bin/env node
// Hands over to the bundled Node when the running one is too old. It is CommonJS, which every Node starts soonest.
const { existsSync } = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");

const OLDEST_NODE = 24;
const FORWARDED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
const cli = path.resolve(process.env.CHESTWAVE_BUILD ?? path.join(__dirname, "../out"), "main/cli.js");

if (!existsSync(cli)) {
  fail("Chestwave has not been built. Run `npm ci` in its folder.");
} else if (parseInt(process.versions.node, 10) >= OLDEST_NODE) {
  // The launcher's channel closes when it is killed outright, and that must end this process too.
  if (process.env.CHESTWAVE_LAUNCHED && process.channel) {
    process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
    process.channel.unref();
  }
  require("node:module").enableCompileCache();
  void import(pathToFileURL(cli).href);
} else {
  handOver();
}

function handOver() {
  // Zero sizes V8's helper threads by the cores. Its usual four crowd out the work on a small computer.
  const args = ["--v8-pool-size=0", __filename, ...process.argv.slice(2)];
  const child = require("node:child_process").spawn(bundledNode(), args, {
    stdio: ["inherit", "inherit", "inherit", "ipc"],
    env: { ...process.env, CHESTWAVE_LAUNCHED: "1" },
  });
  // On Windows the console sends Ctrl-C to both, and a signal sent on would kill the child outright.
  const forward = (signal) => process.platform === "win32" || child.kill(signal);
  for (const signal of FORWARDED_SIGNALS) process.on(signal, forward);
  child.on("error", () =>
    fail(`Chestwave needs Node ${OLDEST_NODE}. Install it, or reinstall with install scripts allowed.`),
  );
  child.on("exit", (code, signal) => {
    for (const name of FORWARDED_SIGNALS) process.off(name, forward);
    if (signal) process.kill(process.pid, signal);
    else process.exitCode = code;
  });
}

function bundledNode() {
  const manifest = require.resolve("node/package.json");
  return path.join(path.dirname(manifest), "bin", process.platform === "win32" ? "node.exe" : "node");
}

function fail(message) {
  process.stderr.write(`${message}\n`);
  process.exitCode = 1;
}
