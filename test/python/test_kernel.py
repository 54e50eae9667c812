"""Jupyter's own conformance tests for a kernel, and a restart through jupyter_client."""

import unittest

import jupyter_kernel_test
from jupyter_client.manager import start_new_kernel

SHOW = 'import { show } from "volterra-lab/display"; '
RICH = '({ [Symbol.for("Jupyter.display")]: () => ({ "text/html": "<b>bold</b>" }) })'


class ConformanceTests(jupyter_kernel_test.KernelTests):
    kernel_name = "volterra-lab"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = 'console.log("hello, world")'
    code_stderr = 'console.error("oops")'
    completion_samples = ({"text": "Math.hyp", "matches": {"hypot"}},)
    complete_code_samples = ("1", "const x: number = 1;")
    incomplete_code_samples = ("function f() {", "[1,")
    invalid_code_samples = ("const = 1",)
    code_generate_error = 'throw new Error("oops")'
    code_execute_result = ({"code": "6 * 7", "result": "42"},)
    code_display_data = ({"code": f"{SHOW}show({RICH})", "mime": "text/html"},)
    code_inspect_sample = "Math.hypot"


class RestartTests(unittest.TestCase):
    def test_a_restart_forgets_the_variables(self):
        manager, client = start_new_kernel(kernel_name="volterra-lab")
        self.addCleanup(manager.shutdown_kernel)
        self.addCleanup(client.stop_channels)

        def run(code):
            return client.execute(code, reply=True, timeout=60)["content"]

        self.assertEqual(run("const kept = 1")["status"], "ok")
        process = manager.provisioner.process
        manager.restart_kernel()
        client.wait_for_ready(timeout=60)
        self.assertEqual(process.poll(), 0)
        reply = run("kept")
        self.assertEqual((reply["status"], reply["execution_count"]), ("error", 1))


if __name__ == "__main__":
    unittest.main()
