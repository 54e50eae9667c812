import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { cliPath, start } from "./cli.js";

/** A port on this machine at which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Runs `volterra-lab lab` on a folder, with Jupyter's settings kept apart from the user's. */
export async function startLab(folder: string, env: NodeJS.ProcessEnv, program = cliPath) {
  const jupyterArgs = [
    "--no-browser",
    `--port=${await freePort()}`,
    // Otherwise JupyterLab asks the internet for news, updates and extensions.
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
  ];
  const settings = join(folder, ".jupyter");
  const own = { JUPYTER_CONFIG_DIR: settings, JUPYTER_DATA_DIR: settings };
  const lab = start(process.execPath, [program, "lab", folder, "--", ...jupyterArgs], {
    env: { ...env, ...own, JUPYTER_PATH: undefined, JUPYTER_TOKEN: undefined },
  });
  const [address, url, token] = await lab.printed(/(http:\/\/127\.0\.0\.1:\d+)\S*token=(\w+)\s/);
  await lab.printed(/Use Control-C/);
  const stop = () => {
    lab.child.kill();
    return lab.ended;
  };
  const api = (path: string) =>
    fetch(`${url}/api/${path}`, { headers: { Authorization: `token ${token}` } }).then((response) =>
      response.json(),
    );
  return { address: address.trim(), url, token, api, stop };
}
