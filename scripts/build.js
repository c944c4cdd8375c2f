// Bundles the library and the command into dist/. Unbundled, their imports alone cost about half a second.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");

const common = {
  absWorkingDir: root,
  outdir: dist,
  bundle: true,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  // These find their binaries beside their own files.
  external: ["lz4-napi", "@bokuweb/zstd-wasm", "h5wasm"],
  logLevel: "warning",
};

/** Makes a module's one function load the module when it is first called. */
const deferring = (file, name) => ({
  name: `defer ${name}`,
  setup(bundler) {
    const path = join(root, file);
    bundler.onResolve({ filter: new RegExp(`/${basename(file, ".ts")}\\.js$`) }, (found) =>
      join(found.resolveDir, found.path).replace(/js$/, "ts") === path ? { path: file, namespace: name } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: name }, () => ({
      contents: `export const ${name} = () => require(${JSON.stringify(`./${file}`)}).${name}();`,
      resolveDir: root,
    }));
  },
});

const [library, command] = await Promise.all([
  build({
    ...common,
    entryPoints: { index: "index.ts" },
    splitting: true,
    format: "esm",
    // yaml is CommonJS, and requires Node's own modules.
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module";\nconst require = __createRequire(import.meta.url);',
    },
    metafile: true,
  }),
  // One plain script, because Node.js 20 can keep the compiled code of a script and not that of a module.
  build({
    ...common,
    entryPoints: ["cli/roles.ts"],
    format: "cjs",
    alias: { "string-width": "./scripts/ascii-width.js" },
    define: { "import.meta.url": "__url" },
    plugins: [deferring("pipelines/stages/further.ts", "furtherStages")],
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: "none",
    write: false,
  }),
]);

// A script from a cache has no import() of its own, so the launcher lends it one.
const body = command.outputFiles[0].text
  .replace('import("lz4-napi")', 'Promise.resolve().then(() => require("lz4-napi"))')
  .replace(/\bimport\((?=["`])/g, "__import(")
  // ASCII is read and held at a byte a character. esbuild escapes all but regular expressions.
  .replace(/[^\0-\x7f]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);
const script = `(function (module, require, __import, __url) {${body}\n})`;
// V8 checks only the length of a cache's source, so the name holds a hash.
const name = `command-${createHash("sha256").update(script).digest("hex").slice(0, 12)}`;
const launcher = readFileSync(join(root, "scripts/launcher.js"), "utf8").replace('"NAME"', JSON.stringify(name));
writeFileSync(join(dist, `${name}.js`), script);
writeFileSync(join(dist, "baryframe.js"), `#!/usr/bin/env node\n${launcher}\nawait launch().command();\n`, {
  mode: 0o755,
});
writeFileSync(join(dist, "worker.js"), `${launcher}\nawait launch().worker();\n`);

const own = [`${name}.js`, `${name}.cache`, "baryframe.js", "worker.js", "types"];
for (const file of readdirSync(dist)) {
  if (!own.includes(file) && !(`dist/${file}` in library.metafile.outputs))
    rmSync(join(dist, file), { recursive: true });
}
if (!existsSync(join(dist, `${name}.cache`))) warm();

/** V8 compiles a function when it is first called, so the cache is taken after a run of the sample job.
 * Its reports are left out, since every start would pay for loading their code. */
function warm() {
  const folder = mkdtempSync(join(tmpdir(), "baryframe-build-"));
  const entry = join(dist, "warm.js");
  try {
    const job = readFileSync(join(root, "config/sample.yaml"), "utf8")
      .replace(/^input:.*/m, () => `input: ${JSON.stringify(join(root, "samples/pulsar.evt"))}`)
      .replace(/^output:.*/m, "output: out")
      .replace(/^report:.*/m, "");
    writeFileSync(join(folder, "job.yaml"), job);
    writeFileSync(entry, `${launcher}\nconst { command, saveCache } = launch();\nawait command();\nsaveCache();\n`);
    // Without a cache the command only starts more slowly.
    spawnSync(process.execPath, [entry, "run", join(folder, "job.yaml")], { stdio: "ignore" });
  } finally {
    rmSync(entry, { force: true });
    rmSync(folder, { recursive: true, force: true });
  }
}
