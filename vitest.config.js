import { defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, setupFiles: ["test/support/setup.ts"] };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{reference,peers,crash,slurm,install}/**"],
        },
      },
      ...["reference", "peers", "crash", "slurm", "install"].map((name) => ({
        test: { ...shared, name, include: [`test/${name}/**/*.test.ts`] },
      })),
    ],
  },
});
