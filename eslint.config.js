import js from "@eslint/js";
import globals from "globals";

const UNTYPED = ["editor", "main", "page", "results"].map(name => `lifedsl/web/static/${name}.js`);

export default [
  {ignores: [".venv/", "lifedsl/report/board.js", ...UNTYPED]},
  js.configs.recommended,
  {languageOptions: {globals: {...globals.browser, BoardView: "readonly"}}},
];
