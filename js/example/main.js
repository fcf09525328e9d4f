// Connects the page's three forms to the worker's jobs.

import { Panel } from "./panel.js";
import { describeLap, plot } from "./plot.js";
import { chain } from "./sample.js";

const LOG_SIZES = [10, 11, 12, 13, 14, 15, 16];
const SAMPLE_CONSTRAINTS = 8000;

const [race, prover, verifier] = ["race", "prove", "verify"].map((id) => new Panel(id));

/** @type {import("./plot.js").Lap[]} */
let shownLaps = [];
const draw = (laps = shownLaps) => plot(race.find("svg"), LOG_SIZES, (shownLaps = laps));
new ResizeObserver(() => draw()).observe(race.find("figure"));

race.runs("race", {
  read: () => ({ field: race.input("field").value, logSizes: LOG_SIZES }),
  clear: () => draw([]),
  watch: ({ laps }) => draw(laps),
  finish(laps) {
    draw(laps);
    return describeLap(laps[laps.length - 1]);
  },
});

/** @param {File[]} files */
function offer(files) {
  const downloads = prover.find(".downloads");
  for (const link of downloads.children) URL.revokeObjectURL(link.href);
  const links = files.map((file) => {
    const properties = { href: URL.createObjectURL(file), download: file.name, text: file.name };
    return Object.assign(document.createElement("a"), properties);
  });
  downloads.replaceChildren(...links);
}

/** @type {File | undefined} */
let sampleCircuit;

prover.find("#sample").onclick = () => {
  const { r1cs, wtns } = chain(SAMPLE_CONSTRAINTS);
  prover.pick({ circuit: new File([r1cs], "chain.r1cs"), witness: new File([wtns], "chain.wtns") });
  sampleCircuit = prover.file("circuit");
};

prover.runs("prove", {
  read: () => ({
    r1cs: prover.file("circuit"),
    witness: prover.file("witness"),
    context: prover.input("context").value,
  }),
  clear: () => offer([]),
  finish({ proof, publicValues, constraints, ms }) {
    const json = `${JSON.stringify(publicValues.map(String), null, 1)}\n`;
    const files = {
      proof: new File([proof], "proof.bin"),
      public: new File([json], "public.json"),
    };
    const circuit = prover.file("circuit");
    offer([...Object.values(files), ...(circuit === sampleCircuit ? [circuit] : [])]);
    verifier.input("context").value = prover.input("context").value;
    verifier.pick({ circuit, ...files });
    const [count, kilobytes] = [constraints.toLocaleString("en"), Math.round(proof.length / 1000)];
    return `Proved ${count} constraints in ${Math.ceil(ms)} ms. The proof has ${kilobytes} KB.`;
  },
});

verifier.runs("verify", {
  read: () => ({
    r1cs: verifier.file("circuit"),
    values: verifier.file("public"),
    proof: verifier.file("proof"),
    context: verifier.input("context").value,
  }),
  finish: ({ bits, ms }) =>
    `The proof is valid, with at least ${bits} proven bits. It took ${Math.ceil(ms)} ms to check.`,
});

document.getElementById("unloaded")?.remove();
