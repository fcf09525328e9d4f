// For all JavaScript in the repository. `.ci/js` runs it from the root, where these patterns start.

import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/target/", "**/generated/", "js/pkg/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals["shared-node-browser"] },
    rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" },
  },
  { files: ["js/example/**"], languageOptions: { globals: globals.browser } },
  { ignores: ["js/example/**", "js/lib/**"], languageOptions: { globals: globals.nodeBuiltin } },
];
