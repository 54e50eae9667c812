import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { pythonTools } from "../support/python.js";

test(
  "jupyter_kernel_test passes, and jupyter_client can restart the kernel",
  { timeout: 600_000 },
  async (context) => {
    const { python, env } = await pythonTools(context);
    const file = fileURLToPath(new URL("../python/test_kernel.py", import.meta.url));
    const { stderr } = await promisify(execFile)(python, [file, "-v"], { env });
    expect(stderr.match(/\.\.\. ok$/gm).length).toBeGreaterThanOrEqual(10);
  },
);
