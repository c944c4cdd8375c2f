// Starts the bundled command from its compiled code. V8 ignores a cache from another version of itself.
// This is CommonJS because Node.js takes 10 ms to set up for ES modules.
const { existsSync, readFileSync, renameSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

/** `parts` name scripts, each a table of modules. A part is read only when those before it lack a module. */
exports.launch = (parts) => {
  const scripts = new Map();
  const modules = {};
  const loaded = new Map();

  function open(part) {
    const path = join(__dirname, part);
    const cachedData = existsSync(`${path}.cache`) ? readFileSync(`${path}.cache`) : undefined;
    const script = new Script(readFileSync(`${path}.js`, "latin1"), { filename: `${path}.js`, cachedData });
    scripts.set(path, script);
    // A script from a cache has no import() of its own, so it is lent one.
    Object.assign(
      modules,
      script.runInThisContext()(load, require, (name) => import(name), pathToFileURL(`${path}.js`).href),
    );
  }

  function load(name) {
    while (!modules[name]) open(parts[scripts.size]);
    if (!loaded.has(name)) loaded.set(name, modules[name]());
    return loaded.get(name);
  }

  /** Of the last part that was opened. */
  function saveCache() {
    const [path, script] = [...scripts].at(-1);
    writeFileSync(`${path}.partial`, script.createCachedData());
    renameSync(`${path}.partial`, `${path}.cache`);
  }

  return { ...load("./roles.js"), saveCache };
};
