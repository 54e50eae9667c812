import js from "@eslint/js";
import tseslint from "typescript-eslint";

/** The layers of lib/, lowest first. A layer imports only from itself and from those before it. */
const layers = [
  ["base"],
  ["numerics"],
  ["problems"],
  ["solutions"],
  ["methods", "automatic"],
  ["solve"],
  ["studies"],
  ["display"],
];

const layerRules = layers.flatMap((siblings, level) =>
  siblings.map((layer) => {
    const forbidden = [...layers.slice(level).flat(), "kernel"].filter((name) => name !== layer);
    const patterns = [
      {
        regex: `^(\\.\\./)+(${forbidden.join("|")})/`,
        message: `lib/${layer} imports only from the layers below it.`,
      },
      { regex: "^node:", message: "lib/ also runs in a browser." },
    ];
    return {
      files: [`lib/${layer}/**`],
      rules: {
        "no-restricted-imports": ["error", { patterns }],
        "no-restricted-globals": ["error", "process", "Buffer", "require", "window", "document"],
      },
    };
  }),
);

export default tseslint.config(
  { ignores: ["dist", "reports"] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ["lib/**/*.ts", "kernel/**/*.ts", "bench/**/*.ts"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  {
    files: ["**/*.{js,mjs,cjs}"],
    languageOptions: { globals: { process: "readonly", console: "readonly", URL: "readonly" } },
  },
  // Reference values keep all their known digits.
  { rules: { "no-loss-of-precision": "off" } },
  layerRules,
);
