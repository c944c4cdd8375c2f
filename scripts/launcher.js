// Starts the bundled command from its compiled code. V8 ignores a cache from another version of itself.
export function launch() {
  const { existsSync, readFileSync, renameSync, writeFileSync } = process.getBuiltinModule("node:fs");
  const { Script } = process.getBuiltinModule("node:vm");
  const [source, cache, partial] = [".js", ".cache", ".partial"].map(
    (end) => new URL(["NAME", end].join(""), import.meta.url),
  );
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(readFileSync(source, "latin1"), { filename: source.href, cachedData });
  const module = { exports: {} };
  const require = process.getBuiltinModule("node:module").createRequire(source);
  script.runInThisContext()(module, require, (name) => import(name), source.href);
  const saveCache = () => {
    writeFileSync(partial, script.createCachedData());
    renameSync(partial, cache);
  };
  return { ...module.exports, saveCache };
}
