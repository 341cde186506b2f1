import { defineConfig } from "vitest/config";

export default defineConfig({
  plugins: [
    {
      // Vitest asks for libraries' development builds, and the Markdown parser's is several times slower.
      name: "libraries-as-users-get-them",
      configEnvironment: (_name, { resolve }) => {
        if (resolve) resolve.conditions = ["node"];
      },
    },
  ],
  test: {
    include: ["test/**/*.test.ts"],
    // A worker loads the SDKs once for all its files, so a test must undo whatever it changes in its process.
    isolate: false,
    unstubEnvs: true,
    // Many tests wait for a process or a lease, so more files can run at once than there are cores.
    maxWorkers: 3,
    // Generous, because a limit only matters when something hangs or the machine is busy.
    testTimeout: 180_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 40_000, interval: 25 } },
  },
});
