// Bundles the command and the library into dist/. Unbundled, their imports alone cost about half a second.
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");

// yaml and cli-progress are CommonJS, and require Node's own modules.
const REQUIRE =
  'import { createRequire as __createRequire } from "node:module";\nconst require = __createRequire(import.meta.url);';

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { baryframe: "cli/main.ts", index: "index.ts", worker: "pipelines/workers/worker.ts" },
  outdir: dist,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  // These find their binaries beside their own files.
  external: ["lz4-napi", "@bokuweb/zstd-wasm", "h5wasm"],
  banner: { js: REQUIRE },
  metafile: true,
  logLevel: "warning",
});

for (const name of readdirSync(dist)) {
  if (name.endsWith(".js") && !(`dist/${name}` in metafile.outputs)) rmSync(join(dist, name));
}
chmodSync(join(dist, "baryframe.js"), 0o755);
