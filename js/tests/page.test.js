// The example page in headless Chromium. With SCREENSHOTS set to a directory, it saves pictures there.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

import { chain } from "../example/sample.js";
import { P256, ROOT, commandLine, scratch } from "./support.js";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};

const server = createServer(async ({ url }, response) => {
  const path = join(ROOT, "js", new URL(url, "http://localhost").pathname);
  const file = await readFile(path).catch(() => undefined);
  response.writeHead(file ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "" }).end(file);
});
await once(server.listen(0, "127.0.0.1"), "listening");

const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert(executablePath, "install chromium, or set CHROMIUM to its path");
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic"],
});
const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
const problems = [];
page.on("pageerror", (error) => problems.push(error));
page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
page.setDefaultTimeout(120_000);
await page.goto(`http://127.0.0.1:${server.address().port}/example/index.html`);

after(async () => {
  await browser.close();
  server.close();
});

const { r1cs, wtns } = chain(2000, P256);
const cwd = scratch({ "c.r1cs": r1cs, "c.wtns": wtns });

async function pick(form, files, context) {
  for (const [name, file] of Object.entries(files)) {
    await page.setInputFiles(`#${form} [name=${name}]`, join(cwd, file));
  }
  await page.fill(`#${form} [name=context]`, context);
}

/** The status that the form ends with. */
async function submit(form) {
  await page.click(`#${form} [type=submit]`);
  return page.textContent(`#${form} .status:is([data-state=done], [data-state=failed])`);
}

async function download(name) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.click(`a[download="${name}"]`),
  ]);
  await file.saveAs(join(cwd, name));
}

test("the race can be stopped, and plots both sides at every size", async () => {
  await page.click("#race [type=submit]");
  await page.click("#race .cancel");
  assert.equal(await page.textContent("#race .status"), "");
  assert.match(
    await submit("race"),
    /At 65,536 points, EXTEND takes [\d.]+ ms and radix-2 [\d.]+ ms/,
  );
  const heights = await page.$$eval("#race rect", (bars) =>
    bars.map((bar) => bar.getBBox().height),
  );
  assert.equal(heights.filter((height) => height > 0).length, 14);
});

test("the page's proof, made in a worker with progress, verifies with the command line", async () => {
  await pick("prove", { circuit: "c.r1cs", witness: "c.wtns" }, "poll");
  const statuses = await page.locator("#prove .status").evaluateHandle((status) => {
    const seen = [];
    new globalThis.MutationObserver(() => seen.push(status.textContent)).observe(status, {
      childList: true,
    });
    return seen;
  });
  const [outcome] = await Promise.all([submit("prove"), page.waitForEvent("worker")]);
  assert.match(outcome, /Proved 2,000 constraints/);
  assert((await statuses.jsonValue()).includes("Committing to the witness…"));
  for (const name of ["proof.bin", "public.json"]) await download(name);
  assert.match(
    commandLine("r1cs verify --context poll c.r1cs public.json proof.bin", { cwd }),
    /is valid/,
  );
});

test("the command line's proof verifies in the page, under its context only", async () => {
  commandLine("r1cs prove --context shell c.r1cs c.wtns shell.bin shell.json", { cwd });
  await pick("verify", { circuit: "c.r1cs", public: "shell.json", proof: "shell.bin" }, "shell");
  assert.match(await submit("verify"), /^The proof is valid/);
  await page.fill("#verify [name=context]", "other");
  assert.equal(await page.textContent("#verify .status"), "");
  assert.match(await submit("verify"), /^Failed/);
});

test("a wrong file is named, and leaves no download", async () => {
  await pick("prove", { circuit: "c.wtns", witness: "c.r1cs" }, "");
  assert.match(await submit("prove"), /c\.wtns: this is no valid \.r1cs file/);
  assert.equal(await page.locator("a[download]").count(), 0);
});

test("the sample is proved and verified without any file", async () => {
  await page.click("#sample");
  assert.match(await submit("prove"), /Proved 8,000 constraints/);
  assert.match(await submit("verify"), /^The proof is valid/);
});

test("the page fits a desktop and a phone, and logged no error", async () => {
  for (const [width, colorScheme] of [
    [1200, "light"],
    [375, "light"],
    [320, "dark"],
  ]) {
    await page.setViewportSize({ width, height: 900 });
    await page.emulateMedia({ colorScheme });
    assert.equal(await page.locator("html").evaluate((root) => root.scrollWidth), width);
    if (process.env.SCREENSHOTS) {
      await page.screenshot({
        path: join(process.env.SCREENSHOTS, `${width}.png`),
        fullPage: true,
      });
    }
  }
  assert.deepEqual(problems, []);
});
