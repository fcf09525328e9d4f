// The package as users get it: from a tarball, outside the repository.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { chain } from "../example/sample.js";
import { ROOT, run, runScript, scratch, stored } from "./support.js";

const { r1cs, wtns } = chain(40);
const cwd = scratch({
  "package.json": '{ "type": "module" }',
  "c.r1cs": r1cs,
  "c.wtns": wtns,
  "types.ts": String(stored("js/tests/types.ts")).replace("../pkg/index.js", "ecfft-lde"),
});
const tarball = run("npm", ["pack", "--silent", join(ROOT, "js/pkg")], { cwd }).trim();
run("npm", ["install", "--offline", "--no-audit", `./${tarball}`], { cwd });

test("the module stays under 2 MB", () => {
  const { size } = statSync(join(cwd, "node_modules/ecfft-lde/generated/native_bg.wasm"));
  assert(size < 2_000_000, `it has ${size} bytes`);
});

test("the package has the library's version", () => {
  const version = (path) => /^(?:version =| {2}"version":) "(.*)"/m.exec(stored(path))[1];
  for (const path of ["js/Cargo.toml", "js/lib/package.json", "package.json"]) {
    assert.equal(version(path), version("Cargo.toml"), path);
  }
});

test("the types are whole and precise", () => {
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--lib", "es2022,dom"];
  run(join(ROOT, "js/node_modules/.bin/tsc"), [...flags, "types.ts"], { cwd });
});

for (const page of ["docs/javascript.md", "js/README.md"]) {
  test(`the examples in ${page} run, and give the results in their comments`, () => {
    const snippets = [...String(stored(page)).matchAll(/^```js\n(.*?)^```/gms)];
    assert(snippets.length > 0);
    for (const [, snippet] of snippets) {
      const checked = snippet.replace(/^(.*); \/\/ → (.*)$/gm, "assert.deepEqual($1, $2);");
      runScript(`import assert from "node:assert/strict";\n${checked}`, [], { cwd });
    }
  });
}
